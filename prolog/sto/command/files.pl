:- module(sto_command_files,
          [ each_file/5,                % +Paths, :Job, +Options, -Results, -Problems
            run_job/4,                  % :Job, +File, +Options, -Outcome
            shown_path/2,               % +File, -Shown
            with_shown_path/2           % +Dict0, -Dict
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/6]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2]).
:- use_module(isolate, [in_child_process/3]).
:- use_module(load, [load_unit/2]).
:- use_module(messages, [message_text/2]).

/** <module> Doing a job on each file that the command line names
*/

:- meta_predicate
    each_file(+, 2, +, -, -),
    run_job(2, +, +, -).

%!  each_file(+Paths:list, :Job, +Options:list, -Results:list, -Problems:list(dict)) is det.
%
%   Results has File-Result for each file that could be loaded, where call(Job, Loaded, Result) ran
%   in its process. A file that another one includes or consults counts as a part of that one.

each_file(Paths, Job, Options, Results, Problems) :-
    phrase(foldl(path, Paths), Found),
    findall(File, member(file(File), Found), Repeated),
    list_to_set(Repeated, Files),
    length(Files, Total),
    get_time(Start),
    foldl(run_in_turn(Job, Options, Start-Total), Files, Outcomes, 1, _),
    progress(Start, ""),
    foldl(without_parts, Outcomes, Outcomes, Kept),
    findall(File-Result, member(File-done(_, Result, _), Kept), Results),
    findall(Problem, problem_of(Found, Kept, Problem), All),
    list_to_set(All, Problems).

path(Path) -->
    { absolute_file_name(Path, Absolute, [expand(false)]) },
    (   { exists_directory(Absolute) }
    ->  { phrase(folder([], Absolute), Found) },
        (   { Found == [] }
        ->  unusable(Absolute, sto_command(empty_folder))
        ;   Found
        )
    ;   { exists_file(Absolute) }
    ->  [file(Absolute)]
    ;   unusable(Absolute, sto_command(no_such_path))
    ).

unusable(Path, Message) -->
    { message_text(Message, Text) },
    [problem{file:Path, message:Text}].

folder(Above, Folder) -->
    (   { member(Ancestor, Above), same_file(Ancestor, Folder) }
    ->  []
    ;   { catch(directory_files(Folder, Names), error(Formal, Context), true) },
        (   { var(Formal) }
        ->  { msort(Names, Sorted) },
            foldl(folder_member([Folder|Above]), Sorted)
        ;   { Formal = syntax_error(_) }
        ->  unusable(Folder, sto_command(unreadable_name))
        ;   unusable(Folder, error(Formal, Context))
        )
    ).

folder_member([Folder|Above], Name) -->
    { atomic_list_concat([Folder, /, Name], Path) },
    (   { sub_atom(Name, 0, _, _, '.') }
    ->  []
    ;   { exists_directory(Path) }
    ->  folder([Folder|Above], Path)
    ;   { file_name_extension(_, Extension, Name),
          downcase_atom(Extension, Lower),
          memberchk(Lower, [pl, pro, prolog]),
          exists_file(Path)
        }
    ->  [file(Path)]
    ;   []
    ).

run_in_turn(Job, Options, Start-Total, File, File-Outcome, Number, Next) :-
    file_base_name(File, Name),
    format(string(Text), "[~d/~d] ~q", [Number, Total, Name]),
    progress(Start, Text),
    run_job(Job, File, Options, Outcome),
    Next is Number + 1.

progress(Start, Text) :-
    get_time(Now),
    (   Now - Start > 0.5,
        stream_property(user_error, tty(true))
    ->  format(user_error, "\r\e[K~w", [Text])
    ;   true
    ).

%!  run_job(:Job, +File:atom, +Options:list, -Outcome) is det.
%
%   Outcome is done(Files, Result, Problems), with the Files and Problems of load_unit/2, or
%   lost(Problems) if the job did not end well.

run_job(Job, File, Options, Outcome) :-
    (   memberchk(timeout(Seconds), Options)
    ->  true
    ;   Seconds = 300
    ),
    in_child_process(load_and_run(Job, File), Seconds, Reply),
    (   Reply = false(Place, Text)
    ->  put_dict(Place, problem{file:File, message:Text}, Problem),
        Outcome = lost([Problem])
    ;   Reply = true(Outcome)
    ).

load_and_run(Job, File, Outcome) :-
    load_unit(File, Loaded),
    _{files:Files, problems:Problems} :< Loaded,
    catch(call(Job, Loaded, Result), error(Formal, Context), true),
    (   var(Formal)
    ->  Outcome = done(Files, Result, Problems)
    ;   message_text(error(Formal, Context), Text),
        append(Problems, [problem{file:File, message:Text}], All),
        Outcome = lost(All)
    ).

without_parts(File-Outcome, Kept0, Kept) :-
    (   Outcome = done(Files, _, _),
        Files = [_, _|_],
        memberchk(File-_, Kept0)
    ->  exclude(is_part(File, Files), Kept0, Kept)
    ;   Kept = Kept0
    ).

is_part(Whole, Files, File-_) :-
    File \== Whole,
    memberchk(File, Files).

problem_of(Found, _, Problem) :-
    member(Problem, Found),
    is_dict(Problem).
problem_of(_, Outcomes, Problem) :-
    member(_-Outcome, Outcomes),
    (   Outcome = done(_, _, Problems)
    ;   Outcome = lost(Problems)
    ),
    member(Problem, Problems).

%!  shown_path(+File:atom, -Shown:atom) is det.
%
%   Shown is relative if File lies under the working directory.

shown_path(File, Shown) :-
    working_directory(Here, Here),
    (   atom_concat(Here, Relative, File),
        Relative \== ''
    ->  Shown = Relative
    ;   Shown = File
    ).

%!  with_shown_path(+Dict0:dict, -Dict:dict) is det.
%
%   Applies shown_path/2 to the key `file`, if there is one.

with_shown_path(Dict0, Dict) :-
    (   get_dict(file, Dict0, File)
    ->  shown_path(File, Shown),
        put_dict(file, Dict0, Shown, Dict)
    ;   Dict = Dict0
    ).
