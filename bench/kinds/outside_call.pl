% Unchecked code passes a large term, which goes into each cell of the result.

input(Size, Items) :-
    numlist(1, Size, Items).

run(Items, Count) :-
    with_context(Items, Items, Pairs),
    length(Pairs, Count).

with_context([], _, []).
with_context([Item|Items], All, [Item-All|Pairs]) :-
    with_context(Items, All, Pairs).
