#include "sharing/summary.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <utility>

#include "sharing/dependencies.hpp"

namespace sto::sharing {
namespace {

/// Bounds the functors that a summary keeps of one term.
constexpr std::uint32_t kMostArgumentsPerTerm = 48;
/// Up to this many terms, trying each pair is faster than an index.
constexpr std::size_t kFewTerms = 24;

/// The terms of one state that the leaves of a summary stand for.
struct Side {
  const State& state;
  std::vector<Value> terms;
  std::vector<Occurrences> occurrences;

  /// An Unset term is a variable that occurs nowhere else.
  [[nodiscard]] bool is_ground(Value term) const {
    return term.kind != Value::Kind::Unset && state.is_ground(term);
  }

  void reserve(std::size_t count) {
    terms.reserve(count);
    occurrences.reserve(count);
  }

  /// A ground term is at least linear.
  Leaves::Kind add(Value term) {
    terms.push_back(term);
    occurrences.push_back(state.occurrences(term));
    if (term.kind == Value::Kind::Unset) return Leaves::Kind::Free;
    return state.leaves().kind_of(occurrences.back(), term.is_leaf());
  }

  void add_sharing_to(std::vector<BitSet>& rows) const {
    if (terms.size() <= kFewTerms) {
      for (Leaf leaf = 1; leaf < terms.size(); ++leaf) {
        const BitSet sharers = state.leaves().sharers(occurrences[leaf].leaves);
        for (Leaf other = 0; other < leaf; ++other) {
          if (!sharers.intersects(occurrences[other].leaves)) continue;
          rows[leaf].insert(other);
          rows[other].insert(leaf);
        }
      }
      return;
    }
    std::vector<BitSet> owners(state.leaves().size());
    for (Leaf leaf = 0; leaf < terms.size(); ++leaf) {
      occurrences[leaf].leaves.for_each([&](Leaf part) { owners[part].insert(leaf); });
    }
    for (Leaf leaf = 0; leaf < terms.size(); ++leaf) {
      const BitSet sharers = state.leaves().sharers(occurrences[leaf].leaves);
      state.universe().pulse.beat(1 + sharers.size() / 4);
      sharers.for_each([&](Leaf part) { rows[leaf] |= owners[part]; });
    }
  }

  [[nodiscard]] Premises premises() const {
    std::vector<BitSet> parts;
    parts.reserve(terms.size());
    // A leaf beyond the state's own stands for each Unset term.
    Leaf unused = state.leaves().size();
    for (std::size_t index = 0; index < terms.size(); ++index) {
      parts.push_back(terms[index].kind == Value::Kind::Unset ? only(unused++)
                                                              : occurrences[index].leaves);
    }
    return premises_of(state.leaves(), parts, state.universe().pulse);
  }
};

/// The value that each pair of terms became. Most summaries are too small to repay a hash table.
class KnownPairs {
 public:
  [[nodiscard]] const Value* find(std::uint64_t key) const {
    for (const auto& [known, value] : std::span(first_).first(count_)) {
      if (known == key) return &value;
    }
    if (others_.empty()) return nullptr;
    const auto found = others_.find(key);
    return found == others_.end() ? nullptr : &found->second;
  }

  void add(std::uint64_t key, Value value) {
    if (count_ < first_.size()) {
      first_.at(count_++) = {key, value};
    } else {
      others_.emplace(key, value);
    }
  }

 private:
  std::array<std::pair<std::uint64_t, Value>, 24> first_;
  std::size_t count_ = 0;
  std::unordered_map<std::uint64_t, Value> others_;
};

/// Anti-unification of the terms of two states, or of one state with itself.
class Generaliser {
 public:
  Generaliser(const State& left, const State* right, Detail detail)
      : left_{left, {}, {}},
        right_{right != nullptr ? *right : left, {}, {}},
        two_sided_(right != nullptr),
        detail_(detail),
        result_(left.universe()) {}

