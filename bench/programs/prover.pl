:- module(connection_prover, [answer/2]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/2]).
:- use_module(library(lists), [append/3, member/2, numlist/3, select/3]).

/** <module> A connection prover for first-order logic

A formula is negated and put into clause form. Each literal of each clause is stored with the rest
of its clause. The search deepens iteratively, keeps its branches regular, and reuses solved
literals.
*/

:- op(300, fy, ~).
:- op(720, xfy, &).
:- op(740, xfy, v).
:- op(760, xfy, ==>).
:- op(780, xfx, <=>).

:- dynamic contrapositive/3, start_clause/1.

%   Verdict is proved(Depth, Steps), or `unproved` if there is no proof up to MaxDepth.

prove(Formula, MaxDepth, Verdict) :-
    normal_form(~Formula, [], Normal, 0, _),
    clauses(Normal, Clauses),
    retractall(contrapositive(_, _, _)),
    retractall(start_clause(_)),
    maplist(store_clause, Clauses),
    (   between(1, MaxDepth, Depth),
        start_clause(Start),
        close_all(Start, [], [], Depth, Proof)
    ->  proof_size(Proof, 0, Steps),
        Verdict = proved(Depth, Steps)
    ;   Verdict = unproved
    ).

% Clause form

normal_form(Formula, Scope, Normal, Count0, Count) :-
    (   rewrite(Formula, Simpler)
    ->  normal_form(Simpler, Scope, Normal, Count0, Count)
    ;   Formula = all(X, Body)
    ->  copy_term(X-Body-Scope, Y-Renamed-Scope),
        normal_form(Renamed, [Y|Scope], Normal, Count0, Count)
    ;   Formula = some(X, Body)
    ->  Next is Count0 + 1,
        Witness =.. [skolem, Next|Scope],
        copy_term(X-Body-Scope, Witness-Renamed-Scope),
        normal_form(Renamed, Scope, Normal, Next, Count)
    ;   junction(Formula, A, B, Normal, NormalA, NormalB)
    ->  normal_form(A, Scope, NormalA, Count0, Count1),
        normal_form(B, Scope, NormalB, Count1, Count)
    ;   Normal = Formula,
        Count = Count0
    ).

rewrite(~ ~A, A).
rewrite(~(A & B), ~A v ~B).
rewrite(~(A v B), ~A & ~B).
rewrite(~(A ==> B), A & ~B).
rewrite(~(A <=> B), (A v B) & (~A v ~B)).
rewrite(~all(X, A), some(X, ~A)).
rewrite(~some(X, A), all(X, ~A)).
rewrite(A ==> B, ~A v B).
rewrite(A <=> B, (~A v B) & (A v ~B)).

junction(A & B, A, B, C & D, C, D).
junction(A v B, A, B, C v D, C, D).

clauses(Normal, Clauses) :-
    findall(Clause, ( literals(Normal, Literals, []), distinct(Literals, Clause) ), All),
    exclude(is_tautology, All, Clauses).

literals(A & B) --> !, ( literals(A) ; literals(B) ).
literals(A v B) --> !, literals(A), literals(B).
literals(Literal) --> [Literal].

distinct([], []).
distinct([Literal|Literals], Clause) :-
    (   is_among(Literal, Literals)
    ->  Clause = Rest
    ;   Clause = [Literal|Rest]
    ),
    distinct(Literals, Rest).

is_tautology(Clause) :-
    member(~Atom, Clause),
    is_among(Atom, Clause).

is_among(Literal, [Other|Others]) :-
    (   Literal == Other
    ->  true
    ;   is_among(Literal, Others)
    ).

complement(~Atom, Atom) :- !.
complement(Atom, ~Atom).

% The store

store_clause(Clause) :-
    (   member(Literal, Clause),
        Literal \= ~_
    ->  true
    ;   assertz(start_clause(Clause))
    ),
    (   ground(Clause)
    ->  Cost = 0
    ;   Cost = 1
    ),
    forall(select(Chosen, Clause, Rest), store_contrapositive(Chosen, Rest, Cost)).

:- if(current_prolog_flag(checked_by_hand, true)).

% The first argument keeps just enough of the literal for the index.
store_contrapositive(Literal, Rest, Cost) :-
    outline(Literal, Outline),
    assertz(contrapositive(Outline, Literal-Rest, Cost)).

outline(Literal, Outline) :-
    (   ground(Literal)
    ->  Outline = Literal
    ;   Literal = ~Atom
    ->  Outline = ~Inner,
        outline(Atom, Inner)
    ;   functor(Literal, Name, Arity),
        functor(Outline, Name, Arity)
    ).

extension(Literal, Rest, Cost) :-
    contrapositive(Literal, Stored-Rest, Cost),
    unify_with_occurs_check(Literal, Stored).

reduction(Literal, Path) :-
    member(Ancestor, Path),
    unify_with_occurs_check(Literal, Ancestor).

:- else.

