% Ordinary code that the flag makes quadratic. Each is called from outside, on a list of integers.

:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [empty_assoc/1, put_assoc/4]).

tokens([Token|Tokens]) --> token(Token), !, blanks, tokens(Tokens).
tokens([]) --> [].

token(number(Number)) --> [Number].

blanks --> [blank], !, blanks.
blanks --> [].

walk(List, Count0, Count) :-
    (   List = [_|Rest]
    ->  Count1 is Count0 + 1,
        walk(Rest, Count1, Count)
    ;   Count = Count0
    ).

accumulate([], Reversed0, Reversed) :-
    Reversed = Reversed0.
accumulate([Element|Elements], Reversed0, Reversed) :-
    Reversed1 = [Element|Reversed0],
    accumulate(Elements, Reversed1, Reversed).

index(Keys, Index) :-
    empty_assoc(Empty),
    foldl(add_key, Keys, Empty, Index).

add_key(Key, Index0, Index) :-
    put_assoc(Key, Index0, Key, Index).
