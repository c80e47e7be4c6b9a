:- module(test_confirm, []).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(library(sto)).
:- use_module(support/confirm_trial, [confirm_counts/3, raises_occurs_check/1]).
:- use_module(support/programs, [load_program/2]).

% The evidence that occurs_check_sites/3 adds with confirm(true).

sites(Text, Entries, Options, Sites) :-
    load_program(Text, Module),
    occurs_check_sites(Module:Entries, Sites, Options).

lookup("ty(Env, v(Name), T) :- member(Name-T, Env).
        ty(Env, fn(Name, B), (S->T)) :- ty([Name-S|Env], B, T).
        ty(Env, ap(F, A), T) :- ty(Env, F, (S->T)), ty(Env, A, S).").

:- begin_tests(confirm).

test(a_lookup_is_confirmed) :-
    lookup(Text),
    sites(Text, ty(+, +, -), [confirm(true)], [Site]),
    _{evidence:confirmed, query:Query} :< Site,
    raises_occurs_check(Query).

test(no_steps_no_query, Evidence == possible) :-
    lookup(Text),
    sites(Text, ty(+, +, -), [confirm(true), search(0)], [Site]),
    get_dict(evidence, Site, Evidence).

test(an_unseen_site_names_its_cause) :-
    sites(":- dynamic d/1.\np(X) :- d(X), X = f(Y, g(Y)).", p(-), [confirm(true)], [Site]),
    _{evidence:unseen, causes:[cause(dynamic(M:d/1), M:d/1, _, _)]} :< Site.

test(random_queries_replay, Faults == []) :-
    confirm_counts(1, 60, Counts),
    assertion(( memberchk(query-Queries, Counts), Queries > 50 )),
    findall(Seed-Why, member(fault(Seed, Why)-_, Counts), Faults).

:- end_tests(confirm).
