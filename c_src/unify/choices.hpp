#pragma once

#include <vector>

#include "unify/closure.hpp"
#include "unify/system.hpp"

namespace sto::unify {

/// What can be done to a standard system without a search, and what is left to choose.
/// Equations are given by their index in the system.
struct Choices {
  struct Variable {
    /// No run gives it another equation, so one of `pivots` is as good as none.
    bool is_settled = false;
    std::vector<std::uint32_t> pivots;
  };

  /// Taking all of these keeps the verdict.
  std::vector<std::uint32_t> safe_pivots;
  /// So does leaving out each equation that is marked here.
  std::vector<bool> is_idle;
  /// The pivots that are worth trying, settled variables first.
  std::vector<Variable> variables;
};

/// `closure` must be that of the system.
Choices choices_in(const System& system, Closure& closure);

}  // namespace sto::unify
