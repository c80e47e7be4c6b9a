:- module(test_matching, []).
:- use_module(library(plunit)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2, numlist/3]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).
:- use_module(library(sto)).
:- use_module(support/matches, [defined_method/3]).

% Terms, and the least that solves them.
known(f(_, _), f(g(a), _), matching).
known(f(X, X), f(Y, Y), matching).
known(f(X, X), f(_, _), matching).
known([_|_], [a, _], matching).
known(_, _, matching).
known(a, b, matching).
known(f(X, X), f(Y, g(Y)), matching).
known(f(_, a), f(b, _), iterated).
known(app([a], [b], _), app([X|_], _, [X|_]), iterated).
% The second equation must go first.
known(p(c, f(_, d)), p(X, f(X, _)), iterated).
known(p(X, f(X, _)), p(c, f(_, d)), iterated).
% The first two must go together, or Y = Y is left.
known(p(X, X, _), p(Y, Y, a), matching).
known(p(X, X, _, b), p(Y, Y, a, _), iterated).
% Only arguments are taken apart.
known(p(f(_, a)), p(f(b, _)), unification).
known(p(X, X), p(f(_, a), f(b, _)), unification).
known(p([X|X]), p([[_]|_]), unification).
known(f(X), f(X), unification).

method(A, B, Method) :-
    (   solvable_by_matching(A, B)
    ->  assertion(solvable_by_iterated_matching(A, B)),
        Method = matching
    ;   solvable_by_iterated_matching(A, B)
    ->  Method = iterated
    ;   Method = unification
    ).

random_atom(Arity, Atom) :-
    length(Arguments, Arity),
    random_between(2, 5, Count),
    length(Variables, Count),
    maplist(random_term(Variables, 2), Arguments),
    Atom =.. [p|Arguments].

random_term(Variables, Depth, Term) :-
    (   ( Depth =:= 0 ; maybe(0.55) )
    ->  random_member(Term, [a|Variables])
    ;   Less is Depth - 1,
        random_term(Variables, Less, Left),
        random_term(Variables, Less, Right),
        Term = f(Left, Right)
    ).

unifiable_atoms(A, B) :-
    random_between(2, 5, Arity),
    repeat,
    random_atom(Arity, A),
    random_atom(Arity, B),
    \+ \+ unify_with_occurs_check(A, B),
    !.

:- begin_tests(matching, [setup(set_random(seed(13)))]).

test(known_methods, [forall(known(A, B, Expected)), true(Method == Expected)]) :-
    method(A, B, Method).

test(random_atoms_agree_with_the_definitions) :-
    findall(Method,
            ( between(1, 5000, _),
              unifiable_atoms(A, B),
              defined_method(A, B, Method),
              assertion(method(A, B, Method))
            ),
            Methods),
    forall(member(Method, [matching, iterated, unification]),
           ( aggregate_all(count, member(Method, Methods), Count), assertion(Count > 250) )).

test(many_independent_arguments) :-
    numlist(1, 10_000, Numbers),
    length(Variables, 10_000),
    length(Others, 10_000),
    append(Numbers, Variables, Lefts),
    append(Others, Numbers, Rights),
    A =.. [p|Lefts],
    B =.. [p|Rights],
    method(A, B, iterated).

test(one_hopeless_argument_among_many_that_share, fail) :-
    length(Same, 60),
    maplist(=(X), Same),
    length(Rights, 60),
    maplist(=(g(_)), Rights),
    A =.. [p, f(X, a, _)|Same],
    B =.. [p, f(_, _, b)|Rights],
    solvable_by_iterated_matching(A, B).

:- end_tests(matching).
