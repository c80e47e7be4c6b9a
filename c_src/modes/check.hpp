#pragma once

#include <optional>
#include <vector>

#include "modes/behaviour.hpp"
#include "modes/mode.hpp"
#include "modes/uses.hpp"

namespace sto::modes {

struct Question {
  Rules rules;
  /// Each is a predicate, and the index of one of its given modes.
  std::vector<std::pair<PredicateId, std::uint32_t>> roots;
  /// More roots, which leave the other calls to their predicates free. Outputs have no type.
  std::vector<std::pair<PredicateId, Mode>> seeds;
};

/// A goal, or the head, of a clause of one of the uses in an Answer.
struct Place {
  std::uint32_t use = 0;
  std::uint32_t clause = 0;
  GoalId goal = kHead;
};

struct Finding {
  Place place;
  Violation violation;
};

struct Answer {
  struct Reached {
    Use use;
    /// The last call on a shortest chain from a root. None for a root.
    std::optional<Place> caller;
  };
  struct Reported {
    Finding finding;
    /// For Reason::InsideLibrary, a violation in the library that the call leads to.
    std::optional<Finding> cause;
  };

  /// A complete moding, the roots first.
  std::vector<Reached> uses;
  /// The property holds exactly if there are none.
  std::vector<Reported> findings;
};

/// `program` and `types` must outlive the result. The named types are those below `named_types`.
Subject make_subject(const Program& program, TypeSystem& types, TypeId named_types,
                     ModeTable given);

/// Answers questions about one subject, which must outlive it.
class Checker {
 public:
  explicit Checker(const Subject& subject)
      : subject_(subject),
        library_(subject, Behaviour::Scope::Library),
        all_(subject, Behaviour::Scope::All) {}

  /// Decides a property for the roots and all that they reach.
  ///
  /// Each use is taken to have the property until one of its clauses refutes it, and then its
  /// callers choose again: a greatest fixpoint, in time linear in the clauses of the uses that it
  /// meets. The answer rests only on the last verdict on each clause reached, so it is a proof in
  /// itself.
  Answer check(const Question& question);

 private:
  const Subject& subject_;
  Behaviour library_;
  Behaviour all_;
};

}  // namespace sto::modes
