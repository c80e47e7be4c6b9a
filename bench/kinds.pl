:- module(bench_kinds, []).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [append/3]).
:- use_module('../test/support/programs', [project_file/2]).
:- use_module(support/measure, [print_table/3, summary_rows/2]).
:- use_module(support/workers).

/** <module> One small program for each kind of call, at a size and at ten times that size

Each program in kinds/ defines input(+Size, -Input), which is not timed, and run(+Input, -Result),
which unchecked code calls.
*/

% kind(Title, File, Size)
kind('Two sound modules', stack_machine, 10_000).
kind('A plain module', plain('parts/stack', stack_machine), 10_000).
kind('A grammar in two modules', grammar, 2000).
kind('Mutually recursive modules', expressions, 30_000).
kind('A large term from outside', outside_call, 50_000).
kind('library(record)', record, 2000).
kind('library(nb_set)', nb_set, 4000).
kind('library(http/json)', json, 500).
kind('Dynamic facts', dynamic_facts, 30_000).
kind('Facts that change', changing_facts, 3000).
kind('Dynamic rules', dynamic_rules, 40_000).
kind('Rules asserted for each run', asserted_rules, 40_000).
kind('A multifile hook', multifile, 40_000).
kind('Closures', closures, 30_000).
kind('A conjunction built at run time', conjunction, 10_000).
kind('Branches passed as goals', reified, 5000).
kind('A table', tables, 4000).
kind('CLP(FD)', clpfd, 60).
kind('CLP(Q)', clpq, 10).
kind('A meta-interpreter', meta_interpreter, 10_000).

main :-
    findall(Title, kind(Title, _, _), Titles),
    maplist(kind_row, Titles, Rows),
    summary_rows(Rows, Summary),
    append(Rows, Summary, All),
    print_table('Time relative to unchecked, and the growth from a size to ten times that size',
                [ 'Kind', 'Size', 'Flag', 'Sound', 'Sound, at ten times', 'Growth, unchecked',
                  'Growth, sound'
                ],
                All).

kind_row(Title, [Title, Size, Flag|Ratios]) :-
    kind(Title, Program, Size),
    maplist(load_goal(Program), [flag, unchecked, sound], Loads),
    Tenfold is 10*Size,
    with_workers(Loads, [Flagged|Workers],
                 ( times(Title, Size, Workers, Base, Sound),
                   flag_ratio(Size, Flagged, Base, Flag),
                   times(Title, Tenfold, Workers, LargeBase, LargeSound)
                 )),
    maplist(ratio, [Sound, LargeSound, LargeBase, LargeSound], [Base, LargeBase, Base, Sound],
            Ratios).

% load_sound/1 leaves a file plain that is loaded already.
load_goal(plain(Part, Name), Way, Both) =>
    Both = (use_module(File), Load),
    kind_file(Part, File),
    load_goal(Name, Way, Load).
load_goal(Name, Way, Load) =>
    kind_file(Name, File),
    loading_goal(Way, File, Load).

kind_file(Name, File) :-
    atomic_list_concat(['bench/kinds/', Name, '.pl'], Path),
    project_file(Path, File).

times(Title, Size, Workers, Base, Sound) :-
    best_runs(run(input(Size, Input), run(Input, Result), Result), Workers, 0.7,
              [Base-Right, Sound-Found]),
    must_agree(Title, Right, [Found]).

% The flag makes many of these quadratic, so it gets a limit, and only the smaller size. Its cells
% are text, since a mean of those that ended in time would mislead.
flag_ratio(Size, Worker, Base, Ratio) :-
    Limit = 1,
    Job = run(( use_module(library(time)), set_prolog_flag(occurs_check, false),
                input(Size, Input), set_prolog_flag(occurs_check, true)
              ),
              call_with_time_limit(Limit, run(Input, Result)), Result),
    run_once(Job, Worker, Seconds-Digest),
    (   Digest = no_answer(_)
    ->  Ratio = "over ~0f"-[Seconds/Base]
    ;   best_runs(Job, [Worker], 0.2, [Best-_]),
        Ratio = "~2f"-[Best/Base]
    ).

ratio(Time, Base, Ratio) :-
    Ratio is Time/Base.
