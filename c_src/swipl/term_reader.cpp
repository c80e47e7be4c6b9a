#include "swipl/term_reader.hpp"

#include <memory>

namespace sto::swipl {
namespace {

/// Its name is a blob of this file's own, so no user's term can be taken for a marker.
functor_t marker_functor() {
  static const functor_t marker = [] {
    static PL_blob_t type{};
    type.magic = PL_BLOB_MAGIC;
    type.name = "sto_marker";
    const term_t blob = new_term();
    char content = 0;
    PL_put_blob(blob, &content, sizeof content, &type);
    atom_t name = 0;
    checked(PL_get_atom_ex(blob, &name));
    PL_register_atom(name);
    return PL_new_functor(name, 1);
  }();
  return marker;
}

/// Empty for an atom that is not text.
std::string text_of(atom_t atom) {
  const term_t term = new_term();
  checked(PL_put_atom(term, atom));
  std::string result;
  PL_STRINGS_MARK();
  std::size_t length = 0;
  char* text = nullptr;
  if (PL_get_nchars(term, &length, &text, CVT_ATOM | REP_UTF8)) result.assign(text, length);
  PL_STRINGS_RELEASE();
  PL_reset_term_refs(term);
  return result;
}

/// Bytes that are equal exactly when the constants unify.
std::string serialised(term_t constant) {
  std::size_t length = 0;
  const std::unique_ptr<char, decltype(&PL_erase_external)> record(
      checked(PL_record_external(constant, &length)), PL_erase_external);
  return {record.get(), length};
}

template <typename Key, typename Describe>
SymbolId intern(std::unordered_map<Key, SymbolId>& known, const Key& key, SymbolTable& symbols,
                Describe describe) {
  const auto found = known.find(key);
  if (found != known.end()) return found->second;
  return known.emplace(key, symbols.add(describe())).first->second;
}

}  // namespace

TermReader::TermReader(TermGraph& graph, Pulse& pulse)
    : graph_(graph), pulse_(pulse), marker_(marker_functor()) {}

TermId TermReader::read(term_t term) {
  // References are consecutive: `first + n` holds the term at depth n.
  const term_t first = checked(PL_copy_term_ref(term));
  std::size_t references = 1;
  enter(first);
  while (!open_.empty()) {
    OpenCompound& top = open_.back();
    if (top.next_argument > top.arity) {
      const TermId id = graph_.structure(top.symbol, std::span(done_).last(top.arity));
      done_.resize(done_.size() - top.arity);
      done_.push_back(id);
      open_.pop_back();
      continue;
    }
    const std::size_t depth = open_.size();
    if (depth == references) {
      new_term();
      ++references;
    }
    checked(PL_get_arg(top.next_argument++, first + depth - 1, first + depth));
    enter(first + depth);
  }
  PL_reset_term_refs(first);
  const TermId result = done_.back();
  done_.pop_back();
  return result;
}

void TermReader::define(term_t variable, TermId term) const {
  const term_t marker = make_integer(term);
  checked(PL_cons_functor_v(marker, marker_, marker));
  checked(PL_unify(variable, marker));
  PL_reset_term_refs(marker);
}

void TermReader::enter(term_t term) {
  pulse_.beat();
  functor_t functor = 0;
  if (PL_is_variable(term)) {
    done_.push_back(graph_.variable(variable_count_++));
    define(term, done_.back());
  } else if (!PL_is_compound(term) || !PL_get_functor(term, &functor)) {
    done_.push_back(graph_.structure(constant_symbol(term)));
  } else if (functor == marker_) {
    const term_t id = argument(term, 1);
    done_.push_back(to_index(id));
    PL_reset_term_refs(id);
  } else {
    const SymbolId symbol = compound_symbol(functor);
    open_.push_back({symbol, graph_.symbols()[symbol].arity, 1});
  }
}

SymbolId TermReader::compound_symbol(functor_t functor) {
  return intern(compounds_, functor, graph_.symbols(), [functor] {
    return Symbol{Symbol::Kind::Compound, static_cast<std::uint32_t>(PL_functor_arity(functor)),
                  text_of(PL_functor_name(functor))};
  });
}

SymbolId TermReader::constant_symbol(term_t constant) {
  using Kind = Symbol::Kind;
  atom_t atom = 0;
  if (PL_get_atom(constant, &atom)) {
    return intern(atoms_, atom, graph_.symbols(), [&]() -> Symbol {
      if (PL_get_nil(constant)) return {Kind::EmptyList, 0, {}};
      if (!PL_is_atom(constant)) return {Kind::OtherConstant, 0, {}};
      return {Kind::Atom, 0, text_of(atom)};
    });
  }
  const bool is_integer = PL_is_integer(constant);
  std::int64_t value = 0;
  if (is_integer && PL_get_int64(constant, &value)) {
    return intern(integers_, value, graph_.symbols(), [value] {
      return Symbol{value == 0 ? Kind::Zero : Kind::Integer, 0, {}};
    });
  }
  return intern(other_constants_, serialised(constant), graph_.symbols(), [&]() -> Symbol {
    if (is_integer) return {Kind::Integer, 0, {}};
    return {PL_is_number(constant) ? Kind::Number : Kind::OtherConstant, 0, {}};
  });
}

}  // namespace sto::swipl
