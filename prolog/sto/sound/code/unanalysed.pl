:- module(sto_sound_unanalysed,
          [ guarded_goal/4,             % +Policy, +Module, ?Goal, -Guarded
            with_own_closures/4         % +Policy, +Module, +Goal, -New
          ]).
:- use_module('../../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../../base/control', [control_construct/4]).
:- use_module('../../program/definition', [is_library_predicate/1]).
:- use_module(builtins, [has_property/2]).
:- use_module(equations, [checked_equation/4]).

/** <module> Making a goal sound with no analysis

The result names only predicates of guard.pl and runtime.pl, so it may outlive all versions, and may
be written to a `.qlf` file.
*/

%!  guarded_goal(+Policy, +Module:atom, ?Goal, -Guarded) is det.
%
%   In Module, Guarded does on finite terms what Goal does. It has the same cuts and variables.

guarded_goal(Policy, Module, Goal, Guarded) :-
    (   var(Goal)
    ->  Guarded = sto_sound_guard:sound_call(Policy, Module:Goal, [])
    ;   ( \+ callable(Goal) ; Goal == ! ; Goal == ($) )
    ->  Guarded = Goal
    ;   control_construct(Goal, Parts, Rebuilt, GuardedParts)
    ->  Guarded = Rebuilt,
        guarded_goals(Parts, Policy, Module, GuardedParts)
    ;   Goal = Other:Inner,
        atom(Other)
    ->  Guarded = Other:GuardedInner,
        guarded_goal(Policy, Other, Inner, GuardedInner)
    ;   Goal = (A = B)
    ->  checked_equation(Policy, A, B, Guarded)
    ;   functor(Goal, Name, Arity, _),
        functor(Head, Name, Arity),
        predicate_attribute(system:Head, iso, 1),       % No module can redefine it.
        has_property(system:Goal, never_unifies)
    ->  Guarded = Goal
    ;   Guarded = sto_sound_guard:sound_call(Policy, Module:Goal, [])
    ).

guarded_goals([], _, _, []).
guarded_goals([Goal|Goals], Policy, Module, [Guarded|More]) :-
    guarded_goal(Policy, Module, Goal, Guarded),
    guarded_goals(Goals, Policy, Module, More).

%!  with_own_closures(+Policy, +Module:atom, +Goal:callable, -New:callable) is det.
%
%   If SWI-Prolog ships Goal, the closures of New are sound whenever and wherever it calls them, and
%   run without the flag. New has the same variables.

with_own_closures(Policy, Module, Goal, New) :-
    (   compound(Goal),
        Goal \= @(_, _),
        compound_name_arguments(Goal, Name, Arguments),
        functor(Goal, Name, Arity, _),
        functor(Head, Name, Arity),
        defining_module(Module:Head, Definer),
        predicate_attribute(Definer:Head, meta_predicate, Declaration),
        is_library_predicate(Definer:Head),
        \+ has_property(Module:Goal, keeps_its_goal),
        \+ has_property(Module:Goal, loads_code)
    ->  Declaration =.. [_|Specifiers],
        closures(Specifiers, Arguments, Policy, Module, Changed),
        New =.. [Name|Changed]
    ;   New = Goal
    ).

closures([], [], _, _, []).
closures([Specifier|Specifiers], [Argument|Arguments], Policy, Module, [Changed|More]) :-
    closure(Specifier, Argument, Policy, Module, Changed),
    closures(Specifiers, Arguments, Policy, Module, More).

closure(Count, Closure, Policy, Module, Changed), integer(Count), Count =< 4 =>
    Changed = sto_sound_guard:back(Policy, Module:Closure).
closure(//, Body, Policy, Module, Changed) =>
    Changed = sto_sound_guard:back_to_grammar(Policy, Module:Body).
closure(^, Bound^Goal, Policy, Module, Changed) =>
    Changed = Bound^Inner,
    closure(^, Goal, Policy, Module, Inner).
closure(^, Module:Goal, Policy, _, Changed), atom(Module), nonvar(Goal) =>
    closure(^, Goal, Policy, Module, Changed).
closure(^, Goal, _, Module, Changed), ( var(Goal) ; Goal = _:_ ) =>     % It may gain more of ^.
    Changed = Module:Goal.
closure(^, Goal, Policy, Module, Changed) =>
    closure(0, Goal, Policy, Module, Changed).
closure(_, Argument, _, _, Changed) =>
    Changed = Argument.
