:- module(sto_body,
          [ body_goal/3,                % +Body, ?Id, -Goal
            goal_place/2,               % +Goal, -At
            inner_goal/2,               % +Goal, -Inner
            compound_goal/4,            % +Goal, -Inner, -Rebuilt, -NewInner
            goal_table/2,               % +Body, -Table
            unification_sides/5         % +A, +B, -Value, -Pattern, -PatternPosition
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(records).

/** <module> Walking a body in normal form
*/

%!  body_goal(+Body, ?Id:positive_integer, -Goal) is nondet.
%
%   Goal is the unify/3, call/3, unknown/3 or meta/3 with this Id, anywhere in Body.

body_goal(Body, Id, Body) :-
    goal_place(Body, #at{id:Id}).
body_goal(Body, Id, Goal) :-
    inner_goal(Body, Inner),
    body_goal(Inner, Id, Goal).

%!  goal_place(+Goal, ?At:at) is semidet.
%
%   Goal stands for a goal of the written clause, which is At. Fails for the other forms, such as
%   and/1.

goal_place(unify(At, _, _), At).
goal_place(call(At, _, _), At).
goal_place(unknown(At, _, _), At).
goal_place(meta(At, _, _), At).

%!  inner_goal(+Goal, -Inner) is nondet.
%
%   Inner is directly inside Goal.

inner_goal(Goal, Inner) :-
    inner_goals(Goal, Goals),
    member(Inner, Goals).

inner_goals(Goal, Inner) :-
    (   compound_goal(Goal, Found, _, _)
    ->  Inner = Found
    ;   Inner = []
    ).

%!  compound_goal(+Goal, -Inner:list, -Rebuilt, -NewInner:list) is semidet.
%
%   Goal has the goals Inner directly inside it, and Rebuilt is Goal with NewInner in their place.

compound_goal(and(Goals), Goals, and(New), New).
compound_goal(or(Goals), Goals, or(New), New).
compound_goal(cases(Goals), Goals, cases(New), New).
compound_goal(soft(Goals), Goals, soft(New), New).
compound_goal(not(Goal), [Goal], not(New), [New]).
compound_goal(meta(At, Holes, Goal), [Goal], meta(At, Holes, New), [New]).
compound_goal(collect(Goal, Terms), [Goal], collect(New, Terms), [New]).
compound_goal(later(Goal, Terms), [Goal], later(New, Terms), [New]).

%!  goal_table(+Body, -Table:compound) is det.
%
%   Argument Id of Table is Guard-Goal for the goal with that id. Guard is `checked` inside
%   with_occurs_check/1, `delayed` if the goal may run after the clause has exited, and `plain`
%   otherwise.

goal_table(Body, Table) :-
    phrase(numbered_goals(Body, plain), Pairs),
    sort(1, @>, Pairs, Sorted),
    (   Sorted = [Last-_|_]
    ->  true
    ;   Last = 0
    ),
    functor(Table, goals, Last),
    fill_table(Sorted, Table).

fill_table([], _).
fill_table([Id-Guarded|Pairs], Table) :-
    arg(Id, Table, Guarded),
    fill_table(Pairs, Table).

numbered_goals(Goal, Guard) -->
    (   { goal_place(Goal, #at{id:Id}) }
    ->  [Id-(Guard-Goal)]
    ;   []
    ),
    { inner_goals(Goal, Inner),
      (   Goal = meta(_, _-[hole(_, checked, _)], _)
      ->  InnerGuard = checked
      ;   Goal = later(_, _)
      ->  InnerGuard = delayed
      ;   InnerGuard = Guard
      )
    },
    all_numbered_goals(Inner, InnerGuard).

all_numbered_goals([], _) --> [].
all_numbered_goals([Goal|Goals], Guard) -->
    numbered_goals(Goal, Guard),
    all_numbered_goals(Goals, Guard).

%!  unification_sides(+A, +B, -Value, -Pattern, -PatternPosition:between(1,2)) is det.
%
%   The analysis treats `A = B` like a call with the argument Value, of a head with the argument
%   Pattern. PatternPosition tells which side of the unification Pattern is.

unification_sides(A, B, Value, Pattern, Position) :-
    (   nonvar(A),
        var(B)
    ->  Pattern = A,
        Position = 1,
        Value = B
    ;   Pattern = B,
        Position = 2,
        Value = A
    ).
