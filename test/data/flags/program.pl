% A user's program that loads under any flag, and takes each path of the clause reader.
:- module(program, [typed/3, qs/2, app/3, knot/1, tokens/3, recall/1, tie_all/2, pick/2]).
:- use_module(library(sto)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(yall)).

:- term_type(tree(T), [void, tree(T, tree(T), tree(T))]).
:- moding([qs(+, -), size(+tree(ground), -ground), typed(+, +, -), knot(-)]).
:- accept_cycles([ring/1]).
:- dynamic(seen/2).

typed(var(X), Context, T) :- member(X-T, Context).
typed(lam(X, Body), Context, (A -> B)) :- typed(Body, [X-A|Context], B).
typed(app(F, X), Context, B) :- typed(F, Context, (A -> B)), typed(X, Context, A).

qs([], []).
qs([X|Xs], Ys) :- split(Xs, X, Low, High), qs(Low, L), qs(High, H), app(L, [X|H], Ys).

split([], _, [], []).
split([Y|Ys], X, [Y|Low], High) :- Y =< X, split(Ys, X, Low, High).
split([Y|Ys], X, Low, [Y|High]) :- Y > X, split(Ys, X, Low, High).

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).

size(void, 0).
size(tree(_, L, R), N) :- size(L, A), size(R, B), N is A + B + 1.

knot(X) :- X = f(Y), Y = g(X).

ring(X) :- X = [a|X].

tokens([T|Ts]) --> [T], !, tokens(Ts).
tokens([]) --> [].

recall(X) :- assertz(seen(Y, Y)), seen(X, f(X)).

tie_all(Xs, Ys) :- maplist([X, Y]>>(Y = f(X)), Xs, Ys).

pick(f(X), Y) => Y = g(X).
pick(_, Y) => Y = none.
