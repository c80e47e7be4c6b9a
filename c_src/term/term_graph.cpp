#include "term/term_graph.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace sto {
namespace {

constexpr TermId kNoTerm = std::numeric_limits<TermId>::max();

}  // namespace

TermId TermGraph::variable(VariableId id) {
  return unique_cell(variable_ids_, {id, 0, 0, true, false});
}

TermId TermGraph::structure(SymbolId symbol, std::span<const TermId> arguments) {
  if (arguments.empty()) return unique_cell(constant_ids_, {symbol, 0, 0, false, true});
  if (arguments_.size() + arguments.size() >= kNoTerm) throw std::length_error("term graph");
  const auto first = static_cast<std::uint32_t>(arguments_.size());
  const bool ground = std::all_of(arguments.begin(), arguments.end(),
                                  [this](TermId argument) { return is_ground(argument); });
  arguments_.insert(arguments_.end(), arguments.begin(), arguments.end());
  return add({symbol, first, static_cast<std::uint32_t>(arguments.size()), false, ground});
}

TermId TermGraph::add(Cell cell) {
  if (cells_.size() >= kNoTerm) throw std::length_error("term graph");
  cells_.push_back(cell);
  return static_cast<TermId>(cells_.size() - 1);
}

TermId TermGraph::unique_cell(std::vector<TermId>& known, Cell cell) {
  if (cell.label >= known.size()) known.resize(cell.label + std::size_t{1}, kNoTerm);
  if (known[cell.label] == kNoTerm) known[cell.label] = add(cell);
  return known[cell.label];
}

}  // namespace sto
