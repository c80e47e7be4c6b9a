% A large library: reading JSON.

:- use_module(library(http/json)).

input(Size, Text) :-
    findall(_{name:Name, scores:[Number, 2.5], active:true},
            ( between(1, Size, Number), format(string(Name), "user ~d", [Number]) ),
            Users),
    atom_json_dict(Text, Users, [as(atom)]).

run(Text, Names) :-
    atom_json_dict(Text, Users, []),
    maplist(get_dict(name), Users, Names).
