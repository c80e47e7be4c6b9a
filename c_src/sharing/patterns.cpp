#include "sharing/patterns.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "sharing/call_modes.hpp"

namespace sto::sharing {
namespace {

Patterns::Arguments independent_arguments(const State& state, std::span<const Value> arguments) {
  std::vector<Value> unpacked;
  for (const Value argument : arguments) {
    const Value resolved = state.resolve(argument);
    if (!is_closure(state, resolved)) {
      unpacked.push_back(argument);
      continue;
    }
    for (std::uint32_t index = 0; index < state.arity_of(resolved); ++index) {
      unpacked.push_back(state.argument(resolved, index));
    }
  }
  const Modes modes = modes_of(state, unpacked);
  Patterns::Arguments independent = 0;
  for (std::size_t index = 0; index < std::min<std::size_t>(modes.size(), 64); ++index) {
    if (modes[index] != '?') independent |= Patterns::Arguments{1} << index;
  }
  return independent;
}

}  // namespace

Patterns::Found Patterns::find(PredicateId predicate, const State& state,
                               std::span<const Value> arguments, CallChanges changes,
                               bool sparingly) {
  constexpr Detail kFunctors{.depth = 4, .closures = true};
  constexpr Detail kFlat{.closures = true};
  Table& table = table_of(predicate, std::move(changes));
  for (const auto& [detail, most] :
       {std::pair{kFunctors, kMostWithFunctors}, std::pair{kFlat, kMostDistinct}}) {
    const bool may_add = !sparingly && table.known.size() < most;
    if (auto found = intern(table, summarise(state, arguments, detail), may_add)) {
      return std::move(*found);
    }
  }
  Covering& covering = covering_of(table, sparingly ? 0 : independent_arguments(state, arguments));
  Summary wider = covering.id
                      ? summarise_with(state, arguments, patterns_[*covering.id].state, kFlat)
                      : summarise(state, arguments, kFlat);
  Found found = intern(table, std::move(wider), true).value_or(Found{});
  covering.id = found.id;
  return found;
}

// Once there are enough, a call joins the one that asks the most of it, which may be nothing.
Patterns::Covering& Patterns::covering_of(Table& table, Arguments independent) {
  std::vector<Covering>& all = table.coverings;
  if (all.empty()) all.push_back({0});
  Covering* best = all.data();
  for (Covering& each : all) {
    const bool fits = (each.independent & ~independent) == 0;
    if (fits && std::popcount(each.independent) > std::popcount(best->independent)) best = &each;
  }
  if (best->independent == independent || all.size() >= kMostCoverings) return *best;
  return all.emplace_back(Covering{independent});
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
