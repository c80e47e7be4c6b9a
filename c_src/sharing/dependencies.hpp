#pragma once

// Projection and join of groundness dependencies, which are definite Boolean functions. Both keep
// only a few dependencies for each term, which is sound.

#include <vector>

#include "sharing/leaves.hpp"
#include "term/pulse.hpp"

namespace sto::sharing {

/// For each term, sets of other terms whose groundness implies its own. A ground term has the empty
/// set.
using Premises = std::vector<std::vector<BitSet>>;

/// `terms` holds the leaves of each term.
Premises premises_of(const Leaves& leaves, const std::vector<BitSet>& terms, Pulse& pulse);

/// What holds whichever of the two does.
Premises common_premises(const Premises& left, const Premises& right);

std::vector<Dependency> as_dependencies(const Premises& premises);

}  // namespace sto::sharing
