#include "modes/behaviour.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <unordered_set>

#include "modes/control.hpp"
#include "modes/effects.hpp"

namespace sto::modes {
namespace {

constexpr Positions kAllPositions = ~Positions{0};
constexpr Rules kOnlyFlow{};

constexpr Positions position(std::size_t index) {
  return index < std::numeric_limits<Positions>::digits ? Positions{1} << index : 0;
}

template <typename Items, typename Test>
Positions positions_where(const Items& items, Test test) {
  Positions result = 0;
  for (std::size_t index = 0; index < items.size(); ++index) {
    if (test(items[index])) result |= position(index);
  }
  return result;
}

/// A call has an unbound variable at each of `unbound`, and that matches no pattern.
bool has_no_matching_rule(const TermGraph& terms, const Predicate& predicate, Positions unbound) {
  const auto cannot_match = [&](const Clause& clause) {
    const Positions patterns =
        positions_where(clause.head, [&](TermId each) { return !terms.is_variable(each); });
    return clause.head_only_matches && (patterns & unbound) != 0;
  };
  return !predicate.clauses.empty() && std::ranges::all_of(predicate.clauses, cannot_match);
}

/// The variables of `body` that var/1, nonvar/1 or ground/1 is called on.
void find_inspected(const Program& program, const Goal& body, std::vector<TermId>& found) {
  if (body.kind == Goal::Kind::Call &&
      program.predicates[body.callee].test != Predicate::Test::None) {
    found.push_back(body.terms.front());
  }
  for (const Goal& each : body.goals) find_inspected(program, each, found);
}

bool starts_with_cut(const Goal& body) {
  return body.kind == Goal::Kind::Cut || (body.kind == Goal::Kind::And && !body.goals.empty() &&
                                          starts_with_cut(body.goals.front()));
}

}  // namespace

Positions input_positions(const Mode& mode) {
  return positions_where(mode,
                         [](ArgumentMode each) { return each.direction == Direction::Input; });
}

Positions promised_positions(const Mode& row, const TypeSystem& types) {
  return positions_where(
      row, [&](ArgumentMode each) { return each.is_output() && types.is_ground(each.type); });
}

Positions ground_positions(std::span<const TermId> arguments, const Flow& flow) {
  return positions_where(arguments, [&](TermId each) { return flow.is_ground(each); });
}

void ground_at(Positions positions, std::span<const TermId> arguments, Flow& flow) {
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    if ((positions & position(index)) != 0) flow.make_ground(arguments[index]);
  }
}

/// One walk of one clause, with the answers for its callees as they stand.
class Behaviour::Walk {
 public:
  Walk(Behaviour& owner, Task task)
      : owner_(owner),
        program_(*owner.subject_.program),
        task_(task),
        summary_(owner.summaries_[task.first]),
        clause_(program_.predicates[summary_.call.predicate].clauses[task.second]) {}

  ClauseResult run() && {
    Flow flow(program_.terms);
    ground_at(summary_.call.inputs, clause_.head, flow);
    walk(clause_.body, flow);
    if (flow.is_reachable()) {
      ground_at(summary_.assumed, clause_.head, flow);
      flow.settle();
      result_.ground = ground_positions(clause_.head, flow);
    }
    return std::move(result_);
  }

 private:
  void walk(const Goal& body, Flow& state) {
    walk_control(body, state, [this](const Goal& goal, Flow& flow) {
      owner_.subject_.types->pulse().beat();
      visit(goal, flow);
      flow.settle();
    });
  }

  /// The path ends here, since its call is refused whatever follows.
  void stop(Reason reason, GoalId goal, Flow& flow) {
    if (!result_.obstacle) result_.obstacle = Violation{.reason = reason, .goal = goal};
    flow.fail();
  }

