:- module(sto_test_imports,
          [ library_imports/3           % +Root, -Files, -Imports
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(filesex), [directory_file_path/3, directory_member/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(readutil), [read_file_to_terms/3]).

/** <module> Which files of a library depend on which, read from their text
*/

%!  library_imports(+Root:atom, -Files:list(atom), -Imports:list) is det.
%
%   Files are the Prolog files below the folder Root, by their paths from there. Imports has
%   import(From, To, loads) if From loads To, and import(From, To, names) if From has a term
%   Module:Goal with the module of To. That term may stand anywhere, since code that writes a call
%   depends on its target as much as code that makes the call.

library_imports(Root, Files, Imports) :-
    findall(Path, directory_member(Root, Path, [recursive(true), extensions([pl])]), Paths),
    in_temporary_module(Syntax,
                        maplist(sto_test_imports:declare_operators(Syntax), Paths),
                        maplist(sto_test_imports:read_source(Root, Syntax), Paths, Sources)),
    findall(File, member(source(File, _, _), Sources), Files),
    findall(import(From, To, How), ( imports(Root, Sources, From, To, How), From \== To ), Found),
    sort(Found, Imports).

% Each file is read with the operators of all files, since it may import any of them.
declare_operators(Syntax, Path) :-
    setup_call_cleanup(open(Path, read, In, [encoding(utf8)]),
                       findall(Term, readable_term(In, Term), Terms),
                       close(In)),
    forall(( member((:- Directive), Terms),
             sub_term(Operator, Directive),
             ground(Operator),
             Operator = op(Priority, Type, Names)
           ),
           op(Priority, Type, Syntax:Names)).

readable_term(In, Term) :-
    repeat,
    (   at_end_of_stream(In)
    ->  !,
        fail
    ;   read_term(In, Term, [syntax_errors(quiet)])
    ).

read_source(Root, Syntax, Path, source(File, Path, Terms)) :-
    directory_file_path(Root, File, Path),
    read_file_to_terms(Path, Terms, [module(Syntax), encoding(utf8)]).

imports(Root, Sources, From, To, How) :-
    member(source(From, Path, Terms), Sources),
    sub_term(Term, Terms),
    compound(Term),
    (   Term = Module:Goal
    ->  How = names,
        atom(Module),
        \+ subsumes_term(_/_, Goal),
        member(source(To, _, [(:- module(Module, _))|_]), Sources)
    ;   How = loads,
        loaded_file(Term, Specification),
        resolved(Specification, Root, Path, Target),
        member(source(To, Target, _), Sources)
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
