#include "sharing/primitives.hpp"

#include <utility>

#include "sharing/summary.hpp"

namespace sto::sharing {

void make_ground(State& state, Value term) {
  state.leaves().make_ground(state.occurrences(term).leaves);
}

void make_atomic(State& state, Value term) {
  if (state.is_compound(term)) state.make_bottom();
  term = state.resolve(term);
  if (!term.is_leaf()) return;
  state.leaves().make_ground(only(term.index));
  state.forward(term.index, kAtomic);
}

void assume_variable(State& state, Value term) {
  term = state.resolve(term);
  if (term.is_leaf()) {
    state.leaves().make_free(term.index);
  } else {
    state.make_bottom();
  }
}

void assume_nonvariable(State& state, Value term) {
  if (state.is_free(term)) state.make_bottom();
}

void entangle(State& state, std::span<const Value> terms) {
  state.leaves().entangle(state.occurrences(terms).leaves);
}

void escape(State& state, std::span<const Value> terms) {
  state.leaves().mark_escaped(state.leaves().sharers(state.occurrences(terms).leaves));
}

Value portion_of(State& state, Value term, Portion portion) {
  const Occurrences whole = state.occurrences(term);
  if (whole.leaves.empty()) return kGround;
  const Leaf part = state.leaves().add_part(whole, portion == Portion::Mix);
  if (portion == Portion::Whole) state.leaves().depend(only(part), whole.leaves);
  return State::leaf_value(part);
}

Value copy_of(State& state, Value term, Value kept) {
  constexpr Detail kCopied{.depth = 32, .recursion = true, .constants = true};
  Leaves& leaves = state.leaves();
  const BitSet unrenamed = state.occurrences(kept).leaves;
  const Summary copy = summarise(state, {&term, 1}, kCopied);
  std::vector<std::pair<Leaf, BitSet>> overlaps;
  for (Leaf leaf = 0; leaf < copy.sources.size(); ++leaf) {
    const BitSet original = state.occurrences(copy.sources[leaf]).leaves;
    if (!leaves.may_share(original, unrenamed)) continue;
    overlaps.emplace_back(leaves.size() + leaf, leaves.sharers(original));
  }
  const Value result = state.append(copy.state).front();
  for (const auto& [leaf, sharers] : overlaps) leaves.share(only(leaf), sharers);
  return result;
}

Value unqualified(const State& state, Value term) {
  term = state.resolve(term);
  while (term.has_symbol() && state.arity_of(term) == 2 && state.symbol(term).name == ":") {
    term = state.resolve(state.argument(term, 1));
  }
  return term;
}

bool may_be_rule(const State& state, Value clause) {
  clause = unqualified(state, clause);
  if (!clause.has_symbol()) return clause != kAtomic;
  const Symbol& symbol = state.symbol(clause);
  return symbol.arity == 2 && (symbol.name == ":-" || symbol.name.ends_with("=>"));
}

}  // namespace sto::sharing
