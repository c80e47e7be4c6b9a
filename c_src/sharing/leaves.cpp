#include "sharing/leaves.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace sto::sharing {
namespace {

/// Dropping a dependency is sound, and this keeps a long clause from taking cubic time.
constexpr std::size_t kMostDependencies = 128;

}  // namespace

Leaf Leaves::add(Kind kind) {
  const Leaf leaf = size();
  sharing_.emplace_back();
  if (kind == Kind::Free) free_.insert(leaf);
  if (kind >= Kind::Any) nonlinear_.insert(leaf);
  if (kind == Kind::Escaped) escaped_.insert(leaf);
  return leaf;
}

Leaf Leaves::append(const Leaves& other) {
  const Leaf first = size();
  for (const BitSet& row : other.sharing_) sharing_.push_back(row.shifted(first));
  ground_ |= other.ground_.shifted(first);
  free_ |= other.free_.shifted(first);
  nonlinear_ |= other.nonlinear_.shifted(first);
  escaped_ |= other.escaped_.shifted(first);
  for (const Dependency& each : other.dependencies_) {
    depend(each.premises.shifted(first), each.conclusions.shifted(first));
  }
  return first;
}

Leaf Leaves::add_part(const Occurrences& term, bool may_repeat) {
  const Kind whole = kind_of(term, false);
  const Leaf part = add(may_repeat && whole == Kind::Linear ? Kind::Any : whole);
  share(only(part), sharers(term.leaves));
  depend(term.leaves, only(part));
  return part;
}

bool Leaves::is_premise(Leaf leaf) const {
  return is_dependent(leaf) && std::ranges::any_of(dependencies_, [&](const Dependency& each) {
           return each.premises.contains(leaf);
         });
}

bool Leaves::is_linear(const Occurrences& term) const {
  if (term.repeats || nonlinear_.intersects(term.leaves)) return false;
  bool linear = true;
  term.leaves.for_each([&](Leaf leaf) { linear &= !sharing_[leaf].intersects(term.leaves); });
  return linear;
}

bool Leaves::may_share(const BitSet& some, const BitSet& others) const {
  bool shared = some.intersects(others) || (has_escaped(some) && has_escaped(others));
  some.for_each([&](Leaf leaf) { shared = shared || sharing_[leaf].intersects(others); });
  return shared;
}

BitSet Leaves::sharers(const BitSet& leaves) const {
  BitSet result = leaves;
  leaves.for_each([&](Leaf leaf) { result |= sharing_[leaf]; });
  return result;
}

BitSet Leaves::grounded_by(BitSet leaves) const {
  if (dependencies_.empty()) return leaves;
  leaves |= ground_;
  for (bool grew = true; grew;) {
    grew = false;
    for (const Dependency& each : dependencies_) {
      if (!each.premises.is_subset_of(leaves) || each.conclusions.is_subset_of(leaves)) continue;
      leaves |= each.conclusions;
      grew = true;
    }
  }
  return leaves;
}

Leaves::Kind Leaves::kind_of(const Occurrences& term, bool is_leaf) const {
  if (is_leaf && free_.intersects(term.leaves)) return Kind::Free;
  if (has_escaped(term.leaves)) return Kind::Escaped;
  return is_linear(term) ? Kind::Linear : Kind::Any;
}

void Leaves::share(const BitSet& some, const BitSet& others) {
  const auto extend = [this](const BitSet& rows, const BitSet& columns) {
    rows.for_each([&](Leaf leaf) {
      sharing_[leaf] |= columns;
      sharing_[leaf].erase(leaf);
    });
  };
  extend(some, others);
  if (&some != &others) extend(others, some);
  nonlinear_ |= (some & others) - free_;
}

void Leaves::make_free(Leaf leaf) {
  if (escaped_.contains(leaf)) return;
  free_.insert(leaf);
  nonlinear_.erase(leaf);
}

