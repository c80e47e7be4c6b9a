#include "modes/check.hpp"

#include <algorithm>
#include <deque>
#include <stdexcept>

#include "modes/clause_check.hpp"
#include "modes/effects.hpp"

namespace sto::modes {
namespace {

class Fixpoint {
 public:
  Fixpoint(const Subject& subject, const Question& question, Behaviour& behaviour)
      : subject_(subject), rules_(question.rules), behaviour_(behaviour), uses_(subject) {
    for (const auto& [predicate, given] : question.roots) {
      roots_.push_back(uses_.given_use(predicate, given));
    }
    for (const auto& [predicate, mode] : question.seeds) {
      const std::optional<UseId> seed = uses_.inferred_use(predicate, mode);
      if (!seed) throw std::length_error("too many modes of one predicate");
      roots_.push_back(*seed);
    }
    for (schedule_new_uses(); !pending_.empty(); schedule_new_uses()) {
      const Task task = pending_.front();
      pending_.pop_front();
      judge(task);
    }
  }

  [[nodiscard]] const std::vector<UseId>& roots() const { return roots_; }
  [[nodiscard]] std::size_t size() const { return uses_.size(); }
  [[nodiscard]] const Use& use(UseId id) { return uses_[id]; }
  [[nodiscard]] const std::vector<ClauseVerdict>& verdicts(UseId id) const {
    return progress_[id].verdicts;
  }

 private:
  struct Task {
    UseId use;
    std::uint32_t clause;
  };
  struct Progress {
    std::vector<ClauseVerdict> verdicts;
    std::vector<bool> is_pending;
    std::vector<Task> dependents;
  };

  [[nodiscard]] const std::vector<Clause>& clauses_of(UseId id) {
    return subject_.program->predicates[uses_[id].predicate].clauses;
  }

  [[nodiscard]] bool is_judged_whole(UseId id) {
    return (rules_.library_by_behaviour || rules_.all_by_behaviour) &&
           behaviour_.covers(uses_[id].predicate);
  }

  void schedule_new_uses() {
    for (auto id = static_cast<UseId>(progress_.size()); id < uses_.size(); ++id) {
      const std::size_t count = is_judged_whole(id) ? 1 : clauses_of(id).size();
      progress_.push_back({std::vector<ClauseVerdict>(count), std::vector<bool>(count), {}});
      for (std::uint32_t clause = 0; clause < count; ++clause) schedule({id, clause});
    }
  }

  void schedule(Task task) {
    if (progress_[task.use].is_pending[task.clause]) return;
    progress_[task.use].is_pending[task.clause] = true;
    pending_.push_back(task);
  }

  void judge(Task task) {
    subject_.types->pulse().beat();
    progress_[task.use].is_pending[task.clause] = false;
    ClauseVerdict verdict = is_judged_whole(task.use) ? check_behaviour(behaviour_, uses_, task.use)
                                                      : check_clause(subject_, rules_, behaviour_,
                                                                     uses_, task.use, task.clause);
    schedule_new_uses();

    ClauseVerdict& last = progress_[task.use].verdicts[task.clause];
    for (std::size_t index = 0; index < verdict.calls.size(); ++index) {
      if (index < last.calls.size() && last.calls[index] == verdict.calls[index]) continue;
      progress_[verdict.calls[index].callee].dependents.push_back(task);
    }
    last = std::move(verdict);
    if (update(uses_[task.use], last)) {
      for (const Task dependent : progress_[task.use].dependents) schedule(dependent);
    }
  }

  /// Whether the verdict changes what callers may assume of `use`.
  bool update(Use& use, const ClauseVerdict& verdict) {
    const bool refutes =
        !verdict.violations.empty() || std::ranges::any_of(verdict.calls, [&](Call call) {
          return uses_[call.callee].is_refuted;
        });
    bool changed = refutes && !std::exchange(use.is_refuted, true);
    TypeSystem& types = *subject_.types;
    for (std::size_t index = 0; index < verdict.exit_types.size(); ++index) {
      TypeId& promised = use.mode[index].type;
      if (types.is_subtype(verdict.exit_types[index], promised)) continue;
      promised = types.widen(types.unite(promised, verdict.exit_types[index]));
      changed = true;
    }
    return changed;
  }

