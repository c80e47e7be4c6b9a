#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "term/pulse.hpp"
#include "term/symbol.hpp"

namespace sto {

using TypeId = std::uint32_t;

// The primitive types. prolog/sto/program/types.pl numbers them alike.
inline constexpr TypeId kNoneType = 0;
inline constexpr TypeId kAnyType = 1;
inline constexpr TypeId kGroundType = 2;
inline constexpr TypeId kIntegerType = 3;
inline constexpr TypeId kNumberType = 4;
inline constexpr TypeId kAtomType = 5;
inline constexpr TypeId kAtomicType = 6;
inline constexpr TypeId kFirstDeclaredType = 7;

/// A constructor, and a type for each of its arguments.
struct Alternative {
  /// In place of a symbol: every integer.
  static constexpr SymbolId kIntegers = UINT32_MAX;

  SymbolId symbol = 0;
  std::vector<TypeId> arguments;
};

/// Regular types: sets of finite terms, closed under substitution (Apt and Etalle, definition 4).
/// Only `any` holds a variable.
///
/// A type is a state of a deterministic top-down tree automaton: a constructor occurs in at most
/// one alternative. Whether f(s, t) has a type then depends on s and on t apart, which makes all
/// that is asked here exact and polynomial. Different ids may denote the same set.
class TypeSystem {
 public:
  /// How a type came about, for messages.
  struct Origin {
    enum class Kind : std::uint8_t { Named, Intersection, Union, Structure };

    Kind kind = Kind::Named;
    SymbolId symbol = 0;           ///< Of a Structure.
    std::vector<TypeId> operands;  ///< Each is below the type's own id.
  };

  /// `declared[n]` becomes the type kFirstDeclaredType + n, and may refer to any of them. Throws
  /// std::invalid_argument on a repeated constructor, a wrong arity or an unknown type. `symbols`
  /// may grow later; it and `pulse` must outlive the system.
  TypeSystem(const SymbolTable& symbols, const std::vector<std::vector<Alternative>>& declared,
             Pulse& pulse);

  [[nodiscard]] bool is_empty(TypeId type) const { return !states_[type].is_inhabited; }
  /// All members are ground.
  [[nodiscard]] bool is_ground(TypeId type) const { return states_[type].is_ground; }
  bool is_subtype(TypeId part, TypeId whole);
  bool are_equal(TypeId left, TypeId right) {
    return is_subtype(left, right) && is_subtype(right, left);
  }

  TypeId intersect(TypeId left, TypeId right);
  /// The least type that includes both. It lies in a type exactly when both do, although it may
  /// hold more than their union: f(a,a) and f(b,b) bring f(a,b).
  TypeId unite(TypeId left, TypeId right);
  /// The terms `symbol(arguments...)`.
  TypeId structure(SymbolId symbol, std::span<const TypeId> arguments);
  /// The intersection of the primitive and declared types that include `type`. There are finitely
  /// many results, and equal ones have the same id, so an inference that widens ends.
  TypeId widen(TypeId type);

  /// Some member has `symbol` outermost.
  [[nodiscard]] bool admits(TypeId type, SymbolId symbol) const;
  /// The type of argument `index`, from 0, in those members. `type` must admit `symbol`.
  [[nodiscard]] TypeId argument_type(TypeId type, SymbolId symbol, std::size_t index) const;
  /// Some member of `part`, which must lie in `whole`, is a proper instance of a member of `whole`.
  bool has_generalisation_in(TypeId part, TypeId whole);

  /// The first primitive or declared type that equals `type`, or else `type`.
  TypeId simplest(TypeId type);
  [[nodiscard]] const Origin& origin(TypeId type) const { return states_[type].origin; }
  [[nodiscard]] const SymbolTable& symbols() const { return symbols_; }
  [[nodiscard]] Pulse& pulse() const { return pulse_; }

 private:
  using KindSet = std::uint8_t;
  using Pair = std::pair<TypeId, TypeId>;
  struct PairHash {
    std::size_t operator()(Pair pair) const {
      return (std::uint64_t{pair.first} * 0x9E3779B97F4A7C15U) ^ pair.second;
    }
  };
  template <typename Value>
  using PairMap = std::unordered_map<Pair, Value, PairHash>;

  struct State {
    /// Every symbol of these kinds is admitted; a compound with arguments of type `rest`, unless
    /// it is in `alternatives`.
    KindSet kinds = 0;
    TypeId rest = kNoneType;
    /// Sorted by symbol. Once the state is finished, no argument type is empty.
    std::vector<Alternative> alternatives;
    bool is_inhabited = false;
    bool is_ground = true;
    Origin origin;
  };

  void add_primitives();
  void add_alternative(State& state, Alternative alternative) const;
  /// Works out emptiness and groundness for the states from `first` on.
  void finish_states(TypeId first);
  void mark_inhabited(TypeId first);
  void mark_nonground(TypeId first);

  [[nodiscard]] const Alternative* find_alternative(TypeId type, SymbolId symbol) const;
  [[nodiscard]] std::vector<SymbolId> listed_symbols(Pair types) const;
  [[nodiscard]] bool outermost_symbols_lie_in(TypeId part, TypeId whole) const;
  /// The pairs of argument types under each symbol that both types admit.
  [[nodiscard]] std::vector<Pair> common_arguments(Pair types) const;

  TypeId combine(Origin::Kind operation, Pair operands);
  /// The id for a combination. A new state is left for fill_combination().
  TypeId combination_id(Origin::Kind operation, Pair operands);
  void fill_combination(TypeId type);

  const SymbolTable& symbols_;
  Pulse& pulse_;
  std::vector<State> states_;
  TypeId named_count_ = 0;
  PairMap<bool> inclusions_;
  PairMap<TypeId> intersections_;
  PairMap<TypeId> unions_;
  std::map<std::pair<SymbolId, std::vector<TypeId>>, TypeId> structures_;
};

}  // namespace sto
