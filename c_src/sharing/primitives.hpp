#pragma once

// What the primitives of the table of built-ins do to a state. prolog/sto/builtins/table.pl defines
// them.

#include <span>

#include "sharing/state.hpp"

namespace sto::sharing {

void make_ground(State& state, Value term);
void make_atomic(State& state, Value term);
void assume_variable(State& state, Value term);
void assume_nonvariable(State& state, Value term);
void entangle(State& state, std::span<const Value> terms);
void escape(State& state, std::span<const Value> terms);

enum class Portion : std::uint8_t { Part, Whole, Mix };
Value portion_of(State& state, Value term, Portion portion);

/// A copy of `term` in which the variables of `kept` are not renamed.
Value copy_of(State& state, Value term, Value kept);

/// `term` less each `Module:` in front of it, resolved.
Value unqualified(const State& state, Value term);

/// Whether asserting `clause` may add a clause that has a body.
bool may_be_rule(const State& state, Value clause);

}  // namespace sto::sharing
