#include <algorithm>
#include <utility>

#include "sharing/primitives.hpp"
#include "sharing/walk.hpp"

namespace sto::sharing {
namespace {

class CoarseWalk {
 public:
  CoarseWalk(WalkContext context, const Universe& universe)
      : context_(context), universe_(universe), uses_(context.clause.variable_count) {}

  State clause(const State& pattern) {
    const Clause& clause = context_.clause;
    std::vector<std::uint32_t> repeats = use(clause.head);
    const bool is_linear_fact =
        repeats.empty() && clause.body.kind == Goal::Kind::And && clause.body.goals.empty();
    if (!clause.head_only_matches) note(kHead, std::move(repeats));
    context_.findings.passed.insert(kHead);
    goal(clause.body);

    State state = pattern;
    const std::vector<Value> arguments = std::exchange(state.roots(), {});
    for (Leaf leaf = 0; leaf < pattern.leaves().size(); ++leaf) {
      state.roots().push_back(State::leaf_value(leaf));
    }
    if (is_linear_fact) {
      for (const Value each : arguments) unify(state, each, state.add_leaf(Leaves::Kind::Linear));
    } else {
      escape(state, arguments);
    }
    return state;
  }

 private:
  /// Counts the variables of `terms`, and gives the occurrences that are not the first.
  std::vector<std::uint32_t> use(std::span<const TermId> terms) {
    std::vector<std::uint32_t> repeats;
    std::uint32_t occurrence = 0;
    for (const TermId term : terms) {
      universe_.terms.for_each_occurrence(term, [&](VariableId variable) {
        universe_.pulse.beat();
        if (uses_[variable]++ > 0) repeats.push_back(occurrence);
        ++occurrence;
      });
    }
    return repeats;
  }

  [[nodiscard]] bool is_new_variable(TermId term) const {
    return universe_.terms.is_variable(term) && uses_[universe_.terms.variable_of(term)] == 1 &&
           (context_.changes.of_variable(universe_.terms.variable_of(term)) & kLinks) == 0;
  }

  void goal(const Goal& goal) {
    if (goal.id != kHead) context_.findings.passed.insert(goal.id);
    if (goal.kind == Goal::Kind::Unify) return unification(goal);
    use(goal.terms);
    if (goal.kind == Goal::Kind::Call) call(goal);
    if (goal.kind == Goal::Kind::Unknown) {
      context_.world.allow_added_rules();
      blame(goal.id);
    }
    if (goal.kind == Goal::Kind::Effect) effect(goal);
    const GoalId outer = meta_;
    if (goal.kind == Goal::Kind::Meta) meta_ = goal.id;
    for (const Goal& inner : goal.goals) this->goal(inner);
    meta_ = outer;
  }

  void unification(const Goal& goal) {
    const auto [value, pattern] = sides_of(goal, universe_.terms);
    use({&value, 1});
    std::vector<std::uint32_t> repeats = use({&pattern, 1});
    if (!is_new_variable(value) && !universe_.terms.is_ground(value)) {
      note(goal.id, std::move(repeats));
    }
  }

  void call(const Goal& goal) {
    State state(universe_);
    std::vector<Value> arguments;
    for (const TermId term : goal.terms) {
      const auto kind = is_new_variable(term) ? Leaves::Kind::Free : Leaves::Kind::Escaped;
      const auto index = static_cast<std::uint32_t>(arguments.size());
      const bool is_fixed =
          universe_.terms.is_ground(term) && context_.changes.of_argument(goal, index) == 0;
      arguments.push_back(is_fixed ? Value{Value::Kind::Literal, term} : state.add_leaf(kind));
    }
    walk_call(context_, goal, state, arguments);
  }

  void effect(const Goal& goal) {
    const Effect effect = goal.effect;
    if (effect == Effect::Unify || effect == Effect::Assign) blame(meta_);
    if (effect == Effect::Assign || effect == Effect::AssignCopy || effect == Effect::Link) {
      context_.world.allow(goal, kAddsVariables | kLasts | kLinks);
    }
    if (effect == Effect::Asserts) context_.world.allow_any_assert();
  }

  void blame(GoalId goal) { context_.findings.sites.push_back({goal, Risk::Maybe, {}, {}}); }

  void note(GoalId goal, std::vector<std::uint32_t> repeats) {
    if (repeats.empty()) return;
    context_.findings.sites.push_back({goal, Risk::Maybe, std::move(repeats), {}});
  }

  WalkContext context_;
  const Universe& universe_;
  std::vector<std::uint32_t> uses_;
  GoalId meta_ = kHead;
};

}  // namespace

State walk_coarsely(WalkContext context, const State& pattern) {
  return CoarseWalk(context, pattern.universe()).clause(pattern);
}

}  // namespace sto::sharing