  Summary run(std::span<const Value> left, std::span<const Value> right) {
    result_.roots().reserve(left.size());
    const std::size_t likely = 2 * left.size();
    result_.leaves().reserve(likely);
    left_.reserve(likely);
    if (two_sided_) right_.reserve(likely);
    for (std::size_t index = 0; index < left.size(); ++index) {
      room_ = kMostArgumentsPerTerm;
      const Value root = generalise(left[index], right[index]);
      result_.roots().push_back(root);
    }
    add_sharing();
    if (detail_.dependencies) add_dependencies();
    return {std::move(result_), std::move(left_.terms)};
  }

 private:
  Value generalise(Value left, Value right) {
    result_.universe().pulse.beat();
    left = left_.state.resolve(left);
    right = right_.state.resolve(right);
    if (left.kind == Value::Kind::Unset && left == right) return left;
    const bool left_ground = left_.is_ground(left);
    const bool right_ground = two_sided_ ? right_.is_ground(right) : left_ground;
    if (left_ground && right_ground) return ground_term(left, right);
    // Equal values that are ground, or Unset, need not be the same term.
    if (left_ground || right_ground || left.kind == Value::Kind::Unset ||
        right.kind == Value::Kind::Unset) {
      return leaf(left, right);
    }
    const std::uint64_t key = pair_key(left, right);
    if (const Value* found = known_.find(key)) return *found;
    const Value value = keeps_functor(left, right) ? structure(left, right) : leaf(left, right);
    known_.add(key, value);
    return value;
  }

  [[nodiscard]] Value ground_term(Value left, Value right) const {
    if (!detail_.constants) return kGround;
    if (left.kind == Value::Kind::Literal && left == right) return left;
    return left_.state.is_atomic(left) && right_.state.is_atomic(right) ? kAtomic : kGround;
  }

  [[nodiscard]] bool keeps_functor(Value left, Value right) const {
    if (!left.has_symbol() || !right.has_symbol()) return false;
    const SymbolId symbol = left_.state.symbol_of(left);
    if (symbol != right_.state.symbol_of(right)) return false;
    if (detail_.closures && path_.empty() && is_closure(left_.state, left)) return true;
    return std::ssize(path_) < detail_.depth && left_.state.arity_of(left) <= room_ &&
           (detail_.recursion || std::ranges::find(path_, symbol) == path_.end());
  }

  Value structure(Value left, Value right) {
    const SymbolId symbol = left_.state.symbol_of(left);
    std::array<Value, kMostArgumentsPerTerm> room;
    const std::span arguments = std::span(room).first(left_.state.arity_of(left));
    room_ -= std::min(room_, static_cast<std::uint32_t>(arguments.size()));
    path_.push_back(symbol);
    for (std::uint32_t index = 0; index < arguments.size(); ++index) {
      arguments[index] =
          generalise(left_.state.argument(left, index), right_.state.argument(right, index));
    }
    path_.pop_back();
    return result_.add_structure(symbol, arguments);
  }

  Value leaf(Value left, Value right) {
    Leaves::Kind kind = left_.add(left);
    if (two_sided_) kind = std::max(kind, right_.add(right));
    const Value value = result_.add_leaf(kind);
    if (kind == Leaves::Kind::Escaped) escaped_.insert(value.index);
    return value;
  }

  void add_sharing() {
    if (left_.terms.size() < 2) return;
    std::vector<BitSet> rows = result_.leaves().take_sharing();
    left_.add_sharing_to(rows);
    if (two_sided_) right_.add_sharing_to(rows);
    for (Leaf each = 0; each < rows.size(); ++each) {
      rows[each].erase(each);
      if (escaped_.contains(each)) rows[each] -= escaped_;
    }
    result_.leaves().set_sharing(std::move(rows));
  }

  void add_dependencies() {
    if (left_.terms.size() < 2) return;
    Premises premises = left_.premises();
    if (two_sided_ && !premises.empty()) premises = common_premises(premises, right_.premises());
    for (Dependency& each : as_dependencies(premises)) {
      result_.leaves().depend(std::move(each.premises), std::move(each.conclusions));
    }
  }