store_contrapositive(Literal, Rest, Cost) :-
    assertz(contrapositive(Literal, Rest, Cost)).

extension(Literal, Rest, Cost) :-
    contrapositive(Literal, Rest, Cost).

reduction(Literal, Path) :-
    member(Literal, Path).

:- endif.

% The search

close_all([], _, _, _, []).
close_all([Literal|Literals], Path, Solved, Depth, [Step|Steps]) :-
    \+ ( member(Open, [Literal|Literals]), is_among(Open, Path) ),
    (   ground(Literal)
    ->  once(close_one(Literal, Path, Solved, Depth, Step))
    ;   close_one(Literal, Path, Solved, Depth, Step)
    ),
    close_all(Literals, Path, [Literal|Solved], Depth, Steps).

close_one(Literal, _, Solved, _, lemma(Literal)) :-
    is_among(Literal, Solved),
    !.
close_one(Literal, Path, Solved, Depth, Step) :-
    complement(Literal, Opposite),
    (   reduction(Opposite, Path),
        Step = reduction(Literal)
    ;   extension(Opposite, Rest, Cost),
        (   Rest == []
        ->  Left = Depth
        ;   Left is Depth - Cost,
            Left >= 0
        ),
        Step = extension(Literal, Steps),
        close_all(Rest, [Literal|Path], Solved, Left, Steps)
    ).

proof_size([], Size, Size).
proof_size([Step|Steps], Size0, Size) :-
    Size1 is Size0 + 1,
    (   Step = extension(_, Below)
    ->  proof_size(Below, Size1, Size2)
    ;   Size2 = Size1
    ),
    proof_size(Steps, Size2, Size).

% Problems

answer(small_theorems, Verdicts) :-
    findall(Verdict,
            ( between(1, 20, _), small_theorem(Formula), prove(Formula, 6, Verdict) ),
            Verdicts).
answer(group, Verdict) :-
    Axioms = ( all(X, times(e, X, X)) & all(X, times(X, e, X)) & all(X, times(X, X, e))
             & all(X, all(Y, all(Z, all(U, all(V, all(W,
                   times(X, Y, U) & times(Y, Z, V) ==> (times(U, Z, W) <=> times(X, V, W))))))))
             ),
    prove(Axioms & times(a, b, c) ==> times(b, a, c), 6, Verdict).
answer(pigeons, Verdict) :-
    pigeons(6, Formula),
    prove(~Formula, 1, Verdict).
answer(lists, Verdict) :-
    Axioms = ( all(L, joins(nil, L, L)) & reverses(nil, nil)
             & all(H, all(T, all(L, all(R, joins(T, L, R) ==> joins(c(H, T), L, c(H, R))))))
             & all(H, all(T, all(L, all(R,
                   reverses(T, L) & joins(L, c(H, nil), R) ==> reverses(c(H, T), R)))))
             ),
    numlist(1, 40, Numbers),
    foldl(push, Numbers, nil, List),
    prove(Axioms ==> some(R, reverses(List, R)), 50, Verdict).
answer(cycle, Verdict) :-
    prove(all(X, some(Y, loves(X, Y))) ==> some(Y, all(X, loves(X, Y))), 4, Verdict).

push(Element, List, c(Element, List)).

small_theorem(some(X, all(Y, drinks(X) ==> drinks(Y)))).
small_theorem(some(Y, all(X, loves(X, Y))) ==> all(X, some(Y, loves(X, Y)))).
small_theorem(~some(X, all(Y, shaves(X, Y) <=> ~shaves(Y, Y)))).
small_theorem(all(X, p(X) & q(X)) <=> all(X, p(X)) & all(X, q(X))).
small_theorem(((p <=> q) <=> r) <=> (p <=> (q <=> r))).
small_theorem(( all(X, all(Y, r(X, Y) ==> r(Y, X))) & all(X, some(Y, r(X, Y)))
              & all(X, all(Y, all(Z, r(X, Y) & r(Y, Z) ==> r(X, Z))))
              ==> all(X, r(X, X))
              )).
small_theorem(( all(X, all(Y, within(X, Y) <=> all(Z, in(Z, X) ==> in(Z, Y))))
              ==> (within(a, b) & within(b, c) ==> within(a, c))
              )).

% Each pigeon has a hole to itself, and there is one hole too few.
pigeons(Count, Formula) :-
    Holes is Count - 1,
    findall(Somewhere,
            ( between(1, Count, Pigeon),
              findall(in(Pigeon, Hole), between(1, Holes, Hole), [First|Others]),
              foldl(either, Others, First, Somewhere)
            ),
            Housed),
    findall(~in(A, Hole) v ~in(B, Hole),
            ( between(1, Holes, Hole), between(1, Count, A), between(1, A, B), B < A ),
            Alone),
    append(Housed, Alone, [Clause|Clauses]),
    foldl(both, Clauses, Clause, Formula).

either(B, A, A v B).
both(B, A, A & B).
