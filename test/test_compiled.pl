:- module(test_compiled, []).
:- use_module(library(filesex)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(plunit)).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(support/programs, [project_file/2]).

/** <module> The library loads from its compiled files, and never from one that is out of date

The tests work on a copy of the library, which they build and edit.
*/

:- dynamic copy/1.

build_copy :-
    tmp_file(compiled, Root),
    assertz(copy(Root)),
    make_directory(Root),
    forall(member(Folder, [prolog, scripts]),
           ( project_file(Folder, From), in_copy(Folder, To), copy_directory(From, To) )),
    in_copy(build, Build),
    make_directory(Build),
    getenv('STO_LIBRARY', Library),
    in_copy('build/sto.so', Own),
    copy_file(Library, Own),
    in_copy('scripts/compile.pl', Script),
    in_copy('build/compiled', Compiled),
    prolog_says(['-g', 'compile:main', '-t', halt, Script, --, Compiled], "").

remove_copy :-
    retract(copy(Root)),
    delete_directory_and_contents(Root).

in_copy(Path, File) :-
    copy(Root),
    directory_file_path(Root, Path, File).

prolog_says(Arguments, Output) :-
    current_prolog_flag(executable, Prolog),
    in_copy(prolog, Folder),
    atom_concat('library=', Folder, Path),
    in_copy('build/sto.so', Library),
    append(['-f', none, '--no-packs', '--on-warning=status', '-p', Path], Arguments, All),
    process_create(Prolog, All, [ environment(['STO_LIBRARY'=Library]), stdin(null),
                                  stdout(pipe(Out)), process(Process)
                                ]),
    call_cleanup(read_string(Out, _, Said), close(Out)),
    process_wait(Process, exit(0)),
    Output = Said.

% Read are the library's files that a process reads as text in order to run a sound file.
files_read(Flags, Read) :-
    in_copy('program.pl', Program),
    setup_call_cleanup(
        open(Program, write, Out),
        format(Out, ":- dynamic seen/1.~n\c
                     system:term_expansion(end_of_file, _) :-~n\c
                         prolog_load_context(source, File), file_base_name(File, Name),~n\c
                         sub_atom(File, _, _, _, '/prolog/sto'), assertz(user:seen(Name)), fail.~n\c
                     :- ~q.~n\c
                     :- use_module(library(sto)).~n\c
                     :- sound_unification.~n\c
                     less(N, s(N)).~n\c
                     main :- \\+ less(s(X), X), findall(N, seen(N), All), writeq(All).~n",
               [Flags]),
        close(Out)),
    prolog_says(['-g', main, '-t', halt, Program], Output),
    term_string(Names, Output),
    sort(Names, Read).

files_read_after_edit(Path, Read) :-
    in_copy(Path, File),
    time_file(File, Before),
    setup_call_cleanup(( get_time(Now), Later is Now + 5, set_time_file(File, _, [modified(Later)]) ),
                       files_read(true, Read),
                       set_time_file(File, _, [modified(Before)])).

:- begin_tests(compiled, [setup(build_copy), cleanup(remove_copy)]).

test(only_two_files_are_read,
     [ forall(member(Flags, [true, set_prolog_flag(optimise, true)])),
       Read == ['boot.pl', 'sto.pl']
     ]) :-
    files_read(Flags, Read).

test(a_changed_file_is_read_again,
     [ forall(member(Name-Path, [ 'links.pl'-'prolog/sto/sound/links.pl',
                                  'face.pl'-'prolog/sto/face.pl'
                                ])),
       Read == Expected
     ]) :-
    sort([Name, 'boot.pl', 'sto.pl'], Expected),
    files_read_after_edit(Path, Read).

test(a_changed_record_outdates_its_users) :-
    files_read_after_edit('prolog/sto/program/records.pl', Read),
    assertion(memberchk('links.pl', Read)).

:- end_tests(compiled).
