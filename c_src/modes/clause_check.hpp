#pragma once

#include <vector>

#include "modes/mode.hpp"
#include "modes/uses.hpp"

namespace sto::modes {

struct Call {
  GoalId goal = kHead;
  UseId callee = 0;

  bool operator==(const Call&) const = default;
};

struct ClauseVerdict {
  Violations violations;
  /// The uses that the verdict relies on.
  std::vector<Call> calls;
  /// Where the types of outputs are inferred and the clause can succeed, one for each argument.
  std::vector<TypeId> exit_types;
};

/// Judges a clause of the use `caller`, taking the uses that it calls to be as they are known now.
/// Adds those that are new to `uses`.
ClauseVerdict check_clause(const Subject& subject, const Rules& rules, UseTable& uses, UseId caller,
                           const Clause& clause);

}  // namespace sto::modes
