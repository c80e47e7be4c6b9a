:- module(stack, [empty_stack/1, push/3, pop/3]).

empty_stack(stack(0, [])).

push(Item, stack(Depth0, Items), stack(Depth, [Item|Items])) :-
    Depth is Depth0 + 1.

pop(Item, stack(Depth0, [Item|Items]), stack(Depth, Items)) :-
    Depth is Depth0 - 1.
