// Atoms that outlive every clause. See prolog/sto/base/wrapping.pl and sound/store.pl.

#include <atomic>

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

bool retain_atom(term_t term) {
  atom_t atom = 0;
  checked(PL_get_atom_ex(term, &atom));
  PL_register_atom(atom);
  return true;
}

/// Unifies `stored` with the first `offered` atom that this process saw. Fails if it saw none.
bool first_atom(term_t offered, term_t stored) {
  static std::atomic<atom_t> first{0};
  atom_t atom = 0;
  if (atom_t none = 0; PL_get_atom(offered, &atom) && first.compare_exchange_strong(none, atom)) {
    PL_register_atom(atom);
  }
  return first != 0 && PL_unify_atom(stored, first);
}

const auto kFirstAtom = define<first_atom>("first_atom");
const auto kRetainAtom = define<retain_atom>("retain_atom");

}  // namespace
}  // namespace sto::swipl
