#include "sharing/dependencies.hpp"

#include <algorithm>
#include <optional>

namespace sto::sharing {
namespace {

constexpr std::size_t kMostTerms = 64;
constexpr std::size_t kMostTermsForJointPremises = 12;
constexpr std::size_t kMostPremisesPerTerm = 6;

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

void add_minimal(std::vector<BitSet>& sets, const BitSet& added) {
  if (std::ranges::any_of(sets, [&](const BitSet& each) { return each.is_subset_of(added); })) {
    return;
  }
  std::erase_if(sets, [&](const BitSet& each) { return added.is_subset_of(each); });
  if (sets.size() < kMostPremisesPerTerm) sets.push_back(added);
}

}  // namespace

Premises premises_of(const Leaves& leaves, const std::vector<BitSet>& terms, Pulse& pulse) {
  Premises result(terms.size());
  if (terms.size() > kMostTerms) return result;
  std::vector<BitSet> grounded;
  grounded.reserve(terms.size());
  for (const BitSet& each : terms) grounded.push_back(leaves.grounded_by(each));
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
      result[target].emplace_back();
      continue;
    }
    BitSet others;
    for (Leaf each = 0; each < terms.size(); ++each) {
      if (each == target || terms[each].empty()) continue;
      if (terms[target].is_subset_of(grounded[each])) {
        add_minimal(result[target], only(each));
      } else {
        others.insert(each);
      }
    }
    if (terms.size() > kMostTermsForJointPremises || others.size() < 2) continue;
    if (const auto joint = joint_premise(leaves, terms, others, terms[target])) {
      add_minimal(result[target], *joint);
    }
  }
  return result;
}

Premises common_premises(const Premises& left, const Premises& right) {
  Premises result(left.size());
  for (std::size_t target = 0; target < left.size(); ++target) {
    for (const BitSet& first : left[target]) {
      for (const BitSet& second : right[target]) add_minimal(result[target], first | second);
    }
  }
  return result;
}

std::vector<Dependency> as_dependencies(const Premises& premises) {
  std::vector<Dependency> result;
  for (Leaf target = 0; target < premises.size(); ++target) {
    for (const BitSet& each : premises[target]) {
      const auto same = std::ranges::find(result, each, &Dependency::premises);
      if (same == result.end()) {
        result.push_back({each, only(target)});
      } else {
        same->conclusions.insert(target);
      }
    }
  }
  return result;
}

}  // namespace sto::sharing
