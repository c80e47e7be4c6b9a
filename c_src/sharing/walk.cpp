#include "sharing/walk.hpp"

#include <algorithm>
#include <utility>

#include "sharing/change_tracker.hpp"
#include "sharing/primitives.hpp"
#include "sharing/summary.hpp"

namespace sto::sharing {
namespace {

constexpr Detail kBranches{.depth = 8, .recursion = true, .constants = true, .dependencies = true};

class Walk {
 public:
  Walk(WalkContext context, bool has_variables)
      : context_(context), terms_(context.world.program().terms), has_variables_(has_variables) {}

  State clause(const State& pattern) {
    State state = pattern;
    const std::vector<Value> arguments = std::exchange(state.roots(), {});
    base_ = frame_ = state.leaves().size();
    constexpr std::size_t kSpare = 8;  // For the models of built-ins, and the exits of calls.
    state.reserve(2 * (context_.clause.variable_count + kSpare));
    state.roots().reserve(base_ + context_.clause.variable_count + kSpare);
    state.roots().resize(base_ + context_.clause.variable_count);
    for (Leaf leaf = 0; leaf < base_; ++leaf) state.roots()[leaf] = State::leaf_value(leaf);
    changes_.start(state, arguments, base_);
    const Binding binding = context_.clause.head_only_matches ? Binding::Match : Binding::Unify;
    note(kHead, unify_patterns(state, arguments, context_.clause.head, base_, binding));
    if (!state.is_bottom()) context_.findings.passed.insert(kHead);
    changes_.forget(state, Moment::Unified);
    goal(context_.clause.body, state);
    state.roots().resize(base_);
    return state;
  }

  void call(const Goal& call, State& state, std::span<const Value> arguments) {
    const Predicate& callee = context_.world.program().predicates[call.callee];
    switch (callee.kind) {
      case Predicate::Kind::Builtin:
        if (!look_up(call, state, arguments))
          builtin(call, callee.clauses.front(), state, arguments);
        break;
      case Predicate::Kind::Opaque:
        if (!state.occurrences(arguments).leaves.empty()) blame(call, state, arguments);
        escape(state, arguments);
        break;
      case Predicate::Kind::Open:
      case Predicate::Kind::Tabled:
        open_call(call, callee, state, arguments);
        break;
      case Predicate::Kind::Query:
      case Predicate::Kind::Static:
        enter(call, state, qualified(callee, state, arguments));
        break;
    }
  }

 private:
  void goal(const Goal& goal, State& state) {
    if (context_.callees.is_exhausted()) state.make_bottom();
    if (state.is_bottom()) return;
    state.universe().pulse.beat();
    ++depth_;
    dispatch(goal, state);
    --depth_;
    if (goal.id != kHead && !state.is_bottom()) context_.findings.passed.insert(goal.id);
    if (builtin_ != nullptr) return;
    changes_.forget_after(goal, state);
    compact(goal, state);
  }

  /// A state keeps the terms that no variable has any more, and each goal takes time in their
  /// number.
  void compact(const Goal& last, State& state) {
    constexpr std::size_t kLeastGarbage = 96;
    if (state.is_bottom() || state.size() < kLeastGarbage + 2 * compact_size_) return;
    drop_dead_variables(last, state);
    state = summarise(state, state.roots(), kBranches).state;
    compact_size_ = state.size();
  }

  void drop_dead_variables(const Goal& last, State& state) const {
    const Liveness& liveness = context_.callees.liveness(context_.clause);
    const std::uint32_t end =
        builtin_ != nullptr ? liveness.end_of(*builtin_) - 1 : liveness.end_of(last);
    for (VariableId variable = 0; variable < context_.clause.variable_count; ++variable) {
      if (!liveness.is_used_after(variable, end)) state.roots()[base_ + variable] = {};
    }
  }

