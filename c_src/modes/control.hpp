#pragma once

#include <utility>

#include "program/program.hpp"

namespace sto::modes {

/// Carries `state` through the control constructs of `goal`, and calls `visit(goal, state)` on each
/// other goal that can be reached. Each path through a body is then judged as a clause of its own.
///
/// State is a value with is_reachable(), fail() and join_with(other).
template <typename State, typename Visit>
void walk_control(const Goal& goal, State& state, const Visit& visit) {
  if (!state.is_reachable()) return;
  switch (goal.kind) {
    case Goal::Kind::And:
      for (const Goal& each : goal.goals) walk_control(each, state, visit);
      break;
    case Goal::Kind::Or:
    case Goal::Kind::Cases: {
      const State before = state;
      const std::size_t goals_in_branch = goal.kind == Goal::Kind::Cases ? 2 : 1;
      state.fail();
      for (std::size_t next = 0; next < goal.goals.size();) {
        State branch = before;
        for (std::size_t n = 0; n < goals_in_branch && next < goal.goals.size(); ++n) {
          walk_control(goal.goals[next++], branch, visit);
        }
        if (!branch.is_reachable()) continue;
        if (state.is_reachable()) {
          state.join_with(branch);
        } else {
          state = std::move(branch);
        }
      }
      break;
    }
    case Goal::Kind::Not: {
      State undone = state;
      walk_control(goal.goals.front(), undone, visit);
      break;
    }
    case Goal::Kind::Cut:
      break;
    default:
      visit(goal, state);
  }
}

}  // namespace sto::modes
