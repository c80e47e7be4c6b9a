#include "sharing/database.hpp"

#include <algorithm>

#include "sharing/call_modes.hpp"
#include "sharing/primitives.hpp"

namespace sto::sharing {

void Database::add_store(std::string name, Store store, std::span<const PredicateId> predicates) {
  const Name key{std::move(name), store.modes.value_or("").size()};
  stores_[key] = std::move(store);
  for (const PredicateId each : predicates) names_[each] = key;
}

const std::string* Database::modes_of_facts(PredicateId predicate) const {
  const auto found = names_.find(predicate);
  if (found == names_.end()) return nullptr;
  const std::optional<std::string>& modes = stores_.at(found->second).modes;
  return modes ? &*modes : nullptr;
}

const std::string* Database::modes_of_facts(const Symbol& functor) const {
  const auto found = stores_.find({functor.name, functor.arity});
  if (found == stores_.end()) return nullptr;
  const std::optional<std::string>& modes = found->second.modes;
  return modes ? &*modes : nullptr;
}

Database::Lookup Database::lookup_by(PredicateId builtin) const {
  const auto found = lookups_.find(builtin);
  return found == lookups_.end() ? Lookup::None : found->second;
}

void Database::cover(const State& state, Value clause) {
  if (stores_.empty()) return;
  const bool is_rule = may_be_rule(state, clause);
  Value head = unqualified(state, clause);
  if (is_rule && head.has_symbol()) head = unqualified(state, state.argument(head, 0));
  if (head == kAtomic && !is_rule) return;
  // The guard of a => rule stands beside its head.
  if (!head.has_symbol() || state.symbol(head).name == ",") return cover_any_clause();
  const auto found = stores_.find({state.symbol(head).name, state.arity_of(head)});
  if (found == stores_.end() || !found->second.is_dynamic) return;
  std::optional<std::string>& modes = found->second.modes;
  if (is_rule) modes.reset();
  if (modes) widen_modes(*modes, modes_of(state, state.arguments_of(head)));
}

void Database::cover_any_clause() {
  for (auto& [name, store] : stores_) {
    if (store.is_dynamic) store.modes.reset();
  }
}

Risk unify_with_fact(State& state, std::span<const Value> arguments, const std::string& modes) {
  std::vector<Value> fact;
  std::vector<Value> shared;
  for (const char mode : modes) {
    fact.push_back(mode == '+' ? kGround : state.add_leaf(Leaves::Kind::Linear));
    if (mode == '?') shared.push_back(fact.back());
  }
  entangle(state, shared);
  // A linear goal closes no cycle with any fact, which the test of each equation may not see.
  const bool is_linear = state.leaves().is_linear(state.occurrences(arguments));
  const Risk risk = unify_all(state, arguments, fact);
  return is_linear ? Risk::None : risk;
}

}  // namespace sto::sharing