void Leaves::make_ground(const BitSet& leaves) {
  if (leaves.empty()) return;
  instantiate(sharers(leaves));
  leaves.for_each([this](Leaf leaf) { forget(leaf); });
  ground_ |= leaves;
  if (dependent_.intersects(leaves)) propagate();
}

void Leaves::entangle(const BitSet& leaves) {
  const BitSet touched = sharers(leaves);
  if (has_escaped(leaves)) {
    mark_escaped(touched);
    return;
  }
  instantiate(touched);
  share(touched, touched);
}

void Leaves::mark_escaped(const BitSet& leaves) {
  escaped_ |= leaves;
  nonlinear_ |= leaves;
  free_ -= leaves;
}

void Leaves::depend(BitSet premises, BitSet conclusions) {
  if (conclusions.is_subset_of(premises)) return;
  if (dependencies_.size() == kMostDependencies) dependencies_.erase(dependencies_.begin());
  dependent_ |= premises;
  dependent_ |= conclusions;
  dependencies_.push_back({std::move(premises), std::move(conclusions)});
}

void Leaves::propagate() {
  if (dependencies_.empty()) return;
  const BitSet found = grounded_by({}) - ground_;
  found.for_each([this](Leaf leaf) { forget(leaf); });
  ground_ |= found;
  std::erase_if(dependencies_,
                [this](const Dependency& each) { return each.conclusions.is_subset_of(ground_); });
}

void Leaves::bind(Leaf leaf, const Occurrences& term, bool term_is_free) {
  if (term.leaves.empty()) {
    make_ground(only(leaf));
    return;
  }
  if (is_free(leaf)) {
    bind_variable(leaf, term, term_is_free);
  } else {
    bind_term(leaf, term);
  }
  replace(leaf, term.leaves);
}

// Only what holds the variable changes. The term does not hold it, or else is that variable.
void Leaves::bind_variable(Leaf leaf, const Occurrences& term, bool term_is_free) {
  if (sharing_[leaf].empty()) return;
  const BitSet holders = sharing_[leaf] - term.leaves;
  const bool linear = is_linear(term);
  if (!term_is_free) instantiate(holders);
  if (!linear) make_nonlinear(holders);
  if (has_escaped(term.leaves)) mark_escaped(holders);
  share(holders, sharers(term.leaves));
}

// The variables of one side come to share among themselves only if the other side repeats one.
void Leaves::bind_term(Leaf leaf, const Occurrences& term) {
  const Occurrences own{only(leaf), false};
  const BitSet left = sharers(own.leaves);
  const BitSet right = sharers(term.leaves);
  if (has_escaped(own.leaves) || has_escaped(term.leaves)) {
    mark_escaped(left | right);
    return;
  }
  const bool independent = !left.intersects(term.leaves);
  const bool left_linear = independent && is_linear(own);
  const bool right_linear = independent && is_linear(term);
  instantiate(left);
  instantiate(right);
  share(left, right);
  if (!left_linear) share(right, right);
  if (!right_linear) share(left, left);
}

void Leaves::replace(Leaf leaf, const BitSet& leaves) {
  forget(leaf);
  if (!dependent_.contains(leaf)) return;
  depend(only(leaf), leaves);
  depend(leaves, only(leaf));
}

void Leaves::forget(Leaf leaf) {
  sharing_[leaf].for_each([&](Leaf other) { sharing_[other].erase(leaf); });
  sharing_[leaf] = {};
  free_.erase(leaf);
  nonlinear_.erase(leaf);
  escaped_.erase(leaf);
}

void Leaves::write_key(std::vector<std::uint32_t>& key) const {
  const auto write = [&key](const BitSet& leaves) {
    leaves.for_each([&key](Leaf leaf) { key.push_back(leaf); });
    key.push_back(std::numeric_limits<std::uint32_t>::max());
  };
  for (const BitSet* each : {&free_, &nonlinear_, &escaped_}) write(*each);
  for (const BitSet& row : sharing_) write(row);
  for (const Dependency& each : dependencies_) {
    write(each.premises);
    write(each.conclusions);
  }
}

}  // namespace sto::sharing
