#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "term/bit_set.hpp"

namespace sto::sharing {

/// Stands for one finite term whose shape is not known.
using Leaf = std::uint32_t;

/// The leaves of a term that may not be ground.
struct Occurrences {
  BitSet leaves;
  bool repeats = false;
};

/// Once all of `premises` are ground, so are all of `conclusions`.
struct Dependency {
  BitSet premises;
  BitSet conclusions;
};

/// What is known of some terms: the groundness, pair sharing and non-linearity of Søndergaard, "An
/// Application of Abstract Interpretation of Logic Programs: Occur Check Reduction", with freeness
/// and groundness dependencies.
///
/// Ground and free are certain; sharing and non-linearity are possible. A leaf has *escaped* if it
/// may hold a variable that a global variable or a delayed goal reaches. Such a variable may be
/// bound at any time, so escaped leaves are never free or linear, and all share with each other.
class Leaves {
 public:
  enum class Kind : std::uint8_t { Free, Linear, Any, Escaped };

  void reserve(std::size_t count) { sharing_.reserve(count); }
  /// A leaf that shares with no other, except by having escaped.
  Leaf add(Kind kind);
  /// Adds the leaves of `other`, unrelated to these, and gives the number of the first.
  Leaf append(const Leaves& other);
  /// A leaf with some of the variables of `term`, which is not ground.
  Leaf add_part(const Occurrences& term, bool may_repeat);

  [[nodiscard]] Leaf size() const { return static_cast<Leaf>(sharing_.size()); }
  [[nodiscard]] bool is_ground(Leaf leaf) const { return ground_.contains(leaf); }
  [[nodiscard]] bool is_free(Leaf leaf) const { return free_.contains(leaf); }
  /// A variable that occurs in no other leaf.
  [[nodiscard]] bool is_isolated(Leaf leaf) const {
    return is_free(leaf) && sharing_[leaf].empty();
  }
  /// Some dependency may name the leaf.
  [[nodiscard]] bool is_dependent(Leaf leaf) const { return dependent_.contains(leaf); }
  [[nodiscard]] bool is_premise(Leaf leaf) const;
  [[nodiscard]] bool is_linear(const Occurrences& term) const;
  [[nodiscard]] bool has_escaped(const BitSet& leaves) const { return escaped_.intersects(leaves); }
  [[nodiscard]] bool may_share(const BitSet& some, const BitSet& others) const;
  /// `leaves` and all that may share with them, other than by having escaped.
  [[nodiscard]] BitSet sharers(const BitSet& leaves) const;
  /// `leaves` and all that are ground once they are.
  [[nodiscard]] BitSet grounded_by(BitSet leaves) const;
  [[nodiscard]] const std::vector<Dependency>& dependencies() const { return dependencies_; }
  /// The most precise kind that holds of a term. It is free only if it is a single free leaf.
  [[nodiscard]] Kind kind_of(const Occurrences& term, bool is_leaf) const;

  /// Each of `some` may share with each of `others`. A leaf in both may be non-linear.
  void share(const BitSet& some, const BitSet& others);
  /// Gives up the rows of sharing, for set_sharing() to put back.
  [[nodiscard]] std::vector<BitSet> take_sharing() { return std::move(sharing_); }
  /// `rows` is symmetric, and empty on the diagonal.
  void set_sharing(std::vector<BitSet> rows) { sharing_ = std::move(rows); }
  /// These may have been bound.
  void instantiate(const BitSet& leaves) { free_ -= leaves; }
  void make_nonlinear(const BitSet& leaves) { nonlinear_ |= leaves; }
  /// `leaf` was found to be a variable.
  void make_free(Leaf leaf);
  /// The variables of `leaves` are bound to ground terms.
  void make_ground(const BitSet& leaves);
  /// The variables of `leaves` are bound in any way.
  void entangle(const BitSet& leaves);
  /// Just `leaves` escape, and not what shares with them.
  void mark_escaped(const BitSet& leaves);
  void depend(BitSet premises, BitSet conclusions);
  /// Draws the conclusions of the dependencies.
  void propagate();

  /// Unifies `leaf` with a term that does not contain it, given that the result is finite. The
  /// term takes the leaf's place.
  void bind(Leaf leaf, const Occurrences& term, bool term_is_free);
  /// A term with `leaves` takes the place of `leaf`. Call propagate() afterwards.
  void replace(Leaf leaf, const BitSet& leaves);

  /// Appends numbers that are equal for equal facts.
  void write_key(std::vector<std::uint32_t>& key) const;

 private:
  void bind_variable(Leaf leaf, const Occurrences& term, bool term_is_free);
  void bind_term(Leaf leaf, const Occurrences& term);
  void forget(Leaf leaf);

  BitSet ground_;
  BitSet free_;
  BitSet nonlinear_;
  BitSet escaped_;
  /// Symmetric, and empty on the diagonal.
  std::vector<BitSet> sharing_;
  /// These may name replaced leaves, which stand for the terms that took their place.
  std::vector<Dependency> dependencies_;
  BitSet dependent_;
};

/// The set of one leaf.
inline BitSet only(Leaf leaf) {
  BitSet result;
  result.insert(leaf);
  return result;
}

}  // namespace sto::sharing
