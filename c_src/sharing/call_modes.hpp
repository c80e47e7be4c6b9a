#pragma once

// Modes: what is known of a call's arguments, in a form that outlives one analysis.

#include <span>
#include <string>

#include "sharing/state.hpp"
#include "sharing/world.hpp"

namespace sto::sharing {

/// A mode for each argument: '+' for ground, '-' for linear and sharing with no other argument, '_'
/// for such an argument that is an unbound variable, and '?' for any term.
using Modes = std::string;

Modes modes_of(const State& state, std::span<const Value> arguments);

/// Makes `modes`, which has no '_', hold of the arguments that have `other` too.
void widen_modes(Modes& modes, const Modes& other);

/// The modes of a call pattern, with '-' in the place of '_'.
Modes reported_modes(const State& pattern);

/// The modes of the arguments of `terms[0]`, less its module, as if the other `terms` were further
/// arguments. Empty unless the functor of `terms[0]` is known.
Modes modes_inside_first(const State& state, std::span<const Value> terms);

/// The state whose roots are any arguments that have these modes.
State entry_state(const Modes& modes, const World& world, const Universe& universe);

}  // namespace sto::sharing
