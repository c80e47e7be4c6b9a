:- module(sto_sound_frame_attributes,
          [ frame_attribute/2           % +Policy, +Goal
          ]).
:- use_module('../runtime', [checked_unification/3, under_flag/2]).
:- use_module('../stale', [raise_flag/1]).
:- use_module(names, [frame_predicate/2, own_goal/2, own_parent/2, own_predicate/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> What a sound clause learns when it inspects the stack
*/

%!  frame_attribute(+Policy, +Goal:pair) is semidet.
%
%   Goal is Module:prolog_frame_attribute(Frame, Key, Value), and runs as if the stack had the
%   user's frames alone, under their own names.

frame_attribute(Policy, Module:prolog_frame_attribute(Frame, Key, Value)) :-
    strip_module(Module:Value, Context, Wanted),
    (   integer(Frame),
        own_attribute(Key, Frame, Context, Found)
    ->  Found = value(Own),
        checked_unification(Policy, Own, Wanted)
    ;   under_flag(Policy, Module:prolog_frame_attribute(Frame, Key, Value))
    ),
    (   gives_arguments(Key)
    ->  functor(Policy, OnCycle, _),
        raise_flag(OnCycle)
    ;   true
    ).

% The analysis does not know that the arguments of other frames can be reached in this way.
gives_arguments(goal) => true.
gives_arguments(argument(_)) => true.
gives_arguments(_) => fail.

% Found is value(Value) or `none`. Fails if the engine's own answer will do.
own_attribute(parent, Frame, _, Found) =>
    (   own_parent(Frame, Parent)
    ->  Found = value(Parent)
    ;   Found = none
    ).
own_attribute(predicate_indicator, Frame, Context, Found) =>
    frame_owner(Frame, Module:Indicator),
    seen_from(Context, Module:Indicator, PI),
    Found = value(PI).
own_attribute(goal, Frame, _, Found) =>
    prolog_frame_attribute(Frame, goal, Copy),
    own_goal(Copy, Goal),
    Found = value(Goal).
own_attribute(context_module, Frame, _, Found) =>
    frame_owner(Frame, Module:_),
    Found = value(Module).
own_attribute(_, _, _, _) =>
    fail.

frame_owner(Frame, PI) :-
    frame_predicate(Frame, Copy),
    own_predicate(Copy, PI).

seen_from(Context, Module:Indicator, PI) :-
    (   Context == Module
    ->  PI = Indicator
    ;   PI = Module:Indicator
    ).
