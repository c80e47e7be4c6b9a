% What test_pack.pl asks of an installed pack.

:- use_module(library(sto)).
:- include('../../examples/typed2').

qs([], []).
qs([X|Xs], Ys) :-
    split(Xs, X, Littles, Bigs),
    qs(Littles, Ls),
    qs(Bigs, Bs),
    append(Ls, [X|Bs], Ys).

split([], _, [], []).
split([Y|Ys], X, [Y|Ls], Bs) :- Y < X, split(Ys, X, Ls, Bs).
split([Y|Ys], X, Ls, [Y|Bs]) :- Y >= X, split(Ys, X, Ls, Bs).

works :-
    sto_compiled:built(_, _),           % The library did not have to be loaded from source.
    \+ ( sto((A, B)), typed2(app(F, F), [F-A], B) ),
    sto(Type),
    typed2(lam(X, lam(Y, app(Y, X))), [], Type),
    copy_term_nat(Type, Plain),
    Plain =@= (P->(P->Q)->Q),
    occurs_check_free(qs(+, -), well_moded(_)).
