#include "swipl/program_reader.hpp"

#include <array>
#include <utility>

namespace sto::swipl {
namespace {

template <typename Value>
using Named = std::pair<std::string_view, Value>;

constexpr auto kGoalKinds = std::to_array<Named<Goal::Kind>>({
    {"call", Goal::Kind::Call},
    {"and", Goal::Kind::And},
    {"unify", Goal::Kind::Unify},
    {"cut", Goal::Kind::Cut},
    {"effect", Goal::Kind::Effect},
    {"cases", Goal::Kind::Cases},
    {"soft", Goal::Kind::Cases},
    {"or", Goal::Kind::Or},
    {"not", Goal::Kind::Not},
    {"meta", Goal::Kind::Meta},
    {"unknown", Goal::Kind::Unknown},
    {"collect", Goal::Kind::Collect},
    {"later", Goal::Kind::Later},
});

constexpr auto kEffects = std::to_array<Named<Effect>>({
    {"=", Effect::Unify},       {"bind", Effect::Bind},
    {"ground", Effect::Ground}, {"atomic", Effect::Atomic},
    {"var", Effect::Var},       {"nonvar", Effect::Nonvar},
    {"same", Effect::Same},     {"linear", Effect::Linear},
    {"any", Effect::Any},       {"copy", Effect::Copy},
    {"part", Effect::Part},     {"whole", Effect::Whole},
    {"mix", Effect::Mix},       {"entangle", Effect::Entangle},
    {"store", Effect::Store},   {"load", Effect::Load},
    {"attach", Effect::Attach}, {"read_attributes", Effect::ReadAttributes},
    {"assign", Effect::Assign}, {"assign_copy", Effect::AssignCopy},
    {"link", Effect::Link},     {"asserts", Effect::Asserts},
});

constexpr auto kPredicateKinds = std::to_array<Named<Predicate::Kind>>({
    {"static", Predicate::Kind::Static},
    {"builtin", Predicate::Kind::Builtin},
    {"query", Predicate::Kind::Query},
    {"open", Predicate::Kind::Open},
    {"tabled", Predicate::Kind::Tabled},
    {"opaque", Predicate::Kind::Opaque},
});

template <typename Value, std::size_t Size>
Value named_by(term_t term, const std::array<Named<Value>, Size>& values) {
  const std::string_view name = name_of(term);
  for (const auto& [key, value] : values) {
    if (key == name) return value;
  }
  malformed("normal_form", term);
}

Predicate::Test test_of(term_t name) {
  const std::string_view text = name_of(name);
  if (text == "var") return Predicate::Test::Var;
  if (text == "nonvar") return Predicate::Test::Nonvar;
  return text == "ground" ? Predicate::Test::Ground : Predicate::Test::None;
}

class ProgramReader {
 public:
  explicit ProgramReader(TermReader& reader) : reader_(reader) {}

  Predicate predicate(term_t term) {
    Predicate result;
    const term_t indicator = argument(argument(term, 1), 2);
    result.arity = to_index(argument(indicator, 2));
    result.kind = named_by(argument(term, 2), kPredicateKinds);
    if (result.kind == Predicate::Kind::Builtin && result.arity == 1) {
      result.test = test_of(argument(indicator, 1));
    }
    result.in_library = name_of(argument(term, 3)) == "library";
    for_each_element(argument(term, 4), [&](term_t position) {
      result.qualified_arguments.push_back(to_index(position) - 1);
    });
    for_each_element(argument(term, 5), [&](term_t closure) {
      result.closure_arguments.push_back(to_index(argument(closure, 1)) - 1);
      reader_.restart_variables();
      reader_.graph().for_each_functor(reader_.read(argument(closure, 2)), [&](SymbolId each) {
        result.closure_functors.push_back(each);
      });
    });
    for_each_element(argument(term, 6),
                     [&](term_t each) { result.clauses.push_back(clause(each)); });
    return result;
  }

 private:
  Clause clause(term_t term) {
    Clause result;
    reader_.restart_variables();
    for_each_element(argument(term, 2), [&](term_t variable) { reader_.read(variable); });
    const std::string_view neck = name_of(argument(term, 3));
    result.head_only_matches = neck == "match";
    result.hidden = neck == "hidden";
    result.head = terms(argument(term, 4));
    result.body = goal(argument(term, 5));
    result.variable_count = reader_.variable_count();
    return result;
  }

  std::vector<TermId> terms(term_t list) {
    std::vector<TermId> result;
    for_each_element(list, [&](term_t each) { result.push_back(reader_.read(each)); });
    return result;
  }

  Goal goal(term_t term) {
    using Kind = Goal::Kind;
    Goal result;
    result.kind = named_by(term, kGoalKinds);
    const auto read_id = [&] { result.id = to_index(argument(argument(term, 1), 1)); };
    const auto read_goal = [&](term_t each) { result.goals.push_back(goal(each)); };
    switch (result.kind) {
      case Kind::And:
      case Kind::Or:
      case Kind::Cases:
        for_each_element(argument(term, 1), read_goal);
        break;
      case Kind::Not:
        read_goal(argument(term, 1));
        break;
      case Kind::Cut:
        break;
      case Kind::Unify:
        read_id();
        result.terms = {reader_.read(argument(term, 2)), reader_.read(argument(term, 3))};
        break;
      case Kind::Call:
        result.callee = to_index(argument(term, 2)) - 1;
        [[fallthrough]];
      case Kind::Unknown:
        read_id();
        result.terms = terms(argument(term, 3));
        break;
      case Kind::Meta:
        read_id();
        read_goal(argument(term, 3));
        break;
      case Kind::Collect:
      case Kind::Later:
        read_goal(argument(term, 1));
        result.terms = terms(argument(term, 2));
        break;
      case Kind::Effect:
        result.effect = named_by(argument(term, 1), kEffects);
        result.terms = terms(argument(term, 2));
        break;
    }
    return result;
  }

  TermReader& reader_;
};

}  // namespace

void read_program(term_t term, TermReader& reader, Program& program) {
  const term_t predicates = argument(term, 1);
  atom_t name = 0;
  std::size_t count = 0;
  if (!PL_get_name_arity(predicates, &name, &count)) malformed("normal_form", predicates);
  ProgramReader program_reader(reader);
  for (std::size_t index = 1; index <= count; ++index) {
    const term_t predicate = argument(predicates, index);
    program.predicates.push_back(program_reader.predicate(predicate));
    PL_reset_term_refs(predicate);
  }
}

}  // namespace sto::swipl
