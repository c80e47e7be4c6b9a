:- module(sto_bench_lambda_terms,
          [ workload/2                  % ?Name, -Term
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [numlist/3]).

/** <module> Lambda terms for type inference to work on
*/

%!  workload(?Name:atom, -Term) is nondet.

workload('Church numeral 1,000', Term) :-
    numeral(1000, Term).
workload('200 sums and products', Term) :-
    numeral(2, Two),
    numlist(1, 200, Steps),
    foldl(arithmetic_step(Two), Steps, Two, Term).
workload('200 times S K K', Term) :-
    S = lam(x, lam(y, lam(z, app(app(x, z), app(y, z))))),
    K = lam(x, lam(y, x)),
    nested(200, app(app(S, K), K), lam(x, x), Term).

numeral(Count, lam(f, lam(x, Body))) :-
    nested(Count, f, x, Body).

nested(0, _, Term, Term) :- !.
nested(Count, Function, Argument, app(Function, Term)) :-
    Fewer is Count - 1,
    nested(Fewer, Function, Argument, Term).

arithmetic_step(Operand, Step, Term, app(app(lam(m, lam(n, lam(f, Body))), Operand), Term)) :-
    (   Step mod 2 =:= 0
    ->  Body = lam(x, app(app(m, f), app(app(n, f), x)))
    ;   Body = app(m, app(n, f))
    ).
