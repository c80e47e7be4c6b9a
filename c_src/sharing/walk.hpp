#pragma once

// The abstract run of one clause. It asks the fixpoint what calls do, and knows no more of it.

#include <span>

#include "sharing/aliasing.hpp"
#include "sharing/findings.hpp"
#include "sharing/liveness.hpp"
#include "sharing/state.hpp"
#include "sharing/world.hpp"

namespace sto::sharing {

class Callees {
 public:
  /// Takes `state` past the clauses of `callee`, as far as their exits are known yet. `depth` is
  /// how deep the walk has recursed.
  virtual VariantId enter(State& state, PredicateId callee, std::span<const Value> arguments,
                          CallChanges changes, int depth) = 0;
  /// Terms may be assigned to before a call of `callee` returns.
  [[nodiscard]] virtual bool disturbs(PredicateId callee) const = 0;
  virtual const Liveness& liveness(const Clause& clause) = 0;
  /// From now on the walk's result is not wanted.
  [[nodiscard]] virtual bool is_exhausted() const = 0;

 protected:
  Callees() = default;
  Callees(const Callees&) = default;
  Callees& operator=(const Callees&) = default;
  Callees(Callees&&) = default;
  Callees& operator=(Callees&&) = default;
  ~Callees() = default;
};

struct WalkContext {
  const World& world;
  Callees& callees;
  const Predicate& predicate;
  const Clause& clause;
  const ClauseChanges& changes;
  Findings& findings;
};

/// The state at the end of the clause. Its roots are the leaves of `pattern`.
State walk_clause(WalkContext context, const State& pattern);

/// Runs one Call goal on `arguments`, in a state that holds no variable of the clause.
void walk_call(WalkContext context, const Goal& call, State& state,
               std::span<const Value> arguments);

/// As walk_clause(), in linear time. It knows only which variables occur for the first time.
State walk_coarsely(WalkContext context, const State& pattern);

}  // namespace sto::sharing
