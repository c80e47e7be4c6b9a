#include "types/type_system.hpp"

#include <algorithm>
#include <stdexcept>
#include <unordered_set>

namespace sto {
namespace {

using SymbolKind = Symbol::Kind;

template <typename... Kinds>
constexpr std::uint8_t set_of(Kinds... kinds) {
  return static_cast<std::uint8_t>(((1U << static_cast<unsigned>(kinds)) | ...));
}

constexpr std::uint8_t kIntegers = set_of(SymbolKind::Zero, SymbolKind::Integer);
constexpr std::uint8_t kNumbers = kIntegers | set_of(SymbolKind::Number);
constexpr std::uint8_t kConstants =
    kNumbers | set_of(SymbolKind::Atom, SymbolKind::EmptyList, SymbolKind::OtherConstant);
constexpr std::uint8_t kCompounds = set_of(SymbolKind::Compound);
/// These are never listed as alternatives, so that no list of alternatives covers a whole kind.
constexpr std::uint8_t kKindsOfOneSymbol = set_of(SymbolKind::Zero, SymbolKind::EmptyList);

}  // namespace

TypeSystem::TypeSystem(const SymbolTable& symbols,
                       const std::vector<std::vector<Alternative>>& declared, Pulse& pulse)
    : symbols_(symbols),
      pulse_(pulse),
      named_count_(static_cast<TypeId>(kFirstDeclaredType + declared.size())) {
  add_primitives();
  for (std::vector<Alternative> alternatives : declared) {
    std::ranges::sort(alternatives, {}, &Alternative::symbol);
    if (std::ranges::adjacent_find(alternatives, {}, &Alternative::symbol) != alternatives.end()) {
      throw std::invalid_argument("a type has a constructor twice");
    }
    State state;
    for (Alternative& each : alternatives) {
      if (std::ranges::any_of(each.arguments, [&](TypeId id) { return id >= named_count_; })) {
        throw std::invalid_argument("a type refers to an unknown type");
      }
      add_alternative(state, std::move(each));
    }
    states_.push_back(std::move(state));
  }
  finish_states(kNoneType);
}

void TypeSystem::add_primitives() {
  states_.resize(kFirstDeclaredType);
  for (const TypeId type : {kAnyType, kGroundType}) {
    states_[type].kinds = kConstants | kCompounds;
    states_[type].rest = type;
  }
  states_[kAnyType].is_ground = false;
  states_[kIntegerType].kinds = kIntegers;
  states_[kNumberType].kinds = kNumbers;
  states_[kAtomType].kinds = set_of(SymbolKind::Atom);
  states_[kAtomicType].kinds = kConstants;
}

void TypeSystem::add_alternative(State& state, Alternative alternative) const {
  if (alternative.symbol == Alternative::kIntegers) {
    state.kinds |= kIntegers;
    return;
  }
  const Symbol& symbol = symbols_[alternative.symbol];
  if (symbol.arity != alternative.arguments.size()) {
    throw std::invalid_argument("a constructor has the wrong number of types");
  }
  if ((set_of(symbol.kind) & kKindsOfOneSymbol) != 0) {
    state.kinds |= set_of(symbol.kind);
  } else {
    state.alternatives.push_back(std::move(alternative));
  }
}

void TypeSystem::finish_states(TypeId first) {
  mark_inhabited(first);
  for (State& state : std::span(states_).subspan(first)) {
    std::erase_if(state.alternatives, [this](const Alternative& each) {
      return std::ranges::any_of(each.arguments, [this](TypeId id) { return is_empty(id); });
    });
  }
  mark_nonground(first);
}

void TypeSystem::mark_inhabited(TypeId first) {
  struct Waiting {
    TypeId owner;
    std::size_t missing;
  };
  std::vector<Waiting> alternatives;
  std::vector<std::vector<std::size_t>> waiting_for(states_.size() - first);
  std::vector<TypeId> found;
  for (TypeId type = first; type < states_.size(); ++type) {
    if (states_[type].kinds != 0) found.push_back(type);
    for (const Alternative& each : states_[type].alternatives) {
      std::size_t missing = 0;
      for (const TypeId argument : each.arguments) {
        if (!is_empty(argument)) continue;
        ++missing;
        if (argument >= first) waiting_for[argument - first].push_back(alternatives.size());
      }
      if (missing == 0) found.push_back(type);
      alternatives.push_back({type, missing});
    }
  }
  while (!found.empty()) {
    const TypeId type = found.back();
    found.pop_back();
    if (std::exchange(states_[type].is_inhabited, true)) continue;
    for (const std::size_t index : waiting_for[type - first]) {
      if (--alternatives[index].missing == 0) found.push_back(alternatives[index].owner);
    }
  }
}

void TypeSystem::mark_nonground(TypeId first) {
  std::vector<std::vector<TypeId>> users(states_.size() - first);
  std::vector<TypeId> found;
  for (TypeId type = first; type < states_.size(); ++type) {
    for (const Alternative& each : states_[type].alternatives) {
      for (const TypeId argument : each.arguments) {
        if (!is_ground(argument)) found.push_back(type);
        if (argument >= first) users[argument - first].push_back(type);
      }
    }
  }
  while (!found.empty()) {
    const TypeId type = found.back();
    found.pop_back();
    if (!std::exchange(states_[type].is_ground, false)) continue;
    found.insert(found.end(), users[type - first].begin(), users[type - first].end());
  }
}

const Alternative* TypeSystem::find_alternative(TypeId type, SymbolId symbol) const {
  const std::vector<Alternative>& alternatives = states_[type].alternatives;
  const auto found = std::ranges::lower_bound(alternatives, symbol, {}, &Alternative::symbol);
  return found != alternatives.end() && found->symbol == symbol ? &*found : nullptr;
}

bool TypeSystem::admits(TypeId type, SymbolId symbol) const {
  return (states_[type].kinds & set_of(symbols_[symbol].kind)) != 0 ||
         find_alternative(type, symbol) != nullptr;
}

TypeId TypeSystem::argument_type(TypeId type, SymbolId symbol, std::size_t index) const {
  const Alternative* listed = find_alternative(type, symbol);
  return listed != nullptr ? listed->arguments[index] : states_[type].rest;
}

std::vector<SymbolId> TypeSystem::listed_symbols(Pair types) const {
  std::vector<SymbolId> result;
  for (const TypeId type : {types.first, types.second}) {
    for (const Alternative& each : states_[type].alternatives) result.push_back(each.symbol);
  }
  pulse_.beat(result.size() + 1);
  std::sort(result.begin(), result.end());
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return result;
}

std::vector<TypeSystem::Pair> TypeSystem::common_arguments(Pair types) const {
  const auto [left, right] = types;
  std::vector<Pair> result;
  if ((states_[left].kinds & states_[right].kinds & kCompounds) != 0) {
    result.emplace_back(states_[left].rest, states_[right].rest);
  }
  for (const SymbolId symbol : listed_symbols(types)) {
    if (!admits(left, symbol) || !admits(right, symbol)) continue;
    for (std::size_t index = 0; index < symbols_[symbol].arity; ++index) {
      result.emplace_back(argument_type(left, symbol, index), argument_type(right, symbol, index));
    }
  }
  return result;
}

bool TypeSystem::outermost_symbols_lie_in(TypeId part, TypeId whole) const {
  return part != kAnyType && (states_[part].kinds & ~states_[whole].kinds) == 0 &&
         std::ranges::all_of(states_[part].alternatives,
                             [&](const Alternative& each) { return admits(whole, each.symbol); });
}

// No argument type is empty, so each path that `part` has and `whole` lacks is a counterexample.
bool TypeSystem::is_subtype(TypeId part, TypeId whole) {
  const auto is_plain = [this](Pair pair) {
    return pair.first == pair.second || pair.second == kAnyType || is_empty(pair.first);
  };
  const Pair root{part, whole};
  if (is_plain(root)) return true;
  if (whole == kGroundType) return is_ground(part);
  if (const auto known = inclusions_.find(root); known != inclusions_.end()) return known->second;

  PairMap<Pair> reached_from{{root, root}};
  std::vector<Pair> pending{root};
  while (!pending.empty()) {
    Pair pair = pending.back();
    pending.pop_back();
    const auto known = inclusions_.find(pair);
    if (known != inclusions_.end() && known->second) continue;
    if (known != inclusions_.end() || !outermost_symbols_lie_in(pair.first, pair.second)) {
      for (; pair != root; pair = reached_from[pair]) inclusions_[pair] = false;
      inclusions_[root] = false;
      return false;
    }
    for (const Pair& next : common_arguments(pair)) {
      if (!is_plain(next) && reached_from.emplace(next, pair).second) pending.push_back(next);
    }
  }
  for (const auto& each : reached_from) inclusions_[each.first] = true;
  return true;
}

bool TypeSystem::has_generalisation_in(TypeId part, TypeId whole) {
  if (is_empty(part)) return false;
  std::vector<Pair> pending{{part, whole}};
  std::unordered_set<Pair, PairHash> seen;
  while (!pending.empty()) {
    const Pair pair = pending.back();
    pending.pop_back();
    if (pair.second == kAnyType) return true;
    if (is_ground(pair.second) || !seen.insert(pair).second) continue;
    const std::vector<Pair> next = common_arguments(pair);
    pending.insert(pending.end(), next.begin(), next.end());
  }
  return false;
}

TypeId TypeSystem::intersect(TypeId left, TypeId right) {
  return combine(Origin::Kind::Intersection, {left, right});
}

TypeId TypeSystem::unite(TypeId left, TypeId right) {
  return combine(Origin::Kind::Union, {left, right});
}

TypeId TypeSystem::combine(Origin::Kind operation, Pair operands) {
  const auto first = static_cast<TypeId>(states_.size());
  const TypeId result = combination_id(operation, operands);
  if (result < first) return result;
  for (TypeId type = first; type < states_.size(); ++type) fill_combination(type);
  finish_states(first);
  return result;
}

TypeId TypeSystem::combination_id(Origin::Kind operation, Pair operands) {
  const bool is_union = operation == Origin::Kind::Union;
  const TypeId left = std::min(operands.first, operands.second);
  const TypeId right = std::max(operands.first, operands.second);
  if (is_subtype(left, right)) return is_union ? right : left;
  if (is_subtype(right, left)) return is_union ? left : right;
  const auto [entry, is_new] = (is_union ? unions_ : intersections_)
                                   .emplace(Pair{left, right}, static_cast<TypeId>(states_.size()));
  if (is_new) states_.emplace_back().origin = {operation, 0, {left, right}};
  return entry->second;
}

void TypeSystem::fill_combination(TypeId type) {
  State state = states_[type];
  const Origin::Kind operation = state.origin.kind;
  const bool is_union = operation == Origin::Kind::Union;
  const TypeId left = state.origin.operands[0];
  const TypeId right = state.origin.operands[1];
  state.kinds = is_union ? states_[left].kinds | states_[right].kinds
                         : states_[left].kinds & states_[right].kinds;
  // Neither operand is `any`, so a compound that is not listed has ground arguments.
  if ((state.kinds & kCompounds) != 0) state.rest = kGroundType;
  for (const SymbolId symbol : listed_symbols({left, right})) {
    if (!is_union && !(admits(left, symbol) && admits(right, symbol))) continue;
    Alternative alternative{symbol, {}};
    for (std::size_t index = 0; index < symbols_[symbol].arity; ++index) {
      const auto argument_of = [&](TypeId operand) {
        return admits(operand, symbol) ? argument_type(operand, symbol, index) : kNoneType;
      };
      alternative.arguments.push_back(
          combination_id(operation, {argument_of(left), argument_of(right)}));
    }
    state.alternatives.push_back(std::move(alternative));
  }
  states_[type] = std::move(state);
}

TypeId TypeSystem::structure(SymbolId symbol, std::span<const TypeId> arguments) {
  const std::vector<TypeId> operands(arguments.begin(), arguments.end());
  if (const auto known = structures_.find({symbol, operands}); known != structures_.end()) {
    return known->second;
  }
  State state;
  add_alternative(state, {symbol, operands});
  state.origin = {Origin::Kind::Structure, symbol, operands};
  const auto type = static_cast<TypeId>(states_.size());
  states_.push_back(std::move(state));
  finish_states(type);
  structures_[{symbol, operands}] = type;
  return type;
}

TypeId TypeSystem::widen(TypeId type) {
  TypeId result = kAnyType;
  for (TypeId named = kNoneType; named < named_count_; ++named) {
    if (is_subtype(type, named)) result = intersect(result, named);
  }
  return simplest(result);
}

TypeId TypeSystem::simplest(TypeId type) {
  for (TypeId named = kNoneType; named < std::min(type, named_count_); ++named) {
    if (are_equal(type, named)) return named;
  }
  return type;
}

}  // namespace sto
