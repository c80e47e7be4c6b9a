:- module(sto_confirm_replay,
          [ start_goal/3,               % +Start, +Sketch, -Goal
            replay/5,                   % +Start, +Sketch, +Steps, -Result, -Spent
            smaller_sketch/2            % +Sketch, -Smaller
          ]).
:- use_module(library(lists), [member/2, select/4]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(code, [restore_rules/0]).
:- use_module(solve, [solve_entry/3]).
:- use_module(state).

/** <module> Running one query exactly, and making a query smaller

A _sketch_ has Mark-Term for each marked argument of an entry, where Term fits Mark.
*/

%!  start_goal(+Start, +Sketch:list(pair), -Goal:pair) is det.
%
%   Goal is a copy of the entry's goal, with the terms of Sketch themselves for its marked arguments.

start_goal(#start{variables:Variables, goal:Written}, Sketch, Goal) :-
    pairs_values(Sketch, Terms),
    copy_term(Variables-Written, Terms-Goal).

%!  replay(+Start, +Sketch:list(pair), +Steps:nonneg, -Result, -Spent:nonneg) is det.
%
%   Result is cycle(Site, When) if the query raises the error at Site, where When is `at_once`, or
%   `on_backtracking` if the query has an answer first. Otherwise Result is `out_of_steps` or `none`.

replay(Start, Sketch, Steps, Result, Spent) :-
    Start = #start{tree:Tree},
    duplicate_term(Sketch-when(at_once), Copy-Progress),
    start_goal(Start, Copy, Goal),
    new_run(replay, Steps, none, Run),
    restore_rules,
    catch(( solve_entry(Goal, Tree, Run),
            nb_setarg(1, Progress, on_backtracking),
            spend(Run, 4),
            fail
          ; Result = none
          ),
          Thrown,
          thrown_result(Thrown, Progress, Result)),
    Run = #run{steps:Left},
    Spent is Steps - Left + 4.

thrown_result(cycle(Site), when(When), Result) => Result = cycle(Site, When).
thrown_result(stopped(out_of_steps), _, Result) => Result = out_of_steps.
thrown_result(stopped(gave_up), _, Result) => Result = none.
thrown_result(error(resource_error(_), _), _, Result) => Result = none.
thrown_result(Thrown, _, _) => throw(Thrown).

%!  smaller_sketch(+Sketch:list(pair), -Smaller:list(pair)) is nondet.
%
%   Smaller differs from Sketch in one compound term, which gives way to a variable, a constant or one
%   of its own arguments. The largest changes come first.

smaller_sketch(Sketch, Smaller) :-
    select(Mark-Term, Sketch, Mark-Less, Smaller),
    smaller_term(Term, Mark, Less).

smaller_term(Term, Mark, Less) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    (   Mark \== (+)
    ;   (   Name == '[|]'
        ->  Less = []
        ;   Less = a
        )
    ;   member(Less, Arguments),
        nonvar(Less)
    ;   select(Argument, Arguments, Part, Parts),
        smaller_term(Argument, Mark, Part),
        compound_name_arguments(Less, Name, Parts)
    ).
