#pragma once

// Abstract unification, and the circularity test. Each function assumes that the unification is
// checked, so the state that it leaves describes finite terms only.

#include <cstdint>
#include <span>
#include <vector>

#include "sharing/state.hpp"

namespace sto::sharing {

/// Whether a unification that succeeds without the occurs check has made a cyclic term.
enum class Risk : std::uint8_t { None, Maybe, Always };

Risk unify(State& state, Value left, Value right);
/// Unifies each of `left` with the term at its position in `right`.
Risk unify_all(State& state, std::span<const Value> left, std::span<const Value> right);

/// The two terms are found to be identical. Binds nothing.
void identify(State& state, Value left, Value right);

struct PatternRisk {
  Risk risk = Risk::None;
  /// Occurrences of variables in the patterns, counted from 0 and from the left. With a new
  /// variable in the place of each, the unification is safe; what remains is to unify each new
  /// variable with the one that it replaced.
  std::vector<std::uint32_t> occurrences;
};

enum class Binding : std::uint8_t { Unify, Match };

/// Unifies `values` with `patterns`, which are terms of the clause whose variable 0 is root
/// `frame`. A match binds nothing in `values`.
PatternRisk unify_patterns(State& state, std::span<const Value> values,
                           std::span<const TermId> patterns, std::uint32_t frame, Binding binding);

/// Preunification: false if the two have different functors at a place near the top.
bool may_unify(const State& state, Value value, TermId pattern);

}  // namespace sto::sharing
