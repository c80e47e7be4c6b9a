:- module(test_random, []).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(plunit)).
:- use_module(support/random/hunt, [hunt/5]).
:- use_module(support/random/shrink, [shrunk_program/3]).

/** <module> A quick share of the random programs. scripts/hunt runs any number.
*/

at_least(Counts, What, Least) :-
    memberchk(What-Count, Counts),
    assertion(Count >= Least).

has_knot(program(_, Clauses, _)) :-
    sub_term(Term, Clauses),
    Term =@= (X = f(X)).

:- begin_tests(random_programs).

test(interpreter_answers_as_the_flag_does, Failing == []) :-
    hunt(oracle, 1, 500, Failing, Counts),
    at_least(Counts, call_with_cycle, 500).

test(every_cycle_closes_at_a_site, Failing == []) :-
    hunt(sites, 1, 2000, Failing, Counts),
    at_least(Counts, place_with_cycle, 1500),
    at_least(Counts, free_entry, 1200).

test(sound_file_answers_as_the_interpreter_does, Failing == []) :-
    hunt(sound, 1, 2000, Failing, Counts),
    at_least(Counts, call_with_cycle, 2000).

test(shrinker_keeps_only_the_culprit, Small =@= program([], [(p(true) :- Y = f(Y))], [])) :-
    shrunk_program(has_knot,
                   program([], [q(a), (p(g(X)) :- q(X), ( \+ X = f(X) ; fail ))], [p(-_)]),
                   Small).

:- end_tests(random_programs).
