// What prolog/sto/base/compat.pl needs to work round the engine's counting of atom references.

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

bool retain_atom(term_t term) {
  atom_t atom = 0;
  checked(PL_get_atom_ex(term, &atom));
  PL_register_atom(atom);
  return true;
}

const auto kRetainAtom = define<retain_atom>("retain_atom");

}  // namespace
}  // namespace sto::swipl
