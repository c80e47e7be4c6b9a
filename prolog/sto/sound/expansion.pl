:- module(sto_sound_expansion,
          [ sound_expansion/3           % +Source, +Term, -Expanded
          ]).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [occurrences_of_var/3, sub_term/2]).
:- use_module('../base/compat',
              [defining_module/2, drops_moved_unifications/0, loading_source/1, predicate_attribute/3]).
:- use_module('../program/definition', [is_library_predicate/1]).
:- use_module('../base/goals',
              [body_goals/2, goal_arguments/2, goal_key/3, goals_body/2, is_among/2, plain_goal/4]).
:- use_module(equations,
              [check_goals/4, moved_unification/4, repeated_occurrences/3, split_occurrences/4]).
:- use_module(guard, [guarded_goal/4, place_policy/5]).
:- use_module(registry, [add_record/2, file_record/2]).
:- use_module(scope, [is_rewritten_as_read/2]).

/** <module> The few terms of a sound file that change as they are read

These are the directives that may unify, the clauses of multifile predicates, and the clauses that
the compiler would not keep as written.
*/

:- thread_local asking_others/0.

%!  sound_expansion(+Source:atom, +Term, -Expanded) is semidet.
%
%   Term has been read from Source, below its directive. Fails if it stays as it is.

sound_expansion(Source, Term, Expanded) :-
    \+ asking_others,
    file_record(Source, settings(Home, OnCycle, _)),
    prolog_load_context(module, Module),
    changed(Term, in(Source, Module, Home, OnCycle), Changed),
    !,
    (   others_expand(Term, Theirs)
    ->  Expanded = Theirs
    ;   Expanded = Changed
    ).

% Only the first expansion in `system` that applies is used, and those of libraries must still work.
others_expand(Term, Expanded) :-
    setup_call_cleanup(asserta(asking_others, Ref),
                       once(system:term_expansion(Term, Expanded)),
                       erase(Ref)).

changed((:- thread_local(Predicates)), _, Changed) =>  % Only so do they count as the file's.
    Changed = [(:- thread_local(Predicates)), (:- dynamic(Predicates))].
changed((:- Goal), In, Changed) =>
    directive(Goal, In, Sound),
    Changed = (:- Sound).
changed((?- Goal), In, Changed) =>
    changed((:- Goal), In, Changed).
changed(Term, In, Changed) =>
    arg(2, In, Context),
    rule(Term, Context, Module:Head, Rule),
    callable(Head),
    (   arg(3, In, Home),
        goal_key(Head, Name, Arity),
        functor(General, Name, Arity),
        is_rewritten_as_read(Module:General, Home)
    ->  policy(In, Module:Name/Arity, Policy),
        checked_rule(Rule, Policy, Module:Head, Changed)
    ;   drops_moved_unifications,
        current_prolog_flag(optimise_unify, true),
        (   lambda_loses_unification(Rule)
        ->  set_prolog_flag(optimise_unify, false)  % It is compiled before any directive runs.
        ;   Rule = unify(_, Body),
            loses_unification(Head, Body)
        )
    ->  goal_key(Head, Name, Arity),
        Changed = [ (:- sto_sound_expansion:unindexed(Module:Name/Arity)),
                    Term,
                    (:- set_prolog_flag(optimise_unify, true))
                  ]
    ).

% The clause loads as it is written, and its version has the index.
:- public unindexed/1.

unindexed(PI) :-
    loading_source(Source),
    add_record(Source, unindexed(PI)),
    set_prolog_flag(optimise_unify, false).

policy(in(_, _, _, OnCycle), PI, Policy) :-
    (   source_location(File, Line)
    ->  true
    ;   File = none
    ),
    place_policy(OnCycle, PI, File, Line, Policy).

% Rule is unify(BodyModule, Body) or match(BodyModule, Guard, Body).
rule(Module:Term, _, Head, Rule) =>
    atom(Module),
    rule(Term, Module, Head, Rule).
rule((Left :- Body), Context, Head, Rule) =>
    head(Left, Context, Head),
    Rule = unify(Context, Body).
rule((Left, Guard => Body), Context, Head, Rule) =>
    head(Left, Context, Head),
    Rule = match(Context, Guard, Body).
rule((Left => Body), Context, Head, Rule) =>
    rule((Left, true => Body), Context, Head, Rule).
rule(Term, Context, Head, Rule), ( Term = (_ --> _) ; Term = ==>(_, _) ) =>
    catch(dcg_translate_rule(Term, Clause), error(_, _), fail),
    rule(Clause, Context, Head, Rule).
rule(Fact, Context, Head, Rule) =>
    rule((Fact :- true), Context, Head, Rule).

head(Left, Context, Module:Head) :-
    plain_goal(Context, Left, Module, Head),
    atom(Module).

