#include "sharing/analysis.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "sharing/fixpoint.hpp"
#include "sharing/versions.hpp"

namespace sto::sharing {
namespace {

std::uint64_t default_budget(const Program& program) {
  constexpr std::uint64_t kLeast = 50'000'000;
  constexpr std::uint64_t kPerTerm = 100;
  return kLeast + kPerTerm * program.terms.size();
}

/// Keeps what the queries still reach, and puts the variants of one pattern together.
class GraphBuilder {
 public:
  GraphBuilder(const Fixpoint& fixpoint, std::vector<VariantId> queries)
      : fixpoint_(fixpoint),
        queries_(std::move(queries)),
        leads_to_site_(fixpoint.variants().size()),
        numbers_(fixpoint.patterns().size()) {}

  std::vector<CallNode> build(bool all_calls) {
    find_paths_to_sites();
    for (const VariantId query : queries_) node_of(fixpoint_.variants()[query].pattern);
    visit(
        [&](const Fixpoint::Task& task) {
          const std::uint32_t node = node_of(task.pattern);
          const BitSet& passed = passed_[{nodes_[node].predicate, task.clause}];
          for (Site site : task.findings.sites) {
            if (passed.contains(site.goal)) site.risk = Risk::Maybe;
            nodes_[node].sites.push_back({task.clause, std::move(site)});
          }
          for (const auto& [goal, variant] : task.findings.calls) {
            if (!all_calls && !leads_to_site_[variant]) continue;
            const std::uint32_t callee = node_of(fixpoint_.variants()[variant].pattern);
            nodes_[node].edges.push_back({task.clause, goal, callee, leads_to_site_[variant]});
          }
        },
        all_calls);
    return std::move(nodes_);
  }

 private:
  /// Visits each task once, breadth first.
  template <typename Visit>
  void visit(Visit visit_task, bool all_calls) const {
    std::vector<bool> seen_variants(fixpoint_.variants().size());
    std::vector<bool> seen_tasks(fixpoint_.tasks().size());
    std::vector<VariantId> queue = queries_;
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const Fixpoint::TaskId id : fixpoint_.variants()[queue[next]].tasks) {
        if (seen_tasks[id]) continue;
        seen_tasks[id] = true;
        visit_task(fixpoint_.tasks()[id]);
        for (const Call& call : fixpoint_.tasks()[id].findings.calls) {
          if (seen_variants[call.variant] || !(all_calls || leads_to_site_[call.variant])) continue;
          seen_variants[call.variant] = true;
          queue.push_back(call.variant);
        }
      }
    }
  }

  void find_paths_to_sites() {
    std::vector<std::vector<const Fixpoint::Task*>> callers(fixpoint_.variants().size());
    std::vector<const Fixpoint::Task*> pending;
    visit(
        [&](const Fixpoint::Task& task) {
          passed_[{fixpoint_.patterns()[task.pattern].predicate, task.clause}] |=
              task.findings.passed;
          if (!task.findings.sites.empty()) pending.push_back(&task);
          for (const Call& call : task.findings.calls) callers[call.variant].push_back(&task);
        },
        true);
    while (!pending.empty()) {
      const Fixpoint::Task* task = pending.back();
      pending.pop_back();
      for (const VariantId variant : task->variants) {
        if (leads_to_site_[variant]) continue;
        leads_to_site_[variant] = true;
        pending.insert(pending.end(), callers[variant].begin(), callers[variant].end());
      }
    }
  }

  std::uint32_t node_of(PatternId id) {
    std::optional<std::uint32_t>& number = numbers_[id];
    if (number) return *number;
    const Patterns::Pattern& pattern = fixpoint_.patterns()[id];
    nodes_.push_back({pattern.predicate, reported_modes(pattern.state), {}, {}});
    return number.emplace(static_cast<std::uint32_t>(nodes_.size() - 1));
  }

  const Fixpoint& fixpoint_;
  std::vector<VariantId> queries_;
  std::vector<bool> leads_to_site_;
  std::map<std::pair<PredicateId, std::uint32_t>, BitSet> passed_;
  std::vector<std::optional<std::uint32_t>> numbers_;
  std::vector<CallNode> nodes_;
};

void count_calls(const Goal& goal, PredicateId caller, std::vector<std::uint32_t>& calls) {
  if (goal.kind == Goal::Kind::Call && goal.callee != caller) ++calls[goal.callee];
  for (const Goal& inner : goal.goals) count_calls(inner, caller, calls);
}

/// The first patterns of a predicate are the sharpest, so they go to the queries of predicates that
/// nothing else calls, which make the calls that matter.
std::vector<PredicateId> outermost_first(const Program& program, std::size_t query_count) {
  std::vector<std::uint32_t> calls(program.predicates.size());
  for (auto caller = static_cast<PredicateId>(query_count); caller < calls.size(); ++caller) {
    for (const Clause& clause : program.predicates[caller].clauses) {
      count_calls(clause.body, caller, calls);
    }
  }
  std::vector<PredicateId> queries(query_count);
  std::iota(queries.begin(), queries.end(), 0);
  std::stable_partition(queries.begin(), queries.end(), [&](PredicateId query) {
    const Goal& goal = program.predicates[query].clauses.front().body;
    return goal.kind != Goal::Kind::Call || calls[goal.callee] == 0;
  });
  return queries;
}

Answer analyse_in(const World& world, const Question& question, Pulse& pulse) {
  Fixpoint fixpoint(world, pulse, question.budget.value_or(default_budget(world.program())));
  std::vector<VariantId> queries(question.entries.size());
  for (const PredicateId query : outermost_first(world.program(), queries.size())) {
    queries[query] =
        fixpoint.solve(query, entry_state(question.entries[query], world, fixpoint.universe()));
  }
  world.confirm_assumptions();
  std::vector<CallNode> nodes =
      GraphBuilder(fixpoint, std::move(queries)).build(question.purpose == Purpose::AllCalls);
  if (question.purpose == Purpose::Versions)
    nodes = merge_into_versions(std::move(nodes), 0, pulse).versions;
  return {std::move(nodes), fixpoint.has_widened()};
}

}  // namespace

Answer analyse(const Program& program, const Question& question, Pulse& pulse) {
  Assumptions assumptions;
  assumptions.database = question.database;
  for (;;) {
    try {
      return analyse_in(World(program, assumptions), question, pulse);
    } catch (const AssumptionFailed& failure) {
      assumptions = failure.weaker;
    }
  }
}

}  // namespace sto::sharing
