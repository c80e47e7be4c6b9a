:- module(bench_start, []).
:- use_module(library(apply), [foldl/4, maplist/4]).
:- use_module(library(lists), [member/2, numlist/3]).
:- use_module(support/measure, [print_table/3]).
:- use_module(support/workers, [loading_time/2, with_workers/3]).

/** <module> What a new process pays to load a file of one clause, plain and sound
*/

% case(Title, Directives, Goal)
case('Plain', [], same(_, _)).
case('With library(sto)', [use_module(library(sto))], same(_, _)).
case('Sound, loaded', [use_module(library(sto)), sound_unification], true).
case('Sound, loaded and called', [use_module(library(sto)), sound_unification], same(_, _)).

main :-
    findall(Title, case(Title, _, _), Titles),
    findall((load_files(File, []), Goal),
            ( case(_, Directives, Goal), one_clause_file(Directives, File) ),
            Loads),
    findall(inf, member(_, Loads), Never),
    numlist(1, 20, Rounds),
    foldl(round(Loads), Rounds, Never, Times),
    Times = [Base|_],
    maplist(row(Base), Titles, Times, Rows),
    print_table('CPU time to start and load a file of one clause, best of 20',
                ['File', 'Time', 'Added', 'Ratio'], Rows).

one_clause_file(Directives, File) :-
    tmp_file_stream(File, Out, [extension(pl)]),
    call_cleanup(( forall(member(Goal, Directives), format(Out, ":- ~q.~n", [Goal])),
                   format(Out, "same(X, X).~n", [])
                 ),
                 close(Out)).

round(Loads, _Round, Best0, Best) :-
    maplist(better_time, Loads, Best0, Best).

better_time(Load, Best0, Best) :-
    with_workers([Load], [Worker], loading_time(Worker, Seconds)),
    Best is min(Best0, Seconds).

row(Base, Title, Seconds, [Title, "~1f ms"-[Seconds*1000], "~1f ms"-[Added*1000], Ratio]) :-
    Added is Seconds - Base,
    Ratio is Seconds/Base.
