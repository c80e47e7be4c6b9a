#include "swipl/type_reader.hpp"

#include <map>

namespace sto::swipl {
namespace {

using Origin = TypeSystem::Origin;

term_t make_text_atom(const std::string& text) {
  const term_t result = new_term();
  checked(PL_put_chars(result, PL_ATOM | REP_UTF8, text.size(), text.data()));
  return result;
}

/// A symbol does not hold the value of a number or a string, so those get their primitive type.
term_t make_constructor(const Symbol& symbol) {
  const term_t result = new_term();
  switch (symbol.kind) {
    case Symbol::Kind::Atom:
      return make_text_atom(symbol.name);
    case Symbol::Kind::Zero:
      return make_integer(0);
    case Symbol::Kind::Integer:
      return make_atom("integer");
    case Symbol::Kind::Number:
      return make_atom("number");
    case Symbol::Kind::OtherConstant:
      return make_atom("atomic");
    case Symbol::Kind::EmptyList:
      checked(PL_put_nil(result));
      break;
    case Symbol::Kind::Compound: {
      atom_t name = 0;
      checked(PL_get_atom_ex(make_text_atom(symbol.name), &name));
      checked(PL_unify_compound(result, PL_new_functor(name, symbol.arity)));
      break;
    }
  }
  return result;
}

/// The types that a description of `type` mentions, each with the simplest type that equals it.
std::map<TypeId, TypeId> parts_of(TypeSystem& types, TypeId type) {
  std::map<TypeId, TypeId> parts;
  std::vector<TypeId> pending{type};
  while (!pending.empty()) {
    const TypeId next = pending.back();
    pending.pop_back();
    if (parts.contains(next)) continue;
    const bool is_named = types.origin(next).kind == Origin::Kind::Named;
    parts[next] = is_named ? next : types.simplest(next);
    const std::vector<TypeId>& operands = types.origin(parts[next]).operands;
    pending.insert(pending.end(), operands.begin(), operands.end());
  }
  return parts;
}

bool type_is_ground(term_t table, term_t type) {
  const Frame frame(Frame::OnExit::Undo);
  Pulse pulse = signal_pulse();
  TermGraph terms;
  TermReader reader(terms, pulse);
  return read_types(table, reader, terms, pulse).is_ground(to_index(type));
}

const auto kTypeIsGround = define<type_is_ground>("type_is_ground");

}  // namespace

TypeSystem read_types(term_t table, TermReader& reader, const TermGraph& terms, Pulse& pulse) {
  std::vector<std::vector<Alternative>> declared;
  for_each_element(argument(table, 2), [&](term_t alternatives) {
    declared.emplace_back();
    if (name_of(alternatives) == "integers_and") {
      declared.back().push_back({Alternative::kIntegers, {}});
      alternatives = argument(alternatives, 1);
    }
    for_each_element(alternatives, [&](term_t each) {
      const TermId node = reader.read(each);
      Alternative alternative{terms.symbol_of(node), {}};
      for (std::size_t index = 1; index <= terms.arguments_of(node).size(); ++index) {
        alternative.arguments.push_back(to_index(argument(each, index)));
      }
      declared.back().push_back(std::move(alternative));
    });
  });
  return {terms.symbols(), declared, pulse};
}

term_t make_type_description(term_t table, TypeSystem& types, TypeId type) {
  const term_t result = new_term();
  const term_t names = argument(table, 1);
  std::map<TypeId, term_t> made;
  for (const auto& [part, simplest] : parts_of(types, type)) {
    const Origin& origin = types.origin(simplest);
    if (origin.kind == Origin::Kind::Named) {
      made[part] = argument(names, simplest + std::size_t{1});
    } else if (origin.kind == Origin::Kind::Structure) {
      made[part] = make_constructor(types.symbols()[origin.symbol]);
      std::size_t index = 0;
      for (const TypeId operand : origin.operands) {
        checked(PL_unify_arg(++index, made[part], made[operand]));
      }
    } else {
      made[part] = make_compound(origin.kind == Origin::Kind::Union ? "\\/" : "/\\",
                                 {made[origin.operands[0]], made[origin.operands[1]]});
    }
  }
  checked(PL_put_term(result, made[type]));
  PL_reset_term_refs(names);
  return result;
}

}  // namespace sto::swipl
