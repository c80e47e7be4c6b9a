// sto/1 and its unify hook. Both do the same: fail if a term is cyclic, else constrain its
// variables. prolog/sto/constraint/finite_term.pl documents them.

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

constexpr const char* kModule = "sto_constraint";

/// What the hook needs from the engine, looked up once.
struct Handles {
  atom_t attribute;
  /// The C interface cannot add an attribute. It can copy this constrained variable, and bind a
  /// plain variable to the copy, which wakes nothing.
  record_t constrained_variable;
  predicate_t constrain_any_term;
};

std::atomic<const Handles*> handles = nullptr;

/// Constrains a small term through the C interface. That cannot see sharing or cycles, so the walk
/// has a budget; a walk that ends within it has also proved the term finite.
class ShortWalk {
 public:
  explicit ShortWalk(const Handles& known) : handles_(known) {}

  /// False if it left the work unfinished.
  bool constrain(term_t term) {
    switch (PL_term_type(term)) {
      case PL_VARIABLE:
        return constrain_variable(term);
      case PL_TERM:
      case PL_LIST_PAIR:
      case PL_DICT:
        return constrain_arguments(term);
      default:
        return true;
    }
  }

 private:
  /// Past this many cells the engine's own walks are quicker. It also bounds the recursion.
  static constexpr std::size_t kBudget = 64;

  bool constrain_arguments(term_t compound) {
    std::size_t arity = 0;
    checked(PL_get_compound_name_arity(compound, nullptr, &arity));
    if (arity > cells_left_) return false;
    cells_left_ -= arity;
    const term_t each = new_term();
    for (std::size_t index = 1; index <= arity; ++index) {
      checked(_PL_get_arg(index, compound, each));
      if (!constrain(each)) return false;
    }
    return true;
  }

  bool constrain_variable(term_t variable) {
    if (scratch_ == 0) scratch_ = new_term();
    if (PL_get_attr(variable, scratch_)) {
      atom_t first = 0;
      return PL_get_arg(1, scratch_, scratch_) && PL_get_atom(scratch_, &first) &&
             first == handles_.attribute;
    }
    if (!PL_recorded(handles_.constrained_variable, scratch_)) {
      // On a full stack 9.0.4 raises nothing. Prolog will find room, or raise the overflow.
      checked(PL_exception(nullptr) == 0);
      return false;
    }
    return checked(PL_unify(variable, scratch_));
  }

  const Handles& handles_;
  std::size_t cells_left_ = kBudget;
  term_t scratch_ = 0;
};

bool constrain(term_t term) {
  const Handles& known = *handles.load(std::memory_order_acquire);
  return ShortWalk(known).constrain(term) ||
         PL_call_predicate(nullptr, PL_Q_PASS_EXCEPTION | PL_Q_NODEBUG, known.constrain_any_term,
                           term);
}

bool unify_hook(term_t /*attribute*/, term_t value) { return constrain(value); }

bool prepare_hook(term_t constrained_variable) {
  static const Handles known{PL_new_atom(kModule), checked(PL_record(constrained_variable)),
                             PL_predicate("constrain_any_term", 1, kModule)};
  handles.store(&known, std::memory_order_release);
  return true;
}

const auto kSto = define<constrain>("sto", kModule);
const auto kUnifyHook = define<unify_hook>("attr_unify_hook", kModule);
const auto kPrepareHook = define<prepare_hook>("prepare_hook", kModule);

}  // namespace
}  // namespace sto::swipl
