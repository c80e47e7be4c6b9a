// Checks that are quicker than the engine's own. See prolog/sto/sound/equations.pl and runtime.pl.

#include <cstddef>

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

/// The engine's test for cycles takes a third of the time of its search for a variable. No hook
/// runs before this has returned, so none sees the cycle.
bool bind_finite(term_t left, term_t right) {
  return PL_unify(left, right) && (!PL_is_compound(left) || PL_is_acyclic(left));
}

/// `rest` is `list` from its first element that unifies with `element`, cycles allowed. Nothing is
/// bound but `rest`. The search gives up after a while, so that Prolog can handle signals.
bool skip_clashes(term_t element, term_t list, term_t rest) {
  constexpr std::size_t kStride = 10'000;
  const term_t cell = checked(PL_copy_term_ref(list));
  const term_t head = new_term();
  const term_t tail = new_term();
  {
    const Frame frame(Frame::OnExit::Undo);
    for (std::size_t step = 0; step < kStride && PL_get_list(cell, head, tail); ++step) {
      if (PL_unify(element, head)) break;
      checked(PL_exception(nullptr) == 0);
      frame.rewind();
      checked(PL_put_term(cell, tail));
    }
  }
  return PL_unify(rest, cell);
}

const auto kSkipClashes = define<skip_clashes>("skip_clashes");
const auto kBindFinite = define<bind_finite>("bind_finite");

}  // namespace
}  // namespace sto::swipl
