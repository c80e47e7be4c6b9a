#pragma once

// Two ways to find, in near-linear time, a run that meets the occurs check.

#include <optional>
#include <span>
#include <vector>

#include "term/pulse.hpp"
#include "unify/system.hpp"

namespace sto::unify {

/// Pivots among `equations` that form a cycle with nothing decomposed, if there are any. Each
/// equation must have a variable on the left.
std::optional<std::vector<EquationId>> direct_cycle(const TermGraph& terms,
                                                    std::span<const Equation> equations,
                                                    Pulse& pulse);

/// The run that takes each pivot as it comes and steps over clashes, if it closes a cycle. It does
/// whenever the terms unify as rational trees only.
std::optional<Derivation> greedy_cycle(const TermGraph& terms, TermId left, TermId right,
                                       Pulse& pulse);

}  // namespace sto::unify
