:- module(sto_sound_test_messages,
          [ rename_test_messages/0
          ]).
:- use_module('../../base/wrapping', [hide_wrapper/1, set_wrapper/4]).
:- use_module(names, [written_goal/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> The messages of plunit about an option that was made sound

plunit's rule for prolog:message//1 may come before any of ours, so the parts of it are wrapped.
*/

%!  rename_test_messages is det.
%
%   From now on plunit, which is loaded, shows a comparison or a generator as the user wrote it.

rename_test_messages :-
    forall(( hook(Head, Guarded, Written, Instead), current_predicate(_, plunit:Head) ),
           ( set_wrapper(plunit:Head, sto_sound, Wrapped,
                         (   sto_sound_test_messages:as_written(Guarded, Written)
                         ->  Instead
                         ;   Wrapped
                         )),
             hide_wrapper(plunit:Head)
           )).

hook(failure(Failure, Lines, Rest), Failure, Written, failure(Written, Lines, Rest)).
hook(test_name(Name, Progress, Lines, Rest), Progress, Written,
     test_name(Name, Written, Lines, Rest)).

:- public as_written/2.

as_written(wrong_answer(Guarded), Written) =>
    written_goal(Guarded, _:Comparison),
    Written = wrong_answer(Comparison).
as_written(forall(Guarded, Number)/Total, Written) =>
    written_goal(Guarded, _:Generator),
    Written = forall(Generator, Number)/Total.
as_written(_, _) =>
    fail.
