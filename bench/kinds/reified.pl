% A test that gives its truth value, and branches that are passed as goals.

input(Size, Bits) :-
    findall(Bit, ( between(1, Size, Number), Bit is Number*Number mod 2 ), Bits).

run(Bits, Zeros-Ones) :-
    split(Bits, is_same(0), Zeros, Ones).

split([], _, [], []).
split([Item|Items], Test, Yes0, No0) :-
    choose(call(Test, Item), ( Yes0 = [Item|Yes], No0 = No ), ( Yes0 = Yes, No0 = [Item|No] )),
    split(Items, Test, Yes, No).

choose(Test, Then, Else) :-
    call(Test, Truth),
    (   Truth == true
    ->  call(Then)
    ;   call(Else)
    ).

is_same(A, B, Truth) :-
    (   ?=(A, B)
    ->  ( A == B -> Truth = true ; Truth = false )
    ;   ( A = B, Truth = true ; dif(A, B), Truth = false )
    ).
