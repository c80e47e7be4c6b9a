#include "modes/atoms.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>

namespace sto::modes {
namespace {

using Arguments = AtomRules::Arguments;

bool is_output(ArgumentMode mode) { return mode.is_output(); }
bool is_input(ArgumentMode mode) { return !mode.is_output(); }
bool is_ground_input(ArgumentMode mode) { return mode.direction == Direction::Input; }

/// Reports each variable once, at the first of its occurrences in the selected arguments for which
/// `is_wrong(variable, argument)` holds.
template <typename Select, typename IsWrong>
void report_variables(const TermGraph& terms, Arguments arguments, const Mode& mode, Select select,
                      IsWrong is_wrong, Reason reason, Violations& found) {
  std::unordered_set<VariableId> reported;
  for (std::uint32_t index = 0; index < arguments.size(); ++index) {
    if (!select(mode[index])) continue;
    terms.for_each_occurrence(arguments[index], [&](VariableId variable) {
      if (is_wrong(variable, index) && reported.insert(variable).second) {
        found.push_back({.reason = reason, .argument = index, .variable = variable});
      }
    });
  }
}

template <typename Select>
void report_repeats(const TermGraph& terms, Arguments arguments, const Mode& mode, Select select,
                    Reason reason, Violations& found) {
  BitSet met;
  const auto is_repeat = [&](VariableId variable, std::uint32_t /*argument*/) {
    const bool was_met = met.contains(variable);
    met.insert(variable);
    return was_met;
  };
  report_variables(terms, arguments, mode, select, is_repeat, reason, found);
}

}  // namespace

Mode AtomRules::best_mode(Arguments arguments, const Flow& flow) const {
  const Repeats repeats(terms_, rules_.fresh_outputs ? arguments : Arguments{});
  Mode mode;
  mode.reserve(arguments.size());
  for (const TermId argument : arguments) {
    const TypeId type = rules_.typed_inputs ? types_.widen(flow.type_of(argument)) : kGroundType;
    bool is_given = type != kAnyType;
    if (rules_.ground_inputs) {
      is_given = flow.is_ground(argument);
    } else if (rules_.fresh_outputs) {
      is_given = !flow.is_fresh(argument, repeats) ||
                 (rules_.variable_outputs && !terms_.is_variable(argument));
    }
    mode.push_back(is_given ? ArgumentMode{Direction::Input, type}
                            : ArgumentMode{Direction::Output, kNoneType});
  }
  return mode;
}

void AtomRules::check_call(Arguments arguments, const Mode& mode, const Flow& flow,
                           Violations& found) const {
  check_inputs(arguments, mode, flow, found);
  check_outputs(arguments, mode, flow, found);
}

void AtomRules::check_inputs(Arguments arguments, const Mode& mode, const Flow& flow,
                             Violations& found) const {
  if (rules_.ground_inputs) {
    report_variables(
        terms_, arguments, mode, is_ground_input,
        [&](VariableId variable, auto) { return !flow.is_ground_variable(variable); },
        Reason::InputNotGround, found);
  }
  if (!rules_.typed_inputs) return;
  for (std::uint32_t index = 0; index < arguments.size(); ++index) {
    if (mode[index].is_output() || flow.entails(arguments[index], mode[index].type)) continue;
    found.push_back({.reason = Reason::InputType,
                     .argument = index,
                     .wanted = mode[index].type,
                     .known = flow.type_of(arguments[index])});
  }
}

void AtomRules::check_outputs(Arguments arguments, const Mode& mode, const Flow& flow,
                              Violations& found) const {
  if (!rules_.fresh_outputs && !rules_.linear_outputs) return;
  if (rules_.fresh_outputs) {
    BitSet in_inputs;
    for (std::uint32_t index = 0; index < arguments.size(); ++index) {
      if (mode[index].is_output()) continue;
      terms_.for_each_occurrence(arguments[index], [&](auto each) { in_inputs.insert(each); });
    }
    report_variables(
        terms_, arguments, mode, is_output,
        [&](VariableId each, auto) { return flow.is_seen(each) || in_inputs.contains(each); },
        Reason::OutputNotFresh, found);
  } else {
    report_variables(
        terms_, arguments, mode, is_output,
        [&](VariableId each, auto) { return flow.is_produced(each); }, Reason::OutputRepeated,
        found);
  }
  report_repeats(terms_, arguments, mode, is_output, Reason::OutputRepeated, found);
  if (!rules_.variable_outputs) return;
  for (std::uint32_t index = 0; index < arguments.size(); ++index) {
    if (mode[index].is_output() && !terms_.is_variable(arguments[index])) {
      found.push_back({.reason = Reason::OutputNotVariable, .argument = index});
    }
  }
}

void AtomRules::apply_call(Arguments arguments, const Mode& mode, Flow& flow) const {
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const TermId argument = arguments[index];
    if (mode[index].is_output()) {
      flow.produce(argument);
      flow.assume(argument, mode[index].type);
    } else if (is_ground_input(mode[index])) {
      flow.see(argument);
    } else {
      flow.disturb(argument);
    }
    if (rules_.ground_inputs && mode[index].direction != Direction::Open) {
      flow.make_ground(argument);
    }
  }
}

