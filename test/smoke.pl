:- module(smoke, []).
:- use_module(library(sto), [sto/1]).

% What pack_install runs: the library loads and its hook works. It does without plunit, which a
% minimal SWI-Prolog lacks.

main :-
    sto(X),
    X = f(Y),
    Y \= g(X),
    Y = g(_).
