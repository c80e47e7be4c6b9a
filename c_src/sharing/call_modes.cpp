#include "sharing/call_modes.hpp"

#include <algorithm>
#include <vector>

#include "sharing/primitives.hpp"

namespace sto::sharing {
namespace {

bool is_qualified(const State& state, Value resolved) {
  if (!resolved.has_symbol()) return false;
  const Symbol& symbol = state.universe().terms.symbols()[state.symbol_of(resolved)];
  return symbol.arity == 2 && symbol.name == ":";
}

}  // namespace

Modes modes_of(const State& state, std::span<const Value> arguments) {
  std::vector<Occurrences> occurrences;
  BitSet seen;
  BitSet repeated;
  for (const Value argument : arguments) {
    occurrences.push_back(state.occurrences(argument));
    repeated |= seen & occurrences.back().leaves;
    seen |= occurrences.back().leaves;
  }
  Modes modes;
  for (const Occurrences& each : occurrences) {
    const bool alone = state.leaves().is_linear(each) && !repeated.intersects(each.leaves) &&
                       !state.leaves().may_share(each.leaves, seen - each.leaves);
    const char linear = state.is_free(arguments[modes.size()]) ? '_' : '-';
    const char open = alone ? linear : '?';
    modes.push_back(each.leaves.empty() ? '+' : open);
  }
  return modes;
}

void widen_modes(Modes& modes, const Modes& other) {
  for (std::size_t index = 0; index < modes.size(); ++index) {
    if (modes[index] == other[index]) continue;
    modes[index] = modes[index] == '?' || other[index] == '?' ? '?' : '-';
  }
}

Modes reported_modes(const State& pattern) {
  Modes modes = modes_of(pattern, pattern.roots());
  std::ranges::replace(modes, '_', '-');
  return modes;
}

Modes modes_inside_first(const State& state, std::span<const Value> terms) {
  if (terms.empty()) return {};
  Value first = state.resolve(terms.front());
  while (is_qualified(state, first) && state.is_ground(state.argument(first, 0))) {
    first = state.resolve(state.argument(first, 1));
  }
  if (!first.has_symbol() || is_qualified(state, first)) return {};
  const std::uint32_t arity = state.arity_of(first);
  std::vector<Value> arguments;
  arguments.reserve(arity + terms.size());
  for (std::uint32_t index = 0; index < arity; ++index) {
    arguments.push_back(state.argument(first, index));
  }
  arguments.insert(arguments.end(), terms.begin() + 1, terms.end());
  return modes_of(state, arguments).substr(0, arity);
}

State entry_state(const Modes& modes, const World& world, const Universe& universe) {
  State state(universe);
  std::vector<Value> unknown;
  for (const char mode : modes) {
    const Leaves::Kind kind = mode == '_' ? Leaves::Kind::Free : Leaves::Kind::Linear;
    state.roots().push_back(mode == '+' ? kGround : state.add_leaf(kind));
    if (mode == '?') unknown.push_back(state.roots().back());
  }
  if (world.reads_globals()) {
    escape(state, unknown);
  } else {
    entangle(state, unknown);
  }
  return state;
}

}  // namespace sto::sharing
