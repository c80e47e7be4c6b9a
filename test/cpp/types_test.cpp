#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <stdexcept>

#include "types/typing.hpp"

namespace sto {
namespace {

using Grammar = std::vector<std::vector<Alternative>>;
using Kind = Symbol::Kind;

// Grammars and judged terms use the symbols before kOtherAtom. The rest stand for all others.
enum : SymbolId { kNil, kZero, kA, kS, kCons, kOtherAtom, kOne, kFloat, kOtherCompound };

TermGraph graph_with_symbols() {
  TermGraph terms;
  for (const auto& [kind, arity] :
       std::to_array<std::pair<Kind, std::uint32_t>>({{Kind::EmptyList, 0},
                                                      {Kind::Zero, 0},
                                                      {Kind::Atom, 0},
                                                      {Kind::Compound, 1},
                                                      {Kind::Compound, 2},
                                                      {Kind::Atom, 0},
                                                      {Kind::Integer, 0},
                                                      {Kind::Number, 0},
                                                      {Kind::Compound, 1}})) {
    terms.symbols().add({kind, arity, {}});
  }
  return terms;
}

class Types : public testing::Test {
 protected:
  enum : TypeId { kList = kFirstDeclaredType, kNat, kNats, kEven, kOdd, kEndless, kCrossed };

  TermId make(SymbolId symbol, const std::vector<TermId>& arguments = {}) {
    return terms.structure(symbol, arguments);
  }
  TermId cons(TermId head, TermId tail) { return make(kCons, {head, tail}); }
  bool is_generic(TermId term, TypeId type) {
    return is_generic_expression(terms, types, term, type);
  }

