#include "sharing/changes.hpp"

#include <vector>

#include "sharing/primitives.hpp"

namespace sto::sharing {
namespace {

/// Where the leaves of a state stand.
struct Places {
  /// In a compound term.
  BitSet inside;
  /// As more than one root.
  BitSet repeated;
};

Places places_in(const State& state) {
  Places places;
  std::vector<Value> compounds;
  BitSet seen;
  for (const Value root : state.roots()) {
    const Value term = state.resolve(root);
    if (term.kind == Value::Kind::Structure) compounds.push_back(term);
    if (!term.is_leaf()) continue;
    if (seen.contains(term.index)) places.repeated.insert(term.index);
    seen.insert(term.index);
  }
  places.inside = state.occurrences(compounds).leaves;
  return places;
}

/// A variable is a cell of the first compound term that holds it, so an assignment to that term can
/// change the variable too.
bool stays_unbound(const Leaves& leaves, Leaf leaf, const Places& places, Changes changes,
                   Moment moment) {
  if (!leaves.is_free(leaf)) return false;
  if ((changes & kLinks) != 0 && moment >= Moment::Resumed) return false;
  if ((changes & (kAddsVariables | kBinds)) == 0) return true;
  return leaves.is_isolated(leaf) && !places.inside.contains(leaf);
}

/// Nothing is known of the leaf that an assignment could make untrue.
bool is_vague(const Leaves& leaves, Leaf leaf, const Places& places, Changes changes) {
  if (leaves.is_free(leaf) || places.inside.contains(leaf) || places.repeated.contains(leaf)) {
    return false;
  }
  if ((changes & kAddsVariables) == 0) return !leaves.is_premise(leaf);
  return leaves.has_escaped(only(leaf)) && !leaves.is_dependent(leaf);
}

}  // namespace

bool may_differ(Changes changes, Moment moment) {
  if (moment == Moment::Assigned) return changes != 0;
  return (changes & (moment == Moment::Unified ? kDelayed : kDelayed | kLasts)) != 0;
}

void forget_changed(State& state, std::span<const Changes> changes, Moment moment) {
  if (state.is_bottom()) return;
  const Places places = places_in(state);
  Leaves& leaves = state.leaves();
  std::vector<std::size_t> changed;
  for (std::size_t index = 0; index < changes.size(); ++index) {
    const Value term = state.resolve(state.roots()[index]);
    if (term.kind == Value::Kind::Unset || !may_differ(changes[index], moment)) continue;
    if (term.is_leaf() && (stays_unbound(leaves, term.index, places, changes[index], moment) ||
                           is_vague(leaves, term.index, places, changes[index]))) {
      continue;
    }
    changed.push_back(index);
  }
  // Each root gets a leaf of its own, since roots that were the same term may differ now.
  for (const std::size_t index : changed) {
    state.universe().pulse.beat(1 + leaves.size() / 16);
    Value& root = state.roots()[index];
    if ((changes[index] & kAddsVariables) != 0) {
      leaves.mark_escaped(state.occurrences(root).leaves);
      root = state.add_leaf(Leaves::Kind::Escaped);
    } else {
      root = portion_of(state, root, Portion::Part);
    }
  }
}

}  // namespace sto::sharing