% The compiler moves a first unification into the head, and clause/2 then loses its other uses.
loses_unification(Head, Body) :-
    nonvar(Body),
    body_goals(Body, Goals),
    leading(Goals, Leading),
    goal_arguments(Head, Arguments),
    member(Goal, Leading),
    moved_unification(Arguments, Goal, Argument, _),
    \+ occurs_just_twice(Argument, Head-Body),
    !.

% library(yall) makes a clause of a lambda, which no term expansion sees.
lambda_loses_unification(Rule) :-
    current_module(yall),
    sub_term(Lambda, Rule),
    nonvar(Lambda),
    Lambda = Parameters>>Body,
    term_variables(Parameters, Arguments),
    Head =.. [lambda|Arguments],
    loses_unification(Head, Body),
    !.

occurs_just_twice(Variable, Term) :-
    occurrences_of_var(Variable, Term, 2).

leading([Goal|Goals], Leading), Goal == true =>
    leading(Goals, Leading).
leading([A = B|Goals], Leading) =>
    Leading = [A = B|More],
    leading(Goals, More).
leading(_, Leading) =>
    Leading = [].

checked_rule(unify(Context, Body), Policy, Module:Head, Context:(Module:Linear :- Checked)) :-
    repeated_occurrences(Head, [], Repeated),
    Repeated-Body \== []-true,
    split_occurrences(Head, Repeated, Linear, Pairs),
    guarded_goal(Policy, Context, Body, Guarded),
    check_goals(Pairs, Policy, Goals, [Guarded]),
    goals_body(Goals, Checked).
checked_rule(match(Context, Guard, Body), Policy, Head, Context:(Head, Checked => Guarded)) :-
    body_goals(Guard, Tests),
    leading(Tests, Leading),
    Head = _:Plain,
    goal_arguments(Plain, Arguments),
    include(is_match(Arguments), Leading, Matches),
    guarded_tests(Tests, Matches, Policy, Context, Goals),
    goals_body(Goals, Checked),
    guarded_goal(Policy, Context, Body, Guarded).

is_match(Arguments, Goal) :-
    moved_unification(Arguments, Goal, _, _).

% A guard's first unification of an argument is compiled as matching, and must stay as it is.
guarded_tests([], _, _, _, []).
guarded_tests([Test|Tests], Matches, Policy, Context, [Goal|Goals]) :-
    (   is_among(Matches, Test)
    ->  Goal = Test
    ;   guarded_goal(Policy, Context, Test, Goal)
    ),
    guarded_tests(Tests, Matches, Policy, Context, Goals).

% Directives

directive(initialization(Goal), In, Sound) =>
    initial_goal(Goal, In, Later),
    Sound = initialization(Later).
directive(initialization(Goal, When), In, Sound) =>
    initial_goal(Goal, In, Later),
    Sound = initialization(Later, When).
directive(Goal, In, Sound) =>
    arg(2, In, Module),
    may_unify(Module, Goal),
    policy(In, _, Policy),
    Sound = sto_sound_loader:run_directive(Policy, Module:Goal).

initial_goal(Goal, In, sto_sound_guard:sound_call(Policy, Module:Goal, [])) :-
    arg(2, In, Module),
    may_unify(Module, Goal),
    policy(In, _, Policy).

% A ground call of the library cannot touch the user's terms, and a declaration unifies none.
may_unify(Context, Qualified) :-
    plain_goal(Context, Qualified, Module, Goal),
    atom(Module),
    callable(Goal),
    goal_key(Goal, Name, Arity),
    \+ is_declaration(Name),
    \+ sub_atom(Module, 0, _, _, sto_sound_),
    (   Goal = (First, Second)
    ->  once(( may_unify(Module, First) ; may_unify(Module, Second) ))
    ;   functor(Head, Name, Arity),
        defining_module(Module:Head, Definer)
    ->  \+ ( ground(Goal), is_shipped(Definer:Head), \+ takes_goals(Definer:Head) )
    ;   true                            % By the time that it runs, any file may have defined it.
    ).

is_declaration(Name) :-
    memberchk(Name, [ module, use_module, reexport, autoload, ensure_loaded, load_files, include,
                      encoding, table, dynamic, discontiguous, multifile, meta_predicate, moding,
                      term_type, sound_unification, begin_tests, end_tests
                    ]).

is_shipped(Module:Head) :-
    (   sub_atom(Module, 0, _, _, sto_)
    ->  true
    ;   is_library_predicate(Module:Head)
    ).

takes_goals(Head) :-
    predicate_attribute(Head, meta_predicate, Declaration),
    arg(_, Declaration, Specifier),
    ( integer(Specifier) ; Specifier == (^) ; Specifier == (//) ),
    !.
