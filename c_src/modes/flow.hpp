#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <utility>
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
///
/// A goal can tell more once later goals have run: after `Ys = [a|Rest]`, Ys is ground as soon as
/// Rest is. The flow keeps such goals as *dependencies*, and settle() applies them again.
class Flow {
 public:
  using Inference = std::function<void(Flow&)>;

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
  /// Only for a flow without types.
  void make_variable_ground(VariableId variable);
  void see(TermId term);
  void produce(TermId term);
  /// `term` is seen, and those of its variables that are not ground are produced.
  void disturb(TermId term);
  /// The two have been unified, and what was known of one now holds of the other.
  void equate(TermId left, TermId right);

  /// `variable` has been bound to `term`, which does not contain it. As for a term in an output of
  /// the head, the variables of `term` can still be outputs, if `variable` could have been one.
  void build(TermId variable, TermId term);
  /// A goal is about to get `terms`. Disturbs each variable that build() has made a part or an
  /// alias of one of theirs, since the goal can bind that variable too.
  void expose(std::span<const TermId> terms);

  /// Applies `inference` now, and again in settle() until all of `terms` are ground. It must only
  /// add groundness or types to `terms`, and must hold at all later times.
  void depend(std::span<const TermId> terms, Inference inference);
  /// Like equate(), but the equality is kept as a dependency.
  void depend_on_equality(TermId left, TermId right);
  /// `to` is ground as soon as `from` is.
  void depend_on_groundness(TermId from, TermId to);
  /// Applies the dependencies until they make nothing more ground.
  void settle();

  // Without types, assume() does nothing, and a type is `ground` or `any`.
  void assume(TermId term, TypeId type);
  [[nodiscard]] bool entails(TermId term, TypeId type) const;
  [[nodiscard]] TypeId type_of(TermId term) const;

  [[nodiscard]] const TermGraph& terms() const { return *terms_; }

 private:
  struct Dependency {
    /// Those that were not ground when the dependency was made.
    std::vector<TermId> variables;
    Inference inference;
    /// An estimate of the work to apply it.
    std::size_t cost = 1;
  };
  using Dependencies = std::vector<std::shared_ptr<const Dependency>>;

  [[nodiscard]] std::vector<TermId> open_variables(std::span<const TermId> terms) const;
  void join_facts(const Flow& other);
  void adopt(const Flow& other, std::span<const TermId> variables);
  void depend_on_either(Flow left, Flow right);
  void keep(Dependency dependency);

  const TermGraph* terms_;
  TypeSystem* types_;
  std::optional<Typing> typing_;
  BitSet ground_;
  BitSet seen_;
  BitSet produced_;
  /// From a variable to one that occurs in the term that build() bound it to.
  std::set<std::pair<VariableId, VariableId>> parts_;
  Dependencies dependencies_;
  /// Something has been learned since the dependencies were last applied.
  bool has_news_ = false;
  bool reachable_ = true;
};

}  // namespace sto::modes
