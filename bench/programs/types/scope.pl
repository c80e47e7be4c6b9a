:- module(ml_scope, [initial_scope/1, look_up/3, add_parameter/4, add_definition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(schemes).

/** <module> The names in scope, with their schemes
*/

initial_scope(scope(Names, [])) :-
    findall(Name-poly([], Type), primitive(Name, Type), Pairs),
    list_to_assoc(Pairs, Names).

primitive(+, (int -> int -> int)).
primitive(-, (int -> int -> int)).
primitive(*, (int -> int -> int)).
primitive(<, (int -> int -> bool)).
primitive(==, (A -> A -> bool)).
primitive(::, (A -> list(A) -> list(A))).
primitive(nil, list(_)).
primitive(true, bool).
primitive(false, bool).
primitive(fst, (A * _ -> A)).
primitive(snd, (_ * B -> B)).

look_up(Name, scope(Names, _), Type) :-
    (   get_assoc(Name, Names, Scheme)
    ->  instantiate(Scheme, Type)
    ;   throw(unbound(Name))
    ).

add_parameter(Name, Type, scope(Names0, Open), scope(Names, [Type|Open])) :-
    put_assoc(Name, Names0, mono(Type), Names).

add_definition(Name, Type, scope(Names0, Open), scope(Names, Open)) :-
    generalise(Open, Type, Scheme),
    put_assoc(Name, Names0, Scheme, Names).
