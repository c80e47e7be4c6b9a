:- module(sto_sound_searches,
          [ widen_frame_searches/0
          ]).
:- use_module('../../base/compat', [defining_module/2]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../../base/wrapping', [hide_wrapper/1, set_wrapper/4]).
:- use_module('../changes', [drop_versions/0]).
:- use_module('../store', [store/2, stored/2]).
:- use_module(names, [frame_predicate/2, own_predicate/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> A search of the stack for a goal that only the run names

The frame that is sought may be that of a version by then. The search binds the arguments of that
frame behind the back of the analysis. So it drops all versions, and the frames that are running
finish under the flag. Later calls of the predicate run as written.
*/

%!  widen_frame_searches is det.
%
%   From now on, the key `parent_goal` of prolog_frame_attribute/3 finds the frames of versions too.

widen_frame_searches :-
    Head = system:prolog_frame_attribute(Frame, Key, Goal),
    set_wrapper(Head, sto_sound, Wrapped,
                (   ( Key == parent_goal ; subsumes_term(parent_goal(_), Key) )
                ->  strip_module(Goal, Module, Plain),
                    (   sto_sound_searches:may_have_versions(Plain)
                    ->  sto_sound_searches:search(Frame, Key, Module:Plain)
                    ;   @(Wrapped, Module)      % On 10.x, a wrapper runs in the context `system`.
                    )
                ;   Wrapped
                )),
    hide_wrapper(Head).

:- public may_have_versions/1, search/3.

may_have_versions(Goal) :-
    callable(Goal),
    goal_key(Goal, Name, Arity),
    \+ stored(looked_up(Name/Arity), true).

search(Start, Key, Module:Goal) :-
    goal_key(Goal, Name, Arity),
    functor(Head, Name, Arity),
    defining_module(Module:Head, Definer),
    goal_arguments(Goal, Arguments),
    frame_of(Start, Definer:Name/Arity, Frame),
    prolog_frame_attribute(Frame, goal, Qualified),
    strip_module(Qualified, _, Running),
    goal_arguments(Running, Found),
    Found = Arguments,
    !,
    (   Key = parent_goal(Next)
    ->  (   prolog_frame_attribute(Frame, parent, Parent)
        ->  Next = Parent
        ;   Next = none
        )
    ;   true
    ).

frame_of(Frame, PI, Frame) :-
    frame_predicate(Frame, Running),
    (   Running == PI
    ->  true
    ;   own_predicate(Running, Own),
        PI = _:Indicator,
        ( Own == PI ; Own == Indicator )
    ->  note_late_search(Indicator)
    ).
frame_of(Frame, PI, Found) :-
    prolog_frame_attribute(Frame, parent, Parent),
    frame_of(Parent, PI, Found).

note_late_search(Indicator) :-
    (   stored(looked_up(Indicator), _)
    ->  true
    ;   store(looked_up(Indicator), late),
        drop_versions
    ).
