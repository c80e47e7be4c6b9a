#pragma once

#include "swipl/foreign.hpp"
#include "swipl/term_reader.hpp"
#include "types/type_system.hpp"

namespace sto::swipl {

/// The types of a table from resolve_types/3, whose numbers are their TypeIds. `reader` must be
/// the one that reads the terms to be judged into `terms`, so that both have the same symbols.
TypeSystem read_types(term_t table, TermReader& reader, const TermGraph& terms, Pulse& pulse);

/// `type` as a term for messages: a name as the user writes it, `none`, `A/\B`, `A\/B`, or a
/// constructor around such terms, as in `[nat|list]`.
term_t make_type_description(term_t table, TypeSystem& types, TypeId type);

}  // namespace sto::swipl
