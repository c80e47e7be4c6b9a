:- module(sto_sites_harmless,
          [ harmless_program/4,         % +Program, +Database, -Harmless, -Seen
            unseen_code/4               % +Goal, +Program, +Holder, -Cause
          ]).
:- use_module(library(apply), [foldl/6, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../program/body', [compound_goal/4, inner_goal/2]).
:- use_module(records).

/** <module> The code that the analysis cannot see, and a program without it

Unseen code is an unknown goal, a hidden clause, a foreign predicate without a model, the future
clauses of a dynamic or multifile predicate, and a built-in that fetches a term from elsewhere or
overwrites one.

Such code is _harmless_ if it binds its arguments to terms of new, distinct variables at most. It
then makes no variable shared or repeated, and keeps none.
*/

%!  harmless_program(+Program, +Database, -Harmless, -Seen) is semidet.
%
%   Harmless is Program with all unseen code harmless. Predicates, clauses and goals keep their
%   numbers. Seen is the part of Database whose facts all come from the program: those are in plain
%   sight. Fails if Program has no unseen code.

harmless_program(program(Predicates), database(Stores, Lookups), program(Harmless),
                 database(Seen, Lookups)) :-
    include(is_seen_store, Stores, Seen),
    findall(Index, ( member(store(_, _, _, Indices), Seen), member(Index, Indices) ), InSight),
    compound_name_arguments(Predicates, Name, List),
    foldl(harmless_predicate(InSight), List, Changed, 1, _),
    Changed \== List,
    compound_name_arguments(Harmless, Name, Changed).

% A predicate that may gain facts from elsewhere has `?` for each argument.
is_seen_store(store(_, Modes, _, _)) :-
    atom_chars(Modes, Chars),
    \+ ( Chars \== [], maplist(==(?), Chars) ).

harmless_predicate(InSight, Predicate, Harmless, Index, Next) :-
    Next is Index + 1,
    Predicate = #predicate{indicator:PI, kind:Kind, origin:Origin, qualified:Qualified,
                           closures:Closures, clauses:Clauses},
    Harmless = #predicate{indicator:PI, kind:NewKind, origin:Origin, qualified:Qualified,
                          closures:Closures, clauses:NewClauses},
    maplist(harmless_clause, Clauses, Seen),
    (   unseen_kind(Kind, PI, _),
        \+ memberchk(Index, InSight)
    ->  NewKind = static,
        PI = _:_/Arity,
        length(Arguments, Arity),
        harmless_effect(Arguments, Body),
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

harmless_goal(unknown(At, _, Arguments), New) =>
    harmless_effect(Arguments, Effect),
    New = meta(At, none-fixed, Effect).
harmless_goal(effect(Name, Arguments), New), unseen_effect(Name, _) =>
    (   Arguments = [Term],
        Name \== link
    ->  New = effect(linear, [Term])
    ;   New = and([])
    ).
harmless_goal(Goal, New), compound_goal(Goal, Inner, Rebuilt, NewInner) =>
    maplist(harmless_goal, Inner, NewInner),
    New = Rebuilt.
harmless_goal(Goal, New) =>
    New = Goal.

harmless_effect(Arguments, and([effect(linear, [New]), effect(bind, [Arguments, New])])).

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
unseen_code(meta(#at{goal:Module:Goal}, _, Model), _, _, Reason-PI) :-
    functor(Goal, Name, Arity, _),
    PI = Module:Name/Arity,
    model_reason(Model, PI, Reason).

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
