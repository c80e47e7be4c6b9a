:- module(sto_command_files,
          [ each_file/5,                % +Paths, :Job, +Options, -Results, -Problems
            each_program/5,             % +Paths, :Job, +Options, -Results, -Problems
            run_job/4                   % :Job, +Program, +Options, -Outcome
          ]).
:- reexport(paths, [shown_path/2, with_shown_path/2]).
:- use_module(library(apply), [foldl/5, foldl/6]).
:- use_module(library(lists), [append/3, last/2, list_to_set/2, member/2, subtract/3]).
:- use_module('../report/records').
:- use_module(isolate, [in_child_process/3]).
:- use_module(load, [load_program/3, loaded_files/2]).
:- use_module(messages, [message_text/2]).
:- use_module(paths, [named_files/3]).
:- use_module(progress, [clear_progress/0, show_progress/4]).
:- use_module(search_path, [search_paths/2]).
:- autoload(programs, [file_programs/4]).

/** <module> Doing a job on the files that the command line names

Files that load together are one program, as programs.pl decides. Each program gets a process of its
own, where the job runs.
*/

:- meta_predicate
    each_file(+, 2, +, -, -),
    each_program(+, 2, +, -, -),
    run_job(2, +, +, -).

%!  each_file(+Paths:list, :Job, +Options:list, -Results:list(pair), -Problems:list(dict)) is det.
%
%   Results has File-Result for each file that could be loaded, where call(Job, Loaded, Result) ran
%   on its dict from loaded_files/2. A file that another one includes or consults counts as a part
%   of that one.

each_file(Paths, Job, Options, Results, Problems) :-
    each_program(Paths, file_by_file(Job), Options, Results, Problems).

file_by_file(Job, Program, Results) :-
    findall(File-Result,
            ( member(Loaded, Program),
              get_dict(file, Loaded, File),
              once(call(Job, Loaded, Result))
            ),
            Results).

%!  each_program(+Paths:list, :Job, +Options:list, -Results:list(pair), -Problems:list) is det.
%
%   As each_file/5, but call(Job, LoadedFiles, Pairs) gets all the files of a program at once, and
%   gives File-Result for each.

each_program(Paths, Job, Options, Results, Problems) :-
    search_paths(Options, _),
    named_files(Paths, Files, PathProblems),
    phrase(outcomes(Files, Job, Options), Outcomes),
    clear_progress,
    findall(Result, (member(done(Pairs, _), Outcomes), member(Result, Pairs)), Unordered),
    findall(File-Result, (member(File, Files), memberchk(File-Result, Unordered)), Results),
    findall(Problem, outcome_problem(Outcomes, Problem), Found),
    append(PathProblems, Found, All),
    list_to_set(All, Problems).

outcome_problem(Outcomes, Problem) :-
    member(Outcome, Outcomes),
    (   Outcome = done(_, Problems)
    ;   Outcome = lost(Problems)
    ),
    member(Problem, Problems).

outcomes([], _, _) -->
    !.
outcomes(Files, Job, Options) -->
    {   Files = [Only]
    ->  Programs = [#loading{roots:[Only], late:[], files:[Only]}],
        Lost = []
    ;   file_programs(Files, probing(Options), Programs, Lost)
    },
    Lost,
    { length(Programs, Total),
      foldl(run_in_turn(Job, Options, Total), Programs, Outcomes, 1, _)
    },
    foldl(with_retry(Job, Options), Programs, Outcomes).

probing(Options, Job, Program, Outcome) :-
    run_job(Job, Program, Options, Outcome).

run_in_turn(Job, Options, Total, Program, Outcome, Number, Next) :-
    main_file(Program, File),
    show_progress(checking, Number, Total, File),
    run_job(Job, Program, Options, Outcome),
    Next is Number + 1.

% If a program cannot be analysed, the files that its main file loads may still be.
with_retry(Job, Options, Program, Outcome) -->
    [Outcome],
    (   { Outcome = lost(_) }
    ->  { Program = #loading{files:Files},
          main_file(Program, Main),
          subtract(Files, [Main], Others)
        },
        outcomes(Others, Job, Options)
    ;   []
    ).

main_file(#loading{roots:Roots}, File) :-
    last(Roots, File).

%!  run_job(:Job, +Program:loading, +Options:list, -Outcome) is det.
%
%   Loads Program in a new process, and runs call(Job, LoadedFiles, Result) there. Outcome is
%   done(Result, LoadProblems), or lost(Problems) if the job did not end well.

run_job(Job, Program, Options, Outcome) :-
    (   memberchk(timeout(Seconds), Options)
    ->  true
    ;   Seconds = 300
    ),
    in_child_process(load_and_run(Job, Program, Options), Seconds, Reply),
    (   Reply = false(Place, Text)
    ->  main_file(Program, File),
        put_dict(Place, problem{file:File, message:Text}, Problem),
        Outcome = lost([Problem])
    ;   Reply = true(Outcome)
    ).

load_and_run(Job, Program, Options, Outcome) :-
    Program = #loading{files:Files},
    load_program(Program, Options, Problems),
    loaded_files(Files, Loaded),
    catch(call(Job, Loaded, Result), error(Formal, Context), true),
    (   var(Formal)
    ->  Outcome = done(Result, Problems)
    ;   message_text(error(Formal, Context), Text),
        main_file(Program, File),
        append(Problems, [problem{file:File, message:Text}], All),
        Outcome = lost(All)
    ).
