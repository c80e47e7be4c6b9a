#pragma once

// The thin layer over SWI-Prolog.h that all glue code uses.

#include <SWI-Prolog.h>

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "term/pulse.hpp"

namespace sto::swipl {

/// Unwinds C++ frames while a Prolog exception is pending in the engine.
struct PendingException {};

/// For a PL_* call that fails only with an exception.
template <typename Result>
Result checked(Result result) {
  if (!result) throw PendingException{};
  return result;
}

/// Turns the C++ exception being handled into a Prolog one. Call it inside a catch block.
foreign_t raise_current_exception() noexcept;

/// Raises a domain error about a term that the Prolog side should never have sent.
[[noreturn]] void malformed(const char* expected, term_t culprit);

/// Polls for signals, so that Ctrl-C and call_with_time_limit/2 stop a computation.
Pulse signal_pulse();

/// Frees the term references made in its scope; with `Undo`, also the bindings.
class Frame {
 public:
  enum class OnExit : std::uint8_t { Keep, Undo };

  explicit Frame(OnExit on_exit) : frame_(checked(PL_open_foreign_frame())), on_exit_(on_exit) {}
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;
  Frame(Frame&&) = delete;
  Frame& operator=(Frame&&) = delete;
  ~Frame();

  /// Undoes the bindings that were made in its scope so far.
  void rewind() const { PL_rewind_foreign_frame(frame_); }

 private:
  fid_t frame_;
  OnExit on_exit_;
};

// Reading. Each raises a type error if the term is of another kind.

inline term_t new_term() { return checked(PL_new_term_ref()); }
/// Arguments count from 1.
term_t argument(term_t compound, std::size_t index);
/// The name of an atom or a compound, which must be Latin-1.
std::string_view name_of(term_t term);
std::uint32_t to_index(term_t integer);
std::uint64_t to_count(term_t integer);

/// Calls `visit(term_t)` on each element. The references made by `visit` are freed after it.
template <typename Visit>
void for_each_element(term_t list, Visit visit) {
  const term_t tail = checked(PL_copy_term_ref(list));
  const term_t head = new_term();
  while (PL_get_list(tail, head, tail)) {
    const term_t first_new = new_term();
    visit(head);
    PL_reset_term_refs(first_new);
  }
  checked(PL_get_nil_ex(tail));
}

// Building.

term_t make_atom(const char* name);
term_t make_integer(std::uint64_t value);
term_t make_compound(const char* name, std::initializer_list<term_t> arguments);

/// The list of `make(item)`. The references made by `make` are freed after each item.
template <typename Items, typename Make>
term_t make_list(const Items& items, Make make) {
  const term_t list = new_term();
  checked(PL_put_nil(list));
  for (auto item = std::rbegin(items); item != std::rend(items); ++item) {
    const term_t first_new = new_term();
    checked(PL_cons_list(list, make(*item), list));
    PL_reset_term_refs(first_new);
  }
  return list;
}

/// A deterministic foreign predicate of module sto_native. Define one at namespace scope:
///
///     const auto kThing = define<thing>("thing");
///
/// where `bool thing(term_t, ...)` may throw. No C++ exception reaches Prolog's frames.
class Definition {
 public:
  using Entry = foreign_t (*)(term_t first_argument, int arity, control_t);

  Definition(const char* module, const char* name, int arity, Entry entry) noexcept;
  /// The list holds its address, so not even a return may copy it.
  Definition(const Definition&) = delete;
  Definition& operator=(const Definition&) = delete;
  static void register_all();

 private:
  const char* module_;
  const char* name_;
  int arity_;
  Entry entry_;
  const Definition* next_;
};

namespace detail {

template <typename... Terms>
constexpr std::size_t arity_of(bool (* /*function*/)(Terms...)) {
  return sizeof...(Terms);
}

template <auto Function>
foreign_t guarded(term_t first, int /*arity*/, control_t /*context*/) {
  try {
    return [first]<std::size_t... Index>(std::index_sequence<Index...>) {
      return Function((first + Index)...);
    }
    (std::make_index_sequence<arity_of(Function)>{});
  } catch (...) {
    return raise_current_exception();
  }
}

}  // namespace detail

template <auto Function>
Definition define(const char* name, const char* module = "sto_native") noexcept {
  return {module, name, static_cast<int>(detail::arity_of(Function)), detail::guarded<Function>};
}

}  // namespace sto::swipl
