#include "term/term_graph.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace sto {
namespace {

constexpr TermId kNoTerm = std::numeric_limits<TermId>::max();

}  // namespace

TermId TermGraph::variable(VariableId id) {
  return unique_node(variable_nodes_, {id, 0, 0, true, false});
}

TermId TermGraph::structure(SymbolId symbol, std::span<const TermId> arguments) {
  if (arguments.empty()) return unique_node(constant_nodes_, {symbol, 0, 0, false, true});
  if (arguments_.size() + arguments.size() >= kNoTerm) throw std::length_error("term graph");
  const auto first = static_cast<std::uint32_t>(arguments_.size());
  const bool ground = std::all_of(arguments.begin(), arguments.end(),
                                  [this](TermId argument) { return is_ground(argument); });
  arguments_.insert(arguments_.end(), arguments.begin(), arguments.end());
  return add({symbol, first, static_cast<std::uint32_t>(arguments.size()), false, ground});
}

TermId TermGraph::add(Node node) {
  if (nodes_.size() >= kNoTerm) throw std::length_error("term graph");
  nodes_.push_back(node);
  return static_cast<TermId>(nodes_.size() - 1);
}

TermId TermGraph::unique_node(std::vector<TermId>& known, Node node) {
  if (node.label >= known.size()) known.resize(node.label + std::size_t{1}, kNoTerm);
  if (known[node.label] == kNoTerm) known[node.label] = add(node);
  return known[node.label];
}

}  // namespace sto
