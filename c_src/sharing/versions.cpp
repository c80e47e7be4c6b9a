#include "sharing/versions.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace sto::sharing {
namespace {

using Numbers = std::vector<std::uint32_t>;

void sort_findings(CallNode& node) {
  std::ranges::stable_sort(node.sites, {}, [](const CallNode::PlacedSite& each) {
    return std::pair{each.clause, each.site.goal};
  });
  std::ranges::stable_sort(node.edges, {}, [](const CallNode::Edge& each) {
    return std::pair{each.clause, each.goal};
  });
}

Numbers code_key(const CallNode& node, const Numbers& leaders, std::uint32_t first) {
  Numbers key{static_cast<std::uint32_t>(node.sites.size())};
  for (const auto& [clause, site] : node.sites) {
    key.insert(key.end(), {clause, site.goal, static_cast<std::uint32_t>(site.occurrences.size())});
    key.insert(key.end(), site.occurrences.begin(), site.occurrences.end());
    for (const Modes* modes : {&site.modes, &site.first_modes}) {
      key.push_back(static_cast<std::uint32_t>(modes->size()));
      key.insert(key.end(), modes->begin(), modes->end());
    }
  }
  for (const CallNode::Edge& edge : node.edges) {
    const std::uint32_t callee =
        edge.callee < first ? edge.callee : first + leaders[edge.callee - first];
    key.insert(key.end(), {edge.clause, edge.goal, callee});
  }
  return key;
}

/// For each node, the first of its class. Classes start as whole predicates, and only split.
Numbers find_leaders(const std::vector<CallNode>& nodes, std::uint32_t first, Pulse& pulse) {
  std::map<PredicateId, Numbers> members;
  std::map<PredicateId, std::set<PredicateId>> callers;
  std::set<PredicateId> due;
  Numbers leaders;
  for (const CallNode& node : nodes) {
    members[node.predicate].push_back(static_cast<std::uint32_t>(leaders.size()));
    leaders.push_back(members[node.predicate].front());
    for (const auto& edge : node.edges) {
      if (edge.callee >= first)
        callers[nodes[edge.callee - first].predicate].insert(node.predicate);
    }
    due.insert(node.predicate);
  }
  while (!due.empty()) {
    const PredicateId predicate = due.extract(due.begin()).value();
    std::map<std::pair<std::uint32_t, Numbers>, Numbers> classes;
    for (const std::uint32_t each : members[predicate]) {
      pulse.beat(1 + nodes[each].edges.size());
      classes[{leaders[each], code_key(nodes[each], leaders, first)}].push_back(each);
    }
    for (const auto& [key, alike] : classes) {
      if (key.first == alike.front()) continue;
      for (const std::uint32_t each : alike) leaders[each] = alike.front();
      due.insert(callers[predicate].begin(), callers[predicate].end());
    }
  }
  return leaders;
}

}  // namespace

Merged merge_into_versions(std::vector<CallNode> nodes, std::uint32_t first, Pulse& pulse) {
  for (CallNode& node : nodes) sort_findings(node);
  const Numbers leaders = find_leaders(nodes, first, pulse);
  std::vector<CallNode> versions;
  Numbers numbers(nodes.size());
  for (std::size_t each = 0; each < nodes.size(); ++each) {
    if (leaders[each] == each) {
      numbers[each] = first + static_cast<std::uint32_t>(versions.size());
      versions.push_back(std::move(nodes[each]));
    } else {
      numbers[each] = numbers[leaders[each]];
      widen_modes(versions[numbers[each] - first].modes, nodes[each].modes);
    }
  }
  for (CallNode& version : versions) {
    for (CallNode::Edge& edge : version.edges) {
      if (edge.callee >= first) edge.callee = numbers[edge.callee - first];
    }
  }
  return {std::move(versions), std::move(numbers)};
}

}  // namespace sto::sharing
