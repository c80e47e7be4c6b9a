:- module(sto_sound_database,
          [ run_clauses/3,              % +OnCycle, +Modes, +Goal
            interpreting_body/4,        % +OnCycle, +Modes, +Goal, -Body
            linearity_tests/2,          % +Open, -Tests
            open_arguments/3,           % +Modes, +Goal, -Open
            with_open_arguments/4,      % +Modes, +Goal, +Open, -Changed
            heads_are_safe/2            % +Modes, +Head
          ]).
:- use_module('../base/compat', [has_matching_rules/1, predicate_attribute/3]).
:- use_module('../base/goals', [goal_arguments/2, goals_body/2, indicator_head/2]).
:- use_module('../base/native', []).
:- use_module('../base/record').
:- use_module(dispatch, [run_body/4]).
:- use_module(entry, [run_as_written/2]).
:- use_module(places, [clause_place/3]).
:- use_module(runtime, [inherited_policy/2, renamed_unification/3]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Calling a dynamic predicate that has no version

A stored clause is renamed apart from the goal. So a cycle needs a variable that is repeated in the
clause's head, and another that is repeated in the goal. An argument is _open_ if its mode is `?`:
only there can the goal repeat one.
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

%!  with_open_arguments(+Modes:atom, +Goal:callable, +Open:list, -Changed:callable) is det.
%
%   Changed is Goal with Open in the place of its open arguments.

with_open_arguments(Modes, Goal, Open, Changed) :-
    atom_chars(Modes, Chars),
    Goal =.. [Name|Arguments],
    replaced(Chars, Arguments, Open, Replaced),
    Changed =.. [Name|Replaced].

replaced([], [], [], []).
replaced([Mode|Modes], [Argument|Arguments], Open, [Chosen|Replaced]) :-
    (   Mode == (?)
    ->  Open = [Chosen|Rest]
    ;   Chosen-Rest = Argument-Open
    ),
    replaced(Modes, Arguments, Rest, Replaced).

%!  linearity_tests(+Open:list, -Tests:list(callable)) is det.
%
%   If Tests succeed, a goal with these open arguments can close no cycle with a stored head.

linearity_tests([], Tests) =>
    Tests = [].
linearity_tests([Open], Tests) =>
    Tests = [(atomic(Open) -> true ; sto_native:is_small_and_linear(Open))].
linearity_tests(Open, Tests) =>
    All =.. [all|Open],
    Tests = [sto_native:is_small_and_linear(All)].

%!  heads_are_safe(+Modes:atom, +Head:pair) is semidet.
%
%   No call with Modes closes a cycle with a head that the predicate has now. The arguments of Head
%   are distinct variables.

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
        How = #how{via:call, own:(?), extra:'', on_cycle:OnCycle},
        (   Body == true
        ->  true
        ;   split_at_cut(Body, Guard, Rest)
        ->  run_body(Guard, Module, How, Choice),
            run_body(Rest, Module, How, Choice)
        ;   run_body(Body, Module, How, Choice)
        )
    ).

% Guard ends in the first cut. A frame that makes its last call while other clauses remain to be
% tried stays on the stack, so the frame that fetched the clause must itself run Guard first.
:- public split_at_cut/3.

split_at_cut((First, Later), Guard, Rest) :-
    (   First == !
    ->  Guard = !,
        Rest = Later
    ;   First \== ($),
        Guard = (First, More),
        split_at_cut(Later, More, Rest)
    ).

%!  interpreting_body(+OnCycle:atom, +Modes:atom, +Goal:pair, -Body:callable) is det.
%
%   Body is run_clauses/3 with all done in advance that depends only on Modes and on how the
%   predicate is declared. The arguments of Goal are distinct variables.

interpreting_body(OnCycle, Modes, Module:Goal, Body) :-
    General = sto_sound_database:run_clauses(OnCycle, Modes, Module:Goal),
    (   OnCycle == fail,
        predicate_attribute(Module:Goal, (thread_local), 0),
        \+ needs_real_call(Module:Goal)
    ->  fetching_goal(Modes, Module:Goal, Stored, Fetch),
        How = #how{via:call, own:(?), extra:'', on_cycle:OnCycle},
        Body = (   '$get_predicate_attribute'(Module:Goal, ssu, 0)
               ->  prolog_current_choice(Choice),
                   Fetch,
                   (   Stored == true
                   ->  true
                   ;   sto_sound_database:split_at_cut(Stored, Guard, Rest)
                   ->  sto_sound_dispatch:run_body(Guard, Module, How, Choice),
                       sto_sound_dispatch:run_body(Rest, Module, How, Choice)
                   ;   sto_sound_dispatch:run_body(Stored, Module, How, Choice)
                   )
               ;   General
               )
    ;   Body = General
    ).

fetching_goal(Modes, Module:Goal, Stored, Fetch) :-
    open_arguments(Modes, Goal, Open),
    Direct = clause(Module:Goal, Stored),
    (   Open == []
    ->  Fetch = Direct
    ;   linearity_tests(Open, [Test]),
        outlining_goals(Open, Outlines, Goals,
                        [ clause(Module:Outline, Stored),
                          sto_sound_runtime:renamed_unification(fail, Outlines, Open)
                        ]),
        with_open_arguments(Modes, Goal, Outlines, Outline),
        goals_body(Goals, Outlined),
        Fetch = (Test -> Direct ; Outlined)
    ).

outlining_goals([], [], Tail, Tail).
outlining_goals([Term|Terms], [Outline|Outlines], [Goal|Goals], Tail) :-
    Goal = sto_native:outline(Term, Outline),
    outlining_goals(Terms, Outlines, Goals, Tail).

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
