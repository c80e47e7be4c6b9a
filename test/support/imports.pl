:- module(sto_test_imports,
          [ library_imports/3           % +Root, -Files, -Imports
          ]).
:- use_module(library(filesex), [directory_file_path/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library_text, [library_sources/2]).

/** <module> Which files of a library depend on which, read from their text
*/

%!  library_imports(+Root:atom, -Files:list(atom), -Imports:list) is det.
%
%   Files are the Prolog files below the folder Root, by their paths from there. Imports has
%   import(From, To, loads) if From loads To, and import(From, To, names) if From has a term
%   Module:Goal with the module of To. That term may stand anywhere, since code that writes a call
%   depends on its target as much as code that makes the call.

library_imports(Root, Files, Imports) :-
    library_sources(Root, Sources),
    findall(File, member(source(File, _), Sources), Files),
    findall(import(From, To, How), ( imports(Root, Sources, From, To, How), From \== To ), Found),
    sort(Found, Imports).

imports(Root, Sources, From, To, How) :-
    member(source(From, Terms), Sources),
    member(Clause-_, Terms),
    sub_term(Term, Clause),
    compound(Term),
    (   Term = Module:Goal
    ->  How = names,
        atom(Module),
        \+ subsumes_term(_/_, Goal),
        member(source(To, [(:- module(Module, _))-_|_]), Sources)
    ;   How = loads,
        loaded_file(Term, Specification),
        directory_file_path(Root, From, Importer),
        resolved(Specification, Root, Importer, Target),
        directory_file_path(Root, To, Target)
    ).

loaded_file(Goal, Specification) :-
    compound_name_arguments(Goal, Name, [Qualified|_]),
    memberchk(Name, [use_module, autoload, reexport, ensure_loaded, load_files, consult, include]),
    (   subsumes_term(_:_, Qualified)
    ->  Qualified = _:Files
    ;   Files = Qualified
    ),
    ground(Files),
    (   is_list(Files)
    ->  member(Specification, Files)
    ;   Specification = Files
    ).

resolved(Specification, Root, Importer, Target) :-
    (   Specification = library(Relative)
    ->  Folder = Root
    ;   Relative = Specification,
        file_directory_name(Importer, Folder)
    ),
    format(atom(Name), "~w", [Relative]),
    Options = [relative_to(Folder), extensions([pl, '']), access(read), file_errors(fail)],
    absolute_file_name(Name, Target, Options).
