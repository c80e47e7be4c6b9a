:- module(sto_mode_only_arguments,
          [ mark_only_arguments/2       % +Program, -Rewritten
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module('../../program/reader', [body_goal/3, program_predicate/3]).
:- use_module(rewrite,
              [ rewrite_inner_goals//3, rewrite_program/3, rewriting_program/2, variant_index/4,
                with_parts/4
              ]).
:- use_module('../../program/records').

/** <module> Where arg/3 reaches all of a term

`arg(1, Term, Value)` with a ground Value makes Term ground only if Term has no other argument. That
is how options are filled in. A term is known to be _unary_ after `functor(Term, _, 1)`, or if the
caller of a library wrote it so, as in `option(depth(Depth), Options, 3)`. Such a call goes to a
variant, whose key has the positions of the unary arguments.
*/

%!  mark_only_arguments(+Program, -Rewritten) is det.
%
%   In Rewritten, each arg/3 of a unary term is followed by the effect that the argument has all the
%   variables of the term.

mark_only_arguments(Program, Rewritten) :-
    rewrite_program(rewritten_clauses, Program, Rewritten).

rewritten_clauses(Rewriting, Positions, #predicate{clauses:Clauses}, Rewritten) :-
    maplist(rewritten_clause(Rewriting, Positions), Clauses, Rewritten).

rewritten_clause(Rewriting, Positions, Clause, Rewritten) :-
    Clause = #clause{arguments:Head, body:Body},
    maplist(argument(Head), Positions, Unary),
    goal(Rewriting, Body, New, Unary, _),
    with_parts(Clause, Head, New, Rewritten).

argument(Arguments, Position, Argument) :- nth1(Position, Arguments, Argument).

% These rules thread the terms that are known to be unary. Only a conjunction hands that on.

goal(Rewriting, Goal, Rewritten, Unary0, Unary) :-
    (   Goal = call(_, _, _)
    ->  rewritten_call(Rewriting, Goal, Rewritten, Unary0, Unary)
    ;   Goal = and(_)
    ->  rewrite_inner_goals(goal(Rewriting), Goal, Rewritten, Unary0, Unary)
    ;   rewrite_inner_goals(branch(Rewriting), Goal, Rewritten, Unary0, Unary)
    ).

branch(Rewriting, Goal, Rewritten, Unary, Unary) :-
    goal(Rewriting, Goal, Rewritten, Unary, _).

rewritten_call(Rewriting, Call, Rewritten, Unary0, Unary) :-
    Call = call(At, Index, Arguments),
    rewriting_program(Rewriting, Program),
    program_predicate(Program, Index, Callee),
    Callee = #predicate{indicator:PI},
    (   PI == system:functor/3,
        Arguments = [Term, _, Arity],
        Arity == 1
    ->  Unary = [Term|Unary0]
    ;   Unary = Unary0
    ),
    (   PI == system:arg/3,
        Arguments = [_, Whole, Part],
        is_among(Unary, Whole)
    ->  Rewritten = and([Call, effect(whole, [Whole, Part])])
    ;   Callee = #predicate{kind:static, origin:library},
        findall(Position, opened_unary(Arguments, Callee, Program, Position), Positions),
        Positions \== []
    ->  variant_index(Rewriting, Index, Positions, Variant),
        Rewritten = call(At, Variant, Arguments)
    ;   Rewritten = Call
    ).

% The argument at Position is written as a unary term, and some clause of the callee opens it with
% arg/3.
opened_unary(Arguments, #predicate{clauses:Clauses, qualified:Qualified}, Program, Position) :-
    nth1(Position, Arguments, Argument),
    compound(Argument),
    compound_name_arity(Argument, _, 1),
    \+ memberchk(Position, Qualified),
    once(( member(#clause{arguments:Head, body:Body}, Clauses),
           nth1(Position, Head, Parameter),
           body_goal(Body, _, call(_, Index, [_, Opened, _])),
           Opened == Parameter,
           program_predicate(Program, Index, #predicate{indicator:system:arg/3})
         )).
