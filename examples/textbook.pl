:- module(textbook, []).
:- use_module(library(sto)).

/** <module> The small programs that the papers on modes and types judge

They are the exercises of Sterling and Shapiro, _The Art of Prolog_, written anew. A difference list
takes two arguments. mode_table.pl and type_table.pl put them to the checker.
*/

:- term_type(tree, [void, tree(any, tree, tree)]).
:- term_type(coloured, [red(any), white(any), blue(any)]).

% --- Lists ---

app([], Back, Back).
app([Item|Front], Back, [Item|Whole]) :- app(Front, Back, Whole).

element(Item, [Item|_]).
element(Item, [_|Rest]) :- element(Item, Rest).

prefix([], _).
prefix([Item|Front], [Item|Whole]) :- prefix(Front, Whole).

suffix(Whole, Whole).
suffix(Back, [_|Rest]) :- suffix(Back, Rest).

naive_reverse([], []).
naive_reverse([Item|Rest], Reversed) :-
    naive_reverse(Rest, Front),
    app(Front, [Item], Reversed).

rev(List, Reversed) :- rev(List, [], Reversed).

rev([], Reversed, Reversed).
rev([Item|Rest], Done, Reversed) :- rev(Rest, [Item|Done], Reversed).

palindrome(List) :- rev(List, List).

without([], _, []).
without([Unwanted|Rest], Unwanted, Kept) :- without(Rest, Unwanted, Kept).
without([Item|Rest], Unwanted, [Item|Kept]) :- Item \== Unwanted, without(Rest, Unwanted, Kept).

pick(Item, [Item|Rest], Rest).
pick(Item, [Other|Rest], [Other|Left]) :- pick(Item, Rest, Left).

% Splits the list around an item, so it calls app/3 in two modes.
perm([], []).
perm(List, [Item|Shuffled]) :-
    app(Front, [Item|Back], List),
    app(Front, Back, Left),
    perm(Left, Shuffled).

leaves(Nested, Leaves) :- leaves(Nested, [], Leaves).

leaves([], [], []).
leaves([], [Next|Stack], Leaves) :- leaves(Next, Stack, Leaves).
leaves([Inner|Rest], Stack, Leaves) :- nonempty(Inner), leaves(Inner, [Rest|Stack], Leaves).
leaves([Leaf|Rest], Stack, [Leaf|Leaves]) :- atomic(Leaf), Leaf \== [], leaves(Rest, Stack, Leaves).

nonempty([_|_]).

% --- Sorting ---

permutation_sort(List, Sorted) :- shuffle(List, Sorted), ordered(Sorted).

shuffle([], []).
shuffle(List, [Item|Shuffled]) :- pick(Item, List, Left), shuffle(Left, Shuffled).

ordered([]).
ordered([_]).
ordered([Low, High|Rest]) :- Low =< High, ordered([High|Rest]).

insertion_sort([], []).
insertion_sort([Item|Rest], Sorted) :- insertion_sort(Rest, Partial), insert(Item, Partial, Sorted).

insert(Item, [], [Item]).
insert(Item, [First|Rest], [Item, First|Rest]) :- Item =< First.
insert(Item, [First|Rest], [First|Longer]) :- Item > First, insert(Item, Rest, Longer).

qs([], []).
qs([Pivot|Rest], Sorted) :-
    split(Rest, Pivot, Small, Large),
    qs(Small, Front),
    qs(Large, Back),
    app(Front, [Pivot|Back], Sorted).

split([], _, [], []).
split([Item|Rest], Pivot, [Item|Small], Large) :- Item =< Pivot, split(Rest, Pivot, Small, Large).
split([Item|Rest], Pivot, Small, [Item|Large]) :- Item > Pivot, split(Rest, Pivot, Small, Large).

dutch(Items, Flag) :-
    by_colour(Items, Reds, Whites, Blues),
    app(Whites, Blues, Lower),
    app(Reds, Lower, Flag).

by_colour([], [], [], []).
by_colour([red(X)|Items], [red(X)|Rs], Ws, Bs) :- by_colour(Items, Rs, Ws, Bs).
by_colour([white(X)|Items], Rs, [white(X)|Ws], Bs) :- by_colour(Items, Rs, Ws, Bs).
by_colour([blue(X)|Items], Rs, Ws, [blue(X)|Bs]) :- by_colour(Items, Rs, Ws, Bs).

% --- Trees ---

label(Label, tree(Label, _, _)).
label(Label, tree(_, Left, _)) :- label(Label, Left).
label(Label, tree(_, _, Right)) :- label(Label, Right).

isotree(void, void).
isotree(tree(Label, A, B), tree(Label, C, D)) :- isotree(A, C), isotree(B, D).
isotree(tree(Label, A, B), tree(Label, C, D)) :- isotree(A, D), isotree(B, C).

