#include "sharing/patterns.hpp"

#include <utility>

namespace sto::sharing {

Patterns::Found Patterns::find(PredicateId predicate, const State& state,
                               std::span<const Node> arguments, bool sparingly) {
  constexpr Detail kFunctors{.depth = 4};
  Table& table = tables_[predicate];
  for (const auto& [detail, most] :
       {std::pair{kFunctors, kMostWithFunctors}, std::pair{Detail{}, kMostDistinct}}) {
    const bool may_add = !sparingly && table.known.size() < most;
    if (auto found = intern(predicate, summarise(state, arguments, detail), may_add)) {
      return std::move(*found);
    }
  }
  Summary wider = table.covering
                      ? summarise_with(state, arguments, patterns_[*table.covering].state, {})
                      : summarise(state, arguments, {});
  Found found = intern(predicate, std::move(wider), true).value_or(Found{});
  table.covering = found.id;
  return found;
}

std::optional<Patterns::Found> Patterns::intern(PredicateId predicate, Summary summary,
                                                bool may_add) {
  auto& known = tables_[predicate].known;
  std::vector<std::uint32_t> key = summary.state.key();
  auto place = known.find(key);
  if (place == known.end()) {
    if (!may_add) return std::nullopt;
    place = known.emplace(std::move(key), static_cast<PatternId>(patterns_.size())).first;
    patterns_.push_back({predicate, std::move(summary.state)});
  }
  return Found{place->second, std::move(summary.sources)};
}

}  // namespace sto::sharing
