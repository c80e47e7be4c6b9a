// The sharing analysis for Prolog. prolog/sto/check/sharing.pl describes the terms.

#include <memory>

#include "sharing/analysis.hpp"
#include "sharing/session.hpp"
#include "swipl/foreign.hpp"
#include "swipl/program_reader.hpp"

namespace sto::swipl {
namespace {

using sharing::CallNode;

term_t make_boolean(bool value) { return make_atom(value ? "true" : "false"); }

term_t make_site(const CallNode::PlacedSite& placed) {
  const sharing::Site& site = placed.site;
  const auto from_one = [](std::uint32_t index) { return make_integer(index + 1); };
  return make_compound("site",
                       {from_one(placed.clause), make_integer(site.goal),
                        make_atom(site.risk == sharing::Risk::Always ? "always" : "maybe"),
                        make_list(site.occurrences, from_one), make_list(site.variables, from_one),
                        make_atom(site.modes.c_str()), make_atom(site.first_modes.c_str())});
}

term_t make_edge(const CallNode::Edge& edge) {
  return make_compound("edge", {make_integer(edge.clause + 1), make_integer(edge.goal),
                                make_integer(edge.callee + 1), make_boolean(edge.leads_to_site)});
}

term_t make_node(const CallNode& node) {
  return make_compound("node",
                       {make_integer(node.predicate + 1), make_atom(node.modes.c_str()),
                        make_list(node.sites, make_site), make_list(node.edges, make_edge)});
}

/// In the encoding of a symbol's name.
std::string utf8_of(term_t atom) {
  std::size_t length = 0;
  char* text = nullptr;
  checked(
      PL_get_nchars(atom, &length, &text, CVT_ATOM | CVT_EXCEPTION | REP_UTF8 | BUF_DISCARDABLE));
  return {text, length};
}

sharing::Database read_database(term_t term) {
  using sharing::Database;
  Database database;
  for_each_element(argument(term, 1), [&](term_t store) {
    std::vector<PredicateId> predicates;
    for_each_element(argument(store, 4),
                     [&](term_t index) { predicates.push_back(to_index(index) - 1); });
    database.add_store(
        utf8_of(argument(store, 1)),
        {sharing::Modes(name_of(argument(store, 2))), name_of(argument(store, 3)) == "true"},
        predicates);
  });
  for_each_element(argument(term, 2), [&](term_t lookup) {
    const std::string_view how = name_of(argument(lookup, 2));
    const auto finds = how == "binding" ? Database::Lookup::Binds : Database::Lookup::Tries;
    database.add_lookup(to_index(argument(lookup, 1)) - 1,
                        how == "printing" ? Database::Lookup::Prints : finds);
  });
  return database;
}

sharing::Question read_question(term_t term) {
  sharing::Question question;
  for_each_element(argument(term, 1),
                   [&](term_t modes) { question.entries.emplace_back(name_of(modes)); });
  const term_t budget = argument(term, 2);
  if (PL_is_integer(budget)) question.budget = to_count(budget);
  const auto purpose = name_of(argument(term, 3));
  if (purpose == "all_calls") question.purpose = sharing::Purpose::AllCalls;
  if (purpose == "versions") question.purpose = sharing::Purpose::Versions;
  question.database = read_database(argument(term, 4));
  return question;
}

bool analyse_sharing(term_t program_term, term_t question_term, term_t answer_term) {
  Program program;
  {
    Pulse pulse = signal_pulse();
    const Frame frame(Frame::OnExit::Undo);
    TermReader reader(program.terms, pulse);
    read_program(program_term, reader, program);
  }
  Pulse pulse = signal_pulse();
  const sharing::Answer answer = sharing::analyse(program, read_question(question_term), pulse);
  return PL_unify(answer_term, make_compound("answer", {make_list(answer.nodes, make_node),
                                                        make_boolean(answer.widened)}));
}

/// A session with the reader of its program, which remembers the symbols that it has met.
struct OpenAnalysis {
  sharing::Session session;
  TermReader reader{session.program().terms, session.pulse()};
};

/// There is one for the process. The Prolog side lets one thread at a time use it.
std::unique_ptr<OpenAnalysis>& open_analysis() {
  static std::unique_ptr<OpenAnalysis> analysis;
  return analysis;
}

bool close_analysis() {
  open_analysis().reset();
  return true;
}

bool extend_analysis(term_t program_term, term_t entry_term, term_t answer_term) {
  if (!open_analysis()) open_analysis() = std::make_unique<OpenAnalysis>();
  auto& [session, reader] = *open_analysis();
  {
    const Frame frame(Frame::OnExit::Undo);
    read_program(program_term, reader, session.program());
  }
  const PredicateId predicate = to_index(argument(entry_term, 1)) - 1;
  if (predicate >= session.program().predicates.size()) malformed("predicate", entry_term);
  const sharing::Modes modes(name_of(argument(entry_term, 2)));
  if (modes.size() != session.program().predicates[predicate].arity) malformed("modes", entry_term);
  const sharing::Session::Extension extension =
      session.add_entry(predicate, modes, to_count(argument(entry_term, 3)));
  const term_t entry = extension.entry ? make_integer(*extension.entry + 1) : make_atom("none");
  return PL_unify(answer_term,
                  make_compound("answer", {entry, make_list(extension.versions, make_node)}));
}

const auto kCloseAnalysis = define<close_analysis>("close_analysis");
const auto kExtendAnalysis = define<extend_analysis>("extend_analysis");
const auto kAnalyseSharing = define<analyse_sharing>("analyse_sharing");

}  // namespace
}  // namespace sto::swipl
