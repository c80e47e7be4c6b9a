:- module(bench_modes, []).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module(support/measure, [cpu_time/2, print_table/3]).

/** <module> How the mode and type checks scale: 100,000 generated clauses against 10,000

In a chain each predicate calls the next, and in a ring the last calls the first. In a broken ring
the last has a fault, which refutes all the others.
*/

main :-
    findall(Row, row(Row), Rows),
    print_table('Seconds to read and check a loaded program, best of 2',
                ['Program', 'Check', '10,000 clauses', '100,000 clauses', 'Ratio'], Rows).

row([Shape, Name, "~3f"-[Small], "~3f"-[Large], "~1f"-[Ratio]]) :-
    member(Shape-Checks,
           [ chain-[ well_moded(p1(+,-)),
                     unification_free(p1(+list, -list)),
                     infer_modes(well_moded, p1(+,-), _),
                     occurs_check_free(p1(+,-), _)
                   ],
             ring-[nicely_moded(p1(+,-))],
             'broken ring'-[mode_violations(well_moded, p1(+,-), [_])],
             'one predicate'-[well_moded(p1(+,-))]
           ]),
    maplist(load_program(Shape), [10_000, 100_000], [SmallModule, LargeModule]),
    member(Check, Checks),
    functor(Check, Name, _),
    maplist(best_time(Check), [SmallModule, LargeModule], [Small, Large]),
    Ratio is Large / Small.

best_time(Check, Module, Best) :-
    aggregate_all(min(Seconds), ( between(1, 2, _), cpu_time(Module:Check, Seconds) ), Best).

load_program(Shape, Size, Module) :-
    format(atom(Module), '~w ~d', [Shape, Size]),
    tmp_file_stream(File, Out, [extension(pl)]),
    call_cleanup(forall(clause_text(Shape, Size, Format, Arguments),
                        format(Out, Format, Arguments)),
                 close(Out)),
    Module:use_module(library(sto)),
    load_files(Module:File, [silent(true)]).

clause_text('one predicate', Size, "p1([k~d|Xs], [v~d|Ys]) :- p1(Xs, Ys).~n", [N, N]) :-
    between(1, Size, N).
clause_text(Shape, Size, Format, Arguments) :-
    Shape \== 'one predicate',
    Count is Size // 2,
    between(1, Count, N),
    (   N < Count
    ->  Next is N + 1,
        End = []
    ;   last_predicate(Shape, N, Next, End)
    ),
    member(Format-Arguments,
           [ "p~d([], ~w).~n"-[N, End],
             "p~d([X|Xs], [Y|Ys]) :- (X > 0 -> Y is X-1 ; Y = X), p~d(Xs, Zs), p~d(Zs, Ys).~n"-
                 [N, Next, N]
           ]).

last_predicate(chain, N, N, []).
last_predicate(ring, _, 1, []).
last_predicate('broken ring', _, 1, '_').
