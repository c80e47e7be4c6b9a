// check_modes/5, which prolog/sto/check/modes/question.pl documents.

#include <algorithm>
#include <array>

#include "modes/check.hpp"
#include "swipl/program_reader.hpp"
#include "swipl/type_reader.hpp"

namespace sto::swipl {
namespace {

using modes::Answer;
using modes::Direction;
using modes::Mode;
using modes::Rules;

constexpr auto kRules = std::to_array<std::pair<std::string_view, bool Rules::*>>({
    {"ground_inputs", &Rules::ground_inputs},
    {"typed_inputs", &Rules::typed_inputs},
    {"fresh_outputs", &Rules::fresh_outputs},
    {"variable_outputs", &Rules::variable_outputs},
    {"linear_outputs", &Rules::linear_outputs},
    {"heads_only", &Rules::heads_only},
    {"library_by_behaviour", &Rules::library_by_behaviour},
    {"all_by_behaviour", &Rules::all_by_behaviour},
    {"input_linear_heads", &Rules::input_linear_heads},
    {"output_linear_heads", &Rules::output_linear_heads},
    {"input_safe_heads", &Rules::input_safe_heads},
    {"builtins_nsto", &Rules::builtins_nsto},
    {"builtins_match", &Rules::builtins_match},
});

// Both are in the order of their enumerations.
constexpr auto kDirections = std::to_array<const char*>({"+", "-", "?"});
constexpr auto kReasons = std::to_array<const char*>({
    "input_not_ground",       "output_not_ground",    "neither_side_ground",  "output_not_fresh",
    "output_repeated",        "output_not_variable",  "input_type",           "output_type",
    "head_input_repeated",    "head_output_repeated", "head_not_generic",     "head_inputs_overlap",
    "both_sides_input",       "both_sides_output",    "neither_side_matches", "hidden_unification",
    "unknown_goal",           "unknown_clauses",      "delayed_goal",         "global_variable",
    "destructive_assignment", "qualified_output",     "too_many_modes",       "no_matching_rule",
    "inside_library",
});
static_assert(kReasons.size() == static_cast<std::size_t>(modes::Reason::InsideLibrary) + 1);

Rules read_rules(term_t list) {
  Rules rules;
  for_each_element(list, [&](term_t name) {
    const auto* const rule =
        std::ranges::find(kRules, name_of(name), [](const auto& each) { return each.first; });
    if (rule == kRules.end()) malformed("mode_rule", name);
    rules.*(rule->second) = true;
  });
  return rules;
}

/// Each argument is Direction(Types), and has the intersection of those types.
Mode read_mode(term_t list, TypeSystem& types) {
  Mode mode;
  for_each_element(list, [&](term_t each) {
    const auto* const direction = std::ranges::find(kDirections, name_of(each));
    if (direction == kDirections.end()) malformed("argument_mode", each);
    TypeId type = kAnyType;
    for_each_element(argument(each, 1),
                     [&](term_t part) { type = types.intersect(type, to_index(part)); });
    mode.push_back({static_cast<Direction>(direction - kDirections.begin()), type});
  });
  return mode;
}

PredicateId key_of(term_t pair) { return to_index(argument(pair, 1)) - 1; }

modes::ModeTable read_mode_table(term_t pairs, TypeSystem& types) {
  modes::ModeTable table;
  for_each_element(pairs, [&](term_t pair) {
    for_each_element(argument(pair, 2),
                     [&](term_t mode) { table[key_of(pair)].push_back(read_mode(mode, types)); });
  });
  return table;
}

modes::Question read_question(term_t term, TypeSystem& types) {
  modes::Question question;
  question.rules = read_rules(argument(term, 1));
  for_each_element(argument(term, 2), [&](term_t root) {
    if (name_of(root) == "given") {
      question.roots.emplace_back(key_of(root), to_index(argument(root, 2)) - 1);
    } else {
      question.seeds.emplace_back(key_of(root), read_mode(argument(root, 2), types));
    }
  });
  return question;
}

class AnswerWriter {
 public:
  AnswerWriter(term_t type_table, TypeSystem& types) : type_table_(type_table), types_(types) {}

