:- module(sto_sites_describe,
          [ described_sites/3,          % +Program, +Places, -Sites
            in_source_order/3           % +Places, +Sites, -Ordered
          ]).
:- use_module(library(apply),
              [convlist/3, foldl/4, foldl/5, maplist/2, maplist/3, maplist/4, maplist/5]).
:- use_module(library(lists), [append/3, is_set/1, member/2, nth0/3, reverse/2]).
:- use_module(library(pairs),
              [group_pairs_by_key/2, pairs_keys/2, pairs_keys_values/3, pairs_values/2]).
:- use_module('../../source/location', [source_locations/4, source_names/3]).
:- use_module('../../program/body', [goal_place/2, unification_sides/5]).
:- use_module('../../base/goals', [goal_arguments/2]).
:- use_module(cause, [reversed_site_path/3, site_cause/4]).
:- use_module(certainty, [certainties/3]).
:- use_module(records).

/** <module> A site as a dict

docs/analysis.md lists the keys. Two are for the pack's own use: `source` is source(Ref, Clause,
Path) or `none`, where Path is argument positions in the written Clause, and `occurrences` has such
a path for each variable occurrence at risk, or is empty if any may be.
*/

%!  described_sites(+Program, +Places:list(place), -Sites:list(dict)) is det.
%
%   Sites has a dict for each of Places. The places of one clause are described together, in time
%   linear in the clause.

described_sites(Program, Places, Sites) :-
    certainties(Program, Places, Certainties),
    maplist(task, Places, Certainties, Tasks, Sites),
    keysort(Tasks, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, ByClause),
    maplist(describe_clause(Program), ByClause).

task(Place, Certainty, (Index-Number)-task(Place, Certainty, Site), Site) :-
    Place = #place{reached:[#reached{predicate:Index, number:Number}|_]}.

