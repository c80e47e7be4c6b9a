#include "modes/flow.hpp"

#include <algorithm>
#include <array>
#include <unordered_set>

namespace sto::modes {
namespace {

/// Bounds both the number of dependencies and the cost of each. To drop one costs precision only.
constexpr std::size_t kMostDependencies = 2048;

template <typename Test>
bool all_variables(const TermGraph& terms, TermId term, Test test) {
  bool result = true;
  terms.for_each_occurrence(term, [&](VariableId variable) { result = result && test(variable); });
  return result;
}

}  // namespace

Repeats::Repeats(const TermGraph& terms, std::span<const TermId> family) {
  for (const TermId term : family) {
    terms.for_each_occurrence(term, [this](VariableId variable) { sorted_.push_back(variable); });
  }
  std::ranges::sort(sorted_);
}

bool Repeats::contains(VariableId variable) const {
  const auto [first, last] = std::equal_range(sorted_.begin(), sorted_.end(), variable);
  return last - first > 1;
}

Flow::Flow(const TermGraph& terms, TypeSystem* types) : terms_(&terms), types_(types) {
  if (types != nullptr) typing_.emplace(terms, *types);
}

void Flow::join_with(const Flow& other) {
  const auto [mine, theirs] = std::ranges::mismatch(dependencies_, other.dependencies_);
  if (mine == dependencies_.end() && theirs == other.dependencies_.end()) {
    join_facts(other);
    return;
  }
  // A dependency from before the branches stays as it is, unless a branch has used it up.
  const auto is_in = [](const Flow& flow) {
    return [&flow](const auto& each) { return std::ranges::count(flow.dependencies_, each) > 0; };
  };
  Flow left = *this;
  Flow right = other;
  std::erase_if(left.dependencies_, is_in(other));
  std::erase_if(right.dependencies_, is_in(*this));
  std::erase_if(dependencies_, is_in(left));
  join_facts(other);
  depend_on_either(std::move(left), std::move(right));
}

void Flow::join_facts(const Flow& other) {
  ground_ &= other.ground_;
  seen_ |= other.seen_;
  produced_ |= other.produced_;
  parts_.insert(other.parts_.begin(), other.parts_.end());
  has_news_ = has_news_ || other.has_news_;
  if (typing_ && other.typing_) typing_->join_with(*other.typing_);
}

// What is learned later is given to both branches, and what then holds in both is taken back.
void Flow::depend_on_either(Flow left, Flow right) {
  std::vector<TermId> variables;
  std::size_t cost = 1;
  for (const Flow* side : {&left, &right}) {
    const std::size_t rounds = side->dependencies_.size() > 1 ? 2 : 1;
    for (const auto& each : side->dependencies_) {
      variables.insert(variables.end(), each->variables.begin(), each->variables.end());
      cost += rounds * each->cost;
    }
  }
  variables = open_variables(variables);
  const auto inference = [sides = std::pair(std::move(left), std::move(right)),
                          variables](Flow& flow) {
    auto [first, second] = sides;
    for (Flow* side : {&first, &second}) {
      side->adopt(flow, variables);
      side->settle();
    }
    if (first.is_reachable() && second.is_reachable()) first.join_facts(second);
    flow.adopt(first.is_reachable() ? first : second, variables);
  };
  keep({variables, inference, cost});
}

void Flow::adopt(const Flow& other, std::span<const TermId> variables) {
  for (const TermId variable : variables) {
    if (typing_) {
      assume(variable, other.type_of(variable));
    } else if (other.is_ground(variable)) {
      make_ground(variable);
    }
  }
}

std::vector<TermId> Flow::open_variables(std::span<const TermId> terms) const {
  std::vector<TermId> found;
  BitSet met;
  for (std::vector<TermId> pending(terms.begin(), terms.end()); !pending.empty();) {
    const TermId term = pending.back();
    pending.pop_back();
    if (terms_->is_ground(term)) continue;
    if (!terms_->is_variable(term)) {
      const auto arguments = terms_->arguments_of(term);
      pending.insert(pending.end(), arguments.begin(), arguments.end());
    } else if (const VariableId id = terms_->variable_of(term);
               !met.contains(id) && !is_ground_variable(id)) {
      met.insert(id);
      found.push_back(term);
    }
  }
  return found;
}

void Flow::depend(std::span<const TermId> terms, Inference inference) {
  inference(*this);
  keep({open_variables(terms), std::move(inference)});
}

void Flow::depend_on_equality(TermId left, TermId right) {
  depend(std::array{left, right}, [=](Flow& flow) { flow.equate(left, right); });
}

void Flow::depend_on_groundness(TermId from, TermId to) {
  depend(std::array{from, to}, [=](Flow& flow) {
    if (flow.is_ground(from)) flow.make_ground(to);
  });
}

void Flow::keep(Dependency dependency) {
  if (dependency.variables.empty() || dependency.cost > kMostDependencies ||
      dependencies_.size() >= kMostDependencies) {
    return;
  }
  dependencies_.push_back(std::make_shared<const Dependency>(std::move(dependency)));
}

// The latest goes first, since a term is mostly built from the outside in.
void Flow::settle() {
  if (!has_news_) return;
  const auto is_used_up = [this](const auto& dependency) {
    return std::ranges::all_of(dependency->variables,
                               [this](auto each) { return is_ground(each); });
  };
  for (bool again = !dependencies_.empty(); again && is_reachable();) {
    const std::size_t ground_before = ground_.size();
    std::for_each(dependencies_.rbegin(), dependencies_.rend(),
                  [this](const auto& each) { each->inference(*this); });
    const bool was_alone = dependencies_.size() == 1;
    const bool dropped = std::erase_if(dependencies_, is_used_up) > 0;
    again = !was_alone && (dropped || ground_.size() > ground_before);
  }
  has_news_ = false;
}

void Flow::build(TermId variable, TermId term) {
  const VariableId whole = terms_->variable_of(variable);
  const bool is_alias = terms_->is_variable(term);
  const bool was_seen = is_seen(whole);
  const bool was_produced = is_produced(whole);
  terms_->for_each_occurrence(term, [&](VariableId part) {
    if (!is_alias || is_seen(part)) seen_.insert(whole);
    if (!is_alias || is_produced(part)) produced_.insert(whole);
    if (is_ground_variable(part)) return;
    if (was_seen) seen_.insert(part);
    if (was_produced) produced_.insert(part);
    parts_.emplace(whole, part);
    if (is_alias) parts_.emplace(part, whole);
  });
}

void Flow::expose(std::span<const TermId> terms) {
  if (parts_.empty()) return;
  for (const TermId term : open_variables(terms)) {
    std::vector<VariableId> pending{terms_->variable_of(term)};
    std::unordered_set<VariableId> met{pending.front()};
    while (!pending.empty()) {
      const VariableId whole = pending.back();
      pending.pop_back();
      for (auto link = parts_.lower_bound({whole, 0}); link != parts_.end() && link->first == whole;
           ++link) {
        const VariableId part = link->second;
        if (is_ground_variable(part) || !met.insert(part).second) continue;
        seen_.insert(part);
        produced_.insert(part);
        pending.push_back(part);
      }
    }
  }
}

bool Flow::is_ground_variable(VariableId variable) const {
  return typing_ ? types_->is_ground(typing_->type_of_variable(variable))
                 : ground_.contains(variable);
}

bool Flow::is_ground(TermId term) const {
  return all_variables(*terms_, term, [this](VariableId each) { return is_ground_variable(each); });
}

bool Flow::has_unseen_variable(TermId term) const {
  return !all_variables(*terms_, term, [this](VariableId each) { return is_seen(each); });
}

bool Flow::is_fresh(TermId term, const Repeats& repeats) const {
  return all_variables(*terms_, term,
                       [&](VariableId each) { return !is_seen(each) && !repeats.contains(each); });
}

void Flow::make_ground(TermId term) {
  assume(term, kGroundType);
  if (typing_) return;
  terms_->for_each_occurrence(term, [this](VariableId each) { make_variable_ground(each); });
}

void Flow::make_variable_ground(VariableId variable) {
  has_news_ = has_news_ || !ground_.contains(variable);
  ground_.insert(variable);
}

void Flow::see(TermId term) {
  terms_->for_each_occurrence(term, [this](VariableId each) { seen_.insert(each); });
}

void Flow::produce(TermId term) {
  terms_->for_each_occurrence(term, [this](VariableId each) {
    seen_.insert(each);
    produced_.insert(each);
  });
}

void Flow::disturb(TermId term) {
  terms_->for_each_occurrence(term, [this](VariableId each) {
    seen_.insert(each);
    if (!is_ground_variable(each)) produced_.insert(each);
  });
}

void Flow::equate(TermId left, TermId right) {
  if (typing_) {
    typing_->assume_equal(left, right);
    has_news_ = true;
  } else if (is_ground(left)) {
    make_ground(right);
  } else if (is_ground(right)) {
    make_ground(left);
  }
}

void Flow::assume(TermId term, TypeId type) {
  if (!typing_) return;
  typing_->assume(term, type);
  has_news_ = true;
}

bool Flow::entails(TermId term, TypeId type) const {
  if (typing_) return typing_->entails(term, type);
  return type == kAnyType || (type == kGroundType && is_ground(term));
}

TypeId Flow::type_of(TermId term) const {
  if (typing_) return typing_->type_of(term);
  return is_ground(term) ? kGroundType : kAnyType;
}

}  // namespace sto::modes
