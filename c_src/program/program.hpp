#pragma once

#include <cstdint>
#include <vector>

#include "term/term_graph.hpp"

namespace sto {

using PredicateId = std::uint32_t;
/// Numbers the goals of one clause as the user wrote them, from 1. The head is 0.
using GoalId = std::uint32_t;
inline constexpr GoalId kHead = 0;

/// The primitives in which built-ins are modelled. prolog/sto/builtins/table.pl gives their
/// meaning.
enum class Effect : std::uint8_t {
  Unify,
  Bind,
  Ground,
  Atomic,
  Var,
  Nonvar,
  Same,
  Linear,
  Any,
  Copy,
  Part,
  Whole,
  Mix,
  Entangle,
  Store,
  Link,
  Load,
  Attach,
  ReadAttributes,
  Assign,
  AssignCopy,
  Asserts,
};

/// A clause body in normal form. Goals nest at most a few hundred deep, so recursion is safe.
struct Goal {
  enum class Kind : std::uint8_t {
    And,      ///< `goals` in order; true if there are none.
    Or,       ///< One of `goals`; fails if there are none.
    Cases,    ///< `goals` is If, Then, If, Then, ..., Else. Soft cuts too.
    Not,      ///< `goals[0]` runs, and its bindings are undone.
    Cut,      ///< !/0.
    Unify,    ///< =/2 on `terms`.
    Call,     ///< `callee` on `terms`.
    Unknown,  ///< A goal that may call anything, with the variables of `terms`.
    Meta,     ///< A built-in that takes goals, such as findall/3. `goals[0]` is its model.
    // The rest occur in models only, and have no id.
    Collect,  ///< `terms[1]`, a new variable, is a list of copies of `terms[0]` from `goals[0]`.
    Later,    ///< `goals[0]` may run at any later time. `terms` holds its variables.
    Effect,   ///< `effect` on `terms`.
  };

  Kind kind = Kind::And;
  Effect effect = Effect::Unify;
  GoalId id = kHead;
  PredicateId callee = 0;
  std::vector<TermId> terms;
  std::vector<Goal> goals;
};

struct Clause {
  /// Variables are numbered from 0 in each clause. Some of the numbers may be unused.
  std::uint32_t variable_count = 0;
  /// The head of a => rule matches the call and binds nothing in it.
  bool head_only_matches = false;
  /// The clause as written is lost: `head` is distinct variables and `body` is Unknown.
  bool hidden = false;
  std::vector<TermId> head;
  Goal body;
};

struct Predicate {
  enum class Kind : std::uint8_t {
    Query,    ///< A root: one clause, whose body is the goal asked about.
    Static,   ///< `clauses` is the whole definition.
    Open,     ///< Dynamic or multifile: there may be more than `clauses`.
    Tabled,   ///< With a moded or subsumptive table, which unifies outside `clauses`.
    Builtin,  ///< The one clause has distinct variables for a head and the model for a body.
    Opaque,   ///< Foreign, with no entry in the table of built-ins. No clauses.
  };

  /// The built-ins whose failure tells something too.
  enum class Test : std::uint8_t { None, Var, Nonvar, Ground };

  Kind kind = Kind::Static;
  Test test = Test::None;
  std::uint32_t arity = 0;
  /// Findings inside it belong to the user's call.
  bool in_library = false;
  /// The arguments, from 0, that the engine wraps in Module:Argument on a call.
  std::vector<std::uint32_t> qualified_arguments;
  /// The arguments, from 0, that pass only the variables of a closure. The clauses have the rest.
  std::vector<std::uint32_t> closure_arguments;
  /// The functors of the compound terms in those closures.
  std::vector<SymbolId> closure_functors;
  std::vector<Clause> clauses;
};

/// Queries, first, and all that they reach. A predicate that is passed known closures stands here
/// once for each combination of them, with calls to the closure resolved.
struct Program {
  TermGraph terms;
  std::vector<Predicate> predicates;
};

}  // namespace sto