  void dispatch(const Goal& goal, State& state) {
    switch (goal.kind) {
      case Goal::Kind::And:
        for (const Goal& each : goal.goals) this->goal(each, state);
        break;
      case Goal::Kind::Or:
      case Goal::Kind::Cases:
        branches(goal, state);
        break;
      case Goal::Kind::Not:
        run_on_copy(goal.goals.front(), state);
        assume_failure(goal.goals.front(), state);
        break;
      case Goal::Kind::Cut:
        break;
      case Goal::Kind::Unify:
        note(goal.id, unification(goal, state));
        break;
      case Goal::Kind::Call:
        call(goal, state, arguments_of(goal, state));
        break;
      case Goal::Kind::Unknown:
        unknown(goal, state);
        break;
      case Goal::Kind::Meta:
        meta(goal, state);
        break;
      case Goal::Kind::Collect:
        collect(goal, state);
        break;
      case Goal::Kind::Later:
        later(goal, state);
        break;
      case Goal::Kind::Effect:
        effect(goal, state);
        break;
    }
  }

  std::vector<Value> values(const Goal& goal, State& state) const {
    std::vector<Value> result;
    result.reserve(goal.terms.size());
    for (const TermId term : goal.terms) result.push_back(state.value_of(term, frame_));
    return result;
  }

  std::vector<Value> arguments_of(const Goal& call, State& state) {
    std::vector<Value> arguments = values(call, state);
    changes_.before_call(call, meta_ != nullptr, state, arguments);
    return arguments;
  }

  // Control

  void run_on_copy(const Goal& goal, const State& state) {
    State copy = state;
    this->goal(goal, copy);
  }

  void branches(const Goal& choice, State& state) {
    State result = State::bottom(state.universe());
    const std::size_t step = choice.kind == Goal::Kind::Cases ? 2 : 1;
    for (std::span rest(choice.goals); !rest.empty() && !state.is_bottom();) {
      const auto branch_goals = rest.first(std::min(step, rest.size()));
      rest = rest.subspan(branch_goals.size());
      State branch = rest.empty() ? std::exchange(state, State::bottom(state.universe())) : state;
      for (const Goal& each : branch_goals) goal(each, branch);
      merge(choice, result, std::move(branch));
      if (rest.empty()) break;
      if (branch_goals.size() == 2) assume_failure(branch_goals.front(), state);
      if (builtin_ == nullptr) changes_.forget(state, Moment::Resumed);
    }
    state = std::move(result);
  }

  void merge(const Goal& choice, State& result, State branch) const {
    if (branch.is_bottom()) return;
    if (result.is_bottom()) {
      result = std::move(branch);
      return;
    }
    if (has_variables_) {
      drop_dead_variables(choice, result);
      drop_dead_variables(choice, branch);
    }
    result = join(result, branch, kBranches);
  }

  void assume_failure(const Goal& test, State& state) const {
    if (test.kind != Goal::Kind::Call) return;
    const Predicate::Test kind = context_.world.program().predicates[test.callee].test;
    if (kind == Predicate::Test::None) return;
    const Value term = state.value_of(test.terms.front(), frame_);
    if (kind == Predicate::Test::Var) assume_nonvariable(state, term);
    if (kind == Predicate::Test::Nonvar) assume_variable(state, term);
    if (kind == Predicate::Test::Ground && state.is_ground(term)) state.make_bottom();
  }

  // Goals

  PatternRisk unification(const Goal& goal, State& state) const {
    const auto [value, pattern] = sides_of(goal, terms_);
    const auto is_unset = [&, variable = value] {
      return terms_.is_variable(variable) &&
             state.roots()[frame_ + terms_.variable_of(variable)].kind == Value::Kind::Unset;
    };
    if (is_unset()) {
      const Value built = state.value_of(pattern, frame_);
      if (is_unset()) {
        define(value, built, state);
        return {};
      }
    }
    const Value given = state.value_of(value, frame_);
    return unify_patterns(state, {&given, 1}, {&pattern, 1}, frame_, Binding::Unify);
  }

  void unknown(const Goal& goal, State& state) {
    const std::vector<Value> arguments = values(goal, state);
    context_.world.allow_added_rules();
    blame(goal, state, arguments);
    escape(state, arguments);
  }

