:- module(test_database, []).
:- encoding(utf8).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(library(sto)).
:- use_module(support/programs, [load_program/2]).

/** <module> What dynamic predicates and hooks hold in a closed world
*/

% Kinds are those of the sites in p/N, less unknown goals.
kinds(Text, Entries, Options, Kinds) :-
    string_concat(":- style_check(-singleton). :- dynamic d/2. ", Text, Program),
    load_program(Program, Module),
    occurs_check_sites(Module:Entries, Sites, Options),
    findall(Kind,
            ( member(Site, Sites),
              _{predicate:_:p/_, kind:Kind} :< Site,
              Kind \== unknown_goal
            ),
            Kinds).

% Each has a site in an open world.
safe(ground_facts, "add(K, V) :- assertz(d(K, V)). p(X) :- d(X, X).", [add(+, +), p(?)]).
safe(linear_facts, "add(K, V) :- assertz(d(K, V)). p(X) :- d(X, f(X)).", [add(-, -), p(-)]).
safe(what_a_fact_gives,
     "add(V) :- assertz(d(k, V)). p(X) :- d(k, V), V = f(X, X).", [add(+), p(?)]).
safe(retract, "add(V) :- assertz(d(k, V)). p(X) :- retract(d(X, X)).", [add(+), p(?)]).
safe(retractall, "add(V) :- assertz(d(k, V)). p(X) :- retractall(d(X, X)).", [add(+), p(?)]).
safe(an_assert_that_no_entry_reaches, "add :- assertz(d(a, b)). p(X) :- d(X, X).", p(?)).
safe(an_unknown_goal_adds_no_rule, "p(G) :- G, d(_, _).", p(?)).
safe(a_rule_of_another_predicate,
     ":- dynamic e/0. p(X) :- assertz((e :- d(_, _))), assertz(d(a, b)), d(X, X).", p(?)).
safe(an_assert_that_is_a_pattern,
     "adds(assertz(C), C). p(X) :- adds(G, a), nonvar(G), assertz(d(a, b)), d(X, X).", p(?)).
safe(printing, "p(X) :- print(X), format(\"~p\", [X]), print_message(silent, X).", p(?)).
safe(a_name_outside_latin_1,
     ":- dynamic 'δ'/2. p(X) :- assertz('δ'(a, b)), 'δ'(X, X).", p(?)).

risky(a_fact_that_repeats, "add(V) :- assertz(d(V, V)). p(X) :- d(X, f(X)).", [add(-), p(-)]).
risky(a_fact_that_is_there, "d(V, V). add :- assertz(d(a, b)). p(X) :- d(X, f(X)).", [add, p(-)]).
risky(an_assert_that_no_entry_reaches, "add(A, B) :- assertz(d(A, B)). p(X) :- d(X, f(X)).", p(-)).
risky(an_assert_after_the_call, "p(X) :- ( d(X, f(X)) ; assertz(d(Y, Y)) ).", p(-)).
risky(through_another_predicate,
      ":- dynamic e/1. p(X) :- assertz(e(g(Y, Y))), e(Z), assertz(d(k, Z)), d(k, g(X, f(X))).",
      p(-)).
risky(no_assert_at_all, "p(X) :- d(X, f(X)).", p(-)).
risky(an_unknown_clause, "p(C, X) :- assertz(d(a, b)), assertz(C), d(X, _).", p(?, -)).
risky(assert_as_a_closure,
      "add(L) :- maplist(assertz, L). p(X) :- assertz(d(a, b)), d(X, f(X)).", p(-)).
risky(an_assert_that_is_data,
      "p(X) :- assertz(d(a, b)), q(G), G, d(X, f(X)). q(G) :- true, G = assertz(d(Y, Y)).", p(-)).
risky(a_rule, "p(X) :- assertz(d(a, b)), assertz((d(Y, _) :- Y = f(Y))), d(X, _).", p(-)).
risky(multifile, ":- multifile d/2. p(X) :- assertz(d(a, b)), d(X, f(X)).", p(-)).
risky(exported, ":- export(d/2). p(X) :- assertz(d(a, b)), d(X, f(X)).", p(-)).
risky(retract, "p(X) :- assertz(d(Y, Y)), retract(d(X, f(X))).", p(-)).
risky(a_name_in_latin_1, ":- dynamic 'é'/2. p(X) :- assertz('é'(Y, Y)), 'é'(X, f(X)).", p(-)).

:- begin_tests(closed_world).

test(safe, [forall(safe(_, Text, Entries)), Closed == []]) :-
    kinds(Text, Entries, [], [_|_]),
    kinds(Text, Entries, [closed_world(true)], Closed).

test(risky, forall(risky(_, Text, Entries))) :-
    kinds(Text, Entries, [closed_world(true)], [_|_]).

test(a_hook_that_repeats_a_variable, Kinds == [builtin_call]) :-
    setup_call_cleanup(assertz(user:portray(twins(Y, Y)), Ref),
                       kinds("p(X) :- print(twins(X, f(X))).", p(-), [closed_world(true)], Kinds),
                       erase(Ref)).

:- end_tests(closed_world).
