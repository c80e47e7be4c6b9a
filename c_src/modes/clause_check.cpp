#include "modes/clause_check.hpp"

#include <algorithm>
#include <numeric>

#include "modes/atoms.hpp"
#include "modes/control.hpp"
#include "modes/effects.hpp"

namespace sto::modes {
namespace {

/// Enumerates the ways to choose among modes that fit, over repeated walks of a clause. The first
/// way takes the first mode each time.
class Choices {
 public:
  std::size_t choose(std::size_t count) {
    if (count < 2) return 0;
    if (next_ == made_.size()) made_.push_back({0, count});
    return made_[next_++].taken % count;
  }
  /// False when all ways have been tried.
  bool advance() {
    next_ = 0;
    while (!made_.empty() && ++made_.back().taken == made_.back().count) made_.pop_back();
    return !made_.empty();
  }
  /// No choice that is yet to come can mend the violation just found.
  void freeze() { frozen_ = std::min(frozen_, next_); }
  void drop_frozen() {
    made_.resize(std::min(made_.size(), frozen_));
    frozen_ = kNotFrozen;
  }

 private:
  struct Choice {
    std::size_t taken;
    std::size_t count;
  };
  static constexpr std::size_t kNotFrozen = SIZE_MAX;

  std::vector<Choice> made_;
  std::size_t next_ = 0;
  std::size_t frozen_ = kNotFrozen;
};

bool is_qualified(const Predicate& predicate, std::uint32_t argument) {
  return std::ranges::count(predicate.qualified_arguments, argument) > 0;
}

class ClauseWalk {
 public:
  ClauseWalk(const Subject& subject, const Rules& rules, Behaviour& behaviour, UseTable& uses,
             Choices& choices)
      : subject_(subject),
        rules_(rules),
        types_(*subject.types),
        atoms_(rules, subject.program->terms, *subject.types),
        behaviour_(behaviour),
        uses_(uses),
        choices_(choices) {}

  ClauseVerdict run(const Use& use, std::uint32_t number) && {
    const Predicate& predicate = subject_.program->predicates[use.predicate];
    const Clause& clause = predicate.clauses[number];
    verdict_.clause = number;
    // A head can be relied on only in the mode that the library's flow leads to.
    excuses_flow_ = rules_.heads_only && !(rules_.ground_inputs && predicate.in_library);
    Mode mode = use.mode;
    Violations found;
    for (const std::uint32_t index : predicate.qualified_arguments) {
      if (!mode[index].is_output()) {
        mode[index].type = qualified_type(mode[index].type);
      } else if (rules_.builtins_match) {
        found.push_back({.reason = Reason::QualifiedOutput, .argument = index});
      }
    }
    // The head of a => rule is matched whatever it looks like.
    if (!clause.head_only_matches || !rules_.input_safe_heads) {
      atoms_.check_head(clause.head, mode, found);
    }
    report(found, kHead, {});

    Flow flow = atoms_.enter_head(clause.head, mode);
    walk(clause.body, flow);
    if (flow.is_reachable()) leave(use, predicate, clause, flow);
    return std::move(verdict_);
  }

 private:
  /// What a term and Module:Term have in common.
  [[nodiscard]] TypeId qualified_type(TypeId type) const {
    return types_.is_ground(type) ? kGroundType : kAnyType;
  }

  void leave(const Use& use, const Predicate& predicate, const Clause& clause, const Flow& flow) {
    Violations found;
    if (rules_.ground_inputs) atoms_.check_ground_exit(clause.head, use.mode, flow, found);
    for (std::uint32_t index = 0; rules_.typed_inputs && index < use.mode.size(); ++index) {
      const bool is_output = use.mode[index].is_output();
      TypeId known = is_output ? flow.type_of(clause.head[index]) : kNoneType;
      if (is_output && is_qualified(predicate, index)) known = qualified_type(known);
      if (!use.given) {
        verdict_.exit_types.push_back(known);
      } else if (!types_.is_subtype(known, use.mode[index].type)) {
        found.push_back({.reason = Reason::OutputType,
                         .argument = index,
                         .wanted = use.mode[index].type,
                         .known = known});
      }
    }
    report(found, kHead, {});
  }

