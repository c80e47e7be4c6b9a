:- module(sto_sound_names,
          [ own_predicate/2,            % +Copy, -PredicateIndicator
            own_term/2,                 % +Term, -Own
            renamed_term/2,             % +Term, -Own
            written_goal/2,             % +Guarded, -Goal
            shown_indicator/2,          % +PredicateIndicator, -Shown
            own_goal/2,                 % +Copy, -Goal
            frame_predicate/2,          % +Frame, -PredicateIndicator
            own_parent/2,               % +Frame, -Parent
            own_level/2,                % +Frame, -Level
            is_added_frame/1            % +Frame
          ]).
:- use_module(library(apply), [foldl/5]).
:- use_module('../../base/compat', [predicate_attribute/3]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../slots', [home_predicate/2, is_layer/1]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> From generated code back to the names that the user wrote
*/

%!  own_predicate(+Copy, -PredicateIndicator) is semidet.
%
%   Copy is Layer:Name/Arity, and stands for that predicate. The indicator has no module if that is
%   no longer known.

own_predicate(Copy, PI) :-
    subsumes_term(_:_/_, Copy),
    Copy = Layer:Name/Arity,
    atom(Layer),
    atom(Name),
    integer(Arity),
    is_layer(Layer),
    functor(Head, Name, Arity),
    (   home_predicate(Copy, Original)
    ->  PI = Original
    ;   predicate_attribute(Layer:Head, imported, Home),
        home_predicate(Home:Name/Arity, Original)
    ->  PI = Original
    ;   (   atom_concat(Own, ' ', Name)
        ->  true
        ;   Own = Name
        ),
        (   atom_concat('sound#bare ', Module, Layer)
        ->  PI = Module:Own/Arity
        ;   PI = Own/Arity
        )
    ).

%!  own_goal(+Copy, -Goal) is semidet.
%
%   Copy is a call of generated code, and stands for Goal.

own_goal(Copy, Goal) :-
    subsumes_term(_:_, Copy),
    Copy = Layer:Call,
    callable(Call),
    goal_key(Call, Name, Arity),
    own_predicate(Layer:Name/Arity, PI),
    shown_indicator(PI, Shown),
    (   Shown = Module:Own/_
    ->  Goal = Module:Plain
    ;   Shown = Own/_,
        Goal = Plain
    ),
    goal_arguments(Call, Arguments),
    Plain =.. [Own|Arguments].

%!  shown_indicator(+PredicateIndicator, -Shown) is det.
%
%   The engine leaves out the module `user`.

shown_indicator(user:Indicator, Shown) => Shown = Indicator.
shown_indicator(PI, Shown) => Shown = PI.

%!  written_goal(+Guarded, -Goal) is semidet.
%
%   Guarded took the place of Goal, to run it on finite terms.

written_goal(sto_sound_guard:back(_, Written), Goal) => Goal = Written.
written_goal(sto_sound_guard:sound_call(_, Written, []), Goal) => Goal = Written.
written_goal(sto_sound_dispatch:dispatch(Written, Module, _), Goal) => Goal = Module:Written.
written_goal(sto_sound_dispatch:Cached, Goal),
        compound(Cached), compound_name_arguments(Cached, _, [Written, Module]) =>
    Goal = Module:Written.
written_goal(sto_sound_loader:run_directive(_, Written), Goal) => Goal = Written.
written_goal(Module:Inner, Goal), atom(Module), subsumes_term(_:_, Inner), acyclic_term(Inner) =>
    written_goal(Inner, Goal).
written_goal(_, _) => fail.

%!  own_term(+Term, -Own) is det.
%!  renamed_term(+Term, -Own) is semidet.
%
%   Own is Term with the user's names for the goals and indicators of generated code. Only the top
%   of Term is searched, since the rest may be large or cyclic. renamed_term/2 fails if there are
%   none.

own_term(Term, Own) :-
    own_part(5, Term, Own, same, _).

renamed_term(Term, Own) :-
    own_part(5, Term, Own, same, changed).

own_part(Depth, Term, Own, State0, State) :-
    Less is Depth - 1,
    (   ( Depth =< 0 ; \+ compound(Term) )
    ->  Own-State = Term-State0
    ;   own_predicate(Term, PI)
    ->  shown_indicator(PI, Own),
        State = changed
    ;   ( written_goal(Term, Goal) ; own_goal(Term, Goal) )
    ->  own_part(Less, Goal, Own, changed, State)
    ;   compound_name_arguments(Term, Name, Parts),
        foldl(own_part(Less), Parts, OwnParts, State0, State),
        compound_name_arguments(Own, Name, OwnParts)
    ).

%!  frame_predicate(+Frame:integer, -PredicateIndicator) is det.
%
%   Frame runs Module:Name/Arity.

frame_predicate(Frame, Module:Indicator) :-
    @(prolog_frame_attribute(Frame, predicate_indicator, PI), user),
    strip_module(user:PI, Module, Indicator).

%!  own_parent(+Frame:integer, -Parent:integer) is semidet.
%
%   Parent is the nearest caller of Frame that was not added.

own_parent(Frame, Parent) :-
    prolog_frame_attribute(Frame, parent, Next),
    (   is_added_frame(Next)
    ->  own_parent(Next, Parent)
    ;   Parent = Next
    ).

%!  own_level(+Frame:integer, -Level:nonneg) is det.
%
%   Level is the depth of Frame, less the added frames below it.

own_level(Frame, Own) :-
    prolog_frame_attribute(Frame, level, Level),
    added_below(Frame, Added),
    Own is Level - Added.

%   counted(Level, Frame, Added) keeps a trace of a deep recursion from taking quadratic time.

:- thread_local counted/3.

added_below(Frame, Added) :-
    prolog_frame_attribute(Frame, level, Level),
    (   Level mod 64 =\= 0
    ->  count_added(Frame, Added)
    ;   counted(Level, Frame, Known)
    ->  Added = Known
    ;   count_added(Frame, Added),
        retractall(counted(Level, _, _)),
        assertz(counted(Level, Frame, Added))
    ).

count_added(Frame, Added) :-
    (   prolog_frame_attribute(Frame, parent, Parent)
    ->  added_below(Parent, Below),
        (   is_added_frame(Parent)
        ->  Added is Below + 1
        ;   Added = Below
        )
    ;   Added = 0
    ).

%!  is_added_frame(+Frame:integer) is semidet.
%
%   Frame would not be there if the file were not sound.

is_added_frame(Frame) :-
    frame_predicate(Frame, Module:Name/Arity),
    (   (   sub_atom(Module, 0, _, _, sto_sound_)
        ;   Module == sto_native
        ;   is_layer(Module),
            sub_atom(Module, _, _, 0, ' stubs')
        ;   atom(Name),
            sub_atom(Name, 0, _, _, '$wrap$')
        )
    ->  true
    ;   Module == system,
        memberchk(Name/Arity, [call/1, catch/3, reset/3, setup_call_catcher_cleanup/4]),
        prolog_frame_attribute(Frame, parent, Parent),
        is_added_frame(Parent)
    ).
