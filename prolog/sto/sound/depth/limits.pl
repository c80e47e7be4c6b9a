:- module(sto_sound_depth_limits,
          [ limited_call/3              % +Call, +Flag, -Sound
          ]).
:- use_module('../../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../../base/goals', [goal_key/3]).
:- use_module('../../program/definition', [is_library_predicate/1]).
:- use_module('../registry', [own_policy/3, sound_predicate/1]).
:- use_module('../runtime', [flag_value/2, inherited_policy/2]).
:- use_module(copies, [added_arguments/2, bare_goal/3, extended/3]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> call_with_depth_limit/3 on sound code

Provers deepen their search by this limit, so it must count the user's frames alone. The limited
goal runs under the flag, as bare copies.
*/

%!  limited_call(+Call:pair, +Flag:atom, -Sound:callable) is semidet.
%
%   Sound takes the place of Call, which is Module:call_with_depth_limit(Goal, Limit, Result). Flag
%   is the caller's value of `occurs_check`. Fails if that is false and Goal is unchecked code.

limited_call(Module:Call, Flag, Sound) :-
    Call = call_with_depth_limit(Goal, _, _),
    acyclic_term(Goal),
    (   inherited_policy(_, Policy),
        flag_value(Policy, Flag)
    ->  true
    ;   findall(Callee, callee(Module:Goal, Callee), Callees),
        \+ memberchk(unchecked, Callees),
        memberchk(sound(PI), Callees),
        own_policy(PI, fail, OnCycle),
        inherited_policy(OnCycle, Policy)
    ),
    bare_goal(now, Module:Call, Bare),
    Sound = sto_sound_runtime:under_flag(Policy, Bare).

% Callee is sound(PI) or `unchecked`, for each goal that is not SWI-Prolog's own.
callee(Qualified, Callee) :-
    strip_module(Qualified, Module, Goal),
    (   subsumes_term(_^_, Goal)
    ->  arg(2, Goal, Inner),
        callee(Module:Inner, Callee)
    ;   callable(Goal),
        goal_key(Goal, Name, Arity),
        functor(Head, Name, Arity),
        defining_module(Module:Head, Definer)
    ->  (   sound_predicate(Definer:Name/Arity)
        ->  Callee = sound(Definer:Name/Arity)
        ;   is_library_predicate(Definer:Head)
        ->  passed_callee(Definer:Head, Module:Goal, Callee)
        ;   Callee = unchecked
        )
    ;   Callee = unchecked
    ).

passed_callee(Head, Module:Goal, Callee) :-
    predicate_attribute(Head, meta_predicate, Declaration),
    arg(Position, Declaration, Specifier),
    added_arguments(Specifier, Count),
    arg(Position, Goal, Closure),
    length(Extra, Count),
    (   extended(Module:Closure, Extra, Passed)
    ->  callee(Passed, Callee)
    ;   Callee = unchecked
    ).
