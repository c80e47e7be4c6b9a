:- module(test_sound_control, []).
:- use_module(library(plunit)).
:- use_module(support/twins).

% Coroutines, tables, continuations and limits work in a sound file as they do under the flag.

:- begin_tests(sound_control).

test(control, forall(twin_case(control, Name))) :-
    behaves_as_under_flag(control, Name).

test(depth, forall(twin_case(depth, Name))) :-
    behaves_as_under_flag(depth, Name).

:- end_tests(sound_control).
