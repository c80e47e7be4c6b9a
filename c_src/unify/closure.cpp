#include "unify/closure.hpp"

#include <array>

namespace sto::unify {
namespace {

constexpr std::uint32_t kSymbolsWithoutIndex = 8;

/// The fragility of a class, indexed by the number of its derived equations.
constexpr std::array kFragility{0.0, 25.0, 5.0, 1.0, 0.2, 0.04};

std::uint64_t index_key(TermId root, SymbolId symbol) {
  return std::uint64_t{root} << 32U | symbol;
}

}  // namespace

void Closure::compute(const TermGraph& terms, std::span<const Equation> equations) {
  terms_ = &terms;
  classes_.reset(terms.size());
  nodes_.assign(terms.size(), {});
  own_arguments_.clear();
  index_.clear();
  has_cycle_ = false;
  fragility_ = 0;
  pulse_.beat(terms.size());
  for (TermId node = 0; node < terms.size(); ++node) {
    if (terms.is_variable(node) || terms.is_ground(node)) continue;
    nodes_[node].first_structure = node;
    nodes_[node].symbol_count = nodes_[node].structure_count = 1;
  }

  for (const Equation& equation : equations) {
    if (terms.is_ground(equation.left) || terms.is_ground(equation.right)) continue;
    class_of(equation.left).has_given_equation = true;
    merge(equation.left, equation.right);
    while (!pending_.empty()) {
      const auto [left, right] = pending_.back();
      pending_.pop_back();
      ++class_of(left).derived_count;
      merge(left, right);
    }
  }

  for (TermId node = 0; node < terms.size(); ++node) {
    if (classes_.resolve(node) != node) continue;
    const Node& root = nodes_[node];
    if (root.visit == Visit::New) find_cycles_from(node);
    if (root.leads_to_cycle && !root.has_given_equation && root.derived_count < kFragility.size()) {
      fragility_ += kFragility[root.derived_count];
    }
  }
}

std::span<const TermId> Closure::arguments_of(TermId structure) const {
  const auto arguments = terms_->arguments_of(structure);
  const std::uint32_t own = nodes_[structure].own_arguments;
  return own == kNone ? arguments : std::span(own_arguments_).subspan(own, arguments.size());
}

void Closure::merge(TermId left, TermId right) {
  pulse_.beat();
  TermId root = classes_.resolve(left);
  TermId other = classes_.resolve(right);
  if (root == other) return;
  if (nodes_[root].structure_count < nodes_[other].structure_count) std::swap(root, other);
  classes_.link(other, root);
  nodes_[root].structure_count += nodes_[other].structure_count;
  nodes_[root].derived_count += nodes_[other].derived_count;
  nodes_[root].has_given_equation |= nodes_[other].has_given_equation;
  for (TermId next = nodes_[other].first_structure; next != kNone;) {
    const TermId structure = std::exchange(next, nodes_[next].next_structure);
    const TermId kept = find_structure(root, terms_->symbol_of(structure));
    if (kept == kNone) {
      add_structure(root, structure);
    } else {
      merge_arguments(kept, structure);
    }
  }
}

TermId Closure::find_structure(TermId root, SymbolId symbol) const {
  if (nodes_[root].symbol_count > kSymbolsWithoutIndex) {
    const auto found = index_.find(index_key(root, symbol));
    return found == index_.end() ? kNone : found->second;
  }
  TermId each = nodes_[root].first_structure;
  while (each != kNone && terms_->symbol_of(each) != symbol) each = nodes_[each].next_structure;
  return each;
}

void Closure::add_structure(TermId root, TermId structure) {
  nodes_[structure].next_structure = std::exchange(nodes_[root].first_structure, structure);
  const std::uint32_t count = ++nodes_[root].symbol_count;
  if (count <= kSymbolsWithoutIndex) return;
  const TermId end = count == kSymbolsWithoutIndex + 1 ? kNone : nodes_[structure].next_structure;
  for (TermId each = structure; each != end; each = nodes_[each].next_structure) {
    index_[index_key(root, terms_->symbol_of(each))] = each;
  }
}

void Closure::merge_arguments(TermId kept, TermId other) {
  nodes_[kept].has_met = nodes_[other].has_met = true;
  const auto original = terms_->arguments_of(kept);
  for (std::size_t index = 0; index < original.size(); ++index) {
    const TermId left = arguments_of(kept)[index];
    const TermId right = arguments_of(other)[index];
    if (left == right || terms_->is_ground(right)) continue;
    if (!terms_->is_ground(left)) {
      pending_.emplace_back(left, right);
      continue;
    }
    // `kept` stands for both from now on, so its ground argument must not hide the other's.
    if (nodes_[kept].own_arguments == kNone) {
      nodes_[kept].own_arguments = static_cast<std::uint32_t>(own_arguments_.size());
      own_arguments_.insert(own_arguments_.end(), original.begin(), original.end());
    }
    own_arguments_[nodes_[kept].own_arguments + index] = right;
  }
}

void Closure::find_cycles_from(TermId root) {
  const auto enter = [this](TermId node) {
    nodes_[node].visit = Visit::Open;
    open_.push_back({node, nodes_[node].first_structure, 0});
  };
  enter(root);
  while (!open_.empty()) {
    pulse_.beat();
    OpenClass& top = open_.back();
    if (top.structure == kNone) {
      nodes_[top.root].visit = Visit::Done;
      open_.pop_back();
      continue;
    }
    const auto arguments = arguments_of(top.structure);
    if (top.next_argument == arguments.size()) {
      top = {top.root, nodes_[top.structure].next_structure, 0};
      continue;
    }
    const TermId child = classes_.resolve(arguments[top.next_argument]);
    if (nodes_[child].visit == Visit::New) {
      enter(child);
      continue;
    }
    ++top.next_argument;
    if (nodes_[child].visit == Visit::Open || nodes_[child].leads_to_cycle) {
      nodes_[top.root].leads_to_cycle = has_cycle_ = true;
    }
  }
}

}  // namespace sto::unify
