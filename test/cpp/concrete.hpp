#pragma once

// Real terms and substitutions, and what it means that an abstract state describes them.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <set>
#include <vector>

#include "sharing/state.hpp"

namespace sto::sharing::concrete {

inline constexpr std::array<std::uint32_t, 4> kArities{0, 0, 1, 2};
using Variables = std::multiset<VariableId>;

/// Terms under one substitution, which may be cyclic. Copy it to try something.
class Heap {
 public:
  explicit Heap(TermGraph& terms) : terms_(&terms) {}

  [[nodiscard]] TermId resolve(TermId term) const {
    for (auto found = bound_.find(term); found != bound_.end(); found = bound_.find(term)) {
      term = found->second;
    }
    return term;
  }
  [[nodiscard]] bool is_variable(TermId term) const { return terms_->is_variable(resolve(term)); }
  [[nodiscard]] std::vector<TermId> arguments(TermId term) const {
    const auto span = terms_->arguments_of(resolve(term));
    return {span.begin(), span.end()};
  }

  /// Without the occurs check.
  bool unify(TermId left, TermId right) {
    left = resolve(left);
    right = resolve(right);
    if (left == right) return true;
    if (terms_->is_variable(right)) std::swap(left, right);
    if (terms_->is_variable(left)) return bound_.emplace(left, right).second;
    if (terms_->symbol_of(left) != terms_->symbol_of(right)) return false;
    if (!assumed_.emplace(left, right).second) return true;
    return std::ranges::equal(arguments(left), arguments(right),
                              [this](TermId a, TermId b) { return unify(a, b); });
  }
  [[nodiscard]] bool is_cyclic() const {
    std::set<TermId> open;
    std::set<TermId> done;
    return std::ranges::any_of(bound_, [&](auto each) { return loops(each.first, open, done); });
  }

  /// The rest need finite terms.
  [[nodiscard]] bool are_identical(TermId left, TermId right) const {
    Heap trial = *this;
    return trial.unify(left, right) && trial.bound_.size() == bound_.size();
  }
  [[nodiscard]] Variables variables(TermId term) const {
    if (is_variable(term)) return {terms_->variable_of(resolve(term))};
    Variables result;
    for (const TermId each : arguments(term)) result.merge(variables(each));
    return result;
  }

 private:
  bool loops(TermId term, std::set<TermId>& open, std::set<TermId>& done) const {
    term = resolve(term);
    if (done.contains(term)) return false;
    if (!open.insert(term).second) return true;
    for (const TermId each : arguments(term)) {
      if (loops(each, open, done)) return true;
    }
    done.insert(term);
    return false;
  }

  TermGraph* terms_;
  std::map<TermId, TermId> bound_;
  std::set<std::pair<TermId, TermId>> assumed_;
};

inline bool meet(const Variables& some, const Variables& others) {
  return std::ranges::any_of(some, [&](VariableId each) { return others.contains(each); });
}

inline bool is_linear(const Variables& all) { return std::ranges::adjacent_find(all) == all.end(); }

/// Checks each claim of a state against the terms of its roots.
class Description {
 public:
  /// `escaped` holds the variables that something outside the roots can reach.
  Description(const State& state, const Heap& heap, Variables escaped)
      : state_(state), heap_(heap), escaped_(std::move(escaped)) {}

  testing::AssertionResult fits(const std::vector<TermId>& terms) {
    if (state_.is_bottom()) return testing::AssertionFailure() << "bottom";
    for (std::size_t index = 0; index < terms.size(); ++index) {
      if (!match(state_.roots()[index], terms[index])) {
        return testing::AssertionFailure() << "the shape of root " << index;
      }
    }
    for (const auto& [leaf, term] : values_) {
      if (const char* claim = false_claim(leaf, term)) {
        return testing::AssertionFailure() << "leaf " << leaf << " is not " << claim;
      }
    }
    return testing::AssertionSuccess();
  }

  /// The term of each leaf, after fits().
  [[nodiscard]] TermId value_of(Leaf leaf) const { return values_.at(leaf); }

 private:
  bool match(Value abstract, TermId term) {
    abstract = state_.resolve(abstract);
    if (abstract.kind == Value::Kind::Unset) return true;
    if (abstract == kGround) return heap_.variables(term).empty();
    if (abstract.is_leaf()) {
      return heap_.are_identical(values_.try_emplace(abstract.index, term).first->second, term);
    }
    if (heap_.is_variable(term)) return false;
    const std::vector<TermId> arguments = heap_.arguments(term);
    if (abstract == kAtomic) return arguments.empty();
    std::uint32_t index = 0;
    return state_.symbol_of(abstract) == state_.universe().terms.symbol_of(heap_.resolve(term)) &&
           std::ranges::all_of(arguments, [&](TermId each) {
             return match(state_.argument(abstract, index++), each);
           });
  }

