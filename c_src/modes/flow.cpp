#include "modes/flow.hpp"

#include <algorithm>

namespace sto::modes {
namespace {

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
  ground_ &= other.ground_;
  seen_ |= other.seen_;
  produced_ |= other.produced_;
  if (typing_ && other.typing_) typing_->join_with(*other.typing_);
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
  if (typing_) {
    typing_->assume(term, kGroundType);
  } else {
    terms_->for_each_occurrence(term, [this](VariableId each) { ground_.insert(each); });
  }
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
  } else if (is_ground(left)) {
    make_ground(right);
  } else if (is_ground(right)) {
    make_ground(left);
  }
}

void Flow::assume(TermId term, TypeId type) {
  if (typing_) typing_->assume(term, type);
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
