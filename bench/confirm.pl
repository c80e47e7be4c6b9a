:- module(bench_confirm, []).
:- use_module(library(lists), [member/2, min_list/2]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(library(sto), [occurs_check_sites/3]).
:- use_module('../test/support/confirm_trial', [confirm_counts/4]).
:- use_module('../test/support/programs', [load_program/2, messages_of/2, project_file/2]).
:- use_module(support/measure, [cpu_time/2, print_table/3]).

/** <module> What the search for queries costs, and how much it finds
*/

main :-
    command_table,
    growth_table,
    random_table.

command_table :-
    findall([Name, Without, With, Ratio],
            ( checked_file(Name, File),
              command_time(['--search=0', File], Without),
              command_time([File], With),
              Ratio is With/Without
            ),
            Rows),
    print_table('sto check, best of 5', ['Program', 'No search, s', 'Default, s', 'Ratio'], Rows).

checked_file(Name, File) :-
    member(Name, ['examples/typed.pl', 'examples/hindley_milner.pl', 'examples/prover.pl']),
    project_file(Name, File).
% The site is harmless, so the search runs until its budget is spent.
checked_file('hindley_milner.pl and a false site', File) :-
    project_file('examples/hindley_milner.pl', Example),
    tmp_file_stream(File, Out, [extension(pl)]),
    format(Out, ":- include(~q). go(E) :- principal_type(E, T), 1 > 2, T = f(T).~n", [Example]),
    close(Out).

command_time(Arguments, Best) :-
    current_prolog_flag(executable, Prolog),
    project_file('app/sto.pl', Command),
    findall(Seconds,
            ( between(1, 5, _),
              get_time(Start),
              process_create(Prolog, ['-f', none, '--no-packs', Command, check|Arguments],
                             [stdout(null), process(Id)]),
              process_wait(Id, exit(1)),
              get_time(End),
              Seconds is End - Start
            ),
            Times),
    min_list(Times, Best).

growth_table :-
    findall([Name, Small, Large, Ratio],
            ( member(Name-Options, ['Sites alone'-[], 'With evidence'-[confirm(true)]]),
              sites_time(10, Options, _),
              sites_time(1000, Options, Small),
              sites_time(10_000, Options, Large),
              Ratio is Large/Small
            ),
            Rows),
    print_table('The sites of one clause', ['Asked for', '1,000, s', '10,000, s', 'Ratio'], Rows).

sites_time(Count, Options, Seconds) :-
    with_output_to(string(Text),
                   ( write(":- dynamic d/1. p :- d(X)"),
                     forall(between(1, Count, _), write(",\n \\+ X = g(Y, f(Y))")),
                     write(".")
                   )),
    load_program(Text, Module),
    cpu_time(messages_of(occurs_check_sites(Module:p, Sites, Options), _), Seconds),
    length(Sites, Count).

random_table :-
    confirm_counts(1, 700, [], Counts),
    findall([Kind, All, Confirmed],
            ( member(Kind, [raising, masked]),
              memberchk(Kind-All, Counts),
              memberchk(confirmed(Kind)-Confirmed, Counts)
            ),
            Rows),
    \+ memberchk(fault(_, _)-_, Counts),
    print_table('700 random programs', ['Sites', 'All', 'Confirmed'], Rows).