  const Subject& subject_;
  const Rules& rules_;
  Behaviour& behaviour_;
  UseTable uses_;
  std::vector<UseId> roots_;
  std::deque<Progress> progress_;
  std::deque<Task> pending_;
};

/// Reads the answer off a fixpoint: the uses that its last verdicts reach, and their violations.
class Report {
 public:
  Report(const Subject& subject, Fixpoint& fixpoint)
      : subject_(subject), fixpoint_(fixpoint), numbers_(fixpoint.size()) {
    for (const UseId root : fixpoint.roots()) reach(root, std::nullopt);
    for (std::uint32_t next = 0; next < answer_.uses.size(); ++next) visit(next);
    blame_calls_to_libraries();
    std::ranges::stable_sort(answer_.findings, {}, [](const Answer::Reported& each) {
      return std::pair(each.finding.place.use, each.finding.place.clause);
    });
  }

  Answer answer() && { return std::move(answer_); }

 private:
  /// How the roots reach one use.
  struct Trace {
    UseId id;
    bool in_library;
    /// For a use in a library: a violation that it leads to, and the calls to it.
    std::optional<Finding> cause;
    std::vector<Place> callers;
  };

  Trace& reach(UseId id, std::optional<Place> caller) {
    std::optional<std::uint32_t>& number = numbers_[id];
    if (!number) {
      const Use& use = fixpoint_.use(id);
      number = static_cast<std::uint32_t>(traces_.size());
      traces_.push_back(
          {id, caller && subject_.program->predicates[use.predicate].in_library, {}, {}});
      answer_.uses.push_back({use, caller});
    }
    return traces_[*number];
  }

  void visit(std::uint32_t number) {
    // What a library calls, such as a closure, is shown as called where the user calls the library.
    const auto shown_place = [&](Place place) {
      return traces_[number].in_library ? answer_.uses[number].caller.value_or(place) : place;
    };
    for (const ClauseVerdict& verdict : fixpoint_.verdicts(traces_[number].id)) {
      for (const Violation& violation : verdict.violations) {
        const Finding finding{{number, verdict.clause, violation.goal}, violation};
        if (!traces_[number].in_library) {
          answer_.findings.push_back({finding, std::nullopt});
        } else if (!traces_[number].cause) {
          traces_[number].cause = finding;
          failed_.push_back(number);
        }
      }
      for (const Call call : verdict.calls) {
        const Place place{number, verdict.clause, call.goal};
        if (Trace& callee = reach(call.callee, shown_place(place)); callee.in_library) {
          callee.callers.push_back(place);
        }
      }
    }
  }

  void blame_calls_to_libraries() {
    for (; !failed_.empty(); failed_.pop_front()) {
      const Trace& callee = traces_[failed_.front()];
      for (const Place place : callee.callers) {
        Trace& caller = traces_[place.use];
        if (!caller.in_library) {
          const Violation violation{.reason = Reason::InsideLibrary,
                                    .goal = place.goal,
                                    .call_mode = fixpoint_.use(callee.id).mode};
          answer_.findings.push_back({{place, violation}, callee.cause});
        } else if (!caller.cause) {
          caller.cause = callee.cause;
          failed_.push_back(place.use);
        }
      }
    }
  }

  const Subject& subject_;
  Fixpoint& fixpoint_;
  std::vector<std::optional<std::uint32_t>> numbers_;
  std::vector<Trace> traces_;
  std::deque<std::uint32_t> failed_;
  Answer answer_;
};

std::vector<std::pair<TypeId, TypeId>> find_list_types(TypeSystem& types, TypeId named_types) {
  std::optional<SymbolId> nil;
  std::optional<SymbolId> cons;
  for (SymbolId id = 0; id < types.symbols().size(); ++id) {
    const Symbol& symbol = types.symbols()[id];
    if (symbol.kind == Symbol::Kind::EmptyList) nil = id;
    if (symbol.arity == 2 && symbol.name == "[|]") cons = id;
  }
  std::vector<std::pair<TypeId, TypeId>> result;
  if (!nil || !cons) return result;
  for (TypeId type = kFirstDeclaredType; type < named_types; ++type) {
    if (types.admits(type, *nil) && types.admits(type, *cons) &&
        types.is_subtype(type, types.argument_type(type, *cons, 1))) {
      result.emplace_back(type, types.argument_type(type, *cons, 0));
    }
  }
  return result;
}

}  // namespace

Subject make_subject(const Program& program, TypeSystem& types, TypeId named_types,
                     ModeTable given) {
  return {.program = &program,
          .types = &types,
          .given = std::move(given),
          .tests = {},
          .failing = find_failing_predicates(program, types.pulse()),
          .list_types = find_list_types(types, named_types)};
}

Answer Checker::check(const Question& question) {
  Fixpoint fixpoint(subject_, question, question.rules.all_by_behaviour ? all_ : library_);
  return Report(subject_, fixpoint).answer();
}

}  // namespace sto::modes
