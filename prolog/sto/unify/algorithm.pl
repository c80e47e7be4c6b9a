:- module(sto_unify_algorithm,
          [ algorithm_run/3,            % +Equations, ?Steps, ?Result
            algorithm_step/3,           % +Equations, ?Step, -Next
            must_be_equation/1          % @Term
          ]).
:- use_module(library(apply), [maplist/2, maplist/4]).
:- use_module(library(error), [instantiation_error/1, must_be/2, type_error/2]).
:- use_module(library(lists), [append/3, list_to_set/2, reverse/2]).
:- use_module('../base/record').
:- use_module(terms, [must_be_finite/1, fills_in/3, variables_are_disjoint/2]).

/** <module> The Martelli-Montanari algorithm, run by run

This is the algorithm as Apt, van Emde Boas and Welling state it, on a set of equations. The set is
a list without duplicates, in which new equations take the place of the one that they come from.
Substitution builds new terms, so the variables of the equations stay unbound.
*/

%   An action that can be taken on `equation`. The set also holds `before`, in reverse, and `after`.

:- record(choice(action:atom, equation:compound, before:list, after:list)).

%!  algorithm_run(+Equations:list, ?Steps:list, ?Result) is nondet.
%
%   Steps is a run on Equations, and Result is mgu(Solved), `clash` or `occurs_check`. Runs that
%   act on an earlier equation come first. A step is Action(Equation), where Action is `decompose`,
%   `delete`, `swap`, `eliminate`, `clash` or `occurs_check`. Steps that the caller
%   gives are followed.

algorithm_run(Equations, Steps, Result) :-
    must_be_finite(Equations),
    must_be(list, Equations),
    maplist(must_be_equation, Equations),
    must_be(list_or_partial_list, Steps),
    list_to_set(Equations, Set),
    term_variables(Equations, Variables),
    run(equations(Set), Variables, Steps, Outcome),
    fills_in(Result, Outcome, Variables).

%!  must_be_equation(@Term) is det.
%
%   Raises an error unless Term is `A = B`.

must_be_equation(Term), var(Term) => instantiation_error(Term).
must_be_equation(_ = _) => true.
must_be_equation(Term) => type_error(equation, Term).

run(clash, _, [], clash).
run(occurs_check, _, [], occurs_check).
run(equations(Equations), Variables, Steps, Result) :-
    (   next_action([], Equations, First)
    ->  Steps = [Step|Rest],
        this_or_later(First, Choice),
        take(Choice, Variables, Step, Next),
        run(Next, Variables, Rest, Result)
    ;   Steps = [],
        Result = mgu(Equations)
    ).

%!  algorithm_step(+Equations:list, ?Step, -Next) is nondet.
%
%   Step can be taken on the set Equations. Next is equations(Set), `clash` or `occurs_check`.

algorithm_step(Equations, Step, Next) :-
    next_action([], Equations, First),
    this_or_later(First, Choice),
    take(Choice, Equations, Step, Next).

next_action(Before, [Equation|After], Choice) :-
    (   action(Equation, [Before, After], Action)
    ->  Choice = #choice{action:Action, equation:Equation, before:Before, after:After}
    ;   next_action([Equation|Before], After, Choice)
    ).

% Looks one choice ahead, so that the last run leaves no choice point.
this_or_later(Choice0, Choice) :-
    Choice0 = #choice{equation:Equation, before:Before, after:After},
    (   next_action([Equation|Before], After, Later)
    ->  (   Choice = Choice0
        ;   this_or_later(Later, Choice)
        )
    ;   Choice = Choice0
    ).

action(Left = Right, Others, Action) :-
    (   nonvar(Left)
    ->  (   var(Right)
        ->  Action = swap
        ;   same_symbol(Left, Right)
        ->  Action = decompose
        ;   Action = clash
        )
    ;   Left == Right
    ->  Action = delete
    ;   \+ variables_are_disjoint(Left, Right)
    ->  Action = occurs_check
    ;   \+ variables_are_disjoint(Left, Others),
        Action = eliminate
    ).

same_symbol(Left, Right) :-
    (   compound(Left)
    ->  compound(Right),
        compound_name_arity(Left, Name, Arity),
        compound_name_arity(Right, Name, Arity)
    ;   Left == Right
    ).

take(Choice, Variables, Step, Next) :-
    Choice = #choice{action:Action, equation:Equation, before:Reversed, after:After},
    Taken =.. [Action, Equation],
    fills_in(Step, Taken, Variables),
    (   ( Action == clash ; Action == occurs_check )
    ->  Next = Action
    ;   reverse(Reversed, Before),
        perform(Action, Equation, [Before, After], [Front, Back], New),
        append(New, Back, Tail),
        append(Front, Tail, Equations),
        list_to_set(Equations, Set),
        Next = equations(Set)
    ).

% perform(+Action, +Equation, +Others, -Changed, -New): New takes the place of Equation, and Changed
% is Others, the rest of the set, after the action.
perform(delete, _, Others, Others, []).
perform(swap, Term = Variable, Others, Others, [Variable = Term]).
perform(decompose, Left = Right, Others, Others, New) :-
    (   compound(Left)
    ->  compound_name_arguments(Left, _, Lefts),
        compound_name_arguments(Right, _, Rights),
        maplist(equation, Lefts, Rights, New)
    ;   New = []
    ).
perform(eliminate, Variable = Term, Others, Substituted, [Variable = Term]) :-
    % Binding the plain variables of a copy wakes nothing.
    term_variables(Variable-Others, [Variable|Kept]),
    copy_term_nat([Variable|Kept]-Others, Copies-Substituted),
    Copies = [Term|Kept].

equation(Left, Right, Left = Right).
