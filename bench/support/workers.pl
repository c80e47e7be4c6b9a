:- module(sto_bench_workers,
          [ with_workers/3,             % +Loads, -Workers, :Goal
            loading_time/2,             % +Worker, -Seconds
            run_once/3,                 % +Job, +Worker, -Run
            best_runs/4,                % +Job, +Workers, +Budget, -Runs
            must_agree/3,               % +What, +Digest, +Others
            loading_goal/3              % +Way, +File, -Goal
          ]).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2, numlist/3, sum_list/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module('../../test/support/programs', [project_file/2]).

/** <module> Timing one program in several processes that take turns

A _job_ is run(Setup, Goal, Answer), of which only Goal is timed. A _run_ is Seconds-Digest, where
Digest is a hash of Answer, `cyclic`, or no_answer(Why).
*/

:- meta_predicate with_workers(+, -, 0).

%!  loading_goal(+Way:atom, +File:atom, -Goal:callable) is det.
%
%   Goal loads File to run `unchecked`, under the `flag`, with the checks placed `by_hand`, or
%   `sound`. A program chooses its author's checks by the flag `checked_by_hand`.

loading_goal(unchecked, File, load_files(File, [])).
loading_goal(flag, File, ( load_files(File, []), set_prolog_flag(occurs_check, true) )).
loading_goal(by_hand, File,
             ( create_prolog_flag(checked_by_hand, true, []), load_files(File, []) )).
loading_goal(sound, File, ( use_module(library(sto)), load_sound(File) )).

%!  with_workers(+Loads:list(callable), -Workers:list, :Goal) is semidet.
%
%   Runs Goal once, while there is a new process for each of Loads that has run that goal.

with_workers([], [], Goal) :-
    once(Goal).
with_workers([Load|Loads], [Worker|Workers], Goal) :-
    Worker = worker(_, _, _, Seconds),
    setup_call_cleanup(start(Worker),
                       ( ask(Worker, load(Load), Seconds), with_workers(Loads, Workers, Goal) ),
                       stop(Worker)).

start(worker(Process, Requests, Replies, _)) :-
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    project_file('bench/support/worker.pl', Script),
    process_create(Prolog,
                   [ '-f', none, '--no-packs', '-q', '-p', Path, '-g', 'sto_bench_worker:serve',
                     '-t', halt, Script
                   ],
                   [stdin(pipe(Requests)), stdout(pipe(Replies)), process(Process)]).

stop(worker(Process, Requests, Replies, _)) :-
    close(Requests, [force(true)]),
    close(Replies),
    process_wait(Process, _).

ask(worker(_, Requests, Replies, _), Request, Reply) :-
    format(Requests, "~k .~n", [Request]),
    flush_output(Requests),
    read(Replies, Read),
    (   Read == end_of_file
    ->  throw(error(goal_failed(Request), context(_, 'the worker has ended')))
    ;   Reply = Read
    ).

%!  loading_time(+Worker, -Seconds:float) is det.
%
%   Seconds is the CPU time that Worker took to start and to load its program.

loading_time(worker(_, _, _, Seconds), Seconds).

%!  run_once(+Job, +Worker, -Run:pair) is det.

run_once(Job, Worker, Run) :-
    ask(Worker, Job, Run).

%!  best_runs(+Job, +Workers:list, +Budget:number, -Runs:list(pair)) is det.
%
%   Runs has the quickest run of each worker, out of 4 to 30 rounds that take about Budget seconds
%   in all. A worker whose answer changes has the digest `unsteady`.

best_runs(Job, Workers, Budget, Runs) :-
    maplist(run_once(Job), Workers, First),
    pairs_keys(First, Times),
    sum_list(Times, Total),
    Last is max(4, min(30, floor(Budget/Total))),
    numlist(2, Last, Rounds),
    foldl(round(Job, Workers), Rounds, First, Runs).

round(Job, Workers, _Round, Best0, Best) :-
    maplist(better_run(Job), Workers, Best0, Best).

better_run(Job, Worker, Seconds0-Digest0, Seconds-Digest) :-
    run_once(Job, Worker, Time-Found),
    Seconds is min(Seconds0, Time),
    (   Found == Digest0
    ->  Digest = Found
    ;   Digest = unsteady
    ).

%!  must_agree(+What, +Digest, +Others:list) is det.
%
%   @error goal_failed(_) unless Digest is that of an answer, and Others are the same.

must_agree(What, Digest, Others) :-
    (   atom(Digest),
        Digest \== unsteady,
        forall(member(Other, Others), Other == Digest)
    ->  true
    ;   throw(error(goal_failed(must_agree(What, Digest, Others)), _))
    ).
