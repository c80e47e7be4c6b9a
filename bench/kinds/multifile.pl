% A hook that other files may extend.

:- multifile simpler/2.

simpler(0 + X, X).
simpler(X - X, 0).
simpler(1 * X, X).

input(Size, Terms) :-
    findall(Digit + Number, ( between(1, Size, Number), Digit is Number mod 2 ), Terms).

run([], []).
run([Term|Terms], [Simple|Simples]) :-
    (   simpler(Term, Found)
    ->  Simple = Found
    ;   Simple = Term
    ),
    run(Terms, Simples).
