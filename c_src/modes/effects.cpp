#include "modes/effects.hpp"

#include <algorithm>
#include <utility>

#include "modes/control.hpp"

namespace sto::modes {
namespace {

/// A ground side, or a fresh one, rules out the occurs check. For a match, a fresh one must be a
/// variable or have only variables for arguments (Apt and Etalle, lemma 9).
bool is_harmless_side(TermId side, const Repeats& repeats, const Rules& rules, const Flow& flow) {
  const auto is_variable = [&](TermId term) { return flow.terms().is_variable(term); };
  return flow.is_ground(side) ||
         (flow.is_fresh(side, repeats) &&
          (!rules.builtins_match ||
           std::ranges::all_of(flow.terms().arguments_of(side), is_variable)));
}

std::optional<Reason> judge_unification(const Goal& goal, const Rules& rules, const Flow& flow) {
  const Repeats repeats(flow.terms(), goal.terms);
  const bool is_harmless = std::ranges::any_of(
      goal.terms, [&](TermId side) { return is_harmless_side(side, repeats, rules, flow); });
  return is_harmless ? std::nullopt : std::optional(Reason::HiddenUnification);
}

std::optional<Reason> judge_effect(const Goal& goal, const Rules& rules, const Flow& flow) {
  const auto unless_ground = [&](Reason reason) {
    return flow.is_ground(goal.terms.front()) ? std::nullopt : std::optional(reason);
  };
  switch (goal.effect) {
    case Effect::Unify:
      if (!rules.builtins_nsto && !rules.builtins_match) return std::nullopt;
      return judge_unification(goal, rules, flow);
    case Effect::Attach:
      return unless_ground(Reason::DelayedGoal);
    case Effect::Store:
    case Effect::Link:
      return unless_ground(Reason::GlobalVariable);
    case Effect::Load:
      return Reason::GlobalVariable;
    case Effect::Assign:
    case Effect::AssignCopy:
      return Reason::DestructiveAssignment;
    default:
      return std::nullopt;
  }
}

/// The flow through the model of a built-in that takes no goals.
class ModelFlow {
 public:
  /// `fresh` are the parameters that get a variable which no goal has seen.
  ModelFlow(Flow flow, std::vector<TermId> fresh)
      : flow_(std::move(flow)), fresh_(std::move(fresh)) {}

  [[nodiscard]] const Flow& flow() const { return flow_; }
  [[nodiscard]] bool is_reachable() const { return flow_.is_reachable(); }
  void fail() { flow_.fail(); }
  void join_with(const ModelFlow& other) {
    flow_.join_with(other.flow_);
    if (unbound_ != other.unbound_) unbound_.reset();
  }

  std::optional<Reason> apply(const Goal& goal, const Rules& rules) {
    if (goal.effect == Effect::Nonvar && std::ranges::count(fresh_, goal.terms[0]) > 0 &&
        flow_.has_unseen_variable(goal.terms[0])) {
      flow_.fail();
    }
    // A unification that cannot close a cycle may still be more than a match.
    std::optional<Reason> verdict;
    if (goal.effect == Effect::Bind && rules.builtins_match && unbound_ != goal.terms[0]) {
      verdict = judge_unification(goal, rules, flow_);
    }
    if (goal.effect != Effect::Linear) unbound_.reset();
    if (goal.effect == Effect::Var) unbound_ = goal.terms[0];
    verdict = std::max(verdict, apply_effect(goal, rules, flow_));
    flow_.settle();
    return verdict;
  }

 private:
  Flow flow_;
  std::vector<TermId> fresh_;
  /// The term that has passed var/1, if nothing has been bound since.
  std::optional<TermId> unbound_;
};

struct Reachability {
  bool reachable = true;

