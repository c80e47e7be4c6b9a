:- module(sto_sound_stale,
          [ raise_flag/1,               % +OnCycle
            raise_flag_if_stale/2,      % +Epoch, +OnCycle
            is_flag_raised/0,
            latest_raise/1,             % ?Number
            leave_versions/2            % +Mark, +IsDeterministic
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/native', []).
:- use_module(runtime, [flag_value/2, inherited_policy/2]).
:- use_module(slots, [current_epoch/1]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Frames that outlive their versions

A clause that reloads a file goes on running afterwards, and so do its callers. Their calls are
forwarded to the new code, which may exit in ways that the old analysis ruled out. So such a _stale_
frame finishes under the flag: a forwarded call raises the flag as it exits, and the flag is lowered
where control returns to unchecked code, or on backtracking. Solutions that findall/3 or its kin
have collected outlive that, so such a goal is followed by a test of the epoch.

Each raise has a number, from a counter for the whole process. The global variable `$sto_raised`
lists those that hold in this thread. An entry into versions notes the counter as its _mark_, and
has nothing more to do at its exit unless the counter has moved.
*/

%!  raise_flag(+OnCycle:atom) is det.
%!  raise_flag_if_stale(+Epoch:nonneg, +OnCycle:atom) is det.

raise_flag(OnCycle) :-
    (   current_prolog_flag(occurs_check, false)
    ->  sto_native:count_stale_call(Number),
        raises(Earlier),
        nb_setval('$sto_raised', [Number|Earlier]),
        inherited_policy(OnCycle, Policy),
        flag_value(Policy, Value),
        (   may_use_undo
        ->  undo(lower_flag(Number))
        ;   true
        ),
        set_prolog_flag(occurs_check, Value)
    ;   true
    ).

raise_flag_if_stale(Epoch, OnCycle) :-
    (   ( \+ current_prolog_flag(occurs_check, false) ; current_epoch(Epoch) )
    ->  true
    ;   raise_flag(OnCycle)
    ).

% 10.x crashes if it runs a goal of undo/1 as a query fails: that of a thread, an engine or
% with_mutex/2, say. That cannot happen in the toplevel's query, or inside a goal that is sure to
% backtrack first. Elsewhere the flag is lowered only if the entry exits.
may_use_undo :-
    (   current_prolog_flag(version, Version),
        Version < 90100
    ->  true
    ;   prolog_current_choice(Choice),
        is_undone_safely(Choice)
    ).

is_undone_safely(Choice) :-
    prolog_choice_attribute(Choice, frame, Frame),
    (   prolog_choice_attribute(Choice, type, top)
    ->  \+ prolog_frame_attribute(Frame, parent, _),
        prolog_current_frame(Here),
        member(Goal, ['$runtoplevel', run_init_goal(_, _), user_thread_init]),
        prolog_frame_attribute(Here, parent_goal, '$toplevel':Goal),
        !
    ;   prolog_frame_attribute(Frame, predicate_indicator, PI),
        memberchk(PI, ['$bags':findall_loop/4, '$apply':forall/2])
    ->  true
    ;   prolog_choice_attribute(Choice, parent, Older),
        is_undone_safely(Older)
    ).

% If leave_versions/2 has ended this raise, the flag is now somebody else's.
:- public lower_flag/1.

lower_flag(Number) :-
    raises(Numbers),
    (   memberchk(Number, Numbers)
    ->  Mark is Number - 1,
        up_to(Numbers, Mark, Earlier),
        nb_setval('$sto_raised', Earlier),
        set_prolog_flag(occurs_check, false)
    ;   true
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
        nb_setval('$sto_raised', Earlier),
        current_prolog_flag(occurs_check, Raised),
        (   IsDeterministic == true
        ->  set_prolog_flag(occurs_check, false)
        ;   set_prolog_flag(occurs_check, false)
        ;   nb_setval('$sto_raised', Numbers),
            set_prolog_flag(occurs_check, Raised),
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
