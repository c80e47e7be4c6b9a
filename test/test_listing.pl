:- module(test_listing, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module(support/command).
:- use_module(support/programs, [load_program/2, messages_of/2]).

listed(Options, Found) :-
    messages_of(list_occurs_checks(Options), Messages),
    findall(Kind-Line,
            ( member(message(Kind, sto(finding(Finding)), _), Messages),
              get_dict(line, Finding, Line)
            ),
            Found).

toplevel(Text, Goal, Run) :-
    format(atom(Script),
           "swipl -f none -p \"library=$(dirname \"$(command -v sto)\")/../sto/prolog\" \c
            -g '~w' -t halt a.pl", [Goal]),
    session(['a.pl'-Text], Script, Run).

% The work of listing one clause that has Goal so many times, each with its own variables.
effort(Goal, Count, Inferences) :-
    with_output_to(string(Text),
                   ( write(":- dynamic d/1. p :- d(G), d(X), X \\== G"),
                     forall(between(1, Count, N), format(Goal, [N, N])),
                     write(".")
                   )),
    load_program(Text, Module),
    statistics(inferences, Before),
    listed([module(Module), search(0)], Found),
    statistics(inferences, After),
    Inferences is After - Before,
    Last is Count + 1,
    assertion(memberchk(_-Last, Found)).

:- begin_tests(listing).

test(errors_and_warnings, Found == [error-1, warning-2]) :-
    load_program("p(X) :- X = f(X).\nq(X) :- member(X, [f(X)]).", Module),
    listed([module(Module)], Found).

test(entries, Found == []-[warning-1]) :-
    load_program("eq(X, X).", Module),
    listed(Module:[entries(eq(+, -))], Safe),
    listed(Module:[entries(eq(?, ?))], Risky),
    Found = Safe-Risky.

test(iso, Found == [warning-1]) :-
    load_program("p(X) :- f(X, 1) = f(a(X), 2).", Module),
    listed([module(Module), iso(true)], Found).

test(the_findings_of_one_clause_take_linear_work,
     forall(member(Goal, [ ",\n \\+ Y~d = f(Y~d)",
                           ",\n \\+ X = g(Y~d, f(Y~d))",
                           ",\n call(G, Y~d, Y~d)"
                         ]))) :-
    effort(Goal, 10, _),
    effort(Goal, 200, Small),
    effort(Goal, 800, Large),
    assertion(Large < 4.5 * Small).

test(unknown_option, error(domain_error(list_occurs_checks_option, colour))) :-
    list_occurs_checks([colour]).
test(unknown_module, error(existence_error(module, nowhere))) :-
    list_occurs_checks([module(nowhere)]).

test(check_lists_the_users_code_only, Count == 1) :-
    toplevel(":- use_module(library(sto)), use_module(library(nb_set)).\np(X) :- X = f(X).\n",
             check, Run),
    assertion(holds(Run.err, "a.pl:2:9")),
    aggregate_all(count, sub_string(Run.err, _, _, _, "remedy:"), Count).

test(check_is_quiet_on_a_clean_program) :-
    toplevel(":- use_module(library(sto)).\np(X) :- member(X, [a]).\n", check, Run),
    assertion(Run.status == 0),
    assertion(holds(Run.err, "occurs check")),
    assertion(\+ holds(Run.err, "remedy:")).

test(the_users_operators_do_not_reach_the_library) :-
    toplevel(":- use_module(library(sto)).\n:- op(1110, xfy, =>).\np(X) :- X = f(X).\n",
             list_occurs_checks, Run),
    assertion(holds(Run.err, "a.pl:3:9")).

:- end_tests(listing).