bool AtomRules::is_match(Arguments sides, const Flow& flow) const {
  const Repeats repeats(terms_, sides);
  const auto matches = [&](TermId pattern, TermId value) {
    return flow.is_ground(value) ||
           (flow.is_fresh(pattern, repeats) &&
            is_generic_expression(terms_, types_, pattern, flow.type_of(value)));
  };
  return matches(sides[0], sides[1]) || matches(sides[1], sides[0]);
}

std::optional<std::size_t> AtomRules::built_side(Arguments sides, const Flow& flow) const {
  if (!rules_.ground_inputs && !rules_.fresh_outputs) return std::nullopt;
  if (flow.is_ground(sides[0]) || flow.is_ground(sides[1])) return std::nullopt;
  const Repeats repeats(terms_, sides);
  for (std::size_t index = 0; index < sides.size(); ++index) {
    if (!terms_.is_variable(sides[index])) continue;
    const VariableId variable = terms_.variable_of(sides[index]);
    const bool is_taken = (rules_.fresh_outputs && flow.is_seen(variable)) ||
                          (rules_.linear_outputs && flow.is_produced(variable));
    if (!is_taken && !repeats.contains(variable)) return index;
  }
  return std::nullopt;
}

// Such a side is linear and shares with nothing, like the outputs of an output-linear head.
bool AtomRules::has_new_side(Arguments sides, const Flow& flow) const {
  const Repeats repeats(terms_, sides);
  return std::ranges::any_of(sides, [&](TermId side) {
    bool is_new = true;
    terms_.for_each_occurrence(side, [&](VariableId each) {
      if (flow.is_ground_variable(each)) return;
      is_new = is_new && !flow.is_seen(each) && !repeats.contains(each);
    });
    return is_new;
  });
}

