#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "swipl/foreign.hpp"
#include "term/term_graph.hpp"

namespace sto::swipl {

/// Copies Prolog terms into a TermGraph, without recursion.
///
/// The C interface cannot tell one variable from another, so the reader binds each to a marker that
/// holds its id. Read inside a Frame that undoes those bindings, and only finite terms without
/// attributes. A subterm is read each time that it occurs: to keep sharing, factor the term first
/// and give each factor to define().
class TermReader {
 public:
  TermReader(TermGraph& graph, Pulse& pulse);

  TermId read(term_t term);
  [[nodiscard]] const TermGraph& graph() const { return graph_; }
  /// Makes the unbound `variable` read as `term` from now on.
  void define(term_t variable, TermId term) const;

  /// Variables are numbered in the order in which they are met; this starts again from 0.
  void restart_variables() { variable_count_ = 0; }
  [[nodiscard]] VariableId variable_count() const { return variable_count_; }

 private:
  struct OpenCompound {
    SymbolId symbol;
    std::size_t arity;
    std::size_t next_argument;
  };

  /// Pushes the id of a variable or constant onto `done_`, or a compound onto `open_`.
  void enter(term_t term);
  SymbolId compound_symbol(functor_t functor);
  SymbolId constant_symbol(term_t constant);

  TermGraph& graph_;
  Pulse& pulse_;
  functor_t marker_;
  VariableId variable_count_ = 0;
  std::vector<OpenCompound> open_;
  std::vector<TermId> done_;
  std::unordered_map<functor_t, SymbolId> compounds_;
  std::unordered_map<atom_t, SymbolId> atoms_;
  std::unordered_map<std::int64_t, SymbolId> integers_;
  std::unordered_map<std::string, SymbolId> other_constants_;
};

}  // namespace sto::swipl
