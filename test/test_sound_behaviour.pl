:- module(test_sound_behaviour, []).
:- use_module(library(plunit)).
:- use_module(support/twins).

% A sound file loads as it does under the flag, whatever the other flags are.

:- begin_tests(sound_behaviour).

test(loading, forall(twin_case(loading, Name))) :-
    behaves_as_under_flag(loading, Name).

:- end_tests(sound_behaviour).
