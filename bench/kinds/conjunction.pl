% One large conjunction, which is built at run time.

input(Size, Size).

run(Size, Last) :-
    chain(Size, 0, Last, Goal),
    call(Goal).

chain(0, Value, Value, true) :- !.
chain(Size, Value0, Value, (next(Value0, Value1), Goal)) :-
    Smaller is Size - 1,
    chain(Smaller, Value1, Value, Goal).

next(Value0, Value) :-
    Value is (Value0*31 + 7) mod 1009.
