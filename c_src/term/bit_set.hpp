#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace sto {

/// A set of small numbers, such as the variables of a clause. It grows as needed. While its members
/// are below 64 it allocates nothing, and each operation is a few instructions.
class BitSet {
 public:
  BitSet() = default;
  BitSet(const BitSet& other) : low_(other.low_) {
    if (other.high_) copy_high(other);
  }
  BitSet& operator=(const BitSet& other) {
    low_ = other.low_;
    if (this != &other && (high_ || other.high_)) copy_high(other);
    return *this;
  }
  BitSet(BitSet&&) noexcept = default;
  BitSet& operator=(BitSet&&) noexcept = default;
  ~BitSet() = default;

  [[nodiscard]] bool contains(std::uint32_t member) const {
    return (word(member / kWordBits) & bit(member)) != 0;
  }
  void insert(std::uint32_t member) {
    (member < kWordBits ? low_ : high_word(member / kWordBits)) |= bit(member);
  }
  void erase(std::uint32_t member) {
    if (member < kWordBits) {
      low_ &= ~bit(member);
    } else if (contains(member)) {
      high_word(member / kWordBits) &= ~bit(member);
    }
  }
  void clear() {
    low_ = 0;
    high_.reset();
  }

  [[nodiscard]] bool empty() const { return low_ == 0 && (!high_ || high_is_empty()); }
  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(std::popcount(low_)) + (high_ ? high_size() : 0);
  }
  [[nodiscard]] bool intersects(const BitSet& other) const {
    return (low_ & other.low_) != 0 || (high_ && other.high_ && high_intersects(other));
  }
  [[nodiscard]] bool is_subset_of(const BitSet& other) const {
    return (low_ & ~other.low_) == 0 && (!high_ || high_is_subset_of(other));
  }
  bool operator==(const BitSet& other) const {
    return is_subset_of(other) && other.is_subset_of(*this);
  }

  BitSet& operator|=(const BitSet& other) {
    low_ |= other.low_;
    if (other.high_) unite_high(other);
    return *this;
  }
  BitSet& operator&=(const BitSet& other) {
    low_ &= other.low_;
    if (high_) mask_high(other, 0);
    return *this;
  }
  BitSet& operator-=(const BitSet& other) {
    low_ &= ~other.low_;
    if (high_ && other.high_) mask_high(other, ~Word{0});
    return *this;
  }
  friend BitSet operator|(BitSet left, const BitSet& right) { return std::move(left |= right); }
  friend BitSet operator&(BitSet left, const BitSet& right) { return std::move(left &= right); }
  friend BitSet operator-(BitSet left, const BitSet& right) { return std::move(left -= right); }

  /// Each member plus `by`.
  [[nodiscard]] BitSet shifted(std::uint32_t by) const {
    BitSet result;
    if (!high_ && by < kWordBits && std::cmp_less_equal(by, std::countl_zero(low_))) {
      result.low_ = low_ << by;
    } else {
      for_each([&](std::uint32_t member) { result.insert(member + by); });
    }
    return result;
  }

  /// Calls `visit(member)` in ascending order. `visit` must not change this set.
  template <typename Visit>
  void for_each(Visit visit) const {
    const std::size_t last = high_ ? high_->size() : 0;
    for (std::uint32_t index = 0; index <= last; ++index) {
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
    return high_ && index <= high_->size() ? (*high_)[index - 1] : 0;
  }

  Word& high_word(std::size_t index);
  void copy_high(const BitSet& other);
  void unite_high(const BitSet& other);
  /// Keeps the members that `other` has once its words are flipped by `flip`.
  void mask_high(const BitSet& other, Word flip);
  [[nodiscard]] bool high_is_empty() const;
  [[nodiscard]] std::size_t high_size() const;
  [[nodiscard]] bool high_intersects(const BitSet& other) const;
  [[nodiscard]] bool high_is_subset_of(const BitSet& other) const;

  Word low_ = 0;
  /// The further words, if there have been any.
  std::unique_ptr<std::vector<Word>> high_;
};

}  // namespace sto
