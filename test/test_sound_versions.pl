:- module(test_sound_versions, []).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(plunit)).
:- use_module(support/programs).
:- use_module(support/source_files, [with_folder/2, write_file/3]).

% A version runs only while all that it was made for holds.

sound(Text, Module) :-
    string_concat(":- sound_unification. ", Text, Whole),
    load_program(Whole, Module).

inferences(Goal, Count) :-
    statistics(inferences, Before),
    once(Goal),
    statistics(inferences, After),
    Count is After - Before.

raise_in_new_file :-
    load_program(":- sound_unification([on_cycle(error)]). p(X) :- X = f(X).", Module),
    catch(( Module:p(_), fail ), error(occurs_check(_, _), _), true).

% Compiling loads the source, so loading the result is a reload.
reload_compiled(Module, File, Text) :-
    write_file(File, [], Text),
    qcompile(Module:File),
    file_name_extension(Base, _, File),
    file_name_extension(Base, qlf, Compiled),
    load_files(Module:Compiled, []).

:- begin_tests(compiled_files).

test(reload_keeps_a_file_sound) :-
    sound("", M),
    with_folder(Folder,
                ( atom_concat(Folder, '/knot.pl', File),
                  reload_compiled(M, File, ":- sound_unification. same(X, X)."),
                  \+ M:same(X, f(X)),
                  M:same(a, a)
                )).

test(reload_drops_the_versions_of_a_plain_file) :-
    sound("p :- pair(X, Y), X = f(Y).", M),
    with_folder(Folder,
                ( maplist(atom_concat(Folder), ['/pair.pl', '/pair.qlf'], [File, Compiled]),
                  reload_compiled(M, File, "pair(X, X)."),
                  write_file(File, [], "pair(_, _)."),
                  load_files(M:File, []),
                  M:p,
                  delete_file(File),
                  load_files(M:Compiled, []),
                  \+ M:p
                )).

:- end_tests(compiled_files).

:- begin_tests(modes_of_an_outside_call).

test(global_variable_reaches_an_argument, forall(member(Key, [shared, '$shared']))) :-
    sound("p(Key, X) :- b_getval(Key, Y), X = f(Y).", M),
    \+ ( b_setval(Key, X), M:p(Key, X) ),
    \+ \+ ( b_setval(Key, _), M:p(Key, _) ).

test(cost_does_not_grow_with_the_files_read, After == Before) :-
    sound("p(X, f(X)) :- true, X \\== a.", M),
    raise_in_new_file,
    M:p(_, _),
    inferences(M:p(_, _), Before),
    forall(between(1, 5, _), raise_in_new_file),
    inferences(M:p(_, _), After).

:- end_tests(modes_of_an_outside_call).