  Pulse pulse;
  TermGraph terms = graph_with_symbols();
  TypeSystem types{terms.symbols(),
                   {{{kNil, {}}, {kCons, {kAnyType, kList}}},
                    {{kZero, {}}, {kS, {kNat}}},
                    {{kNil, {}}, {kCons, {kNat, kNats}}},
                    {{kZero, {}}, {kS, {kOdd}}},
                    {{kS, {kEven}}},
                    {{kCons, {kAnyType, kEndless}}},
                    {{kCons, {kList, kAtomicType}}}},
                   pulse};
  TermId x = terms.variable(0);
  TermId y = terms.variable(1);
  Typing typing{terms, types};
};

TEST_F(Types, ListsOfNumeralsAreListsAndGround) {
  EXPECT_TRUE(types.is_subtype(kNats, kList));
  EXPECT_TRUE(types.is_subtype(kNats, kGroundType));
  EXPECT_FALSE(types.is_subtype(kList, kNats));
  EXPECT_FALSE(types.is_subtype(kList, kGroundType));
  EXPECT_FALSE(types.is_subtype(kAnyType, kGroundType));
}

TEST_F(Types, AGrammarMayHoldAllIntegers) {
  TypeSystem sums(terms.symbols(), {{{Alternative::kIntegers, {}}, {kS, {kFirstDeclaredType}}}},
                  pulse);
  EXPECT_TRUE(sums.is_subtype(kIntegerType, kFirstDeclaredType));
  EXPECT_TRUE(sums.are_equal(sums.intersect(kFirstDeclaredType, kAtomicType), kIntegerType));
  EXPECT_TRUE(Typing(terms, sums).entails(make(kS, {make(kOne)}), kFirstDeclaredType));
  EXPECT_FALSE(Typing(terms, sums).entails(make(kS, {make(kFloat)}), kFirstDeclaredType));
}

TEST_F(Types, OnlyFiniteTermsCount) {
  EXPECT_TRUE(types.is_empty(kEndless));
  EXPECT_TRUE(types.is_ground(kEndless));
  EXPECT_TRUE(types.is_empty(types.intersect(kEven, kOdd)));
  EXPECT_EQ(types.simplest(types.unite(kEven, kOdd)), kNat);
}

TEST_F(Types, TheJudgementOfThePaper) {
  typing.assume(make(kS, {make(kS, {x})}), kNat);
  typing.assume(y, kNats);
  EXPECT_TRUE(typing.entails(cons(x, y), kNats));
  EXPECT_FALSE(typing.entails(cons(y, y), kNats));
}

TEST_F(Types, AVariableOfTwoTypesHasTheirIntersection) {
  typing.assume(x, kList);
  typing.assume(x, kAtomicType);
  EXPECT_TRUE(typing.entails(x, kNats));
  EXPECT_FALSE(typing.is_contradictory());
  typing.assume(x, kAtomType);
  EXPECT_TRUE(typing.is_contradictory());
}

TEST_F(Types, EqualTermsShareTheirTypes) {
  typing.assume(x, kNats);
  typing.assume_equal(cons(y, terms.variable(2)), x);
  EXPECT_TRUE(typing.entails(y, kNat));
  EXPECT_FALSE(typing.entails(y, kEven));
}

TEST_F(Types, AJoinKeepsWhatBothBranchesKnow) {
  Typing other = typing;
  Typing failed = typing;
  typing.assume(cons(x, y), kNats);
  other.assume(x, kAtomType);
  failed.assume_false();
  typing.join_with(failed);
  EXPECT_TRUE(typing.entails(y, kNats));
  failed.join_with(typing);
  failed.join_with(other);
  EXPECT_TRUE(failed.entails(x, kGroundType));
  EXPECT_FALSE(failed.entails(x, kNat));
  EXPECT_FALSE(failed.entails(y, kList));
}

TEST_F(Types, WideningEndsAnAccumulator) {
  typing.assume(x, kNat);
  const TermId one = cons(x, make(kNil));
  const TermId two = cons(x, one);
  EXPECT_EQ(types.widen(typing.type_of(one)), kNats);
  EXPECT_EQ(types.widen(typing.type_of(two)), kNats);
  EXPECT_EQ(types.widen(typing.type_of(cons(y, two))), kList);
}

TEST_F(Types, GenericExpressions) {
  EXPECT_TRUE(is_generic(make(kS, {make(kS, {x})}), kNat));
  EXPECT_TRUE(is_generic(cons(x, y), kList));
  EXPECT_TRUE(is_generic(cons(x, make(kNil)), kList));
  EXPECT_FALSE(is_generic(cons(make(kA), y), kList));
  EXPECT_FALSE(is_generic(cons(x, x), kList));
  EXPECT_FALSE(is_generic(make(kA), kAnyType));
  EXPECT_TRUE(is_generic(cons(x, x), kGroundType));
  // Only [] is both a list and atomic, and nothing more general than it is either.
  EXPECT_TRUE(is_generic(cons(x, x), kCrossed));
  // No list unifies with it.
  EXPECT_TRUE(is_generic(cons(make(kA), make(kA)), kList));
}

TEST_F(Types, DeepTermsNeedNoStack) {
  TermId numeral = x;
  for (int depth = 0; depth < 100'001; ++depth) numeral = make(kS, {numeral});
  typing.assume(numeral, kEven);
  EXPECT_TRUE(typing.entails(x, kOdd));
  EXPECT_TRUE(types.is_subtype(typing.type_of(numeral), kEven));
}

TEST_F(Types, GrammarsThatAreRefused) {
  const auto refuses = [&](const Grammar& grammar) {
    EXPECT_THROW(TypeSystem(terms.symbols(), grammar, pulse), std::invalid_argument);
  };
  refuses({{{kS, {kAtomType}}, {kS, {kIntegerType}}}});
  refuses({{{kS, {}}}});
  refuses({{{kS, {kFirstDeclaredType + 1}}}});
}

/// A random grammar, with membership read straight from its text.
class Enumeration {
 public:
  static constexpr TypeId kTypeCount = kFirstDeclaredType + 2;

  explicit Enumeration(std::mt19937& random) : random_(random) {
    for (auto& alternatives : grammar) {
      for (SymbolId symbol = 0; symbol < kOtherAtom; ++symbol) {
        if (below(2) == 0) continue;
        alternatives.push_back({symbol, std::vector<TypeId>(terms.symbols()[symbol].arity)});
        for (TypeId& argument : alternatives.back().arguments) argument = random_type();
      }
    }
  }

  std::uint32_t below(std::uint32_t limit) { return static_cast<std::uint32_t>(random_() % limit); }
  TypeId random_type() {
    if (below(5) == 0) return kAnyType;
    return below(3) == 0 ? 1 + below(kAtomicType) : kFirstDeclaredType + below(2);
  }
  /// Over the variables 0 and 1.
  TermId random_term(int depth) {
    if (depth == 0 || below(3) == 0) return terms.variable(below(2));
    const SymbolId symbol = below(2) == 0 ? kCons : below(kCons);
    std::vector<TermId> arguments(terms.symbols()[symbol].arity);
    for (TermId& argument : arguments) argument = random_term(depth - 1);
    return terms.structure(symbol, arguments);
  }

  /// The variables 0 and 1 stand for `values`; any other is itself.
  [[nodiscard]] bool has_type(TermId term, TypeId type, std::span<const TermId> values = {}) const {
    if (type == kAnyType) return true;
    if (terms.is_variable(term)) {
      return terms.variable_of(term) < values.size() &&
             has_type(values[terms.variable_of(term)], type);
    }
    const auto arguments = terms.arguments_of(term);
    const SymbolId symbol = terms.symbol_of(term);
    if (type == kGroundType) {
      return std::ranges::all_of(arguments, [&](TermId id) { return has_type(id, type, values); });
    }
    if (type == kIntegerType) return symbol == kZero || symbol == kOne;
    if (type == kNumberType) return symbol == kZero || symbol == kOne || symbol == kFloat;
    if (type == kAtomType) return symbol == kA || symbol == kOtherAtom;
    if (type == kAtomicType) return arguments.empty();
    return std::ranges::any_of(grammar[type - kFirstDeclaredType], [&](const Alternative& each) {
      return each.symbol == symbol &&
             std::ranges::equal(arguments, each.arguments,
                                [&](TermId id, TypeId own) { return has_type(id, own, values); });
    });
  }

  /// A term for each combination of types that some term has. The types of a structure follow from
  /// those of its arguments, so building on these alone misses no combination.
  std::vector<TermId> small_terms() {
    std::vector<TermId> found;
    std::map<std::vector<bool>, TermId> seen;
    const auto add = [&](TermId term) {
      std::vector<bool> memberships;
      for (TypeId type = kAnyType; type < kTypeCount; ++type) {
        memberships.push_back(has_type(term, type));
      }
      if (seen.emplace(memberships, term).second) found.push_back(term);
    };
    add(terms.variable(2));
    for (const SymbolId each : {kNil, kZero, kA, kOtherAtom, kOne, kFloat}) {
      add(terms.structure(each));
    }
    for (std::size_t newest = 0; newest < found.size(); ++newest) {
      for (const SymbolId each : {kS, kOtherCompound}) {
        add(terms.structure(each, std::array{found[newest]}));
      }
      for (std::size_t other = 0; other <= newest; ++other) {
        add(terms.structure(kCons, std::array{found[newest], found[other]}));
        add(terms.structure(kCons, std::array{found[other], found[newest]}));
      }
    }
    return found;
  }

  TermGraph terms = graph_with_symbols();
  Grammar grammar = Grammar(2);

 private:
  std::mt19937& random_;
};

TEST(TypesByEnumeration, Judgements) {
  std::mt19937 random(21);
  std::array<int, 2> outcomes{};
  for (int round = 0; round < 300; ++round) {
    Enumeration world(random);
    const std::vector<TermId> small = world.small_terms();
    Pulse pulse;
    TypeSystem types(world.terms.symbols(), world.grammar, pulse);
    for (int trial = 0; trial < 60; ++trial) {
      std::array<std::pair<TermId, TypeId>, 3> typed;
      for (auto& each : typed) each = {world.random_term(trial % 3), world.random_type()};
      bool is_possible = false;
      bool is_true = true;
      for (const TermId first : small) {
        for (const TermId second : small) {
          const auto holds = [&](std::size_t index) {
            return world.has_type(typed[index].first, typed[index].second,
                                  std::array{first, second});
          };
          if (!holds(0) || !holds(1)) continue;
          is_possible = true;
          is_true = is_true && holds(2);
        }
      }
      Typing typing(world.terms, types);
      typing.assume(typed[0].first, typed[0].second);
      typing.assume(typed[1].first, typed[1].second);
      const auto [term, type] = typed[2];
      ASSERT_EQ(typing.is_contradictory(), !is_possible) << round << ' ' << trial;
      ASSERT_EQ(typing.entails(term, type), is_true) << round << ' ' << trial;
      ASSERT_EQ(types.is_subtype(typing.type_of(term), type), is_true) << round << ' ' << trial;
      if (is_possible) ++outcomes[is_true ? 1 : 0];
    }
  }
  EXPECT_GT(std::min(outcomes[0], outcomes[1]), 1000);
}

TEST(TypesByEnumeration, InclusionIntersectionAndUnion) {
  std::mt19937 random(4);
  for (int round = 0; round < 3000; ++round) {
    Enumeration world(random);
    const std::vector<TermId> small = world.small_terms();
    Pulse pulse;
    TypeSystem types(world.terms.symbols(), world.grammar, pulse);
    const TypeId left = world.random_type();
    const TypeId right = world.random_type();
    for (TypeId whole = kAnyType; whole < Enumeration::kTypeCount; ++whole) {
      bool has_both = true;
      bool has_either = true;
      for (const TermId term : small) {
        if (world.has_type(term, whole)) continue;
        has_both = has_both && !(world.has_type(term, left) && world.has_type(term, right));
        has_either = has_either && !world.has_type(term, left) && !world.has_type(term, right);
      }
      ASSERT_EQ(types.is_subtype(types.intersect(left, right), whole), has_both) << round;
      ASSERT_EQ(types.is_subtype(types.unite(left, right), whole), has_either) << round;
    }
  }
}

/// All terms of at most `kCells` cells, each variable a new one, and unification on them.
class SmallTerms {
 public:
  static constexpr std::size_t kCells = 7;

  explicit SmallTerms(TermGraph& terms) : terms_(terms), by_size_(kCells + 1) {
    by_size_[1] = {terms.variable(2), terms.structure(kNil), terms.structure(kZero),
                   terms.structure(kA)};
    for (std::size_t size = 2; size <= kCells; ++size) {
      for (const TermId each : by_size_[size - 1]) {
        by_size_[size].push_back(terms.structure(kS, std::array{each}));
      }
      for (std::size_t left = 1; left + 1 < size; ++left) {
        for (const TermId head : by_size_[left]) {
          for (const TermId tail : by_size_[size - 1 - left]) {
            by_size_[size].push_back(terms.structure(kCons, std::array{head, tail}));
          }
        }
      }
    }
  }

  [[nodiscard]] std::vector<TermId> all() const {
    std::vector<TermId> result;
    for (const auto& each : by_size_) result.insert(result.end(), each.begin(), each.end());
    return result;
  }

  /// Whether `member`, a small term, unifies with `pattern` and is no instance of it. It is linear,
  /// so that is to say: nothing clashes, and it has a variable that the unifier must bind.
  [[nodiscard]] bool needs_unification(TermId member, TermId pattern) const {
    std::array<std::vector<TermId>, 2> values;
    bool binds_member = false;
    if (!descend(member, pattern, values, binds_member)) return false;
    for (const std::vector<TermId>& same : values) {
      for (std::size_t one = 0; one < same.size(); ++one) {
        for (std::size_t other = 0; other < one; ++other) {
          if (!overlap(same[one], same[other])) return false;
          binds_member =
              binds_member || !terms_.is_ground(same[one]) || !terms_.is_ground(same[other]);
        }
      }
    }
    return binds_member;
  }

 private:
  bool descend(TermId member, TermId pattern, std::array<std::vector<TermId>, 2>& values,
               bool& binds_member) const {
    if (terms_.is_variable(pattern)) {
      values[terms_.variable_of(pattern)].push_back(member);
      return true;
    }
    if (terms_.is_variable(member)) return binds_member = true;
    return terms_.symbol_of(member) == terms_.symbol_of(pattern) &&
           std::ranges::equal(
               terms_.arguments_of(member), terms_.arguments_of(pattern),
               [&](TermId one, TermId other) { return descend(one, other, values, binds_member); });
  }

  [[nodiscard]] bool overlap(TermId left, TermId right) const {
    return terms_.is_variable(left) || terms_.is_variable(right) ||
           (terms_.symbol_of(left) == terms_.symbol_of(right) &&
            std::ranges::equal(terms_.arguments_of(left), terms_.arguments_of(right),
                               [&](TermId one, TermId other) { return overlap(one, other); }));
  }

  TermGraph& terms_;
  std::vector<std::vector<TermId>> by_size_;
};

/// `term` with `values` for the variables 0 and 1, and the variable 2 for its subterm at
/// `position`, counted down in prefix order.
TermId variant(TermGraph& terms, TermId term, std::span<const TermId> values, int& position) {
  if (position-- == 0) return terms.variable(2);
  if (terms.is_variable(term)) {
    if (terms.variable_of(term) >= values.size()) return term;
    return variant(terms, values[terms.variable_of(term)], {}, ++position);
  }
  std::vector arguments(terms.arguments_of(term).begin(), terms.arguments_of(term).end());
  for (TermId& each : arguments) each = variant(terms, each, values, position);
  return terms.structure(terms.symbol_of(term), arguments);
}

/// For a type whose members are too large: tries instances of `term` with one subterm taken out.
bool near_instance_refutes(Enumeration& world, const SmallTerms& small, TermId term, TypeId type) {
  std::vector<TermId> values = world.small_terms();
  const std::vector<TermId> smallest = small.all();
  values.insert(values.end(), smallest.begin(), smallest.begin() + 200);
  for (const TermId first : values) {
    for (const TermId second : values) {
      const std::array both{first, second};
      if (!world.has_type(term, type, both)) continue;
      for (int position = 0, left = -1; left < 0; ++position) {
        left = position;
        const TermId member = variant(world.terms, term, both, left);
        if (world.has_type(member, type) && small.needs_unification(member, term)) return true;
      }
    }
  }
  return false;
}

TEST(TypesByEnumeration, GenericExpressions) {
  std::mt19937 random(10);
  std::array<int, 2> outcomes{};
  for (int round = 0; round < 300; ++round) {
    Enumeration world(random);
    const SmallTerms small(world.terms);
    const TypeId type = kFirstDeclaredType;
    std::vector<TermId> members = small.all();
    std::erase_if(members, [&](TermId term) { return !world.has_type(term, type); });
    Pulse pulse;
    TypeSystem types(world.terms.symbols(), world.grammar, pulse);
    for (int trial = 0; trial < 30; ++trial) {
      const TermId term = world.random_term(1 + trial % 2);
      const bool is_refuted = std::ranges::any_of(
          members, [&](TermId member) { return small.needs_unification(member, term); });
      const bool is_generic = is_generic_expression(world.terms, types, term, type);
      ASSERT_FALSE(is_generic && is_refuted) << round << ' ' << trial;
      ASSERT_TRUE(is_generic || is_refuted || near_instance_refutes(world, small, term, type))
          << round << ' ' << trial;
      ++outcomes[is_generic ? 1 : 0];
    }
  }
  EXPECT_GT(std::min(outcomes[0], outcomes[1]), 300);
}

}  // namespace
}  // namespace sto
