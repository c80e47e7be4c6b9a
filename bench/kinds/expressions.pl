% Two modules that call each other.

:- module(expressions, [input/2, run/2]).
:- use_module(parts/statements).

input(0, name(x)) :- !.
input(Size, do(assign(Size, Inner), name(y))) :-
    Smaller is Size - 1,
    input(Smaller, Inner).

run(Expression, Names) :-
    expression_names(Expression, Names, []).

expression_names(name(Name)) --> [Name].
expression_names(do(Statement, Value)) --> expression_names(Value), statement_names(Statement).