  static std::vector<Value> qualified(const Predicate& callee, State& state,
                                      std::span<const Value> arguments) {
    std::vector<Value> result(arguments.begin(), arguments.end());
    for (const std::uint32_t index : callee.qualified_arguments) {
      result[index] = portion_of(state, result[index], Portion::Whole);
    }
    return result;
  }

  void enter(const Goal& call, State& state, std::span<const Value> arguments) {
    const VariantId variant = context_.callees.enter(state, call.callee, arguments,
                                                     context_.changes.of_call(call), depth_);
    context_.findings.calls.push_back({call.id, variant});
  }

  /// Any fact may answer the call. A linear goal closes no cycle with any.
  void open_call(const Goal& call, const Predicate& callee, State& state,
                 std::span<const Value> arguments) {
    const Assumptions& assumed = context_.world.assumptions();
    const Modes* facts = assumed.database.modes_of_facts(call.callee);
    if (facts != nullptr && callee.clauses.empty())
      return match_fact(call, state, arguments, *facts);
    const bool unseen_rules =
        callee.kind == Predicate::Kind::Open && assumed.rules_are_added && facts == nullptr;
    if (unseen_rules || !state.leaves().is_linear(state.occurrences(arguments)))
      blame(call, state, arguments);
    if (!callee.clauses.empty()) {
      State copy = state;
      std::vector<Value> passed = qualified(callee, copy, arguments);
      if (callee.kind == Predicate::Kind::Tabled) {
        copy = with_any_arguments_free(copy, passed);
        passed = copy.roots();
      }
      enter(call, copy, passed);
    }
    if (unseen_rules || (!callee.clauses.empty() && context_.world.has_escapes())) {
      escape(state, arguments);
    } else {
      entangle(state, arguments);
    }
  }

  /// False unless `call` is one of retract/1 or its kin, on a predicate whose facts are known.
  bool look_up(const Goal& call, State& state, std::span<const Value> arguments) {
    const Database& database = context_.world.assumptions().database;
    const Database::Lookup lookup = database.lookup_by(call.callee);
    const bool finds_facts = lookup == Database::Lookup::Binds || lookup == Database::Lookup::Tries;
    if (!finds_facts || terms_.is_variable(call.terms.front())) return false;
    const Value head = state.resolve(arguments.front());
    const Modes* facts = head.has_symbol() ? database.modes_of_facts(state.symbol(head)) : nullptr;
    if (facts == nullptr) return false;
    State trial = state;
    match_fact(call, lookup == Database::Lookup::Binds ? state : trial, state.arguments_of(head),
               *facts);
    return true;
  }

  void match_fact(const Goal& call, State& state, std::span<const Value> arguments,
                  const Modes& facts) {
    std::vector<VariableId> variables = open_variables(call, state);
    if (unify_with_fact(state, arguments, facts) == Risk::None) return;
    add({call.id, Risk::Maybe, {}, std::move(variables)});
  }

  /// A moded table calls its clauses with new variables for some arguments.
  static State with_any_arguments_free(const State& state, std::span<const Value> arguments) {
    State fresh(state.universe());
    fresh.roots().resize(arguments.size());
    for (Value& root : fresh.roots()) root = fresh.add_leaf(Leaves::Kind::Free);
    return summarise_with(state, arguments, fresh, {}).state;
  }

  void builtin(const Goal& call, const Clause& model, State& state,
               std::span<const Value> arguments) {
    const auto frame = static_cast<std::uint32_t>(state.roots().size());
    state.roots().resize(frame + model.variable_count);
    const std::uint32_t outer = std::exchange(frame_, frame);
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      define(model.head[index], arguments[index], state);
    }
    builtin_ = &call;
    model_ = &model.body;
    goal(model.body, state);
    builtin_ = nullptr;
    frame_ = outer;
    state.roots().resize(frame);
  }

  void meta(const Goal& meta, State& state) {
    const Goal* outer = std::exchange(meta_, &meta);
    changes_.build_as_term(meta, state);
    goal(meta.goals.front(), state);
    meta_ = outer;
  }

