% A recursive predicate that is declared dynamic.

:- dynamic running_sums/3.

running_sums([], _, []).
running_sums([Number|Numbers], Sum0, [Sum|Sums]) :-
    Sum is Sum0 + Number,
    running_sums(Numbers, Sum, Sums).

input(Size, Numbers) :-
    numlist(1, Size, Numbers).

run(Numbers, Sums) :-
    running_sums(Numbers, 0, Sums).
