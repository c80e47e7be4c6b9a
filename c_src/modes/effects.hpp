#pragma once

// Built-ins are judged by their models, so no mode in their table is trusted for a proof that
// the occurs check is not needed.

#include <optional>
#include <span>
#include <vector>

#include "modes/flow.hpp"
#include "modes/mode.hpp"

namespace sto::modes {

/// Applies a goal of kind Effect to `flow`, and says why it breaks `rules`, if it does.
std::optional<Reason> apply_effect(const Goal& effect, const Rules& rules, Flow& flow);

/// Applies the model of `builtin`, which takes no goals, to a call with `arguments`.
std::optional<Reason> apply_builtin(const Predicate& builtin, std::span<const TermId> arguments,
                                    const Rules& rules, Flow& flow);

/// For each predicate, whether it plainly has no solution, like throw/1 and what only calls it.
std::vector<bool> find_failing_predicates(const Program& program, Pulse& pulse);

}  // namespace sto::modes
