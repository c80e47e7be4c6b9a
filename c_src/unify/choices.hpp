#pragma once

#include <vector>

#include "unify/closure.hpp"
#include "unify/system.hpp"

namespace sto::unify {

/// What can be done to a standard system without a search, and what is left to choose.
/// Equations are given by their index in the system.
struct Choices {
  struct Variable {
    /// No run gives this variable another equation, so taking none of `pivots` gains nothing.
    bool is_settled = false;
    std::vector<std::uint32_t> pivots;
  };

  /// Pivots that can all be taken without changing the verdict.
  std::vector<std::uint32_t> safe_pivots;
  /// Marks the equations that can be left out without changing the verdict.
  std::vector<bool> is_idle;
  /// The pivots that are worth trying, settled variables first.
  std::vector<Variable> variables;
};

/// `closure` must have been computed from `system`.
Choices choices_in(const System& system, Closure& closure);

}  // namespace sto::unify