Mode AtomRules::apply_unification(Arguments sides, Flow& flow, Violations& found) const {
  Mode mode = best_mode(sides, flow);
  const auto report = [&](Reason reason, auto is_culprit) {
    Violation violation{.reason = reason};
    for (std::uint32_t index = 0; index < sides.size(); ++index) {
      terms_.for_each_occurrence(sides[index], [&](VariableId variable) {
        if (violation.variable || !is_culprit(variable)) return;
        violation.argument = index;
        violation.variable = variable;
      });
    }
    found.push_back(violation);
  };
  const auto is_unbound = [&](VariableId each) { return !flow.is_ground_variable(each); };
  if (const std::optional<std::size_t> built = built_side(sides, flow)) {
    if (rules_.output_linear_heads && !has_new_side(sides, flow)) {
      report(Reason::BothSidesOutput, is_unbound);
    }
    flow.build(sides[*built], sides[1 - *built]);
    flow.depend_on_equality(sides[0], sides[1]);
    return mode;
  }
  if (std::ranges::all_of(mode, is_output)) {
    if (rules_.ground_inputs) {
      report(rules_.heads_only ? Reason::BothSidesOutput : Reason::NeitherSideGround, is_unbound);
      for (const TermId side : sides) flow.make_ground(side);
    }
  } else {
    check_outputs(sides, mode, flow, found);
  }
  if (std::ranges::all_of(mode, is_input)) {
    if (rules_.input_linear_heads) {
      const Repeats repeats(terms_, sides);
      report(Reason::BothSidesInput,
             [&](VariableId each) { return flow.is_seen(each) || repeats.contains(each); });
    }
    if (rules_.input_safe_heads && !is_match(sides, flow)) {
      report(Reason::NeitherSideMatches, is_unbound);
    }
  }
  for (std::size_t index = 0; index < sides.size(); ++index) {
    mode[index].is_output() ? flow.produce(sides[index]) : flow.see(sides[index]);
  }
  flow.depend_on_equality(sides[0], sides[1]);
  return mode;
}

void AtomRules::check_head(Arguments head, const Mode& mode, Violations& found) const {
  if (rules_.input_linear_heads) {
    report_repeats(terms_, head, mode, is_input, Reason::HeadInputRepeated, found);
  }
  if (rules_.output_linear_heads) {
    report_repeats(terms_, head, mode, is_output, Reason::HeadOutputRepeated, found);
  }
  if (rules_.input_safe_heads) check_input_safety(head, mode, found);
}

void AtomRules::check_input_safety(Arguments head, const Mode& mode, Violations& found) const {
  bool all_ground = true;
  for (std::uint32_t index = 0; index < head.size(); ++index) {
    const TypeId type = mode[index].type;
    if (mode[index].is_output() || types_.is_ground(type)) continue;
    all_ground = false;
    if (!is_generic_expression(terms_, types_, head[index], type)) {
      found.push_back({.reason = Reason::HeadNotGeneric, .argument = index, .wanted = type});
    }
  }
  if (all_ground) return;
  std::unordered_map<VariableId, std::uint32_t> first_argument;
  const auto is_shared = [&](VariableId variable, std::uint32_t argument) {
    return first_argument.emplace(variable, argument).first->second != argument;
  };
  report_variables(terms_, head, mode, is_input, is_shared, Reason::HeadInputsOverlap, found);
}

Flow AtomRules::enter_head(Arguments head, const Mode& mode) const {
  Flow flow(terms_, rules_.typed_inputs ? &types_ : nullptr);
  for (std::size_t index = 0; index < head.size(); ++index) {
    // Only a caller whose outputs are fresh leaves those of the head fresh.
    if (is_input(mode[index]) || !rules_.fresh_outputs) flow.see(head[index]);
    if (!is_ground_input(mode[index])) continue;
    if (rules_.ground_inputs) flow.make_ground(head[index]);
    flow.assume(head[index], mode[index].type);
  }
  for (std::size_t index = 0; index < head.size(); ++index) {
    if (mode[index].direction == Direction::Open) flow.disturb(head[index]);
  }
  return flow;
}

void AtomRules::check_ground_exit(Arguments head, const Mode& mode, const Flow& flow,
                                  Violations& found) const {
  // Variables that an equation has tied together are one fault.
  Flow mended = flow;
  const auto is_unbound = [&](VariableId variable, auto) {
    if (mended.is_ground_variable(variable)) return false;
    mended.make_variable_ground(variable);
    mended.settle();
    return true;
  };
  report_variables(terms_, head, mode, is_output, is_unbound, Reason::OutputNotGround, found);
}

}  // namespace sto::modes
