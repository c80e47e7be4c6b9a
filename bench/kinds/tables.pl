% Reachability, with a table.

:- table reaches/3.

reaches(_, From, From).
reaches(Size, From, To) :-
    reaches(Size, From, Middle),
    link(Size, Middle, To).

link(Size, From, To) :- To is (From + 1) mod Size.
link(Size, From, To) :- To is From*2 mod Size.

input(Size, Size) :-
    abolish_all_tables.

run(Size, Count) :-
    aggregate_all(count, reaches(Size, 0, _), Count).
