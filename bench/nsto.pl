:- module(bench_nsto, []).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(sto), [call_nsto/1]).
:- use_module('../test/support/classics', [load_classic/2]).
:- use_module(support/measure, [print_table/3, times_per_call/2]).

/** <module> What call_nsto/1 costs on some of the classics
*/

main :-
    maplist(row, [chat_parser, crypt, meta_qsort, nand, qsort, reducer], Rows),
    print_table('Time under call_nsto/1, relative to a plain call', ['Program', 'Ratio'], Rows).

row(Name, [Name, "~0f"-[Ratio]]) :-
    load_classic(Name, Module),
    Goal = Module:benchmark(false),
    call_nsto(Goal),
    times_per_call([Goal, call_nsto(Goal)], [Plain, Checked]),
    Ratio is Checked / Plain.
