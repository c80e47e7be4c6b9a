:- module(sto_sites_places,
          [ reached_places/3            % +Program, +Reached, -Places
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3]).
:- use_module(cause, [reversed_site_path/3]).
:- use_module(records).

/** <module> Grouping findings by their place in the source

The path to the Nth goal of a body has N positions, so the paths of a long body must share their
cells, and cannot serve as keys. A key has the path's _runs_ instead: Position-Count for each
stretch of equal positions, innermost first.
*/

%!  reached_places(+Program, +Reached:list(reached), -Places:list(place)) is det.
%
%   Places has each place that occurs in Reached, in the standard order of the keys.

reached_places(Program, Reached, Places) :-
    findall(Found, maplist(place_key(Program), Reached, Found), [Keys]),
    pairs_keys_values(Pairs, Keys, Reached),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    foldl(group_place, Groups, Places, [], _).

place_key(program(Predicates), Reached, key(Runs, PI, Own)) :-
    Reached = #reached{predicate:Index, number:Number, clause:Clause, goal:Goal},
    arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}),
    (   Kind == query
    ->  Own = Index
    ;   Own = Number
    ),
    reversed_site_path(Goal, Clause, Reversed),
    runs(Reversed, Runs).

% Each cell keeps its runs in place of its position, until the caller backtracks.
runs([], Runs) =>
    Runs = [].
runs([runs(Known)|_], Runs) =>
    Runs = Known.
runs(Cell, Runs), Cell = [Position|Outer] =>
    runs(Outer, Before),
    (   Before = [Position-Count|Rest]
    ->  More is Count + 1,
        Runs = [Position-More|Rest]
    ;   Runs = [Position-1|Before]
    ),
    setarg(1, Cell, runs(Runs)).

group_place(Key-Reached, #place{key:Key, indicator:PI, number:Number, path:Path, reached:Reached},
            Previous, Built) :-
    Key = key(Runs, PI, Number),
    shared_path(Runs, Previous, [], Path, Built).

% The keys are sorted, so a path can grow from the ends of the previous one. Built has
% Position-Count-End for each run, where End is the path from that run on.
shared_path([], _, Path, Path, []).
shared_path([Position-Count|Runs], Previous, Inner, Path, [Position-Count-End|Built]) :-
    (   Previous = [Position-Count-End|Next]
    ->  true
    ;   Next = [],
        (   Previous = [Position-Fewer-Shorter|_]
        ->  Missing is Count - Fewer,
            repeated(Missing, Position, Shorter, End)
        ;   repeated(Count, Position, Inner, End)
        )
    ),
    shared_path(Runs, Next, End, Path, Built).

repeated(Count, Position, Tail, List) :-
    (   succ(Fewer, Count)
    ->  repeated(Fewer, Position, [Position|Tail], List)
    ;   List = Tail
    ).