  void visit(const Goal& goal, Flow& flow) {
    switch (goal.kind) {
      case Goal::Kind::Call:
        call(goal, flow);
        break;
      case Goal::Kind::Unify:
        flow.depend_on_equality(goal.terms[0], goal.terms[1]);
        break;
      case Goal::Kind::Meta: {
        const GoalId outer = std::exchange(meta_goal_, goal.id);
        walk(goal.goals.front(), flow);
        meta_goal_ = outer;
        break;
      }
      case Goal::Kind::Effect:
        if (goal.effect == Effect::Var && flow.is_ground(goal.terms[0])) {
          flow.fail();
        } else if (const std::optional<Reason> reason = apply_effect(goal, kOnlyFlow, flow)) {
          stop(*reason, meta_goal_, flow);
        }
        break;
      case Goal::Kind::Collect: {
        Flow solution = flow;
        walk(goal.goals.front(), solution);
        if (!solution.is_reachable() || solution.is_ground(goal.terms[0])) {
          flow.make_ground(goal.terms[1]);
        }
        break;
      }
      case Goal::Kind::Later:
        if (std::ranges::all_of(goal.terms, [&](TermId term) { return flow.is_ground(term); })) {
          Flow apart = flow;
          walk(goal.goals.front(), apart);
        } else {
          stop(Reason::DelayedGoal, meta_goal_, flow);
        }
        break;
      default:
        stop(Reason::UnknownGoal, goal.id, flow);
    }
  }

  void call(const Goal& goal, Flow& flow) {
    const Predicate& callee = program_.predicates[goal.callee];
    const Positions inputs = ground_positions(goal.terms, flow);
    if (callee.kind == Predicate::Kind::Builtin) {
      call_builtin(goal, inputs, flow);
    } else if (owner_.covers(goal.callee)) {
      const Positions variables = positions_where(
          goal.terms, [&](TermId each) { return program_.terms.is_variable(each); });
      if (has_no_matching_rule(program_.terms, callee, variables & ~inputs)) {
        stop(Reason::NoMatchingRule, goal.id, flow);
      } else if (const std::optional<SummaryId> id = enter(goal, inputs, kAllPositions, flow)) {
        result_.callees.push_back(*id);
      }
    } else if (callee.kind == Predicate::Kind::Static) {
      call_back(goal, inputs, flow);
    } else if (!callee.in_library) {
      stop(Reason::UnknownClauses, goal.id, flow);
    }
    // What is left is a hook or a foreign predicate of the library, which need not bind anything.
  }

  /// The summary that this walk now depends on.
  std::optional<SummaryId> consult(PredicateId predicate, Positions inputs, Positions assumed) {
    const std::optional<SummaryId> id = owner_.find(predicate, inputs, assumed);
    if (id) owner_.summaries_[*id].dependents.insert(task_);
    return id;
  }

  /// Applies the call, which can make no arguments ground but those in `outputs`.
  std::optional<SummaryId> enter(const Goal& goal, Positions inputs, Positions outputs,
                                 Flow& flow) {
    const std::optional<SummaryId> id = consult(goal.callee, inputs, inputs);
    if (!id) {
      stop(Reason::TooManyModes, goal.id, flow);
    } else if (!owner_.summaries_[*id].ground) {
      flow.fail();
    } else {
      flow.depend(goal.terms, [this, &goal, inputs, outputs](Flow& later) {
        const Positions assumed = ground_positions(goal.terms, later);
        if (const std::optional<SummaryId> known = consult(goal.callee, inputs, assumed)) {
          const Positions ground = owner_.summaries_[*known].ground.value_or(kAllPositions);
          ground_at(ground & outputs, goal.terms, later);
        }
      });
    }
    return id;
  }

