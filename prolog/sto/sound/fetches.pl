:- module(sto_sound_fetches,
          [ fetch_home/4                % +Link, +Goal, +Epoch, -Layer
          ]).
:- use_module(library(lists), [append/3]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/goals', [goal_arguments/2, goals_body/2, indicator_head/2]).
:- use_module(code/equations, [pending_checks/5, repeated_occurrences/3, split_occurrences/4]).
:- use_module(database, [open_arguments/3, with_open_arguments/4]).
:- use_module(features, [need_feature/1]).
:- use_module(runtime, [inherited_policy/2]).
:- use_module(slots, [add_home/3, claim_name/3]).
:- use_module(targets).

/** <module> A compiled clause/2, for a meta-interpreter

Each clause of the predicate becomes one that has the body as a further argument, and checks just
the variables that its head repeats. So `app([], L, L) :- true` becomes

    app([], L, New, true) :- unify_with_occurs_check(L, New).
*/

%!  fetch_home(+Link:link, +Goal:pair, +Epoch:nonneg, -Layer:atom) is semidet.
%
%   Layer has a home for Link, which fetches the clauses that Goal has now. Fails if they changed
%   meanwhile, or if Epoch has ended.

fetch_home(Link, Goal, Epoch, Layer) :-
    link_head(Link, _, Head),
    functor(Head, Name, Arity),
    predicate_attribute(Goal, last_modified_generation, Generation),
    findall(clause(Clause, none, false), fetching_clause(Link, Goal, Name, Clause), Found),
    predicate_attribute(Goal, last_modified_generation, Generation),
    (   Found == []
    ->  Clauses = [clause((Head :- fail), none, false)]
    ;   Clauses = Found
    ),
    need_feature(wakeups),
    claim_name(Name/Arity, none, Layer),
    indicator_head(PI, Goal),
    Forward = (Head :- sto_sound_links:run_unbound(Link, Head)),
    add_home(Epoch, #home{copy:Layer:Name/Arity, original:PI, forward:Forward, is_det:false},
             Clauses).

fetching_clause(#link{modes:Modes, on_cycle:OnCycle}, Module:Goal, Name, (Head :- Checks)) :-
    Module:clause(Goal, Body),
    open_arguments(Modes, Goal, Open),
    repeated_occurrences(Open, [], Repeated),
    split_occurrences(Open, Repeated, Linear, Pairs),
    with_open_arguments(Modes, Goal, Linear, Split),
    goal_arguments(Split, Arguments),
    append(Arguments, [Body], All),
    Head =.. [Name|All],
    inherited_policy(OnCycle, Policy),
    pending_checks([risk(Pairs, Policy)], OnCycle, Arguments, Goals, []),
    goals_body(Goals, Checks).
