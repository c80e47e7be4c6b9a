// Unifying a goal with a stored clause without scanning the goal's large arguments.
// prolog/sto/sound/database.pl explains the method.

#include <array>
#include <cstddef>
#include <span>

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

/// The engine indexes no deeper than this.
constexpr int kOutlineDepth = 8;
/// These bound the cost of a call, and the recursion.
constexpr std::size_t kOutlineCells = 48;
constexpr std::size_t kWalkCells = 96;

std::size_t arity_of(term_t compound) {
  std::size_t arity = 0;
  checked(PL_get_compound_name_arity(compound, nullptr, &arity));
  return arity;
}

/// The variable occurrences of a small term.
class Occurrences {
 public:
  /// False if the term, read as a tree, is not small.
  bool collect(term_t term) {
    if (PL_is_variable(term)) {
      variables_.at(count_++) = checked(PL_copy_term_ref(term));
      return true;
    }
    if (!PL_is_compound(term)) return true;
    const std::size_t arity = arity_of(term);
    if (arity > cells_left_) return false;
    cells_left_ -= arity;
    const term_t each = new_term();
    for (std::size_t index = 1; index <= arity; ++index) {
      checked(_PL_get_arg(index, term, each));
      if (!collect(each)) return false;
    }
    return true;
  }

  /// Keeps one occurrence for each repetition of a variable, and no others.
  void keep_repeated() {
    std::size_t kept = 0;
    for (std::size_t first = 0; first < count_; ++first) {
      for (std::size_t second = first + 1; second < count_; ++second) {
        if (PL_compare(variables_.at(first), variables_.at(second)) != 0) continue;
        variables_.at(kept++) = variables_.at(first);
        break;
      }
    }
    count_ = kept;
  }

  [[nodiscard]] std::span<const term_t> variables() const { return {variables_.data(), count_}; }

 private:
  std::array<term_t, kWalkCells + 1> variables_{};
  std::size_t count_ = 0;
  std::size_t cells_left_ = kWalkCells;
};

/// Binds the variable `copy` to the top of `term`, with new variables for all else. Each argument
/// gets a share of `cells`, so that one large argument does not hide the others from the index.
void copy_top(term_t term, term_t copy, std::size_t cells, int depth) {
  if (!PL_is_compound(term)) {
    if (!PL_is_variable(term)) checked(PL_unify(copy, term));
    return;
  }
  functor_t functor = 0;
  checked(PL_get_functor(term, &functor));
  checked(PL_unify_compound(copy, functor));
  const std::size_t arity = PL_functor_arity(functor);
  if (depth == 0 || arity == 0 || cells == 0) return;
  const std::size_t share = cells > arity ? (cells - arity) * 2 / (arity + 1) : 0;
  const term_t from = checked(PL_new_term_refs(2));
  for (std::size_t index = 1; index <= arity; ++index) {
    checked(_PL_get_arg(index, term, from));
    checked(_PL_get_arg(index, copy, from + 1));
    copy_top(from, from + 1, share, depth - 1);
  }
}

bool is_small_and_linear(term_t term) {
  Occurrences occurrences;
  if (!occurrences.collect(term)) return false;
  for (const term_t variable : occurrences.variables()) {
    if (PL_is_attvar(variable)) return false;
  }
  occurrences.keep_repeated();
  return occurrences.variables().empty();
}

bool outline(term_t term, term_t copy) {
  if (!PL_is_variable(copy)) malformed("variable", copy);
  copy_top(term, copy, kOutlineCells, kOutlineDepth);
  return true;
}

/// `fresh` shares no variable with `term`, so each new cycle passes through a variable that `fresh`
/// repeats. `done` is false, and nothing is bound, if there is such a cycle or `fresh` is large.
bool unify_renamed(term_t fresh, term_t term, term_t done) {
  Occurrences occurrences;
  if (!occurrences.collect(fresh)) return PL_unify_bool(done, 0);
  occurrences.keep_repeated();
  const Frame frame(Frame::OnExit::Keep);
  if (!PL_unify(fresh, term)) return false;
  for (const term_t variable : occurrences.variables()) {
    if (!PL_is_compound(variable) || PL_is_acyclic(variable)) continue;
    frame.rewind();
    return PL_unify_bool(done, 0);
  }
  return PL_unify_bool(done, 1);
}

const auto kIsSmallAndLinear = define<is_small_and_linear>("is_small_and_linear");
const auto kOutline = define<outline>("outline");
const auto kUnifyRenamed = define<unify_renamed>("unify_renamed");

}  // namespace
}  // namespace sto::swipl