  void report(Violations& found, GoalId goal, const Mode& call_mode) {
    for (Violation& violation : found) {
      if (excuses_flow_ && concerns_flow(violation.reason)) continue;
      violation.goal = goal;
      violation.call_mode = call_mode;
      verdict_.violations.push_back(std::move(violation));
      choices_.freeze();
    }
    found.clear();
  }

  void report(std::optional<Reason> reason, GoalId goal) {
    if (!reason) return;
    const Violations& earlier = verdict_.violations;
    if (!earlier.empty() && earlier.back().reason == reason && earlier.back().goal == goal) return;
    Violations found{{.reason = *reason}};
    report(found, goal, {});
  }

  /// What follows a goal that cannot be judged is judged as if that goal had done its part.
  void give_up(Reason reason, GoalId id, const Goal& goal, Flow& flow) {
    report(reason, id);
    for (const TermId term : goal.terms) {
      flow.see(term);
      if (rules_.ground_inputs) flow.make_ground(term);
    }
  }

  void walk(const Goal& body, Flow& state) {
    walk_control(body, state, [this](const Goal& goal, Flow& flow) { visit(goal, flow); });
  }

  void visit(const Goal& goal, Flow& flow) {
    types_.pulse().beat();
    flow.expose(goal.terms);
    switch (goal.kind) {
      case Goal::Kind::Call:
        call(goal, flow);
        break;
      case Goal::Kind::Unify: {
        Violations found;
        const Mode mode = atoms_.apply_unification(goal.terms, flow, found);
        report(found, goal.id, mode);
        break;
      }
      case Goal::Kind::Meta: {
        const GoalId outer = std::exchange(meta_goal_, goal.id);
        walk(goal.goals.front(), flow);
        meta_goal_ = outer;
        break;
      }
      case Goal::Kind::Effect:
        report(apply_effect(goal, rules_, flow), meta_goal_);
        break;
      case Goal::Kind::Collect:
        collect(goal, flow);
        break;
      case Goal::Kind::Later:
        later(goal, flow);
        break;
      default:
        give_up(Reason::UnknownGoal, goal.id, goal, flow);
    }
    flow.settle();
  }

  /// A ground goal, like most cleanup handlers, does the same whenever it runs.
  void later(const Goal& goal, Flow& flow) {
    if (std::ranges::all_of(goal.terms, [&](TermId term) { return flow.is_ground(term); })) {
      Flow apart = flow;
      walk(goal.goals.front(), apart);
    } else {
      give_up(Reason::DelayedGoal, meta_goal_, goal, flow);
    }
  }

  void collect(const Goal& goal, Flow& flow) {
    Flow solution = flow;
    walk(goal.goals.front(), solution);
    const TypeId element = solution.is_reachable() ? solution.type_of(goal.terms[0]) : kNoneType;
    const TermId list = goal.terms[1];
    flow.disturb(list);
    if (types_.is_ground(element)) flow.make_ground(list);
    for (const auto& [list_type, element_type] : subject_.list_types) {
      if (types_.is_subtype(element, element_type)) flow.assume(list, list_type);
    }
  }

  void call(const Goal& goal, Flow& flow) {
    const Predicate& callee = subject_.program->predicates[goal.callee];
    if (callee.kind == Predicate::Kind::Builtin) {
      call_builtin(goal, callee, flow);
    } else if (callee.kind != Predicate::Kind::Static) {
      give_up(Reason::UnknownClauses, goal.id, goal, flow);
    } else if (uses_.given_modes(goal.callee).empty()) {
      call_inferred(goal, callee, flow);
    } else {
      call_given(goal, flow);
    }
    if (subject_.failing[goal.callee]) flow.fail();
  }

  /// The given modes in which `check(mode, found)` finds nothing. If there is none, the one that
  /// comes closest, whose violations are reported.
  template <typename Check>
  std::vector<std::uint32_t> fitting_modes(const Goal& goal, Check check) {
    const std::span<const Mode> modes = uses_.given_modes(goal.callee);
    std::vector<std::uint32_t> fitting;
    std::uint32_t closest = 0;
    Violations fewest;
    for (std::uint32_t index = 0; index < modes.size(); ++index) {
      Violations found;
      check(modes[index], found);
      if (found.empty()) {
        fitting.push_back(index);
      } else if (fewest.empty() || found.size() < fewest.size()) {
        closest = index;
        fewest = std::move(found);
      }
    }
    if (!fitting.empty() || modes.empty()) return fitting;
    report(fewest, goal.id, modes[closest]);
    return {closest};
  }

