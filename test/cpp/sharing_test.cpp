#include <gtest/gtest.h>

#include <optional>

#include "concrete.hpp"
#include "sharing/changes.hpp"
#include "sharing/database.hpp"
#include "sharing/primitives.hpp"
#include "sharing/summary.hpp"
#include "sharing/unification.hpp"

namespace sto::sharing {
namespace {

using concrete::Description;
using concrete::Heap;
using concrete::Sampler;
using concrete::Variables;

constexpr unsigned kSeeds = 4000;
constexpr std::size_t kRoots = 5;

Detail random_detail(Sampler& random) {
  return {static_cast<int>(random.below(4)), random.one_in(2), random.one_in(2), !random.one_in(4)};
}

/// Does the same to some terms and to a state that describes them. A step that fails on the terms
/// changes neither.
class Twin {
 public:
  explicit Twin(Sampler& random)
      : random_(&random),
        heap_(random.terms),
        terms_(random.tuple(kRoots)),
        state_(random.abstraction(terms_)) {}

  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] testing::AssertionResult is_described_by(const State& state) const {
    return Description(state, heap_, escaped()).fits(terms_);
  }
  [[nodiscard]] testing::AssertionResult is_sound() const { return is_described_by(state_); }

  /// Gives the abstract risk and whether a cycle closed, if the terms unify at all.
  std::optional<std::pair<Risk, bool>> unification() { return unify_roots(root(), root()); }

  void head(Binding binding) {
    const std::array places{root(), root()};
    const auto variable = [this] { return random_->terms.variable(random_->below(4)); };
    const std::array patterns{random_->term(2, variable), random_->term(2, variable)};
    const std::array values{state_.roots()[places[0]], state_.roots()[places[1]]};
    const auto frame = static_cast<std::uint32_t>(terms_.size());
    State after = state_;
    after.roots().resize(frame + 4);
    const PatternRisk found = unify_patterns(after, values, patterns, frame, binding);

    std::vector<TermId> renamed(4);
    for (TermId& each : renamed) each = random_->fresh();
    const auto solved = [&](Heap& heap, const std::vector<std::uint32_t>& apart) {
      std::uint32_t occurrence = 0;
      return std::ranges::equal(places, patterns, [&](std::size_t place, TermId pattern) {
        return heap.unify(terms_[place], instance(pattern, renamed, apart, occurrence));
      });
    };
    if (Heap safe = heap_; binding == Binding::Unify && solved(safe, found.occurrences)) {
      // Unless the unification is known to fail, in which case any order of it will do.
      EXPECT_TRUE(!safe.is_cyclic() || (after.is_bottom() && found.risk == Risk::None));
    }
    Heap heap = heap_;
    if (!solved(heap, {})) return;
    if (binding == Binding::Match && (heap.is_cyclic() || binds_roots(heap))) return;
    if (!judge(found.risk, heap)) return;
    terms_.insert(terms_.end(), renamed.begin(), renamed.end());
    for (std::size_t index = frame; index < terms_.size(); ++index) {
      Value& value = after.roots()[index];
      if (value.kind == Value::Kind::Unset) value = after.add_leaf(Leaves::Kind::Free);
    }
    state_ = std::move(after);
  }

  void test() {
    const std::size_t place = root();
    if (heap_.is_variable(terms_[place])) {
      assume_variable(state_, described(place));
    } else {
      assume_nonvariable(state_, described(place));
      if (heap_.arguments(terms_[place]).empty()) make_atomic(state_, described(place));
    }
    for (std::size_t other = 0; other < terms_.size(); ++other) {
      if (heap_.are_identical(terms_[place], terms_[other])) {
        identify(state_, described(place), described(other));
      }
    }
  }

  void primitive() {
    const std::size_t place = root();
    const Variables own = heap_.variables(terms_[place]);
    switch (random_->below(5)) {
      case 0:
        for (const VariableId each : own) heap_.unify(variable(each), random_->terms.structure(0));
        return make_ground(state_, described(place));
      case 1:
        bind_among(own);
        return entangle(state_, std::array{described(place)});
      case 2:
        return add(over(own), portion_of(state_, described(place), Portion::Mix));
      case 3:
        return add(part_of(terms_[place]), portion_of(state_, described(place), Portion::Part));
      default:
        return copy(place);
    }
  }

