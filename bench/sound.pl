:- module(bench_sound, []).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, max_list/2, member/2, min_list/2, nth1/3, numlist/3]).
:- use_module(library(sto), [placed_checks/2]).
:- use_module('../test/support/classics', [classic/1, classic_copy/4, load_classic/3]).
:- use_module('../test/support/programs', [load_program/2]).
:- use_module(support/copies, [load_copy/3, program_copy/4, under_plain_flag/1]).
:- use_module(support/lambda_terms, [workload/2]).
:- use_module(support/measure, [cpu_time/2, print_table/3, times_per_call/2]).

/** <module> What a sound file costs, beside unchecked code and the flag
*/

main :-
    load_classic(meta_qsort, _, [sound(true)]),     % The pack itself loads here.
    classics_table,
    inference_table,
    calls_table,
    loading_table.

classics_table :-
    findall([Name|Row], ( classic(Name), classic_row(Name, Row) ), Rows),
    summary_rows(Rows, [2, 3], Summary),
    append(Rows, Summary, All),
    print_table('The classics: time relative to unchecked', ['Program', 'Flag', 'Sound'], All).

classic_row(Name, Ratios) :-
    load_classic(Name, Plain, []),
    load_classic(Name, Sound, [sound(true)]),
    three_ways(Plain, Sound, benchmark(false), Ratios).

three_ways(Plain, Sound, Goal, [FlagRatio, SoundRatio]) :-
    times_per_call([Plain:Goal, under_plain_flag(Plain:Goal), Sound:Goal], [Base, Flag, Checked]),
    FlagRatio is Flag/Base,
    SoundRatio is Checked/Base.

summary_rows(Rows, Columns, [['geometric mean'|Means], [worst|Worst]]) :-
    maplist(column(Rows), Columns, Values),
    maplist(geometric_mean, Values, Means),
    maplist(max_list, Values, Worst).

column(Rows, Column, Values) :-
    maplist(nth1(Column), Rows, Values).

geometric_mean(Values, Mean) :-
    foldl(add_logarithm, Values, 0, Sum),
    length(Values, Count),
    Mean is exp(Sum/Count).

add_logarithm(Value, Sum0, Sum) :-
    Sum is Sum0 + log(Value).

inference_table :-
    findall([Checker, Name|Ratios],
            ( checker(Checker, File, Term, Goal),
              load_copy(File, plain, Plain),
              load_copy(File, sound, Sound),
              workload(Name, Term),
              three_ways(Plain, Sound, Goal, Ratios)
            ),
            Rows),
    print_table('Type inference: time relative to unchecked',
                ['Checker', 'Term', 'Flag', 'Sound'], Rows).

checker('typed/3', 'examples/typed.pl', Term, typed(Term, [], _)).
checker('Hindley-Milner', 'examples/hindley_milner.pl', Term, principal_type(Term, _)).

% The loop is in a sound file, and link/2 is wherever the row says.
calls_table :-
    load_program("link(X, X).", Plain),
    load_program(":- sound_unification. link(X, X).", Sound),
    findall([Name, Nanoseconds],
            ( callee(Name, Plain, Sound, Goal),
              format(string(Text), ":- dynamic fact/2. fact(X, X). link(X, X). goal(N, link(N, _)).
                                    loop(0) :- !. loop(N) :- ~w, M is N - 1, loop(M).", [Goal]),
              load_program(Text, Unchecked),
              string_concat(":- sound_unification. ", Text, SoundText),
              load_program(SoundText, Checked),
              times_per_call([Unchecked:loop(10_000), Checked:loop(10_000)], [Base, Time]),
              Nanoseconds is max(0, round((Time - Base)*1.0e5))
            ),
            Rows),
    print_table('What one call from a sound file costs beyond an unchecked one',
                ['Callee', 'Nanoseconds'], Rows).

callee('In the same file', _, _, 'link(N, _)').
callee('Dynamic facts of the same file', _, _, 'fact(N, _)').
callee('In another sound file', _, Sound, Sound:'link(N, _)').
callee('In another file', Plain, _, Plain:'link(N, _)').
callee('Built at run time', _, _, 'goal(N, G), call(G)').

loading_table :-
    findall([Name, Ratio, Checks], ( program(Name), loading_row(Name, Ratio, Checks) ), Rows),
    summary_rows(Rows, [2], [Mean, Worst]),
    append(Mean, [''], MeanRow),
    append(Worst, [''], WorstRow),
    append(Rows, [MeanRow, WorstRow], All),
    print_table('Loading a sound file: time relative to loading it plain',
                ['Program', 'Sound', 'Checks placed'], All).

program(Name) :- classic(Name).
program(File) :- member(File, ['examples/hindley_milner.pl', 'examples/prover.pl']).

loading_row(Name, Ratio, Count) :-
    numlist(1, 7, Rounds),
    maplist(loading_time(Name, plain, _), Rounds, Plain),
    maplist(loading_time(Name, sound, Count), Rounds, Sound),
    min_list(Plain, Base),
    min_list(Sound, Best),
    Ratio is Best/Base.

loading_time(Name, How, Count, _Round, Seconds) :-
    (   classic(Name)
    ->  ( How == sound -> Options = [sound(true)] ; Options = [] ),
        classic_copy(Name, Options, _, File)
    ;   program_copy(Name, How, _, File)
    ),
    cpu_time(load_files(File, [imports([]), silent(true)]), Seconds),
    (   How == sound
    ->  placed_checks(File, Checks),
        length(Checks, Count)
    ;   true
    ),
    unload_file(File).
