:- module(sto_sound_listeners,
          [ sound_listening/2           % +Policy, +Goal
          ]).
:- use_module(runtime, [under_flag/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Listeners that sound code writes in place

The engine calls a listener from outside. A lambda, a control construct or a built-in has no wrapper
to make that call sound, so it is guarded. Any other closure stays as it is, and so unchecked code
can remove it by its name.
*/

%!  sound_listening(+Policy, +Goal:pair) is det.
%
%   Runs Module:Goal, which is a call of prolog_listen/2,3 or prolog_unlisten/2.

sound_listening(Policy, Module:Goal) :-
    Goal =.. [Name, Channel, Closure|Options],
    strip_module(Module:Closure, Context, Plain),
    (   \+ is_written_in_place(Plain)
    ->  under_flag(Policy, Module:Goal)
    ;   Name == prolog_listen
    ->  Guarded =.. [Name, Channel, sto_sound_guard:back(Policy, Context:Plain)|Options],
        under_flag(Policy, Module:Guarded)
    ;   under_flag(Policy, Module:Goal),
        under_flag(Policy, Module:prolog_unlisten(Channel, sto_sound_guard:back(_, Context:Plain)))
    ).

is_written_in_place(Closure) :-
    compound(Closure),
    compound_name_arity(Closure, Name, _),
    (   memberchk(Name, [>>, \])
    ->  true
    ;   atom(Name),
        once(current_predicate(system:Name/_))
    ).
