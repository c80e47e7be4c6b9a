// The sharing analysis for Prolog. prolog/sto/check/sharing.pl describes the terms.

#include "sharing/analysis.hpp"
#include "swipl/foreign.hpp"
#include "swipl/program_reader.hpp"

namespace sto::swipl {
namespace {

using sharing::CallNode;

term_t make_boolean(bool value) { return make_atom(value ? "true" : "false"); }

term_t make_site(const CallNode::PlacedSite& placed) {
  const sharing::Site& site = placed.site;
  const auto from_one = [](std::uint32_t index) { return make_integer(index + 1); };
  return make_compound(
      "site", {from_one(placed.clause), make_integer(site.goal),
               make_atom(site.risk == sharing::Risk::Always ? "always" : "maybe"),
               make_list(site.occurrences, from_one), make_list(site.variables, from_one)});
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

sharing::Question read_question(term_t term) {
  sharing::Question question;
  for_each_element(argument(term, 1),
                   [&](term_t modes) { question.entries.emplace_back(name_of(modes)); });
  const term_t budget = argument(term, 2);
  if (PL_is_integer(budget)) question.budget = to_count(budget);
  const auto purpose = name_of(argument(term, 3));
  if (purpose == "all_calls") question.purpose = sharing::Purpose::AllCalls;
  if (purpose == "versions") question.purpose = sharing::Purpose::Versions;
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

const auto kAnalyseSharing = define<analyse_sharing>("analyse_sharing");

}  // namespace
}  // namespace sto::swipl
