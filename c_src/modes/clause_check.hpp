#pragma once

#include <vector>

#include "modes/behaviour.hpp"
#include "modes/mode.hpp"
#include "modes/uses.hpp"

namespace sto::modes {

struct Call {
  GoalId goal = kHead;
  UseId callee = 0;

  bool operator==(const Call&) const = default;
};

struct ClauseVerdict {
  /// The clause, from 0, that the goals below belong to.
  std::uint32_t clause = 0;
  Violations violations;
  /// The uses that the verdict relies on.
  std::vector<Call> calls;
  /// Where the types of outputs are inferred and the clause can succeed, one for each argument.
  std::vector<TypeId> exit_types;
};

/// Judges a clause of the use `caller`, taking the uses that it calls to be as they are known now.
/// Adds those that are new to `uses`.
ClauseVerdict check_clause(const Subject& subject, const Rules& rules, Behaviour& behaviour,
                           UseTable& uses, UseId caller, std::uint32_t clause);

/// Judges all clauses of `use` at once, by what a call in its mode does. The verdict has at most
/// one violation, and relies on the uses of the closures that the call runs.
ClauseVerdict check_behaviour(Behaviour& behaviour, UseTable& uses, UseId use);

}  // namespace sto::modes
