:- module(random_scope,
          [ new_scope/2,                % +Style, -Scope
            scope_style/2,              % +Scope, -Style
            start_goal/1,               % +Scope
            new_variable/2,             % +Scope, -Variable
            old_variable/2,             % +Scope, -Variable
            some_variable/2,            % +Scope, -Variable
            random_term/4,              % +Scope, +Leaves, +Depth, -Term
            random_compound/4,          % +Scope, +Leaves, +Depth, -Term
            random_list/3,              % +Scope, +Leaves, -List
            weighted/2                  % +Choices, -Choice
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).

/** <module> Random terms over the variables of one clause

A scope remembers the variables of the clause and of its current goal. Its style says how often a
variable is `fresh`, how often one is `repeated` within a goal, and which `functors` there are.
_Leaves_ is `any`, `old` or `new` for the variables to use, or `ground` for none.
*/

%!  new_scope(+Style:dict, -Scope) is det.
%!  scope_style(+Scope, -Style:dict) is det.
%!  start_goal(+Scope) is det.

new_scope(Style, scope(Style, [], [])).

scope_style(scope(Style, _, _), Style).

start_goal(Scope) :-
    setarg(3, Scope, []).

%!  new_variable(+Scope, -Variable) is det.
%!  old_variable(+Scope, -Variable) is det.
%!  some_variable(+Scope, -Variable) is det.
%
%   An old variable is new after all if the goal has used up the others.

new_variable(Scope, Variable) :-
    remember(2, Scope, Variable),
    remember(3, Scope, Variable).

old_variable(Scope, Variable) :-
    Scope = scope(Style, Known, Used),
    (   Used \== [],
        maybe(Style.repeated)
    ->  random_member(Variable, Used)
    ;   exclude(is_among(Used), Known, Unused),
        random_member(Variable, Unused)
    ->  remember(3, Scope, Variable)
    ;   new_variable(Scope, Variable)
    ).

some_variable(Scope, Variable) :-
    scope_style(Scope, Style),
    (   maybe(Style.fresh)
    ->  new_variable(Scope, Variable)
    ;   old_variable(Scope, Variable)
    ).

remember(Position, Scope, Variable) :-
    arg(Position, Scope, Variables),
    setarg(Position, Scope, [Variable|Variables]).

is_among(Variables, Variable) :-
    member(Other, Variables),
    Other == Variable,
    !.

%!  random_term(+Scope, +Leaves:atom, +Depth:nonneg, -Term) is det.
%!  random_compound(+Scope, +Leaves:atom, +Depth:positive_integer, -Term) is det.
%!  random_list(+Scope, +Leaves:atom, -List:list) is det.

random_term(Scope, Leaves, Depth, Term) :-
    (   Depth > 0,
        maybe(0.35)
    ->  random_compound(Scope, Leaves, Depth, Term)
    ;   ( Leaves == ground ; maybe(0.07) )
    ->  weighted([6-a, 2-[], 1-b, 1-1], Term)
    ;   leaf(Leaves, Scope, Term)
    ).

leaf(any, Scope, Variable) :- some_variable(Scope, Variable).
leaf(old, Scope, Variable) :- old_variable(Scope, Variable).
leaf(new, Scope, Variable) :- new_variable(Scope, Variable).

random_compound(Scope, Leaves, Depth, Term) :-
    scope_style(Scope, Style),
    random_member(Name/Arity, Style.functors),
    length(Arguments, Arity),
    Shallower is Depth - 1,
    maplist(random_term(Scope, Leaves, Shallower), Arguments),
    Term =.. [Name|Arguments].

random_list(Scope, Leaves, List) :-
    weighted([1-0, 4-1, 4-2, 2-3], Length),
    length(List, Length),
    maplist(random_term(Scope, Leaves, 1), List).

%!  weighted(+Choices:list(pair), -Choice) is det.
%
%   Picks from Weight-Choice pairs.

weighted(Choices, Choice) :-
    foldl(add_weight, Choices, 0, Total),
    random_between(1, Total, Point),
    choice_at(Choices, Point, Choice).

add_weight(Weight-_, Sum0, Sum) :-
    Sum is Sum0 + Weight.

choice_at([Weight-First|Choices], Point, Choice) :-
    (   Point =< Weight
    ->  Choice = First
    ;   Rest is Point - Weight,
        choice_at(Choices, Rest, Choice)
    ).
