#include "sharing/dependencies.hpp"

#include <algorithm>
#include <optional>

namespace sto::sharing {
namespace {

constexpr std::size_t kMostTerms = 64;
constexpr std::size_t kMostTermsForJointPremises = 12;
constexpr std::ptrdiff_t kMostPremisesPerTerm = 6;

/// A minimal set among `candidates` that grounds `target`, if there is one.
std::optional<BitSet> joint_premise(const Leaves& leaves, const std::vector<BitSet>& terms,
                                    BitSet candidates, const BitSet& target) {
  const auto suffices = [&](const BitSet& chosen) {
    BitSet parts;
    chosen.for_each([&](Leaf each) { parts |= terms[each]; });
    return target.is_subset_of(leaves.grounded_by(parts));
  };
  if (!suffices(candidates)) return std::nullopt;
  BitSet(candidates).for_each([&](Leaf each) {
    candidates.erase(each);
    if (!suffices(candidates)) candidates.insert(each);
  });
  return candidates;
}

/// No premise has a later target than `added`.
void add_minimal(Premises& all, Premise added) {
  auto first = all.end();
  while (first != all.begin() && std::prev(first)->target == added.target) --first;
  const auto is_weaker = [&](const Premise& each) { return each.terms.is_subset_of(added.terms); };
  if (std::any_of(first, all.end(), is_weaker)) return;
  const auto last = std::remove_if(
      first, all.end(), [&](const Premise& each) { return added.terms.is_subset_of(each.terms); });
  const bool has_room = last - first < kMostPremisesPerTerm;
  all.erase(last, all.end());
  if (has_room) all.push_back(std::move(added));
}

}  // namespace

Premises premises_of(const Leaves& leaves, const std::vector<BitSet>& terms, Pulse& pulse) {
  Premises result;
  if (terms.size() > kMostTerms) return result;
  std::vector<BitSet> grounded;
  // A leaf of one term alone, which nothing grounds, spares that term the search.
  BitSet seen;
  BitSet groundable;
  for (const BitSet& each : terms) {
    groundable |= seen & each;
    seen |= each;
  }
  for (const Dependency& each : leaves.dependencies()) groundable |= each.conclusions;
  for (Leaf target = 0; target < terms.size(); ++target) {
    if (!terms[target].is_subset_of(groundable)) continue;
    pulse.beat(1 + terms.size() * (1 + leaves.dependencies().size()) / 16);
    if (terms[target].empty()) {
      result.push_back({target, {}});
      continue;
    }
    if (grounded.empty()) {
      grounded.reserve(terms.size());
      for (const BitSet& each : terms) grounded.push_back(leaves.grounded_by(each));
    }
    BitSet others;
    for (Leaf each = 0; each < terms.size(); ++each) {
      if (each == target || terms[each].empty()) continue;
      if (terms[target].is_subset_of(grounded[each])) {
        add_minimal(result, {target, only(each)});
      } else {
        others.insert(each);
      }
    }
    if (terms.size() > kMostTermsForJointPremises || others.size() < 2) continue;
    if (const auto joint = joint_premise(leaves, terms, others, terms[target])) {
      add_minimal(result, {target, *joint});
    }
  }
  return result;
}

Premises common_premises(const Premises& left, const Premises& right) {
  Premises result;
  for (const Premise& first : left) {
    auto second = std::ranges::lower_bound(right, first.target, {}, &Premise::target);
    for (; second != right.end() && second->target == first.target; ++second) {
      add_minimal(result, {first.target, first.terms | second->terms});
    }
  }
  return result;
}

std::vector<Dependency> as_dependencies(const Premises& premises) {
  std::vector<Dependency> result;
  for (const auto& [target, terms] : premises) {
    const auto same = std::ranges::find(result, terms, &Dependency::premises);
    if (same == result.end()) {
      result.push_back({terms, only(target)});
    } else {
      same->conclusions.insert(target);
    }
  }
  return result;
}

}  // namespace sto::sharing
