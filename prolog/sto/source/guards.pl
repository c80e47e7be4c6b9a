:- module(sto_source_guards,
          [ guarded_rule/3              % +Head, +Goals, -Rule
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/goals', [goals_body/2, is_among/2]).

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
    foldl(whole_argument, Arguments, []-[], Matchable-_),
    guard_matches(Tests0, Matchable, Matches, Tests1),
    foldl(absorb_match, Matches, Tests, Tests1),
    goals_body(BodyGoals, Body),
    (   Tests == []
    ->  Rule = (Head => Body)
    ;   goals_body(Tests, Guard),
        Rule = (Head, Guard => Body)
    ).

% The variables that first occur as a whole argument.
whole_argument(Argument, Whole0-Before, Whole-[Argument|Before]) :-
    (   var(Argument),
        term_variables(Before, Seen),
        \+ is_among(Seen, Argument)
    ->  Whole = [Argument|Whole0]
    ;   Whole = Whole0
    ).

% Among a guard's first unifications, the first one between a Matchable variable and a term is a match.
guard_matches([X = Y|Goals], Matchable0, Matches, Tests),
        member(Variable-Term, [X-Y, Y-X]), nonvar(Term), without(Variable, Matchable0, Matchable) =>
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

% `A = f(A)` matches no finite argument. No head can express that, so it stays in the guard as a test.
absorb_match(Variable-Term, Tests, Tail) :-
    (   unify_with_occurs_check(Variable, Term)
    ->  Tests = Tail
    ;   Tests = [Variable == Term|Tail]
    ).
