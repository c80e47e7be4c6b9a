:- module(test_long_runs, []).
:- use_module(library(plunit)).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto), []).
:- use_module('../prolog/sto/sound/store', [store/2, stored_count/2]).
:- use_module(support/flags, [inferences/2, with_flag/2]).
:- use_module(support/programs, [load_program/2]).
:- use_module(support/server,
              [footprint/1, long_clause/3, serve/4, serve_in_threads/4, start_server/1]).

/** <module> Long runs keep little memory, and long clauses take linear time

bench/long_runs.pl has the same at full size.
*/

:- create_prolog_flag(sto_patience, 1, [type(term), keep(true)]).
:- meta_predicate growth(0, -).

growth(Goal, Growth) :-
    footprint(Before),
    once(Goal),
    footprint(After),
    findall(Kind-More,
            ( member(Kind-Old, Before), memberchk(Kind-New, After), More is New - Old ),
            Growth).

grows_by_at_most(Growth, Kind, Most) :-
    memberchk(Kind-More, Growth),
    assertion(More =< Most).

long_clause_work(Shape, Sites, Inferences) :-
    long_clause(Shape, Sites, Text),
    inferences(( load_program(Text, Module), Module:long(_, _) ), Inferences),
    assertion(\+ Module:long(X, X)).

:- begin_tests(long_runs).

% The great patience stands for the waits of a process that has run for long.
test(a_server_stops_growing) :-
    start_server(Server),
    with_flag(sto_patience-1.0e6,
              ( serve(Server, 1, 600, 2), growth(serve(Server, 601, 3000, 12), Growth) )),
    forall(member(Kind, [modules, predicates, clauses]), grows_by_at_most(Growth, Kind, 60)),
    grows_by_at_most(Growth, atoms, 300).   % 9.0.4 keeps an atom for each wrapper that it drops.

test(replaced_snapshots_are_reclaimed) :-
    load_program(":- sound_unification. :- dynamic p/3. knot(N, X) :- p(N, X, f(X)).", Module),
    forall(between(1, 999, N), assertz(Module:p(N, X, X))),
    with_flag(sto_patience-0,
              growth(forall(between(1, 58, N),
                            ( assertz(Module:p(0, Y, Y), Ref), \+ Module:knot(N, _), erase(Ref) )),
                     Growth)),
    grows_by_at_most(Growth, clauses, 30_000).

test(new_names_do_not_grow_a_full_cache) :-
    load_program(":- sound_unification. run(Goal) :- Goal.", Module),
    findall(Goal,
            ( between(1, 200, N),
              atom_concat(p, N, Name),
              Fact =.. [Name, X, X],
              assertz(Module:Fact),
              Goal =.. [Name, Y, f(Y)]
            ),
            Goals),
    stored_count(dispatch_rules, Count),
    setup_call_cleanup(store(dispatch_rules, 1_000_000),
                       growth(forall(member(Goal, Goals), \+ Module:run(Goal)), Growth),
                       store(dispatch_rules, Count)),
    grows_by_at_most(Growth, clauses, 100).

test(eight_threads_get_the_right_answers) :-
    start_server(Server),
    serve_in_threads(Server, 8, 1000, 100).

test(a_long_clause_takes_linear_work, forall(long_clause(Shape, 1, _))) :-
    long_clause_work(Shape, 10, _),
    long_clause_work(Shape, 200, Short),
    long_clause_work(Shape, 800, Long),
    assertion(Long < 4.5 * Short).

test(ten_thousand_sites) :-
    long_clause_work(calls, 10_000, _).

:- end_tests(long_runs).
