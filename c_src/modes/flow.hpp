#pragma once

#include <optional>
#include <span>
#include <vector>

#include "term/bit_set.hpp"
#include "term/term_graph.hpp"
#include "types/typing.hpp"

namespace sto::modes {

/// The variables that occur more than once in a family of terms.
class Repeats {
 public:
  Repeats(const TermGraph& terms, std::span<const TermId> family);

  [[nodiscard]] bool contains(VariableId variable) const;

 private:
  std::vector<VariableId> sorted_;
};

/// What is known about the variables of a clause at one point of its body. A variable is
///
///   - *ground* if the modes so far, or its type, say so;
///   - *seen* unless it is sure to stand for a linear term that shares with no other variable;
///   - *produced* if it has been an output, or has been bound in some way that is not known.
class Flow {
 public:
  /// Types are followed if `types` is given.
  explicit Flow(const TermGraph& terms, TypeSystem* types = nullptr);

  [[nodiscard]] bool is_reachable() const {
    return reachable_ && !(typing_ && typing_->is_contradictory());
  }
  void fail() { reachable_ = false; }
  /// Both must be reachable.
  void join_with(const Flow& other);

  [[nodiscard]] bool is_ground_variable(VariableId variable) const;
  [[nodiscard]] bool is_seen(VariableId variable) const { return seen_.contains(variable); }
  [[nodiscard]] bool is_produced(VariableId variable) const { return produced_.contains(variable); }

  [[nodiscard]] bool is_ground(TermId term) const;
  [[nodiscard]] bool has_unseen_variable(TermId term) const;
  /// No variable of `term` is seen, or repeated in its family.
  [[nodiscard]] bool is_fresh(TermId term, const Repeats& repeats) const;

  void make_ground(TermId term);
  void see(TermId term);
  void produce(TermId term);
  /// `term` is seen, and those of its variables that are not ground are produced.
  void disturb(TermId term);
  /// The two have been unified, and what was known of one now holds of the other.
  void equate(TermId left, TermId right);

  // Without types, assume() does nothing, and a type is `ground` or `any`.
  void assume(TermId term, TypeId type);
  [[nodiscard]] bool entails(TermId term, TypeId type) const;
  [[nodiscard]] TypeId type_of(TermId term) const;

  [[nodiscard]] const TermGraph& terms() const { return *terms_; }

 private:
  const TermGraph* terms_;
  TypeSystem* types_;
  std::optional<Typing> typing_;
  BitSet ground_;
  BitSet seen_;
  BitSet produced_;
  bool reachable_ = true;
};

}  // namespace sto::modes
