#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace sto {

/// A set of small numbers, such as the variables of a clause. It grows as needed, and allocates
/// nothing while its members are below 64.
class BitSet {
 public:
  [[nodiscard]] bool contains(std::uint32_t member) const {
    return (word(member / kWordBits) & bit(member)) != 0;
  }
  void insert(std::uint32_t member) {
    if (member < kWordBits) {
      low_ |= bit(member);
      return;
    }
    if (member / kWordBits > high_.size()) high_.resize(member / kWordBits);
    high_[member / kWordBits - 1] |= bit(member);
  }
  void erase(std::uint32_t member) {
    if (member < kWordBits) {
      low_ &= ~bit(member);
    } else if (member / kWordBits <= high_.size()) {
      high_[member / kWordBits - 1] &= ~bit(member);
    }
  }
  void clear() {
    low_ = 0;
    high_.clear();
  }

  [[nodiscard]] bool empty() const {
    return low_ == 0 && std::all_of(high_.begin(), high_.end(), [](Word w) { return w == 0; });
  }
  [[nodiscard]] std::size_t size() const {
    int count = std::popcount(low_);
    for (const Word w : high_) count += std::popcount(w);
    return static_cast<std::size_t>(count);
  }
  [[nodiscard]] bool intersects(const BitSet& other) const {
    if ((low_ & other.low_) != 0) return true;
    for (std::size_t i = 0; i < std::min(high_.size(), other.high_.size()); ++i) {
      if ((high_[i] & other.high_[i]) != 0) return true;
    }
    return false;
  }
  [[nodiscard]] bool is_subset_of(const BitSet& other) const {
    if ((low_ & ~other.low_) != 0) return false;
    for (std::size_t i = 0; i < high_.size(); ++i) {
      if ((high_[i] & ~other.word(i + 1)) != 0) return false;
    }
    return true;
  }
  bool operator==(const BitSet& other) const {
    return is_subset_of(other) && other.is_subset_of(*this);
  }

  BitSet& operator|=(const BitSet& other) {
    low_ |= other.low_;
    if (other.high_.size() > high_.size()) high_.resize(other.high_.size());
    for (std::size_t i = 0; i < other.high_.size(); ++i) high_[i] |= other.high_[i];
    return *this;
  }
  BitSet& operator&=(const BitSet& other) {
    low_ &= other.low_;
    for (std::size_t i = 0; i < high_.size(); ++i) high_[i] &= other.word(i + 1);
    return *this;
  }
  BitSet& operator-=(const BitSet& other) {
    low_ &= ~other.low_;
    for (std::size_t i = 0; i < std::min(high_.size(), other.high_.size()); ++i) {
      high_[i] &= ~other.high_[i];
    }
    return *this;
  }
  friend BitSet operator|(BitSet left, const BitSet& right) { return std::move(left |= right); }
  friend BitSet operator&(BitSet left, const BitSet& right) { return std::move(left &= right); }
  friend BitSet operator-(BitSet left, const BitSet& right) { return std::move(left -= right); }

  /// Calls `visit(member)` in ascending order. `visit` must not change this set.
  template <typename Visit>
  void for_each(Visit visit) const {
    for (std::uint32_t index = 0; index <= high_.size(); ++index) {
      for (Word rest = word(index); rest != 0; rest &= rest - 1) {
        visit(index * kWordBits + static_cast<std::uint32_t>(std::countr_zero(rest)));
      }
    }
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::uint32_t kWordBits = 64;

  static Word bit(std::uint32_t member) { return Word{1} << (member % kWordBits); }
  [[nodiscard]] Word word(std::size_t index) const {
    if (index == 0) return low_;
    return index <= high_.size() ? high_[index - 1] : 0;
  }

  Word low_ = 0;
  std::vector<Word> high_;
};

}  // namespace sto
