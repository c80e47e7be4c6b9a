#include "sharing/state.hpp"

#include <stdexcept>

namespace sto::sharing {
namespace {

/// pair_key() has room for this many values of each kind.
constexpr std::size_t kMostValues = std::size_t{1} << 29U;

}  // namespace

State State::bottom(const Universe& universe) {
  State result(universe);
  result.make_bottom();
  return result;
}

void State::reserve(std::size_t leaves) {
  leaves_.reserve(leaves_.size() + leaves);
  bindings_.reserve(leaves_.size() + leaves);
  structures_.reserve(structures_.size() + leaves / 2);
  arguments_.reserve(arguments_.size() + leaves);
}

Value State::add_structure(SymbolId symbol, std::span<const Value> arguments) {
  if (arguments_.size() + arguments.size() >= kMostValues) throw std::length_error("state");
  structures_.push_back({symbol, static_cast<std::uint32_t>(arguments_.size()), 0, false});
  arguments_.insert(arguments_.end(), arguments.begin(), arguments.end());
  return {Value::Kind::Structure, static_cast<std::uint32_t>(structures_.size() - 1)};
}

std::vector<Value> State::append(const State& other) {
  const Leaf first_leaf = leaves_.append(other.leaves_);
  const auto first_structure = static_cast<std::uint32_t>(structures_.size());
  const auto first_argument = static_cast<std::uint32_t>(arguments_.size());
  const auto moved = [&](Value value) {
    value = other.resolve(value);
    if (value.is_leaf()) value.index += first_leaf;
    if (value.kind == Value::Kind::Structure) value.index += first_structure;
    return value;
  };
  for (const Structure& each : other.structures_) {
    structures_.push_back({each.symbol, each.first_argument + first_argument, 0, false});
  }
  for (const Value each : other.arguments_) arguments_.push_back(moved(each));
  std::vector<Value> roots;
  roots.reserve(other.roots_.size());
  for (const Value each : other.roots_) roots.push_back(moved(each));
  return roots;
}

void State::forward(Leaf leaf, Value term) {
  if (leaf >= bindings_.size()) bindings_.resize(leaves_.size());
  bindings_[leaf] = term;
}

template <typename Variable>
Value State::instance_of(TermId term, Variable value_of_variable) {
  const TermGraph& terms = universe_->terms;
  if (terms.is_variable(term)) return value_of_variable(terms.variable_of(term));
  if (terms.is_ground(term)) return {Value::Kind::Literal, term};
  struct Open {
    TermId term;
    std::size_t next;
  };
  constexpr std::size_t kLikely = 16;
  std::vector<Open> open;
  std::vector<Value> done;
  open.reserve(kLikely);
  done.reserve(kLikely);
  open.push_back({term, 0});
  while (!open.empty()) {
    universe_->pulse.beat();
    const auto arguments = terms.arguments_of(open.back().term);
    if (open.back().next == arguments.size()) {
      const Value value =
          add_structure(terms.symbol_of(open.back().term), std::span(done).last(arguments.size()));
      done.resize(done.size() - arguments.size());
      done.push_back(value);
      open.pop_back();
      continue;
    }
    const TermId next = arguments[open.back().next++];
    if (terms.is_variable(next)) {
      done.push_back(value_of_variable(terms.variable_of(next)));
    } else if (terms.is_ground(next)) {
      done.push_back({Value::Kind::Literal, next});
    } else {
      open.push_back({next, 0});
    }
  }
  return done.back();
}

Value State::value_of(TermId term, std::uint32_t frame) {
  return instance_of(term, [&](VariableId variable) {
    Value& root = roots_[frame + variable];
    if (root.kind == Value::Kind::Unset) root = add_leaf(Leaves::Kind::Free);
    return root;
  });
}

Value State::skeleton_of(TermId term) {
  return instance_of(term, [this](VariableId) { return add_leaf(Leaves::Kind::Free); });
}

SymbolId State::symbol_of(Value resolved) const {
  return resolved.kind == Value::Kind::Literal ? universe_->terms.symbol_of(resolved.index)
                                               : structures_[resolved.index].symbol;
}

std::uint32_t State::arity_of(Value resolved) const {
  return universe_->terms.symbols()[symbol_of(resolved)].arity;
}

Value State::argument(Value resolved, std::uint32_t index) const {
  if (resolved.kind == Value::Kind::Literal) {
    return {Value::Kind::Literal, universe_->terms.arguments_of(resolved.index)[index]};
  }
  return arguments_[structures_[resolved.index].first_argument + index];
}

std::vector<Value> State::arguments_of(Value resolved) const {
  std::vector<Value> result(arity_of(resolved));
  for (std::uint32_t index = 0; index < result.size(); ++index) {
    result[index] = argument(resolved, index);
  }
  return result;
}

Occurrences State::occurrences(std::span<const Value> values) const {
  Occurrences result;
  std::vector<Value>& pending = universe_->pending;
  pending.clear();
  walk_ += 2;
  const auto visit = [&](Value value) {
    value = resolve(value);
    if (value.is_leaf()) {
      result.repeats |= result.leaves.contains(value.index);
      result.leaves.insert(value.index);
    } else if (value.kind == Value::Kind::Structure) {
      const Structure& structure = structures_[value.index];
      if (structure.known_ground || structure.visit == walk_ + 1) return;
      structure.visit = structure.visit == walk_ ? walk_ + 1 : walk_;
      pending.push_back(value);
    }
  };
  for (const Value each : values) visit(each);
  while (!pending.empty()) {
    const Value next = pending.back();
    pending.pop_back();
    universe_->pulse.beat();
    for (std::uint32_t index = arity_of(next); index-- > 0;) visit(argument(next, index));
  }
  return result;
}

bool State::is_ground_structure(Value resolved) const {
  const Structure& structure = structures_[resolved.index];
  if (structure.known_ground) return true;
  for (std::uint32_t index = arity_of(resolved); index-- > 0;) {
    if (resolve(argument(resolved, index)).is_leaf()) return false;
  }
  structure.known_ground = occurrences(resolved).leaves.empty();
  return structure.known_ground;
}

bool State::is_free(Value value) const {
  value = resolve(value);
  return value.is_leaf() && leaves_.is_free(value.index);
}

bool State::is_atomic(Value value) const {
  value = resolve(value);
  return value == kAtomic || (value.has_symbol() && !is_compound(value));
}

bool State::is_compound(Value value) const {
  value = resolve(value);
  return value.has_symbol() &&
         universe_->terms.symbols()[symbol_of(value)].kind == Symbol::Kind::Compound;
}

State::Key State::key() const {
  Key key;
  write_key(key);
  return key;
}

void State::write_key(Key& key) const {
  key.clear();
  if (bottom_) return;
  const auto write = [&](const std::vector<Value>& values) {
    key.push_back(static_cast<std::uint32_t>(values.size()));
    for (const Value each : values) {
      key.push_back(static_cast<std::uint32_t>(pair_key({}, resolve(each))));
    }
  };
  write(roots_);
  write(arguments_);
  key.push_back(static_cast<std::uint32_t>(structures_.size()));
  for (const Structure& each : structures_) key.push_back(each.symbol);
  key.push_back(leaves_.size());
  leaves_.write_key(key);
}

}  // namespace sto::sharing
