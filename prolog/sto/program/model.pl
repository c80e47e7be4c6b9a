:- module(sto_model,
          [ model_body/3                % +Model, +Head, -Lowered
          ]).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [nth1/3]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3]).

/** <module> Lowering the model of a built-in
*/

%!  model_body(+Model:callable, +Head:callable, -Lowered) is det.
%
%   Lowered is model(Body, Rebuilt, Calls). Body is Model in normal form, with a variable for each
%   goal that it calls; Calls says which goal each stands for. Rebuilt is Head with a hole for each
%   argument that is a whole goal. The arguments of Head are distinct variables.

model_body(Model, Head, model(Body, Rebuilt, Calls)) :-
    goal_arguments(Head, Parameters),
    phrase(body(Model, Parameters, Body), Calls),
    goal_key(Head, Name, _),
    rebuilt_arguments(Parameters, 1, Calls, Arguments),
    Rebuilt =.. [Name|Arguments].

rebuilt_arguments([], _, _, []).
rebuilt_arguments([Parameter|Parameters], Position, Calls, [Argument|Arguments]) :-
    include(fills(Position), Calls, Filling),
    (   Filling == []
    ->  Argument = Parameter
    ;   maplist(arg(3), Filling, [Argument|Same]),
        maplist(=(Argument), Same)
    ),
    Next is Position + 1,
    rebuilt_arguments(Parameters, Next, Calls, Arguments).

fills(Position, goal(Position, _, _, _)).
fills(Position, exists(Position, _, _, _)).

body((A, B), Parameters, and([First, Second])) -->
    !,
    body(A, Parameters, First),
    body(B, Parameters, Second).
body((A ; B), Parameters, or([First, Second])) -->
    !,
    body(A, Parameters, First),
    body(B, Parameters, Second).
body(\+ Model, Parameters, not(and([Body]))) -->   % Wrapped, since it tells of no failed test.
    !,
    body(Model, Parameters, Body).
body(true, _, and([])) --> !.
body(fail, _, or([])) --> !.
body(collect(Template, Model, New), Parameters, collect(Body, [Template, New])) -->
    !,
    body(Model, Parameters, Body).
body(later(Model), Parameters, later(Body, Variables)) -->
    !,
    { term_variables(Model, Variables) },
    body(Model, Parameters, Body).
body(exists(Goal), Parameters, Body) -->
    !,
    (   { position(Goal, Parameters, Position) }
    ->  [exists(Position, Goal, _, Body)]
    ;   [unknown(Goal, Body)]
    ).
body(phrase(Rule, List, End), _, Body) -->
    !,
    [grammar(Rule, List, End, Body)].
body(unknown(Term), _, Body) -->
    !,
    [unknown(Term, Body)].
body(Model, Parameters, Body) -->
    { Model =.. [Name|Arguments] },
    (   { Name \== call }
    ->  { Body = effect(Name, Arguments) }
    ;   { Arguments = [Goal], position(Goal, Parameters, Position) }
    ->  [goal(Position, Goal, _, Body)]
    ;   { Arguments = [Closure|Extra] },
        [closure(Closure, Extra, Body)]
    ).

position(Variable, Parameters, Position) :-
    nth1(Position, Parameters, Parameter),
    Parameter == Variable,
    !.
