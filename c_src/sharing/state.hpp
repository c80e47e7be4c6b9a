#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sharing/leaves.hpp"
#include "term/pulse.hpp"
#include "term/term_graph.hpp"

namespace sto::sharing {

/// A term of a State. Two equal nodes are the same term, unless they are ground.
struct Node {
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

  bool operator==(const Node&) const = default;
  [[nodiscard]] bool is_leaf() const { return kind == Kind::Unknown; }
  [[nodiscard]] bool has_symbol() const { return kind == Kind::Literal || kind == Kind::Structure; }
};

inline constexpr Node kGround{Node::Kind::Ground, 0};
inline constexpr Node kAtomic{Node::Kind::Atomic, 0};

inline std::uint64_t pair_key(Node left, Node right) {
  const auto pack = [](Node node) {
    return std::uint64_t{node.index} << 3U | static_cast<std::uint64_t>(node.kind);
  };
  return pack(left) << 32U ^ pack(right);
}

/// What all the states of one analysis have in common.
struct Universe {
  const TermGraph& terms;
  Pulse& pulse;
};

/// Describes the values that a tuple of variables, the roots, may have: a graph of known functors
/// whose leaves are described by Leaves. It describes none if it is bottom.
///
/// Terms here may be deep and shared, so walks use a stack of their own and visit a node at most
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
  [[nodiscard]] std::vector<Node>& roots() { return roots_; }
  [[nodiscard]] const std::vector<Node>& roots() const { return roots_; }

  Node add_leaf(Leaves::Kind kind) { return leaf_node(leaves_.add(kind)); }
  static Node leaf_node(Leaf leaf) { return {Node::Kind::Unknown, leaf}; }
  Node add_structure(SymbolId symbol, std::span<const Node> arguments);
  /// Adds the terms of `other`, unrelated to these, and gives its roots.
  std::vector<Node> append(const State& other);
  /// From now on `leaf` stands for `term`. The caller has told Leaves.
  void forward(Leaf leaf, Node term);

  /// The value of a term of a clause whose variable 0 is root `frame`.
  Node value_of(TermId term, std::uint32_t frame);
  /// `term` with a new variable for each occurrence of one.
  Node skeleton_of(TermId term);

  /// Follows bindings. The functions below take any node, but symbol_of() and argument().
  [[nodiscard]] Node resolve(Node node) const;
  [[nodiscard]] SymbolId symbol_of(Node resolved) const;
  [[nodiscard]] std::uint32_t arity_of(Node resolved) const;
  [[nodiscard]] Node argument(Node resolved, std::uint32_t index) const;

  [[nodiscard]] Occurrences occurrences(Node node) const { return occurrences({&node, 1}); }
  [[nodiscard]] Occurrences occurrences(std::span<const Node> nodes) const;
  [[nodiscard]] bool is_ground(Node node) const;
  [[nodiscard]] bool is_free(Node node) const;
  [[nodiscard]] bool is_atomic(Node node) const;
  [[nodiscard]] bool is_compound(Node node) const;

  /// Equal keys mean equal states. For states made by summarise() or join(), the converse holds
  /// often enough to be worth a table.
  [[nodiscard]] Key key() const;

 private:
  struct Structure {
    SymbolId symbol;
    std::uint32_t first_argument;
    /// Walk 2n marks a first visit with 2n and a second with 2n + 1.
    mutable std::uint32_t visit;
    mutable bool known_ground;
  };

  template <typename Variable>
  Node instance_of(TermId term, Variable value_of_variable);

  const Universe* universe_;
  bool bottom_ = false;
  std::vector<Node> roots_;
  Leaves leaves_;
  /// By leaf; Unset, or missing, while the leaf stands for itself.
  std::vector<Node> bindings_;
  std::vector<Structure> structures_;
  std::vector<Node> arguments_;
  mutable std::uint32_t walk_ = 0;
};

}  // namespace sto::sharing