substitute(_, _, void, void).
substitute(Old, New, tree(Label0, Left0, Right0), tree(Label, Left, Right)) :-
    replace(Old, New, Label0, Label),
    substitute(Old, New, Left0, Left),
    substitute(Old, New, Right0, Right).

replace(Old, New, Old, New).
replace(Old, _, Label, Label) :- Old \== Label.

pre_order(void, []).
pre_order(tree(Label, Left, Right), Labels) :-
    pre_order(Left, Front),
    pre_order(Right, Back),
    app([Label|Front], Back, Labels).

in_order(void, []).
in_order(tree(Label, Left, Right), Labels) :-
    in_order(Left, Front),
    in_order(Right, Back),
    app(Front, [Label|Back], Labels).

post_order(void, []).
post_order(tree(Label, Left, Right), Labels) :-
    post_order(Left, Front),
    post_order(Right, Middle),
    app(Middle, [Label], Back),
    app(Front, Back, Labels).

% --- Symbols ---

polynomial(X, X).
polynomial(Constant, _) :- atomic(Constant).
polynomial(F+G, X) :- polynomial(F, X), polynomial(G, X).
polynomial(F*G, X) :- polynomial(F, X), polynomial(G, X).
polynomial(F^N, X) :- integer(N), polynomial(F, X).

derivative(X, X, s(0)).
derivative(X^s(N), X, s(N)*X^N).
derivative(sin(X), X, cos(X)).
derivative(F+G, X, DF+DG) :- derivative(F, X, DF), derivative(G, X, DG).
derivative(F*G, X, F*DG+DF*G) :- derivative(F, X, DF), derivative(G, X, DG).
derivative(1/F, X, -DF/(F*F)) :- derivative(F, X, DF).

hanoi(s(0), From, To, _, [From-To]).
hanoi(s(Discs), From, To, Spare, Moves) :-
    hanoi(Discs, From, Spare, To, Before),
    hanoi(Discs, Spare, To, From, After),
    app(Before, [From-To|After], Moves).

% --- Difference lists ---

app_dl(Start, Middle, Middle, End, Start, End).

flat(Nested, Leaves) :- flat_dl(Nested, Leaves, []).

flat_dl([], End, End).
flat_dl([First|Rest], Start, End) :- flat_dl(First, Start, Middle), flat_dl(Rest, Middle, End).
flat_dl(Leaf, [Leaf|End], End) :- atomic(Leaf), Leaf \== [].

mirror(List, Reversed) :- mirror_dl(List, Reversed, []).

mirror_dl([], End, End).
mirror_dl([Item|Rest], Start, End) :- mirror_dl(Rest, Start, [Item|End]).

quick(List, Sorted) :- quick_dl(List, Sorted, []).

quick_dl([], End, End).
quick_dl([Pivot|Rest], Start, End) :-
    split(Rest, Pivot, Small, Large),
    quick_dl(Small, Start, [Pivot|Middle]),
    quick_dl(Large, Middle, End).

dutch_dl(Items, Flag) :- by_colour_dl(Items, Flag, Whites, Whites, Blues, Blues, []).

by_colour_dl([], R, R, W, W, B, B).
by_colour_dl([red(X)|Items], [red(X)|R0], R, W0, W, B0, B) :-
    by_colour_dl(Items, R0, R, W0, W, B0, B).
by_colour_dl([white(X)|Items], R0, R, [white(X)|W0], W, B0, B) :-
    by_colour_dl(Items, R0, R, W0, W, B0, B).
by_colour_dl([blue(X)|Items], R0, R, W0, W, [blue(X)|B0], B) :-
    by_colour_dl(Items, R0, R, W0, W, B0, B).

sentence(Words, Rest) :- noun_phrase(Words, Middle), verb_phrase(Middle, Rest).

noun_phrase(Words, Rest) :- article(Words, Middle), noun(Middle, Rest).

verb_phrase(Words, Rest) :- verb(Words, Rest).
verb_phrase(Words, Rest) :- verb(Words, Middle), noun_phrase(Middle, Rest).

article([a|Rest], Rest).
article([the|Rest], Rest).

noun([term|Rest], Rest).
noun([variable|Rest], Rest).

verb([contains|Rest], Rest).
verb([occurs|Rest], Rest).

% --- A program that needs unification ---

curry(Context, var(Name), Type) :- element(Name-Type, Context).
curry(Context, app(Function, Argument), Type) :-
    curry(Context, Function, (From->Type)),
    curry(Context, Argument, From).
curry(Context, lam(Name, Body), (From->To)) :- curry([Name-From|Context], Body, To).
