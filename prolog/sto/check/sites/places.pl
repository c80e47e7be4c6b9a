:- module(sto_sites_places,
          [ reached_places/3            % +Program, +Reached, -Places
          ]).
:- use_module(library(apply), [maplist/3, maplist/5]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module('../../base/paths', [reversed_paths/3]).
:- use_module(cause, [reversed_site_path/3]).
:- use_module(records).

/** <module> Grouping findings by their place in the source
*/

%!  reached_places(+Program, +Reached:list(reached), -Places:list(place)) is det.
%
%   Places has each place that occurs in Reached, in the standard order of the keys.

reached_places(Program, Reached, Places) :-
    maplist(innermost_first, Reached, Backwards),
    reversed_paths(Backwards, PathKeys, Paths),
    maplist(keyed(Program), Reached, PathKeys, Paths, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(group_place, Groups, Places).

innermost_first(#reached{clause:Clause, goal:Goal}, Path) :-
    reversed_site_path(Goal, Clause, Path).

keyed(program(Predicates), Reached, PathKey, Path, key(PathKey, PI, Own)-(Path-Reached)) :-
    Reached = #reached{predicate:Index, number:Number},
    arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}),
    (   Kind == query
    ->  Own = Index
    ;   Own = Number
    ).

group_place(Key-Group, #place{key:Key, indicator:PI, number:Number, path:Path, reached:Reached}) :-
    Key = key(_, PI, Number),
    Group = [Path-_|_],
    pairs_values(Group, Reached).
