#include "unify/rewrite.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "unify/tables.hpp"

namespace sto::unify {
namespace {

bool have_same_sides(const Equation& one, const Equation& other) {
  return one.left == other.left && one.right == other.right;
}

/// Keeps one of each group of equal equations, marked as refuted if any member of the group was.
void sort_and_merge(std::vector<Equation>& equations) {
  std::ranges::sort(equations, {}, [](const Equation& each) {
    return std::tuple(each.left, each.right, !each.is_refuted, each.id);
  });
  equations.erase(std::unique(equations.begin(), equations.end(), have_same_sides),
                  equations.end());
}

}  // namespace

/// Copies terms, as the rewrite reads them, into a new graph.
class Rewrite::Copier {
 public:
  Copier(Rewrite& from, TermGraph& to) : from_(from), to_(to), interner_(to) {}

  TermId copy(TermId term) {
    enter(term);
    while (!open_.empty()) {
      from_.pulse_.beat();
      const TermId node = open_.back().first;
      const auto arguments = from_.terms_.arguments_of(node);
      if (open_.back().second < arguments.size()) {
        enter(arguments[open_.back().second++]);
        continue;
      }
      const auto copied = std::span(done_).last(arguments.size());
      const bool is_ground = std::ranges::all_of(copied, [&](TermId id) { return id == ground_; });
      from_.copies_[node] =
          is_ground ? ground_ : interner_.structure(from_.terms_.symbol_of(node), copied);
      done_.resize(done_.size() - arguments.size());
      done_.push_back(from_.copies_[node]);
      open_.pop_back();
    }
    const TermId result = done_.back();
    done_.pop_back();
    return result;
  }

 private:
  void enter(TermId term) {
    const TermId node = from_.bindings_.resolve(term);
    TermId& known = from_.copies_[node];
    if (from_.is_inert(node)) {
      done_.push_back(ground_);
    } else if (known != kNone) {
      done_.push_back(known);
    } else if (from_.terms_.is_variable(node)) {
      known = to_.variable(variable_count_++);
      done_.push_back(known);
    } else {
      open_.emplace_back(node, 0);
    }
  }

  Rewrite& from_;
  TermGraph& to_;
  Interner interner_;
  /// The symbol of a ground term is never looked at.
  TermId ground_ = to_.structure(0);
  VariableId variable_count_ = 0;
  std::vector<std::pair<TermId, std::uint32_t>> open_;
  std::vector<TermId> done_;
};

Rewrite::Rewrite(const TermGraph& terms, Derivation* log, Pulse& pulse)
    : terms_(terms), log_(log), pulse_(pulse), bindings_(terms.size()), is_erased_(terms.size()) {}

void Rewrite::take_pivot(const Equation& equation) {
  TermId left = bindings_.resolve(equation.left);
  TermId right = bindings_.resolve(equation.right);
  if (!terms_.is_variable(left)) std::swap(left, right);
  if (left == right || !terms_.is_variable(left)) return;
  bindings_.link(left, right);
  if (log_ != nullptr) log_->pivots.push_back(equation.id);
}

std::vector<Equation> Rewrite::standard_form(std::span<const Equation> equations) {
  std::vector<Equation> result;
  std::vector<Equation> pending(equations.rbegin(), equations.rend());
  PairSet decomposed;
  while (!pending.empty()) {
    pulse_.beat();
    Equation next = pending.back();
    pending.pop_back();
    next.left = bindings_.resolve(next.left);
    next.right = bindings_.resolve(next.right);
    if (next.left == next.right || is_inert(next.left) || is_inert(next.right)) continue;
    if (!terms_.is_variable(next.left)) std::swap(next.left, next.right);
    if (terms_.is_variable(next.left)) {
      result.push_back(next);
    } else if (terms_.symbol_of(next.left) == terms_.symbol_of(next.right) &&
               decomposed.insert(std::min(next.left, next.right),
                                 std::max(next.left, next.right))) {
      const auto left = terms_.arguments_of(next.left);
      const auto right = terms_.arguments_of(next.right);
      for (std::size_t index = left.size(); index-- > 0;) {
        if (left[index] == right[index]) continue;
        const EquationId id = log_ != nullptr ? log_->derive(next.id, index) : next.id;
        pending.push_back({left[index], right[index], id});
      }
    }
  }
  return result;
}

System Rewrite::standard_system(std::span<const Equation> equations) {
  System result;
  result.equations = standard_form(equations);
  // The order of copying numbers the nodes. Sorting makes equal states look alike more often.
  sort_and_merge(result.equations);
  if (copies_.empty()) copies_.assign(terms_.size(), kNone);
  Copier copier(*this, result.terms);
  for (Equation& each : result.equations) {
    each.right = copier.copy(each.right);
    each.left = copier.copy(each.left);
    if (result.terms.is_variable(each.right) && each.right < each.left) {
      std::swap(each.left, each.right);
    }
  }
  std::erase_if(result.equations,
                [&](const Equation& each) { return result.terms.is_ground(each.right); });
  sort_and_merge(result.equations);
  return result;
}

std::vector<System> independent_parts(const System& system, Pulse& pulse) {
  const TermGraph& terms = system.terms;
  Links parts(terms.size());
  const auto connect = [&](TermId one, TermId other) {
    if (!terms.is_ground(other)) parts.link(parts.resolve(one), parts.resolve(other));
  };
  for (TermId node = 0; node < terms.size(); ++node) {
    for (const TermId argument : terms.arguments_of(node)) connect(node, argument);
  }
  for (const Equation& each : system.equations) connect(each.left, each.right);

  std::vector<std::uint32_t> numbers(terms.size(), kNone);
  std::vector<std::vector<Equation>> equations;
  for (const Equation& each : system.equations) {
    std::uint32_t& number = numbers[parts.resolve(each.left)];
    if (number == kNone) {
      number = static_cast<std::uint32_t>(equations.size());
      equations.emplace_back();
    }
    equations[number].push_back(each);
  }
  std::vector<System> result;
  if (equations.size() < 2) return result;
  // The parts share no node that is copied, so one rewrite serves them all.
  Rewrite rewrite(terms, nullptr, pulse);
  result.reserve(equations.size());
  for (const auto& part : equations) result.push_back(rewrite.standard_system(part));
  return result;
}

}  // namespace sto::unify
