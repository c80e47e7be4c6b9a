#include "types/typing.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace sto {
namespace {

/// What it takes for an instance of a term to have a type.
struct Demands {
  /// No instance has the type.
  bool is_impossible = false;
  /// A subterm other than a variable stands where the type allows any term.
  bool has_structure_at_any = false;
  /// The type of each occurrence of a variable.
  std::vector<std::pair<VariableId, TypeId>> occurrences;
};

Demands demands_of(const TermGraph& terms, const TypeSystem& types, TermId term, TypeId type) {
  Demands result;
  std::vector<std::pair<TermId, TypeId>> pending{{term, type}};
  while (!pending.empty()) {
    types.pulse().beat();
    const auto [subterm, wanted] = pending.back();
    pending.pop_back();
    if (terms.is_variable(subterm)) {
      result.occurrences.emplace_back(terms.variable_of(subterm), wanted);
    } else if (wanted == kAnyType) {
      result.has_structure_at_any = true;
    } else if (types.admits(wanted, terms.symbol_of(subterm))) {
      const auto arguments = terms.arguments_of(subterm);
      for (std::size_t index = 0; index < arguments.size(); ++index) {
        pending.emplace_back(arguments[index],
                             types.argument_type(wanted, terms.symbol_of(subterm), index));
      }
    } else {
      result.is_impossible = true;
      break;
    }
  }
  return result;
}

}  // namespace

void Typing::assume(TermId term, TypeId type) {
  if (contradictory_) return;
  const Demands demands = demands_of(*terms_, *types_, term, type);
  contradictory_ = demands.is_impossible;
  for (const auto& [variable, wanted] : demands.occurrences) {
    if (variable >= variable_types_.size()) variable_types_.resize(variable + 1, kAnyType);
    variable_types_[variable] = types_->intersect(variable_types_[variable], wanted);
    if (types_->is_empty(variable_types_[variable])) contradictory_ = true;
  }
}

void Typing::assume_equal(TermId left, TermId right) {
  assume(left, type_of(right));
  assume(right, type_of(left));
}

void Typing::join_with(const Typing& other) {
  if (other.contradictory_) return;
  if (contradictory_) {
    *this = other;
    return;
  }
  for (VariableId variable = 0; variable < variable_types_.size(); ++variable) {
    variable_types_[variable] =
        types_->unite(variable_types_[variable], other.type_of_variable(variable));
  }
}

bool Typing::entails(TermId term, TypeId type) const {
  if (contradictory_) return true;
  const Demands demands = demands_of(*terms_, *types_, term, type);
  return !demands.is_impossible && std::ranges::all_of(demands.occurrences, [this](auto each) {
    return types_->is_subtype(type_of_variable(each.first), each.second);
  });
}

TypeId Typing::type_of_variable(VariableId variable) const {
  if (contradictory_) return kNoneType;
  return variable < variable_types_.size() ? variable_types_[variable] : kAnyType;
}

TypeId Typing::type_of(TermId term) const {
  if (contradictory_) return kNoneType;
  std::vector<std::pair<TermId, std::size_t>> open{{term, 0}};
  std::vector<TypeId> done;
  while (!open.empty()) {
    types_->pulse().beat();
    const TermId subterm = open.back().first;
    const auto arguments = terms_->arguments_of(subterm);
    if (open.back().second < arguments.size()) {
      const TermId next = arguments[open.back().second++];
      open.emplace_back(next, 0);
      continue;
    }
    const TypeId type =
        terms_->is_variable(subterm)
            ? type_of_variable(terms_->variable_of(subterm))
            : types_->structure(terms_->symbol_of(subterm), std::span(done).last(arguments.size()));
    done.resize(done.size() - arguments.size());
    done.push_back(type);
    open.pop_back();
  }
  return done.back();
}

// A member of the type that unifies with the term fails to be its instance in one of two ways: it
// has a variable where the term has none, or it differs at two occurrences of a variable.
bool is_generic_expression(const TermGraph& terms, TypeSystem& types, TermId term, TypeId type) {
  Typing common_instance(terms, types);
  common_instance.assume(term, type);
  if (common_instance.is_contradictory()) return true;
  const Demands demands = demands_of(terms, types, term, type);
  if (demands.has_structure_at_any) return false;
  std::unordered_map<VariableId, std::size_t> counts;
  for (const auto& each : demands.occurrences) ++counts[each.first];
  return std::ranges::none_of(demands.occurrences, [&](auto each) {
    return counts[each.first] > 1 &&
           types.has_generalisation_in(common_instance.type_of_variable(each.first), each.second);
  });
}

}  // namespace sto
