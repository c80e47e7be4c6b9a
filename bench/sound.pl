:- module(bench_sound, []).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [append/3, min_list/2, numlist/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../test/support/classics', [classic_copy/4]).
:- use_module('../test/support/programs', [load_program/2]).
:- use_module(support/classics, [classic_times/4, flag_and_sound/6]).
:- use_module(support/copies, [load_copy/3]).
:- use_module(support/lambda_terms, [workload/2]).
:- use_module(support/measure, [cpu_time/2, print_table/3, summary_rows/2, times_per_call/2]).

/** <module> What a sound file costs, beside unchecked code and the flag
*/

main :-
    classics_table,
    inference_table,
    calls_table.

classics_table :-
    findall([Name, "~1f us"-[Base*1.0e6], Flag, Sound, Loading, "~0f ms"-[Making*1000]],
            ( classic_times(Name, Base, Flag, Sound), start_costs(Name, Loading, Making) ),
            Rows),
    summary_rows(Rows, Summary),
    append(Rows, Summary, All),
    print_table('The classics: time relative to unchecked, and what the first call adds',
                ['Program', 'Unchecked', 'Flag', 'Sound', 'Loading it sound', 'First call'], All).

% The pack itself is loaded by now. The first call makes the versions.
start_costs(Name, Loading, Making) :-
    numlist(1, 2, Rounds),
    maplist(start_times(Name), Rounds, Plain, Sound),
    best_start(Plain, PlainLoading, PlainCall),
    best_start(Sound, SoundLoading, SoundCall),
    Loading is SoundLoading/PlainLoading,
    Making is max(0, SoundCall - PlainCall).

start_times(Name, _Round, Plain, Sound) :-
    start_time(Name, [], Plain),
    start_time(Name, [sound(true)], Sound).

start_time(Name, Options, Loading-Call) :-
    classic_copy(Name, Options, Module, File),
    cpu_time(load_files(File, [imports([]), silent(true)]), Loading),
    cpu_time(Module:benchmark(false), Call).

best_start(Times, Loading, Call) :-
    pairs_keys_values(Times, Loadings, Calls),
    min_list(Loadings, Loading),
    min_list(Calls, Call).

inference_table :-
    findall([Checker, Name, FlagRatio, SoundRatio],
            ( checker(Checker, File, Term, Goal),
              load_copy(File, plain, Plain),
              load_copy(File, sound, Sound),
              workload(Name, Term),
              flag_and_sound(Plain, Sound, Goal, _, FlagRatio, SoundRatio)
            ),
            Rows),
    print_table('Type inference: time relative to unchecked',
                ['Checker', 'Term', 'Flag', 'Sound'], Rows).

checker('typed/3', 'examples/typed.pl', Term, typed(Term, [], _)).
checker('Hindley-Milner', 'examples/hindley_milner.pl', Term, principal_type(Term, _)).

% The loop is in a sound file unless the row says otherwise. It is compared with a plain loop that
% calls plain code.
calls_table :-
    load_program("link(X, X).", Plain),
    load_program(":- sound_unification. link(X, X).", Sound),
    findall([Name, Nanoseconds],
            ( callee(Name, Plain, Plain, _, PlainGoal),
              callee(Name, Plain, Sound, Directive, Goal),
              loop_program("", PlainGoal, Unchecked),
              loop_program(Directive, Goal, Checked),
              times_per_call([Unchecked:loop(10_000), Checked:loop(10_000)], [Base, Time]),
              Nanoseconds is round((Time - Base)*1.0e5)
            ),
            Rows),
    print_table('What one call from a sound file costs beyond an unchecked one',
                ['Callee', 'Nanoseconds'], Rows).

loop_program(Directive, Goal, Module) :-
    format(string(Text), "~w :- dynamic fact/2, derived/2. :- multifile hook/2.
                          fact(X, X). derived(X, Y) :- link(X, Y). hook(X, X).
                          link(X, X). goal(N, link(N, _)).
                          loop(0) :- !. loop(N) :- ~w, M is N - 1, loop(M).", [Directive, Goal]),
    load_program(Text, Module),
    Module:loop(10_000).

callee(Name, Plain, Sound, ":- sound_unification.", Goal) :-
    sound_call(Name, Plain, Sound, Goal).
callee('In a sound file, from unchecked code', _, Sound, "", Sound:'link(N, _)').

sound_call('In the same file', _, _, 'link(N, _)').
sound_call('Dynamic facts of the same file', _, _, 'fact(N, _)').
sound_call('Dynamic rules of the same file', _, _, 'derived(N, _)').
sound_call('Multifile', _, _, 'hook(N, _)').
sound_call('In another sound file', _, Sound, Sound:'link(N, _)').
sound_call('In a plain file', Plain, _, Plain:'link(N, _)').
sound_call('Built at run time', _, _, 'goal(N, G), call(G)').
