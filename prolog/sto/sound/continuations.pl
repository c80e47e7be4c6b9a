:- module(sto_sound_continuations,
          [ before_shift/1,             % ?Ball
            after_shift/1               % +OnCycle
          ]).
:- use_module(stale, [latest_raise/1, leave_versions/2, raise_flag/1]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> The flag in a continuation of sound code

Whoever resumes a continuation may have bound anything in it, so it runs under the flag, as a stale
frame does. A further shift/1 returns to the resumer without leaving the versions, and so has to
lower the flag itself. It must not do so for a reset/3 that the continuation has called.

The global variable `$sto_resumed` has the number of the raise, the depth of the nearest reset/3,
and the latest choice point, as they were when the continuation was resumed.
*/

%!  after_shift(+OnCycle:atom) is det.

after_shift(OnCycle) :-
    (   current_prolog_flag(occurs_check, false)
    ->  (   reset_level(_, Found)
        ->  Level = Found
        ;   Level = -1
        ),
        raise_flag(OnCycle),
        latest_raise(Number),
        prolog_current_choice(Choice),
        b_setval('$sto_resumed', resumed(Number, Level, Choice))
    ;   true
    ).

%!  before_shift(?Ball) is nondet.
%
%   Leaves a choice point only if the continuation has left one, to raise the flag again for that.

before_shift(Ball) :-
    prolog_current_choice(Now),
    (   nb_current('$sto_resumed', resumed(Number, Level, Choice)),
        latest_raise(Number),
        target_level(Ball, Target),
        Target =< Level
    ->  Mark is Number - 1,
        (   Now == Choice
        ->  leave_versions(Mark, true)
        ;   leave_versions(Mark, false)
        )
    ;   true
    ).

% Under the flag, the search would scan the goal of reset/3, which is the whole continuation. It
% goes by the functor of Ball, so as to wake nothing. A wrong match only keeps the flag on.
target_level(Ball, Level) :-
    (   compound(Ball)
    ->  compound_name_arity(Ball, Name, Arity),
        compound_name_arity(Sought, Name, Arity)
    ;   atomic(Ball)
    ->  Sought = Ball
    ;   true
    ),
    current_prolog_flag(occurs_check, Raised),
    setup_call_cleanup(set_prolog_flag(occurs_check, false),
                       reset_level(Sought, Level),
                       set_prolog_flag(occurs_check, Raised)).

% Level is that of the caller of the reset/3 that would catch Ball.
reset_level(Ball, Level) :-
    prolog_current_frame(Frame),
    findall(Found,
            ( prolog_frame_attribute(Frame, parent_goal(Caller), system:reset(_, Ball, _)),
              prolog_frame_attribute(Caller, level, Found)
            ),
            [Level]).
