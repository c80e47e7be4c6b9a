#include "sharing/aliasing.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

namespace sto::sharing {
namespace {

using Member = std::uint32_t;

/// Union-find, with the changes of each group. The least member of a group is its leader.
class Partition {
 public:
  Member add(std::size_t count) {
    const auto first = static_cast<Member>(parents_.size());
    parents_.resize(first + count);
    changes_.resize(first + count);
    std::iota(parents_.begin() + first, parents_.end(), first);
    return first;
  }

  Member leader(Member member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  void unite(Member first, Member second) {
    first = leader(first);
    second = leader(second);
    if (first > second) std::swap(first, second);
    parents_[second] = first;
    changes_[first] |= changes_[second];
  }

  void change(Member member, Changes changes) { changes_[leader(member)] |= changes; }

  /// The leaders and the changes of the first `count` members.
  std::pair<std::vector<Member>, std::vector<Changes>> first(std::size_t count) {
    std::vector<Member> leaders(count);
    std::vector<Changes> changes(count);
    for (Member member = 0; member < count; ++member) {
      leaders[member] = leader(member);
      changes[member] = changes_[leaders[member]];
    }
    return {std::move(leaders), std::move(changes)};
  }

  [[nodiscard]] std::size_t size() const { return parents_.size(); }

 private:
  std::vector<Member> parents_;
  std::vector<Changes> changes_;
};

bool has_effect(const Goal& goal, std::initializer_list<Effect> effects) {
  if (goal.kind == Goal::Kind::Effect) {
    return std::ranges::find(effects, goal.effect) != effects.end();
  }
  return std::ranges::any_of(goal.goals,
                             [&](const Goal& inner) { return has_effect(inner, effects); });
}

/// Finds the groups of the clauses of one predicate.
class Grouper {
 public:
  Grouper(const World& world, const std::vector<Aliasing::Summary>& summaries,
          const Predicate& predicate)
      : world_(world),
        terms_(world.program().terms),
        summaries_(summaries),
        predicate_(predicate),
        globals_(predicate.arity) {
    partition_.add(predicate.arity + 1);
  }

  Aliasing::Summary summary() && {
    if (predicate_.kind == Predicate::Kind::Builtin) {
      summary_.disturbs = has_effect(predicate_.clauses.front().body,
                                     {Effect::Assign, Effect::AssignCopy, Effect::Link});
    } else {
      unseen_clauses();
      for (const Clause& each : predicate_.clauses) clause(each);
    }
    std::tie(summary_.leaders, summary_.changes) = partition_.first(predicate_.arity + 1);
    return std::move(summary_);
  }

  Groups groups(const Clause& of) && {
    Groups result;
    first_arguments_ = &result.first_arguments;
    clause(of);
    std::tie(result.leaders, result.changes) = partition_.first(partition_.size());
    return result;
  }

 private:
  /// A built-in's model in hand, and the call that it is for.
  struct Model {
    const Goal& call;
    const Clause& clause;
    Member first_argument;
    Member first_variable;
  };

  void unseen_clauses() {
    using Kind = Predicate::Kind;
    if (predicate_.kind == Kind::Static || predicate_.kind == Kind::Query) return;
    for (Member each = 1; each < predicate_.arity; ++each) partition_.unite(0, each);
    if (predicate_.kind == Kind::Opaque ||
        (predicate_.kind == Kind::Open && world_.assumptions().rules_are_added)) {
      make_global(0);
      summary_.disturbs = true;
    }
  }

  void clause(const Clause& clause) {
    first_variable_ = partition_.add(clause.variable_count);
    for (Member index = 0; index < clause.head.size(); ++index) {
      join_variables(index, clause.head[index]);
    }
    goal(clause.body);
  }

  void goal(const Goal& goal) {
    const bool was_delayed = is_delayed_;
    switch (goal.kind) {
      case Goal::Kind::Unify:
        group_of(goal.terms);
        break;
      case Goal::Kind::Call:
        call(goal);
        break;
      case Goal::Kind::Later:
        is_delayed_ = true;
        [[fallthrough]];
      case Goal::Kind::Unknown:
        make_global(group_of(goal.terms));
        summary_.disturbs = true;
        break;
      case Goal::Kind::Effect:
        effect(goal);
        break;
      default:
        break;
    }
    for (const Goal& inner : goal.goals) this->goal(inner);
    is_delayed_ = was_delayed;
  }

