:- module(sto_sound_ports,
          [ rename_ports/0,
            set_traced_wrapper/3        % +Head, -Wrapped, +Body
          ]).
:- use_module('../../base/compat', [predicate_attribute/3]).
:- use_module('../../base/goals', [indicator_head/2]).
:- use_module('../../base/wrapping',
              [hide_wrapper/1, set_attribute/3, set_wrapper/4, without_call_port/2]).
:- use_module(names, [frame_predicate/2, own_level/2, own_parent/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> The lines that the tracer prints

The tracer shows the call of a wrapped predicate at the frame of its wrapper, and all other ports at
the deeper frame of its clauses. A reader pairs these lines by their depth, so added frames must not
count.
*/

%!  rename_ports is det.
%
%   From now on, a port is printed with the depth and the goal that it has in the program as
%   written.

rename_ports :-
    forall(( hook(Head, Wrapped, Body), predicate_attribute(Head, defined, 1) ),
           ( set_wrapper(Head, sto_sound, Wrapped, Body), hide_wrapper(Head) )).

hook('$messages':frame_level(Frame, Lines, Rest), Wrapped,
     sto_sound_ports:level_lines(Frame, Wrapped, Lines, Rest)).
hook('$messages':goal(Goal, Lines, Rest), Wrapped,
     ( sto_sound_names:renamed_term(Goal, Own) -> goal(Own, Lines, Rest) ; Wrapped )).
hook('$attvar':portray_attr(Name, Value, Variable), Wrapped,
     (   Name == freeze,
         sto_sound_names:renamed_term(Value, Own)
     ->  portray_attr(Name, Own, Variable)
     ;   Wrapped
     )).

:- public level_lines/4.

level_lines(Frame, Wrapped, Lines, Rest) :-
    findall(Format, ( Rest = [], call('$messages':Wrapped), Lines = [Format-[_]] ), Formats),
    (   Formats = [Format]
    ->  own_level(Frame, Own),
        Lines = [Format-[Own]|Rest]
    ;   call('$messages':Wrapped)
    ).

%!  set_traced_wrapper(+Head:pair, -Wrapped, +Body) is det.
%
%   As set_wrapper/4, for a built-in that programs call. The tracer still shows how the call ends.

set_traced_wrapper(Head, Wrapped, Body) :-
    Wrapped = (   tracing,
                  prolog_current_frame(Frame),
                  notrace(sto_sound_ports:has_traced_caller(Frame))
              ->  context_module(Context),
                  sto_sound_ports:traced(Context:Original)
              ;   Original
              ),
    without_call_port(Head, set_wrapper(Head, sto_sound, Original, Body)),
    hide_wrapper(Head).

:- public has_traced_caller/1, traced/1.

has_traced_caller(Frame) :-
    own_parent(Frame, Caller),
    frame_predicate(Caller, PI),
    indicator_head(PI, Head),
    predicate_attribute(Head, hide_childs, 0).

traced(Context:Original) :-
    visible_call(Original, Goal),
    call(Context:Goal).

visible_call(call(Inner), Goal) => Goal = Inner.
visible_call(Original, Goal) => Goal = Original.

:- '$hide'((traced/1, visible_call/2)).
:- initialization(set_attribute(sto_sound_ports:traced(_), hide_childs, false)).
