#pragma once

#include <cstdint>
#include <vector>

#include "program/program.hpp"
#include "sharing/call_modes.hpp"
#include "sharing/unification.hpp"

namespace sto::sharing {

/// A predicate, a call pattern, and the clauses that the call may enter.
using VariantId = std::uint32_t;

/// A head or a goal that may close a cycle.
struct Site {
  GoalId goal = kHead;
  Risk risk = Risk::Maybe;
  /// For a head or =/2, as in PatternRisk. The pattern of `A = B` is B, unless only B is a
  /// variable.
  std::vector<std::uint32_t> occurrences;
  /// For any other goal, its variables that may not be ground.
  std::vector<VariableId> variables;
  /// For a call of code that cannot be seen, in an open world: modes_of() and modes_inside_first()
  /// its arguments. The callee is analysed for these once it is known. Empty stands for any terms.
  Modes modes{};
  Modes first_modes{};
};

struct Call {
  GoalId goal;
  VariantId variant;
};

/// What one clause does under one call pattern.
struct Findings {
  std::vector<Site> sites;
  std::vector<Call> calls;
  /// The head and the goals that may succeed on finite terms.
  BitSet passed;
};

/// The two sides of a Unify goal.
struct Sides {
  TermId value;
  TermId pattern;
};

inline Sides sides_of(const Goal& goal, const TermGraph& terms) {
  const TermId left = goal.terms[0];
  const TermId right = goal.terms[1];
  const bool turned = !terms.is_variable(left) && terms.is_variable(right);
  return turned ? Sides{right, left} : Sides{left, right};
}

}  // namespace sto::sharing
