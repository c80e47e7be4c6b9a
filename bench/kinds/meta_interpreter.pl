% A meta-interpreter that counts its steps.

:- dynamic reversed/3.

reversed([], Items, Items).
reversed([Item|Items], Seen, Reversed) :-
    reversed(Items, [Item|Seen], Reversed).

input(Size, Items) :-
    numlist(1, Size, Items).

run(Items, Steps-Reversed) :-
    solve(reversed(Items, [], Reversed), 0, Steps).

solve(true, Steps, Steps) :- !.
solve((A, B), Steps0, Steps) :-
    !,
    solve(A, Steps0, Steps1),
    solve(B, Steps1, Steps).
solve(Goal, Steps0, Steps) :-
    clause(Goal, Body),
    Steps1 is Steps0 + 1,
    solve(Body, Steps1, Steps).
