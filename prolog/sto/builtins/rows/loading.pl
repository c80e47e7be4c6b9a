:- module(sto_builtins_loading, []).

/** <module> Built-ins that expand, load or change code
*/

:- include(topic).

% Expansion

row(expand_term(Term, Expanded), unknown(Term-Expanded)).
row(expand_term(Term, Layout, Expanded, NewLayout), unknown(Term-Layout-Expanded-NewLayout)).
row(expand_goal(Goal, Expanded), unknown(Goal-Expanded)).
row(expand_goal(Goal, Layout, Expanded, NewLayout), unknown(Goal-Layout-Expanded-NewLayout)).
row(dcg_translate_rule(Rule, Clause),
    (linear(Parts), bind(Rule, Parts), linear(Lists), mix(Rule-Lists, New), Clause = New)).
row(dcg_translate_rule(Rule, Layout, Clause, NewLayout),
    ( linear(Parts), bind(Rule-Layout, Parts),
      linear(Lists), mix(Rule-Layout-Lists, New), Clause-NewLayout = New
    )).

signature(var_property(read, -ground)).

% Loading runs directives, so these have no model.

property(consult(_), loads_code).
property([_|_], loads_code).
property(ensure_loaded(_), loads_code).
property(load_files(_), loads_code).
property(load_files(_, _), loads_code).
property(use_module(_), loads_code).
property(use_module(_, _), loads_code).
property(reexport(_), loads_code).
property(reexport(_, _), loads_code).
property(autoload(_), loads_code).
property(autoload(_, _), loads_code).
property(require(_), loads_code).
property(qcompile(_), loads_code).
property(qcompile(_, _), loads_code).
property(unload_file(_), loads_code).
property(redefine_system_predicate(_), loads_code).
property(copy_predicate_clauses(_, _), loads_code).
property(table(_), loads_code).
property(untable(_), loads_code).
property(unwrap_predicate(_, _), loads_code).
property('$wrap_predicate'(_, _, _, _, _), loads_code).
property('$declare_module'(_, _, _, _, _, _), loads_code).
property('$destroy_module'(_), loads_code).
property(use_foreign_library(_), loads_code).
property(use_foreign_library(_, _), loads_code).
