// The foreign side of prolog/sto/unify/sto_test.pl.

#include <array>
#include <utility>

#include "swipl/foreign.hpp"
#include "swipl/shared_term_reader.hpp"
#include "unify/decide.hpp"
#include "unify/witness.hpp"

namespace sto::swipl {
namespace {

using unify::kNone;
using unify::Step;

constexpr std::array kActionNames{"decompose", "swap", "eliminate", "occurs_check"};

/// A witness as the ground term plan(Cells, Steps). The graph was read from a copy, so the plan
/// tells Prolog how to build the steps from the user's own equation, which is cell 1.
class Plan {
 public:
  /// The nodes up to `equation` are its subterms; the later ones are instances of those.
  Plan(const TermGraph& terms, TermId equation, const std::vector<Step>& steps)
      : terms_(terms),
        equation_(equation),
        steps_(steps),
        places_(equation),
        models_(terms.symbols().size()),
        numbers_(terms.size(), kNone) {
    for (TermId node = 0; node <= equation; ++node) {
      std::uint32_t index = 0;
      for (const TermId argument : terms.arguments_of(node)) places_[argument] = {node, ++index};
      if (!terms.is_variable(node)) models_[terms.symbol_of(node)] = node;
    }
    number_cells();
  }

  [[nodiscard]] term_t make() const {
    const term_t cells = make_list(cells_, [this](TermId node) { return make_cell(node); });
    const term_t steps = make_list(steps_, [this](const Step& step) {
      return make_compound("step", {make_atom(kActionNames[static_cast<std::size_t>(step.action)]),
                                    make_number(step.left), make_number(step.right)});
    });
    return make_compound("plan", {cells, steps});
  }

 private:
  /// Each cell comes after those that it is built from.
  void number_cells() {
    std::vector<bool> is_needed(terms_.size());
    for (const Step& step : steps_) is_needed[step.left] = is_needed[step.right] = true;
    for (auto node = static_cast<TermId>(terms_.size() - 1); node > equation_; --node) {
      if (!is_needed[node]) continue;
      is_needed[models_[terms_.symbol_of(node)]] = true;
      for (const TermId argument : terms_.arguments_of(node)) is_needed[argument] = true;
    }
    for (TermId node = 0; node < equation_; ++node) {
      if (is_needed[node]) is_needed[places_[node].first] = true;
    }
    const auto add = [&](TermId node) {
      if (!is_needed[node]) return;
      cells_.push_back(node);
      numbers_[node] = static_cast<std::uint32_t>(cells_.size());
    };
    for (TermId node = equation_ + 1; node-- > 0;) add(node);
    for (TermId node = equation_ + 1; node < terms_.size(); ++node) add(node);
  }

  [[nodiscard]] term_t make_number(TermId node) const { return make_integer(numbers_[node]); }

  [[nodiscard]] term_t make_cell(TermId node) const {
    if (node == equation_) return make_atom("equation");
    if (node < equation_) {
      const auto [parent, index] = places_[node];
      return make_compound("part", {make_number(parent), make_integer(index)});
    }
    const term_t arguments =
        make_list(terms_.arguments_of(node), [this](TermId each) { return make_number(each); });
    return make_compound("like", {make_number(models_[terms_.symbol_of(node)]), arguments});
  }

  const TermGraph& terms_;
  TermId equation_;
  const std::vector<Step>& steps_;
  /// A parent of each subterm, and its position there.
  std::vector<std::pair<TermId, std::uint32_t>> places_;
  /// A subterm with each symbol.
  std::vector<TermId> models_;
  std::vector<TermId> cells_;
  std::vector<std::uint32_t> numbers_;
};

bool decide_sto(term_t skeleton, term_t factors, term_t max_steps, term_t wanted, term_t answer) {
  Pulse pulse = signal_pulse();
  auto [terms, equation] = read_shared_term(skeleton, factors, pulse);
  if (terms.arguments_of(equation).size() != 2) malformed("equation", skeleton);
  const TermId left = terms.arguments_of(equation)[0];
  const TermId right = terms.arguments_of(equation)[1];
  const unify::Decision decision =
      unify::decide_sto(terms, left, right, pulse, to_count(max_steps));
  if (decision.verdict != unify::Verdict::Sto) {
    return PL_unify_atom_chars(answer,
                               decision.verdict == unify::Verdict::Nsto ? "nsto" : "out_of_steps");
  }
  if (name_of(wanted) != "witness") return PL_unify_atom_chars(answer, "sto");
  const std::vector<Step> steps = unify::witness_of(terms, left, right, decision.derivation, pulse);
  return PL_unify(answer, Plan(terms, equation, steps).make());
}

const auto kDecideSto = define<decide_sto>("decide_sto");

}  // namespace
}  // namespace sto::swipl