  [[nodiscard]] term_t answer(const Answer& answer) const {
    return make_compound("answer",
                         {make_list(answer.uses, [this](const auto& each) { return use(each); }),
                          make_list(answer.findings, [this](const Answer::Reported& each) {
                            return finding(each.finding,
                                           each.cause ? finding(*each.cause, none()) : none());
                          })});
  }

 private:
  static term_t none() { return make_atom("none"); }
  static term_t number(std::optional<std::uint32_t> index) {
    return index ? make_integer(std::uint64_t{*index} + 1) : none();
  }
  static term_t place(modes::Place at) {
    return make_compound("place", {number(at.use), number(at.clause), make_integer(at.goal)});
  }

  [[nodiscard]] term_t type(TypeId id) const {
    return make_type_description(type_table_, types_, id);
  }

  [[nodiscard]] term_t mode(const Mode& arguments) const {
    return make_list(arguments, [this](modes::ArgumentMode each) {
      return make_compound(kDirections.at(static_cast<std::size_t>(each.direction)),
                           {type(each.type)});
    });
  }

  [[nodiscard]] term_t use(const Answer::Reached& reached) const {
    return make_compound(
        "use", {number(reached.use.predicate), mode(reached.use.mode), number(reached.use.given),
                reached.caller ? place(*reached.caller) : none()});
  }

  [[nodiscard]] term_t finding(const modes::Finding& found, term_t cause) const {
    const modes::Violation& violation = found.violation;
    return make_compound(
        "breach",
        {place(found.place), make_atom(kReasons.at(static_cast<std::size_t>(violation.reason))),
         number(violation.argument), number(violation.variable), type(violation.wanted),
         type(violation.known), mode(violation.call_mode), cause});
  }

  term_t type_table_;
  TypeSystem& types_;
};

/// A use is called only from earlier ones, so those that the finding does not name can be cut off.
void keep_first_finding(Answer& answer) {
  std::size_t needed = 0;
  if (!answer.findings.empty()) {
    answer.findings.resize(1);
    const Answer::Reported& first = answer.findings.front();
    needed = 1 + std::max(first.finding.place.use, first.cause.value_or(first.finding).place.use);
  }
  answer.uses.resize(needed);
}

bool check_modes(term_t program_term, term_t type_table, term_t given, term_t questions,
                 term_t answers) {
  Pulse pulse = signal_pulse();
  Program program;
  TypeSystem types = [&] {
    const Frame frame(Frame::OnExit::Undo);
    TermReader reader(program.terms, pulse);
    read_program(program_term, reader, program);
    return read_types(type_table, reader, program.terms, pulse);
  }();
  TypeId named_types = kFirstDeclaredType;
  for_each_element(argument(type_table, 2), [&](term_t /*alternatives*/) { ++named_types; });
  modes::Subject subject =
      modes::make_subject(program, types, named_types, read_mode_table(argument(given, 1), types));
  for_each_element(argument(given, 2),
                   [&](term_t test) { subject.tests.insert(to_index(test) - 1); });
  modes::Checker checker(subject);

  const AnswerWriter writer(type_table, types);
  const term_t results = new_term();
  const term_t tail = checked(PL_copy_term_ref(results));
  const term_t head = new_term();
  for_each_element(questions, [&](term_t asked) {
    Answer answer = checker.check(read_question(asked, types));
    if (name_of(asked) == "first_breach") keep_first_finding(answer);
    const term_t result = name_of(asked) == "holds"
                              ? make_atom(answer.findings.empty() ? "true" : "false")
                              : writer.answer(answer);
    checked(PL_unify_list(tail, head, tail) && PL_unify(head, result));
  });
  checked(PL_unify_nil(tail));
  return PL_unify(answers, results) != 0;
}

const auto kCheckModes = define<check_modes>("check_modes");

}  // namespace
}  // namespace sto::swipl
