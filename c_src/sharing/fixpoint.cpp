#include "sharing/fixpoint.hpp"

#include <algorithm>

namespace sto::sharing {
namespace {

constexpr std::uint32_t kMostVariables = 4096;
constexpr std::size_t kMostOccurrencesInGoal = 2048;
constexpr std::size_t kMostGroundFacts = 8;
constexpr std::size_t kMostClausesToSelect = 1000;
/// Bounds the C stack. A call is solved on the spot only above this depth, and else later.
constexpr int kMostDepth = 96;
constexpr int kDepthOfCall = 3;

/// Only the last stage has no infinite ascending chain.
Detail exit_detail(int changes) {
  constexpr int kMostChanges = 16;
  if (changes < kMostChanges) return {.depth = 4, .constants = true, .dependencies = true};
  return {.dependencies = changes < 2 * kMostChanges};
}

bool has_too_many_occurrences(std::span<const TermId> arguments, const TermGraph& terms) {
  std::size_t count = 0;
  for (const TermId each : arguments) terms.for_each_occurrence(each, [&](VariableId) { ++count; });
  return count > kMostOccurrencesInGoal;
}

bool has_large_goal(const Goal& goal, const TermGraph& terms) {
  return has_too_many_occurrences(goal.terms, terms) ||
         std::ranges::any_of(goal.goals,
                             [&](const Goal& each) { return has_large_goal(each, terms); });
}

/// One unification cannot be stopped halfway, and takes time cubic in its variables.
bool is_too_large(const Clause& clause, const TermGraph& terms) {
  return clause.variable_count > kMostVariables || has_too_many_occurrences(clause.head, terms) ||
         has_large_goal(clause.body, terms);
}

bool is_ground_fact(const Clause& clause, const TermGraph& terms) {
  return clause.body.kind == Goal::Kind::And && clause.body.goals.empty() &&
         std::ranges::all_of(clause.head, [&](TermId each) { return terms.is_ground(each); });
}

}  // namespace

Fixpoint::Fixpoint(const World& world, Pulse& pulse, std::uint64_t budget)
    : world_(world), universe_{world.program().terms, pulse}, aliasing_(world), budget_(budget) {}

VariantId Fixpoint::solve(PredicateId query, State arguments) {
  patterns_.make_room(world_.program().predicates.size());
  entered_.resize(world_.program().predicates.size());
  aliasing_.update();
  CallChanges changes = aliasing_.of_entry(query, arguments);
  if (!changes.empty()) {
    forget_changed(arguments, std::span(changes).first(changes.size() - 1), Moment::Calling);
  }
  const std::vector<Value> roots = arguments.roots();
  return enter(arguments, query, roots, std::move(changes), 0);
}

VariantId Fixpoint::enter(State& state, PredicateId callee, std::span<const Value> arguments,
                          CallChanges changes, int depth) {
  const bool sparingly = universe_.pulse.work() > budget_;
  widened_ |= sparingly;
  const Patterns::Found found = patterns_.find(
      callee, state, arguments, aliasing_.seen_by(callee, std::move(changes)), sparingly);
  const std::size_t waiting = worklist_.size();
  const VariantId id =
      variant_of(found.id, sparingly ? std::nullopt : select(callee, state, arguments));
  if (depth_ + depth < kMostDepth) {
    depth_ += depth + kDepthOfCall;
    run_until(waiting);
    depth_ -= depth + kDepthOfCall;
  }
  // A coarse walk uses no exit.
  std::vector<TaskId>& callers = variants_[id].callers;
  if (caller_ && !walks_coarsely_ && (callers.empty() || callers.back() != *caller_)) {
    callers.push_back(*caller_);
  }
  apply_exit(state, found.sources, variants_[id].exit);
  return id;
}

const Liveness& Fixpoint::liveness(const Clause& clause) {
  return liveness_.try_emplace(&clause, clause, universe_.terms).first->second;
}

bool Fixpoint::is_exhausted() const {
  return !walks_coarsely_ && universe_.pulse.work() / 2 > budget_;
}

const Fixpoint::Entered& Fixpoint::entered(PredicateId predicate) {
  std::optional<Entered>& known = entered_[predicate];
  if (known) return *known;
  Entered& result = known.emplace();
  const std::vector<Clause>& clauses = world_.program().predicates[predicate].clauses;
  for (std::uint32_t index = 0; index < clauses.size(); ++index) {
    if (clauses.size() > kMostGroundFacts && is_ground_fact(clauses[index], universe_.terms)) {
      result.has_others = true;
    } else {
      result.clauses.push_back(index);
      if (is_too_large(clauses[index], universe_.terms)) result.too_large.insert(index);
    }
  }
  return result;
}

// Patterns forget constants, so the clauses are chosen by the call itself.
Fixpoint::Selection Fixpoint::select(PredicateId predicate, const State& state,
                                     std::span<const Value> arguments) {
  const std::vector<std::uint32_t>& all = entered(predicate).clauses;
  if (all.size() > kMostClausesToSelect || std::ranges::none_of(arguments, [&](Value each) {
        return state.resolve(each).has_symbol();
      })) {
    return std::nullopt;
  }
  universe_.pulse.beat(all.size() / 4);
  std::vector<std::uint32_t> selected;
  selected.reserve(all.size());
  for (std::uint32_t index = 0; index < all.size(); ++index) {
    const Clause& clause = world_.program().predicates[predicate].clauses[all[index]];
    if (std::ranges::equal(arguments, clause.head, [&](Value value, TermId pattern) {
          return may_unify(state, value, pattern);
        })) {
      selected.push_back(index);
    }
  }
  if (selected.size() == all.size()) return std::nullopt;
  return selected;
}

VariantId Fixpoint::variant_of(PatternId pattern, Selection selection) {
  if (pattern >= known_.size()) known_.resize(patterns_.size());
  const auto [place, is_new] = known_[pattern].variants.try_emplace(
      std::move(selection), static_cast<VariantId>(variants_.size()));
  const VariantId id = place->second;
  if (!is_new) return id;
  variants_.push_back({pattern, State::bottom(universe_)});
  const Entered& all = entered(patterns_[pattern].predicate);
  if (all.has_others) {
    State ground(universe_);
    ground.roots().assign(patterns_[pattern].state.leaves().size(), kGround);
    widen(id, ground, ground.key());
  }
  const Selection& selected = place->first;
  const std::size_t count = selected ? selected->size() : all.clauses.size();
  known_[pattern].tasks.resize(all.clauses.size());
  variants_[id].tasks.reserve(count);
  // The worklist is a stack, and base cases tend to come first.
  for (auto index = static_cast<std::uint32_t>(count); index-- > 0;) {
    const TaskId task = task_of(pattern, selected ? (*selected)[index] : index);
    variants_[id].tasks.push_back(task);
    tasks_[task].variants.push_back(id);
    widen(id, tasks_[task].exit, tasks_[task].exit_key);
  }
  std::ranges::reverse(variants_[id].tasks);
  return id;
}

Fixpoint::TaskId Fixpoint::task_of(PatternId pattern, std::uint32_t position) {
  std::optional<TaskId>& known = known_[pattern].tasks[position];
  if (known) return *known;
  const std::uint32_t clause = entered(patterns_[pattern].predicate).clauses[position];
  const TaskId id = known.emplace(static_cast<TaskId>(tasks_.size()));
  tasks_.push_back({pattern, clause, State::bottom(universe_)});
  schedule(id);
  return id;
}

void Fixpoint::schedule(TaskId task) {
  if (!std::exchange(tasks_[task].is_due, true) && !tasks_[task].is_running) {
    worklist_.push_back(task);
  }
}

void Fixpoint::run_until(std::size_t waiting) {
  while (worklist_.size() > waiting) {
    const TaskId next = worklist_.back();
    worklist_.pop_back();
    run(next);
  }
}

void Fixpoint::run(TaskId id) {
  Task& task = tasks_[id];
  const Patterns::Pattern& pattern = patterns_[task.pattern];
  const Predicate& predicate = world_.program().predicates[pattern.predicate];
  const Clause& clause = predicate.clauses[task.clause];
  const ClauseChanges changes = aliasing_.of_clause(pattern.predicate, clause, pattern.changes);
  const WalkContext context{world_, *this, predicate, clause, changes, task.findings};
  const std::optional<TaskId> outer = std::exchange(caller_, id);
  const bool outer_is_coarse = std::exchange(walks_coarsely_, false);
  task.is_due = false;
  task.is_running = true;
  task.findings = {};
  const auto is_too_much = [&] {
    return entered(pattern.predicate).too_large.contains(task.clause) || is_exhausted();
  };
  State end = is_too_much() ? State::bottom(universe_) : walk_clause(context, pattern.state);
  if (is_too_much()) {
    walks_coarsely_ = widened_ = true;
    task.findings = {};
    end = walk_coarsely(context, pattern.state);
  }
  task.is_running = false;
  walks_coarsely_ = outer_is_coarse;
  caller_ = outer;
  if (task.is_due) worklist_.push_back(id);
  if (end.is_bottom()) return;
  task.exit = summarise(end, end.roots(), exit_detail(0)).state;
  task.exit.write_key(key_);
  if (key_ == task.exit_key) return;
  task.exit_key = key_;
  for (const VariantId variant : task.variants) widen(variant, task.exit, task.exit_key);
}

void Fixpoint::widen(VariantId id, const State& exit, const State::Key& exit_key) {
  Variant& variant = variants_[id];
  if (exit.is_bottom() || exit_key == variant.exit_key) return;
  State wider = join(variant.exit, exit, exit_detail(variant.changes));
  wider.write_key(key_);
  if (key_ == variant.exit_key) return;
  variant.exit = std::move(wider);
  variant.exit_key = key_;
  ++variant.changes;
  for (const TaskId caller : variant.callers) schedule(caller);
}

}  // namespace sto::sharing
