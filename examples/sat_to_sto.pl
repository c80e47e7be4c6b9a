% Satisfiability as an STO problem: theorem 3.7 of Apt, van Emde Boas and Welling, "The STO-problem
% is NP-hard".
%
% Clause J gives the link Zj = h(Zj+1), and the links of all clauses make a ring. A propositional
% variable becomes an X with four equations, two for each truth value. Whichever of them eliminates
% X clashes with the two of the other value, and derives from its partner the links of the clauses
% that its value makes true. So a run meets the occurs check only by making every clause true.
%
%     ?- satisfiable([[1,-2], [1,-1,2]]).
%     true.
%
%     ?- satisfiable([[1,2], [-1], [-2]]).
%     false.

:- use_module(library(apply), [foldl/4, include/3, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, same_length/2]).
:- use_module(library(pairs), [pairs_keys_values/3, pairs_values/2]).
:- use_module(library(sto), [subject_to_occurs_check/2]).

%!  satisfiable(+Clauses:list(list(integer))) is semidet.
%
%   A clause is a list of literals: N for the Nth propositional variable, and -N for its negation.

satisfiable(Clauses) :-
    clauses_equation(Clauses, Left = Right),
    subject_to_occurs_check(Left, Right).

%!  clauses_equation(+Clauses:list(list(integer)), -Equation) is det.
%
%   Equation, between two lists, is STO exactly when Clauses is satisfiable.

clauses_equation([], [Z] = [h(Z)]).
clauses_equation([Clause|Clauses], Lefts = Rights) :-
    ring([Clause|Clauses], Links),
    append([Clause|Clauses], Literals),
    maplist(variable_number, Literals, Repeated),
    sort(Repeated, Numbers),
    foldl(choice(Links), Numbers, Equations, []),
    pairs_keys_values(Equations, Lefts, Rights).

variable_number(Literal, Number) :-
    Number is abs(Literal).

% Links has Clause-(Z-h(Next)) for each clause.
ring(Clauses, Links) :-
    same_length(Clauses, [First|Others]),
    append(Others, [First], Nexts),
    maplist(link, [First|Others], Nexts, Sides),
    pairs_keys_values(Links, Clauses, Sides).

link(Z, Next, Z-h(Next)).

choice(Links, Number, [X-True1, X-True2, X-False1, X-False2|Tail], Tail) :-
    Negation is -Number,
    literal_terms(Links, Number, f, True1, True2),
    literal_terms(Links, Negation, g, False1, False2).

literal_terms(Links, Literal, Name, One, Other) :-
    include(has_literal(Literal), Links, Own),
    pairs_values(Own, Sides),
    pairs_keys_values(Sides, Zs, Hs),
    One =.. [Name|Zs],
    Other =.. [Name|Hs].

has_literal(Literal, Clause-_) :-
    memberchk(Literal, Clause).