  Side left_;
  Side right_;
  bool two_sided_;
  Detail detail_;
  State result_;
  KnownPairs known_;
  std::vector<SymbolId> path_;
  std::uint32_t room_ = 0;
  BitSet escaped_;
};

/// One term that a call was given.
struct Passed {
  /// The caller's leaves that may hold its variables, and are not replaced by the exit.
  BitSet bystanders;
  bool was_free = false;
  bool is_replaced = false;
  Occurrences after;
};

void affect_bystanders(State& state, const std::vector<Passed>& passed,
                       const std::vector<Value>& exits) {
  Leaves& leaves = state.leaves();
  struct Change {
    const Passed* term;
    BitSet sharers;
    bool linear;
  };
  std::vector<Change> changes;
  for (std::size_t index = 0; index < passed.size(); ++index) {
    const Passed& term = passed[index];
    if (term.bystanders.empty()) continue;
    if (!state.is_free(exits[index])) leaves.instantiate(term.bystanders);
    if (term.after.leaves.empty()) continue;
    changes.push_back({&term, leaves.sharers(term.after.leaves), leaves.is_linear(term.after)});
  }
  for (std::size_t index = 0; index < changes.size(); ++index) {
    const auto& [term, sharers, linear] = changes[index];
    state.universe().pulse.beat(1 + index + term->bystanders.size() / 4);
    if (leaves.has_escaped(term->after.leaves)) leaves.mark_escaped(term->bystanders);
    leaves.share(term->bystanders, sharers);
    if (!linear) leaves.make_nonlinear(term->bystanders);
    // Terms that held the same variable shared already.
    if (!linear && !term->was_free) leaves.share(term->bystanders, term->bystanders);
    BitSet met;
    for (const Change& other : std::span(changes).first(index)) {
      if (sharers.intersects(other.term->after.leaves)) met |= other.term->bystanders;
    }
    if (!met.empty()) leaves.share(term->bystanders, met);
  }
}

}  // namespace

bool is_closure(const State& state, Value resolved) {
  if (!resolved.has_symbol()) return false;
  return state.universe().terms.symbols()[state.symbol_of(resolved)].name == "closure";
}

Summary summarise(const State& state, std::span<const Value> terms, Detail detail) {
  return Generaliser(state, nullptr, detail).run(terms, terms);
}

Summary summarise_with(const State& state, std::span<const Value> terms, const State& other,
                       Detail detail) {
  return Generaliser(state, &other, detail).run(terms, other.roots());
}

State join(const State& left, const State& right, Detail detail) {
  if (left.is_bottom()) return right;
  if (right.is_bottom()) return left;
  return summarise_with(left, left.roots(), right, detail).state;
}

void apply_exit(State& state, std::span<const Value> sources, const State& exit) {
  if (exit.is_bottom()) state.make_bottom();
  if (exit.is_bottom() || sources.empty()) return;
  Leaves& leaves = state.leaves();
  std::vector<Passed> passed(sources.size());
  BitSet replaced;
  for (std::size_t index = 0; index < sources.size(); ++index) {
    const Value source = sources[index];
    passed[index].bystanders = leaves.sharers(state.occurrences(source).leaves);
    passed[index].was_free = state.is_free(source);
    passed[index].is_replaced = source.is_leaf() && !replaced.contains(source.index);
    if (source.is_leaf()) replaced.insert(source.index);
  }
  const std::vector<Value> exits = state.append(exit);
  for (std::size_t index = 0; index < sources.size(); ++index) {
    passed[index].bystanders -= replaced;
    passed[index].after = state.occurrences(exits[index]);
  }
  affect_bystanders(state, passed, exits);
  for (std::size_t index = 0; index < sources.size(); ++index) {
    if (!passed[index].is_replaced) continue;
    leaves.replace(sources[index].index, passed[index].after.leaves);
    state.forward(sources[index].index, exits[index]);
  }
  for (std::size_t index = 0; index < sources.size(); ++index) {
    if (passed[index].is_replaced) continue;
    const BitSet inside = state.occurrences(sources[index]).leaves;
    leaves.depend(inside, passed[index].after.leaves);
    leaves.depend(passed[index].after.leaves, inside);
  }
  leaves.propagate();
}

}  // namespace sto::sharing
