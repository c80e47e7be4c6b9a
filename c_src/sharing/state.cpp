#include "sharing/state.hpp"

#include <stdexcept>

namespace sto::sharing {
namespace {

/// pair_key() has room for this many nodes of each kind.
constexpr std::size_t kMostNodes = std::size_t{1} << 29U;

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

Node State::add_structure(SymbolId symbol, std::span<const Node> arguments) {
  if (arguments_.size() + arguments.size() >= kMostNodes) throw std::length_error("state");
  structures_.push_back({symbol, static_cast<std::uint32_t>(arguments_.size()), 0, false});
  arguments_.insert(arguments_.end(), arguments.begin(), arguments.end());
  return {Node::Kind::Structure, static_cast<std::uint32_t>(structures_.size() - 1)};
}

std::vector<Node> State::append(const State& other) {
  const Leaf first_leaf = leaves_.append(other.leaves_);
  const auto first_structure = static_cast<std::uint32_t>(structures_.size());
  const auto first_argument = static_cast<std::uint32_t>(arguments_.size());
  const auto moved = [&](Node node) {
    node = other.resolve(node);
    if (node.is_leaf()) node.index += first_leaf;
    if (node.kind == Node::Kind::Structure) node.index += first_structure;
    return node;
  };
  for (const Structure& each : other.structures_) {
    structures_.push_back({each.symbol, each.first_argument + first_argument, 0, false});
  }
  for (const Node each : other.arguments_) arguments_.push_back(moved(each));
  std::vector<Node> roots;
  roots.reserve(other.roots_.size());
  for (const Node each : other.roots_) roots.push_back(moved(each));
  return roots;
}

void State::forward(Leaf leaf, Node term) {
  if (leaf >= bindings_.size()) bindings_.resize(leaves_.size());
  bindings_[leaf] = term;
}

template <typename Variable>
Node State::instance_of(TermId term, Variable value_of_variable) {
  const TermGraph& terms = universe_->terms;
  if (terms.is_variable(term)) return value_of_variable(terms.variable_of(term));
  if (terms.is_ground(term)) return {Node::Kind::Literal, term};
  struct Open {
    TermId term;
    std::size_t next;
  };
  constexpr std::size_t kLikely = 16;
  std::vector<Open> open;
  std::vector<Node> done;
  open.reserve(kLikely);
  done.reserve(kLikely);
  open.push_back({term, 0});
  while (!open.empty()) {
    universe_->pulse.beat();
    const auto arguments = terms.arguments_of(open.back().term);
    if (open.back().next == arguments.size()) {
      const Node node =
          add_structure(terms.symbol_of(open.back().term), std::span(done).last(arguments.size()));
      done.resize(done.size() - arguments.size());
      done.push_back(node);
      open.pop_back();
      continue;
    }
    const TermId next = arguments[open.back().next++];
    if (terms.is_variable(next)) {
      done.push_back(value_of_variable(terms.variable_of(next)));
    } else if (terms.is_ground(next)) {
      done.push_back({Node::Kind::Literal, next});
    } else {
      open.push_back({next, 0});
    }
  }
  return done.back();
}

Node State::value_of(TermId term, std::uint32_t frame) {
  return instance_of(term, [&](VariableId variable) {
    Node& root = roots_[frame + variable];
    if (root.kind == Node::Kind::Unset) root = add_leaf(Leaves::Kind::Free);
    return root;
  });
}

Node State::skeleton_of(TermId term) {
  return instance_of(term, [this](VariableId) { return add_leaf(Leaves::Kind::Free); });
}

SymbolId State::symbol_of(Node resolved) const {
  return resolved.kind == Node::Kind::Literal ? universe_->terms.symbol_of(resolved.index)
                                              : structures_[resolved.index].symbol;
}

std::uint32_t State::arity_of(Node resolved) const {
  return universe_->terms.symbols()[symbol_of(resolved)].arity;
}

Node State::argument(Node resolved, std::uint32_t index) const {
  if (resolved.kind == Node::Kind::Literal) {
    return {Node::Kind::Literal, universe_->terms.arguments_of(resolved.index)[index]};
  }
  return arguments_[structures_[resolved.index].first_argument + index];
}

std::vector<Node> State::arguments_of(Node resolved) const {
  std::vector<Node> result(arity_of(resolved));
  for (std::uint32_t index = 0; index < result.size(); ++index) {
    result[index] = argument(resolved, index);
  }
  return result;
}

Occurrences State::occurrences(std::span<const Node> nodes) const {
  Occurrences result;
  std::vector<Node>& pending = universe_->pending;
  pending.clear();
  walk_ += 2;
  const auto visit = [&](Node node) {
    node = resolve(node);
    if (node.is_leaf()) {
      result.repeats |= result.leaves.contains(node.index);
      result.leaves.insert(node.index);
    } else if (node.kind == Node::Kind::Structure) {
      const Structure& structure = structures_[node.index];
      if (structure.known_ground || structure.visit == walk_ + 1) return;
      structure.visit = structure.visit == walk_ ? walk_ + 1 : walk_;
      pending.push_back(node);
    }
  };
  for (const Node each : nodes) visit(each);
  while (!pending.empty()) {
    const Node next = pending.back();
    pending.pop_back();
    universe_->pulse.beat();
    for (std::uint32_t index = arity_of(next); index-- > 0;) visit(argument(next, index));
  }
  return result;
}

bool State::is_ground_structure(Node resolved) const {
  const Structure& structure = structures_[resolved.index];
  if (structure.known_ground) return true;
  for (std::uint32_t index = arity_of(resolved); index-- > 0;) {
    if (resolve(argument(resolved, index)).is_leaf()) return false;
  }
  structure.known_ground = occurrences(resolved).leaves.empty();
  return structure.known_ground;
}

bool State::is_free(Node node) const {
  node = resolve(node);
  return node.is_leaf() && leaves_.is_free(node.index);
}

bool State::is_atomic(Node node) const {
  node = resolve(node);
  return node == kAtomic || (node.has_symbol() && !is_compound(node));
}

bool State::is_compound(Node node) const {
  node = resolve(node);
  return node.has_symbol() &&
         universe_->terms.symbols()[symbol_of(node)].kind == Symbol::Kind::Compound;
}

State::Key State::key() const {
  Key key;
  write_key(key);
  return key;
}

void State::write_key(Key& key) const {
  key.clear();
  if (bottom_) return;
  const auto write = [&](const std::vector<Node>& nodes) {
    key.push_back(static_cast<std::uint32_t>(nodes.size()));
    for (const Node each : nodes) {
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
