:- module(sto_test_programs,
          [ load_program/2,             % +Text, -Module
            load_program/3,             % +Text, -Module, -File
            messages_of/2,              % :Goal, -Messages
            project_file/2              % +Relative, -Absolute
          ]).
:- use_module(library(gensym), [gensym/2]).

/** <module> Programs for tests, loaded from text
*/

:- meta_predicate messages_of(0, -).

%!  load_program(+Text, -Module:atom) is det.
%!  load_program(+Text, -Module:atom, -File:atom) is det.
%
%   Writes Text to a temporary File, which lasts until halt, and loads it into a fresh Module that
%   imports library(sto). Nothing is added to Text, so its lines and columns hold. If Text declares
%   a module, Module is that one.

load_program(Text, Module) :-
    load_program(Text, Module, _).

load_program(Text, Module, File) :-
    tmp_file_stream(File, Out, [extension(pl), encoding(utf8)]),
    call_cleanup(write(Out, Text), close(Out)),
    with_mutex(sto_test_programs, gensym(program_, Fresh)),
    Fresh:use_module(library(sto)),
    load_files(Fresh:File, [encoding(utf8), silent(true)]),
    (   source_file_property(File, module(Declared))
    ->  Module = Declared
    ;   Module = Fresh
    ).

%!  messages_of(:Goal, -Messages:list) is semidet.
%
%   Runs Goal once. Messages has message(Kind, Term, Text) for each message that it would print.

:- thread_local collected/1.

% The hook goes ahead of plunit's, which in later versions fails a test on any warning.
messages_of(Goal, Messages) :-
    retractall(collected(_)),
    Hook = (user:thread_message_hook(Term, Kind, Lines) :- collect(Term, Kind, Lines)),
    setup_call_cleanup(asserta(Hook, Ref), once(Goal), erase(Ref)),
    findall(Message, retract(collected(Message)), Messages).

:- public collect/3.

collect(Term, Kind, Lines) :-
    Kind \== silent,
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    assertz(collected(message(Kind, Term, Text))).

%!  project_file(+Relative, -Absolute:atom) is det.
%
%   Absolute is the path Relative, taken from the root of the project.

project_file(Relative, Absolute) :-
    module_property(sto_test_programs, file(Here)),
    atom_concat('../../', Relative, Path),
    absolute_file_name(Path, Absolute, [relative_to(Here)]).