  // Models

  void define(TermId variable, Value value, State& state) const {
    state.roots()[frame_ + terms_.variable_of(variable)] = value;
  }

  /// A variable that occurs only in the delayed goal is new when it runs, unless frozen/2 shows it.
  void later(const Goal& goal, State& state) {
    const bool may_keep = has_variables_ && frame_ == base_ && !context_.world.reads_attributes();
    std::vector<Value> exposed;
    for (const TermId term : goal.terms) {
      terms_.for_each_occurrence(term, [&](VariableId variable) {
        if (state.roots()[frame_ + variable].kind == Value::Kind::Unset) {
          if (may_keep && !is_used_after(variable, goal)) return;
          state.roots()[frame_ + variable] = state.add_leaf(Leaves::Kind::Free);
        }
        exposed.push_back(state.roots()[frame_ + variable]);
      });
    }
    escape(state, exposed);
    State woken = state;
    if (builtin_ == nullptr) changes_.forget(woken, Moment::Assigned);
    this->goal(goal.goals.front(), woken);
  }

  [[nodiscard]] bool is_used_after(VariableId variable, const Goal& goal) const {
    const Liveness& liveness = context_.callees.liveness(context_.clause);
    return liveness.is_used_after(variable, liveness.end_of(goal));
  }

  void collect(const Goal& goal, State& state) {
    State solution = state;
    this->goal(goal.goals.front(), solution);
    Value copies = kGround;
    if (!solution.is_bottom()) {
      const Occurrences each = solution.occurrences(solution.value_of(goal.terms[0], frame_));
      if (!each.leaves.empty()) copies = state.add_leaf(solution.leaves().kind_of(each, false));
    }
    define(goal.terms[1], copies, state);
  }

  void effect(const Goal& goal, State& state) {
    const World& world = context_.world;
    const auto value = [&](std::size_t index) { return state.value_of(goal.terms[index], frame_); };
    const auto make = [&](Leaves::Kind kind) {
      define(goal.terms[0], state.add_leaf(kind), state);
    };
    const auto take = [&](Portion portion) {
      define(goal.terms[1], portion_of(state, value(0), portion), state);
    };
    switch (goal.effect) {
      case Effect::Unify:
        return hidden_unification(goal, state);
      case Effect::Bind:
        unification(goal, state);
        return;
      case Effect::Ground:
        return make_ground(state, value(0));
      case Effect::Atomic:
        return make_atomic(state, value(0));
      case Effect::Var:
        return assume_variable(state, value(0));
      case Effect::Nonvar:
        return assume_nonvariable(state, value(0));
      case Effect::Same:
        return identify(state, value(0), value(1));
      case Effect::Linear:
        return make(Leaves::Kind::Linear);
      case Effect::Any:
        if (builtin_ != nullptr &&
            world.assumptions().database.lookup_by(builtin_->callee) == Database::Lookup::Prints) {
          return make(Leaves::Kind::Linear);
        }
        // A copy keeps its delayed goals.
        return make(world.has_delays() ? Leaves::Kind::Escaped : Leaves::Kind::Any);
      case Effect::Load:
        return make(Leaves::Kind::Escaped);
      case Effect::Copy:
        return define(goal.terms[1],
                      copy_of(state, value(0), goal.terms.size() > 2 ? value(2) : kGround), state);
      case Effect::Part:
        return take(Portion::Part);
      case Effect::Whole:
        return take(Portion::Whole);
      case Effect::Mix:
        return take(Portion::Mix);
      case Effect::Entangle:
        return entangle(state, values(goal, state));
      case Effect::Attach:
        if (!world.reads_attributes()) return;
        [[fallthrough]];
      case Effect::Store:
        return escape(state, values(goal, state));
      case Effect::Link:
        // Backtracking may unbind a variable in a term that is ground now.
        if (!state.is_atomic(value(0))) world.allow(written(goal), kAddsVariables | kLinks);
        return;
      case Effect::ReadAttributes:
        return;
      case Effect::Assign:
      case Effect::AssignCopy:
        return assignment(goal, state);
      case Effect::Asserts:
        return world.allow_assert(state, value(0));
    }
  }

