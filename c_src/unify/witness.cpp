#include "unify/witness.hpp"

#include <algorithm>
#include <utility>

#include "unify/cycles.hpp"
#include "unify/tables.hpp"

namespace sto::unify {
namespace {

/// A witness can be quadratic in its equation. Past this many new nodes it is refused.
constexpr std::size_t kMaxNewNodes = std::size_t{1} << 23U;

/// Applies a growing substitution to terms. Equal instances get one node, and an instance is made
/// again only when a variable in it has been bound.
class Instances {
 public:
  Instances(TermGraph& terms, Pulse& pulse)
      : terms_(terms),
        pulse_(pulse),
        interner_(terms),
        bindings_(terms.size()),
        instances_(terms.size(), kNone),
        first_user_(terms.size(), kNone) {}

  void bind(TermId variable, TermId value) {
    bindings_.link(variable, value);
    std::vector<TermId> stale{variable};
    while (!stale.empty()) {
      const TermId node = stale.back();
      stale.pop_back();
      instances_[node] = kNone;
      for (auto use = std::exchange(first_user_[node], kNone); use != kNone;
           use = uses_[use].next) {
        stale.push_back(uses_[use].user);
      }
    }
  }

  TermId of(TermId term) {
    std::vector<std::pair<TermId, std::uint32_t>> open{{bindings_.resolve(term), 0}};
    while (!open.empty()) {
      pulse_.beat();
      auto& [node, next] = open.back();
      const auto arguments = terms_.arguments_of(node);
      if (instances_[node] == kNone && next < arguments.size()) {
        open.emplace_back(bindings_.resolve(arguments[next++]), 0);
        continue;
      }
      if (instances_[node] == kNone) instances_[node] = make(node);
      open.pop_back();
    }
    return instances_[bindings_.resolve(term)];
  }

 private:
  struct Use {
    TermId user;
    std::uint32_t next;
  };

  TermId make(TermId node) {
    if (terms_.is_variable(node)) return node;
    if (terms_.size() > instances_.size() + kMaxNewNodes || uses_.size() >= kNone / 2) {
      throw std::length_error("witness");
    }
    arguments_.clear();
    for (const TermId argument : terms_.arguments_of(node)) {
      const TermId value = bindings_.resolve(argument);
      arguments_.push_back(instances_[value]);
      if (terms_.is_ground(value)) continue;
      uses_.push_back({node, first_user_[value]});
      first_user_[value] = static_cast<std::uint32_t>(uses_.size() - 1);
    }
    const bool is_unchanged = std::ranges::equal(arguments_, terms_.arguments_of(node));
    return interner_.structure(terms_.symbol_of(node), arguments_, is_unchanged ? node : kNone);
  }

  TermGraph& terms_;
  Pulse& pulse_;
  Interner interner_;
  Links bindings_;
  std::vector<TermId> instances_;
  std::vector<std::uint32_t> first_user_;
  std::vector<Use> uses_;
  std::vector<TermId> arguments_;
};

/// Replays a derivation on the original terms. A time is a number of pivots taken.
class Replay {
 public:
  Replay(TermGraph& terms, const Derivation& derivation, Pulse& pulse)
      : terms_(terms),
        derivation_(derivation),
        pulse_(pulse),
        aliases_(terms.size()),
        pivot_of_(terms.size(), kNone) {}

  std::vector<Step> steps(TermId left, TermId right) && {
    sides_.emplace_back(left, right);
    for (const EquationId id : derivation_.pivots) take_pivot(id);
    stop_at_first_cycle();
    find_needed_steps();
    return write_steps();
  }

 private:
  /// The structure that a node stands for, or else the last variable among its aliases.
  TermId value_of(TermId node) {
    const TermId last = aliases_.resolve(node);
    return pivot_of_[last] == kNone ? last : pivots_[pivot_of_[last]].right;
  }

  /// The time from which a node stands for a structure.
  std::uint32_t time_of_value(TermId node) {
    return terms_.is_variable(node) ? pivot_of_[aliases_.resolve(node)] + 1 : 0;
  }

  void take_pivot(EquationId id) {
    while (sides_.size() <= id) {
      pulse_.beat();
      const auto [parent, index] = derivation_.sources[sides_.size()];
      const auto [left, right] = sides_[parent];
      sides_.emplace_back(terms_.arguments_of(value_of(left))[index],
                          terms_.arguments_of(value_of(right))[index]);
    }
    TermId variable = value_of(sides_[id].first);
    TermId value = value_of(sides_[id].second);
    if (!terms_.is_variable(variable)) std::swap(variable, value);
    if (variable == value || !terms_.is_variable(variable)) return;
    if (terms_.is_variable(value)) aliases_.link(variable, value);
    pivot_of_[variable] = static_cast<std::uint32_t>(pivots_.size());
    pivots_.push_back({variable, value, id});
  }

  void stop_at_first_cycle() {
    const auto is_cyclic = [this](std::size_t count) {
      return direct_cycle(terms_, std::span(pivots_).first(count), pulse_).has_value();
    };
    std::size_t acyclic = 0;
    std::size_t cyclic = pivots_.size();
    if (!is_cyclic(cyclic)) throw std::logic_error("the derivation has no cycle");
    // Most often the last pivot closes the first cycle, so the search tries that pivot first.
    for (std::size_t count = cyclic - 1; acyclic + 1 < cyclic; count = (acyclic + cyclic) / 2) {
      (is_cyclic(count) ? cyclic : acyclic) = count;
    }
    pivots_.resize(cyclic);
  }

