#include "sharing/session.hpp"

#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "sharing/versions.hpp"

namespace sto::sharing {

Session::Extension Session::add_entry(PredicateId predicate, const Modes& modes,
                                      std::uint64_t budget) {
  for (;;) {
    try {
      return extend(predicate, modes, budget);
    } catch (const AssumptionFailed& failure) {
      assumptions_ = failure.weaker;
      progress_.reset();
    } catch (...) {
      progress_.reset();
      throw;
    }
  }
}

Session::Extension Session::extend(PredicateId predicate, const Modes& modes,
                                   std::uint64_t budget) {
  if (!progress_) progress_ = std::make_unique<Progress>(program_, assumptions_, pulse_);
  Fixpoint& fixpoint = progress_->fixpoint;
  pulse_ = Pulse();  // Its count of work starts again, for the budget.
  fixpoint.set_budget(budget);
  const VariantId entry =
      fixpoint.solve(predicate, entry_state(modes, progress_->world, fixpoint.universe()));
  progress_->world.confirm_assumptions();
  std::vector<VariantId> variants = claim_new_variants(entry);
  find_paths_to_sites(variants);
  Extension extension{std::nullopt, make_versions(std::move(variants))};
  const Verdict& verdict = progress_->verdicts[entry];
  if (verdict.leads_to_site) extension.entry = verdict.version;
  return extension;
}

std::vector<VariantId> Session::claim_new_variants(VariantId entry) {
  const Fixpoint& fixpoint = progress_->fixpoint;
  progress_->verdicts.resize(fixpoint.variants().size());
  std::vector<VariantId> found;
  const auto claim = [&](VariantId variant) {
    if (!std::exchange(progress_->verdicts[variant].is_known, true)) found.push_back(variant);
  };
  claim(entry);
  for (std::size_t next = 0; next < found.size(); ++next) {  // NOLINT(modernize-loop-convert)
    for (const Fixpoint::TaskId task : fixpoint.variants()[found[next]].tasks) {
      for (const Call& call : fixpoint.tasks()[task].findings.calls) claim(call.variant);
    }
  }
  return found;
}

void Session::find_paths_to_sites(const std::vector<VariantId>& variants) {
  const Fixpoint& fixpoint = progress_->fixpoint;
  std::vector<Verdict>& verdicts = progress_->verdicts;
  std::unordered_map<VariantId, std::vector<VariantId>> callers;
  std::vector<VariantId> pending;
  for (const VariantId variant : variants) {
    bool leads_to_site = false;
    for (const Fixpoint::TaskId task : fixpoint.variants()[variant].tasks) {
      const Findings& findings = fixpoint.tasks()[task].findings;
      leads_to_site |= !findings.sites.empty();
      for (const Call& call : findings.calls) {
        leads_to_site |= verdicts[call.variant].leads_to_site;
        callers[call.variant].push_back(variant);
      }
    }
    if (leads_to_site) pending.push_back(variant);
  }
  while (!pending.empty()) {
    const VariantId variant = pending.back();
    pending.pop_back();
    if (std::exchange(verdicts[variant].leads_to_site, true)) continue;
    pending.insert(pending.end(), callers[variant].begin(), callers[variant].end());
  }
}

// The variants of one pattern differ only in the clauses that they enter, so they share a node.
std::vector<CallNode> Session::make_versions(std::vector<VariantId> variants) {
  const Fixpoint& fixpoint = progress_->fixpoint;
  std::vector<Verdict>& verdicts = progress_->verdicts;
  std::erase_if(variants, [&](VariantId each) { return !verdicts[each].leads_to_site; });

  std::vector<CallNode> nodes;
  std::unordered_map<PatternId, std::uint32_t> numbers;
  for (const VariantId variant : variants) {
    const PatternId id = fixpoint.variants()[variant].pattern;
    const auto [place, is_new] = numbers.try_emplace(id, static_cast<std::uint32_t>(nodes.size()));
    const Patterns::Pattern& pattern = fixpoint.patterns()[id];
    if (is_new) nodes.push_back({pattern.predicate, reported_modes(pattern.state), {}, {}});
    verdicts[variant].version = version_count_ + place->second;
  }

  std::unordered_set<Fixpoint::TaskId> seen;
  for (const VariantId variant : variants) {
    CallNode& node = nodes[verdicts[variant].version - version_count_];
    for (const Fixpoint::TaskId id : fixpoint.variants()[variant].tasks) {
      if (!seen.insert(id).second) continue;
      const Fixpoint::Task& task = fixpoint.tasks()[id];
      for (const Site& site : task.findings.sites) node.sites.push_back({task.clause, site});
      for (const auto& [goal, callee] : task.findings.calls) {
        if (!verdicts[callee].leads_to_site) continue;
        node.edges.push_back({task.clause, goal, verdicts[callee].version, true});
      }
    }
  }

  Merged merged = merge_into_versions(std::move(nodes), version_count_, pulse_);
  for (const VariantId variant : variants) {
    verdicts[variant].version = merged.numbers[verdicts[variant].version - version_count_];
  }
  version_count_ += static_cast<std::uint32_t>(merged.versions.size());
  return std::move(merged.versions);
}

}  // namespace sto::sharing
