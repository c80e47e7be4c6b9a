#pragma once

#include "swipl/foreign.hpp"
#include "term/term_graph.hpp"

namespace sto::swipl {

/// A term with its graph, all of which it reaches.
struct SharedTerm {
  TermGraph graph;
  TermId root = 0;
};

/// Reads what factorise_term/3 made of a finite term without attributes, in time linear in its
/// cells. Binds nothing.
SharedTerm read_shared_term(term_t skeleton, term_t factors, Pulse& pulse);

}  // namespace sto::swipl
