:- module(sto_sound_signals,
          [ install_signal_hooks/0,
            install_alarm_hook/0
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/wrapping', [hide_wrapper/1, set_wrapper/4]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Signals that sound code sends, and alarms that it sets

Such a signal is queued inside a call of guard.pl. The built-ins that match or list the queue are
wrapped, so that they see each signal as it was written.
*/

%!  install_alarm_hook is det.
%
%   library(time) must be loaded.

install_alarm_hook :-
    Head = time:current_alarms(_, _, _, _, _),
    set_wrapper(Head, sto_sound, Wrapped, sto_sound_signals:alarms(Wrapped)),
    hide_wrapper(Head).

:- public alarms/1.

alarms(call(Original)) :-
    Original =.. [Closure, Time, _, Id, Status, Shown],
    call(Closure, Time, _, Id, Status, Alarms),
    findall(alarm(At, Written, Key, State),
            ( member(alarm(At, Set, Key, State), Alarms), written_signal(Set, Written) ),
            Shown).

%!  install_signal_hooks is det.

install_signal_hooks :-
    forall(hook(Head, Wrapped, Body),
           ( set_wrapper(Head, sto_sound, Wrapped, Body), hide_wrapper(Head) )).

hook('$syspreds':signal_is_blocked(Signal), Wrapped,
     sto_sound_signals:is_blocked(Signal, Wrapped)).
hook(system:sig_pending(Signals), Wrapped,
     ( context_module(Context), sto_sound_signals:pending(Wrapped, Context:Signals) )).
hook(system:sig_remove(Pattern, Signals), Wrapped,
     ( context_module(Context),
       sto_sound_signals:removed(Wrapped, Context:Pattern, Context:Signals)
     )).

:- public is_blocked/2, pending/2, removed/3.

is_blocked(Signal, call(Original)) :-
    functor(Original, Closure, _),
    written_signal(Signal, Written),
    call(Closure, Written).

pending(call(Original), Signals) :-
    functor(Original, Closure, _),
    call(Closure, Queued),
    shown(Queued, Signals).

removed(call(Original), Pattern, Signals) :-
    functor(Original, Closure, _),
    strip_module(Pattern, Module, Plain),
    call(Closure, Module:Plain, Bare),
    call(Closure, sto_sound_guard:back(_, Module:Plain), Guarded),
    append(Bare, Guarded, Queued),
    shown(Queued, Signals).

shown(Queued, Qualified) :-
    strip_module(Qualified, Context, Signals),
    shown_signals(Queued, Context, Shown),
    Signals = Shown.

written_signal(sto_sound_guard:back(_, Goal), Written) =>
    strip_module(Goal, Module, Plain),
    Written = Module:Plain.
written_signal(Signal, Written) =>
    Written = Signal.

shown_signals([], _, []).
shown_signals([Signal|Signals], Context, [Shown|More]) :-
    written_signal(Signal, Written),
    (   Written = Context:Plain
    ->  Shown = Plain
    ;   Shown = Written
    ),
    shown_signals(Signals, Context, More).
