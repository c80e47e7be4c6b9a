:- module(sto_sound_kept_goals,
          [ check_kept_goals/0
          ]).
:- use_module(library(when), []).
:- use_module(stack/ports, [set_traced_wrapper/3]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Goals that code under the flag leaves for later

Such a goal may run when the flag is off again. A version sees to that when it is compiled, but
clauses that run as written do not. So the built-ins that keep a goal are wrapped, and guard it if
the flag is on.
*/

%!  check_kept_goals is det.
%
%   From now on, that holds for coroutines, signals, and the goals of at_halt/1 and undo/1.

check_kept_goals :-
    guard_argument('$attvar':freeze(Variable, Goal), Goal, Guarded, freeze(Variable, Guarded)),
    guard_argument(when:when(Condition, Goal), Goal, Guarded, when(Condition, Guarded)),
    guard_argument(system:at_halt(Goal), Goal, Guarded, at_halt(Guarded)),
    guard_argument('$syspreds':undo(Goal), Goal, Guarded, undo(Guarded)),
    guard_argument(system:thread_signal(Id, Goal), Goal, Guarded, thread_signal(Id, Guarded)).

% Instead, which has the Guarded goal, takes the place of a call of Head under the flag.
guard_argument(Head, Goal, Guarded, Instead) :-
    \+ \+ set_traced_wrapper(Head, Wrapped,
                             (   strip_module(Goal, Module, Plain),
                                 sto_sound_kept_goals:guarded(Module:Plain, Guarded)
                             ->  Instead
                             ;   Wrapped
                             )).

:- public guarded/2.

guarded(Module:Goal, sto_sound_guard:back(Policy, Module:Goal)) :-
    current_prolog_flag(occurs_check, Value),
    value_policy(Value, Policy),
    \+ sub_atom(Module, 0, _, _, sto_),
    \+ ( module_property(Module, class(Class)), memberchk(Class, [system, library]) ).

value_policy(true, fail).
value_policy(error, error(_)).

:- '$hide'((guarded/2, value_policy/2)).
