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

Numbers code_key(const CallNode& node, const Numbers& leaders) {
  Numbers key{static_cast<std::uint32_t>(node.sites.size())};
  for (const auto& [clause, site] : node.sites) {
    key.insert(key.end(), {clause, site.goal, static_cast<std::uint32_t>(site.occurrences.size())});
    key.insert(key.end(), site.occurrences.begin(), site.occurrences.end());
  }
  for (const CallNode::Edge& edge : node.edges) {
    key.insert(key.end(), {edge.clause, edge.goal, leaders[edge.callee]});
  }
  return key;
}

/// For each node, the first of its class. Classes start as whole predicates, and only split.
Numbers find_leaders(const std::vector<CallNode>& nodes, Pulse& pulse) {
  std::map<PredicateId, Numbers> members;
  std::map<PredicateId, std::set<PredicateId>> callers;
  std::set<PredicateId> due;
  Numbers leaders;
  for (const CallNode& node : nodes) {
    members[node.predicate].push_back(static_cast<std::uint32_t>(leaders.size()));
    leaders.push_back(members[node.predicate].front());
    for (const auto& edge : node.edges)
      callers[nodes[edge.callee].predicate].insert(node.predicate);
    due.insert(node.predicate);
  }
  while (!due.empty()) {
    const PredicateId predicate = due.extract(due.begin()).value();
    std::map<std::pair<std::uint32_t, Numbers>, Numbers> classes;
    for (const std::uint32_t each : members[predicate]) {
      pulse.beat(1 + nodes[each].edges.size());
      classes[{leaders[each], code_key(nodes[each], leaders)}].push_back(each);
    }
    for (const auto& [key, alike] : classes) {
      if (key.first == alike.front()) continue;
      for (const std::uint32_t each : alike) leaders[each] = alike.front();
      due.insert(callers[predicate].begin(), callers[predicate].end());
    }
  }
  return leaders;
}

void cover(Modes& modes, const Modes& other) {
  for (std::size_t index = 0; index < modes.size(); ++index) {
    if (modes[index] == other[index]) continue;
    modes[index] = modes[index] == '?' || other[index] == '?' ? '?' : '-';
  }
}

}  // namespace

std::vector<CallNode> merge_into_versions(std::vector<CallNode> nodes, Pulse& pulse) {
  for (CallNode& node : nodes) sort_findings(node);
  const Numbers leaders = find_leaders(nodes, pulse);
  std::vector<CallNode> versions;
  Numbers numbers(nodes.size());
  for (std::size_t each = 0; each < nodes.size(); ++each) {
    if (leaders[each] == each) {
      numbers[each] = static_cast<std::uint32_t>(versions.size());
      versions.push_back(std::move(nodes[each]));
    } else {
      numbers[each] = numbers[leaders[each]];
      cover(versions[numbers[each]].modes, nodes[each].modes);
    }
  }
  for (CallNode& version : versions) {
    for (CallNode::Edge& edge : version.edges) edge.callee = numbers[edge.callee];
  }
  return versions;
}

}  // namespace sto::sharing
