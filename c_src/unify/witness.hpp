#pragma once

#include <vector>

#include "term/pulse.hpp"
#include "unify/system.hpp"

namespace sto::unify {

/// An action of the algorithm, on an equation as it stands by then.
struct Step {
  enum class Action : std::uint8_t { Decompose, Swap, Eliminate, OccursCheck };

  Action action;
  TermId left;
  TermId right;
};

/// A run on the set {left = right} that ends in the occurs check, with only those steps of
/// `derivation` that its first cycle needs. The terms that substitution makes are added to `terms`.
std::vector<Step> witness_of(TermGraph& terms, TermId left, TermId right,
                             const Derivation& derivation, Pulse& pulse);

}  // namespace sto::unify
