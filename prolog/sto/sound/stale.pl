:- module(sto_sound_stale,
          [ raise_flag/1,               % +OnCycle
            raise_flag_if_stale/2,      % +Epoch, +OnCycle
            is_flag_raised/0,
            latest_raise/1,             % ?Number
            leave_versions/2            % +Mark, +IsDeterministic
          ]).
:- use_module('../base/native', []).
:- use_module(runtime, [flag_value/2, inherited_policy/2]).
:- use_module(slots, [current_epoch/1]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Frames that outlive their versions

A clause that reloads a file goes on running afterwards, and so do its callers. Their calls are
forwarded to the new code, which may exit in ways that the old analysis ruled out. So such a _stale_
frame finishes under the flag: a forwarded call raises the flag as it exits, and the flag is lowered
where control returns to unchecked code, or on backtracking.

Each raise has a number, from a counter for the whole process. The global variable `$sto_raised` lists
those that hold in this thread. An entry into versions notes the counter as its _mark_, and has nothing
more to do at its exit unless the counter has moved.
*/

%!  raise_flag(+OnCycle:atom) is det.
%!  raise_flag_if_stale(+Epoch:nonneg, +OnCycle:atom) is det.

raise_flag(OnCycle) :-
    (   current_prolog_flag(occurs_check, false)
    ->  sto_native:count_stale_call(Number),
        raises(Earlier),
        b_setval('$sto_raised', [Number|Earlier]),
        inherited_policy(OnCycle, Policy),
        flag_value(Policy, Value),
        undo(set_prolog_flag(occurs_check, false)),
        set_prolog_flag(occurs_check, Value)
    ;   true
    ).

raise_flag_if_stale(Epoch, OnCycle) :-
    (   ( \+ current_prolog_flag(occurs_check, false) ; current_epoch(Epoch) )
    ->  true
    ;   raise_flag(OnCycle)
    ).

raises(Numbers) :-
    (   nb_current('$sto_raised', Found)
    ->  Numbers = Found
    ;   Numbers = []
    ).

%!  is_flag_raised is semidet.

is_flag_raised :-
    raises([_|_]).

%!  latest_raise(?Number:positive_integer) is semidet.

latest_raise(Number) :-
    raises([Number|_]).

%!  leave_versions(+Mark:nonneg, +IsDeterministic:boolean) is nondet.
%
%   Lowers the flag if this thread raised it since Mark. It is raised again on backtracking into the
%   versions, unless they left no choice point.

leave_versions(Mark, IsDeterministic) :-
    raises(Numbers),
    (   Numbers = [Latest|_],
        Latest > Mark
    ->  up_to(Numbers, Mark, Earlier),
        b_setval('$sto_raised', Earlier),
        current_prolog_flag(occurs_check, Raised),
        (   IsDeterministic == true
        ->  set_prolog_flag(occurs_check, false)
        ;   set_prolog_flag(occurs_check, false)
        ;   set_prolog_flag(occurs_check, Raised),
            fail
        )
    ;   true
    ).

up_to(Numbers, Mark, Earlier) :-
    (   Numbers = [Number|Rest],
        Number > Mark
    ->  up_to(Rest, Mark, Earlier)
    ;   Earlier = Numbers
    ).
