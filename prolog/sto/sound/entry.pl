:- module(sto_sound_entry,
          [ may_run_versions/0,
            enter/2,                    % +Policy, +Goal
            enter/3,                    % +Policy, +Via, +Goal
            entry_body/4,               % +Policy, +Versions, +AsWritten, -Body
            is_entry_body/1,            % @Goal
            run_as_written/2,           % +Policy, +Goal
            forward/2                   % +OnCycle, +Goal
          ]).
:- use_module('../base/native', []).
:- use_module('../base/wrapping', [unwrapped_goal/2]).
:- use_module(dispatch, [dispatch/3]).
:- use_module(runtime, [inherited_policy/2, under_flag/2, without_flag/1]).
:- use_module(stale, [is_flag_raised/0, leave_versions/2, raise_flag/1]).
:- use_module('../base/record').
:- autoload(debugger, [as_written/2, prepare_debugger/0, under_debugger/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> From unchecked code into versions

In debug mode, and while coverage is measured, there is no way in. The clauses then run as they were
written, under the flag, so that the tools see the user's own program.
*/

%!  may_run_versions is semidet.
%
%   This thread is not in debug mode, and no coverage is measured.

may_run_versions :-
    current_prolog_flag(debug, false),
    sto_native:entry_mark(_).

%!  entry_body(+Policy, +Versions:callable, +AsWritten:callable, -Body:callable) is det.
%!  is_entry_body(@Goal) is semidet.
%
%   Body calls Versions if it may, and else AsWritten under the flag.

entry_body(Policy, Versions, AsWritten, Body) :-
    (   Policy = error(Place)
    ->  Placed = (b_setval('$sto_place', Place), Versions)
    ;   Placed = Versions
    ),
    Body = (   current_prolog_flag(debug, false),
               sto_native:entry_mark(Mark)
           ->  Placed,
               (   sto_native:stale_calls(Mark)
               ->  true
               ;   deterministic(IsDeterministic),
                   sto_sound_stale:leave_versions(Mark, IsDeterministic)
               )
           ;   context_module(Context),
               sto_sound_entry:as_written(Policy, Context:AsWritten)
           ).

is_entry_body(Goal) :-
    subsumes_term((_, sto_native:entry_mark(_) -> _ ; _), Goal).

%!  enter(+Policy, +Goal:pair) is nondet.
%!  enter(+Policy, +Via:oneof([call,clauses]), +Goal:pair) is nondet.
%
%   Calls Module:Goal on finite terms, from code that knows nothing about it.
%   Via is as for a link.

enter(Policy, Goal) :-
    enter(Policy, call, Goal).

enter(Policy, Via, Module:Goal) :-
    (   current_prolog_flag(debug, false),
        sto_native:entry_mark(Mark)
    ->  on_cycle(Policy, OnCycle),
        dispatch(Goal, Module, #how{via:measured(Via), own:(?), extra:'', on_cycle:OnCycle}),
        (   sto_native:stale_calls(Mark)
        ->  true
        ;   deterministic(IsDeterministic),
            leave_versions(Mark, IsDeterministic)
        )
    ;   Via == clauses
    ->  unwrapped_goal(Module:Goal, Unwrapped),
        under_debugger(Policy, Module:Unwrapped)
    ;   under_debugger(Policy, Module:Goal)
    ).

on_cycle(fail, fail).
on_cycle(error(Place), error) :-
    (   var(Place)
    ->  true
    ;   b_setval('$sto_place', Place)
    ).

%!  run_as_written(+Policy, +Goal:pair) is nondet.
%
%   Runs the clauses of Module:Goal under the flag, and none of the predicate's wrappers.

run_as_written(Policy, Module:Goal) :-
    unwrapped_goal(Module:Goal, Unwrapped),
    under_flag(Policy, Module:Unwrapped).

%!  forward(+OnCycle:atom, +Goal:pair) is nondet.
%
%   Takes the place of a version that was dropped, or cannot be made just now. See stale.pl.

forward(OnCycle, Goal) :-
    inherited_policy(OnCycle, Policy),
    (   is_flag_raised
    ->  without_flag(enter(Policy, Goal))
    ;   enter(Policy, Goal)
    ),
    raise_flag(OnCycle).
