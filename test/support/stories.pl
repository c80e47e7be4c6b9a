:- module(sto_test_stories,
          [ story_outcomes/3,           % +Way, +Steps, -Outcomes
            save/2,                     % +Name, +Text
            load/2,                     % +Name, +Text
            load_qlf/2,                 % +Name, +Text
            unload/1                    % +Name
          ]).
:- use_module(library(apply), [exclude/3, maplist/3]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(process), [process_create/3]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module(library(sto), []).
:- use_module(flags, [with_flag/2]).
:- use_module(programs, [messages_of/2, project_file/2]).
:- use_module(source_files, [with_folder/2, write_file/3]).

/** <module> Programs that change while they run

A _story_ is a list of steps, each of which is the text of a goal, or Name = Text to load a file. In
all texts, `@` stands for the name of the story's module, which is new each time. The file `main`
and those whose name starts with `sound` are sound.
*/

:- dynamic setting/3.

%!  story_outcomes(+Way, +Steps:list, -Outcomes:list) is det.
%
%   Way is sound(Patience), or `flag` for plain files under the flag `occurs_check`.

story_outcomes(Way, Steps, Outcomes) :-
    gensym(story_, Module),
    Module:use_module(library(sto)),
    forall(( module_property(sto_test_stories, exports(Exports)), member(PI, Exports) ),
           Module:import(sto_test_stories:PI)),
    with_folder(Folder,
                setup_call_cleanup(asserta(setting(Way, Module, Folder), Ref),
                                   messages_of(in_way(Way, maplist(outcome, Steps, Outcomes)), _),
                                   erase(Ref))).

in_way(flag, Goal) :-
    with_flag(occurs_check-true, Goal).
in_way(sound(Patience), Goal) :-
    create_prolog_flag(sto_patience, 1, [type(term), keep(true)]),
    with_flag(sto_patience-Patience, with_flag(occurs_check-false, Goal)).

outcome(Name = Text, Outcome) =>
    load(Name, Text),
    Outcome = loaded.
outcome(Text, Outcome) =>
    setting(_, Module, _),
    own_text(Text, Own),
    term_string(Goal, Own, [variable_names(All)]),
    exclude(is_hidden, All, Names),
    catch(findall(Names, Module:Goal, Answers), error(Formal, _), Answers = error(Formal)),
    (   acyclic_term(Answers)
    ->  mapsubterms(anonymous(Module), Answers, Anonymous),
        numbervars(Anonymous, 0, _, [attvar(skip)]),
        Outcome = Text-Anonymous
    ;   Outcome = Text-cyclic
    ).

is_hidden(Name = _) :-
    sub_atom(Name, 0, _, _, '_').

anonymous(Module, Atom, @) :-
    atom(Atom),
    sub_atom(Atom, 0, _, _, Module).

own_text(Text, Own) :-
    setting(_, Module, _),
    atomic_list_concat(Parts, @, Text),
    atomic_list_concat(Parts, Module, Own).

%!  save(+Name:atom, +Text) is det.
%!  load(+Name:atom, +Text) is det.
%!  load_qlf(+Name:atom, +Text) is det.
%!  unload(+Name:atom) is det.
%
%   For the goals of a story. save/2 only writes the file, and load_qlf/2 loads a `.qlf` file that
%   another process made of Text.

save(Name, Text) :-
    written(Name, Text, _, _).

load(Name, Text) :-
    written(Name, Text, Module, File),
    load_files(Module:File, []).

load_qlf(Name, Text) :-
    written(Name, Text, Module, File),
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    format(atom(Goal), "~q", [(Module:use_module(library(sto)), qcompile(Module:File))]),
    process_create(Prolog, ['-f', none, '--no-packs', '-p', Path, '-g', Goal, '-t', halt], []),
    file_name_extension(Base, pl, File),
    file_name_extension(Base, qlf, Compiled),
    load_files(Module:Compiled, []).

unload(Name) :-
    file(Name, File),
    unload_file(File).

written(Name, Text, Module, File) :-
    setting(Way, Module, _),
    file(Name, File),
    own_text(Text, Own),
    (   Way = sound(_),
        ( Name == main ; sub_atom(Name, 0, _, _, sound) )
    ->  atom_concat(':- sound_unification. ', Own, Whole)
    ;   Whole = Own
    ),
    write_file(File, [], Whole),
    !.

file(Name, File) :-
    setting(_, _, Folder),
    atomic_list_concat([Folder, /, Name, '.pl'], File).
