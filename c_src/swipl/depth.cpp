// A way out of call_with_depth_limit/3. See prolog/sto/sound/depth/copies.pl.

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

/// Runs `Module:Goal` once. The engine lifts the depth limit for a query that is not debugged, and
/// forgets how deep that query went, so all this counts as one call.
bool call_unlimited(term_t goal) {
  static predicate_t call = PL_predicate("call", 1, "system");
  return PL_call_predicate(nullptr, PL_Q_NODEBUG | PL_Q_PASS_EXCEPTION, call, goal);
}

const auto kCallUnlimited = define<call_unlimited>("call_unlimited");

}  // namespace
}  // namespace sto::swipl
