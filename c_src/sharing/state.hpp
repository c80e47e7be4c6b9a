#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sharing/leaves.hpp"
#include "term/pulse.hpp"
#include "term/term_graph.hpp"

namespace sto::sharing {

/// A term of a State. Two equal values are the same term, unless they are ground.
struct Value {
  enum class Kind : std::uint8_t {
    Unset,      ///< A variable of the clause that has not occurred yet.
    Ground,     ///< Some ground term.
    Atomic,     ///< Some constant.
    Literal,    ///< The ground term `index` of the program.
    Unknown,    ///< The leaf `index`.
    Structure,  ///< The structure `index` of the state.
  };

  Kind kind = Kind::Unset;
  std::uint32_t index = 0;

  bool operator==(const Value&) const = default;
  [[nodiscard]] bool is_leaf() const { return kind == Kind::Unknown; }
  [[nodiscard]] bool has_symbol() const { return kind == Kind::Literal || kind == Kind::Structure; }
};

inline constexpr Value kGround{Value::Kind::Ground, 0};
inline constexpr Value kAtomic{Value::Kind::Atomic, 0};

inline std::uint64_t pair_key(Value left, Value right) {
  const auto pack = [](Value value) {
    return std::uint64_t{value.index} << 3U | static_cast<std::uint64_t>(value.kind);
  };
  return pack(left) << 32U ^ pack(right);
}

/// What all the states of one analysis have in common.
struct Universe {
  const TermGraph& terms;
  Pulse& pulse;
  /// The stack of State::occurrences(), which is kept so that a walk allocates nothing.
  mutable std::vector<Value> pending{};
};

/// Describes the values that a tuple of variables, the roots, may have: a graph of known functors
/// whose leaves are described by Leaves. It describes none if it is bottom.
///
/// Terms here may be deep and shared, so walks use a stack of their own and visit a value at most
/// twice.
class State {
 public:
  using Key = std::vector<std::uint32_t>;

  explicit State(const Universe& universe) : universe_(&universe) {}
  static State bottom(const Universe& universe);

  [[nodiscard]] bool is_bottom() const { return bottom_; }
  void make_bottom() { bottom_ = true; }
  [[nodiscard]] const Universe& universe() const { return *universe_; }
  [[nodiscard]] Leaves& leaves() { return leaves_; }
  [[nodiscard]] const Leaves& leaves() const { return leaves_; }
  [[nodiscard]] std::vector<Value>& roots() { return roots_; }
  [[nodiscard]] const std::vector<Value>& roots() const { return roots_; }

  /// Grows with the time that a step takes. A structure costs much less than a leaf.
  [[nodiscard]] std::size_t size() const { return leaves_.size() + structures_.size() / 4; }
  /// Makes room for that many more leaves, with the terms that tend to come with them.
  void reserve(std::size_t leaves);
  Value add_leaf(Leaves::Kind kind) { return leaf_value(leaves_.add(kind)); }
  static Value leaf_value(Leaf leaf) { return {Value::Kind::Unknown, leaf}; }
  Value add_structure(SymbolId symbol, std::span<const Value> arguments);
  /// Adds the terms of `other`, unrelated to these, and gives its roots.
  std::vector<Value> append(const State& other);
  /// From now on `leaf` stands for `term`. The caller has told Leaves.
  void forward(Leaf leaf, Value term);

  /// The value of a term of a clause whose variable 0 is root `frame`.
  Value value_of(TermId term, std::uint32_t frame);
  /// `term` with a new variable for each occurrence of one.
  Value skeleton_of(TermId term);

  /// Follows bindings. The functions below take any value, but symbol_of() and argument().
  [[nodiscard]] Value resolve(Value value) const {
    while (value.is_leaf()) {
      if (value.index >= bindings_.size() || bindings_[value.index].kind == Value::Kind::Unset) {
        return leaves_.is_ground(value.index) ? kGround : value;
      }
      value = bindings_[value.index];
    }
    return value;
  }
  [[nodiscard]] SymbolId symbol_of(Value resolved) const;
  [[nodiscard]] const Symbol& symbol(Value resolved) const {
    return universe_->terms.symbols()[symbol_of(resolved)];
  }
  [[nodiscard]] std::vector<Value> arguments_of(Value resolved) const;
  [[nodiscard]] std::uint32_t arity_of(Value resolved) const;
  [[nodiscard]] Value argument(Value resolved, std::uint32_t index) const;

  [[nodiscard]] Occurrences occurrences(Value value) const {
    value = resolve(value);
    if (value.kind == Value::Kind::Structure) return occurrences({&value, 1});
    return {value.is_leaf() ? only(value.index) : BitSet{}, false};
  }
  [[nodiscard]] Occurrences occurrences(std::span<const Value> values) const;
  [[nodiscard]] bool is_ground(Value value) const {
    value = resolve(value);
    return value.kind == Value::Kind::Structure ? is_ground_structure(value) : !value.is_leaf();
  }
  [[nodiscard]] bool is_free(Value value) const;
  [[nodiscard]] bool is_atomic(Value value) const;
  [[nodiscard]] bool is_compound(Value value) const;

  /// Equal keys mean equal states. For states made by summarise() or join(), the converse holds
  /// often enough to be worth a table.
  [[nodiscard]] Key key() const;
  /// As key(), into a vector whose memory is used again.
  void write_key(Key& key) const;

 private:
  struct Structure {
    SymbolId symbol;
    std::uint32_t first_argument;
    /// Walk 2n marks a first visit with 2n and a second with 2n + 1.
    mutable std::uint32_t visit;
    mutable bool known_ground;
  };

  template <typename Variable>
  Value instance_of(TermId term, Variable value_of_variable);
  [[nodiscard]] bool is_ground_structure(Value resolved) const;

  const Universe* universe_;
  bool bottom_ = false;
  std::vector<Value> roots_;
  Leaves leaves_;
  /// By leaf; Unset, or missing, while the leaf stands for itself.
  std::vector<Value> bindings_;
  std::vector<Structure> structures_;
  std::vector<Value> arguments_;
  mutable std::uint32_t walk_ = 0;
};

}  // namespace sto::sharing
