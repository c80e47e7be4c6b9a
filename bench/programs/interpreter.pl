:- module(equation_interpreter, [answer/2]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2]).
:- use_module(library(lists), [append/3, member/2, numlist/3]).
:- use_module(library(prolog_code), [comma_list/2]).

/** <module> A functional logic language, compiled to asserted clauses

A program is a list of equations `Left := Right`, or `Left := Right if Condition`. A function
becomes a predicate with one more argument, and any other functor is a constructor. Arguments may be
unknown, and the condition `A =:= B` solves for them.
*/

:- op(800, xfx, :=).
:- op(790, xfx, if).

:- dynamic function/3, loaded/1.

load_equations(Equations) :-
    forall(retract(function(_, Arity, Predicate)),
           ( Count is Arity + 1, functor(Head, Predicate, Count), retractall(Head) )),
    maplist(declare, Equations),
    maplist(compile, Equations).

declare(Left := _) :-
    functor(Left, Name, Arity),
    (   function(Name, Arity, _)
    ->  true
    ;   atom_concat('function ', Name, Predicate),
        assertz(function(Name, Arity, Predicate))
    ).

compile(Left := Definition) :-
    (   nonvar(Definition),
        Definition = (Right if Condition)
    ->  phrase(( condition(Condition), value(Right, Result) ), Goals)
    ;   phrase(value(Definition, Result), Goals)
    ),
    Left =.. [_|Patterns],
    relation(Left, Patterns, Result, Head),
    add_rule(Head, Goals).

relation(Call, Arguments, Result, Goal) :-
    functor(Call, Name, Arity),
    function(Name, Arity, Predicate),
    append(Arguments, [Result], All),
    Goal =.. [Predicate|All].

value(Variable, Variable) --> { var(Variable) }, !.
value(Expression, Result) -->
    { Expression =.. [Name|Arguments] },
    foldl(value, Arguments, Values),
    (   { relation(Expression, Values, Result, Goal) }
    ->  [Goal]
    ;   { Term =.. [Name|Values] },
        (   { memberchk(Name, [+, -, *, mod]) }
        ->  [Result is Term]
        ;   { Result = Term }
        )
    ).

condition((A, B)) --> !, condition(A), condition(B).
condition(A =:= B) --> !, value(A, X), value(B, Y), { equation(X, Y, Goal) }, [Goal].
condition(Comparison) -->
    { Comparison =.. [Name, A, B] },
    value(A, X),
    value(B, Y),
    { Goal =.. [Name, X, Y] },
    [Goal].

body([], true) :- !.
body(Goals, Body) :-
    comma_list(Body, Goals).

:- if(current_prolog_flag(checked_by_hand, true)).

equation(A, B, unify_with_occurs_check(A, B)).

% Each later occurrence of a variable in the head becomes an equation.
add_rule(Head, Goals) :-
    linear(Head, Linear, []-All, _-Goals),
    body(All, Body),
    assertz((Linear :- Body)).

linear(Term, Linear, Seen0-Goals0, Seen-Goals) :-
    (   nonvar(Term)
    ->  Term =.. [Name|Arguments],
        foldl(linear, Arguments, Linears, Seen0-Goals0, Seen-Goals),
        Linear =.. [Name|Linears]
    ;   member(Earlier, Seen0),
        Earlier == Term
    ->  equation(Term, Linear, Goal),
        Seen-Goals0 = Seen0-[Goal|Goals]
    ;   Linear-Seen-Goals0 = Term-[Term|Seen0]-Goals
    ).

:- else.

equation(A, B, A = B).

add_rule(Head, Goals) :-
    body(Goals, Body),
    assertz((Head :- Body)).

:- endif.

evaluate(Expression, Value) :-
    phrase(value(Expression, Value), Goals),
    body(Goals, Body),
    call(Body).

% Programs

use_program(Name) :-
    (   loaded(Name)
    ->  true
    ;   reload_program(Name)
    ).

reload_program(Name) :-
    findall(Equation, program(Name, Equation), Equations),
    load_equations(Equations),
    retractall(loaded(_)),
    assertz(loaded(Name)).

program(sorting, Equation) :-
    member(Equation,
           [ randoms(0, _) := [],
             randoms(N, X) := [X|randoms(N - 1, (X*75 + 74) mod 65537)] if N > 0,
             odds([]) := [],
             odds([X|Xs]) := [X|evens(Xs)],
             evens([]) := [],
             evens([_|Xs]) := odds(Xs),
             merge([], Ys) := Ys,
             merge([X|Xs], []) := [X|Xs],
             merge([X|Xs], [Y|Ys]) := [X|merge(Xs, [Y|Ys])] if X =< Y,
             merge([X|Xs], [Y|Ys]) := [Y|merge([X|Xs], Ys)] if X > Y,
             sorted([]) := [],
             sorted([X]) := [X],
             sorted([X, Y|Zs]) := merge(sorted([X|odds(Zs)]), sorted([Y|evens(Zs)]))
           ]).
program(typing, Equation) :-
    member(Equation,
           [ assumed(X, [is(X, T)|_]) := T,
             assumed(X, [is(Y, _)|G]) := assumed(X, G) if X \== Y,
             type(var(X), G) := assumed(X, G),
             type(lam(X, M), G) := arrow(T, type(M, [is(X, T)|G])),
             type(app(M, N), G) := T if type(M, G) =:= arrow(type(N, G), T),
             s := lam(x, lam(y, lam(z, app(app(var(x), var(z)), app(var(y), var(z)))))),
             k := lam(x, lam(y, var(x))),
             tower(0) := k,
             tower(N) := app(app(app(s, k), k), tower(N - 1)) if N > 0
           ]).
program(solving, Equation) :-
    member(Equation,
           [ joined([], Ys) := Ys,
             joined([X|Xs], Ys) := [X|joined(Xs, Ys)],
             upto(N, N) := [N],
             upto(M, N) := [M|upto(M + 1, N)] if M < N,
             rotation(Zs) := joined(Ys, Xs) if Zs =:= split(Xs, Ys, Zs),
             split([], Ys, Ys) := Ys,
             split([X|Xs], Ys, [X|Zs]) := [X|split(Xs, Ys, Zs)],
             first([X|_]) := X
           ]).

answer(sorting, Sorted) :-
    use_program(sorting),
    once(evaluate(sorted(randoms(2000, 1)), Sorted)).
answer(typing, Types) :-
    use_program(typing),
    findall(Type, ( between(1, 20, _), once(evaluate(type(tower(150), []), Type)) ), Types).
answer(solving, Firsts) :-
    use_program(solving),
    findall(First, evaluate(first(rotation(upto(1, 400))), First), Firsts).
answer(editing, Count) :-
    numlist(1, 100, Rounds),
    foldl(edit_and_run, Rounds, 0, Count).
answer(cycle, Verdict) :-
    use_program(typing),
    (   evaluate(type(lam(x, app(var(x), var(x))), []), _)
    ->  Verdict = typed
    ;   Verdict = refused
    ).

edit_and_run(Round, Count0, Count) :-
    reload_program(sorting),
    once(evaluate(sorted(randoms(20, Round)), [Least|_])),
    Count is Count0 + Least.