  void call(const Goal& call) {
    const Member first = partition_.add(call.terms.size());
    if (first_arguments_ != nullptr) first_arguments_->emplace(&call, first);
    const Predicate& callee = world_.program().predicates[call.callee];
    if (callee.kind == Predicate::Kind::Builtin) {
      const Clause& clause = callee.clauses.front();
      model_.emplace(Model{call, clause, first, partition_.add(clause.variable_count)});
      goal(clause.body);
      model_.reset();
      return;
    }
    const Aliasing::Summary& summary = summaries_[call.callee];
    const auto member = [&](Member index) {
      return index < callee.arity ? first + index : globals_;
    };
    for (Member index = 0; index < callee.arity; ++index) {
      join_written(first + index, call.terms[index]);
    }
    for (Member index = 0; index < summary.leaders.size(); ++index) {
      partition_.unite(member(index), member(summary.leaders[index]));
      change(member(index), summary.changes[index]);
    }
    summary_.assigns |= summary.assigns;
    summary_.uses_globals |= summary.uses_globals;
    summary_.disturbs |= summary.disturbs;
  }

  void effect(const Goal& effect) {
    switch (effect.effect) {
      case Effect::Unify:
      case Effect::Bind:
      case Effect::Same:
      case Effect::Copy:  // copy_term/2 shares the ground parts.
      case Effect::Part:
      case Effect::Whole:
      case Effect::Mix:
      case Effect::Entangle:
        group_of(effect.terms);
        break;
      case Effect::Store:
      case Effect::Load:
      case Effect::Attach:
        make_global(group_of(effect.terms));
        break;
      case Effect::Assign:
      case Effect::AssignCopy:
      case Effect::Link:
        assignment(effect);
        break;
      default:
        break;
    }
  }

  void assignment(const Goal& effect) {
    const Goal& owner = model_ ? model_->call : effect;
    const Goal& model = model_ ? model_->clause.body : effect;
    // nb_setarg/3 copies its value unless that is unbound, which the walk has to find out.
    const bool copies = has_effect(model, {Effect::AssignCopy});
    Changes changes = world_.changes_by(owner);
    if (copies && effect.effect != Effect::AssignCopy && (changes & kLinks) == 0) return;
    if (effect.effect == Effect::Link && (changes & kLinks) == 0) return;
    changes |= kOverwrites;
    if (assigns_lastingly(model)) changes |= kLasts;
    const std::span operands(effect.terms);
    change(group_of(effect.effect == Effect::Assign ? operands : operands.first(1)), changes);
    summary_.assigns = summary_.disturbs = true;
  }

  void change(Member member, Changes changes) {
    if (changes != 0) partition_.change(member, is_delayed_ ? changes | kDelayed : changes);
  }

  void make_global(Member member) {
    partition_.unite(member, globals_);
    summary_.uses_globals = true;
  }

  /// Puts terms of the goal in hand into one group.
  Member group_of(std::span<const TermId> terms) {
    const Member group = partition_.add(1);
    for (const TermId term : terms) {
      if (!model_) {
        join_written(group, term);
        continue;
      }
      terms_.for_each_occurrence(term, [&](VariableId each) { join_of_model(group, each); });
    }
    return group;
  }

  /// The variables of a built-in's argument come together only if the model uses that argument.
  void join_of_model(Member group, VariableId variable) {
    partition_.unite(group, model_->first_variable + variable);
    for (Member index = 0; index < model_->clause.head.size(); ++index) {
      if (terms_.variable_of(model_->clause.head[index]) != variable) continue;
      partition_.unite(group, model_->first_argument + index);
      join_written(group, model_->call.terms[index]);
    }
  }

  /// A compound term in the body of an instance may be a part of the closure that the caller built,
  /// if the closure has its functor.
  void join_written(Member group, TermId term) {
    join_variables(group, term);
    const std::vector<SymbolId>& known = predicate_.closure_functors;
    if (known.empty()) return;
    bool may_be_part = false;
    terms_.for_each_functor(term, [&](SymbolId functor) {
      may_be_part = may_be_part || std::ranges::find(known, functor) != known.end();
    });
    if (!may_be_part) return;
    for (const Member closure : predicate_.closure_arguments) partition_.unite(group, closure);
  }

  void join_variables(Member group, TermId term) {
    terms_.for_each_occurrence(
        term, [&](VariableId variable) { partition_.unite(group, first_variable_ + variable); });
  }