  void global() {
    const std::size_t place = root();
    if (random_->one_in(2)) {
      stored_.push_back(terms_[place]);
      escape(state_, std::array{described(place)});
    } else {
      stored_.push_back(over(escaped()));
      add(stored_.back(), state_.add_leaf(Leaves::Kind::Escaped));
    }
    bind_among(escaped());  // As a delayed goal may.
  }

  /// Replaces the first argument of a root in all terms that hold that root. False if it has none.
  bool assignment(bool adds_variables) {
    const TermId target = heap_.resolve(terms_[root()]);
    const std::vector<TermId> arguments = heap_.arguments(target);
    if (arguments.empty() || heap_.is_variable(arguments.front())) return false;
    const std::size_t source = root();
    const TermId value = over(adds_variables ? heap_.variables(terms_[source]) : Variables{});
    if (adds_variables) escape(state_, std::array{described(source)});
    for (TermId& each : terms_) each = assigned(each, target, value);
    const Changes changes = adds_variables ? kOverwrites | kAddsVariables : kOverwrites;
    forget_changed(state_, std::vector(terms_.size(), changes), Moment::Assigned);
    return true;
  }

  /// Calls a fact whose arguments are ground, linear or anything.
  void stored_fact() {
    const std::array places{root(), root(), root()};
    const std::array pool{random_->fresh(), random_->fresh()};
    std::string modes;
    std::vector<Value> arguments;
    Heap heap = heap_;
    for (const std::size_t place : places) {
      modes.push_back(std::string_view("+-?")[random_->below(3)]);
      arguments.push_back(described(place));
      const TermId stored = random_->term(2, [&] {
        if (modes.back() == '+') return random_->terms.structure(0);
        return modes.back() == '-' ? random_->fresh() : pool.at(random_->below(2));
      });
      if (!heap.unify(terms_[place], stored)) return;
    }
    State after = state_;
    if (judge(unify_with_fact(after, arguments, modes), heap)) state_ = std::move(after);
  }

  /// The callee starts from a pattern, which may cover other calls too.
  void call(int depth) {
    std::vector<Value> arguments;
    Twin callee = *this;
    callee.terms_.clear();
    for (int count = 0; count < 3; ++count) {
      const std::size_t place = root();
      arguments.push_back(described(place));
      callee.terms_.push_back(terms_[place]);
    }
    const Detail detail{.depth = static_cast<int>(random_->below(3))};
    const Summary pattern =
        random_->one_in(3)
            ? summarise_with(state_, arguments, random_->abstraction(random_->tuple(3)), detail)
            : summarise(state_, arguments, detail);
    Description passed(pattern.state, heap_, escaped());
    ASSERT_TRUE(passed.fits(callee.terms_));
    callee.state_ = pattern.state;
    std::vector<Value> leaves;
    for (Leaf leaf = 0; leaf < pattern.sources.size(); ++leaf) {
      leaves.push_back(State::leaf_value(leaf));
      callee.add(passed.value_of(leaf), leaves.back());
    }
    for (std::uint32_t count = random_->below(4); count > 0; --count) callee.step(depth - 1);
    State exit = summarise(callee.state_, leaves, random_detail(*random_)).state;
    if (random_->one_in(3)) {
      exit =
          join(exit, random_->abstraction(random_->tuple(leaves.size())), random_detail(*random_));
    }
    apply_exit(state_, pattern.sources, exit);
    heap_ = callee.heap_;
    stored_ = callee.stored_;
  }

  void step(int depth) {
    const std::uint32_t kind = random_->below(depth > 0 ? 16 : 13);
    if (state_.is_bottom() || is_large()) return;
    if (kind < 5) {
      unification();
    } else if (kind < 8) {
      head(kind == 5 ? Binding::Match : Binding::Unify);
    } else if (kind < 10) {
      test();
    } else if (kind < 12) {
      primitive();
    } else if (kind == 12) {
      global();
    } else {
      call(depth);
    }
  }

 private:
  std::size_t root() { return random_->below(terms_.size()); }
  [[nodiscard]] Value described(std::size_t place) const { return state_.roots()[place]; }
  [[nodiscard]] TermId variable(VariableId id) const { return random_->terms.variable(id); }

