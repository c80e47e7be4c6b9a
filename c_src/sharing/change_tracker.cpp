#include "sharing/change_tracker.hpp"

#include <algorithm>

namespace sto::sharing {

void ChangeTracker::start(State& state, std::span<const Value> arguments, std::uint32_t base) {
  if (context_.changes.is_empty()) return;
  base_ = base;
  changes_.resize(base);
  const bool is_resumed = &context_.clause != &context_.predicate.clauses.front();
  for (std::uint32_t index = 0; index < arguments.size(); ++index) {
    const Changes changes = context_.changes.of_parameter(index);
    const BitSet leaves = state.occurrences(arguments[index]).leaves;
    leaves.for_each([&](Leaf leaf) { changes_[leaf] |= changes; });
    if (is_resumed && (changes & kLinks) != 0) state.leaves().mark_escaped(leaves);
  }
  for (VariableId variable = 0; variable < context_.clause.variable_count; ++variable) {
    changes_.push_back(context_.changes.of_variable(variable));
  }
  if (context_.predicate.kind == Predicate::Kind::Query) build_as_term(context_.clause.body, state);
}

void ChangeTracker::forget(State& state, Moment moment) const {
  if (is_active() && may_differ(context_.changes.of_all(), moment)) {
    forget_changed(state, changes_, moment);
  }
}

void ChangeTracker::forget_after(const Goal& goal, State& state) const {
  if (!is_active()) return;
  switch (goal.kind) {
    case Goal::Kind::Unify:
      return forget(state, Moment::Unified);
    case Goal::Kind::Call:
      return forget(state,
                    context_.callees.disturbs(goal.callee) ? Moment::Assigned : Moment::Resumed);
    case Goal::Kind::Unknown:
      return forget(state, Moment::Assigned);
    case Goal::Kind::Effect:
      return forget(state, goal.effect == Effect::Assign ? Moment::Assigned : Moment::Resumed);
    case Goal::Kind::Not:
    case Goal::Kind::Collect:
      return forget(state, Moment::Resumed);
    default:
      return;
  }
}

void ChangeTracker::build_as_term(const Goal& goal, State& state) const {
  if (!is_active() || (context_.changes.of_all() & kLasts) == 0) return;
  const TermGraph& terms = state.universe().terms;
  for (const TermId term : goal.terms) {
    const Changes harmful = terms.is_variable(term) ? kLinks : kAddsVariables | kBinds;
    terms.for_each_occurrence(term, [&](VariableId variable) {
      const Changes changes = changes_[base_ + variable];
      if ((changes & kLasts) == 0 || (changes & harmful) == 0) return;
      Value& root = state.roots()[base_ + variable];
      if (root.kind == Value::Kind::Unset) root = state.add_leaf(Leaves::Kind::Free);
      if (terms.is_variable(term) || !state.is_free(root)) return;
      const BitSet holders = state.leaves().sharers(state.occurrences(root).leaves);
      state.leaves().instantiate(holders);
      if ((changes & kAddsVariables) != 0) state.leaves().mark_escaped(holders);
    });
  }
  for (const Goal& inner : goal.goals) build_as_term(inner, state);
}

// The compound arguments are roots for the moment, so that they change as the variables do. The
// term that passes the variables of a closure is no term of the program, and keeps its shape.
void ChangeTracker::before_call(const Goal& call, bool is_passed, State& state,
                                std::span<Value> arguments) {
  if (!is_active()) return;
  const bool is_built_once = is_passed || !context_.predicate.closure_arguments.empty();
  const auto& closures = context_.world.program().predicates[call.callee].closure_arguments;
  const auto is_closure = [&](std::uint32_t index) {
    return std::ranges::find(closures, index) != closures.end();
  };
  std::vector<Value>& roots = state.roots();
  const std::size_t first = roots.size();
  const auto add_root = [&](Value value, Changes changes) {
    roots.push_back(value);
    changes_.push_back(changes);
  };
  std::vector<std::size_t> places;
  for (std::uint32_t index = 0; index < arguments.size(); ++index) {
    Changes changes = context_.changes.of_argument(call, index);
    if (is_built_once && changes != 0) changes |= kLasts;
    if (state.universe().terms.arguments_of(call.terms[index]).empty()) {
      places.push_back(roots.size());
      add_root(Value{}, 0);
    } else if (is_closure(index)) {
      add_root(arguments[index], 0);
      places.push_back(roots.size());
      for (const Value each : state.arguments_of(arguments[index])) add_root(each, changes);
    } else {
      places.push_back(roots.size());
      add_root(arguments[index], changes);
    }
  }
  forget_changed(state, changes_, Moment::Calling);
  for (std::uint32_t index = 0; index < arguments.size(); ++index) {
    const std::size_t place = places[index];
    if (!may_differ(changes_[place], Moment::Calling)) {
      arguments[index] = state.value_of(call.terms[index], base_);
    } else if (is_closure(index)) {
      const auto variables = std::span(roots).subspan(place, state.arity_of(arguments[index]));
      arguments[index] = state.add_structure(state.symbol_of(arguments[index]), variables);
    } else {
      arguments[index] = roots[place];
    }
  }
  roots.resize(first);
  changes_.resize(first);
}

}  // namespace sto::sharing
