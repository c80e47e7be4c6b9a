:- module(type_table,
          [ type_table/0,
            type_row/4                  % ?Program, ?Typing, -Found, -Printed
          ]).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(sto)).
:- use_module(textbook, []).

/** <module> The examples of section 6 and the table of section 8 of Apt and Etalle, from the checker

    swipl -p library=prolog -g type_table -t halt examples/type_table.pl

Where the paper has no typing, the row has the obvious one, which the checker must not prove.
*/

%!  type_table is det.
%
%   Prints the table. A star marks each answer that differs from the paper's.

type_table :-
    print_line(program, [typed, ground], typing),
    forall(type_row(Program, Typing, Found, Printed),
           ( maplist(cell, Found, Printed, Cells),
             format(string(Text), "~q", [Typing]),
             print_line(Program, Cells, Text)
           )).

cell(Same, Same, Same) :- !.
cell(Found, _, Cell) :- atom_concat(Found, *, Cell).

print_line(Program, [Typed, Ground], Typing) :-
    format("~w~t~18|~w~t~7+~w~t~8+~w~n", [Program, Typed, Ground, Typing]).

%!  type_row(?Program:atom, ?Typing:list, -Found:list, -Printed:list) is nondet.
%
%   Found and Printed are the checker's answers and the paper's to two questions: is Program
%   unification free with Typing (theorem 30), and with its modes alone (corollary 32)?

type_row(Program, Typing, [Typed, Ground], [Printed, yes]) :-
    printed(Program, Printed, Typing),
    maplist(untyped, Typing, Moding),
    answer(unification_free(textbook:Typing), Typed),
    answer(( well_moded(textbook:Moding), simply_moded(textbook:Moding) ), Ground).

untyped(Typed, Mode) :-
    Typed =.. [Name|Arguments],
    maplist(direction, Arguments, Directions),
    Mode =.. [Name|Directions].

direction(Argument, Direction) :- functor(Argument, Direction, _).

answer(Goal, Answer) :-
    (   call(Goal)
    ->  Answer = yes
    ;   Answer = no
    ).

% Section 6, and the palindrome of section 7.
printed(append, yes, [app(+list, +list, -list)]).
printed(append, yes, [app(-list, -list, +list)]).
printed('permutation sort', yes,
        [ permutation_sort(+list, -list), shuffle(+list, -list), pick(-any, +list, -list),
          ordered(+list)
        ]).
printed('in-order', yes, [in_order(+tree, -list), app(+list, +list, -list)]).
printed(palindrome, no, [palindrome(+list), rev(+list, +list), rev(+list, +list, +list)]).
% Section 8.
printed(member, yes, [element(-any, +list)]).
printed(member, no, [element(+any, +list)]).
printed(prefix, yes, [prefix(-list, +list)]).
printed(prefix, yes, [prefix(+list, -list)]).
printed(prefix, no, [prefix(+list, +list)]).
printed(suffix, yes, [suffix(-list, +list)]).
printed(suffix, yes, [suffix(+list, -list)]).
printed(suffix, no, [suffix(+list, +list)]).
printed('naive reverse', yes, [naive_reverse(+list, -list)]).
printed(reverse, yes, [rev(+list, -list), rev(+list, +list, -list)]).
printed(reverse, no, [rev(+list, +list), rev(+list, +list, +list)]).
printed(delete, no, [without(+list, +any, -list)]).
printed(delete, no, [without(+list, +any, +list)]).
printed(select, no, [pick(+any, +list, -list)]).
printed(select, yes, [pick(-any, +list, -list)]).
printed(select, yes, [pick(+any, -list, +list)]).
printed(select, no, [pick(+any, +list, +list)]).
printed('insertion sort', yes, [insertion_sort(+list, -list), insert(+list, +list, -list)]).
printed('insertion sort', yes, [insertion_sort(+list, -list), insert(+any, +list, -list)]).
printed(quicksort, yes,
        [qs(+list, -list), split(+list, +any, -list, -list), app(+list, +list, -list)]).
printed('tree member', yes, [label(-any, +tree)]).
printed('tree member', no, [label(+any, +tree)]).
printed(isotree, yes, [isotree(-tree, +tree)]).
printed(isotree, yes, [isotree(+tree, -tree)]).
printed(isotree, no, [isotree(+tree, +tree)]).
printed(substitute, no, [substitute(+any, +any, +tree, -tree)]).
printed('pre-order', yes, [pre_order(+tree, -list)]).
printed('post-order', yes, [post_order(+tree, -list)]).
printed(polynomial, no, [polynomial(+any, +any)]).
printed(derivative, no, [derivative(+any, +any, -any)]).
printed(derivative, no, [derivative(+any, +any, +any)]).
printed(hanoi, yes, [hanoi(+nat, +any, +any, +any, -list)]).
printed(flatten, no, [leaves(+list, -list), leaves(+list, +list, +list)]).
printed(flatten, no, [leaves(+list, -list), leaves(+list, +list, -list)]).
printed(reverse_dl, yes, [mirror(+list, -list), mirror_dl(+list, -list, +list)]).
printed(reverse_dl, no, [mirror(+list, +list), mirror_dl(+list, +list, +list)]).
printed(dutch, yes,
        [ dutch(+list(coloured), -list(coloured)),
          by_colour(+list(coloured), -list(coloured), -list(coloured), -list(coloured))
        ]).
printed(parsing, no, [sentence(+list, -list)]).
