:- module(compile, []).

/** <module> Compiles the library to `.qlf` files

The build runs `swipl -g compile:main compile.pl -- FOLDER`. prolog/sto/base/compiled.pl loads the
files, and says why they exist.
*/

:- dynamic folder/1, source/3.

% Some systems ship no .qlf files of SWI-Prolog's own library. Every sound file needs these.
shipped(lists).
shipped(apply).
shipped(assoc).
shipped(occurs).
shipped(pairs).

% boot.pl must run before anything is known to be up to date, and topic.pl is only included.
stays_source('base/boot.pl').
stays_source('builtins/rows/topic.pl').

% Every other file needs these to be loaded.
goes_first('base/compiled.pl').
goes_first('base/own_syntax.pl').

main :-
    current_prolog_flag(argv, [Given]),
    absolute_file_name(Given, Folder),
    assertz(folder(Folder)),
    empty_folder(Folder),
    root(Root),
    forall(shipped_file(File), compile_file(File)),
    forall(( goes_first(Path), atomic_list_concat([Root, prolog, sto, Path], /, File) ),
           compile_file(File)),
    forall(pack_file(File), compile_file(File)),
    findall(source(File, Time, Module), source(File, Time, Module), Sources),
    current_prolog_flag(version, Version),
    write_index(Folder, built(Version, Root, Sources)).

root(Root) :-
    module_property(compile, file(Here)),
    atom_concat(Root, '/scripts/compile.pl', Here).

empty_folder(Folder) :-
    (   exists_directory(Folder)
    ->  forall(( entry(Folder, File), exists_file(File) ), delete_file(File))
    ;   make_directory(Folder)
    ).

entry(Folder, Path) :-
    directory_files(Folder, Names),
    sort(Names, Sorted),
    '$member'(Name, Sorted),
    \+ sub_atom(Name, 0, _, _, '.'),
    atomic_list_concat([Folder, Name], /, Path).

file_under(Folder, File) :-
    entry(Folder, Path),
    (   exists_directory(Path)
    ->  file_under(Path, File)
    ;   file_name_extension(_, pl, Path),
        File = Path
    ).

shipped_file(File) :-
    shipped(Name),
    absolute_file_name(library(Name), File, [extensions([pl]), access(read), file_errors(fail)]).

pack_file(File) :-
    root(Root),
    atom_concat(Root, '/prolog/sto', Folder),
    file_under(Folder, File).

is_own(File) :-
    root(Root),
    atom_concat(Root, '/prolog/sto/', Folder),
    atom_concat(Folder, _, File).

% The faces are loaded by the user's own directive, so nothing would ask for their compiled files.
is_compiled(File) :-
    (   shipped_file(File)
    ->  true
    ;   root(Root),
        atom_concat(Root, '/prolog/sto/', Folder),
        atom_concat(Folder, Path, File),
        sub_atom(Path, _, _, _, /),
        \+ stays_source(Path)
    ).

% A file is compiled as it is loaded, and the files that it imports are compiled on the way.
compile_file(File) :-
    (   source(File, _, _)
    ->  true
    ;   is_compiled(File)
    ->  time_file(File, Time),
        setup_call_cleanup(open(File, read, In), module_name(In, Module), close(In)),
        assertz(source(File, Time, Module)),
        folder(Folder),
        atomic_list_concat([Folder, /, Module, '.qlf'], Output),
        load_files(compile:File, ['$qlf'(Output), imports([]), silent(true)])
    ;   time_file(File, Time),
        assertz(source(File, Time, []))
    ).

module_name(In, Module) :-
    read_term(In, Term, [module(system)]),
    (   Term = (:- module(Name, _))
    ->  Module = Name
    ;   Term \== end_of_file,
        module_name(In, Module)
    ).

% The index goes last, and whole, so that no process uses a folder that is half written.
write_index(Folder, Built) :-
    atom_concat(Folder, '/sources', Index),
    atom_concat(Index, '.new', New),
    setup_call_cleanup(open(New, write, Out, [type(binary)]), fast_write(Out, Built), close(Out)),
    rename_file(New, Index).

compiled_directive(use_module(Specification), Compiled) :-
    linked(Specification, all, Compiled).
compiled_directive(use_module(Specification, Imports), Compiled) :-
    linked(Specification, Imports, Compiled).
compiled_directive(reexport(Specification), reexport(File)) :-
    compiled_import(Specification, File).
compiled_directive(reexport(Specification, Imports), reexport(File, Imports)) :-
    compiled_import(Specification, File).
compiled_directive(autoload(Specification, Imports), autoload(File, Imports)) :-
    own_file(Specification, File).

% Operators are imported now, for the reader. The compiled file has no need of them.
linked(Specification, Imports, sto_compiled:link(Importer, File, Module, Predicates)) :-
    prolog_load_context(module, Importer),
    compiled_import(Specification, File),
    source(File, _, Module),
    (   Imports == all
    ->  module_property(Module, exports(Predicates)),
        outside_the_file(use_module(Importer:File))
    ;   findall(Import, ( '$member'(Import, Imports), Import \= op(_, _, _) ), Predicates),
        outside_the_file(use_module(Importer:File, Imports))
    ).

compiled_import(Specification, File) :-
    source_named(Specification, File),
    is_compiled(File),
    outside_the_file(compile_file(File)).

own_file(Specification, File) :-
    source_named(Specification, File),
    is_own(File).

source_named(Specification, File) :-
    absolute_file_name(Specification, File, [extensions([pl]), access(read), file_errors(fail)]).

:- meta_predicate outside_the_file(0).

outside_the_file(Goal) :-
    setup_call_cleanup('$compilation_mode'(Mode, database), Goal, '$set_compilation_mode'(Mode)).

:- multifile system:term_expansion/2.

system:term_expansion((:- Directive), (:- Compiled)) :-
    folder(_),
    nonvar(Directive),
    prolog_load_context(source, File),
    is_own(File),
    compiled_directive(Directive, Compiled).