  /// A row of the table asks for ground inputs even where the built-in only looks at a term, as
  /// length/2 does. An input is needed only if the model makes it ground, as for is/2. A library
  /// may also try a type test on any argument, to choose the way in which it runs.
  void call_builtin(const Goal& goal, Positions inputs, Flow& flow) {
    const auto rows = owner_.subject_.given.find(goal.callee);
    Positions outputs = kAllPositions;
    const std::optional<SummaryId> bare = consult(goal.callee, 0, 0);
    const bool is_tried = program_.predicates[summary_.call.predicate].in_library &&
                          owner_.subject_.tests.contains(goal.callee);
    if (bare && rows != owner_.subject_.given.end() && !is_tried) {
      const std::optional<Positions> always = owner_.summaries_[*bare].ground;
      const Positions supplied = supplied_arguments(goal, flow);
      std::optional<Positions> fitting;
      for (const Mode& row : rows->second) {
        const Positions needed = input_positions(row) & always.value_or(0);
        if ((needed & ~supplied) == 0)
          fitting = fitting.value_or(0) | needed | ~input_positions(row);
      }
      if (!fitting) {
        stop(Reason::InputNotGround, goal.id, flow);
        return;
      }
      outputs = *fitting;
    }
    const std::optional<SummaryId> id = enter(goal, inputs, outputs, flow);
    if (!id) return;
    if (const std::optional<Violation>& inside = owner_.summaries_[*id].clauses.front().obstacle) {
      stop(inside->reason, goal.id, flow);
    }
    if (rows == owner_.subject_.given.end()) return;
    for (const Mode& row : rows->second) {
      if ((input_positions(row) & ~inputs) != 0) continue;
      ground_at(promised_positions(row, *owner_.subject_.types), goal.terms, flow);
    }
  }

  /// A library predicate that provides for an unbound argument is trusted to use it only if bound.
  Positions supplied_arguments(const Goal& goal, const Flow& flow) {
    const Positions inspected = owner_.inspected(summary_.call.predicate);
    if (inspected == 0) return ground_positions(goal.terms, flow);
    Flow trusted = flow;
    ground_at(inspected, clause_.head, trusted);
    return ground_positions(goal.terms, trusted);
  }

  void call_back(const Goal& goal, Positions inputs, Flow& flow) {
    Invocation callback{goal.callee, inputs};
    Positions open = 0;
    if (const auto modes = owner_.subject_.given.find(goal.callee);
        modes != owner_.subject_.given.end()) {
      for (std::uint32_t index = 0; index < modes->second.size(); ++index) {
        const Mode& mode = modes->second[index];
        const Positions wanted = input_positions(mode);
        if ((wanted & ~inputs) != 0) continue;
        if (callback.given && std::popcount(wanted) <= std::popcount(callback.inputs)) continue;
        callback = {goal.callee, wanted, index};
        open = positions_where(mode, [](auto each) { return each.direction == Direction::Open; });
      }
      if (!callback.given) {
        stop(Reason::InputNotGround, goal.id, flow);
        return;
      }
    }
    result_.callbacks.push_back(callback);
    ground_at(~open, goal.terms, flow);
  }

  Behaviour& owner_;
  const Program& program_;
  Task task_;
  const Summary& summary_;
  const Clause& clause_;
  /// The built-in whose model is being walked, which takes the blame for its effects.
  GoalId meta_goal_ = kHead;
  ClauseResult result_;
};

bool Behaviour::covers(PredicateId predicate) const {
  const Predicate& definition = subject_.program->predicates[predicate];
  return definition.kind == Predicate::Kind::Static &&
         (scope_ == Scope::All || definition.in_library);
}

Mode Behaviour::mode_of(const Invocation& call) const {
  Mode mode(subject_.program->predicates[call.predicate].arity);
  for (std::size_t index = 0; index < mode.size(); ++index) {
    if ((call.inputs & position(index)) == 0) mode[index] = {Direction::Output, kNoneType};
  }
  return mode;
}

Positions Behaviour::inspected(PredicateId predicate) {
  const auto [known, is_new] = inspected_.try_emplace(predicate, 0);
  const Program& program = *subject_.program;
  if (!is_new || !program.predicates[predicate].in_library) return known->second;
  for (const Clause& clause : program.predicates[predicate].clauses) {
    std::vector<TermId> tested;
    find_inspected(program, clause.body, tested);
    const bool commits = !clause.head_only_matches && starts_with_cut(clause.body);
    known->second |= positions_where(clause.head, [&](TermId each) {
      return (commits && program.terms.is_ground(each)) || std::ranges::count(tested, each) > 0;
    });
  }
  return known->second;
}

