:- module(sto_test_matches,
          [ defined_method/3            % @A, @B, -Method
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).

/** <module> Definitions 7 and 13 of Apt and Etalle, word for word
*/

%!  defined_method(@A, @B, -Method:atom) is det.
%
%   Method is the least that solves the atoms: `matching`, `iterated` or `unification`.

defined_method(A, B, Method) :-
    A =.. [_|Lefts],
    B =.. [_|Rights],
    pairs_keys_values(Equations, Lefts, Rights),
    (   ( \+ unify_with_occurs_check(A, B) ; \+ \+ match(Equations) )
    ->  Method = matching
    ;   \+ \+ matches(Equations)
    ->  Method = iterated
    ;   Method = unification
    ).

matches([]).
matches(Equations) :-
    split(Equations, [First|Group], Rest),
    match([First|Group]),
    matches(Rest).

split([], [], []).
split([X|Xs], [X|Ys], Zs) :- split(Xs, Ys, Zs).
split([X|Xs], Ys, [X|Zs]) :- split(Xs, Ys, Zs).

match(Equations) :-
    pairs_keys_values(Equations, Lefts, Rights),
    term_variables(Lefts, InLefts),
    term_variables(Rights, InRights),
    \+ ( member(X, InLefts), member(Y, InRights), X == Y ),
    ( subsumes_term(Lefts, Rights) ; subsumes_term(Rights, Lefts) ),
    Lefts = Rights.
