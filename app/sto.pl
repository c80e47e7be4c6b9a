#!/usr/bin/env -S sh -c 'case $(locale charmap 2>&-) in ANSI*|*ASCII) export LC_ALL=C.UTF-8;; esac; exec swipl "$0" "$@"'
:- module(sto_app, []).
% The collector's thread starts on demand, and fork/1 does not see one that is just starting. The
% child would inherit its locks and wait for ever.
:- set_prolog_gc_thread(false).
% The user's initialization file may have set these. library(main) cannot be read under `iso`.
:- set_prolog_flag(iso, false).
:- set_prolog_flag(occurs_check, false).
:- use_module(library(main), [main/0]).

/** <module> The sto command

Run it by its path, or as `swipl sto` on SWI-Prolog 9.1.18 and later. `--help` says what it does.

SWI-Prolog aborts at start if the locale is plain ASCII and an argument or the working directory is
not. So the first line of this file chooses UTF-8 in that case.
*/

% The files that are checked must get this copy of library(sto), wherever the script is linked from.
:- prolog_load_context(file, Script),
   (   read_link(Script, _, Target)
   ->  true
   ;   Target = Script
   ),
   absolute_file_name('../prolog', Library, [relative_to(Target), file_type(directory)]),
   asserta(user:file_search_path(library, Library)).

:- use_module(library(sto/command/main), [run_command/2]).

:- initialization(main, main).

main(Arguments) :-
    run_command(Arguments, Status),
    halt(Status).
