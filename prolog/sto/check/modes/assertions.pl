:- module(sto_mode_assertions,
          [ end_failed_assertions/2     % +Program, -Rewritten
          ]).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4]).
:- use_module('../../base/goals', [goal_arguments/2]).
:- use_module('../../program/reader', [program_predicate/3]).
:- use_module(rewrite,
              [rewrite_inner_goals//3, rewrite_program/3, rewriting_program/2, with_parts/4]).
:- use_module('../../program/records').

/** <module> Branches that can only raise an error

In `( integer(N) -> ... ; must_be(integer, N) )` the last branch has no solution, so it need not
bind any output. The same goes for a last clause, where earlier clauses commit to each value of the
type. SWI-Prolog's library is full of both.

A _guard_ is what makes an earlier branch or clause take a call: tests(Tests), with Name-Term for
each type test, or value(Term, Value). An _assertion_ is Type-Term, for a call of must_be/2.
*/

%!  end_failed_assertions(+Program, -Rewritten) is det.
%
%   Rewritten has a `fail` after each run of assertions that cannot all hold where they stand.

end_failed_assertions(Program, Rewritten) :-
    rewrite_program(rewritten_clauses, Program, Rewritten).

rewritten_clauses(Rewriting, _, Predicate, Rewritten) :-
    rewriting_program(Rewriting, Program),
    Predicate = #predicate{clauses:Clauses, closures:Closures},
    foldl(rewritten_clause(Program, Closures), Clauses, Rewritten, [], _).

rewritten_clause(Program, Closures, Clause, Rewritten, Earlier, [Clause|Earlier]) :-
    Clause = #clause{neck:Neck, arguments:Head, body:Body},
    (   Neck == unify,
        leading_assertions(Body, Program, Goals, Assertions),
        plain_arguments(Closures, Head, Arguments),
        is_general(Arguments)
    ->  convlist(clause_guard(Program, Closures, Arguments), Earlier, Guards),
        unless_refuted(Guards, Goals, Assertions, Body, Ended)
    ;   Ended = Body
    ),
    goal(Program, Ended, New, _, _),
    with_parts(Clause, Head, New, Rewritten).

% A known closure stands in a head as a term of its variables, which always matches.
plain_arguments(Closures, Head, Arguments) :-
    foldl(plain_argument(Closures), Head, Arguments, 1, _).

plain_argument(Closures, Argument, Plain, Position, Next) :-
    Next is Position + 1,
    (   memberchk(Position-_, Closures),
        goal_arguments(Argument, Variables),
        is_general(Variables)
    ->  true
    ;   Plain = Argument
    ).

is_general(Arguments) :-
    term_variables(Arguments, Variables),
    Variables == Arguments.

% Clause commits to each call with Arguments for which Guard holds.
clause_guard(Program, Closures, Arguments, Clause, Guard) :-
    Clause = #clause{neck:unify, arguments:Head, body:Body},
    plain_arguments(Closures, Head, Own),
    conjuncts(Body, Goals, []),
    once(append(Before, [cut|_], Goals)),
    (   is_general(Own)
    ->  maplist(type_test(Program), Before, Tests),
        copy_term(Own-Tests, Arguments-Renamed),
        Guard = tests(Renamed)
    ;   Before == [],
        nth1(Position, Own, Value, Others),
        ground(Value),
        is_general(Others)
    ->  nth1(Position, Arguments, Term),
        Guard = value(Term, Value)
    ).

goal(Program, Goal, Rewritten) -->
    rewrite_inner_goals(goal(Program), Goal, Inner),
    { (   Inner = cases(Branches)
      ->  cases(Branches, Program, [], New),
          Rewritten = cases(New)
      ;   Rewritten = Inner
      )
    }.

% Failed has the conditions so far, which all failed in the state in which the last branch starts.
cases([Else], Program, Failed, Rewritten) =>
    Rewritten = [Ended],
    (   leading_assertions(Else, Program, Goals, Assertions)
    ->  convlist(condition_guard(Program), Failed, Guards),
        unless_refuted(Guards, Goals, Assertions, Else, Ended)
    ;   Ended = Else
    ).
cases([If, Then|More], Program, Failed, Rewritten) =>
    Rewritten = [If, Then|Rest],
    cases(More, Program, [If|Failed], Rest).

condition_guard(Program, Condition, tests(Tests)) :-
    conjuncts(Condition, Goals, []),
    maplist(type_test(Program), Goals, Tests).

type_test(Program, call(_, Index, [Term]), Name-Term) :-
    program_predicate(Program, Index, #predicate{indicator:system:Name/1}).

conjuncts(and(Goals), Flat, Tail) => foldl(conjuncts, Goals, Flat, Tail).
conjuncts(Goal, Flat, Tail) => Flat = [Goal|Tail].

% Body starts with Goals, which are one or more calls of must_be/2.
leading_assertions(Body, Program, Goals, Assertions) :-
    conjuncts(Body, All, []),
    assertion_prefix(All, Program, Goals, Assertions),
    Goals \== [].

assertion_prefix(All, Program, Goals, Assertions) :-
    (   All = [Goal|Rest],
        Goal = call(_, Index, [Type, Term]),
        program_predicate(Program, Index, #predicate{indicator:error:must_be/2, kind:builtin})
    ->  Goals = [Goal|MoreGoals],
        Assertions = [Type-Term|More],
        assertion_prefix(Rest, Program, MoreGoals, More)
    ;   Goals = [],
        Assertions = []
    ).

unless_refuted(Guards, Goals, Assertions, Body, Ended) :-
    (   implies_some_guard(Assertions, Guards)
    ->  Ended = and([and(Goals), or([])])
    ;   Ended = Body
    ).

implies_some_guard(Assertions, Guards) :-
    member(tests(Tests), Guards),
    maplist(implies_test(Assertions), Tests).
implies_some_guard(Assertions, Guards) :-
    member(Type-Term, Assertions),
    ground(Type),
    Type = oneof(Values),
    is_list(Values),
    forall(member(Value, Values),
           ( member(Guard, Guards), Guard == value(Term, Value) )).

implies_test(Assertions, Test-Tested) :-
    member(Type-Term, Assertions),
    Term == Tested,
    type_passes(Passing, Test),
    subsumes_term(Passing, Type),
    !.

% type_passes(?Type, ?Test): what must_be/2 accepts as a Type passes the built-in Test/1.
type_passes(Type, Type) :-
    member(Type, [atom, atomic, callable, compound, float, ground, integer, number, rational]).
type_passes(string, string).
type_passes(Type, integer) :- member(Type, [nonneg, positive_integer, negative_integer]).
type_passes(Type, is_list) :- member(Type, [list, list(_), proper_list]).
