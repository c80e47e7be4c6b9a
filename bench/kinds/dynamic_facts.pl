% A walk along asserted edges, one of which repeats a variable.

:- dynamic edge/3.

input(Size, Size) :-
    retractall(edge(_, _, _)),
    forall(between(0, 99, From),
           ( To is (From + 37) mod 100, assertz(edge(From, To, cost(From))) )),
    assertz(edge(nowhere, Same, Same)).

run(Steps, Total) :-
    walk(Steps, 0, 0, Total).

walk(0, _, Total, Total) :- !.
walk(Steps, From, Total0, Total) :-
    edge(From, To, cost(Cost)),
    Total1 is Total0 + Cost,
    Fewer is Steps - 1,
    walk(Fewer, To, Total1, Total).
