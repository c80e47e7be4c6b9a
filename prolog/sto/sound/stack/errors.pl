:- module(sto_sound_errors,
          [ rename_errors/0,
            own_overflow/2              % +Context, -Own
          ]).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [member/2]).
:- use_module(names,
              [ frame_predicate/2, is_added_frame/1, own_parent/2, own_predicate/2, own_term/2,
                shown_indicator/2
              ]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Errors that would name generated code

Most errors name the built-in that raised them. But the engine blames the running predicate for an
unknown procedure, a goal that is not callable, compiled arithmetic and a breach of determinism.
*/

%!  rename_errors is det.
%
%   From now on, such an error names the user's predicate. Other hooks get the renamed error.

rename_errors :-
    (   current_prolog_flag(version, Version),
        Version < 90105
    ->  Hook = user:prolog_exception_hook(Error, Renamed, Frame, Catcher),
        Again = user:prolog_exception_hook(Own, Renamed, Frame, Catcher)
    ;   Hook = prolog:prolog_exception_hook(Error, Renamed, Frame, Catcher, Debug),
        Again = prolog:prolog_exception_hook(Own, Renamed, Frame, Catcher, Debug)
    ),
    Error = error(_, _),
    asserta((Hook :- sto_sound_errors:own_error(Error, Frame, Own),
                     ( Again -> true ; Renamed = Own ))).

:- public in_place_of/2, own_error/3.

% The error of $/1 shows its goal, so the goal that was written goes along with its Copy.
in_place_of(_Written, Copy) :-
    call(Copy).

own_error(error(Formal, Context), Frame, error(OwnFormal, OwnContext)) :-
    own_formal(Formal, Frame, OwnFormal),
    own_context(Context, Frame, OwnContext),
    OwnFormal-OwnContext \== Formal-Context.

own_formal(determinism_error(Culprit, Declared, Found, Why), Frame, Own) =>
    Own = determinism_error(OwnCulprit, Declared, Found, Why),
    own_culprit(Culprit, Frame, OwnCulprit).
own_formal(Formal, _, Own) =>
    Own = Formal.

own_context(context(Culprit, Message), Frame, Own) =>
    Own = context(OwnCulprit, Message),
    own_culprit(Culprit, Frame, OwnCulprit).
own_context(Context, _, Own) =>
    Own = Context.

own_culprit(sto_sound_errors:in_place_of(Written, _), _, Own) =>
    Own = Written.
own_culprit(Culprit, Frame, Own), blamed_frame(Culprit, Frame, Blamed), is_added_frame(Blamed) =>
    (   own_parent(Blamed, Caller)
    ->  frame_predicate(Caller, PI),
        shown_predicate(PI, Own)
    ;   Own = Culprit
    ).
own_culprit(Culprit, _, Own), own_predicate(Culprit, PI) =>
    shown_indicator(PI, Own).
own_culprit(Culprit, _, Own) =>
    Own = Culprit.

% The frame that an error blames is the one that raised it, or the parent of that.
blamed_frame(Culprit, Frame, Blamed) :-
    subsumes_term(_:_/_, Culprit),
    integer(Frame),
    ( Blamed = Frame ; prolog_frame_attribute(Frame, parent, Blamed) ),
    frame_predicate(Blamed, PI),
    PI == Culprit.

shown_predicate(PI, Shown) :-
    (   own_predicate(PI, Own)
    ->  shown_indicator(Own, Shown)
    ;   shown_indicator(PI, Shown)
    ).

%!  own_overflow(+Context:dict, -Own:dict) is semidet.
%
%   Context is that of a stack overflow. Fails if its frames have the user's names already.

own_overflow(Context, Own) :-
    findall(Key-Frames,
            ( member(Key, [stack, cycle, non_terminating]),
              get_dict(Key, Context, Found),
              exclude(is_own_frame, Found, Kept),
              findall(Frame, ( member(Each, Kept), own_frame(Each, Frame) ), Frames),
              Frames \=@= Found
            ),
            Changed),
    Changed \== [],
    put_dict(Changed, Context, Own).

is_own_frame(frame(_, Module:_, _)) :-
    ( Module == sto_native ; sub_atom(Module, 0, _, _, sto_sound_) ).

% The message wants a module on each goal.
own_frame(frame(Level, Goal, More), frame(Level, Module:Plain, More)) :-
    own_term(Goal, Own),
    strip_module(user:Own, Module, Plain).
