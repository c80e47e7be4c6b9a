#pragma once

// Which terms an assignment can reach. The sharing of variables does not tell, since ground terms
// share compound terms too.
//
// The terms of a clause are put into groups, regardless of the order of its goals: two terms are in
// one group if they may ever share a variable or a compound term. One more member stands for all
// that global variables, attributes and unseen code can reach. A predicate is summarised by the
// groups of its arguments, so that calls of one predicate do not run together. The method is that
// of Steensgaard, "Points-to Analysis in Almost Linear Time", without fields and with summaries.

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "sharing/changes.hpp"
#include "sharing/world.hpp"

namespace sto::sharing {

/// The changes of each argument of a call, and last those of the global terms. Empty if all are
/// none.
using CallChanges = std::vector<Changes>;

/// Whether the assignment in the model of a built-in outlasts backtracking.
[[nodiscard]] bool assigns_lastingly(const Goal& model);

/// The groups of one clause. Its members are numbered: the arguments of the head, the global terms,
/// the variables, and then the arguments of each call.
struct Groups {
  /// For each member, the one that stands for its group.
  std::vector<std::uint32_t> leaders;
  /// By leader: what the clause and its callees do to the group.
  std::vector<Changes> changes;
  std::unordered_map<const Goal*, std::uint32_t> first_arguments;
};

/// The changes of the terms of one clause, in one call.
class ClauseChanges {
 public:
  /// No term changes.
  ClauseChanges() = default;
  ClauseChanges(const Groups& groups, std::uint32_t arity, const CallChanges& call);

  [[nodiscard]] bool is_empty() const { return all_ == 0; }
  [[nodiscard]] Changes of_all() const { return all_; }
  [[nodiscard]] Changes of_parameter(std::uint32_t index) const { return of_member(index); }
  [[nodiscard]] Changes of_globals() const { return of_member(arity_); }
  [[nodiscard]] Changes of_variable(VariableId id) const { return of_member(arity_ + 1 + id); }
  [[nodiscard]] Changes of_argument(const Goal& call, std::uint32_t index) const {
    return is_empty() ? 0 : of_member(groups_->first_arguments.at(&call) + index);
  }
  [[nodiscard]] CallChanges of_call(const Goal& call) const;

 private:
  [[nodiscard]] Changes of_member(std::uint32_t member) const {
    return is_empty() ? 0 : changes_[groups_->leaders[member]];
  }

  const Groups* groups_ = nullptr;
  std::uint32_t arity_ = 0;
  Changes all_ = 0;
  std::vector<Changes> changes_;
};

class Aliasing {
 public:
  /// What a predicate does, with all that it calls.
  struct Summary {
    /// As in Groups, for the arguments and the global terms.
    std::vector<std::uint32_t> leaders;
    std::vector<Changes> changes;
    bool assigns = false;
    bool uses_globals = false;
    /// It assigns, calls unseen code or delays a goal, so that terms may change before it is done.
    bool disturbs = false;

    bool operator==(const Summary&) const = default;
  };

  explicit Aliasing(const World& world) : world_(world) {}

  /// Takes in the predicates that the program has gained. While none assigns, that is one scan.
  void update();

  /// The changes of a call from outside. Any of its arguments but an unbound one may share a
  /// compound term with the others and with a global variable.
  [[nodiscard]] CallChanges of_entry(PredicateId predicate, const State& arguments) const;
  /// Those of `changes` that a call of `predicate` must know of.
  [[nodiscard]] CallChanges seen_by(PredicateId predicate, CallChanges changes) const;
  [[nodiscard]] ClauseChanges of_clause(PredicateId predicate, const Clause& clause,
                                        const CallChanges& call);
  [[nodiscard]] bool disturbs(PredicateId predicate) const {
    return predicate < summaries_.size() && summaries_[predicate].disturbs;
  }

 private:
  void summarise_from(PredicateId first);

  const World& world_;
  /// The predicates that were scanned for assignments.
  std::size_t scanned_ = 0;
  /// Empty while no predicate assigns.
  std::vector<Summary> summaries_;
  std::unordered_map<const Clause*, Groups> groups_;
};

}  // namespace sto::sharing
