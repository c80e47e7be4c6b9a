:- module(compile, []).

/** <module> Compiles the library to `.qlf` files

The build runs `swipl -g compile:main compile.pl -- FOLDER`. prolog/sto/base/compiled.pl loads the
files, and says why they exist.
*/

:- dynamic folder/1, source/2, built_in/1.

% Some systems ship no .qlf files of SWI-Prolog's own library. Every sound file needs these.
shipped(lists).
shipped(apply).
shipped(assoc).
shipped(occurs).
shipped(pairs).

% boot.pl must run before anything is known to be up to date, and topic.pl is only included. The
% user's own directive loads the others, so nothing would ask for their compiled files.
stays_source('base/boot.pl').
stays_source('builtins/rows/topic.pl').
stays_source('dif.pl').
stays_source('eager.pl').

% Every other file needs these to be loaded.
goes_first('base/compiled.pl').
goes_first('base/own_syntax.pl').

% The compiled files depend on the text of these, and on that of each file which declares a record.
always_built_in('base/compiled.pl').
always_built_in('base/record.pl').
always_built_in('builtins/rows/topic.pl').

main :-
    current_prolog_flag(argv, [Given]),
    absolute_file_name(Given, Folder),
    assertz(folder(Folder)),
    empty_folder(Folder),
    get_time(Now),
    forall(goes_first(Path), ( own_file(Path, File), compile_file(File) )),
    forall(shipped_file(File), compile_file(File)),
    forall(pack_file(File), compile_file(File)),
    forall(( always_built_in(Path), own_file(Path, File) ), assertz(built_in(File))),
    setof(File, built_in(File), BuiltIn),
    own_file('base/compiled.pl', Loader),
    output_name(Loader, LoaderName),
    root(Root),
    current_prolog_flag(version, Version),
    write_stamp(Folder, built(Version, Root, Now, BuiltIn, LoaderName)).

own_file(Path, File) :-
    root(Root),
    atomic_list_concat([Root, prolog, sto, Path], /, File).

% compiled.pl gives the names, and so cannot be asked before it is compiled itself.
output_name(File, Name) :-
    (   own_file('base/compiled.pl', File)
    ->  Name = 'loader.qlf'
    ;   call(sto_compiled:compiled_name, File, Name)
    ).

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

is_compiled(File) :-
    (   shipped_file(File)
    ->  true
    ;   root(Root),
        atom_concat(Root, '/prolog/sto/', Folder),
        atom_concat(Folder, Path, File),
        \+ stays_source(Path)
    ).

% A file is compiled as it is loaded, and the files that it imports are compiled on the way.
compile_file(File) :-
    (   is_compiled(File),
        \+ source(File, _)
    ->  setup_call_cleanup(open(File, read, In), module_name(In, Module), close(In)),
        assertz(source(File, Module)),
        folder(Folder),
        output_name(File, Name),
        atomic_list_concat([Folder, Name], /, Output),
        load_files(sto:File, ['$qlf'(Output), imports([]), silent(true)])
    ;   true
    ).

module_name(In, Module) :-
    read_term(In, Term, [module(system)]),
    (   Term = (:- module(Name, _))
    ->  Module = Name
    ;   Term = (:- encoding(_))
    ->  module_name(In, Module)
    ;   Module = sto                    % face.pl
    ).

% The stamp goes last, and whole, so that no process uses a folder that is half written.
write_stamp(Folder, Built) :-
    atom_concat(Folder, '/built', Stamp),
    atom_concat(Stamp, '.new', New),
    setup_call_cleanup(open(New, write, Out, [type(binary)]), fast_write(Out, Built), close(Out)),
    rename_file(New, Stamp).

compiled_directive(use_module(Specification), Compiled) :-
    linked(Specification, all, Compiled).
compiled_directive(use_module(Specification, Imports), Compiled) :-
    linked(Specification, Imports, Compiled).
compiled_directive(reexport(Specification), reexport(File)) :-
    compiled_import(Specification, File).
compiled_directive(reexport(Specification, Imports), reexport(File, Imports)) :-
    compiled_import(Specification, File).
compiled_directive(autoload(Specification, Imports), (Declaration, autoload(File, Imports))) :-
    source_named(Specification, File),
    Declaration = discontiguous('$autoload'/3).     % Else 10.x reads the whole library's index.

% Operators are imported now, for the reader. The compiled file has no need of them.
linked(Specification, Imports, sto_compiled:link(Importer, File, Module, Predicates)) :-
    prolog_load_context(module, Importer),
    compiled_import(Specification, File),
    source(File, Module),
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

source_named(Specification, File) :-
    absolute_file_name(Specification, File, [extensions([pl]), access(read), file_errors(fail)]).

:- meta_predicate outside_the_file(0).

outside_the_file(Goal) :-
    setup_call_cleanup('$compilation_mode'(Mode, database), Goal, '$set_compilation_mode'(Mode)).

:- multifile system:term_expansion/2.

system:term_expansion(sto_record:declared(_, _, _), _) :-
    prolog_load_context(source, File),
    assertz(built_in(File)),
    fail.
system:term_expansion((:- Directive), (:- Compiled)) :-
    folder(_),
    nonvar(Directive),
    prolog_load_context(source, File),
    (   is_own(File)
    ->  true
    ;   Directive = autoload(_, _),
        shipped_file(File)
    ),
    compiled_directive(Directive, Compiled).
