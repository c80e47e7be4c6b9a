#pragma once

#include "program/program.hpp"
#include "swipl/term_reader.hpp"

namespace sto::swipl {

/// Fills `program` from the term that read_program/3 in prolog/sto/program/reader.pl makes.
/// `reader` must write to `program.terms`; it can go on to read other terms with the same symbols.
///
/// Predicates, clauses and variables count from 1 in Prolog and from 0 here. Goal ids are the same.
void read_program(term_t term, TermReader& reader, Program& program);

}  // namespace sto::swipl
