:- module(engine_suite,
          [ engine_file/2,              % ?Name, -File
            differences/4               % +Way, +File, +Skipped, -Differences
          ]).
:- use_module(library(apply), [include/3]).
:- use_module(library(error), [existence_error/2]).
:- use_module(library(filesex), [directory_file_path/3]).
:- use_module(library(lists), [append/3, member/2, selectchk/3]).
:- use_module(library(process), [process_create/3, process_kill/2, process_wait/2]).
:- use_module(library(readutil), [read_file_to_terms/3]).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module(programs, [project_file/2]).
:- use_module(source_files, [with_folder/2]).

/** <module> SWI-Prolog's own tests, with the flag occurs_check as the oracle

They are read in the home of the running Prolog. Debian's package swi-prolog-test puts them there,
and so does a build with `-DINSTALL_TESTS=ON`.
*/

%!  engine_file(?Name, -File:atom) is nondet.
%
%   File holds the tests that are called Name, which is Folder/Base.
%
%   @error existence_error(directory, _) if the tests are not installed.

engine_file(Folder/Base, File) :-
    tests_root(Root),
    atomic_list_concat([Root, /, Folder, '/*.pl'], Pattern),
    expand_file_name(Pattern, Files),
    member(File, Files),
    file_base_name(File, Last),
    file_name_extension(Base, pl, Last).

tests_root(Root) :-
    current_prolog_flag(home, Home),
    (   member(Part, ['test/Tests', test]),
        directory_file_path(Home, Part, Root),
        directory_file_path(Root, core, Core),
        exists_directory(Core)
    ->  true
    ;   directory_file_path(Home, test, Missing),
        existence_error(directory, Missing)
    ).

%!  differences(+Way, +File:atom, +Skipped:list, -Differences:list) is det.
%
%   Differences has flag(Test-Outcome) for each result that File has only under the flag, and
%   found(Test-Outcome) for each that it has only in Way. engine_file.pl describes these terms.
%
%   The threads of some tests race, so a difference counts only if three attempts show it.

differences(Way, File, Skipped, Differences) :-
    attempt(Way, File, Skipped, First),
    repeated(2, attempt(Way, File, Skipped), First, Differences).

repeated(Count, Attempt, Earlier, Lasting) :-
    (   ( Earlier == [] ; Count =:= 0 )
    ->  Lasting = Earlier
    ;   call(Attempt, Again),
        include(is_in(Again), Earlier, Both),
        Fewer is Count - 1,
        repeated(Fewer, Attempt, Both, Lasting)
    ).

is_in(List, Element) :-
    memberchk(Element, List).

attempt(Way, File, Skipped, Differences) :-
    results(flag, File, Skipped, Expected),
    results(Way, File, Skipped, Found),
    lacking(Expected, Found, flag, Lost),
    lacking(Found, Expected, found, Gained),
    append(Lost, Gained, Unequal),
    (   memberchk(script-Outcome, Expected),
        Outcome \== raised
    ->  Differences = Unequal
    ;   Differences = [does_not_run_under_the_flag|Unequal]
    ).

lacking([], _, _, []).
lacking([Result|Results], Others, Side, Lacking) :-
    (   selectchk(Result, Others, Rest)
    ->  lacking(Results, Rest, Side, Lacking)
    ;   Tagged =.. [Side, Result],
        Lacking = [Tagged|More],
        lacking(Results, Others, Side, More)
    ).

results(Way, File, Skipped, [process-Status|Results]) :-
    with_folder(Folder,
                ( directory_file_path(Folder, results, Log),
                  format(atom(Goal), "~k", [run_engine_file(Way, File, Skipped, Log)]),
                  run_prolog(Goal, Folder, Status),
                  read_file_to_terms(Log, Results, [encoding(utf8)])
                )).

run_prolog(Goal, Folder, Status) :-
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    project_file('test/support/engine_file.pl', Runner),
    process_create(Prolog,
                   ['-f', none, '--no-packs', '-p', Path, '-g', Goal, '-g', 'halt(0)', Runner],
                   [cwd(Folder), stdin(null), stdout(null), stderr(null), process(Id)]),
    catch(call_with_time_limit(300, process_wait(Id, Status)), time_limit_exceeded,
          ( process_kill(Id, kill), process_wait(Id, _), Status = hung )).
