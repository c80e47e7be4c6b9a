:- module(sto_sound_directives,
          [ sound_directive/4,          % +Goal, +Module, +Policy, -Sound
            sound_test_options/4,       % +Options, +Module, +Policy, -Sound
            sound_test_body/3           % +Options, +Body, -Sound
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3, test_comparison/2]).
:- use_module('../base/goals', [goal_key/3, plain_goal/4]).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../program/definition', [is_library_predicate/1]).
:- use_module(standing, [is_own_module/1]).

/** <module> The directives of a sound file, and the goals that they leave for later
*/

%!  sound_directive(+Goal, +Module:atom, +Policy, -Sound) is semidet.
%
%   The directive Sound does on finite terms what Goal does. Fails if Goal needs no check.

sound_directive(initialization(Goal), Module, Policy, Sound) =>
    later(Goal, Module, Policy, Later),
    Sound = initialization(Later).
sound_directive(initialization(Goal, When), Module, Policy, Sound) =>
    later(Goal, Module, Policy, Later),
    Sound = initialization(Later, When).
sound_directive(begin_tests(Unit, Options), Module, Policy, Sound),
        defining_module(Module:begin_tests(_, _), plunit) =>
    atom(Unit),
    atom_concat(plunit_, Unit, Tests),
    sound_test_options(Options, Tests, Policy, Changed),
    Sound = begin_tests(Unit, Changed).
sound_directive(Goal, Module, Policy, Sound) =>
    may_unify(Module, Goal),
    Sound = sto_sound_loader:run_directive(Policy, Module:Goal).

later(Goal, Module, Policy, sto_sound_guard:sound_call(Policy, Module:Goal, [])) :-
    may_unify(Module, Goal).

% What SWI-Prolog ships is left alone if it runs no goal, and has no variable to bind or only
% declares.
may_unify(Context, Qualified) :-
    plain_goal(Context, Qualified, Module, Goal),
    atom(Module),
    callable(Goal),
    goal_key(Goal, Name, Arity),
    functor(Head, Name, Arity),
    (   Goal = (First, Second)
    ->  once(( may_unify(Module, First) ; may_unify(Module, Second) ))
    ;   defining_module(Module:Head, Definer)
    ->  \+ is_own_module(Definer),
        \+ ( is_library_predicate(Definer:Head), is_harmless(Definer:Head, Goal) )
    ;   Head \= encoding(_)             % By the time that it runs, any file may have defined it.
    ).

is_harmless(Head, Goal) :-
    \+ takes_goals(Head),
    (   goal_key(Goal, Name, _),
        sub_atom(Name, 0, _, _, $)      % Expansion made it, as for table/1.
    ->  true
    ;   ground(Goal),
        \+ ( predicate_attribute(Head, transparent, 1),
             builtin_property(Head, runs_goals),
             \+ builtin_property(Head, loads_code)
           )
    ->  true
    ;   builtin_property(Head, loads_code)
    ).

takes_goals(Head) :-
    predicate_attribute(Head, meta_predicate, Declaration),
    arg(_, Declaration, Specifier),
    ( integer(Specifier) ; Specifier == (^) ; Specifier == (//) ),
    !.

%!  sound_test_options(+Options, +Module:atom, +Policy, -Sound) is det.
%
%   Sound is the Options of a test or a unit of plunit, with each goal made sound.

sound_test_options(Options, Module, Policy, Sound) :-
    (   is_list(Options)
    ->  maplist(sound_test_option(Module, Policy), Options, Sound)
    ;   Sound = Options
    ).

sound_test_option(Module, Policy, Option, Sound) :-
    (   compound(Option),
        compound_name_arguments(Option, Name, [Argument]),
        sound_test_argument(Name, Argument, Module, Policy, Changed)
    ->  Sound =.. [Name, Changed]
    ;   Sound = Option
    ).

% plunit takes a comparison apart to explain why it failed, and most comparisons bind nothing.
sound_test_argument(true, Tests, Module, Policy, Sound), is_list(Tests) =>
    maplist(sound_test(Module, Policy), Tests, Sound).
sound_test_argument(true, Test, Module, Policy, Sound) =>
    sound_test(Module, Policy, Test, Sound).
sound_test_argument(Name, Goal, Module, Policy, Sound) =>
    memberchk(Name, [setup, cleanup, condition, forall]),
    sound_goal(Goal, Module, Policy, Sound).

sound_test(Module, Policy, Test, Sound) :-
    test_comparison(Test, Goal),
    (   compound(Goal),
        compound_name_arguments(Goal, Name, [Left, Right]),
        (   memberchk(Name, [==, \==, =@=, \=@=, =:=, =\=, <, >, =<, >=])
        ;   Name == (=),
            ( ground(Left) ; ground(Right) )
        )
    ->  Sound = Test
    ;   sound_goal(Goal, Module, Policy, Sound)
    ).

%!  sound_test_body(+Options, +Body, -Sound) is det.
%
%   plunit itself unifies the solutions of Body with the list of an option all/1 or set/1. Sound
%   raises an error first if that would close a cycle, and so fails the test.

sound_test_body(Options, Body, Sound) :-
    (   is_list(Options),
        member(Option, Options),
        unified_solutions(Option, Order, Template, Expected),
        \+ ground(Expected)
    ->  Sound = ( findall(Template, Body, Found),
                  \+ \+ ( call(Order, Found, Left),
                          call(Order, Expected, Right),
                          ignore(sto_sound_runtime:checked_unification(error(_), Left, Right))
                        ),
                  lists:member(Template, Found)
                )
    ;   Sound = Body
    ).

unified_solutions(all(Left = Right), Order, Template, Expected) =>
    Order-Template-Expected = (=)-Left-Right.
unified_solutions(set(Left = Right), Order, Template, Expected) =>
    Order-Template-Expected = sort-Left-Right.
unified_solutions(_, _, _, _) =>
    fail.

% The policy has no variable, since plunit shows those of a generator.
sound_goal(Goal, Module, Policy, sto_sound_guard:sound_call(Ground, Module:Goal, [])) :-
    copy_term(Policy, Ground),
    term_variables(Ground, Variables),
    maplist(=(unknown), Variables).
