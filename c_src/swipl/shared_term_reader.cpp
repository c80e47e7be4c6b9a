#include "swipl/shared_term_reader.hpp"

#include <limits>
#include <utility>

#include "swipl/term_reader.hpp"

namespace sto::swipl {
namespace {

constexpr TermId kNoTerm = std::numeric_limits<TermId>::max();

/// `term` with each variable that has a definition replaced by it.
SharedTerm expand(SharedTerm term, const std::vector<TermId>& definitions, Pulse& pulse) {
  const TermGraph& from = term.graph;
  const auto defined = [&](TermId id) { return definitions[id] == kNoTerm ? id : definitions[id]; };
  SharedTerm result;
  result.graph.symbols() = std::move(term.graph.symbols());
  std::vector<TermId> copies(from.size(), kNoTerm);
  std::vector<TermId> copied;
  std::vector<std::pair<TermId, std::uint32_t>> open{{defined(term.root), 0}};
  while (!open.empty()) {
    pulse.beat();
    const TermId id = open.back().first;
    const auto arguments = from.arguments_of(id);
    if (open.back().second < arguments.size()) {
      const TermId next = defined(arguments[open.back().second++]);
      if (copies[next] == kNoTerm) open.emplace_back(next, 0);
      continue;
    }
    copied.clear();
    for (const TermId each : arguments) copied.push_back(copies[defined(each)]);
    copies[id] = from.is_variable(id) ? result.graph.variable(from.variable_of(id))
                                      : result.graph.structure(from.symbol_of(id), copied);
    open.pop_back();
  }
  result.root = copies[defined(term.root)];
  return result;
}

}  // namespace

// Factors refer to each other in any order, so their variables are read as such and replaced after.
SharedTerm read_shared_term(term_t skeleton, term_t factors, Pulse& pulse) {
  const Frame frame(Frame::OnExit::Undo);
  SharedTerm term;
  TermReader reader(term.graph, pulse);
  term.root = reader.read(skeleton);
  std::vector<std::pair<TermId, TermId>> pairs;
  for_each_element(factors, [&](term_t factor) {
    const TermId variable = reader.read(argument(factor, 1));
    pairs.emplace_back(variable, reader.read(argument(factor, 2)));
  });
  if (pairs.empty()) return term;
  std::vector<TermId> definitions(term.graph.size(), kNoTerm);
  for (const auto& [variable, definition] : pairs) definitions[variable] = definition;
  return expand(std::move(term), definitions, pulse);
}

}  // namespace sto::swipl
