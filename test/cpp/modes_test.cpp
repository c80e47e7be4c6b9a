#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <string_view>

#include "modes/check.hpp"
#include "modes/effects.hpp"

namespace sto::modes {
namespace {

using Terms = std::vector<TermId>;
using Reasons = std::vector<Reason>;
using Texts = std::vector<std::string>;

constexpr Rules kWell{.ground_inputs = true, .output_linear_heads = true, .builtins_nsto = true};
constexpr Rules kNice{.fresh_outputs = true, .input_linear_heads = true, .builtins_nsto = true};
constexpr Rules kTyped{.typed_inputs = true};
constexpr Rules kMatching{.typed_inputs = true,
                          .fresh_outputs = true,
                          .variable_outputs = true,
                          .input_safe_heads = true,
                          .builtins_match = true};
constexpr std::string_view kDirections = "+-?";

Mode mode(std::string_view text, TypeId type = kGroundType) {
  Mode result;
  for (const char each : text) {
    result.push_back({static_cast<Direction>(kDirections.find(each)), type});
  }
  return result;
}

Goal control(Goal::Kind kind, std::vector<Goal> goals) {
  return {.kind = kind, .terms = {}, .goals = std::move(goals)};
}
Goal all(std::vector<Goal> goals) { return control(Goal::Kind::And, std::move(goals)); }
Goal either(std::vector<Goal> goals) { return control(Goal::Kind::Or, std::move(goals)); }
Goal call(PredicateId callee, Terms terms) {
  return {
      .kind = Goal::Kind::Call, .id = 1, .callee = callee, .terms = std::move(terms), .goals = {}};
}
Goal unify(TermId left, TermId right) {
  return {.kind = Goal::Kind::Unify, .id = 1, .terms = {left, right}, .goals = {}};
}
Goal effect(Effect which, Terms terms) {
  return {.kind = Goal::Kind::Effect, .effect = which, .terms = std::move(terms), .goals = {}};
}
Clause rule(Terms head, Goal body = {}) {
  return {.variable_count = 5, .head = std::move(head), .body = std::move(body)};
}

Reasons reasons(const Answer& answer) {
  Reasons result;
  for (const auto& each : answer.findings) result.push_back(each.finding.violation.reason);
  return result;
}

Texts moding(const Answer& answer) {
  Texts result;
  for (const auto& reached : answer.uses) {
    std::string& text = result.emplace_back();
    for (const ArgumentMode each : reached.use.mode) {
      text += kDirections[static_cast<std::size_t>(each.direction)];
    }
  }
  return result;
}

class Modes : public testing::Test {
 protected:
  static constexpr TypeId kList = kFirstDeclaredType;

  TermId cons(TermId head, TermId tail) {
    return program.terms.structure(cons_symbol, Terms{head, tail});
  }

  [[nodiscard]] PredicateId next() const {
    return static_cast<PredicateId>(program.predicates.size());
  }
  PredicateId define(std::vector<Clause> clauses, Predicate::Kind kind = Predicate::Kind::Static) {
    Predicate& predicate = program.predicates.emplace_back();
    predicate.kind = kind;
    predicate.arity = static_cast<std::uint32_t>(clauses.front().head.size());
    predicate.clauses = std::move(clauses);
    return next() - 1;
  }
  PredicateId define_append() {
    return define({rule({nil, y, y}), rule({cons(v, x), y, cons(v, z)}, call(next(), {x, y, z}))});
  }
  /// A predicate that only calls a built-in with this model.
  PredicateId define_caller_of(Goal model) {
    const PredicateId builtin = define({rule({x, y}, std::move(model))}, Predicate::Kind::Builtin);
    given[builtin] = {mode("+-", kAnyType)};
    return define({rule({x, y}, call(builtin, {x, y}))});
  }

  Answer ask(const Rules& rules, PredicateId root, Mode root_mode) {
    ModeTable table = given;
    table[root] = {std::move(root_mode)};
    const Subject subject = make_subject(program, types, kList + 1, std::move(table));
    return Checker(subject).check({.rules = rules, .roots = {{root, 0}}, .seeds = {}});
  }

