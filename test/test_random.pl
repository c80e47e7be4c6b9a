:- module(test_random, []).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(plunit)).
:- use_module(support/random/hunt, [hunt/5]).
:- use_module(support/random/shrink, [shrunk_program/3]).
:- use_module(support/terms, [instrumented/0]).

/** <module> A quick share of the random programs. scripts/hunt runs any number.
*/

% Least has What-Number for what each hundred programs must show, or the trial would prove little.
passes(Subject, Programs, Least) :-
    ( instrumented -> Last is Programs // 3 ; Last = Programs ),
    hunt(Subject, 1, Last, Failing, Counts),
    assertion(Failing == []),
    forall(member(What-Number, Least),
           assertion(( memberchk(What-Count, Counts), Count * 100 >= Number * Last ))).

has_knot(program(_, Clauses, _)) :-
    sub_term(Term, Clauses),
    Term =@= (X = f(X)).

:- begin_tests(random_programs).

test(interpreter_answers_as_the_flag_does) :-
    passes(oracle, 150, [call_with_cycle-100]).

test(every_cycle_closes_at_a_site) :-
    passes(sites, 300, [place_with_cycle-75, free_entry-60]).

test(sound_file_answers_as_the_interpreter_does) :-
    passes(sound, 300, [call_with_cycle-100]).

test(so_does_one_that_runs_out_of_budget) :-
    passes(widened, 75, [call_with_cycle-100]).

test(shrinker_keeps_only_the_culprit, Small =@= program([], [(p(true) :- Y = f(Y))], [])) :-
    shrunk_program(has_knot,
                   program([], [q(a), (p(g(X)) :- q(X), ( \+ X = f(X) ; fail ))], [p(-_)]),
                   Small).

:- end_tests(random_programs).
