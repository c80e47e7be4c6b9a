#pragma once

#include <vector>

#include "term/term_graph.hpp"
#include "types/type_system.hpp"

namespace sto {

/// What the premises of a type judgement say about the variables of a clause. The judgement
/// `s1:S1, ..., sn:Sn => t:T` (Apt and Etalle, definition 21) is true exactly when entails(t, T)
/// holds after assume(si, Si) for each i. Terms are walked as trees.
class Typing {
 public:
  /// Knows nothing: each variable has the type `any`. The arguments must outlive it.
  Typing(const TermGraph& terms, TypeSystem& types) : terms_(&terms), types_(&types) {}

  void assume(TermId term, TypeId type);
  /// The premise that `left` and `right` are the same term, as after =/2: each gets the type of the
  /// other. Sound, but the equality itself is not remembered.
  void assume_equal(TermId left, TermId right);
  /// As after `fail`.
  void assume_false() { contradictory_ = true; }
  /// Keeps what holds under these premises or under the other's, as after a disjunction.
  void join_with(const Typing& other);

  /// No substitution meets the premises, so they entail everything.
  [[nodiscard]] bool is_contradictory() const { return contradictory_; }
  [[nodiscard]] bool entails(TermId term, TypeId type) const;
  [[nodiscard]] TypeId type_of_variable(VariableId variable) const;
  /// The least type that is entailed for `term`: "the type known".
  [[nodiscard]] TypeId type_of(TermId term) const;

 private:
  const TermGraph* terms_;
  TypeSystem* types_;
  std::vector<TypeId> variable_types_;
  bool contradictory_ = false;
};

/// Each member of `type` that shares no variable with `term` and unifies with it is an instance of
/// it (definition 10).
bool is_generic_expression(const TermGraph& terms, TypeSystem& types, TermId term, TypeId type);

}  // namespace sto