  void call_builtin(const Goal& goal, const Predicate& callee, Flow& flow) {
    const std::span<const Mode> rows = uses_.given_modes(goal.callee);
    const std::size_t violations_before = verdict_.violations.size();
    const std::vector<std::uint32_t> fitting =
        fitting_modes(goal, [&](const Mode& row, Violations& found) {
          atoms_.check_inputs(goal.terms, row, flow, found);
        });
    if (rules_.ground_inputs && !fitting.empty()) {
      // An output may be given. What is not given, the row's `?` aside, is judged as an output.
      Mode mode = atoms_.best_mode(goal.terms, flow);
      for (std::size_t index = 0; index < mode.size(); ++index) {
        const ArgumentMode wanted = rows[fitting.front()][index];
        if (!wanted.is_output()) mode[index] = wanted;
        if (wanted.direction == Direction::Input) flow.make_ground(goal.terms[index]);
      }
      Violations found;
      if (verdict_.violations.size() == violations_before) {
        atoms_.check_call(goal.terms, mode, flow, found);
      }
      report(found, goal.id, mode);
    }
    report(apply_builtin(callee, goal.terms, rules_, flow), goal.id);
    for (const std::uint32_t row : fitting) {
      if (rules_.library_by_behaviour) {
        ground_at(promised_positions(rows[row], types_), goal.terms, flow);
      }
      for (std::size_t index = 0; index < goal.terms.size(); ++index) {
        const ArgumentMode promised = rows[row][index];
        if (promised.is_output()) flow.assume(goal.terms[index], promised.type);
      }
    }
  }

  void call_given(const Goal& goal, Flow& flow) {
    std::vector<std::uint32_t> fitting =
        fitting_modes(goal, [&](const Mode& mode, Violations& found) {
          atoms_.check_call(goal.terms, mode, flow, found);
        });
    keep_unrefuted(fitting, [&](auto given) { return uses_.is_refuted(goal.callee, given); });
    if (!rules_.typed_inputs) {
      const auto input_count = [&](std::uint32_t given) {
        return std::ranges::count(uses_.given_modes(goal.callee)[given], Direction::Input,
                                  &ArgumentMode::direction);
      };
      if (rules_.ground_inputs) std::ranges::stable_sort(fitting, std::greater{}, input_count);
      fitting = {fitting[choices_.choose(fitting.size())]};
    }
    // With types, the promises of all modes that fit hold at once.
    for (const std::uint32_t given : fitting) {
      rely_on(goal, uses_.given_use(goal.callee, given), flow);
    }
  }

  void call_inferred(const Goal& goal, const Predicate& callee, Flow& flow) {
    Mode mode = atoms_.best_mode(goal.terms, flow);
    for (const std::uint32_t index : callee.qualified_arguments) {
      if (rules_.typed_inputs && (rules_.variable_outputs || !mode[index].is_output())) {
        mode[index] = {Direction::Input, qualified_type(flow.type_of(goal.terms[index]))};
      }
    }
    Violations found;
    atoms_.check_call(goal.terms, mode, flow, found);
    report(found, goal.id, mode);

    // With types alone no mode is best: `[X|Xs]` can bring a type in, and take one for X out.
    Mode more_outputs = mode;
    for (std::size_t index = 0; index < mode.size(); ++index) {
      if (rules_.typed_inputs && !rules_.fresh_outputs &&
          flow.has_unseen_variable(goal.terms[index])) {
        more_outputs[index] = {Direction::Output, kNoneType};
      }
    }
    std::vector<UseId> candidates;
    for (const Mode* each : {&mode, &more_outputs}) {
      const std::optional<UseId> id = uses_.inferred_use(goal.callee, *each);
      if (id) candidates.push_back(*id);
      if (more_outputs == mode) break;
    }
    if (candidates.empty()) give_up(Reason::TooManyModes, goal.id, goal, flow);
    keep_unrefuted(candidates, [&](UseId id) { return uses_[id].is_refuted; });
    const bool adds_ground = rules_.typed_inputs && behaviour_.covers(goal.callee);
    const Positions inputs = adds_ground ? ground_positions(goal.terms, flow) : 0;
    for (const UseId id : candidates) rely_on(goal, id, flow);
    if (adds_ground) ground_by_behaviour(goal, inputs, flow);
  }

