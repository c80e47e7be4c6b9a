#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "program/program.hpp"
#include "types/type_system.hpp"

namespace sto::modes {

enum class Direction : std::uint8_t {
  Input,   ///< `+`
  Output,  ///< `-`
  Open,    ///< `?`: an input that need not be ground.
};

struct ArgumentMode {
  Direction direction = Direction::Input;
  TypeId type = kGroundType;

  [[nodiscard]] bool is_output() const { return direction == Direction::Output; }
  bool operator==(const ArgumentMode&) const = default;
};

using Mode = std::vector<ArgumentMode>;

/// A property of programs, as the conditions that make it up. The definitions are those of Apt and
/// Pellegrini (AP) and of Apt and Etalle (AE).
struct Rules {
  // How data must flow through a body. These also decide which mode is inferred for a call.
  bool ground_inputs = false;     ///< Well moded: AP 4.1.
  bool typed_inputs = false;      ///< Well typed: AE 22.
  bool fresh_outputs = false;     ///< Nicely moded: AP 5.1.
  bool variable_outputs = false;  ///< With fresh outputs, simply moded: AE 26.
  bool linear_outputs = false;    ///< Strict: AP 6.1.
  /// The flow only guides inference, and breaking it is no violation.
  bool heads_only = false;
  /// A library predicate is judged by its behaviour (behaviour.hpp), not by its clauses, and a
  /// built-in is taken to keep the promise of its mode. That says nothing of the unifications
  /// inside them, so no proof of NSTO may ask for this.
  bool library_by_behaviour = false;
  /// Likewise for all predicates.
  bool all_by_behaviour = false;

  bool input_linear_heads = false;   ///< AP 3.2.
  bool output_linear_heads = false;  ///< AP 3.2.
  bool input_safe_heads = false;     ///< AE 14.

  // What is asked of a unification inside a built-in, which has no head to judge.
  bool builtins_nsto = false;
  bool builtins_match = false;
};

enum class Reason : std::uint8_t {
  // Flow.
  InputNotGround,
  OutputNotGround,
  NeitherSideGround,
  OutputNotFresh,
  OutputRepeated,
  OutputNotVariable,
  InputType,
  OutputType,
  // Heads, and =/2 as the fact X = X.
  HeadInputRepeated,
  HeadOutputRepeated,
  HeadNotGeneric,
  HeadInputsOverlap,
  BothSidesInput,
  BothSidesOutput,
  NeitherSideMatches,
  HiddenUnification,
  // What cannot be judged.
  UnknownGoal,
  UnknownClauses,
  DelayedGoal,
  GlobalVariable,
  DestructiveAssignment,
  QualifiedOutput,
  TooManyModes,
  /// Each => rule of the callee has a pattern where the call may have a variable.
  NoMatchingRule,
  /// The callee is a library predicate, and the violation is somewhere below it.
  InsideLibrary,
};

[[nodiscard]] constexpr bool concerns_flow(Reason reason) { return reason <= Reason::OutputType; }

/// One way in which a clause breaks the rules.
struct Violation {
  Reason reason = Reason::UnknownGoal;
  GoalId goal = kHead;
  std::optional<std::uint32_t> argument{};
  std::optional<VariableId> variable{};
  TypeId wanted = kAnyType;
  TypeId known = kAnyType;
  /// The mode in which the goal was judged. Empty for a head, and where none applies.
  Mode call_mode{};
};

using Violations = std::vector<Violation>;

}  // namespace sto::modes
