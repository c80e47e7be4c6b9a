:- module(sto_constraint, [sto/1]).

:- use_module(native, []).
sto(Term) :- acyclic_term(Term).