  void add(TermId term, Value value) {
    terms_.push_back(term);
    state_.roots().push_back(value);
  }

  [[nodiscard]] Variables escaped() const {
    Variables result;
    for (const TermId each : stored_) result.merge(heap_.variables(each));
    return result;
  }

  [[nodiscard]] bool is_large() const {
    return std::ranges::any_of(terms_,
                               [&](TermId each) { return heap_.variables(each).size() > 40; });
  }

  /// Checks the risk, and keeps `heap` if it is finite.
  bool judge(Risk risk, const Heap& heap) {
    const bool cyclic = heap.is_cyclic();
    EXPECT_NE(risk, cyclic ? Risk::None : Risk::Always);
    if (!cyclic) heap_ = heap;
    return !cyclic;
  }

  std::optional<std::pair<Risk, bool>> unify_roots(std::size_t left, std::size_t right) {
    Heap heap = heap_;
    if (!heap.unify(terms_[left], terms_[right])) return std::nullopt;
    State after = state_;
    const Risk risk = unify(after, described(left), described(right));
    const bool finite = judge(risk, heap);
    if (finite) state_ = std::move(after);
    return std::pair{risk, !finite};
  }

  [[nodiscard]] bool binds_roots(const Heap& after) const {
    std::set<TermId> images;
    std::set<VariableId> before;
    for (const TermId term : terms_) {
      for (const VariableId each : heap_.variables(term)) {
        if (!after.is_variable(variable(each))) return true;
        before.insert(each);
        images.insert(after.resolve(variable(each)));
      }
    }
    return images.size() < before.size();
  }

  TermId instance(TermId pattern, const std::vector<TermId>& renamed,
                  const std::vector<std::uint32_t>& apart, std::uint32_t& occurrence) {
    return rebuilt(pattern, Heap(random_->terms), [&](VariableId each) {
      return std::ranges::count(apart, occurrence++) > 0 ? random_->fresh() : renamed[each];
    });
  }

  template <typename Replace>
  TermId rebuilt(TermId term, const Heap& heap, const Replace& replace) {
    term = heap.resolve(term);
    if (heap.is_variable(term)) return replace(random_->terms.variable_of(term));
    std::vector<TermId> arguments = heap.arguments(term);
    for (TermId& each : arguments) each = rebuilt(each, heap, replace);
    return random_->terms.structure(random_->terms.symbol_of(term), arguments);
  }

  TermId assigned(TermId term, TermId target, TermId value) {
    term = heap_.resolve(term);
    std::vector<TermId> arguments = heap_.arguments(term);
    if (arguments.empty()) return term;
    for (TermId& each : arguments) each = assigned(each, target, value);
    if (term == target) arguments.front() = value;
    return random_->terms.structure(random_->terms.symbol_of(term), arguments);
  }

  TermId over(const Variables& variables) {
    return random_->term(2, [&] {
      if (variables.empty()) return random_->terms.structure(0);
      return variable(*std::next(variables.begin(), random_->below(variables.size())));
    });
  }

  TermId part_of(TermId term) {
    const std::vector<TermId> arguments = heap_.arguments(term);
    return arguments.empty() ? term : arguments[random_->below(arguments.size())];
  }

  void bind_among(Variables variables) {
    if (variables.empty()) return;
    const TermId bound = variable(*std::next(variables.begin(), random_->below(variables.size())));
    variables.insert(random_->terms.variable_of(random_->fresh()));
    if (Heap heap = heap_; heap.unify(bound, over(variables)) && !heap.is_cyclic()) heap_ = heap;
  }

  void copy(std::size_t place) {
    const std::size_t kept = root();
    const Variables same = heap_.variables(terms_[kept]);
    std::map<VariableId, TermId> renamed;
    const TermId result = rebuilt(terms_[place], heap_, [&](VariableId each) {
      return same.contains(each) ? variable(each)
                                 : renamed.try_emplace(each, random_->fresh()).first->second;
    });
    add(result, copy_of(state_, described(place), described(kept)));
  }

