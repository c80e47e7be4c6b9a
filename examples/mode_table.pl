:- module(mode_table,
          [ mode_table/0,
            mode_row/4                  % ?Program, ?Modes, -Found, -Printed
          ]).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(sto)).
:- use_module(textbook, []).

/** <module> The table in section 7 of Apt and Pellegrini, from the checker

    swipl -p library=prolog -g mode_table -t halt examples/mode_table.pl
*/

%!  mode_table is det.
%
%   Prints the table. A star marks each answer that differs from the paper's.

mode_table :-
    print_line(program, [well, 'out-lin', nice, 'in-lin', strict], moding),
    forall(mode_row(Program, Modes, Found, Printed),
           ( maplist(cell, Found, Printed, Cells),
             format(string(Moding), "~q", [Modes]),
             print_line(Program, Cells, Moding)
           )).

cell(Same, Same, Same) :- !.
cell(Found, _, Cell) :- atom_concat(Found, *, Cell).

print_line(Program, [A, B, C, D, E], Moding) :-
    format("~w~t~16|~w~t~6+~w~t~9+~w~t~6+~w~t~8+~w~t~8+~w~n", [Program, A, B, C, D, E, Moding]).

%!  mode_row(?Program:atom, ?Modes:list, -Found:list, -Printed:list) is nondet.
%
%   Found and Printed have `yes` or `no` for each property: the checker's answer and the paper's.

mode_row(Program, Modes, Found, Printed) :-
    printed(Program, Modes, Printed),
    maplist(answer(Modes),
            [well_moded, heads_output_linear, nicely_moded, heads_input_linear, strictly_moded],
            Found).

answer(Modes, Property, Answer) :-
    (   call(Property, textbook:Modes)
    ->  Answer = yes
    ;   Answer = no
    ).

printed(member,          [element(-,+)],                             [yes, yes, yes, yes, yes]).
printed(member,          [element(+,+)],                             [yes, yes, yes, no,  yes]).
printed(prefix,          [prefix(-,+)],                              [yes, yes, yes, yes, yes]).
printed(prefix,          [prefix(+,+)],                              [yes, yes, yes, no,  yes]).
printed(suffix,          [suffix(-,+)],                              [yes, yes, yes, yes, yes]).
printed(suffix,          [suffix(+,+)],                              [yes, yes, yes, no,  yes]).
printed('naive reverse', [naive_reverse(+,-), app(+,+,-)],           [yes, yes, yes, yes, yes]).
printed(reverse,         [rev(+,-), rev(+,+,-)],                     [yes, yes, yes, yes, yes]).
printed(delete,          [without(+,+,-)],                           [yes, yes, yes, no,  yes]).
printed(select,          [pick(+,+,-)],                              [yes, yes, yes, no,  yes]).
printed('insertion sort', [insertion_sort(+,-), insert(+,+,-)],      [yes, yes, yes, yes, yes]).
printed('tree member',   [label(-,+)],                               [yes, yes, yes, yes, yes]).
printed('tree member',   [label(+,+)],                               [yes, yes, yes, no,  yes]).
printed(isotree,         [isotree(+,+)],                             [yes, yes, yes, no,  yes]).
printed(substitute,      [substitute(+,+,+,-), replace(+,+,+,-)],    [yes, yes, yes, no,  yes]).
printed('pre-order',     [pre_order(+,-), app(+,+,-)],               [yes, yes, yes, yes, yes]).
printed('in-order',      [in_order(+,-), app(+,+,-)],                [yes, yes, yes, yes, yes]).
printed('post-order',    [post_order(+,-), app(+,+,-)],              [yes, yes, yes, yes, yes]).
printed(polynomial,      [polynomial(+,+)],                          [yes, yes, yes, no,  yes]).
printed(derivative,      [derivative(+,+,-)],                        [yes, no,  yes, no,  yes]).
printed(hanoi,           [hanoi(+,+,+,+,-), app(+,+,-)],             [yes, yes, yes, yes, yes]).
printed(append_dl,       [app_dl(+,-,+,+,-,-)],                      [yes, yes, yes, yes, yes]).
printed(append_dl,       [app_dl(+,-,+,-,-,-)],                      [no,  no,  yes, yes, no ]).
printed(flatten_dl,      [flat(+,+), flat_dl(+,+,-)],                [yes, yes, yes, no,  yes]).
printed(flatten,         [leaves(+,-), leaves(+,+,-)],               [yes, yes, yes, yes, yes]).
printed(reverse_dl,      [mirror(+,-), mirror_dl(+,-,+)],            [yes, yes, yes, yes, yes]).
printed(quicksort_dl,    [quick(+,+), quick_dl(+,+,-), split(+,+,-,-)], [yes, yes, no, yes, yes]).
printed(dutch,           [dutch(+,-), by_colour(+,-,-,-)],           [yes, yes, yes, yes, yes]).
printed(dutch_dl,        [dutch_dl(+,-), by_colour_dl(+,-,+,-,+,-,+)], [yes, yes, yes, yes, yes]).
printed(parsing,         [sentence(+,-)],                            [yes, yes, yes, yes, yes]).
