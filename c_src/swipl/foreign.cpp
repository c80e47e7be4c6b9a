#include "swipl/foreign.hpp"

#include <exception>
#include <limits>
#include <new>
#include <stdexcept>

namespace sto::swipl {
namespace {

const Definition*& last_definition() {
  static const Definition* last = nullptr;
  return last;
}

foreign_t raise_system_error(const char* what) {
  const term_t error = PL_new_term_ref();
  return error != 0 &&
         PL_unify_term(error, PL_FUNCTOR_CHARS, "error", 2, PL_FUNCTOR_CHARS, "system_error", 1,
                       PL_CHARS, what, PL_VARIABLE) &&
         PL_raise_exception(error);
}

}  // namespace

foreign_t raise_current_exception() noexcept {
  try {
    throw;
  } catch (const PendingException&) {
    // Some PL_* calls fail in silence on a full stack, and that must not pass for the answer "no".
    if (PL_exception(nullptr) == 0) return static_cast<foreign_t>(PL_resource_error("memory"));
    return FALSE;
  } catch (const std::bad_alloc&) {
    return static_cast<foreign_t>(PL_resource_error("memory"));
  } catch (const std::length_error&) {
    return static_cast<foreign_t>(PL_resource_error("memory"));
  } catch (const std::exception& error) {
    return raise_system_error(error.what());
  } catch (...) {
    return raise_system_error("unknown C++ exception");
  }
}

void malformed(const char* expected, term_t culprit) {
  static_cast<void>(PL_domain_error(expected, culprit));
  throw PendingException{};
}

Pulse signal_pulse() {
  return Pulse([] { checked(PL_handle_signals() >= 0); });
}

Frame::~Frame() {
  // Discarding would take a pending exception's term with it.
  if (on_exit_ == OnExit::Undo && PL_exception(nullptr) == 0) {
    PL_discard_foreign_frame(frame_);
  } else {
    PL_close_foreign_frame(frame_);
  }
}

term_t argument(term_t compound, std::size_t index) {
  const term_t result = new_term();
  if (!PL_get_arg(index, compound, result)) malformed("compound", compound);
  return result;
}

std::string_view name_of(term_t term) {
  atom_t name = 0;
  std::size_t arity = 0;
  if (!PL_get_name_arity(term, &name, &arity)) malformed("callable", term);
  std::size_t length = 0;
  const char* text = PL_atom_nchars(name, &length);
  if (text == nullptr) malformed("callable", term);
  return {text, length};
}

std::uint64_t to_count(term_t integer) {
  std::size_t value = 0;
  checked(PL_get_size_ex(integer, &value));
  return value;
}

std::uint32_t to_index(term_t integer) {
  const std::uint64_t value = to_count(integer);
  if (value >= std::numeric_limits<std::uint32_t>::max()) malformed("index", integer);
  return static_cast<std::uint32_t>(value);
}

term_t make_atom(const char* name) {
  const term_t result = new_term();
  checked(PL_put_atom_chars(result, name));
  return result;
}

term_t make_integer(std::uint64_t value) {
  const term_t result = new_term();
  checked(PL_put_uint64(result, value));
  return result;
}

term_t make_compound(const char* name, std::initializer_list<term_t> arguments) {
  const term_t result = new_term();
  const atom_t atom = PL_new_atom(name);
  const functor_t functor = PL_new_functor(atom, arguments.size());
  PL_unregister_atom(atom);
  checked(PL_put_functor(result, functor));
  std::size_t index = 0;
  for (const term_t each : arguments) checked(PL_unify_arg(++index, result, each));
  return result;
}

Definition::Definition(const char* module, const char* name, int arity, Entry entry) noexcept
    : module_(module), name_(name), arity_(arity), entry_(entry), next_(last_definition()) {
  last_definition() = this;
}

void Definition::register_all() {
  for (const Definition* each = last_definition(); each != nullptr; each = each->next_) {
    PL_register_foreign_in_module(each->module_, each->name_, each->arity_,
                                  reinterpret_cast<pl_function_t>(each->entry_),
                                  PL_FA_VARARGS | PL_FA_NOTRACE);
  }
}

}  // namespace sto::swipl

extern "C" __attribute__((visibility("default"))) install_t install_sto() {
  sto::swipl::Definition::register_all();
}
