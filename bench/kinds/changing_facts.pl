% An agenda in the database, which changes at every step.

:- dynamic task/2.

input(Size, Size).

run(Size, Done) :-
    assertz(task(Size, none)),
    work(0, Done).

work(Done0, Done) :-
    (   retract(task(Size, _Parent))
    ->  split(Size),
        Done1 is Done0 + 1,
        work(Done1, Done)
    ;   Done = Done0
    ).

split(1) :- !.
split(Size) :-
    Left is Size // 2,
    Right is Size - Left,
    asserta(task(Left, part_of(Size))),
    asserta(task(Right, part_of(Size))).
