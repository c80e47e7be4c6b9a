#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "modes/mode.hpp"
#include "term/bit_set.hpp"

namespace sto::modes {

using ModeTable = std::unordered_map<PredicateId, std::vector<Mode>>;
using UseId = std::uint32_t;

/// What all checks of one program share.
struct Subject {
  const Program* program = nullptr;
  TypeSystem* types = nullptr;
  /// These predicates have only these modes: listed, declared, or from the table of built-ins.
  ModeTable given;
  /// The built-ins that fail, and raise no error, on an input that is not ground, like integer/1.
  BitSet tests;
  /// From find_failing_predicates().
  std::vector<bool> failing;
  /// The named types of lists, each with the type of its elements.
  std::vector<std::pair<TypeId, TypeId>> list_types;
};

/// A predicate in one mode: what the papers get by renaming it.
struct Use {
  PredicateId predicate = 0;
  /// The type of an output that is inferred starts empty, and grows as clauses are judged.
  Mode mode;
  /// Which of the predicate's listed or declared modes this is; none if it is inferred.
  std::optional<std::uint32_t> given;
  /// It breaks the rules, or calls a use that does. Calls then prefer another mode.
  bool is_refuted = false;
};

/// The uses that one check has met so far.
class UseTable {
 public:
  /// Past this a predicate cannot be judged: its modes may be exponential in its arity.
  static constexpr std::size_t kMostInferredModes = 1024;

  explicit UseTable(const Subject& subject) : subject_(subject) {}

  /// The only modes that `predicate` has; empty if they are inferred.
  [[nodiscard]] std::span<const Mode> given_modes(PredicateId predicate) const;
  [[nodiscard]] bool is_refuted(PredicateId predicate, std::uint32_t given) const;

  UseId given_use(PredicateId predicate, std::uint32_t given);
  /// The outputs of `mode` have no type. Gives nothing past the limit.
  std::optional<UseId> inferred_use(PredicateId predicate, const Mode& mode);

  [[nodiscard]] Use& operator[](UseId id) { return uses_[id]; }
  [[nodiscard]] std::size_t size() const { return uses_.size(); }

 private:
  [[nodiscard]] std::optional<UseId> find_given(PredicateId predicate, std::uint32_t given) const;
  UseId add(Use use);

  const Subject& subject_;
  std::deque<Use> uses_;
  std::unordered_map<PredicateId, std::vector<UseId>> by_predicate_;
};

}  // namespace sto::modes
