#include "term/bit_set.hpp"

#include <algorithm>

namespace sto {

BitSet::Word& BitSet::high_word(std::size_t index) {
  if (!high_) high_ = std::make_unique<std::vector<Word>>();
  if (index > high_->size()) high_->resize(index);
  return (*high_)[index - 1];
}

void BitSet::copy_high(const BitSet& other) {
  const bool is_needed = other.high_ && !other.high_is_empty();
  high_ = is_needed ? std::make_unique<std::vector<Word>>(*other.high_) : nullptr;
}

void BitSet::unite_high(const BitSet& other) {
  if (!high_) return copy_high(other);
  if (other.high_->size() > high_->size()) high_->resize(other.high_->size());
  for (std::size_t i = 0; i < other.high_->size(); ++i) (*high_)[i] |= (*other.high_)[i];
}

void BitSet::mask_high(const BitSet& other, Word flip) {
  for (std::size_t i = 0; i < high_->size(); ++i) (*high_)[i] &= other.word(i + 1) ^ flip;
}

bool BitSet::high_is_empty() const {
  return std::ranges::all_of(*high_, [](Word each) { return each == 0; });
}

std::size_t BitSet::high_size() const {
  int count = 0;
  for (const Word each : *high_) count += std::popcount(each);
  return static_cast<std::size_t>(count);
}

bool BitSet::high_intersects(const BitSet& other) const {
  for (std::size_t i = 0; i < std::min(high_->size(), other.high_->size()); ++i) {
    if (((*high_)[i] & (*other.high_)[i]) != 0) return true;
  }
  return false;
}

bool BitSet::high_is_subset_of(const BitSet& other) const {
  for (std::size_t i = 0; i < high_->size(); ++i) {
    if (((*high_)[i] & ~other.word(i + 1)) != 0) return false;
  }
  return true;
}

}  // namespace sto