  /// The pivots on a shortest path from the last pivot's value to its variable, and the last.
  std::vector<std::uint32_t> pivots_on_cycle() {
    const auto last = static_cast<std::uint32_t>(pivots_.size() - 1);
    std::vector<TermId> reached_from(terms_.size(), kNone);
    std::vector<TermId> queue{pivots_[last].right};
    for (std::size_t at = 0; reached_from[pivots_[last].left] == kNone; ++at) {
      pulse_.beat();
      const TermId node = queue[at];
      const auto reach = [&](TermId next) {
        if (reached_from[next] != kNone) return;
        reached_from[next] = node;
        queue.push_back(next);
      };
      if (pivot_of_[node] < last) reach(pivots_[pivot_of_[node]].right);
      for (const TermId argument : terms_.arguments_of(node)) reach(argument);
    }
    std::vector<std::uint32_t> result;
    for (TermId node = pivots_[last].left; node != queue.front(); node = reached_from[node]) {
      if (terms_.is_variable(node)) result.push_back(pivot_of_[node]);
    }
    return result;
  }

  void find_needed_steps() {
    is_pivot_needed_.resize(pivots_.size());
    is_decomposed_.resize(sides_.size());
    std::vector<std::uint32_t> pending = pivots_on_cycle();
    Links followed(terms_.size());
    const auto need_bindings = [&](EquationId id, std::uint32_t time) {
      for (const TermId side : {sides_[id].first, sides_[id].second}) {
        for (TermId node = followed.resolve(side); pivot_of_[node] < time;
             node = followed.resolve(node)) {
          pending.push_back(pivot_of_[node]);
          followed.link(node, followed.resolve(pivots_[pivot_of_[node]].right));
        }
      }
    };
    while (!pending.empty()) {
      const std::uint32_t time = pending.back();
      pending.pop_back();
      if (is_pivot_needed_[time]) continue;
      is_pivot_needed_[time] = true;
      need_bindings(pivots_[time].id, time);
      for (EquationId id = parent_of(pivots_[time].id); id != kNone && !is_decomposed_[id];
           id = parent_of(id)) {
        pulse_.beat();
        is_decomposed_[id] = true;
        need_bindings(id, time);
      }
    }
  }

  [[nodiscard]] EquationId parent_of(EquationId id) const { return derivation_.sources[id].parent; }

  /// Gives each decomposition its earliest time, which spares the copies of later bindings.
  std::vector<std::pair<std::uint32_t, EquationId>> timed_decompositions() {
    std::vector<std::pair<std::uint32_t, EquationId>> result;
    std::vector<std::uint32_t> times(sides_.size());
    for (EquationId id = 0; id < sides_.size(); ++id) {
      if (!is_decomposed_[id]) continue;
      times[id] = std::max({id == kFirstEquation ? 0 : times[parent_of(id)],
                            time_of_value(sides_[id].first), time_of_value(sides_[id].second)});
      result.emplace_back(times[id], id);
    }
    std::ranges::sort(result);
    return result;
  }

  std::vector<Step> write_steps() {
    const auto decompositions = timed_decompositions();
    auto next = decompositions.begin();
    Instances instances(terms_, pulse_);
    const auto step = [&](Step::Action action, TermId left, TermId right) {
      return Step{action, instances.of(left), instances.of(right)};
    };
    std::vector<Step> result;
    for (std::uint32_t time = 0; time < pivots_.size(); ++time) {
      // In a set, equal equations are decomposed at one stroke.
      PairSet decomposed;
      for (; next != decompositions.end() && next->first == time; ++next) {
        const auto [left, right] = sides_[next->second];
        const Step each = step(Step::Action::Decompose, left, right);
        if (decomposed.insert(each.left, each.right)) result.push_back(each);
      }
      if (!is_pivot_needed_[time]) continue;
      const Equation& pivot = pivots_[time];
      const Step as_derived =
          step(Step::Action::Swap, sides_[pivot.id].first, sides_[pivot.id].second);
      if (!terms_.is_variable(as_derived.left)) result.push_back(as_derived);
      const bool is_last = time + 1 == pivots_.size();
      result.push_back(step(is_last ? Step::Action::OccursCheck : Step::Action::Eliminate,
                            pivot.left, pivot.right));
      if (!is_last) instances.bind(pivot.left, pivot.right);
    }
    return result;
  }

  TermGraph& terms_;
  const Derivation& derivation_;
  Pulse& pulse_;
  /// The two sides of each equation, as they stand in their structures, before substitution.
  std::vector<std::pair<TermId, TermId>> sides_;
  std::vector<Equation> pivots_;
  Links aliases_;
  /// The time at which each variable is bound.
  std::vector<std::uint32_t> pivot_of_;
  std::vector<bool> is_pivot_needed_;
  std::vector<bool> is_decomposed_;
};

}  // namespace

std::vector<Step> witness_of(TermGraph& terms, TermId left, TermId right,
                             const Derivation& derivation, Pulse& pulse) {
  return Replay(terms, derivation, pulse).steps(left, right);
}

}  // namespace sto::unify
