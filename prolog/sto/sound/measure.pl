:- module(sto_sound_measure,
          [ is_worth_measuring/3,       % +Goal, +AnyModes, +Link
            measuring_body/4,           % +Any, +Linked, +Goal, -Body
            measured_modes/4            % +Goal, +SmallTimer, +LargeTimer, -Modes
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../base/goals', [goal_arguments/2, goals_body/2, is_among/2]).
:- use_module('../base/native', []).
:- use_module(dispatch, []).
:- use_module(frame_searches, [is_below_sought_frame/0]).
:- use_module(patience, [link_timer/3]).
:- use_module(roots, [query_version/4, repeats_a_check/1]).
:- use_module(standing, [standing/2]).
:- use_module(store, [stored/2]).
:- use_module(targets).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Finding the modes of a call from unchecked code

The version for any call may scan one large term for each cell of its output. One scan on entry can
show that the call is better than that. But a call that looks at only the first cell of a large term
must not pay for a scan each time. So measuring pauses for a few times as long as it took. A call
that walks its arguments outlasts that pause, and the next call is measured again.
*/

%!  is_worth_measuring(+Goal:pair, +AnyModes:atom, +Link:positive_integer) is semidet.
%
%   The calls of Goal through the link with that number may have a better version than that for any
%   call. For use inside with_analysis/2.

is_worth_measuring(Module:Goal, Modes, Number) :-
    Modes \== '',
    defining_module(Module:Goal, Definer),
    standing(Definer:Goal, Standing),
    Standing \== builtin,
    \+ predicate_attribute(Definer:Goal, number_of_rules, 0),
    (   Standing == fixed,
        stored(hot(Number), _)
    ->  query_version(Module:Goal, Modes, Version, _),
        repeats_a_check(Version)
    ;   true
    ).

%!  measuring_body(+Any:link, +Linked:linked, +Goal:callable, -Body:callable) is det.
%
%   Body measures Goal and calls the version for its modes, or during a pause calls the link Any. It
%   counts its calls until the link is _hot_.

measuring_body(Any, Linked, Goal, Body) :-
    Any = #link{via:Via, predicate:Module:_, on_cycle:OnCycle},
    Linked = #linked{number:Number},
    goal_arguments(Goal, Arguments),
    link_call(Any, Arguments, Unmeasured),
    link_timer(Number, large_measure, Large),
    Measure = (   sto_sound_measure:measured_modes(Goal, Small, Large, Modes)
              ->  sto_sound_dispatch:dispatch(Goal, Module,
                                              #how{via:Via, own:Modes, extra:'', on_cycle:OnCycle})
              ;   Unmeasured
              ),
    (   stored(hot(Number), _)
    ->  link_timer(Number, small_measure, Small),
        constants_body(Any, Arguments, Measure, Body)
    ;   Small = none,
        link_timer(Number, calls, Calls),
        Count = (sto_native:count_up(Calls, 1000) -> sto_sound_links:heat(Number) ; true),
        Body = (Count, Measure)
    ).

% Constants need no measuring, and the test for one is a single instruction.
constants_body(Any, Arguments, Otherwise, (AreConstants -> Call ; Otherwise)) :-
    Any = #link{via:Via, predicate:PI, on_cycle:OnCycle},
    constant_tests(Arguments, Tests, Chars),
    goals_body(Tests, AreConstants),
    atom_chars(Modes, Chars),
    link_call(#link{via:Via, predicate:PI, modes:Modes, on_cycle:OnCycle}, Arguments, Call).

constant_tests([], [], []).
constant_tests([Argument|Arguments], [atomic(Argument)|Tests], [+|Modes]) :-
    constant_tests(Arguments, Tests, Modes).

%!  measured_modes(+Goal:callable, +SmallTimer, +LargeTimer:nonneg, -Modes:atom) is semidet.
%
%   Modes has `+` for each ground argument, `_` for each variable that nothing else can reach, and
%   `?` for the rest. Fails during a pause. SmallTimer is `none` if small goals are always measured.

measured_modes(Goal, SmallTimer, LargeTimer, Modes) :-
    (   sto_native:is_small_term(Goal)
    ->  (   SmallTimer == none
        ->  goal_modes(Goal, Modes)
        ;   timed_modes(Goal, SmallTimer, 20, Modes)
        )
    ;   timed_modes(Goal, LargeTimer, 3, Modes)
    ).

timed_modes(Goal, Timer, Factor, Modes) :-
    sto_native:is_due(Timer),
    get_time(Start),
    goal_modes(Goal, Modes),
    get_time(End),
    Pause is (End - Start) * Factor,
    sto_native:set_timer(Timer, Pause).

goal_modes(Goal, Modes) :-
    goal_arguments(Goal, Arguments),
    first_modes(Arguments, Chars, Variables, Open),
    (   Variables == []
    ->  true
    ;   reachable_variables(Open, Variables, Reachable)
    ->  free_modes(Variables, Reachable)
    ;   variables_of(Variables, All),
        free_modes(Variables, All)
    ),
    atom_chars(Modes, Chars).

% Variables has Variable-Mode for each unbound argument, and Open the other arguments with
% variables.
first_modes([], [], [], []).
first_modes([Argument|Arguments], [Mode|Modes], Variables, Open) :-
    (   var(Argument),
        \+ attvar(Argument)
    ->  Variables = [Argument-Mode|MoreVariables],
        Open = MoreOpen
    ;   Variables = MoreVariables,
        (   ground(Argument)
        ->  Mode = (+),
            Open = MoreOpen
        ;   Mode = (?),
            Open = [Argument|MoreOpen]
        )
    ),
    first_modes(Arguments, Modes, MoreVariables, MoreOpen).

variables_of([], []).
variables_of([Variable-_|Pairs], [Variable|Variables]) :-
    variables_of(Pairs, Variables).

% Reachable has those of Variables that the callee can get at in another way. A delayed goal may
% reach any variable, and so may a search of the stack, so this fails if there is one.
reachable_variables(Open, Variables, Reachable) :-
    \+ is_below_sought_frame,
    findall(Key, ( nb_current(Key, _), \+ is_private(Key) ), Keys),
    global_values(Keys, Open, Others),
    term_attvars(Others, []),
    term_variables(Others, Inside),
    repeated_or_among(Variables, Inside, Reachable).

% The global variables of the loader, the toplevel, the solvers and this library. CHR's compiler
% leaves hundreds, so they are tried first.
is_private(Key) :-
    (   sub_atom(Key, 0, _, _, '$chr')
    ->  true
    ;   sub_atom(Key, 0, _, _, $),
        member(Prefix, ['$sto_', '$variable_names', '$term', '$topvar', '$clp']),
        sub_atom(Key, 0, _, _, Prefix)
    ->  true
    ).

global_values([], Terms, Terms).
global_values([Key|Keys], Terms, [Value|Values]) :-
    b_getval(Key, Value),
    global_values(Keys, Terms, Values).

repeated_or_among([], _, []).
repeated_or_among([Variable-_|Variables], Inside, Reachable) :-
    (   (   is_among(Inside, Variable)
        ;   member(Other-_, Variables),
            Other == Variable
        )
    ->  Reachable = [Variable|Rest]
    ;   Reachable = Rest
    ),
    repeated_or_among(Variables, Inside, Rest).

free_modes([], _).
free_modes([Variable-Mode|Variables], Reachable) :-
    (   is_among(Reachable, Variable)
    ->  Mode = (?)
    ;   Mode = '_'
    ),
    free_modes(Variables, Reachable).
