:- module(sto_model,
          [ model_body/3                % +Model, +Head, -Lowered
          ]).
:- use_module(library(apply), [convlist/3, maplist/2]).
:- use_module(library(lists), [nth1/3]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3]).

/** <module> Lowering the model of a built-in

builtins/table.pl defines the language of models, and reader.pl the normal form.
*/

%!  model_body(+Model:callable, +Head:callable, -Lowered) is det.
%
%   The arguments of Head are distinct variables. Lowered is model(Body, Rebuilt, Calls). Body is
%   Model in normal form, but each goal that the built-in calls is still a variable, Called. Rebuilt
%   is Head with a variable, Hole, for each argument that is a whole goal. Calls has one of these
%   for each Called:
%
%     - goal(Position, Goal, Hole, Called), for the argument at Position;
%     - exists(Position, Goal, Hole, Called), if that argument may have the form `X^Goal`;
%     - closure(Closure, ExtraArguments, Called);
%     - grammar(Rule, List, Rest, Called);
%     - unknown(Term, Called), for code that cannot be seen and that gets Term.

model_body(Model, Head, model(Body, Rebuilt, Calls)) :-
    goal_arguments(Head, Parameters),
    phrase(body(Model, Parameters, Body), Calls),
    goal_key(Head, Name, _),
    rebuilt_arguments(Parameters, 1, Calls, Arguments),
    Rebuilt =.. [Name|Arguments].

rebuilt_arguments([], _, _, []).
rebuilt_arguments([Parameter|Parameters], Position, Calls, [Argument|Arguments]) :-
    convlist(hole_at(Position), Calls, Holes),
    (   Holes == []
    ->  Argument = Parameter
    ;   maplist(=(Argument), Holes)
    ),
    Next is Position + 1,
    rebuilt_arguments(Parameters, Next, Calls, Arguments).

hole_at(Position, goal(Position, _, Hole, _), Hole).
hole_at(Position, exists(Position, _, Hole, _), Hole).

body((A, B), Parameters, and([First, Second])) -->
    !,
    body(A, Parameters, First),
    body(B, Parameters, Second).
body((A ; B), Parameters, or([First, Second])) -->
    !,
    body(A, Parameters, First),
    body(B, Parameters, Second).
% From not(Test) the analysis learns that Test failed. A negation in a model only undoes bindings,
% so and/1 hides its goal from that rule.
body(\+ Model, Parameters, not(and([Body]))) -->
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
