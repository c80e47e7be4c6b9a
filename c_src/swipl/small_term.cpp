// A bounded look at the size of a term. See prolog/sto/constraint/coroutines.pl.

#include <cstddef>

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

/// A walk of this many cells costs about as much as posting a constraint. It bounds the recursion.
constexpr std::size_t kSmall = 64;

/// Takes the arguments of a term, read as a tree, out of `cells_left`. False if there are too many.
bool fits(term_t term, std::size_t& cells_left) {
  if (!PL_is_compound(term)) return true;
  std::size_t arity = 0;
  checked(PL_get_compound_name_arity(term, nullptr, &arity));
  if (arity > cells_left) return false;
  cells_left -= arity;
  const term_t each = new_term();
  for (std::size_t index = 1; index <= arity; ++index) {
    checked(_PL_get_arg(index, term, each));
    if (!fits(each, cells_left)) return false;
  }
  return true;
}

/// The engine's own measure of size also counts attributes, which reach all related variables.
bool is_small_term(term_t term) {
  std::size_t cells_left = kSmall;
  return fits(term, cells_left);
}

const auto kIsSmallTerm = define<is_small_term>("is_small_term");

}  // namespace
}  // namespace sto::swipl
