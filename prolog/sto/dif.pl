:- module(sto_dif,
          [ dif/2,                      % ?A, ?B
            when/2                      % +Condition, :Goal
          ]).
:- use_module(base/boot, []).
:- use_module(constraint/coroutines, [finite_dif/2, finite_when/2, when_condition/2]).
:- use_module(constraint/cycle_watch, [watch_for_cycle/2]).
:- use_module(constraint/finite_term, [sto/1]).

/** <module> dif/2 and when/2 for finite terms

Import this library in place of library(dif) and library(when). Its predicates keep the terms that
they compare finite, and so can decide a comparison as soon as its only unifier would be cyclic:

    ?- dif(X, Y), X = f(Y).
    X = f(Y),
    sto(Y).

No flag is set, so other modules keep the usual predicates and their speed. Both kinds can
constrain the same variable.
*/

:- meta_predicate when(+, 0).

%!  dif(?A, ?B) is semidet.
%
%   A and B are finite, stay finite, and never become identical. Fails if one of them is cyclic.

dif(A, B) :-
    sto(A),
    sto(B),
    finite_dif(A, B).

%!  when(+Condition, :Goal) is nondet.
%
%   Calls Goal once Condition holds. Condition is nonvar(Term), ground(Term), `?=(A, B)`, or a
%   conjunction or disjunction of conditions. The terms of each `?=(A, B)` are finite and stay
%   finite, and that condition holds if they are identical or have no finite unifier.

when(Condition, Goal) :-
    when_condition(Condition, Open),
    constrain_compared(Open),
    finite_when(Condition, Goal).

constrain_compared(?=(A, B)) => sto(A), sto(B), watch_for_cycle(A, B).
constrain_compared((First, Second)) => constrain_compared(First), constrain_compared(Second).
constrain_compared(or([First|Others])) => constrain_compared(First), constrain_compared(or(Others)).
constrain_compared(_) => true.
