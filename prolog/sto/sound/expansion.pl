:- module(sto_sound_expansion,
          [ sound_terms/3,              % +Source, +Term, -Terms
            clause_indicator/3          % +Term, +Context, -PredicateIndicator
          ]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [drops_moved_unifications/0]).
:- use_module('../base/goals',
              [body_goals/2, goal_arguments/2, goal_key/3, goals_body/2, is_among/2, plain_goal/4]).
:- use_module(code/equations,
              [moved_unification/4, pairs_check/3, repeated_occurrences/3, split_occurrences/4]).
:- use_module(code/unanalysed, [guarded_goal/4]).
:- use_module(directives, [sound_directive/4, sound_test_body/3, sound_test_options/4]).
:- use_module(membership, [is_rewritten_as_read/2]).
:- use_module(places, [file_place/4]).
:- use_module(registry, [file_record/2]).
:- use_module(shield, [shielded/1]).

/** <module> The few terms of a sound file that change as they are loaded

These are the directives that may unify, the clauses of hooks, and the clauses that the compiler
would not keep as written. They change after all other expansion, so that no library sees the
change.
*/

%!  sound_terms(+Source:atom, +Term, -Terms:list) is semidet.
%
%   Term is from Source, below its directive, and Terms are to be loaded in its place. A term
%   unindexed(Clause) is to be compiled with `optimise_unify` off. Fails if Term stays as it is.

sound_terms(Source, Term, Terms) :-
    '$current_source_module'(Module),
    changed(Term, Source, Module, Terms).

changed((:- thread_local(Predicates)), _, _, Terms) =>  % Only so do they count as the file's.
    Terms = [(:- thread_local(Predicates)), (:- dynamic(Predicates))].
changed((:- Goal), Source, Module, Terms) =>
    policy(Source, _, Policy),
    shielded(sound_directive(Goal, Module, Policy, Sound)),
    Terms = [(:- Sound)].
changed((?- Goal), Source, Module, Terms) =>
    changed((:- Goal), Source, Module, Terms).
changed(system:'$at_halt'(Goal, Place), Source, _, Terms) =>
    policy(Source, _, Policy),
    Terms = [system:'$at_halt'(sto_sound_guard:sound_call(Policy, Goal, []), Place)].
changed('unit test'(Name, Line, Options, Body), Source, Module, Terms) =>
    policy(Source, Name, Policy),
    sound_test_options(Options, Module, Policy, Sound),
    sound_test_body(Options, Body, Checked),
    Terms = ['unit test'(Name, Line, Sound, Checked)].
changed(Term, Source, Context, Terms) =>
    rule(Term, Context, Module:Head, Rule),
    (   file_record(Source, settings(Home, _, _)),
        goal_key(Head, Name, Arity),
        functor(General, Name, Arity),
        is_rewritten_as_read(Module:General, Home)
    ->  policy(Source, Module:Name/Arity, Policy),
        shielded(checked_rule(Rule, Policy, Module:Head, Checked)),
        Terms = [Checked]
    ;   drops_moved_unifications,
        Rule = unify(_, Body),
        loses_unification(Head, Body),
        Terms = [unindexed(Term)]
    ).

policy(Source, PI, Policy) :-
    file_record(Source, settings(_, OnCycle, _)),
    !,
    (   OnCycle == fail
    ->  Policy = fail
    ;   source_location(File, Line)
    ->  file_place(PI, File, Line, Place),
        Policy = error(Place)
    ;   Policy = error(context(PI, _))
    ).

%!  clause_indicator(+Term, +Context:atom, -PredicateIndicator) is semidet.
%
%   Term, loaded into Context, is a clause of that predicate.

clause_indicator(Term, Context, Module:Name/Arity) :-
    rule(Term, Context, Module:Head, _),
    goal_key(Head, Name, Arity).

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
rule(?=>(Left, Body), Context, Head, Rule) =>
    head(Left, Context, Head),
    Rule = uncommitted(Body).
rule(Fact, Context, Head, Rule) =>
    rule((Fact :- true), Context, Head, Rule).

head(Left, Context, Module:Head) :-
    plain_goal(Context, Left, Module, Head),
    atom(Module),
    callable(Head).

% The compiler moves a first unification into the head, and clause/2 then loses its other uses.
loses_unification(Head, Body) :-
    nonvar(Body),
    ( Body = (_ = _) ; Body = (First, _), nonvar(First), ( First = (_ = _) ; First == true ) ),
    body_goals(Body, Goals),
    leading(Goals, Leading),
    goal_arguments(Head, Arguments),
    member(Goal, Leading),
    moved_unification(Arguments, Goal, Argument, _),
    \+ occurs_just_twice(Argument, Head-Body),
    !.

occurs_just_twice(Variable, Term) :-
    occurrences(Term, Variable, 0, 2).

occurrences(Term, Variable, Count0, Count) :-
    (   Term == Variable
    ->  Count is Count0 + 1
    ;   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        all_occurrences(Arguments, Variable, Count0, Count)
    ;   Count = Count0
    ).

all_occurrences([], _, Count, Count).
all_occurrences([Term|Terms], Variable, Count0, Count) :-
    occurrences(Term, Variable, Count0, Count1),
    all_occurrences(Terms, Variable, Count1, Count).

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
    (   Pairs == []
    ->  Checked = Guarded
    ;   pairs_check(Pairs, Policy, Check),
        Checked = (Check, Guarded)
    ).
checked_rule(match(Context, Guard, Body), Policy, Head,
             Context:'?=>'(Head, (Checked, !, Guarded))) :-
    body_goals(Guard, Tests),
    leading(Tests, Leading),
    Head = _:Plain,
    goal_arguments(Plain, Arguments),
    include(is_match(Arguments), Leading, Matches),
    maplist(guarded_test(Matches, Policy, Context), Tests, Goals),
    goals_body(Goals, Checked),
    guarded_goal(Policy, Context, Body, Guarded).

is_match(Arguments, Goal) :-
    moved_unification(Arguments, Goal, _, _).

% A guard's first unification of an argument is compiled as matching, and must stay as it is.
guarded_test(Matches, Policy, Context, Test, Goal) :-
    (   is_among(Matches, Test)
    ->  Goal = Test
    ;   guarded_goal(Policy, Context, Test, Goal)
    ).

% A `.qlf` file of version 0.1.0 calls this before a clause, and sets the flag again after it.
:- public unindexed/1.

unindexed(_) :-
    set_prolog_flag(optimise_unify, false).
