:- module(fields, [field//1]).

field(Field) --> characters(Codes), { atom_codes(Field, Codes) }.

characters([Code|Codes]) --> [Code], { Code \== 0',, Code \== 0'\n }, !, characters(Codes).
characters([]) --> [].
