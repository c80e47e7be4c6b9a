#include "sharing/unification.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace sto::sharing {
namespace {

struct Equation {
  Value left;
  Value right;
  std::uint32_t occurrence = 0;
};

/// Resolves both sides, and puts the leaf that is best to bind on the left.
Equation oriented(const State& state, Equation equation) {
  const auto rank = [&](Value value) {
    if (!value.is_leaf()) return 0;
    if (!state.leaves().is_free(value.index)) return 1;
    return state.leaves().is_isolated(value.index) ? 3 : 2;
  };
  equation.left = state.resolve(equation.left);
  equation.right = state.resolve(equation.right);
  if (rank(equation.right) > rank(equation.left)) std::swap(equation.left, equation.right);
  return equation;
}

/// Solving it is safe and loses nothing, so it goes before the others. Its left is a leaf.
bool is_exact(const State& state, const Equation& equation) {
  if (equation.left == equation.right || state.is_ground(equation.right)) return true;
  return state.leaves().is_isolated(equation.left.index) &&
         !state.occurrences(equation.right).leaves.contains(equation.left.index);
}

/// The circularity test for an equation whose left is a leaf: independent terms, of which one is
/// linear, cannot close a cycle, and neither can two variables.
bool is_safe(const State& state, const Equation& equation) {
  if (state.is_free(equation.left) && state.is_free(equation.right)) return true;
  const Occurrences left{only(equation.left.index), false};
  const Occurrences right = state.occurrences(equation.right);
  const Leaves& leaves = state.leaves();
  return !leaves.may_share(left.leaves, right.leaves) &&
         (leaves.is_linear(left) || leaves.is_linear(right));
}

/// The left of the equation is a leaf, and `term`, the leaves of the right, lacks it.
void bind(State& state, const Equation& equation, const Occurrences& term) {
  state.universe().pulse.beat(1 + state.leaves().size() / 16);
  state.leaves().bind(equation.left.index, term, state.is_free(equation.right));
  state.forward(equation.left.index, equation.right);
}

/// Takes equations apart down to their leaves.
class Decomposer {
 public:
  explicit Decomposer(State& state) : state_(state) {}

  /// Neither side is a leaf. Adds what the equation comes to, or makes the state bottom.
  void decompose(Value left, Value right, std::vector<Equation>& pending) {
    if (!left.has_symbol()) std::swap(left, right);
    if (!right.has_symbol()) {
      if (right == kAtomic && state_.is_compound(left)) state_.make_bottom();
      state_.leaves().make_ground(state_.occurrences(left).leaves);
    } else if (state_.symbol_of(left) != state_.symbol_of(right)) {
      state_.make_bottom();
    } else if (is_new(left, right)) {
      for (std::uint32_t index = state_.arity_of(left); index-- > 0;) {
        pending.push_back({state_.argument(left, index), state_.argument(right, index)});
      }
    }
  }

 private:
  /// Shared subterms would take exponential time, but few equations are large enough to matter.
  bool is_new(Value left, Value right) {
    constexpr int kUnrecorded = 32;
    return ++count_ <= kUnrecorded || seen_.insert(pair_key(left, right)).second;
  }

  State& state_;
  int count_ = 0;
  std::unordered_set<std::uint64_t> seen_;
};

/// Solves a system in the order that keeps most: exact equations, then safe ones, then the rest.
class Solver {
 public:
  Solver(State& state, std::vector<Equation> equations)
      : state_(state), decomposer_(state), pending_(std::move(equations)) {}

  Risk solve() {
    while (solve_exact() && !waiting_.empty()) {
      auto next = std::find_if(waiting_.begin(), waiting_.end(),
                               [this](const Equation& each) { return is_safe(state_, each); });
      if (next == waiting_.end()) {
        next = waiting_.begin();
        risk_ = std::max(risk_, Risk::Maybe);
      }
      bind(*next);
      waiting_.erase(next);
      pending_.swap(waiting_);
    }
    // A clash fails with or without the check, whatever cycle came before it.
    if (state_.is_bottom()) return Risk::None;
    if (risk_ == Risk::Always) state_.make_bottom();
    return risk_;
  }

 private:
  /// Leaves the other equations waiting, oriented. False on a clash.
  bool solve_exact() {
    for (bool changed = false; !pending_.empty();) {
      state_.universe().pulse.beat();
      const Equation next = oriented(state_, pending_.back());
      pending_.pop_back();
      if (next.left == next.right) {
        // Nothing to do.
      } else if (!next.left.is_leaf()) {
        decomposer_.decompose(next.left, next.right, pending_);
        if (state_.is_bottom()) return false;
        changed |= !waiting_.empty();
      } else if (is_exact(state_, next)) {
        bind(next);
        changed |= !waiting_.empty();
      } else {
        waiting_.push_back(next);
      }
      if (pending_.empty() && std::exchange(changed, false)) pending_.swap(waiting_);
    }
    return true;
  }

  void bind(const Equation& equation) {
    const Leaf leaf = equation.left.index;
    const Occurrences term = state_.occurrences(equation.right);
    if (term.leaves.contains(leaf)) {
      risk_ = Risk::Always;
      return;
    }
    sharing::bind(state_, equation, term);
  }

