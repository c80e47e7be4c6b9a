#pragma once

// Two flat hash tables. The search fills and drops them at every step, where the allocations of
// std::unordered_set would dominate.

#include <algorithm>
#include <span>
#include <vector>

#include "unify/system.hpp"

namespace sto::unify {

inline std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  const std::uint64_t product = (hash ^ value) * 0x9E3779B97F4A7C15U;
  return product ^ (product >> 32U);
}

/// A set of ordered pairs of nodes.
class PairSet {
 public:
  /// Returns false if the pair was in the set already.
  bool insert(TermId left, TermId right) {
    if (2 * count_ >= slots_.size()) {
      std::vector<std::uint64_t> old(std::max<std::size_t>(16, 2 * slots_.size()), kFree);
      old.swap(slots_);
      for (const std::uint64_t key : old) {
        if (key != kFree) slot_for(key) = key;
      }
    }
    const std::uint64_t key = std::uint64_t{left} << 32U | right;
    std::uint64_t& slot = slot_for(key);
    if (slot == key) return false;
    slot = key;
    ++count_;
    return true;
  }

 private:
  static constexpr std::uint64_t kFree = ~std::uint64_t{0};

  std::uint64_t& slot_for(std::uint64_t key) {
    for (std::size_t index = mix(0, mix(0, key));; ++index) {
      std::uint64_t& slot = slots_[index & (slots_.size() - 1)];
      if (slot == key || slot == kFree) return slot;
    }
  }

  std::vector<std::uint64_t> slots_;
  std::size_t count_ = 0;
};

/// Gives equal structures one node, provided that their arguments were interned too.
class Interner {
 public:
  explicit Interner(TermGraph& terms) : terms_(terms) {}

  /// A structure not met before gets the node `existing`, or else a new one.
  TermId structure(SymbolId symbol, std::span<const TermId> arguments, TermId existing = kNone) {
    if (2 * count_ >= slots_.size()) {
      std::vector<TermId> old(std::max<std::size_t>(16, 4 * slots_.size()), kNone);
      old.swap(slots_);
      for (const TermId node : old) {
        if (node != kNone) slot_for(terms_.symbol_of(node), terms_.arguments_of(node)) = node;
      }
    }
    TermId& slot = slot_for(symbol, arguments);
    if (slot == kNone) {
      slot = existing != kNone ? existing : terms_.structure(symbol, arguments);
      ++count_;
    }
    return slot;
  }

 private:
  TermId& slot_for(SymbolId symbol, std::span<const TermId> arguments) {
    std::uint64_t hash = mix(0, symbol + std::uint64_t{1});
    for (const TermId argument : arguments) hash = mix(hash, argument);
    for (;; ++hash) {
      TermId& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == kNone || (terms_.symbol_of(slot) == symbol &&
                            std::ranges::equal(terms_.arguments_of(slot), arguments))) {
        return slot;
      }
    }
  }

  TermGraph& terms_;
  std::vector<TermId> slots_;
  std::size_t count_ = 0;
};

}  // namespace sto::unify
