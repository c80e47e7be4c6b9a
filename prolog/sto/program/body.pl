:- module(sto_body,
          [ body_goal/3,                % +Body, ?Id, -Goal
            inner_goal/2                % +Goal, -Inner
          ]).
:- use_module(library(lists), [member/2]).

/** <module> Walking a body in normal form
*/

%!  body_goal(+Body, ?Id:positive_integer, -Goal) is nondet.
%
%   Goal is the unify/3, call/3, unknown/3 or meta/3 with this Id, anywhere in Body.

body_goal(Body, Id, Body) :-
    compound(Body),
    arg(1, Body, at(Id, _, _)).
body_goal(Body, Id, Goal) :-
    inner_goal(Body, Inner),
    body_goal(Inner, Id, Goal).

%!  inner_goal(+Goal, -Inner) is nondet.
%
%   Inner is directly inside Goal.

inner_goal(and(Goals), Inner) :- member(Inner, Goals).
inner_goal(or(Goals), Inner) :- member(Inner, Goals).
inner_goal(cases(Goals), Inner) :- member(Inner, Goals).
inner_goal(soft(Goals), Inner) :- member(Inner, Goals).
inner_goal(not(Inner), Inner).
inner_goal(meta(_, _, Inner), Inner).
inner_goal(collect(Inner, _), Inner).
inner_goal(later(Inner, _), Inner).
