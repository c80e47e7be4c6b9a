#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "program/program.hpp"
#include "sharing/aliasing.hpp"
#include "sharing/summary.hpp"

namespace sto::sharing {

using PatternId = std::uint32_t;

/// The call patterns of each predicate. The first ones keep functors, and the next ones do not.
/// Further calls share a few patterns that grow to cover them. Those calls are grouped by which
/// arguments are linear and share with no other, since an output that loses that property costs a
/// scan. Calls whose terms change in different ways are counted apart.
class Patterns {
 public:
  static constexpr std::size_t kMostWithFunctors = 6;
  static constexpr std::size_t kMostDistinct = 16;
  static constexpr std::size_t kMostCoverings = 16;

  /// A bit for each of the first arguments.
  using Arguments = std::uint64_t;

  struct Pattern {
    PredicateId predicate;
    State state;
    CallChanges changes;
  };
  struct Found {
    PatternId id;
    /// The caller's term for each leaf of the pattern.
    std::vector<Value> sources;
  };

  void make_room(std::size_t predicate_count) { tables_.resize(predicate_count); }

  /// With `sparingly`, a call that has no pattern yet goes to the one that covers all.
  Found find(PredicateId predicate, const State& state, std::span<const Value> arguments,
             CallChanges changes, bool sparingly);
  [[nodiscard]] const Pattern& operator[](PatternId id) const { return patterns_[id]; }
  [[nodiscard]] std::size_t size() const { return patterns_.size(); }

 private:
  struct Known {
    std::size_t hash;
    State::Key key;
    PatternId id;
  };
  struct Covering {
    Arguments independent;
    std::optional<PatternId> id{};
  };
  struct Table {
    PredicateId predicate;
    CallChanges changes;
    std::vector<Known> known{};
    std::vector<Covering> coverings{};
  };

  Table& table_of(PredicateId predicate, CallChanges changes);
  static Covering& covering_of(Table& table, Arguments independent);
  std::optional<Found> intern(Table& table, Summary summary, bool may_add);

  /// By predicate.
  std::vector<std::vector<Table>> tables_;
  std::deque<Pattern> patterns_;
  /// The key in hand.
  State::Key key_;
};

}  // namespace sto::sharing
