#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "modes/flow.hpp"
#include "modes/uses.hpp"

namespace sto::modes {

/// A set of argument positions, a bit for each. Nothing is known of positions from 64 on.
using Positions = std::uint64_t;

Positions input_positions(const Mode& mode);
/// The outputs to which a built-in's row gives a ground type.
Positions promised_positions(const Mode& row, const TypeSystem& types);
Positions ground_positions(std::span<const TermId> arguments, const Flow& flow);
void ground_at(Positions positions, std::span<const TermId> arguments, Flow& flow);

/// What a call does as a whole, in whatever order its clauses are written: which arguments it makes
/// ground, and whether it can get by with the inputs that it has.
///
/// reverse/2 passes its output down twice, and assoc_to_list/2 passes a list with a hole that a
/// later goal fills. Neither is well moded, yet each grounds its output. To see that, the analysis
/// finds groundness dependencies (the domain known as Def) on demand. For a predicate whose
/// *inputs* are ground at the call, and some more arguments that are *assumed* to be ground in the
/// end, it finds all the arguments that are then ground in the end. Each such answer starts as "no
/// solution", and weakens to a fixpoint.
class Behaviour {
 public:
  /// Whose clauses are analysed. A call from them to any other predicate is a *callback*. It is
  /// taken to ground its outputs, and the caller of this class must check that.
  enum class Scope : std::uint8_t { Library, All };

  struct Invocation {
    PredicateId predicate = 0;
    Positions inputs = 0;
    /// For a callback to a predicate with given modes, the one that is used.
    std::optional<std::uint32_t> given{};

    bool operator==(const Invocation&) const = default;
  };
  struct Fault {
    Invocation within;
    std::uint32_t clause = 0;
    Violation violation;
  };
  struct Outcome {
    /// Ground after each solution, if there is no obstacle and the callbacks keep to their modes.
    Positions ground = 0;
    /// The nearest goal that lacks an input or cannot be judged.
    std::optional<Fault> obstacle;
    std::vector<Invocation> callbacks;
  };

  Behaviour(const Subject& subject, Scope scope) : subject_(subject), scope_(scope) {}

  [[nodiscard]] bool covers(PredicateId predicate) const;
  /// `predicate` must be covered.
  Outcome of_call(PredicateId predicate, Positions inputs);
  /// The first clause that can leave a variable in an output of `mode`.
  std::optional<Fault> unbound_output(PredicateId predicate, const Mode& mode);
  /// The arguments that are not inputs are outputs.
  [[nodiscard]] Mode mode_of(const Invocation& call) const;

 private:
  class Walk;
  using SummaryId = std::uint32_t;
  using Task = std::pair<SummaryId, std::uint32_t>;

  /// What the last walk of one clause found.
  struct ClauseResult {
    std::optional<Positions> ground;
    std::optional<Violation> obstacle;
    std::vector<SummaryId> callees;
    std::vector<Invocation> callbacks;
    bool is_pending = false;
  };
  /// The answer for one predicate, with its inputs and the arguments that are assumed.
  struct Summary {
    Invocation call;
    Positions assumed = 0;
    /// None while no solution is known.
    std::optional<Positions> ground;
    std::vector<ClauseResult> clauses;
    std::set<Task> dependents;
  };

  /// Adds the summary if it is new. Gives nothing if the predicate has too many.
  std::optional<SummaryId> find(PredicateId predicate, Positions inputs, Positions assumed);
  void schedule(Task task);
  void solve();
  /// The arguments of a library predicate that some clause gives to var/1, nonvar/1 or ground/1, or
  /// binds to a constant before it commits.
  Positions inspected(PredicateId predicate);

  const Subject& subject_;
  Scope scope_;
  std::deque<Summary> summaries_;
  std::map<std::tuple<PredicateId, Positions, Positions>, SummaryId> index_;
  std::unordered_map<PredicateId, std::size_t> summary_counts_;
  std::unordered_map<PredicateId, Positions> inspected_;
  std::vector<Task> pending_;
};

}  // namespace sto::modes
