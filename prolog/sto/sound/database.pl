:- module(sto_sound_database,
          [ run_clauses/3,              % +OnCycle, +Modes, +Goal
            open_arguments/3,           % +Modes, +Goal, -Open
            heads_are_safe/2            % +Modes, +Head
          ]).
:- use_module('../base/compat', [has_matching_rules/1, predicate_attribute/3]).
:- use_module('../base/goals', [goal_arguments/2, indicator_head/2]).
:- use_module('../base/native', []).
:- use_module('../base/record').
:- use_module(dispatch, [run_body/4]).
:- use_module(entry, [run_as_written/2]).
:- use_module(places, [clause_place/3]).
:- use_module(runtime, [inherited_policy/2, renamed_unification/3]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Calling a dynamic predicate that has no version

A stored clause is renamed apart from the goal. So a cycle needs a variable that is repeated in the
clause's head, and another that is repeated in the goal. An argument is _open_ if its mode is `?`: only
there can the goal repeat one.
*/

%!  open_arguments(+Modes:atom, +Goal:callable, -Open:list) is det.

open_arguments(Modes, Goal, Open) :-
    atom_chars(Modes, Chars),
    goal_arguments(Goal, Arguments),
    with_mode(Chars, Arguments, ?, Open).

with_mode([], [], _, []).
with_mode([Mode|Modes], [Argument|Arguments], Wanted, Found) :-
    (   Mode == Wanted
    ->  Found = [Argument|Rest]
    ;   Found = Rest
    ),
    with_mode(Modes, Arguments, Wanted, Rest).

%!  heads_are_safe(+Modes:atom, +Head:pair) is semidet.
%
%   No call with Modes closes a cycle with a head that the predicate has now. The arguments of Head are
%   distinct variables.

heads_are_safe(Modes, Module:Head) :-
    atom_chars(Modes, Chars),
    goal_arguments(Head, Arguments),
    with_mode(Chars, Arguments, ?, Open),
    with_mode(Chars, Arguments, +, Ground),
    (   Open == []
    ->  true
    ;   \+ ( clause(Module:Head, _),
             \+ ground(Open),
             numbervars(Ground, 0, _),
             \+ sto_native:is_small_and_linear(Open)
           )
    ).

%!  run_clauses(+OnCycle:atom, +Modes:atom, +Goal:pair) is nondet.
%
%   Interprets the clauses of Module:Goal, which is a call with Modes.

run_clauses(OnCycle, Modes, Module:Goal) :-
    (   needs_real_call(Module:Goal)
    ->  inherited_policy(OnCycle, Policy),
        run_as_written(Policy, Module:Goal)
    ;   prolog_current_choice(Choice),
        matching_clause(OnCycle, Modes, Module:Goal, Body),
        (   Body == true
        ->  true
        ;   run_body(Body, Module, #how{via:call, own:(?), extra:'', on_cycle:OnCycle}, Choice)
        )
    ).

needs_real_call(Head) :-
    (   has_matching_rules(Head)
    ;   predicate_attribute(Head, det, 1)
    ;   predicate_attribute(Head, (dynamic), 0)
    ;   predicate_attribute(Head, incremental, 1)   % No table comes to depend on a clause/2.
    ),
    !.

matching_clause(OnCycle, Modes, Module:Goal, Body) :-
    Goal =.. [Name|Arguments],
    atom_chars(Modes, Chars),
    with_mode(Chars, Arguments, ?, Open),
    (   sto_native:is_small_and_linear(Open)
    ->  stored_clause(OnCycle, Module:Goal, Body)
    ;   outlines(Chars, Arguments, Outlined, Outlines),
        Outline =.. [Name|Outlined],
        stored_clause(OnCycle, Module:Outline, Body),
        inherited_policy(OnCycle, Policy),
        renamed_unification(Policy, Outlines, Open)
    ).

% checked_clause/4 says what an outline is.
outlines([], [], [], []).
outlines([Mode|Modes], [Argument|Arguments], [Passed|Outlined], Outlines) :-
    (   Mode == (?)
    ->  sto_native:outline(Argument, Passed),
        Outlines = [Passed|Rest]
    ;   Passed = Argument,
        Outlines = Rest
    ),
    outlines(Modes, Arguments, Outlined, Rest).

stored_clause(fail, Head, Body) :-
    clause(Head, Body).
stored_clause(error, Head, Body) :-
    clause(Head, Body, Ref),
    indicator_head(PI, Head),
    (   clause_place(PI, Ref, Place)
    ->  b_setval('$sto_place', Place)
    ;   true
    ).
