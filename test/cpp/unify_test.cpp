#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <set>

#include "unify/closure.hpp"
#include "unify/decide.hpp"
#include "unify/witness.hpp"

namespace sto::unify {
namespace {

enum : SymbolId { kA, kF, kG, kP, kQ, kPair, kSymbolCount };
constexpr std::array<std::uint32_t, kSymbolCount> kArities{0, 1, 1, 2, 2, 2};

/// Terms with one node each, and the algorithm on sets of equations between them.
class World {
 public:
  using State = std::set<std::pair<TermId, TermId>>;

  TermId make(SymbolId symbol, const std::vector<TermId>& arguments = {}) {
    const auto [entry, is_new] = known_.try_emplace({symbol, arguments});
    if (is_new) entry->second = terms.structure(symbol, arguments);
    return entry->second;
  }

  /// Tries every order of eliminations.
  bool is_sto(const State& equations) {
    State state;
    for (const auto& [left, right] : equations) add_standard(left, right, state);
    if (!seen_.insert(state).second) return false;
    return std::ranges::any_of(state, [&](auto each) { return occurs(each.first, each.second); }) ||
           std::ranges::any_of(state, [&](auto each) {
             return is_sto(substituted(state, each.first, each.second));
           });
  }

  bool is_run_to_occurs_check(State state, const std::vector<Step>& steps) {
    for (const Step& step : steps) {
      const TermId left = substitute(step.left);
      const TermId right = substitute(step.right);
      if (state.erase({left, right}) == 0) return false;
      if (step.action == Step::Action::OccursCheck) {
        return &step == &steps.back() && left != right && terms.is_variable(left) &&
               occurs(left, right);
      }
      if (!perform(step.action, left, right, state)) return false;
    }
    return false;
  }

  TermGraph terms;

 private:
  bool perform(Step::Action action, TermId left, TermId right, State& state) {
    if (action == Step::Action::Swap) {
      state.emplace(right, left);
      return !terms.is_variable(left) && terms.is_variable(right);
    }
    if (action == Step::Action::Eliminate) {
      const State before = std::exchange(state, substituted(state, left, right));
      const bool occurs_elsewhere = state != before;
      state.emplace(left, right);
      return terms.is_variable(left) && !occurs(left, right) && occurs_elsewhere;
    }
    if (terms.is_variable(left) || terms.is_variable(right)) return false;
    if (terms.symbol_of(left) != terms.symbol_of(right)) return false;
    for (std::size_t index = 0; index < terms.arguments_of(left).size(); ++index) {
      state.emplace(terms.arguments_of(left)[index], terms.arguments_of(right)[index]);
    }
    return true;
  }

  void add_standard(TermId left, TermId right, State& state) const {
    if (left == right) return;
    if (terms.is_variable(left)) {
      state.emplace(left, right);
    } else if (terms.is_variable(right)) {
      state.emplace(right, left);
    } else if (terms.symbol_of(left) == terms.symbol_of(right)) {
      for (std::size_t index = 0; index < terms.arguments_of(left).size(); ++index) {
        add_standard(terms.arguments_of(left)[index], terms.arguments_of(right)[index], state);
      }
    }
  }

  [[nodiscard]] bool occurs(TermId variable, TermId term) const {
    return term == variable || std::ranges::any_of(terms.arguments_of(term), [&](TermId each) {
             return occurs(variable, each);
           });
  }

  TermId substitute(TermId term, TermId variable = kNone, TermId value = kNone) {
    if (terms.is_variable(term)) return term == variable ? value : term;
    std::vector arguments(terms.arguments_of(term).begin(), terms.arguments_of(term).end());
    for (TermId& each : arguments) each = substitute(each, variable, value);
    return make(terms.symbol_of(term), arguments);
  }

  State substituted(const State& state, TermId variable, TermId value) {
    State result;
    for (const auto& [left, right] : state) {
      const TermId new_left = substitute(left, variable, value);
      result.emplace(new_left, substitute(right, variable, value));
    }
    return result;
  }

  std::map<std::pair<SymbolId, std::vector<TermId>>, TermId> known_;
  std::set<State> seen_;
};

/// Systems in which a few variables equal many terms, and are now and then inside terms too.
class Generator {
 public:
  Generator(World& world, std::mt19937& random) : world_(world), random_(random) {}

