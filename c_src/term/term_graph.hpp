#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "term/symbol.hpp"

namespace sto {

using TermId = std::uint32_t;
using VariableId = std::uint32_t;

/// Finite terms as one graph that only grows. A term is made after its arguments, so ids are in
/// topological order and a subterm may be shared. Equal terms need not have equal ids, except that
/// each variable and each constant has one id.
///
/// Terms can be millions of cells deep: walk them with a stack of your own, never by recursion.
class TermGraph {
 public:
  TermId variable(VariableId id);
  /// A constant is a structure without arguments. `arguments` must not point into this graph.
  TermId structure(SymbolId symbol, std::span<const TermId> arguments = {});

  [[nodiscard]] bool is_variable(TermId term) const { return cells_[term].is_variable; }
  [[nodiscard]] bool is_ground(TermId term) const { return cells_[term].is_ground; }
  [[nodiscard]] VariableId variable_of(TermId term) const { return cells_[term].label; }
  [[nodiscard]] SymbolId symbol_of(TermId term) const { return cells_[term].label; }
  /// Valid until the next term is made.
  [[nodiscard]] std::span<const TermId> arguments_of(TermId term) const {
    return std::span(arguments_).subspan(cells_[term].first_argument, cells_[term].arity);
  }
  [[nodiscard]] std::size_t size() const { return cells_.size(); }

  [[nodiscard]] SymbolTable& symbols() { return symbols_; }
  [[nodiscard]] const SymbolTable& symbols() const { return symbols_; }

  /// Calls `visit(VariableId)` for each occurrence, from left to right. The time is that of the
  /// term as a tree, so this is for the terms of clauses and not for heavily shared ones.
  template <typename Visit>
  void for_each_occurrence(TermId term, Visit visit) const {
    std::vector<TermId> pending;
    for (TermId next = term;; next = pending.back(), pending.pop_back()) {
      if (is_variable(next)) {
        visit(variable_of(next));
      } else if (!is_ground(next)) {
        const auto arguments = arguments_of(next);
        pending.insert(pending.end(), arguments.rbegin(), arguments.rend());
      }
      if (pending.empty()) return;
    }
  }

  /// Visits the symbol of each compound subterm of `term`, as a tree.
  template <typename Visit>
  void for_each_functor(TermId term, Visit visit) const {
    for (std::vector<TermId> pending{term}; !pending.empty();) {
      const TermId next = pending.back();
      pending.pop_back();
      const auto arguments = arguments_of(next);
      if (!arguments.empty()) visit(symbol_of(next));
      pending.insert(pending.end(), arguments.begin(), arguments.end());
    }
  }

 private:
  struct Cell {
    std::uint32_t label;
    std::uint32_t first_argument;
    std::uint32_t arity;
    bool is_variable;
    bool is_ground;
  };

  TermId add(Cell cell);
  TermId unique_cell(std::vector<TermId>& known, Cell cell);

  SymbolTable symbols_;
  std::vector<Cell> cells_;
  std::vector<TermId> arguments_;
  std::vector<TermId> variable_ids_;
  std::vector<TermId> constant_ids_;
};

}  // namespace sto
