#pragma once

#include <cstdint>
#include <vector>

#include "sharing/analysis.hpp"

namespace sto::sharing {

struct Merged {
  std::vector<CallNode> versions;
  /// For each node that was given, the number of its version.
  std::vector<std::uint32_t> numbers;
};

/// Merges the nodes of a predicate whose checks and callees agree, so that one copy of the code
/// serves them all. Nodes and versions alike are numbered from `first`; an edge to a lower number
/// leads to a version that was made earlier.
Merged merge_into_versions(std::vector<CallNode> nodes, std::uint32_t first, Pulse& pulse);

}  // namespace sto::sharing
