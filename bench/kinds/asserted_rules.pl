% A filter that is compiled anew for each run.

:- dynamic keep/2.

input(Size, Numbers) :-
    numlist(1, Size, Numbers).

run(Numbers, Kept) :-
    compile_filter(X, X mod 3 =\= 0),
    keep(Numbers, Kept).

compile_filter(X, Test) :-
    retractall(keep(_, _)),
    assertz(keep([], [])),
    assertz((keep([X|Xs], Kept) :- ( Test -> Kept = [X|Rest] ; Kept = Rest ), keep(Xs, Rest))).
