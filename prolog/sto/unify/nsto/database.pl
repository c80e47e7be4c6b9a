:- module(sto_nsto_database,
          [ needs_each_clause/2,        % +Goal, +Context
            call_database/3             % +Goal, +Context, +Place
          ]).
:- use_module('../../base/goals', [goal_key/3]).
:- use_module(pairs, [is_safe_side/1]).
:- use_module(watch, [check_unification/3]).

/** <module> clause/2 and its kin under call_nsto/1

clause/2,3, retract/1 and retractall/1 unify their arguments with one clause after another. Where a
clause may be STO with those arguments, each clause is fetched with a most general head and tested,
so that indexing skips none.
*/

%!  needs_each_clause(+Goal:callable, +Context:atom) is semidet.
%
%   Goal, called from the module Context, is one of these built-ins, and may meet such a clause.

needs_each_clause(Goal, Context) :-
    once(wanted_clause(Goal, Context, Module:Head, Body)),
    callable(Head),
    Head \= _:_,
    \+ is_safe_side(Head-Body),
    (   functor(Goal, clause, _)
    ->  true
    ;   predicate_property(Module:Head, dynamic)
    ).

%!  call_database(+Goal:callable, +Context:atom, +Place) is nondet.
%
%   Runs a Goal for which needs_each_clause/2 holds.

call_database(Goal, Context, Place) :-
    once(wanted_clause(Goal, Context, Head, Body)),
    with_each_clause(Goal, Context, Head, Body, Place).

wanted_clause(clause(Qualified, Body), Context, Module:Head, Body) :-
    strip_module(Context:Qualified, Module, Head).
wanted_clause(clause(Qualified, Body, _), Context, Module:Head, Body) :-
    strip_module(Context:Qualified, Module, Head).
wanted_clause(retractall(Qualified), Context, Module:Head, _) :-
    strip_module(Context:Qualified, Module, Head).
wanted_clause(retract(Qualified), Context, Module:Head, Body) :-
    strip_module(Context:Qualified, Outer, Clause),
    nonvar(Clause),
    (   Clause = (Left :- Body)
    ->  strip_module(Outer:Left, Module, Head)
    ;   Module:Head = Outer:Clause,
        Body = true
    ).

with_each_clause(clause(_, _), _, Head, Body, Place) =>
    unifying_clause(Head, Body, _, Place).
with_each_clause(clause(_, _, Ref), _, Head, Body, Place) =>
    unifying_clause(Head, Body, Ref, Place).
with_each_clause(retract(_), _, Head, Body, Place) =>
    unifying_clause(Head, Body, Ref, Place),
    (   clause_property(Ref, erased)
    ->  true
    ;   erase(Ref)
    ).
with_each_clause(retractall(Qualified), Context, Head, _, Place) =>
    forall(unifying_clause(Head, _, _, Place), true),
    @(retractall(Qualified), Context).

unifying_clause(Module:Head, Body, Ref, Place) :-
    goal_key(Head, Name, Arity),
    functor(Stored, Name, Arity),
    clause(Module:Stored, StoredBody, Ref),
    check_unification((Head :- Body), (Stored :- StoredBody), Place),
    Head-Body = Stored-StoredBody.