  const World& world_;
  const TermGraph& terms_;
  const std::vector<Aliasing::Summary>& summaries_;
  const Predicate& predicate_;
  Partition partition_;
  Member globals_;
  Member first_variable_ = 0;
  std::optional<Model> model_;
  bool is_delayed_ = false;
  Aliasing::Summary summary_;
  std::unordered_map<const Goal*, Member>* first_arguments_ = nullptr;
};

template <typename Visit>
void for_each_callee(const Goal& goal, const Visit& visit) {
  if (goal.kind == Goal::Kind::Call) visit(goal.callee);
  for (const Goal& inner : goal.goals) for_each_callee(inner, visit);
}

bool assigns(const Predicate& predicate) {
  return std::ranges::any_of(predicate.clauses, [](const Clause& clause) {
    return has_effect(clause.body, {Effect::Assign, Effect::AssignCopy, Effect::Link});
  });
}

}  // namespace

bool assigns_lastingly(const Goal& model) {
  return has_effect(model, {Effect::AssignCopy, Effect::Link});
}

ClauseChanges::ClauseChanges(const Groups& groups, std::uint32_t arity, const CallChanges& call)
    : groups_(&groups), arity_(arity), changes_(groups.changes) {
  for (std::size_t index = 0; index < call.size(); ++index) {
    changes_[groups.leaders[index]] |= call[index];
  }
  for (const Changes each : changes_) all_ |= each;
}

CallChanges ClauseChanges::of_call(const Goal& call) const {
  CallChanges result;
  if (is_empty()) return result;
  for (std::uint32_t index = 0; index < call.terms.size(); ++index) {
    result.push_back(of_argument(call, index));
  }
  result.push_back(of_globals());
  return result;
}

void Aliasing::update() {
  const std::span predicates(world_.program().predicates);
  if (!summaries_.empty() || std::ranges::any_of(predicates.subspan(scanned_), assigns)) {
    summarise_from(static_cast<PredicateId>(summaries_.size()));
  }
  scanned_ = predicates.size();
}

// The earlier predicates call none of the later ones, so their summaries stand.
void Aliasing::summarise_from(PredicateId first) {
  const std::vector<Predicate>& predicates = world_.program().predicates;
  summaries_.resize(predicates.size());
  std::vector<std::vector<PredicateId>> callers(predicates.size() - first);
  std::vector<bool> is_due(callers.size(), true);
  std::deque<PredicateId> due;
  for (PredicateId caller = first; caller < predicates.size(); ++caller) {
    due.push_front(caller);  // Callees tend to come after their callers.
    for (const Clause& clause : predicates[caller].clauses) {
      for_each_callee(clause.body, [&](PredicateId callee) {
        if (callee >= first) callers[callee - first].push_back(caller);
      });
    }
  }
  for (; !due.empty(); due.pop_front()) {
    const PredicateId id = due.front();
    is_due[id - first] = false;
    Summary summary = Grouper(world_, summaries_, predicates[id]).summary();
    if (summary == summaries_[id]) continue;
    summaries_[id] = std::move(summary);
    for (const PredicateId caller : callers[id - first]) {
      if (!is_due[caller - first]) due.push_back(caller);
      is_due[caller - first] = true;
    }
  }
}

CallChanges Aliasing::of_entry(PredicateId predicate, const State& arguments) const {
  if (summaries_.empty()) return {};
  const Summary& summary = summaries_[predicate];
  Partition partition;
  const auto globals = static_cast<Member>(summary.leaders.size() - 1);
  partition.add(globals + 1);
  for (Member index = 0; index <= globals; ++index) {
    partition.unite(index, summary.leaders[index]);
    partition.change(index, summary.changes[index]);
    if (index < globals && !arguments.is_free(arguments.roots()[index])) {
      partition.unite(index, globals);
    }
  }
  return partition.first(globals + 1).second;
}

CallChanges Aliasing::seen_by(PredicateId predicate, CallChanges changes) const {
  if (changes.empty()) return changes;
  const Summary& summary = summaries_[predicate];
  if (!summary.uses_globals) changes.back() = 0;
  for (Changes& each : changes) {
    if (!summary.disturbs && !may_differ(each, Moment::Resumed)) each = 0;
  }
  if (std::ranges::all_of(changes, [](Changes each) { return each == 0; })) changes.clear();
  return changes;
}

ClauseChanges Aliasing::of_clause(PredicateId predicate, const Clause& clause,
                                  const CallChanges& call) {
  if (summaries_.empty() || (call.empty() && !summaries_[predicate].assigns)) return {};
  const Predicate& owner = world_.program().predicates[predicate];
  const auto [place, is_new] = groups_.try_emplace(&clause);
  if (is_new) place->second = Grouper(world_, summaries_, owner).groups(clause);
  return {place->second, owner.arity, call};
}

}  // namespace sto::sharing