describe_clause(Program, Tasks) :-
    Tasks = [task(#place{reached:[#reached{clause:Clause}|_]}, _, _)|_],
    locations(Clause, Tasks, Locations),
    Clause = #clause{variables:Variables},
    compound_name_arguments(Table, variables, Variables),
    maplist(risk(Table), Tasks, AtRisk, Occurrences),
    Locations = [First|_],
    get_dict(names, First, Names),
    source_names(Names, AtRisk, Named),
    pairs_keys_values(Risks, Named, Occurrences),
    maplist(describe(Program), Tasks, Locations, Risks).

describe(Program, task(Place, Certainty, Site), Location, Named-Occurrences) :-
    Place = #place{indicator:PI, number:Number, path:Path, reached:[Reached|_]},
    Reached = #reached{clause:Clause, goal:Goal, finding:Finding, callers:Callers},
    without_recursion(Callers, Calls),
    (   Finding = inside(Holder, _)
    ->  Kind-Reason = library_call-inside(Holder)
    ;   site_cause(Goal, Program, Kind, Reason)
    ),
    written_goal(Goal, Clause, PI, Path, Where, Written),
    (   Clause = #clause{source:written(Ref, _, Whole)}
    ->  Source = source(Ref, Whole, Path)
    ;   Source = none
    ),
    del_dict(names, Location, _, Extent),
    put_dict(Extent,
             site{predicate:PI, clause:Number, where:Where, certainty:Certainty, path:Calls,
                  kind:Kind, reason:Reason, goal:Written, variables:Named, source:Source,
                  occurrences:Occurrences},
             Site).

%!  in_source_order(+Places:list(place), +Sites:list(dict), -Ordered:list(dict)) is det.
%
%   Sites has a dict for each of Places. Sites without a source go by predicate, clause and goal.

in_source_order(Places, Sites, Ordered) :-
    maplist(with_order, Places, Sites, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered).

with_order(Place, Site, order(Position, PI, Number, Id)-Site) :-
    Place = #place{indicator:PI, number:Number, reached:[#reached{goal:Goal}|_]},
    maplist(value_or_none(Site), [file, line, column], Position),
    (   Goal == head
    ->  Id = 0
    ;   goal_place(Goal, #at{id:Id})
    ).

value_or_none(Site, Key, Value) :-
    (   get_dict(Key, Site, Value)
    ->  true
    ;   Value = 0
    ).

% A recursive predicate may come to its site only after some rounds, which the reader need not see.
without_recursion(Reversed, Calls) :-
    reverse(Reversed, All),
    (   is_set(All)
    ->  Calls = All
    ;   foldl(extend_chain, All, [], Chain),
        reverse(Chain, Calls)
    ).

extend_chain(PI, Chain0, Chain) :-
    (   append(_, [PI|Before], Chain0)
    ->  Chain = [PI|Before]
    ;   Chain = [PI|Chain0]
    ).

written_goal(head, #clause{source:written(_, _, Clause)}, Module:_, Path, Where, Written) =>
    foldl(arg, Path, Clause, Head),
    Where-Written = head-(Module:Head).
written_goal(Goal, _, _, _, Where, Written) =>
    goal_place(Goal, #at{goal:Written}),
    Where = body.

locations(Clause, Tasks, Locations) :-
    maplist(task_path, Tasks, Paths),
    Clause = #clause{source:Source},
    (   Source = written(Ref, _, Written)
    ->  source_locations(Ref, Written, Paths, Locations)
    ;   Source = hidden(Ref, _),
        Ref \== none
    ->  source_locations(Ref, _, Paths, Locations)
    ;   findall(location{names:[]}, member(_, Tasks), Locations)
    ).

task_path(task(#place{reached:[#reached{clause:Clause, goal:Goal}|_]}, _, _), reversed(Path)) :-
    reversed_site_path(Goal, Clause, Path).

% The variables at risk. Table has those of the clause.

risk(Table, task(#place{path:Path, reached:Group}, _, _), Variables, Occurrences) :-
    Group = [#reached{predicate:Index, clause:Clause, goal:Goal}|_],
    convlist(finding_of(Index, Goal), Group, Findings),
    (   pattern(Goal, Clause, Pattern, Others, Inner)
    ->  findall(Number, ( member(#site{occurrences:Some}, Findings), member(Number, Some) ), All),
        sort(All, Numbers),
        occurrences([Pattern-[]], 1, Numbers, Found),
        pairs_keys(Found, Repeated),
        term_variables(Others-Repeated, Variables),
        occurrence_paths(Found, Pattern, Clause, Path, Inner, Occurrences)
    ;   maplist(open_terms(Goal, Table), Findings, Terms),
        term_variables(Terms, Variables),
        Occurrences = []
    ).

finding_of(Index, Goal, #reached{predicate:Index, goal:Other, finding:Finding}, Finding) :-
    same_term(Goal, Other).

pattern(head, #clause{arguments:Arguments}, Pattern, [], []) :-
    compound_name_arguments(Pattern, head, Arguments).
pattern(unify(_, A, B), _, Pattern, Others, [Position]) :-
    unification_sides(A, B, Value, Pattern, Position),
    (   var(Value)
    ->  Others = Value
    ;   Others = []
    ).

% Found has Variable-ReversedPath for each of the wanted occurrences.
occurrences(_, _, [], Found) =>
    Found = [].
occurrences([Term-Path|Pending], Number, [Wanted|Later], Found), var(Term) =>
    Next is Number + 1,
    (   Number =:= Wanted
    ->  Found = [Term-Path|Rest],
        occurrences(Pending, Next, Later, Rest)
    ;   occurrences(Pending, Next, [Wanted|Later], Found)
    ).
occurrences([Term-Path|Pending], Number, Wanted, Found) =>
    goal_arguments(Term, Arguments),
    with_paths(Arguments, 1, Path, More, Pending),
    occurrences(More, Number, Wanted, Found).

with_paths([], _, _, Tail, Tail).
with_paths([Argument|Arguments], Position, Path, [Argument-[Position|Path]|Pairs], Tail) :-
    Next is Position + 1,
    with_paths(Arguments, Next, Path, Pairs, Tail).

% Very many paths into one long list, or into one long body, would take quadratic space.
occurrence_paths(Found, Pattern, #clause{source:Source}, Path, Inner, Paths) :-
    (   length(Found, Count),
        Count =< 64,
        \+ nth0(100, Path, _),
        Source = written(_, _, Written),
        append(Path, Inner, Start),
        foldl(argument_at, Start, Written, Term),
        (   Term == Pattern
        ;   Inner == [],
            goal_arguments(Term, Arguments),
            goal_arguments(Pattern, Same),
            Arguments == Same
        )
    ->  maplist(whole_path(Start), Found, Paths)
    ;   Paths = []
    ).

argument_at(Position, Term, Argument) :-
    compound(Term),
    arg(Position, Term, Argument).

whole_path(Start, _-Reversed, Path) :-
    reverse(Reversed, End),
    append(Start, End, Path).

open_terms(_, Table, #site{variables:Numbers}, Terms) =>
    convlist(numbered(Table), Numbers, Terms).
open_terms(call(_, _, Arguments), _, inside(_, Modes), Terms) =>
    atom_chars(Modes, Chars),
    foldl(shared_argument, Chars, Arguments, Terms, []).

numbered(Table, Number, Variable) :-
    argument_at(Number, Table, Variable).

shared_argument(Mode, Argument) -->
    (   { Mode == (?) }
    ->  [Argument]
    ;   []
    ).
