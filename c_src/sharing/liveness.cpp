#include "sharing/liveness.hpp"

namespace sto::sharing {

Liveness::Liveness(const Clause& clause, const TermGraph& terms)
    : last_uses_(clause.variable_count) {
  number(clause.body, terms);
}

void Liveness::number(const Goal& goal, const TermGraph& terms) {
  for (const Goal& inner : goal.goals) number(inner, terms);
  const auto end = static_cast<std::uint32_t>(ends_.size() + 1);
  ends_.emplace(&goal, end);
  for (const TermId term : goal.terms) {
    terms.for_each_occurrence(term, [&](VariableId variable) { last_uses_[variable] = end; });
  }
}

}  // namespace sto::sharing
