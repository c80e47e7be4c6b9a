:- module(sto_sites_harmless,
          [ harmless_program/3,         % +Program, +Seen, -Harmless
            unseen_code/4               % +Goal, +Program, +Holder, -Cause
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/compat', [defining_module/2]).
:- use_module('../../program/body', [compound_goal/4, inner_goal/2]).
:- use_module('../database', [may_assert_a_rule/1]).
:- use_module(records).

/** <module> The code that the analysis cannot see, and a program without it

Unseen code is an unknown goal, a hidden clause, a foreign predicate without a model, the future
clauses of a dynamic or multifile predicate, an asserted rule, and a built-in that fetches a term
from elsewhere or overwrites one.

Such code is _harmless_ if it makes no variable shared or repeated, and keeps none. What a harmless
dynamic or foreign predicate gives for an unbound argument is ground, and so is a fetched term. An
unknown goal or a hook may be there only to look, so it may also leave an argument unbound.
*/

%!  harmless_program(+Program, +Seen, -Harmless) is semidet.
%
%   Harmless is Program with all unseen code harmless. Predicates, clauses and goals keep their
%   numbers. Seen is the database of the predicates whose facts are in plain sight. Fails if
%   Program has neither unseen code nor such predicates.

harmless_program(program(Predicates), database(Stores, _), program(Harmless)) :-
    findall(Index, ( member(store(_, _, _, Indices), Stores), member(Index, Indices) ), InSight),
    compound_name_arguments(Predicates, Name, List),
    foldl(harmless_predicate(InSight), List, Changed, 1, _),
    Changed-Stores \== List-[],
    compound_name_arguments(Harmless, Name, Changed).

harmless_predicate(InSight, Predicate, Harmless, Index, Next) :-
    Next is Index + 1,
    Predicate = #predicate{indicator:PI, kind:Kind, origin:Origin, qualified:Qualified,
                           closures:Closures, clauses:Clauses},
    Harmless = #predicate{indicator:PI, kind:NewKind, origin:Origin, qualified:Qualified,
                          closures:Closures, clauses:NewClauses},
    maplist(harmless_clause, Clauses, Seen),
    (   unseen_kind(Kind, PI, Reason),
        \+ memberchk(Index, InSight)
    ->  NewKind = static,
        PI = _:_/Arity,
        length(Arguments, Arity),
        harmless_effect(Reason, Arguments, Body),
        Any = #clause{source:none, variables:Arguments, neck:unify, arguments:Arguments, body:Body},
        append(Seen, [Any], NewClauses)
    ;   NewKind-NewClauses = Kind-Seen
    ).

unseen_kind(opaque(Reason), _, Reason).
unseen_kind(tabled, PI, tabled(PI)).
unseen_kind(open(How), PI, Reason) :-
    Reason =.. [How, PI].

harmless_clause(Clause, Harmless) :-
    Clause = #clause{source:Source, variables:Variables, neck:Neck, arguments:Arguments, body:Body},
    Harmless = #clause{source:Source, variables:Variables, neck:Seen, arguments:Arguments,
                       body:New},
    (   Neck == hidden
    ->  Seen = unify
    ;   Seen = Neck
    ),
    harmless_goal(Body, New).

harmless_goal(unknown(At, Reason, Arguments), New) =>
    harmless_effect(Reason, Arguments, Effect),
    New = meta(At, none-fixed, Effect).
harmless_goal(call(At, _, Arguments), New), At = #at{goal:_:Goal}, may_assert_a_rule(Goal) =>
    harmless_effect(asserts, Arguments, Effect),
    New = meta(At, none-fixed, Effect).
harmless_goal(effect(Name, Arguments), New), unseen_effect(Name, _) =>
    (   Arguments = [Term],
        Name \== link
    ->  New = effect(ground, [Term])
    ;   New = and([])
    ).
harmless_goal(Goal, New), compound_goal(Goal, Inner, Rebuilt, NewInner) =>
    maplist(harmless_goal, Inner, NewInner),
    New = Rebuilt.
harmless_goal(Goal, New) =>
    New = Goal.

harmless_effect(Reason, Arguments, and(Goals)) :-
    (   ( Reason = dynamic(_) ; Reason = foreign(_) )
    ->  maplist(ground_if_unbound, Arguments, Outputs)
    ;   Outputs = []
    ),
    append(Outputs, [effect(linear, [New]), effect(bind, [Arguments, New])], Goals).

ground_if_unbound(Term,
                  or([and([effect(var, [Term]), effect(ground, [Term])]), effect(nonvar, [Term])])).

unseen_effect(any, unknown_term).
unseen_effect(load, stored_term).
unseen_effect(assign, assignment).
unseen_effect(assign_copy, assignment).
unseen_effect(link, assignment).

%!  unseen_code(+Goal, +Program, +Holder:compound, -Cause:pair) is semidet.
%
%   Goal, in normal form and in a clause of the predicate Holder, is unseen code itself. Cause is
%   Reason-PredicateIndicator, which names Holder for an unknown goal and otherwise what Goal calls.

unseen_code(unknown(_, Reason, _), _, Holder, Reason-PI) :-
    (   ( Reason = foreign(PI) ; Reason = undefined(PI) )
    ->  true
    ;   PI = Holder
    ).
unseen_code(call(_, Index, _), program(Predicates), _, Reason-PI) :-
    arg(Index, Predicates, #predicate{indicator:PI, kind:Kind, clauses:Clauses}),
    (   Kind == builtin
    ->  Clauses = [#clause{body:Model}],
        model_reason(Model, PI, Reason)
    ;   unseen_kind(Kind, PI, Reason)
    ).
unseen_code(meta(#at{goal:Caller:Goal}, _, Model), _, _, Reason-PI) :-
    functor(Goal, Name, Arity, _),
    PI = Module:Name/Arity,
    model_reason(Model, PI, Reason),
    (   defining_module(Caller:Goal, Definer)
    ->  Module = Definer
    ;   Module = Caller
    ).

model_reason(Model, PI, Reason) :-
    model_effect(Model, Effect),
    unseen_effect(Effect, Name),
    !,
    Reason =.. [Name, PI].

model_effect(effect(Name, _), Name).
model_effect(Model, Name) :-
    inner_goal(Model, Inner),
    Inner \= meta(_, _, _),
    model_effect(Inner, Name).
