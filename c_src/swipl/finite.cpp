// The check that a sound file makes when one side is a variable. See prolog/sto/sound/equations.pl.

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

/// The engine's test for cycles takes a third of the time of its search for a variable. No hook
/// runs before this has returned, so none sees the cycle.
bool bind_finite(term_t left, term_t right) {
  return PL_unify(left, right) && (!PL_is_compound(left) || PL_is_acyclic(left));
}

const auto kBindFinite = define<bind_finite>("bind_finite");

}  // namespace
}  // namespace sto::swipl
