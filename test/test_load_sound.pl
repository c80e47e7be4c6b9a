:- module(test_load_sound, []).
:- use_module(library(plunit)).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(filesex), [directory_file_path/3, set_time_file/3]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(make), [make/0]).
:- use_module(library(sto)).
:- use_module(support/programs, [messages_of/2]).
:- use_module(support/source_files, [with_folder/2, write_file/3]).

/** <module> load_sound/1,2: one switch for a whole project

In the text of a file, `@` stands for the module that the project is loaded into.
*/

:- meta_predicate with_project(+, -, 0).

% Project is Module:Folder. Its files are unloaded at the end, or make/0 would look for them.
with_project(Files, Module:Folder, Goal) :-
    gensym(project_, Module),
    with_folder(Folder,
                ( forall(member(Name-Text, Files), save(Module:Folder, Name, Text)),
                  call_cleanup(Goal, forall(loaded_from(Folder, File), unload_file(File)))
                )).

loaded_from(Folder, File) :-
    findall(Source, ( source_file(Source), file_directory_name(Source, Folder) ), Sources),
    member(File, Sources).

path(_:Folder, Name, Path) :-
    file_name_extension(Name, pl, Base),
    directory_file_path(Folder, Base, Path).

file(Module:Folder, Name, Module:Path) :-
    path(Module:Folder, Name, Path).

save(Module:Folder, Name, Text) :-
    path(Module:Folder, Name, Path),
    atomic_list_concat(Parts, @, Text),
    atomic_list_concat(Parts, Module, Own),
    write_file(Path, [], Own).

edit(Project, Name, Text) :-
    path(Project, Name, Path),
    time_file(Path, Before),
    save(Project, Name, Text),
    Later is Before + 10,
    set_time_file(Path, _, [modified(Later)]).

switch(Project, Name, Options) :-
    file(Project, Name, File),
    load_sound(File, Options).

load(Project, Name) :-
    file(Project, Name, File),
    load_files(File, []).

% What a call from unchecked code does, for each predicate that joins its two arguments.
verdicts(Module:_, Names, Verdicts) :-
    findall(Verdict, ( member(Name, Names), verdict(Module:Name, Verdict) ), Verdicts).

verdict(Closure, Verdict) :-
    assertion(call(Closure, a, a)),
    catch(( call(Closure, X, f(X)) -> Verdict = cycle ; Verdict = none ),
          error(occurs_check(_, _), context(_, Place)),
          ( file_base_name(Place, Base), Verdict = error(Base) )).

%   way(Text, Part): the file `main` with Text gets part/2 from the file Part.

way(":- consult(part).", "part(X, X).").
way(":- [part].", "part(X, X).").
way(":- ensure_loaded(part).", "part(X, X).").
way(":- include(part).", "part(X, X).").
way(":- use_module(part).", ":- module(@_part, [part/2]). part(X, X).").
way(":- module(@_main, []). :- reexport(part).", ":- module(@_part, [part/2]). part(X, X).").
way(":- autoload(part).", ":- module(@_part, [part/2]). part(X, X).").
way(":- prolog_load_context(directory, D), initialization(consult(D/part)).", "part(X, X).").
way(":- use_module(library(sto)). :- sound_unification. :- consult(part).",
    ":- use_module(library(sto)). part(X, X). :- sound_unification.").

:- begin_tests(load_sound).

test(every_way_of_loading, [forall(way(Main, Part)), Verdicts == [none]]) :-
    with_project([main-Main, part-Part], Project,
                 ( switch(Project, main, []), verdicts(Project, [part], Verdicts) )).
test(make_follows_every_way_of_loading, [forall(way(Main, Part)), Verdicts == [none]]) :-
    (   sub_string(Main, 0, _, _, ":- module")
    ->  First = ":- module(@_main, [])."
    ;   First = "first."
    ),
    with_project([main-First, part-Part], Project,
                 ( switch(Project, main, []),
                   edit(Project, main, Main),
                   messages_of(make, _),
                   verdicts(Project, [part], Verdicts)
                 )).
test(a_list_of_files, Verdicts == [none, none]) :-
    with_project([one-"one(X, X).", two-"two(X, X)."], Project,
                 ( file(Project, one, One),
                   file(Project, two, Two),
                   load_sound([One, Two]),
                   verdicts(Project, [one, two], Verdicts)
                 )).
