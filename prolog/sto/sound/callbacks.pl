:- module(sto_sound_callbacks,
          [ with_own_closures/4,        % +Policy, +Module, +Goal, -New
            keeps_its_goal/1            % +Goal
          ]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../program/definition', [is_library_predicate/1]).

/** <module> The goals that a library calls back while it runs under the flag

They get their own checks and run with the flag off, or phrase_from_file/2 would slow a whole grammar.
*/

%!  with_own_closures(+Policy, +Module:atom, +Goal:callable, -New:callable) is det.
%
%   New is Goal, with its closures changed if SWI-Prolog ships it. It has the same variables.

with_own_closures(Policy, Module, Goal, New) :-
    (   compound(Goal),
        \+ keeps_its_goal(Goal),
        compound_name_arguments(Goal, Name, Arguments),
        functor(Goal, Name, Arity, _),
        functor(Head, Name, Arity),
        defining_module(Module:Head, Definer),
        predicate_attribute(Definer:Head, meta_predicate, Declaration),
        is_library_predicate(Definer:Head)
    ->  Declaration =.. [_|Specifiers],
        closures(Specifiers, Arguments, Policy, Module, Changed),
        New =.. [Name|Changed]
    ;   New = Goal
    ).

%!  keeps_its_goal(+Goal) is semidet.
%
%   Goal looks at the goal that it is given, shows it or captures it.

keeps_its_goal(tnot(_)).
keeps_its_goal(not_exists(_)).
keeps_its_goal(assertion(_)).
keeps_its_goal(reset(_, _, _)).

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
closure(^, Goal, _, Module, Changed), ( var(Goal) ; Goal = _:_ ) =>     % It may come to hold more of ^.
    Changed = Module:Goal.
closure(^, Goal, Policy, Module, Changed) =>
    closure(0, Goal, Policy, Module, Changed).
closure(_, Argument, _, _, Changed) =>
    Changed = Argument.