  Sampler* random_;
  Heap heap_;
  std::vector<TermId> terms_;
  std::vector<TermId> stored_;
  State state_;
};

/// Stops at the first seed that fails.
template <typename Trial>
void for_each_seed(Trial trial) {
  for (unsigned seed = 0; seed < kSeeds && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Sampler random(seed);
    trial(random);
  }
}

TEST(AbstractUnification, DescribesTheResultAndMissesNoCycle) {
  std::map<std::pair<Risk, bool>, unsigned> seen;
  for_each_seed([&](Sampler& random) {
    Twin run(random);
    for (int count = 0; count < 4; ++count) {
      if (const auto result = run.unification()) ++seen[*result];
      ASSERT_TRUE(run.is_sound());
    }
  });
  EXPECT_GT((seen[{Risk::Maybe, true}]), kSeeds / 10);
  EXPECT_GT((seen[{Risk::Always, true}]), 0);
  EXPECT_GT((seen[{Risk::None, false}]), (seen[{Risk::Maybe, false}]));
}

TEST(AbstractUnification, NamesTheOccurrencesThatMakeAHeadUnsafe) {
  for_each_seed([](Sampler& random) {
    Twin run(random);
    run.head(Binding::Unify);
    ASSERT_TRUE(run.is_sound());
  });
}

TEST(AbstractCall, ReturnsWithAllThatTheCalleeDid) {
  for_each_seed([](Sampler& random) {
    Twin run(random);
    run.call(2);
    ASSERT_TRUE(run.is_sound());
  });
}

TEST(AbstractRun, StaysTrueThroughAnySteps) {
  for_each_seed([](Sampler& random) {
    Twin run(random);
    for (int count = 0; count < 8; ++count) {
      run.step(2);
      ASSERT_TRUE(run.is_sound()) << "step " << count;
    }
  });
}

TEST(AbstractAssignment, ForgetsAllThatChanged) {
  unsigned assignments = 0;
  for_each_seed([&](Sampler& random) {
    Twin run(random);
    run.unification();
    run.call(1);
    if (!run.assignment(random.one_in(2))) return;
    ++assignments;
    ASSERT_TRUE(run.is_sound());
    run.unification();
    ASSERT_TRUE(run.is_sound());
  });
  EXPECT_GT(assignments, kSeeds / 10);
}

TEST(AbstractDatabase, DescribesTheCallOfAFactAndMissesNoCycle) {
  for_each_seed([](Sampler& random) {
    Twin run(random);
    run.stored_fact();
    ASSERT_TRUE(run.is_sound());
  });
}

/// A run of kRoots roots whose state has escapes and dependencies.
Twin some_run(Sampler& random) {
  Twin run(random);
  for (std::uint32_t count = random.below(3); count > 0; --count) run.call(1);
  return run;
}

TEST(Join, DescribesWhatEitherSideDoes) {
  for_each_seed([](Sampler& random) {
    const Twin left = some_run(random);
    const Twin right = some_run(random);
    const State both = join(left.state(), right.state(), random_detail(random));
    ASSERT_TRUE(left.is_described_by(both));
    ASSERT_TRUE(right.is_described_by(both));
  });
}

// Dependencies are left out: a join keeps only some of them, so the order matters.
TEST(Join, ObeysTheLatticeLaws) {
  for_each_seed([](Sampler& random) {
    const Detail detail{.depth = static_cast<int>(random.below(4)), .constants = true};
    const auto sample = [&] {
      const State state = some_run(random).state();
      return summarise(state, state.roots(), detail).state;
    };
    const auto lub = [&](const State& x, const State& y) { return join(x, y, detail); };
    const State a = sample();
    const State b = sample();
    const State c = sample();
    const State bottom = State::bottom(random.universe);
    EXPECT_EQ(lub(a, bottom).key(), a.key());
    EXPECT_EQ(lub(bottom, a).key(), a.key());
    EXPECT_EQ(lub(a, a).key(), a.key());
    EXPECT_EQ(lub(a, b).key(), lub(b, a).key());
    EXPECT_EQ(lub(lub(a, b), c).key(), lub(a, lub(b, c)).key());
    EXPECT_EQ(lub(lub(a, b), b).key(), lub(a, b).key());
  });
}

}  // namespace
}  // namespace sto::sharing