test(make_keeps_files_and_option, Verdicts == [error('main.pl:2'), error('part.pl:1'), cycle]) :-
    with_project([main-":- ensure_loaded(part).", part-"part(_, _).", plain-"plain(_, _)."], Project,
                 ( switch(Project, main, [on_cycle(error)]),
                   load(Project, plain),
                   edit(Project, main, ":- ensure_loaded(part).\nmain(X, X)."),
                   edit(Project, part, "part(X, X)."),
                   edit(Project, plain, "plain(X, X)."),
                   messages_of(make, _),
                   verdicts(Project, [main, part, plain], Verdicts)
                 )).
test(files_loaded_otherwise_are_not_affected, Verdicts == [cycle, none, cycle, cycle]) :-
    with_project([ before-":- module(@_before, [before/2]). before(X, X).",
                   main-":- use_module(before). :- use_module(library(pairs)).
                         main(X, Y) :- before(X, Y).",
                   after-"after(X, X). shipped(X, Y) :- pairs_keys([X-_], [Y])."
                 ],
                 Project,
                 ( load(Project, before),
                   switch(Project, main, []),
                   load(Project, after),
                   verdicts(Project, [before, main, after, shipped], Verdicts)
                 )).
test(another_thread_is_not_affected, Verdicts == [cycle]) :-
    with_project([ main-":- prolog_load_context(directory, D),
                            thread_create(consult(D/other), T), thread_join(T).",
                   other-"other(X, X)."
                 ],
                 Project,
                 ( switch(Project, main, []), verdicts(Project, [other], Verdicts) )).
test(an_exception_turns_the_switch_off, Verdicts == [none, cycle]) :-
    with_project([main-"main(X, X). :- throw(ball).", after-"after(X, X)."], Project,
                 ( messages_of(catch(switch(Project, main, []), ball, true), _),
                   load(Project, after),
                   verdicts(Project, [main, after], Verdicts)
                 )).
test(unloading_ends_it, Verdicts == [cycle, none, cycle]) :-
    with_project([main-"main(X, X)."], Project,
                 findall(Verdict,
                         ( path(Project, main, Path),
                           member(Step, [ load(Project, main), switch(Project, main, []),
                                          ( unload_file(Path), load(Project, main) )
                                        ]),
                           call(Step),
                           verdicts(Project, [main], [Verdict])
                         ),
                         Verdicts)).
test(a_directive_with_an_option_wins, Verdicts == [none, error('part.pl:2'), none]) :-
    with_project([ main-"main(X, X). :- consult(part).",
                   part-":- use_module(library(sto)). :- sound_unification([on_cycle(error)]).
                         part(X, X). :- consult(last).",
                   last-"last(X, X)."
                 ],
                 Project,
                 ( switch(Project, main, []), verdicts(Project, [main, part, last], Verdicts) )).
test(a_plain_qlf_file, [forall(member(Kept, [true, false])), Verdicts == [none]]) :-
    with_project([main-":- module(@_main, [main/2]). main(X, X)."], Project,
                 ( path(Project, main, Path),
                   Project = Module:_,
                   qcompile(Module:Path),
                   unload_file(Path),
                   ( Kept == true -> true ; delete_file(Path) ),
                   file_name_extension(Base, pl, Path),
                   load_sound(Module:Base),
                   verdicts(Project, [main], Verdicts)
                 )).
test(the_checks_are_listed, Lines == [2]) :-
    with_project([main-"apart(_, _).\nmain(X, X)."], Project,
                 ( switch(Project, main, []),
                   path(Project, main, Path),
                   placed_checks(Path, Checks),
                   findall(Line, ( member(Check, Checks), get_dict(line, Check, Line) ), Lines)
                 )).
test(bad_input,
     [ forall(member(Goal-Expected,
                     [ load_sound(_) - instantiation_error,
                       load_sound(no_such_file) - existence_error(source_sink, no_such_file),
                       load_sound([], _) - instantiation_error,
                       load_sound([], none) - type_error(list, none),
                       load_sound([], [on_cycle(maybe)]) - domain_error(on_cycle, maybe),
                       load_sound([], [other]) - domain_error(sound_unification_option, other)
                     ])),
       Formal == Expected
     ]) :-
    catch(Goal, error(Formal, _), true).

:- end_tests(load_sound).
