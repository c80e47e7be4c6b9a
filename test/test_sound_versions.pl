:- module(test_sound_versions, []).
:- use_module(library(plunit)).
:- use_module(support/programs).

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
