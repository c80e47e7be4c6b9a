:- module(sto_bench_copies,
          [ program_copy/4,             % +Relative, +How, -Module, -File
            load_copy/3,                % +Relative, +How, -Module
            under_plain_flag/1          % :Goal
          ]).
:- use_module(library(gensym), [gensym/2]).
:- use_module('../../test/support/programs', [project_file/2]).

/** <module> One program of the project, loaded unchecked or as a sound file
*/

:- meta_predicate under_plain_flag(0).

%!  program_copy(+Relative:atom, +How:oneof([plain,sound]), -Module:atom, -File:atom) is det.
%!  load_copy(+Relative:atom, +How:oneof([plain,sound]), -Module:atom) is det.
%
%   File, which lasts until halt, includes the file Relative in a fresh Module.

program_copy(Relative, How, Module, File) :-
    project_file(Relative, Original),
    gensym(copy_, Module),
    tmp_file_stream(File, Out, [extension(pl), encoding(utf8)]),
    call_cleanup(forall(directive(How, Module, Original, Goal), format(Out, ':- ~q.~n', [Goal])),
                 close(Out)).

directive(_, Module, _, module(Module, [])).
directive(sound, _, _, use_module(library(sto))).
directive(sound, _, _, sound_unification).
directive(_, _, Original, include(Original)).

load_copy(Relative, How, Module) :-
    program_copy(Relative, How, Module, File),
    load_files(File, [silent(true)]).

%!  under_plain_flag(:Goal) is semidet.
%
%   Runs Goal once as a user of the flag would.

under_plain_flag(Goal) :-
    setup_call_cleanup(set_prolog_flag(occurs_check, true),
                       once(Goal),
                       set_prolog_flag(occurs_check, false)).
