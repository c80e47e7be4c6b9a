:- module(sto_declarations, [moding/1, term_type/2, accept_cycles/1]).

moding(_).
term_type(_, _).
accept_cycles(_).
