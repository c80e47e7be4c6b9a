:- module(bench_programs, []).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, max_list/2, member/2, min_list/2, nth1/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../test/support/programs', [project_file/2]).
:- use_module(support/chart, [write_chart/2]).
:- use_module(support/classics, [classic_times/4]).
:- use_module(support/measure, [geometric_mean/2, print_table/3, summary_rows/2]).
:- use_module(support/workers).

/** <module> Programs that need the occurs check: unchecked, under the flag, by hand and sound

Each program defines answer(+Workload, -Answer). The answers with checks placed by hand are the
right ones. The workload `cycle` is not timed: it shows that unchecked code goes wrong.
*/

% program(Name, File, Flags, Workloads)
program('Prover', 'prover.pl', [], [group, pigeons, lists, small_theorems]).
program('Type checker', 'types/main.pl', [], [library, large_types]).
program('Interpreter', 'interpreter.pl', [], [sorting, typing, solving, editing]).
program('CHR', 'chr_types.pl', [], [definitions, one_large_function]).
program('CHR, optimised', 'chr_types.pl', [chr_optimised], [definitions, one_large_function]).

main :-
    findall(Name, program(Name, _, _, _), Names),
    maplist(measure_program, Names, RowLists, Starts),
    append(RowLists, Rows),
    summary_rows(Rows, Summary),
    append(Rows, Summary, Warm),
    print_table('Warm: time relative to unchecked',
                [ 'Program', 'Workload', 'Unchecked', 'Flag', 'By hand', 'Sound',
                  'Sound to by hand'
                ],
                Warm),
    summary_rows(Starts, StartSummary),
    append(Starts, StartSummary, Cold),
    print_table('In a new process: the time to start and load, and that of the first workload',
                ['Program', 'By hand', 'Sound', 'Sound to by hand'], Cold),
    draw_chart(Rows).

measure_program(Name, Rows, [Name, ByHand, Sound, Ratio]) :-
    program(Name, _, _, Workloads),
    Workloads = [First|_],
    maplist(load_goal(Name), [unchecked, flag, by_hand, sound], Loads),
    with_workers(Loads, Workers,
                 ( Workers = [_, _|Compared],
                   maplist(start_times(First), Compared, Early),
                   needs_the_check(Name, Workers),
                   maplist(workload_row(Name, Workers), Workloads, Rows)
                 )),
    Loads = [_, _|Again],
    findall(Times,
            ( between(1, 2, _), with_workers(Again, New, maplist(start_times(First), New, Times)) ),
            Later),
    best_start(1, [Early|Later], ByHand, Base),
    best_start(2, [Early|Later], Sound, Total),
    Ratio is Total/Base.

load_goal(Name, Way, (forall(member(Flag, Flags), create_prolog_flag(Flag, true, [])), Load)) :-
    program(Name, Relative, Flags, _),
    atom_concat('bench/programs/', Relative, Path),
    project_file(Path, File),
    loading_goal(Way, File, Load).

job(Workload, run(true, answer(Workload, Answer), Answer)).

needs_the_check(Name, [Unchecked, _, ByHand, Sound]) :-
    job(cycle, Job),
    maplist(run_once(Job), [Unchecked, ByHand, Sound], [_-Wrong, _-Right, _-Found]),
    must_agree(Name-cycle, Right, [Found]),
    (   Wrong == Right
    ->  throw(error(goal_failed(needs_the_check(Name)), _))
    ;   true
    ).

% The flag may break CHR, and the table then says so.
workload_row(Name, Workers, Workload, [Name, Title, "~1f ms"-[Base*1000], Flag|Ratios]) :-
    job(Workload, Job),
    best_runs(Job, Workers, 2, Runs),
    pairs_keys_values(Runs, [Base, Flagged, ByHand, Sound], [Plain, UnderFlag, Right, Found]),
    must_agree(Name-Workload, Right, [Plain, Found]),
    (   UnderFlag == Right
    ->  Flag is Flagged/Base
    ;   Flag = 'wrong answer'
    ),
    maplist(ratio, [ByHand, Sound, Sound], [Base, Base, ByHand], Ratios),
    atomic_list_concat(Words, '_', Workload),
    atomic_list_concat(Words, ' ', Title).

ratio(Time, Base, Ratio) :-
    Ratio is Time/Base.

start_times(Workload, Worker, Loading-Query) :-
    loading_time(Worker, Loading),
    job(Workload, Job),
    run_once(Job, Worker, Query-_).

best_start(Position, Rounds, "~0f + ~0f ms"-[Loading*1000, Query*1000], Total) :-
    maplist(nth1(Position), Rounds, Times),
    pairs_keys_values(Times, Loadings, Queries),
    min_list(Loadings, Loading),
    min_list(Queries, Query),
    Total is Loading + Query.

draw_chart(Rows) :-
    maplist(workload_bars, Rows, Groups),
    findall(Flag-Sound, classic_times(_, _, Flag, Sound), Pairs),
    pairs_keys_values(Pairs, Flags, Sounds),
    maplist(geometric_mean, [Flags, Sounds], [MeanFlag, MeanSound]),
    maplist(max_list, [Flags, Sounds], [WorstFlag, WorstSound]),
    print_table('The 19 classics: time relative to unchecked', ['', 'Flag', 'Sound'],
                [['geometric mean', MeanFlag, MeanSound], [worst, WorstFlag, WorstSound]]),
    project_file('docs/speed.svg', File),
    write_chart(File,
                [ '19 classics: geometric mean'-[flag-MeanFlag, sound-MeanSound],
                  '19 classics: worst'-[flag-WorstFlag, sound-WorstSound]
                | Groups
                ]),
    format("~nThe chart is in docs/speed.svg.~n").

workload_bars([Name, Workload, _, Flag, ByHand, Sound, _],
              Title-[flag-Flag, by_hand-ByHand, sound-Sound]) :-
    format(atom(Title), "~w: ~w", [Name, Workload]).
