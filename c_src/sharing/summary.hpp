#pragma once

// Going between states: the summary of some terms, the join of two states, and the return from a
// call.

#include <span>
#include <vector>

#include "sharing/state.hpp"

namespace sto::sharing {

/// How much a summary keeps. Less makes fewer call patterns and shorter ascending chains.
struct Detail {
  int depth = 0;
  /// Whether a functor may be known below itself, as in the second cell of a list.
  bool recursion = false;
  bool constants = false;
  bool dependencies = false;
  /// Whether a term for which is_closure() holds keeps its functor, whatever the depth.
  bool closures = false;
};

/// The reader packs the variables of a known closure into one argument, closure(V1, ...). They
/// are arguments in all but form.
bool is_closure(const State& state, Value resolved);

struct Summary {
  /// Its roots describe the terms. An Unset term stays so if it is Unset on both sides.
  State state;
  /// For each leaf of `state`, the term of the (first) source that it stands for.
  std::vector<Value> sources;
};

Summary summarise(const State& state, std::span<const Value> terms, Detail detail);

/// Describes both `terms` in `state` and the roots of `other`. Neither is bottom.
Summary summarise_with(const State& state, std::span<const Value> terms, const State& other,
                       Detail detail);

/// An upper bound of two states with equally many roots.
State join(const State& left, const State& right, Detail detail);

/// Returns from a call whose pattern had a leaf for each of `sources`, and which left those leaves
/// as the roots of `exit` say. The callee reached nothing else, unless it had escaped.
void apply_exit(State& state, std::span<const Value> sources, const State& exit);

}  // namespace sto::sharing
