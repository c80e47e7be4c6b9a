#include "unify/choices.hpp"

#include <algorithm>
#include <functional>
#include <span>
#include <utility>

namespace sto::unify {
namespace {

using Indices = std::vector<std::uint32_t>;

class ChoiceFinder {
 public:
  ChoiceFinder(const System& system, Closure& closure)
      : terms_(system.terms),
        equations_(system.equations),
        closure_(closure),
        is_argument_(terms_.size()),
        may_get_equation_(terms_.size()) {
    choices_.is_idle.resize(equations_.size());
    for (TermId node = 0; node < terms_.size(); ++node) {
      for (const TermId argument : terms_.arguments_of(node)) {
        is_argument_[argument] = true;
        if (closure.may_decompose(node)) may_get_equation_[argument] = true;
      }
    }
  }

  Choices find() && {
    std::vector<std::pair<TermId, std::uint32_t>> sides;
    for (std::uint32_t index = 0; index < equations_.size(); ++index) {
      const Equation& each = equations_[index];
      if (!closure_.leads_to_cycle(each.left)) {
        choices_.is_idle[index] = true;
      } else if (closure_.candidate_count(each.left) == 1) {
        choices_.safe_pivots.push_back(index);
      } else {
        sides.emplace_back(each.left, index);
        if (terms_.is_variable(each.right)) sides.emplace_back(each.right, index);
      }
    }
    std::ranges::sort(sides);
    Indices own;
    for (std::size_t at = 0; at < sides.size(); ++at) {
      own.push_back(sides[at].second);
      if (at + 1 < sides.size() && sides[at + 1].first == sides[at].first) continue;
      add_variable(sides[at].first, own);
      own.clear();
    }
    std::ranges::stable_sort(choices_.variables, std::greater{}, &Choices::Variable::is_settled);
    return std::move(choices_);
  }

 private:
  void add_variable(TermId variable, Indices& own) {
    const bool is_closed = !is_argument_[variable];
    if (is_closed && own.size() <= 2) {
      // A lone X = S just disappears, and X = S, X = T leaves S = T whichever is the pivot.
      choices_.safe_pivots.push_back(own.front());
      return;
    }
    const bool has_alias = std::ranges::any_of(
        own, [this](std::uint32_t index) { return terms_.is_variable(equations_[index].right); });
    Indices pivots = is_closed && !has_alias ? closed_subset_pivots(own) : unrefuted(own);
    const bool is_settled = !may_get_equation_[variable];
    if (pivots.empty()) {
      // Nothing will bind a settled variable then.
      if (is_settled) mark_idle(own);
    } else if (is_settled && pivots.size() == 1) {
      choices_.safe_pivots.push_back(pivots.front());
    } else {
      choices_.variables.push_back({is_settled, std::move(pivots)});
    }
  }

  /// The equations X = T of a closed subset (definition 3.4). A pivot clashes with all that have
  /// another symbol, so each symbol can be judged apart.
  Indices closed_subset_pivots(Indices& own) {
    const auto symbol_at = [this](std::uint32_t index) {
      return terms_.symbol_of(equations_[index].right);
    };
    std::ranges::stable_sort(own, {}, symbol_at);
    Indices result;
    for (auto first = own.begin(); first != own.end();) {
      const auto last =
          std::ranges::upper_bound(first, own.end(), symbol_at(*first), {}, symbol_at);
      const std::span<const std::uint32_t> group(first, last);
      Indices pivots = unrefuted(group);
      // One equation alone derives nothing, and either of two derives the same.
      if (group.size() <= 2) pivots.resize(pivots.size() / 2);
      if (pivots.empty()) mark_idle(group);
      result.insert(result.end(), pivots.begin(), pivots.end());
      first = last;
    }
    return result;
  }

  [[nodiscard]] Indices unrefuted(std::span<const std::uint32_t> indices) const {
    Indices result;
    for (const std::uint32_t index : indices) {
      if (!equations_[index].is_refuted) result.push_back(index);
    }
    return result;
  }

  void mark_idle(std::span<const std::uint32_t> indices) {
    for (const std::uint32_t index : indices) choices_.is_idle[index] = true;
  }

  const TermGraph& terms_;
  const std::vector<Equation>& equations_;
  Closure& closure_;
  std::vector<bool> is_argument_;
  std::vector<bool> may_get_equation_;
  Choices choices_;
};

}  // namespace

Choices choices_in(const System& system, Closure& closure) {
  return ChoiceFinder(system, closure).find();
}

}  // namespace sto::unify
