#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "sharing/patterns.hpp"
#include "sharing/walk.hpp"

namespace sto::sharing {

/// Finds the exit of every call that the queries lead to. A clause is walked again only when an
/// exit that it used has grown, and its last walk gives its findings.
///
/// Past `budget` units of work no more patterns are kept apart, and past twice that all walks are
/// coarse.
class Fixpoint final : private Callees {
 public:
  using TaskId = std::uint32_t;

  /// One clause under one pattern.
  struct Task {
    PatternId pattern;
    std::uint32_t clause;
    State exit;
    State::Key exit_key{};
    Findings findings{};
    std::vector<VariantId> variants{};
    bool is_due = false;
    bool is_running = false;
  };

  struct Variant {
    PatternId pattern;
    /// Its roots are the leaves of the pattern.
    State exit;
    State::Key exit_key{};
    std::vector<TaskId> tasks{};
    std::vector<TaskId> callers{};
    int changes = 0;
  };

  Fixpoint(const World& world, Pulse& pulse, std::uint64_t budget);

  /// The roots of `arguments`, a state of universe(), are those of the call.
  /// The program may have grown since the last call. What earlier calls found stays as it is.
  VariantId solve(PredicateId query, State arguments);
  void set_budget(std::uint64_t budget) { budget_ = budget; }

  [[nodiscard]] const Universe& universe() const { return universe_; }
  [[nodiscard]] const Patterns& patterns() const { return patterns_; }
  [[nodiscard]] const std::deque<Variant>& variants() const { return variants_; }
  [[nodiscard]] const std::deque<Task>& tasks() const { return tasks_; }
  /// Precision was given up, for the budget or for the size of a clause.
  [[nodiscard]] bool has_widened() const { return widened_; }

 private:
  /// The clauses of a predicate that get a task. The others are the ground facts of a large table.
  struct Entered {
    std::vector<std::uint32_t> clauses;
    bool has_others = false;
    /// Those that are walked coarsely.
    BitSet too_large;
  };
  /// Positions among the entered clauses, or nothing for all of them.
  using Selection = std::optional<std::vector<std::uint32_t>>;
  /// What a pattern has so far.
  struct Known {
    std::map<Selection, VariantId> variants;
    /// By position among the entered clauses.
    std::vector<std::optional<TaskId>> tasks;
  };

  VariantId enter(State& state, PredicateId callee, std::span<const Value> arguments,
                  CallChanges changes, int depth) override;
  [[nodiscard]] bool disturbs(PredicateId callee) const override {
    return aliasing_.disturbs(callee);
  }
  const Liveness& liveness(const Clause& clause) override;
  [[nodiscard]] bool is_exhausted() const override;

  const Entered& entered(PredicateId predicate);
  Selection select(PredicateId predicate, const State& state, std::span<const Value> arguments);
  VariantId variant_of(PatternId pattern, Selection selection);
  TaskId task_of(PatternId pattern, std::uint32_t position);
  void schedule(TaskId task);
  void run_until(std::size_t waiting);
  void run(TaskId id);
  void widen(VariantId id, const State& exit, const State::Key& exit_key);

  const World& world_;
  Universe universe_;
  Aliasing aliasing_;
  std::uint64_t budget_;
  bool widened_ = false;
  bool walks_coarsely_ = false;
  int depth_ = 0;
  std::optional<TaskId> caller_;
  Patterns patterns_;
  std::deque<Task> tasks_;
  std::deque<Variant> variants_;
  std::vector<TaskId> worklist_;
  std::vector<std::optional<Entered>> entered_;
  /// By pattern.
  std::vector<Known> known_;
  /// The key in hand.
  State::Key key_;
  std::unordered_map<const Clause*, Liveness> liveness_;
};

}  // namespace sto::sharing
