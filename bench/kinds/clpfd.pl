% A colouring, in which each node differs from the two before it.

:- use_module(library(clpfd)).

input(Size, Size).

run(Size, Colours) :-
    length(Colours, Size),
    Colours ins 1..4,
    apart(Colours),
    label(Colours).

apart([_, _]).
apart([A, B, C|Rest]) :-
    C #\= A,
    abs(C - B) #>= 1,
    apart([B, C|Rest]).