  [[nodiscard]] bool is_reachable() const { return reachable; }
  void fail() { reachable = false; }
  void join_with(const Reachability& other) { reachable = reachable || other.reachable; }
};

}  // namespace

std::optional<Reason> apply_effect(const Goal& effect, const Rules& rules, Flow& flow) {
  const std::optional<Reason> verdict = judge_effect(effect, rules, flow);
  const std::vector<TermId>& terms = effect.terms;
  switch (effect.effect) {
    case Effect::Var:
    case Effect::Nonvar:
    case Effect::ReadAttributes:
    case Effect::Asserts:
      break;
    case Effect::Linear:
      if (rules.builtins_match) flow.disturb(terms[0]);
      break;
    case Effect::Same:
    case Effect::Unify:
    case Effect::Bind:
      for (const TermId term : terms) flow.disturb(term);
      flow.depend_on_equality(terms[0], terms[1]);
      break;
    case Effect::Ground:
    case Effect::Atomic:
      flow.disturb(terms[0]);
      flow.make_ground(terms[0]);
      break;
    case Effect::Copy:
      for (const TermId term : terms) flow.disturb(term);
      if (flow.is_ground(terms[0])) flow.make_ground(terms[1]);
      break;
    case Effect::Part:
    case Effect::Whole:
    case Effect::Mix:
      for (const TermId term : terms) flow.disturb(term);
      flow.depend_on_groundness(terms[0], terms[1]);
      if (effect.effect == Effect::Whole) flow.depend_on_groundness(terms[1], terms[0]);
      break;
    default:
      for (const TermId term : terms) flow.disturb(term);
  }
  return verdict;
}

std::optional<Reason> apply_builtin(const Predicate& builtin, std::span<const TermId> arguments,
                                    const Rules& rules, Flow& flow) {
  const Clause& model = builtin.clauses.front();
  const Repeats repeats(flow.terms(), arguments);
  Flow start(flow.terms());
  std::vector<TermId> fresh;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const TermId argument = arguments[index];
    if (flow.is_ground(argument)) {
      start.make_ground(model.head[index]);
    } else if (!flow.is_fresh(argument, repeats) ||
               (rules.builtins_match && !flow.terms().is_variable(argument))) {
      start.see(model.head[index]);
    } else if (!rules.fresh_outputs && flow.terms().is_variable(argument)) {
      // Where outputs are fresh, an unseen variable of the head may stand for any linear term.
      fresh.push_back(model.head[index]);
    }
  }

  std::optional<Reason> verdict;
  ModelFlow inside(std::move(start), std::move(fresh));
  walk_control(model.body, inside, [&](const Goal& goal, ModelFlow& state) {
    std::optional<Reason> found = Reason::UnknownGoal;
    if (goal.kind == Goal::Kind::Effect) found = state.apply(goal, rules);
    if (goal.kind == Goal::Kind::Later) found = Reason::DelayedGoal;
    verdict = std::max(verdict, found);
  });

  if (!inside.is_reachable()) flow.fail();
  for (const TermId argument : arguments) flow.disturb(argument);
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    if (inside.flow().is_ground(model.head[index])) flow.make_ground(arguments[index]);
  }
  return verdict;
}

// Callees mostly follow their callers, so a few passes from the end find nearly all. To miss one
// costs precision only.
std::vector<bool> find_failing_predicates(const Program& program, Pulse& pulse) {
  constexpr int kMostPasses = 8;
  std::vector<bool> failing(program.predicates.size());
  const auto may_succeed = [&](const Clause& clause) {
    Reachability state;
    walk_control(clause.body, state, [&](const Goal& goal, Reachability& here) {
      pulse.beat();
      if (goal.kind == Goal::Kind::Call && failing[goal.callee]) here.fail();
    });
    return state.is_reachable();
  };
  bool changed = true;
  for (int pass = 0; changed && pass < kMostPasses; ++pass) {
    changed = false;
    for (std::size_t id = failing.size(); id-- > 0;) {
      const Predicate& predicate = program.predicates[id];
      const bool is_closed =
          predicate.kind == Predicate::Kind::Static || predicate.kind == Predicate::Kind::Builtin;
      if (failing[id] || !is_closed || std::ranges::any_of(predicate.clauses, may_succeed))
        continue;
      failing[id] = true;
      changed = true;
    }
  }
  return failing;
}

}  // namespace sto::modes
