#pragma once

// What destructive assignment may do to a term, and what a state must forget because of it.

#include <cstdint>
#include <span>

#include "sharing/state.hpp"

namespace sto::sharing {

/// A set of the constants below. The empty set stands for a term that no assignment reaches.
using Changes = std::uint8_t;

/// An argument is replaced. By itself this stands for a ground value, which adds no variable.
inline constexpr Changes kOverwrites = 1U << 0U;
/// The value may have variables.
inline constexpr Changes kAddsVariables = 1U << 1U;
/// Backtracking does not undo the assignment.
inline constexpr Changes kLasts = 1U << 2U;
/// The argument that is replaced may be an unbound variable.
inline constexpr Changes kBinds = 1U << 3U;
/// The value is not copied, so backtracking may leave a variable in a term that did not hold it.
inline constexpr Changes kLinks = 1U << 4U;
/// A delayed goal makes the assignment, so it may follow any unification.
inline constexpr Changes kDelayed = 1U << 5U;

/// A place in a clause where terms may have changed. Each covers those before it.
enum class Moment : std::uint8_t {
  Unified,   ///< Delayed goals may have run.
  Calling,   ///< A call starts, which backtracking may resume after a lasting assignment.
  Resumed,   ///< Backtracking may have come back to here.
  Assigned,  ///< Any assignment may have been made.
};

/// Whether a term with these changes may be another at that moment.
[[nodiscard]] bool may_differ(Changes changes, Moment moment);

/// Forgets all that may be untrue at `moment`. `changes` has an element for each root. Roots with
/// different changes share neither a variable nor a compound term.
void forget_changed(State& state, std::span<const Changes> changes, Moment moment);

}  // namespace sto::sharing
