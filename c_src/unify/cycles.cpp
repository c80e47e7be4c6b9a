#include "unify/cycles.hpp"

#include <deque>
#include <utility>

namespace sto::unify {
namespace {

/// A depth-first search in which a structure leads to its arguments, and a variable to each
/// structure that it or an alias is equated with. A simple cycle leaves each set of aliases once,
/// so its equations are pivots that go together.
class CycleFinder {
 public:
  CycleFinder(const TermGraph& terms, std::span<const Equation> equations, Pulse& pulse)
      : terms_(terms),
        equations_(equations),
        pulse_(pulse),
        aliases_(terms.size()),
        first_equation_(terms.size(), kNone),
        next_equation_(equations.size(), kNone),
        visits_(terms.size(), Visit::New) {
    for (const Equation& each : equations) {
      if (!terms.is_variable(each.right)) continue;
      aliases_.link(aliases_.resolve(each.left), aliases_.resolve(each.right));
    }
    for (std::uint32_t index = 0; index < equations.size(); ++index) {
      if (terms.is_variable(equations[index].right)) continue;
      next_equation_[index] =
          std::exchange(first_equation_[aliases_.resolve(equations[index].left)], index);
    }
  }

  std::optional<std::vector<EquationId>> find() {
    for (const Equation& each : equations_) {
      if (closes_cycle_from(aliases_.resolve(each.left))) return pivots_on_path();
    }
    return std::nullopt;
  }

 private:
  enum class Visit : std::uint8_t { New, Open, Done };
  /// `edge` is the index of an argument, or of an equation if the node is a variable.
  struct OpenNode {
    TermId node;
    std::uint32_t edge;
  };

  void enter(TermId node) {
    visits_[node] = Visit::Open;
    path_.push_back({node, terms_.is_variable(node) ? first_equation_[node] : 0});
  }

  TermId target_of(OpenNode open) {
    if (terms_.is_variable(open.node)) {
      return open.edge == kNone ? kNone : equations_[open.edge].right;
    }
    const auto arguments = terms_.arguments_of(open.node);
    return open.edge == arguments.size() ? kNone : aliases_.resolve(arguments[open.edge]);
  }

  bool closes_cycle_from(TermId start) {
    if (visits_[start] == Visit::New) enter(start);
    while (!path_.empty()) {
      pulse_.beat();
      OpenNode& top = path_.back();
      const TermId target = target_of(top);
      if (target == kNone) {
        visits_[top.node] = Visit::Done;
        path_.pop_back();
      } else if (visits_[target] == Visit::Open) {
        return true;
      } else if (visits_[target] == Visit::New && !terms_.is_ground(target)) {
        enter(target);
      } else {
        top.edge = terms_.is_variable(top.node) ? next_equation_[top.edge] : top.edge + 1;
      }
    }
    return false;
  }

  [[nodiscard]] std::vector<EquationId> pivots_on_path() const {
    std::vector<EquationId> pivots;
    for (const Equation& each : equations_) {
      if (terms_.is_variable(each.right)) pivots.push_back(each.id);
    }
    for (const OpenNode& open : path_) {
      if (terms_.is_variable(open.node)) pivots.push_back(equations_[open.edge].id);
    }
    return pivots;
  }

  const TermGraph& terms_;
  std::span<const Equation> equations_;
  Pulse& pulse_;
  Links aliases_;
  std::vector<std::uint32_t> first_equation_;
  std::vector<std::uint32_t> next_equation_;
  std::vector<Visit> visits_;
  std::vector<OpenNode> path_;
};

}  // namespace

std::optional<std::vector<EquationId>> direct_cycle(const TermGraph& terms,
                                                    std::span<const Equation> equations,
                                                    Pulse& pulse) {
  return CycleFinder(terms, equations, pulse).find();
}

std::optional<Derivation> greedy_cycle(const TermGraph& terms, TermId left, TermId right,
                                       Pulse& pulse) {
  Derivation derivation;
  Links bindings(terms.size());
  // A run may leave any equation lying. Leaving those between structures that are already
  // connected bounds the decompositions by the number of nodes.
  Links decomposed(terms.size());
  std::vector<Equation> pivots;
  std::deque<Equation> pending{{left, right}};
  for (; !pending.empty(); pending.pop_front()) {
    pulse.beat();
    const EquationId id = pending.front().id;
    TermId one = bindings.resolve(pending.front().left);
    TermId other = bindings.resolve(pending.front().right);
    if (one == other || terms.is_ground(one) || terms.is_ground(other)) continue;
    if (!terms.is_variable(one)) std::swap(one, other);
    if (terms.is_variable(one)) {
      bindings.link(one, other);
      pivots.push_back({one, other, id});
      derivation.pivots.push_back(id);
    } else if (terms.symbol_of(one) == terms.symbol_of(other) &&
               decomposed.resolve(one) != decomposed.resolve(other)) {
      decomposed.link(decomposed.resolve(one), decomposed.resolve(other));
      const auto arguments = terms.arguments_of(one);
      for (std::size_t index = 0; index < arguments.size(); ++index) {
        pending.push_back(
            {arguments[index], terms.arguments_of(other)[index], derivation.derive(id, index)});
      }
    }
  }
  if (!direct_cycle(terms, pivots, pulse)) return std::nullopt;
  return derivation;
}

}  // namespace sto::unify
