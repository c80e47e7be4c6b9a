:- module(sto_sites_evidence,
          [ places_evidence/4           % +Question, +Nodes, +Places, -Evidence
          ]).
:- use_module(library(apply), [convlist/3, foldl/5, foldl/6]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [contains_var/2, free_of_var/2]).
:- use_module('../../builtins/table', [builtin_property/2]).
:- use_module('../../program/body', [body_goal/3, goal_place/2]).
:- use_module('../sharing', [analyse_program/6]).
:- autoload('../confirm', [confirming_queries/2]).
:- autoload('../database', [program_database/3]).
:- autoload(blame, [unseen_causes/3]).
:- use_module(harmless, [harmless_program/3, unseen_code/4]).
:- use_module(places, [reached_places/3]).
:- use_module(reach, [reached_sites/5]).
:- use_module(records).
:- use_module(request, [search_request/4]).

/** <module> How much speaks for each site

A site is `confirmed` if the search finds a query for it. Otherwise it is `possible` if a second
analysis, with all unseen code taken to be harmless, still finds it, and else `unseen`.
*/

%!  places_evidence(+Question, +Nodes:compound, +Places:list(place), -Evidence:list(dict)) is det.
%
%   Evidence has the keys to add to the site of each place. Nodes is the call graph.

places_evidence(Question, Nodes, Places, Evidence) :-
    queries(Question, Nodes, Places, Queries),
    (   memberchk(none, Queries),
        harmless_places(Question, Remaining)
    ->  Question = #question{program:Program},
        foldl(standing(Program), Places, Queries, Standings, Remaining, _),
        convlist(doubtful_place, Standings, Doubtful),
        (   Doubtful == []
        ->  Causes = []
        ;   unseen_causes(Program, Doubtful, Causes)
        ),
        foldl(evidence, Standings, Evidence, Causes, [])
    ;   foldl(evidence, Queries, Evidence, [], [])
    ).

queries(Question, Nodes, Places, Queries) :-
    (   search_request(Question, Nodes, Places, Request)
    ->  confirming_queries(Request, Queries)
    ;   findall(none, member(_, Places), Queries)
    ).

harmless_places(Question, Places) :-
    Question = #question{program:Program, closed_world:Closed, own:Own, modes:Modes, budget:Budget},
    (   Closed == true
    ->  program_database(Program, in_sight, Seen)
    ;   Seen = database([], [])
    ),
    harmless_program(Program, Seen, Harmless),
    analyse_program(Harmless, Seen, Modes, sites, Budget, graph(Nodes, _)),
    length(Modes, Count),
    reached_sites(Harmless, Own, Nodes, Count, Reached),
    reached_places(Harmless, Reached, Places).

% The places and the remaining ones are both in the order of their keys.
standing(Program, Place, Query, Standing, Remaining0, Remaining) :-
    Place = #place{key:Key},
    from_key(Remaining0, Key, Remaining),
    (   Query == none,
        \+ Remaining = [#place{key:Key}|_],
        \+ is_assignment(Program, Place)
    ->  Standing = doubtful(Place)
    ;   Standing = Query
    ).

from_key(Places, Key, Rest) :-
    (   Places = [#place{key:Own}|Later],
        Own @< Key
    ->  from_key(Later, Key, Rest)
    ;   Rest = Places
    ).

% An assignment is unseen code for what follows it, but its own risk is in plain sight, unless its
% target comes from unseen code, as an attribute does, and the value is not written with the target.
is_assignment(Program, #place{indicator:Holder, reached:[Reached|_]}) :-
    Program = program(Predicates),
    Reached = #reached{clause:Clause, goal:call(_, Index, Arguments)},
    arg(Index, Predicates, #predicate{indicator:Module:Name/Arity, kind:builtin}),
    functor(Head, Name, Arity),
    builtin_property(Module:Head, assigns),
    \+ ( Arguments = [_, Target, Value],
         var(Target),
         free_of_var(Target, Value),
         first_goal_with(Target, Clause, First),
         unseen_code(First, Program, Holder, Reason-_),
         Reason \= assignment(_)
       ).

first_goal_with(Variable, #clause{arguments:Arguments, body:Body}, Goal) :-
    free_of_var(Variable, Arguments),
    body_goal(Body, _, Goal),
    goal_place(Goal, #at{goal:Written}),
    contains_var(Variable, Written),
    !.

doubtful_place(doubtful(Place), Place).

evidence(query(Query), _{evidence:confirmed, query:Query}, Causes, Causes).
evidence(none, _{evidence:possible}, Causes, Causes).
evidence(doubtful(_), Evidence, [Own|Causes], Causes) :-
    (   Own == []
    ->  Evidence = _{evidence:possible}
    ;   Evidence = _{evidence:unseen, causes:Own}
    ).