  void hidden_unification(const Goal& effect, State& state) {
    std::vector<VariableId> variables = open_variables(written(effect), state);
    const Risk risk = unification(effect, state).risk;
    if (risk != Risk::None) add({owner(), risk, {}, std::move(variables)});
  }

  void assignment(const Goal& effect, State& state) {
    const std::vector<Value> operands = values(effect, state);
    const bool copies = effect.effect == Effect::AssignCopy;
    if (!state.is_ground(operands[1])) context_.world.allow(written(effect), kAddsVariables);
    // setarg/3 unifies an unbound argument, as its model says. A lasting assignment overwrites one.
    if (!state.is_ground(operands[0]) && (builtin_ == nullptr || assigns_lastingly(*model_))) {
      context_.world.allow(written(effect), kBinds);
    }
    // The engine may move an unbound value into the argument, and does not move it back. A value
    // that is only perhaps unbound makes a site, whose check has to prevent that.
    if (!copies && state.is_free(operands[1])) {
      context_.world.allow(written(effect), kLasts | kLinks);
    }
    // Even a ground value may hold the term that it is assigned into.
    if (!copies && !state.is_atomic(operands[1]) && !state.is_free(operands[1])) {
      add({owner(), Risk::Maybe, {}, open_variables(written(effect), state)});
    }
    if (!copies) escape(state, std::span(operands).last(1));
  }

  // Findings

  [[nodiscard]] GoalId owner() const { return (builtin_ != nullptr ? builtin_ : meta_)->id; }
  /// The goal that has the clause's own terms for an effect.
  [[nodiscard]] const Goal& written(const Goal& effect) const {
    return builtin_ != nullptr ? *builtin_ : effect;
  }

  [[nodiscard]] std::vector<VariableId> open_variables(const Goal& goal, const State& state) const {
    std::vector<VariableId> result;
    if (!has_variables_) return result;
    for (const TermId term : goal.terms) {
      terms_.for_each_occurrence(term, [&](VariableId variable) {
        const Value value = state.roots()[base_ + variable];
        if (value.kind == Value::Kind::Unset || !state.is_ground(value)) result.push_back(variable);
      });
    }
    return result;
  }

  void blame(const Goal& goal, const State& state, std::span<const Value> arguments) {
    Site site{goal.id, Risk::Maybe, {}, open_variables(goal, state)};
    if (context_.world.is_open()) {
      site.modes = modes_of(state, arguments);
      site.first_modes = modes_inside_first(state, arguments);
    }
    add(std::move(site));
  }

  void note(GoalId goal, PatternRisk found) {
    if (found.risk != Risk::None) add({goal, found.risk, std::move(found.occurrences), {}});
  }

  void add(Site site) {
    std::vector<Site>& sites = context_.findings.sites;
    if (!sites.empty() && sites.back().goal == site.goal) {
      sites.back().risk = std::min(sites.back().risk, site.risk);
    } else {
      sites.push_back(std::move(site));
    }
  }

  WalkContext context_;
  const TermGraph& terms_;
  bool has_variables_;
  /// The roots are the leaves of the pattern, then from `base_` the variables of the clause, then
  /// those of a built-in's model. `frame_` is where those of the goal in hand start.
  std::uint32_t base_ = 0;
  std::uint32_t frame_ = 0;
  ChangeTracker changes_{context_};
  std::size_t compact_size_ = 0;
  int depth_ = 0;
  /// The goals whose models are being walked.
  const Goal* builtin_ = nullptr;
  const Goal* meta_ = nullptr;
  /// The model of `builtin_`.
  const Goal* model_ = nullptr;
};

}  // namespace

State walk_clause(WalkContext context, const State& pattern) {
  return Walk(context, true).clause(pattern);
}

void walk_call(WalkContext context, const Goal& call, State& state,
               std::span<const Value> arguments) {
  Walk(context, false).call(call, state, arguments);
}

}  // namespace sto::sharing
