:- module(test_random, []).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(plunit)).
:- use_module(support/random/hunt, [all_pass/3]).
:- use_module(support/random/shrink, [shrunk_program/3]).
:- use_module(support/terms, [instrumented/0]).

/** <module> A quick share of the random programs. scripts/hunt runs any number.
*/

% Least has What-Number for what each hundred programs must show, or the trial would prove little.
passes(Subject, Programs, Least) :-
    ( instrumented -> Last is Programs // 3 ; Last = Programs ),
    all_pass(Subject, Last, Counts),
    forall(member(What-Number, Least),
           assertion(( memberchk(What-Count, Counts), Count * 100 >= Number * Last ))).

has_knot(program(_, Clauses, _)) :-
    sub_term(Term, Clauses),
    Term =@= (X = f(X)).

:- begin_tests(random_programs).

% The interpreter answers as the flag does.
test(oracle) :-
    passes(oracle, 100, [call_with_cycle-100]).

% Every cycle closes at a site.
test(sites) :-
    passes(sites, 200, [place_with_cycle-75, free_entry-60]).

% A sound file answers as the interpreter does, also if its budget runs out.
test(sound) :-
    passes(sound, 200, [call_with_cycle-100]).

test(widened) :-
    passes(widened, 60, [call_with_cycle-100]).

% A program of several files that change behaves as its plain twin does under the flag.
test(files) :-
    passes(files, 80, [call_with_cycle-100, call_after_edit-150, call_with_event-50, flat-70]).

test(database) :-
    passes(database, 60, [call_with_cycle-100, call_after_edit-150, call_with_event-50, flat-70]).

test(tables) :-
    passes(tables, 40, [call-300, call_after_edit-100]).

test(shrinker_keeps_only_the_culprit, Small =@= program([], [(p(true) :- Y = f(Y))], [])) :-
    shrunk_program(has_knot,
                   program([], [q(a), (p(g(X)) :- q(X), ( \+ X = f(X) ; fail ))], [p(-_)]),
                   Small).

:- end_tests(random_programs).
