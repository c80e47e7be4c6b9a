#pragma once

// The dynamic and multifile predicates whose future clauses are known, in a closed world.
// prolog/sto/check/database.pl finds them.

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "program/program.hpp"
#include "sharing/state.hpp"
#include "sharing/unification.hpp"

namespace sto::sharing {

/// Predicates of one name and arity share a store, whatever their modules, so an assert needs no
/// module.
class Database {
 public:
  struct Store {
    /// As Modes, for the arguments of all facts. Nothing once the predicate may gain any clause.
    std::optional<std::string> modes;
    /// Otherwise no assert reaches it.
    bool is_dynamic = true;

    bool operator==(const Store&) const = default;
  };

  /// What a built-in does with the database.
  enum class Lookup : std::uint8_t {
    None,
    Binds,   ///< It unifies its one argument with a fact.
    Tries,   ///< Likewise, and undoes that.
    Prints,  ///< It calls hooks whose heads are known to be linear.
  };

  void add_store(std::string name, Store store, std::span<const PredicateId> predicates);
  void add_lookup(PredicateId builtin, Lookup lookup) { lookups_[builtin] = lookup; }

  /// The modes of the facts of a predicate that gains no rules, or null.
  [[nodiscard]] const std::string* modes_of_facts(PredicateId predicate) const;
  [[nodiscard]] const std::string* modes_of_facts(const Symbol& functor) const;
  [[nodiscard]] Lookup lookup_by(PredicateId builtin) const;

  /// Makes the stores cover an assert of `clause`.
  void cover(const State& state, Value clause);
  void cover_any_clause();

  bool operator==(const Database&) const = default;

 private:
  using Name = std::pair<std::string, std::size_t>;

  std::map<Name, Store> stores_;
  std::map<PredicateId, Name> names_;
  std::map<PredicateId, Lookup> lookups_;
};

/// Unifies `arguments` with those of any fact that has these modes.
Risk unify_with_fact(State& state, std::span<const Value> arguments, const std::string& modes);

}  // namespace sto::sharing
