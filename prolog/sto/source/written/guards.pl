:- module(sto_written_guards,
          [ guarded_rule/3              % +Head, +Goals, -Rule
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/goals', [goals_body/2, is_among/2]).

/** <module> The guard of a => rule, as the compiler understands it

A guard's first unification of an argument with a term is compiled as matching: it never binds the
caller's variables. So such a goal belongs in the head.
*/

%!  guarded_rule(+Head:callable, +Goals:list, -Rule) is det.
%
%   Goals are those of the guard, a cut, and those of the body. Rule is `Head => Body` or
%   `Head, Guard => Body`. Binds each argument of Head that the guard only matches.

guarded_rule(Head, Goals, Rule) :-
    once(append(Tests0, [!|BodyGoals], Goals)),
    Head =.. [_|Arguments],
    whole_arguments(Arguments, [], Matchable),
    guard_matches(Tests0, Matchable, Matches, Tests1),
    foldl(absorb_match, Matches, Tests, Tests1),
    goals_body(BodyGoals, Body),
    (   Tests == []
    ->  Rule = (Head => Body)
    ;   goals_body(Tests, Guard),
        Rule = (Head, Guard => Body)
    ).

% Whole has the variables whose first occurrence is as a whole argument.
whole_arguments([], _, []).
whole_arguments([Argument|Arguments], Seen0, Whole) :-
    (   var(Argument),
        \+ is_among(Seen0, Argument)
    ->  Whole = [Argument|Rest]
    ;   Whole = Rest
    ),
    term_variables(Seen0-Argument, Seen),
    whole_arguments(Arguments, Seen, Rest).

% Only the unifications that start a guard can be matches: for each variable of Matchable, the first
% one that unifies the variable with a term.
guard_matches([X = Y|Goals], Matchable0, Matches, Tests),
        member(Variable-Term, [X-Y, Y-X]), nonvar(Term),
        without(Variable, Matchable0, Matchable) =>
    Matches = [Variable-Term|Rest],
    guard_matches(Goals, Matchable, Rest, Tests).
guard_matches([Goal|Goals], Matchable, Matches, Tests), (Goal == true ; Goal = (_ = _)) =>
    Tests = [Goal|Rest],
    guard_matches(Goals, Matchable, Matches, Rest).
guard_matches(Goals, _, Matches, Tests) =>
    Matches = [],
    Tests = Goals.

without(Variable, [First|Variables], Rest) :-
    (   Variable == First
    ->  Rest = Variables
    ;   Rest = [First|Others],
        without(Variable, Variables, Others)
    ).

% `A = f(A)` matches no finite argument. No head can express that, so it stays in the guard as a
% test.
absorb_match(Variable-Term, Tests, Tail) :-
    (   unify_with_occurs_check(Variable, Term)
    ->  Tests = Tail
    ;   Tests = [Variable == Term|Tail]
    ).
