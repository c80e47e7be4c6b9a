#include "sharing/patterns.hpp"

#include <algorithm>
#include <utility>

namespace sto::sharing {

Patterns::Found Patterns::find(PredicateId predicate, const State& state,
                               std::span<const Value> arguments, CallChanges changes,
                               bool sparingly) {
  constexpr Detail kFunctors{.depth = 4};
  Table& table = table_of(predicate, std::move(changes));
  for (const auto& [detail, most] :
       {std::pair{kFunctors, kMostWithFunctors}, std::pair{Detail{}, kMostDistinct}}) {
    const bool may_add = !sparingly && table.known.size() < most;
    if (auto found = intern(table, summarise(state, arguments, detail), may_add)) {
      return std::move(*found);
    }
  }
  Summary wider = table.covering
                      ? summarise_with(state, arguments, patterns_[*table.covering].state, {})
                      : summarise(state, arguments, {});
  Found found = intern(table, std::move(wider), true).value_or(Found{});
  table.covering = found.id;
  return found;
}

// Past a few tables, all arguments get the same changes, which bounds the number of tables.
Patterns::Table& Patterns::table_of(PredicateId predicate, CallChanges changes) {
  constexpr std::size_t kMostExact = 4;
  std::vector<Table>& tables = tables_[predicate];
  auto found = std::ranges::find(tables, changes, &Table::changes);
  if (found == tables.end() && tables.size() >= kMostExact) {
    Changes all = 0;
    for (const Changes each : changes) all |= each;
    std::ranges::fill(changes, all);
    found = std::ranges::find(tables, changes, &Table::changes);
  }
  if (found != tables.end()) return *found;
  return tables.emplace_back(Table{predicate, std::move(changes)});
}

std::optional<Patterns::Found> Patterns::intern(Table& table, Summary summary, bool may_add) {
  summary.state.write_key(key_);
  std::size_t hash = 0;
  for (const std::uint32_t each : key_) hash = hash * 31 + each;
  for (const Known& each : table.known) {
    if (each.hash == hash && each.key == key_) return Found{each.id, std::move(summary.sources)};
  }
  if (!may_add) return std::nullopt;
  const auto id = static_cast<PatternId>(patterns_.size());
  table.known.push_back({hash, key_, id});
  patterns_.push_back({table.predicate, std::move(summary.state), table.changes});
  return Found{id, std::move(summary.sources)};
}

}  // namespace sto::sharing
