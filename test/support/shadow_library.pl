:- module(shadow_library,
          [ shadow_libraries/1,         % +Libraries
            unused_copy/1,              % -Library
            library_parts/4             % +Library, -Module, -Exports, -Rest
          ]).
:- use_module(library(filesex), [directory_file_path/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(source_files, [write_file/3]).

/** <module> Sound copies that stand in for modules of SWI-Prolog's library

A copy keeps the name of its module, and serves the whole process. If the original is loaded
already, the copy gets another name, and serves the code outside the library.
*/

%   copy(Library, OriginalFile, CopyFile, Serves), where Serves is `all` or `programs`.

:- dynamic copy/4.

%!  shadow_libraries(+Libraries:list) is det.
%
%   Writes the copies into the working directory, and imports them into `user`.

shadow_libraries(Libraries) :-
    use_module(library(sto/sound/loader), []),
    forall(member(Library, Libraries), write_copy(Library)),
    forall(copy(_, _, Copy, _), user:use_module(Copy)).

write_copy(Library) :-
    library_file(Library, Original),
    library_parts(Library, Module, Exports, Rest),
    (   source_file(Original)
    ->  atom_concat(sound_, Module, Name),
        Serves = programs
    ;   Name = Module,
        Serves = all
    ),
    format(string(Text),
           ":- module(~q, ~k). :- encoding(utf8). :- set_module(base(system)).~n\c
            :- use_module(library(sto), [sound_unification/0]). :- sound_unification.~n~w",
           [Name, Exports, Rest]),
    working_directory(Folder, Folder),
    file_name_extension(Name, pl, Base),
    directory_file_path(Folder, Base, Copy),
    write_file(Copy, [], Text),
    assertz(copy(Library, Original, Copy, Serves)).

library_file(Library, File) :-
    absolute_file_name(library(Library), File, [extensions([pl]), access(read)]).

%!  library_parts(+Library, -Module:atom, -Exports:list, -Rest:string) is det.
%
%   The installed source of Library declares Module with Exports, and goes on with the text Rest.

library_parts(Library, Module, Exports, Rest) :-
    library_file(Library, File),
    read_file_to_string(File, Text, [encoding(utf8)]),
    setup_call_cleanup(open_string(Text, In), header(In, Module, Exports, Rest), close(In)).

header(In, Module, Exports, Rest) :-
    read_term(In, Term, []),
    (   Term = (:- module(Module, Exports))
    ->  read_string(In, _, Rest)
    ;   Term \== end_of_file,
        header(In, Module, Exports, Rest)
    ).

:- multifile user:prolog_load_file/2.

user:prolog_load_file(Module:Specification, Options) :-
    \+ \+ copy(_, _, _, _),
    absolute_file_name(Specification, File,
                       [extensions([pl, '']), access(read), file_errors(fail)]),
    copy(_, File, Copy, Serves),
    (   Serves == all
    ->  true
    ;   \+ module_property(Module, class(library)),
        \+ sub_atom(Module, 0, _, _, sto_)
    ),
    load_files(Module:Copy, Options).

%!  unused_copy(-Library) is nondet.
%
%   No version has a clause from the copy of Library.

unused_copy(Library) :-
    copy(Library, _, Copy, _),
    \+ ( between(1, 1000, Number),
         atom_concat('sound#', Number, Layer),
         current_module(Layer),
         '$c_current_predicate'(_, Layer:Head),
         '$get_predicate_attribute'(Layer:Head, number_of_clauses, _),
         nth_clause(Layer:Head, _, Ref),
         clause_property(Ref, file(Copy))
       ).
