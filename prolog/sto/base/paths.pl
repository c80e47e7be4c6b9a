:- module(sto_paths,
          [ path_keys/2,                % +Paths, -Keys
            key_step/3,                 % +Position, +Key0, -Key
            reversed_paths/3            % +Paths, -Keys, -Reversed
          ]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).

/** <module> Many paths into one long clause, in linear time and space

A _path_ is a list of argument positions. That of the Nth goal of a body has N positions, so the
paths of a long body must share their tails, and are too long to compare. The _key_ of a path is
short: it has Position-Count for each stretch of equal positions.
*/

%!  path_keys(+Paths:list(list), -Keys:list(list(pair))) is det.
%
%   A tail that several of Paths share in memory is read only once.

path_keys(Paths, Keys) :-
    findall(Found, maplist(path_key, Paths, Found), [Keys]).

% Each cell keeps its key in place of its position, until the caller backtracks.
path_key([], Key) =>
    Key = [].
path_key([key(Known)|_], Key) =>
    Key = Known.
path_key(Cell, Key), Cell = [Position|Tail] =>
    path_key(Tail, Shorter),
    key_step(Position, Shorter, Key),
    setarg(1, Cell, key(Key)).

%!  key_step(+Position:positive_integer, +Key0:list(pair), -Key:list(pair)) is det.
%
%   Key0 is the key of some Path, and Key is that of [Position|Path].

key_step(Position, Key0, Key) :-
    (   Key0 = [Position-Count|Rest]
    ->  More is Count + 1,
        Key = [Position-More|Rest]
    ;   Key = [Position-1|Key0]
    ).

%!  reversed_paths(+Paths:list(list), -Keys:list(list(pair)), -Reversed:list(list)) is det.
%
%   Keys are those of Paths. Reversed has each of Paths backwards, again with shared tails.

reversed_paths(Paths, Keys, Reversed) :-
    path_keys(Paths, Keys),
    pairs_keys_values(Pairs, Keys, Reversed),
    keysort(Pairs, Sorted),
    foldl(reversed_path, Sorted, [], _).

reversed_path(Key-Path, Previous, Built) :-
    shared_path(Key, Previous, [], Path, Built).

% The keys are sorted, so a path can grow from the tails of the previous one. Built has
% Position-Count-Tail for each stretch, where Tail is the path from that stretch on.
shared_path([], _, Path, Path, []).
shared_path([Position-Count|Key], Previous, Inner, Path, [Position-Count-Tail|Built]) :-
    (   Previous = [Position-Count-Tail|Next]
    ->  true
    ;   Next = [],
        (   Previous = [Position-Fewer-Shorter|_]
        ->  Missing is Count - Fewer,
            repeated(Missing, Position, Shorter, Tail)
        ;   repeated(Count, Position, Inner, Tail)
        )
    ),
    shared_path(Key, Next, Tail, Path, Built).

repeated(Count, Position, Tail, List) :-
    (   succ(Fewer, Count)
    ->  repeated(Fewer, Position, [Position|Tail], List)
    ;   List = Tail
    ).
