#pragma once

#include <span>
#include <vector>

#include "term/pulse.hpp"
#include "unify/system.hpp"

namespace sto::unify {

/// Takes some pivots, then brings equations to the paper's form Stand(E): all is decomposed,
/// clashes are left out, and a variable stands on the left.
class Rewrite {
 public:
  /// Each pivot and derived equation is added to `log`, which may be null.
  Rewrite(const TermGraph& terms, Derivation* log, Pulse& pulse);

  /// Reads `node` as a ground term from now on.
  void erase(TermId node) { is_erased_[node] = true; }
  /// Does nothing if earlier pivots have bound both sides. The pivots must not form a cycle.
  void take_pivot(const Equation& equation);

  /// The standard form, over the graph given.
  std::vector<Equation> standard_form(std::span<const Equation> equations);
  /// The standard form over a new graph, which has only what the equations reach, with the pivots
  /// applied. Equal terms have one node there, and so have all ground terms. The equations are
  /// distinct and sorted.
  System standard_system(std::span<const Equation> equations);

 private:
  [[nodiscard]] bool is_inert(TermId node) const {
    return terms_.is_ground(node) || is_erased_[node];
  }

  class Copier;

  const TermGraph& terms_;
  Derivation* log_;
  Pulse& pulse_;
  Links bindings_;
  std::vector<bool> is_erased_;
  std::vector<TermId> copies_;
};

/// The parts of a standard system that share no variable, or nothing if there is only one part.
/// The system is STO exactly when a part is.
std::vector<System> independent_parts(const System& system, Pulse& pulse);

}  // namespace sto::unify
