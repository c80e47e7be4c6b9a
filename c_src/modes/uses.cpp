#include "modes/uses.hpp"

#include <algorithm>

namespace sto::modes {

std::span<const Mode> UseTable::given_modes(PredicateId predicate) const {
  const auto found = subject_.given.find(predicate);
  if (found == subject_.given.end()) return {};
  return found->second;
}

std::optional<UseId> UseTable::find_given(PredicateId predicate, std::uint32_t given) const {
  const auto found = by_predicate_.find(predicate);
  if (found == by_predicate_.end()) return std::nullopt;
  for (const UseId id : found->second) {
    if (uses_[id].given == given) return id;
  }
  return std::nullopt;
}

bool UseTable::is_refuted(PredicateId predicate, std::uint32_t given) const {
  const std::optional<UseId> id = find_given(predicate, given);
  return id && uses_[*id].is_refuted;
}

UseId UseTable::given_use(PredicateId predicate, std::uint32_t given) {
  if (const std::optional<UseId> id = find_given(predicate, given)) return *id;
  return add({.predicate = predicate, .mode = given_modes(predicate)[given], .given = given});
}

std::optional<UseId> UseTable::inferred_use(PredicateId predicate, const Mode& mode) {
  const auto is_alike = [](ArgumentMode left, ArgumentMode right) {
    return left == right || (left.is_output() && right.is_output());
  };
  const std::vector<UseId>& known = by_predicate_[predicate];
  for (const UseId id : known) {
    if (!uses_[id].given && std::ranges::equal(uses_[id].mode, mode, is_alike)) return id;
  }
  if (known.size() >= kMostInferredModes) return std::nullopt;
  return add({.predicate = predicate, .mode = mode, .given = std::nullopt});
}

UseId UseTable::add(Use use) {
  const auto id = static_cast<UseId>(uses_.size());
  by_predicate_[use.predicate].push_back(id);
  uses_.push_back(std::move(use));
  return id;
}

}  // namespace sto::modes
