% The distinct solutions of a goal, kept in a set that is changed in place.

:- use_module(library(nb_set)).

input(Size, Size).

run(Size, Count) :-
    empty_nb_set(Seen),
    aggregate_all(count,
                  ( between(1, Size, Number),
                    Residue is Number*Number mod Size,
                    add_nb_set(square(Residue), Seen, true)
                  ),
                  Count).