  Pulse pulse;
  Program program;
  ModeTable given;
  SymbolId nil_symbol = program.terms.symbols().add({Symbol::Kind::EmptyList, 0, "[]"});
  SymbolId cons_symbol = program.terms.symbols().add({Symbol::Kind::Compound, 2, "[|]"});
  TypeSystem types{
      program.terms.symbols(), {{{nil_symbol, {}}, {cons_symbol, {kAnyType, kList}}}}, pulse};
  TermId nil = program.terms.structure(nil_symbol);
  TermId v = program.terms.variable(0);
  TermId w = program.terms.variable(1);
  TermId x = program.terms.variable(2);
  TermId y = program.terms.variable(3);
  TermId z = program.terms.variable(4);
};

TEST_F(Modes, AppendInThePapersModes) {
  const PredicateId append = define_append();
  for (const Rules& rules : {kWell, kNice, kMatching}) {
    EXPECT_EQ(reasons(ask(rules, append, mode("++-"))), Reasons{});
    EXPECT_EQ(reasons(ask(rules, append, mode("--+"))), Reasons{});
  }
  EXPECT_EQ(reasons(ask(kWell, append, mode("+--"))),
            (Reasons{Reason::HeadOutputRepeated, Reason::OutputNotGround}));
  EXPECT_EQ(reasons(ask(kNice, append, mode("+-+"))), Reasons{Reason::HeadInputRepeated});
  EXPECT_EQ(reasons(ask(kMatching, append, mode("++-", kList))), Reasons{});
  EXPECT_EQ(reasons(ask(kMatching, append, mode("+-+", kList))),
            Reasons{Reason::HeadInputsOverlap});
}

TEST_F(Modes, EachCallGetsAModeOfItsOwn) {
  const PredicateId append = define_append();
  const PredicateId rotate =
      define({rule({x, y}, all({call(append, {v, w, x}), call(append, {w, v, y})}))});
  for (const Rules& rules : {kWell, kNice}) {
    const Answer answer = ask(rules, rotate, mode("+-"));
    EXPECT_EQ(reasons(answer), Reasons{});
    EXPECT_EQ(moding(answer), (Texts{"+-", "--+", "++-"}));
  }
}

TEST_F(Modes, WellWantsTheMostInputsAndNiceTheFewest) {
  const PredicateId any = define({rule({x, y})});
  const PredicateId root = define({rule({x}, call(any, {x, nil}))});
  EXPECT_EQ(moding(ask(kWell, root, mode("+"))), (Texts{"+", "++"}));
  EXPECT_EQ(moding(ask(kNice, root, mode("+"))), (Texts{"+", "+-"}));
}

TEST_F(Modes, ACallLeavesAGivenModeThatIsRefuted) {
  const PredicateId same = define({rule({x, x})});
  given[same] = {mode("++"), mode("+-")};
  const Answer answer = ask(kNice, define({rule({x}, call(same, {x, y}))}), mode("+"));
  EXPECT_EQ(reasons(answer), Reasons{});
  EXPECT_EQ(moding(answer), (Texts{"+", "+-"}));
}

TEST_F(Modes, EachPathThroughABodyIsAClause) {
  const auto verdict = [&](Goal body) {
    return reasons(ask(kWell, define({rule({x, y}, std::move(body))}), mode("+-")));
  };
  const Reasons unbound{Reason::OutputNotGround};
  EXPECT_EQ(verdict(either({unify(y, x), unify(nil, y)})), Reasons{});
  EXPECT_EQ(verdict(either({unify(y, x), either({})})), Reasons{});
  EXPECT_EQ(verdict(either({unify(y, x), all({})})), unbound);
  EXPECT_EQ(verdict(control(Goal::Kind::Not, {unify(y, x)})), unbound);
  EXPECT_EQ(verdict(control(Goal::Kind::Cases, {unify(z, x), unify(y, z), unify(y, z)})),
            Reasons{Reason::OutputNotGround});
}

TEST_F(Modes, AFaultInALibraryIsBlamedOnTheCall) {
  const PredicateId inner = define({rule({x})});
  const PredicateId outer = define({rule({x}, call(inner, {x}))});
  program.predicates[inner].in_library = program.predicates[outer].in_library = true;
  const Answer answer = ask(kWell, define({rule({x}, call(outer, {x}))}), mode("-"));
  ASSERT_EQ(reasons(answer), Reasons{Reason::InsideLibrary});
  EXPECT_EQ(answer.findings[0].finding.place.use, 0);
  const Finding cause = answer.findings[0].cause.value_or(Finding{});
  EXPECT_EQ(cause.violation.reason, Reason::OutputNotGround);
  EXPECT_EQ(answer.uses[cause.place.use].use.predicate, inner);
}

TEST_F(Modes, ClausesThatMayChangeAreNotJudged) {
  const PredicateId open = define({rule({nil})}, Predicate::Kind::Open);
  EXPECT_EQ(reasons(ask(kWell, define({rule({x}, call(open, {x}))}), mode("-"))),
            Reasons{Reason::UnknownClauses});
}

TEST_F(Modes, GroundnessSpreadsThroughAModelInAnyOrder) {
  const auto verdict = [&](Effect second) {
    const Goal model =
        all({effect(Effect::Bind, {y, z}), effect(second, {z, w}), effect(Effect::Ground, {w})});
    return reasons(ask(kWell, define_caller_of(model), mode("+-")));
  };
  EXPECT_EQ(verdict(Effect::Whole), Reasons{});
  EXPECT_EQ(verdict(Effect::Part), Reasons{Reason::OutputNotGround});
  EXPECT_EQ(verdict(Effect::Copy), Reasons{Reason::OutputNotGround});
}

TEST_F(Modes, OneBranchOfAModelDoesNotSpeakForAnother) {
  const Goal model =
      all({either({effect(Effect::Bind, {y, z}), all({})}), effect(Effect::Ground, {z})});
  EXPECT_EQ(reasons(ask(kWell, define_caller_of(model), mode("+-"))),
            Reasons{Reason::OutputNotGround});
}

TEST_F(Modes, ASafeUnificationMayBeMoreThanAMatch) {
  const Goal bind = effect(Effect::Bind, {x, y});
  const PredicateId plain = define_caller_of(bind);
  const PredicateId tested = define_caller_of(all({effect(Effect::Var, {x}), bind}));
  EXPECT_EQ(reasons(ask(kNice, plain, mode("++"))), Reasons{});
  EXPECT_EQ(reasons(ask(kMatching, plain, mode("++", kAnyType))),
            Reasons{Reason::HiddenUnification});
  EXPECT_EQ(reasons(ask(kMatching, tested, mode("++", kAnyType))), Reasons{});
}

TEST_F(Modes, TheTypeOfAnOutputGrowsToAFixpoint) {
  const PredicateId lists = define({rule({nil}), rule({cons(x, y)}, call(next(), {y}))});
  const PredicateId root = define({rule({x}, call(lists, {x}))});
  EXPECT_EQ(reasons(ask(kTyped, root, mode("-", kList))), Reasons{});
  const Answer answer = ask(kTyped, root, mode("-", kGroundType));
  ASSERT_EQ(reasons(answer), Reasons{Reason::OutputType});
  EXPECT_TRUE(types.are_equal(answer.findings[0].finding.violation.known, kList));
}

TEST_F(Modes, FailurePassesToCallers) {
  const PredicateId never = define({rule({x}, either({}))});
  const PredicateId caller = define({rule({x}, call(never, {x}))});
  define({rule({x}, either({call(caller, {x}), all({})}))});
  define({rule({x}, either({}))}, Predicate::Kind::Open);
  EXPECT_EQ(find_failing_predicates(program, pulse), (std::vector<bool>{true, true, false, false}));
}

// The fault is at the far end, so the refutation has to come all the way back.
TEST_F(Modes, WorkIsLinearInALongChain) {
  const auto work = [&](PredicateId length) {
    program.predicates.clear();
    while (next() < length) define({rule({x, y}, call(next() + 1, {x, y}))});
    define({rule({x, y})});
    const std::uint64_t before = pulse.work();
    EXPECT_EQ(reasons(ask(kWell, 0, mode("+-"))), Reasons{Reason::OutputNotGround});
    return pulse.work() - before;
  };
  EXPECT_LE(work(100'000), 11 * work(10'000));
}

TEST_F(Modes, ACheckCanBeInterrupted) {
  const PredicateId append = define_append();
  pulse = Pulse([] { throw std::runtime_error("stop"); });
  const PredicateId root = define(std::vector(10'000, rule({x}, call(append, {x, x, y}))));
  EXPECT_THROW(ask(kWell, root, mode("+")), std::runtime_error);
}

}  // namespace
}  // namespace sto::modes
