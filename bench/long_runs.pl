:- module(sto_bench_long_runs, []).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../test/support/programs', [load_program/2]).
:- use_module('../test/support/server',
              [footprint/1, long_clause/3, serve/4, serve_in_threads/4, start_server/1]).
:- use_module(support/measure, [cpu_time/2, print_table/3]).

/** <module> A server that runs for long, in one thread and in eight, and very long clauses
*/

:- public main/0.

main :-
    one_thread,
    eight_threads,
    long_clauses.

one_thread :-
    start_server(Server),
    findall(Row,
            ( member(First-Last, [1-1000, 1001-10_000, 10_001-100_000, 100_001-500_000,
                                  500_001-1_000_000]),
              measured_row(Last, serve(Server, First, Last, 100), Row)
            ),
            Rows),
    print_growth("A server that asserts and calls in each round, and reloads in every 100th", Rows).

eight_threads :-
    start_server(Server),
    findall(Row,
            ( between(1, 4, Run),
              Rounds is Run * 250_000,
              measured_row(Rounds, serve_in_threads(Server, 8, 31_250, 1000), Row)
            ),
            Rows),
    print_growth("The same in eight threads, which reload in every 1,000th round", Rows).

measured_row(Rounds, Goal, [Rounds, Seconds|Counts]) :-
    call(Goal),
    statistics(process_cputime, Seconds),
    footprint(Pairs),
    pairs_values(Pairs, Counts).

print_growth(Title, Rows) :-
    Header = ["Rounds", "CPU, s", "Modules", "Predicates", "Clauses", "Atoms", "VM codes"],
    print_table(Title, Header, Rows).

long_clauses :-
    findall([Shape, Sites, Load, Call],
            ( long_clause(Shape, 1, _),
              member(Sites, [2500, 10_000]),
              long_clause(Shape, Sites, Text),
              cpu_time(load_program(Text, Module), Load),
              cpu_time(Module:long(_, _), Call)
            ),
            Rows),
    print_table("One long clause", ["Shape", "Sites", "Load, s", "First call, s"], Rows).
