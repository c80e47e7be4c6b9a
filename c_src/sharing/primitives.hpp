#pragma once

// What the primitives of the table of built-ins do to a state. prolog/sto/builtins/table.pl defines
// them.

#include <span>

#include "sharing/state.hpp"

namespace sto::sharing {

void make_ground(State& state, Node term);
void make_atomic(State& state, Node term);
void assume_variable(State& state, Node term);
void assume_nonvariable(State& state, Node term);
void entangle(State& state, std::span<const Node> terms);
void escape(State& state, std::span<const Node> terms);

enum class Portion : std::uint8_t { Part, Whole, Mix };
Node portion_of(State& state, Node term, Portion portion);

/// A copy of `term` in which the variables of `kept` are not renamed.
Node copy_of(State& state, Node term, Node kept);

/// `term` less each `Module:` in front of it, resolved.
Node unqualified(const State& state, Node term);

/// Whether asserting `clause` may add a clause that has a body.
bool may_be_rule(const State& state, Node clause);

}  // namespace sto::sharing
