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
  /// The stack of State::occurrences(), which is kept so that a walk allocates nothing.
  mutable std::vector<Node> pending{};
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

  /// Grows with the time that a step takes. A structure costs much less than a leaf.
  [[nodiscard]] std::size_t size() const { return leaves_.size() + structures_.size() / 4; }
  /// Makes room for that many more leaves, with the terms that tend to come with them.
  void reserve(std::size_t leaves);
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
  [[nodiscard]] Node resolve(Node node) const {
    while (node.is_leaf()) {
      if (node.index >= bindings_.size() || bindings_[node.index].kind == Node::Kind::Unset) {
        return leaves_.is_ground(node.index) ? kGround : node;
      }
      node = bindings_[node.index];
    }
    return node;
  }
  [[nodiscard]] SymbolId symbol_of(Node resolved) const;
  [[nodiscard]] const Symbol& symbol(Node resolved) const {
    return universe_->terms.symbols()[symbol_of(resolved)];
  }
  [[nodiscard]] std::vector<Node> arguments_of(Node resolved) const;
  [[nodiscard]] std::uint32_t arity_of(Node resolved) const;
  [[nodiscard]] Node argument(Node resolved, std::uint32_t index) const;

  [[nodiscard]] Occurrences occurrences(Node node) const {
    node = resolve(node);
    if (node.kind == Node::Kind::Structure) return occurrences({&node, 1});
    return {node.is_leaf() ? only(node.index) : BitSet{}, false};
  }
  [[nodiscard]] Occurrences occurrences(std::span<const Node> nodes) const;
  [[nodiscard]] bool is_ground(Node node) const {
    node = resolve(node);
    return node.kind == Node::Kind::Structure ? is_ground_structure(node) : !node.is_leaf();
  }
  [[nodiscard]] bool is_free(Node node) const;
  [[nodiscard]] bool is_atomic(Node node) const;
  [[nodiscard]] bool is_compound(Node node) const;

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
  Node instance_of(TermId term, Variable value_of_variable);
  [[nodiscard]] bool is_ground_structure(Node resolved) const;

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
