#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sharing/walk.hpp"

namespace sto::sharing {

/// The part of a clause's walk that keeps its state true under destructive assignment. It is not
/// used inside the model of a built-in, which counts as one step.
class ChangeTracker {
 public:
  explicit ChangeTracker(const WalkContext& context) : context_(context) {}

  /// The roots of `state` are the leaves of the pattern, and from `base` the clause's variables.
  void start(State& state, std::span<const Value> arguments, std::uint32_t base);
  /// False if no term of the clause changes, or before start().
  [[nodiscard]] bool is_active() const { return !changes_.empty(); }

  void forget(State& state, Moment moment) const;
  void forget_after(const Goal& goal, State& state) const;

  /// A goal that is passed as a term is built before it runs. So its variables stand in its
  /// compound terms from the start, and backtracking inside the goal does not make them anew.
  void build_as_term(const Goal& goal, State& state) const;

  /// Forgets what a call must not rely on, in the state and in the call's `arguments`. A compound
  /// argument of a goal that `is_passed` as a term is built once for all runs of that goal, and so
  /// may have changed already.
  void before_call(const Goal& call, bool is_passed, State& state, std::span<Value> arguments);

 private:
  const WalkContext& context_;
  std::uint32_t base_ = 0;
  /// For each root.
  std::vector<Changes> changes_;
};

}  // namespace sto::sharing
