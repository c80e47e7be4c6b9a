:- module(test_sound_frames, []).
:- use_module(library(plunit)).
:- use_module(support/twins).

% The stack and the debugger show a sound file as they show it under the flag.

:- begin_tests(sound_frames).

test(frames, forall(twin_case(frames, Name))) :-
    behaves_as_under_flag(frames, Name).

test(debugger, forall(twin_case(debugger, Name))) :-
    behaves_as_under_flag(debugger, Name).

:- end_tests(sound_frames).
