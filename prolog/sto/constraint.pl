:- module(sto_constraint, [sto/1]).

sto(Term) :- acyclic_term(Term).
