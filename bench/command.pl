:- module(bench_command, []).
:- use_module(library(apply), [foldl/4, maplist/4]).
:- use_module(library(lists), [member/2, numlist/3]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(support/measure, [print_table/3]).

/** <module> The whole command on a file of 100 lines, against loading that file for check/0
*/

main :-
    project_file('examples/prover.pl', File),
    project_file('app/sto.pl', Command),
    format(atom(Load), "use_module(library(main)), use_module(library(check)), consult(~q)", [File]),
    Cases = [ 'swipl loads main, check and the file'-['-g', Load, '-t', halt],
              'sto check on an empty file'-[Command, check, Empty],
              'sto check on the file'-[Command, check, File]
            ],
    tmp_file_stream(Empty, Out, [extension(pl)]),
    close(Out),
    findall(inf, member(_, Cases), Never),
    numlist(1, 30, Rounds),
    foldl(round(Cases), Rounds, Never, Times),
    Times = [Base|_],
    maplist(row(Base), Cases, Times, Rows),
    print_table('examples/prover.pl, best of 30', ['Run', 'Milliseconds', 'Ratio'], Rows).

project_file(Relative, Absolute) :-
    module_property(bench_command, file(Here)),
    atom_concat('../', Relative, Path),
    absolute_file_name(Path, Absolute, [relative_to(Here)]).

round(Cases, _, Best0, Best) :-
    maplist(best_time, Cases, Best0, Best).

best_time(_-Arguments, Best0, Best) :-
    current_prolog_flag(executable, Prolog),
    get_time(Start),
    process_create(Prolog, ['-f', none, '--no-packs'|Arguments], [stdout(null), process(Id)]),
    process_wait(Id, exit(Status)),
    get_time(End),
    Status =< 1,
    Best is min(Best0, End - Start).

row(Base, Name-_, Seconds, [Name, Milliseconds, Ratio]) :-
    Milliseconds is round(1000*Seconds),
    Ratio is Seconds/Base.
