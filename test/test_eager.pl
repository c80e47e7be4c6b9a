:- module(test_eager, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module(support/terms, [in_thread/2]).

% One unification wakes a goal on Go, and then closes a cycle through X.
cycle_after_wake_up :-
    sto(X),
    freeze(Go, must_be(acyclic, X)),
    Left = f(Go, X),
    Left = f(go, g(X)).

load_eager :-
    use_module(library(sto/eager), []).

% This unit must run first: the library cannot be unloaded.
:- begin_tests(without_eager).

test(an_earlier_hook_meets_the_cycle, error(domain_error(acyclic_term, _))) :-
    cycle_after_wake_up.

:- end_tests(without_eager).

:- begin_tests(eager, [setup(load_eager)]).

test(no_hook_meets_the_cycle, fail) :-
    cycle_after_wake_up.
test(in_other_threads_too, fail) :-
    in_thread(cycle_after_wake_up, []).
test(when_a_watched_variable_is_aliased_on_the_way, fail) :-
    sto(X),
    freeze(Y, must_be(acyclic, Y)),
    Left = f(Y, X),
    Left = f(X, g(X)).
test(inheritance_comes_before_the_hooks) :-
    sto(X),
    freeze(Go, Y \= h(Y)),
    Left = f(Go, X),
    Left = f(go, g(Y)).
test(other_hooks_run_once_and_in_order, Output == "abc") :-
    freeze(A, write(a)),
    freeze(B, write(b)),
    freeze(C, write(c)),
    sto(B),
    with_output_to(string(Output), [A, B, C] = [1, 2, 3]).
test(hooks_keep_their_choice_points, all(P-Q == [1-a, 1-b, 2-a, 2-b])) :-
    freeze(A, member(P, [1, 2])),
    freeze(B, member(Q, [a, b])),
    Left = A-B,
    Left = go-go.
test(hooks_can_still_refuse, fail) :-
    dif(A, B),
    sto(A-B),
    Left = A-B,
    Left = x-x.
test(work_is_linear_in_the_bindings, true(Large < 12*Small)) :-
    inferences_to_bind(1000, Small),
    inferences_to_bind(10_000, Large).
test(loading_twice_does_no_harm, Output == "ab") :-
    load_files(library(sto/eager), [if(true), imports([])]),
    \+ cycle_after_wake_up,
    freeze(A, write(a)),
    freeze(B, write(b)),
    with_output_to(string(Output), A-B = 1-2).

inferences_to_bind(Count, Inferences) :-
    length(Variables, Count),
    length(Values, Count),
    maplist(=(a), Values),
    sto(Variables),
    statistics(inferences, Before),
    Variables = Values,
    statistics(inferences, After),
    Inferences is After - Before.

:- end_tests(eager).
