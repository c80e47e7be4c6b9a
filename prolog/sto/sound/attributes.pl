:- module(sto_sound_attributes,
          [ check_hook/2,               % ?Module, +OnCycle
            check_hooks/2               % ?Attributes, +OnCycle
          ]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../program/definition', [is_library_predicate/1]).
:- use_module(chr/generated, [chr_role/2]).
:- use_module(registry, [sound_predicate/1]).
:- use_module(shield, [shielded/1]).
:- use_module(slots, [current_epoch/1]).
:- use_module(standing, [is_own_module/1]).
:- use_module(store, [store/2, stored/2]).
:- use_module(wrappers, [protect/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> The hooks of the attributes that sound code puts

The engine calls attr_unify_hook/2 by its own name, and an attribute does not tell who put it. So
once sound code can put an attribute of a plain module, that module's hook is sound for every
variable.
*/

%!  check_hook(?Module, +OnCycle:atom) is det.
%!  check_hooks(?Attributes, +OnCycle:atom) is det.
%
%   From now on, the hook of Module, or of each of Attributes, runs on finite terms. A bad argument
%   is left for put_attr/3 or put_attrs/2 to report.

check_hook(Module, OnCycle) :-
    current_epoch(Epoch),
    (   atom(Module),
        \+ stored(checked_hook(Module), Epoch),
        current_module(Module),
        shielded(protect_hook(Module, OnCycle))
    ->  store(checked_hook(Module), Epoch)
    ;   true
    ).

check_hooks(Attributes, OnCycle) :-
    check_hooks(Attributes, [], OnCycle).

check_hooks(Attributes, Seen, OnCycle) :-
    (   nonvar(Attributes),
        Attributes = att(Module, _, Rest),
        atom(Module),
        \+ memberchk(Module, Seen)
    ->  check_hook(Module, OnCycle),
        check_hooks(Rest, [Module|Seen], OnCycle)
    ;   true
    ).

% Fails if there is no hook yet.
protect_hook(Module, OnCycle) :-
    Hook = attr_unify_hook(_, _),
    defining_module(Module:Hook, Definer),
    (   (   is_library_predicate(Definer:Hook)
        ;   is_own_module(Definer)
        ;   sound_predicate(Definer:attr_unify_hook/2)
        ;   chr_role(Definer:Hook, _)
        )
    ->  true
    ;   protect(Definer:Hook, OnCycle)
    ).
