#pragma once

#include <vector>

#include "sharing/analysis.hpp"

namespace sto::sharing {

/// Merges the nodes of a predicate that one version of its code can serve: those with the same
/// checks, whose calls go to nodes that are merged too. The order is kept, so queries stay first.
std::vector<CallNode> merge_into_versions(std::vector<CallNode> nodes, Pulse& pulse);

}  // namespace sto::sharing
