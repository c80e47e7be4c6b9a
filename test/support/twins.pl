:- module(sto_test_twins,
          [ twin_case/2,                % +Topic, -Name
            twin_outputs/4,             % +Topic, +Name, -Flag, -Sound
            behaves_as_under_flag/2     % +Topic, +Name
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(filesex), [directory_file_path/3, make_directory_path/1]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(programs, [project_file/2]).
:- use_module(source_files, [with_folder/2, write_file/3]).

/** <module> One program in two new processes: as a sound file, and under the flag

The programs of a Topic are in test/data/twins/Topic.txt. Each starts with the line `=== Name`,
where options for swipl may follow, and defines main/0. A line `--- File` starts a further file of
the same program. The line `:- sound.` stands for the directive in one twin, and sets the flag in
the other.
*/

%!  twin_case(+Topic:atom, -Name:atom) is nondet.

twin_case(Topic, Name) :-
    program(Topic, Name, _, _).

program(Topic, Name, Options, ['main.pl'-Main|Others]) :-
    atomic_list_concat(['test/data/twins/', Topic, '.txt'], Relative),
    project_file(Relative, File),
    read_file_to_string(File, Text, [encoding(utf8)]),
    atomic_list_concat([_|Programs], '\n=== ', Text),
    member(Program, Programs),
    atomic_list_concat([First|Rest], '\n--- ', Program),
    titled(First, Title-Main),
    atomic_list_concat([Name|Options], ' ', Title),
    findall(Other, ( member(Part, Rest), titled(Part, Other) ), Others).

titled(Text, Title-Body) :-
    once(sub_atom(Text, Before, 1, After, '\n')),
    sub_atom(Text, 0, Before, _, Title),
    sub_atom(Text, _, After, 0, Body).

%!  behaves_as_under_flag(+Topic:atom, +Name:atom) is det.
%
%   Asserts that the program succeeds under the flag and prints something, and does the same as a
%   sound file.

behaves_as_under_flag(Topic, Name) :-
    twin_outputs(Topic, Name, FlagStatus-FlagText, Sound),
    assertion(( FlagStatus == exit(0), FlagText \== "" )),
    assertion(Sound == FlagStatus-FlagText).

%!  twin_outputs(+Topic:atom, +Name:atom, -Flag:pair, -Sound:pair) is det.
%
%   Each output is Status-Text. Text has both streams, without the numbers of variables.

twin_outputs(Topic, Name, Flag, Sound) :-
    once(program(Topic, Name, Options, Files)),
    with_folder(Folder,
                ( run(Folder, Files, Options, ':- set_prolog_flag(occurs_check, true).', Flag),
                  run(Folder, Files, Options, ':- use_module(library(sto)). :- sound_unification.',
                      Sound)
                )).

% The process starts outside the folder of its files, so that a relative load depends on its source.
run(Folder, Files, Options, Switch, Status-Text) :-
    directory_file_path(Folder, source, Sources),
    forall(member(File, Files), add_file(Sources, Switch, File)),
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    append([ ['120', Prolog, '-f', none, '--no-packs', '-q', '-p', Path], Options,
             ['-g', main, '-t', halt, 'source/main.pl']
           ],
           Arguments),
    directory_file_path(Folder, output, Output),
    setup_call_cleanup(open(Output, write, Out),
                       ( process_create(path(timeout), Arguments,
                                        [ cwd(Folder), stdin(null), stdout(stream(Out)),
                                          stderr(stream(Out)), process(Id)
                                        ]),
                         process_wait(Id, Status)
                       ),
                       close(Out)),
    read_file_to_string(Output, Printed, [encoding(utf8)]),
    without_variable_numbers(Printed, Text).

add_file(Folder, Switch, Name-Text) :-
    atomic_list_concat(Parts, ':- sound.', Text),
    atomic_list_concat(Parts, Switch, Switched),
    directory_file_path(Folder, Name, File),
    file_directory_name(File, Parent),
    make_directory_path(Parent),
    write_file(File, [], Switched).

without_variable_numbers(Printed, Text) :-
    string_codes(Printed, Codes),
    foldl(keep_code, Codes, 0-Kept, _-[]),
    string_codes(Text, Kept).

keep_code(Code, Last-Kept, State) :-
    (   Last == 0'_,
        code_type(Code, digit)
    ->  State = Last-Kept
    ;   Kept = [Code|Rest],
        State = Code-Rest
    ).