  /// The types of a library's clauses are followed in their order, which can miss that the call as
  /// a whole makes an argument ground.
  void ground_by_behaviour(const Goal& goal, Positions inputs, Flow& flow) {
    const Behaviour::Outcome outcome = behaviour_.of_call(goal.callee, inputs);
    if (outcome.obstacle || !outcome.callbacks.empty()) return;
    ground_at(outcome.ground, goal.terms, flow);
  }

  /// If all are refuted the first stays, so that the report can show why.
  template <typename IsRefuted>
  static void keep_unrefuted(std::vector<std::uint32_t>& candidates, IsRefuted is_refuted) {
    if (candidates.size() < 2) return;
    const std::uint32_t first = candidates.front();
    std::erase_if(candidates, is_refuted);
    if (candidates.empty()) candidates.push_back(first);
  }

  void rely_on(const Goal& goal, UseId callee, Flow& flow) {
    verdict_.calls.push_back({goal.id, callee});
    atoms_.apply_call(goal.terms, uses_[callee].mode, flow);
  }

  const Subject& subject_;
  const Rules& rules_;
  TypeSystem& types_;
  AtomRules atoms_;
  Behaviour& behaviour_;
  UseTable& uses_;
  Choices& choices_;
  /// The built-in whose model is being walked, which takes the blame for its effects.
  GoalId meta_goal_ = kHead;
  bool excuses_flow_ = false;
  ClauseVerdict verdict_;
};

}  // namespace

// The choice of a mode seldom matters to later goals: only through `?`, and in a strict clause.
ClauseVerdict check_clause(const Subject& subject, const Rules& rules, Behaviour& behaviour,
                           UseTable& uses, UseId caller, std::uint32_t clause) {
  constexpr int kMostWalks = 1024;
  Choices choices;
  const auto walk = [&] {
    return ClauseWalk(subject, rules, behaviour, uses, choices).run(uses[caller], clause);
  };
  ClauseVerdict first = walk();
  if (first.violations.empty() || !rules.ground_inputs) return first;
  for (int count = 1; count < kMostWalks; ++count) {
    choices.drop_frozen();
    if (!choices.advance()) break;
    if (ClauseVerdict other = walk(); other.violations.empty()) return other;
  }
  return first;
}

ClauseVerdict check_behaviour(Behaviour& behaviour, UseTable& uses, UseId use) {
  const Use& judged = uses[use];
  const Positions inputs = input_positions(judged.mode);
  const Behaviour::Outcome outcome = behaviour.of_call(judged.predicate, inputs);
  ClauseVerdict verdict;
  const auto rely_on = [&](const Behaviour::Invocation& call) {
    const std::optional<UseId> id =
        call.given ? uses.given_use(call.predicate, *call.given)
                   : uses.inferred_use(call.predicate, behaviour.mode_of(call));
    if (id) {
      verdict.calls.push_back({kHead, *id});
    } else if (verdict.violations.empty()) {
      verdict.violations.push_back({.reason = Reason::TooManyModes});
    }
  };
  std::optional<Behaviour::Fault> fault = outcome.obstacle;
  if (!fault) fault = behaviour.unbound_output(judged.predicate, judged.mode);
  if (fault && (fault->within.predicate != judged.predicate || fault->within.inputs != inputs)) {
    rely_on(fault->within);  // That use has the fault in a clause of its own, and so refutes this.
  } else if (fault) {
    verdict.clause = fault->clause;
    verdict.violations.push_back(fault->violation);
  }
  for (const Behaviour::Invocation& callback : outcome.callbacks) rely_on(callback);
  return verdict;
}

}  // namespace sto::modes