  [[nodiscard]] const char* false_claim(Leaf leaf, TermId term) const {
    const Leaves& leaves = state_.leaves();
    const Variables own = heap_.variables(term);
    if (leaves.is_free(leaf) && !heap_.is_variable(term)) return "free";
    if (leaves.is_linear({only(leaf), false}) && !is_linear(own)) return "linear";
    if (!leaves.has_escaped(only(leaf)) && meet(own, escaped_)) return "out of reach";
    for (const auto& [other, value] : values_) {
      Variables both = heap_.variables(value);
      if (!leaves.may_share(only(leaf), only(other)) && meet(own, both)) return "independent";
      both.insert(own.begin(), own.end());
      if (!covers(both, leaves.grounded_by(only(leaf) | only(other)))) return "a premise";
    }
    return nullptr;
  }

  [[nodiscard]] bool covers(const Variables& premises, const BitSet& conclusions) const {
    return std::ranges::all_of(values_, [&](const auto& each) {
      return !conclusions.contains(each.first) ||
             std::ranges::all_of(heap_.variables(each.second),
                                 [&](VariableId variable) { return premises.contains(variable); });
    });
  }

  const State& state_;
  const Heap& heap_;
  Variables escaped_;
  std::map<Leaf, TermId> values_;
};

/// Random terms, and random true descriptions of them.
class Sampler {
 public:
  explicit Sampler(unsigned seed) : random_(seed) {
    for (const std::uint32_t arity : kArities) {
      terms.symbols().add({arity == 0 ? Symbol::Kind::Atom : Symbol::Kind::Compound, arity, ""});
    }
  }

  std::uint32_t below(std::size_t bound) { return static_cast<std::uint32_t>(random_() % bound); }
  bool one_in(std::size_t count) { return below(count) == 0; }
  TermId fresh() { return terms.variable(next_variable_++); }

  /// `leaf()` gives each of its variables.
  template <typename MakeLeaf>
  TermId term(int depth, MakeLeaf leaf) {
    if (depth == 0 || one_in(3)) return one_in(10) ? terms.structure(below(2)) : leaf();
    const SymbolId symbol = one_in(6) ? 2 : 3;
    std::vector<TermId> arguments(kArities.at(symbol));
    for (TermId& each : arguments) each = term(depth - 1, leaf);
    return terms.structure(symbol, arguments);
  }

  std::vector<TermId> tuple(std::size_t size) {
    std::vector<TermId> pool(2 + below(30));
    for (TermId& each : pool) each = fresh();
    std::vector<TermId> result(size);
    for (TermId& each : result) {
      each = term(static_cast<int>(below(3)), [&] { return pool[below(pool.size())]; });
    }
    return result;
  }

  State abstraction(const std::vector<TermId>& roots) {
    State state(universe);
    std::vector<Variables> parts;
    leaves_.clear();
    for (const TermId each : roots) state.roots().push_back(cut(each, state, parts));
    std::vector<BitSet> rows(parts.size());
    for (Leaf first = 0; first < parts.size(); ++first) {
      for (Leaf second = 0; second < first; ++second) {
        if (!meet(parts[first], parts[second]) && !one_in(25)) continue;
        rows[first].insert(second);
        rows[second].insert(first);
      }
    }
    state.leaves().set_sharing(std::move(rows));
    return state;
  }

  TermGraph terms;
  Pulse pulse;
  Universe universe{terms, pulse};

 private:
  Value cut(TermId term, State& state, std::vector<Variables>& parts) {
    if (terms.is_ground(term) && !one_in(4)) {
      return one_in(2) ? kGround : Value{Value::Kind::Literal, term};
    }
    if (!terms.is_variable(term) && !terms.is_ground(term) && one_in(3)) {
      std::vector<Value> arguments;
      for (const TermId each : terms.arguments_of(term)) {
        arguments.push_back(cut(each, state, parts));
      }
      return state.add_structure(terms.symbol_of(term), arguments);
    }
    const auto leaf = static_cast<Leaf>(parts.size());
    const Leaf first = leaves_.try_emplace(term, leaf).first->second;
    if (first != leaf && one_in(2)) return State::leaf_value(first);
    parts.push_back(Heap(terms).variables(term));
    if (terms.is_variable(term) && !one_in(4)) return state.add_leaf(Leaves::Kind::Free);
    const bool linear = is_linear(parts.back()) && !one_in(10);
    return state.add_leaf(linear ? Leaves::Kind::Linear : Leaves::Kind::Any);
  }

  std::mt19937 random_;
  /// The first leaf for each term, in the abstraction that is being made.
  std::map<TermId, Leaf> leaves_;
  /// The lower numbers are for the variables of a clause.
  VariableId next_variable_ = 8;
};

}  // namespace sto::sharing::concrete