  State& state_;
  Decomposer decomposer_;
  std::vector<Equation> pending_;
  std::vector<Equation> waiting_;
  Risk risk_ = Risk::None;
};

/// Solves the equation if it is safe as a whole.
bool solve_if_safe(State& state, const Equation& written, bool exact_only) {
  const Equation equation = oriented(state, written);
  if (equation.left.is_leaf()) {
    if (!is_exact(state, equation) && (exact_only || !is_safe(state, equation))) return false;
  } else if (!state.is_ground(equation.left) && !state.is_ground(equation.right)) {
    if (exact_only) return false;
    State trial = state;
    if (unify(trial, equation.left, equation.right) != Risk::None) return false;
    state = std::move(trial);
    return true;
  }
  unify(state, equation.left, equation.right);
  return true;
}

/// An equation that is safe only after one at risk is at risk too: the engine would solve it first.
PatternRisk solve_safe_first(State& state, std::vector<Equation> equations) {
  const auto solve_all = [&](bool exact_only) {
    return std::erase_if(equations, [&](const Equation& each) {
      state.universe().pulse.beat();
      return state.is_bottom() || solve_if_safe(state, each, exact_only);
    });
  };
  while (solve_all(true) > 0 || solve_all(false) > 0) {
  }
  PatternRisk result;
  if (equations.empty() || state.is_bottom()) return result;
  for (const Equation& each : equations) result.occurrences.push_back(each.occurrence);
  result.risk = Solver(state, std::move(equations)).solve();
  return result;
}

bool may_unify_to_depth(const State& state, Value value, TermId pattern, int depth) {
  const TermGraph& terms = state.universe().terms;
  if (terms.is_variable(pattern)) return true;
  value = state.resolve(value);
  if (!value.has_symbol()) return true;
  if (state.symbol_of(value) != terms.symbol_of(pattern)) return false;
  if (depth == 0) return true;
  std::uint32_t index = 0;
  return std::ranges::all_of(terms.arguments_of(pattern), [&](TermId argument) {
    return may_unify_to_depth(state, state.argument(value, index++), argument, depth - 1);
  });
}

}  // namespace

Risk unify(State& state, Value left, Value right) {
  const Equation equation = oriented(state, {left, right});
  if (equation.left == equation.right) return Risk::None;
  if (!equation.left.is_leaf() || !is_exact(state, equation)) {
    return Solver(state, {{left, right}}).solve();
  }
  bind(state, equation, state.occurrences(equation.right));
  return Risk::None;
}

Risk unify_all(State& state, std::span<const Value> left, std::span<const Value> right) {
  std::vector<Equation> equations;
  for (std::size_t index = left.size(); index-- > 0;) {
    equations.push_back({left[index], right[index]});
  }
  return Solver(state, std::move(equations)).solve();
}

void identify(State& state, Value left, Value right) {
  Decomposer decomposer(state);
  Leaves& leaves = state.leaves();
  for (std::vector<Equation> pending{{left, right}}; !pending.empty() && !state.is_bottom();) {
    const Equation next = oriented(state, pending.back());
    pending.pop_back();
    if (next.left == next.right) continue;
    if (!next.left.is_leaf()) {
      decomposer.decompose(next.left, next.right, pending);
      continue;
    }
    const Leaf leaf = next.left.index;
    const BitSet others = state.occurrences(next.right).leaves;
    const bool shared = leaves.may_share(only(leaf), others);
    const bool is_variable = leaves.is_free(leaf);
    if (others.contains(leaf) || (is_variable && !(shared && next.right.is_leaf()))) {
      state.make_bottom();
    } else if (!shared) {
      leaves.make_ground(others | only(leaf));
      state.forward(leaf, next.right);
    } else {
      // Each side's facts hold of both, so keeping either is sound; a variable's are the better.
      const Value kept = is_variable ? next.left : next.right;
      const Leaf dropped = is_variable ? next.right.index : leaf;
      leaves.replace(dropped, is_variable ? only(leaf) : others);
      state.forward(dropped, kept);
    }
  }
}

PatternRisk unify_patterns(State& state, std::span<const Value> values,
                           std::span<const TermId> patterns, std::uint32_t frame, Binding binding) {
  const TermGraph& terms = state.universe().terms;
  std::vector<std::pair<Value, TermId>> pending;
  pending.reserve(values.size() + 8);
  for (std::size_t index = values.size(); index-- > 0;) {
    pending.emplace_back(values[index], patterns[index]);
  }
  // First the patterns as if they were linear and fresh, which is always safe.
  std::vector<Equation> repeats;
  std::uint32_t occurrence = 0;
  while (!pending.empty() && !state.is_bottom()) {
    state.universe().pulse.beat();
    const TermId pattern = pending.back().second;
    Value value = state.resolve(pending.back().first);
    pending.pop_back();
    if (terms.is_variable(pattern)) {
      Value& root = state.roots()[frame + terms.variable_of(pattern)];
      if (root.kind == Value::Kind::Unset) {
        root = value;
      } else {
        repeats.push_back({value, root, occurrence});
      }
      ++occurrence;
      continue;
    }
    if ((binding == Binding::Match && state.is_free(value)) ||
        (value == kAtomic && !terms.is_ground(pattern)) ||
        (value.has_symbol() && state.symbol_of(value) != terms.symbol_of(pattern))) {
      state.make_bottom();
    } else if (terms.is_ground(pattern)) {
      unify(state, value, {Value::Kind::Literal, pattern});
    } else {
      if (value.is_leaf()) {
        const Value skeleton = state.skeleton_of(pattern);
        unify(state, value, skeleton);
        value = skeleton;
      }
      const auto arguments = terms.arguments_of(pattern);
      for (auto index = static_cast<std::uint32_t>(arguments.size()); index-- > 0;) {
        pending.emplace_back(value == kGround ? kGround : state.argument(value, index),
                             arguments[index]);
      }
    }
  }
  if (binding == Binding::Unify) return solve_safe_first(state, std::move(repeats));
  for (const Equation& each : repeats) identify(state, each.left, each.right);
  return {};
}

bool may_unify(const State& state, Value value, TermId pattern) {
  constexpr int kDepth = 6;
  return may_unify_to_depth(state, value, pattern, kDepth);
}

}  // namespace sto::sharing