  std::pair<TermId, TermId> equation() {
    TermId left = world_.make(kA);
    TermId right = left;
    for (std::uint32_t count = 3 + below(3 * choosers_ + 2); count > 0; --count) {
      TermId one = world_.terms.variable(below(choosers_));
      TermId other = below(4) == 0 ? any_variable() : structure(2);
      if (below(2) == 0) std::swap(one, other);
      left = world_.make(kPair, {one, left});
      right = world_.make(kPair, {other, right});
    }
    return {left, right};
  }

 private:
  std::uint32_t below(std::uint32_t limit) { return static_cast<std::uint32_t>(random_() % limit); }
  TermId any_variable() { return world_.terms.variable(below(choosers_ + others_)); }

  TermId structure(int depth) {
    const SymbolId symbol = below(10) == 0 ? kA : kF + below(symbols_);
    std::vector<TermId> arguments(kArities[symbol]);
    for (TermId& each : arguments) {
      if (depth > 1 && below(3) == 0) {
        each = structure(depth - 1);
      } else {
        each = below(12) == 0 ? any_variable() : world_.terms.variable(choosers_ + below(others_));
      }
    }
    return world_.make(symbol, arguments);
  }

  World& world_;
  std::mt19937& random_;
  std::uint32_t choosers_ = 1 + below(4);
  std::uint32_t others_ = 2 + below(5);
  std::uint32_t symbols_ = 2 + below(3);
};

TEST(Sto, AgreesWithEveryOrderOfEliminations) {
  std::mt19937 random(1994);
  std::array<int, 2> searched{};
  for (int round = 0; round < 20'000; ++round) {
    World world;
    const auto [left, right] = Generator(world, random).equation();
    Pulse pulse;
    const Decision decision = decide_sto(world.terms, left, right, pulse);
    const bool is_sto = decision.verdict == Verdict::Sto;
    if (decision.steps > 0) ++searched[is_sto ? 1 : 0];
    if (is_sto) {
      const auto steps = witness_of(world.terms, left, right, decision.derivation, pulse);
      ASSERT_TRUE(world.is_run_to_occurs_check({{left, right}}, steps)) << round;
    } else {
      ASSERT_FALSE(world.is_sto({{left, right}})) << round;
    }
  }
  EXPECT_GT(std::min(searched[0], searched[1]), 100);
}

TermId random_term(World& world, std::mt19937& random, int depth, const auto& variable) {
  if (depth == 0 || random() % 4 == 0) return variable();
  const auto symbol = static_cast<SymbolId>(random() % kSymbolCount);
  std::vector<TermId> arguments(kArities[symbol]);
  for (TermId& each : arguments) each = random_term(world, random, depth - 1, variable);
  return world.make(symbol, arguments);
}

// Left sides are linear, and a right side shares variables only with earlier left sides.
TEST(Closure, CoversTheNstoLemma) {
  std::mt19937 random(28);
  Pulse pulse;
  Closure closure(pulse);
  for (int round = 0; round < 5000; ++round) {
    World world;
    VariableId count = 2;
    std::vector<Equation> equations(6);
    for (Equation& each : equations) {
      each.right = random_term(world, random, 3, [&] {
        return world.terms.variable(static_cast<VariableId>(random() % count));
      });
      each.left = random_term(world, random, 3, [&] { return world.terms.variable(count++); });
    }
    closure.compute(world.terms, equations);
    ASSERT_FALSE(closure.has_cycle()) << round;
  }
}

TEST(Closure, AGroundArgumentHidesNoCycle) {
  World world;
  const TermId x = world.terms.variable(0);
  const TermId y = world.terms.variable(1);
  const TermId z = world.terms.variable(2);
  std::vector<Equation> equations{{x, world.make(kP, {world.make(kA), z})},
                                  {x, world.make(kP, {y, z})},
                                  {x, world.make(kP, {world.make(kF, {y}), z})}};
  Pulse pulse;
  Closure closure(pulse);
  do {
    closure.compute(world.terms, equations);
    EXPECT_TRUE(closure.has_cycle());
    EXPECT_FALSE(closure.leads_to_cycle(z));
  } while (std::ranges::next_permutation(equations, {}, &Equation::right).found);
}

}  // namespace
}  // namespace sto::unify
