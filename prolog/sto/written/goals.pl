:- module(sto_written_goals,
          [ body_goals/2,               % +Body, -Goals
            goals_body/2,               % +Goals, -Body
            among/2                     % @Variable, +Variables
          ]).

/** <module> A conjunction as a list of goals
*/

%!  body_goals(+Body, -Goals:list) is det.
%
%   Goals are the conjuncts of Body, however they are nested. A lone `true` has none.

body_goals(Body, Goals) :-
    (   Body == true
    ->  Goals = []
    ;   conjuncts(Body, Goals, [])
    ).

conjuncts((First, Second), Goals, Tail) =>
    conjuncts(First, Goals, Middle),
    conjuncts(Second, Middle, Tail).
conjuncts(Goal, Goals, Tail) =>
    Goals = [Goal|Tail].

%!  goals_body(+Goals:list, -Body) is det.

goals_body([], true).
goals_body([Goal|Goals], Body) :-
    conjunction(Goals, Goal, Body).

conjunction([], Goal, Goal).
conjunction([Next|Goals], Goal, (Goal, Body)) :-
    conjunction(Goals, Next, Body).

%!  among(@Variable, +Variables:list) is semidet.

among(Variable, [First|Rest]) :-
    (   Variable == First
    ->  true
    ;   among(Variable, Rest)
    ).
