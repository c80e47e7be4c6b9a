:- module(sto_test_library_text,
          [ library_sources/2           % +Root, -Sources
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(filesex), [directory_file_path/3, directory_member/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module(library(occurs), [sub_term/2]).

/** <module> The terms of a library's files, read without loading them
*/

%!  library_sources(+Root:atom, -Sources:list) is det.
%
%   Sources has source(File, Terms) for each Prolog file below the folder Root, in the order of
%   File, which is its path from Root. Terms has Term-SubtermPositions for each term of the file.

library_sources(Root, Sources) :-
    findall(Path, directory_member(Root, Path, [recursive(true), extensions([pl])]), Found),
    sort(Found, Paths),
    in_temporary_module(Syntax,
                        maplist(sto_test_library_text:declare_operators(Syntax), Paths),
                        maplist(sto_test_library_text:read_source(Root, Syntax), Paths, Sources)).

% Each file is read with the operators of all files, since it may import any of them.
declare_operators(Syntax, Path) :-
    file_terms(Path, [syntax_errors(quiet)], Terms),
    forall(( member((:- Directive)-_, Terms),
             sub_term(Operator, Directive),
             ground(Operator),
             Operator = op(Priority, Type, Names)
           ),
           op(Priority, Type, Syntax:Names)).

read_source(Root, Syntax, Path, source(File, Terms)) :-
    directory_file_path(Root, File, Path),
    file_terms(Path, [module(Syntax)], Terms).

file_terms(Path, Options, Terms) :-
    setup_call_cleanup(open(Path, read, In, [encoding(utf8)]),
                       findall(Term, stream_term(In, Options, Term), Terms),
                       close(In)).

stream_term(In, Options, Term-Positions) :-
    repeat,
    (   at_end_of_stream(In)
    ->  !,
        fail
    ;   read_term(In, Term, [subterm_positions(Positions)|Options])
    ).
