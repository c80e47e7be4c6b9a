:- module(sto_cycle_watch,
          [ watch_for_cycle/2           % ?A, ?B
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(coroutines, [comparison_state/3, wake_waiting/1]).

/** <module> Waking a goal as soon as the unifier that it waits on is cyclic

finite_when/2, like when/2, waits on the variables that are a whole side of an equation of the
unifier. So `?=(X, f(Y))` does not notice `Y = g(X)`. This module watches the other variables too.

The attribute `sto_cycle_watch` is a list of comparison(A, B, Decided), for the comparisons in which
the variable occurs. Decided is bound once the comparison needs no more watching.
*/

%!  watch_for_cycle(?A, ?B) is det.
%
%   Once A and B unify only as cyclic terms, the goals of finite_when/2 that wait on their variables
%   test their conditions again.

watch_for_cycle(A, B) :-
    watch_variables(A-B, comparison(A, B, _)).

watch_variables(Term, Comparison) :-
    term_variables(Term, Variables),
    maplist(watch(Comparison), Variables).

watch(Comparison, Variable) :-
    (   get_attr(Variable, sto_cycle_watch, Others)
    ->  (   member(Other, Others),
            same_term(Other, Comparison)
        ->  true
        ;   put_attr(Variable, sto_cycle_watch, [Comparison|Others])
        )
    ;   put_attr(Variable, sto_cycle_watch, [Comparison])
    ).

% A constant closes no cycle.
attr_unify_hook(Comparisons, Value) :-
    (   atomic(Value)
    ->  true
    ;   maplist(revise(Value), Comparisons)
    ).

revise(Value, Comparison) :-
    Comparison = comparison(A, B, Decided),
    (   nonvar(Decided)
    ->  true
    ;   comparison_state(A, B, State),
        (   State = open(_)
        ->  watch_variables(Value, Comparison)
        ;   Decided = true,
            (   State == cyclic
            ->  term_variables(A-B, Variables),
                maplist(wake_waiting, Variables)
            ;   true
            )
        )
    ).

attribute_goals(_) -->
    [].
