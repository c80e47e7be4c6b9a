#pragma once

// Projection and join of groundness dependencies, which are definite Boolean functions. Both keep
// only a few dependencies for each term, which is sound.

#include <vector>

#include "sharing/leaves.hpp"
#include "term/pulse.hpp"

namespace sto::sharing {

/// A set of terms whose groundness implies that of the term `target`. Empty if that is ground.
struct Premise {
  Leaf target;
  BitSet terms;
};

/// In the order of their targets.
using Premises = std::vector<Premise>;

/// `terms` holds the leaves of each term.
Premises premises_of(const Leaves& leaves, const std::vector<BitSet>& terms, Pulse& pulse);

/// What holds whichever of the two does.
Premises common_premises(const Premises& left, const Premises& right);

std::vector<Dependency> as_dependencies(const Premises& premises);

}  // namespace sto::sharing
