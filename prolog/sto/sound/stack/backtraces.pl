:- module(sto_sound_backtraces,
          [ rename_backtraces/0
          ]).
:- use_module('../../base/wrapping', [hide_wrapper/1, set_wrapper/4, unwrapped_goal/2]).
:- use_module(names,
              [frame_predicate/2, is_added_frame/1, own_level/2, own_predicate/2, own_term/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Backtraces that show the user's frames alone, under their own names
*/

%!  rename_backtraces is det.
%
%   From now on, library(prolog_stack), which is loaded, makes such backtraces. Its exported
%   predicates look at their callers, so its inner loop is wrapped.

rename_backtraces :-
    functor(Step, backtrace, 8),
    set_wrapper(prolog_stack:Step, sto_sound, _, sto_sound_backtraces:backtrace_step(Step)),
    hide_wrapper(prolog_stack:Step).

:- public backtrace_step/1.

% The arguments are the number of frames that are still wanted, the frame, four settings, the list
% of frames, and options.
backtrace_step(Step) :-
    Step =.. [Name, Wanted, Frame, A, B, C, D, Frames, Options],
    (   Wanted > 0,
        is_added_frame(Frame)
    ->  Count is Wanted + 1,
        Found = [_|Frames]
    ;   Count = Wanted
    ),
    Changed =.. [Name, Count, Frame, A, B, C, D, Found, Options],
    unwrapped_goal(prolog_stack:Changed, Unwrapped),
    call(prolog_stack:Unwrapped),
    (   Count > Wanted
    ->  true
    ;   Found = [First|Rest]
    ->  First = frame(Level, Where, Goal),
        shown_level(Frame, Level, Shown),
        shown_place(Frame, Where, Place),
        own_term(frame(Shown, Place, Goal), Own),
        Frames = [Own|Rest]
    ;   Frames = Found
    ).

% In debug mode the levels are those of the tracer. Otherwise they are not worth a walk of the
% stack.
shown_level(Frame, Level, Shown) :-
    (   current_prolog_flag(debug, true)
    ->  own_level(Frame, Shown)
    ;   Shown = Level
    ).

% The library finds no place for the clause of a version that was dropped, and would show its name.
shown_place(Frame, Where, Placed) :-
    (   frame_predicate(Frame, Copy),
        own_predicate(Copy, _),
        prolog_frame_attribute(Frame, clause, Clause),
        clause_property(Clause, erased)
    ->  (   '$get_clause_attribute'(Clause, file, File),
            '$get_clause_attribute'(Clause, line_count, Line)
        ->  Placed = pred_line(Copy, File:Line)
        ;   Placed = call(Copy)
        )
    ;   Placed = Where
    ).