std::optional<Behaviour::SummaryId> Behaviour::find(PredicateId predicate, Positions inputs,
                                                    Positions assumed) {
  const std::tuple key(predicate, inputs, assumed | inputs);
  if (const auto known = index_.find(key); known != index_.end()) return known->second;
  if (summary_counts_[predicate] >= UseTable::kMostInferredModes) return std::nullopt;
  ++summary_counts_[predicate];
  const auto id = static_cast<SummaryId>(summaries_.size());
  const std::size_t count = subject_.program->predicates[predicate].clauses.size();
  summaries_.push_back(
      {{predicate, inputs}, assumed | inputs, std::nullopt, std::vector<ClauseResult>(count), {}});
  index_.emplace(key, id);
  for (auto clause = static_cast<std::uint32_t>(count); clause-- > 0;) schedule({id, clause});
  return id;
}

void Behaviour::schedule(Task task) {
  if (std::exchange(summaries_[task.first].clauses[task.second].is_pending, true)) return;
  pending_.push_back(task);
}

void Behaviour::solve() {
  while (!pending_.empty()) {
    const Task task = pending_.back();
    pending_.pop_back();
    Summary& summary = summaries_[task.first];
    ClauseResult& result = summary.clauses[task.second];
    const bool was_clear = !result.obstacle;
    result = Walk(*this, task).run();
    const std::optional<Positions> before = summary.ground;
    if (result.ground) summary.ground = before.value_or(kAllPositions) & *result.ground;
    if (summary.ground == before && was_clear == !result.obstacle) continue;
    for (const Task& dependent : summary.dependents) schedule(dependent);
  }
}

Behaviour::Outcome Behaviour::of_call(PredicateId predicate, Positions inputs) {
  Outcome outcome;
  const Program& program = *subject_.program;
  const auto refuse = [&](Reason reason) {
    outcome.obstacle = Fault{{predicate, inputs}, 0, {.reason = reason}};
    return outcome;
  };
  if (has_no_matching_rule(program.terms, program.predicates[predicate], ~inputs)) {
    return refuse(Reason::NoMatchingRule);
  }
  const std::optional<SummaryId> root = find(predicate, inputs, inputs);
  if (!root) return refuse(Reason::TooManyModes);
  solve();
  outcome.ground = summaries_[*root].ground.value_or(kAllPositions);

  std::unordered_set<SummaryId> met{*root};
  for (std::deque<SummaryId> next{*root}; !next.empty(); next.pop_front()) {
    const Summary& summary = summaries_[next.front()];
    for (std::uint32_t clause = 0; clause < summary.clauses.size(); ++clause) {
      subject_.types->pulse().beat();
      const ClauseResult& result = summary.clauses[clause];
      if (result.obstacle) {
        outcome.obstacle = Fault{summary.call, clause, *result.obstacle};
        return outcome;
      }
      for (const Invocation& each : result.callbacks) {
        if (std::ranges::count(outcome.callbacks, each) == 0) outcome.callbacks.push_back(each);
      }
      for (const SummaryId callee : result.callees) {
        if (met.insert(callee).second) next.push_back(callee);
      }
    }
  }
  return outcome;
}

std::optional<Behaviour::Fault> Behaviour::unbound_output(PredicateId predicate, const Mode& mode) {
  const Invocation call{predicate, input_positions(mode)};
  const std::optional<SummaryId> id = find(predicate, call.inputs, call.inputs);
  if (!id) return Fault{call, 0, {.reason = Reason::TooManyModes}};
  solve();
  const std::vector<ClauseResult>& clauses = summaries_[*id].clauses;
  for (std::uint32_t clause = 0; clause < clauses.size(); ++clause) {
    const std::optional<Positions> ground = clauses[clause].ground;
    for (std::uint32_t index = 0; ground && index < mode.size(); ++index) {
      if (!mode[index].is_output() || (*ground & position(index)) != 0) continue;
      return Fault{call, clause, {.reason = Reason::OutputNotGround, .argument = index}};
    }
  }
  return std::nullopt;
}

}  // namespace sto::modes
