:- module(sto_report_written_calls,
          [ predicate_goal/2,           % +Predicate, -Goal
            body_call/3,                % +Body, +Module, -Goal
            predicate_rules/2,          % +Predicate, -Clauses
            clause_calls/2              % +Written, -Calls
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../base/goals', [extended_goal/3]).
:- use_module('../source/written', [written_clauses/2]).
:- use_module(records).

/** <module> The goals that stand in a predicate's text

Unlike the clause reader, this module needs no entry and never leaves the predicate, so it also sees
code that nothing reaches. It may miss a call, and no proof rests on it.

Each goal is qualified by the module that defines it, or else by the one that calls it. A closure
gets new variables for the arguments that it lacks.
*/

%!  predicate_goal(+Predicate, -Goal:pair) is nondet.
%!  body_call(+Body, +Module:atom, -Goal:pair) is nondet.
%
%   Goal stands in a clause of Module:Name/Arity, or in Body.

predicate_goal(Predicate, Goal) :-
    predicate_rules(Predicate, Clauses),
    member(Written, Clauses),
    clause_calls(Written, Calls),
    goal_among(Calls, Goal).

body_call(Body, Module, Goal) :-
    body_calls(Body, Module, [], Calls, []),
    goal_among(Calls, Goal).

goal_among(Calls, Goal) :-
    member(#written_call{goal:Outer, inner:Inner}, Calls),
    (   Goal = Outer
    ;   goal_among(Inner, Goal)
    ).

%!  predicate_rules(+Predicate, -Clauses:list) is det.
%
%   Clauses are the written clauses of Module:Name/Arity, or none if it has only facts.

predicate_rules(Module:Name/Arity, Clauses) :-
    functor(Head, Name, Arity),
    (   \+ predicate_attribute(Module:Head, number_of_rules, 0),
        written_clauses(Module:Head, Found)
    ->  Clauses = Found
    ;   Clauses = []
    ).

%!  clause_calls(+Written, -Calls:list(written_call)) is det.
%
%   Calls are those of a clause from predicate_rules/2. A hidden clause has none.

clause_calls(written(_, Module, (_, Guard => Body)), Calls) =>
    body_calls(Guard, Module, [2, 1], Calls, Later),
    body_calls(Body, Module, [2], Later, []).
clause_calls(written(_, Module, Clause), Calls) =>
    arg(2, Clause, Body),
    body_calls(Body, Module, [2], Calls, []).
clause_calls(_, Calls) =>
    Calls = [].

body_calls((First, Second), Module, Path, Calls, Tail) =>
    body_calls(First, Module, [1|Path], Calls, Later),
    body_calls(Second, Module, [2|Path], Later, Tail).
body_calls(Module:Body, _, Path, Calls, Tail) =>
    (   atom(Module)
    ->  body_calls(Body, Module, [2|Path], Calls, Tail)
    ;   Calls = Tail
    ).
body_calls(Body, Module, Path, Calls, Tail), callable(Body), \+ is_dict(Body) =>
    Calls = [#written_call{goal:Definer:Body, path:Path, inner:Inner}|Tail],
    functor(Body, Name, Arity, _),
    functor(Head, Name, Arity),
    (   defining_module(Module:Head, Found)
    ->  Definer = Found
    ;   Definer = Module
    ),
    (   Arity > 0,
        predicate_attribute(Definer:Head, meta_predicate, Declaration)
    ->  findall(Position-Specifier, arg(Position, Declaration, Specifier), Specifiers),
        foldl(meta_argument_calls(Body, Module, Path), Specifiers, Inner, [])
    ;   Inner = []
    ).
body_calls(_, _, _, Calls, Tail) =>
    Calls = Tail.

meta_argument_calls(Goal, Module, Path, Position-Specifier) -->
    { arg(Position, Goal, Argument) },
    argument_calls(Specifier, Argument, Module, [Position|Path]).

argument_calls(Specifier, Module:Argument, _, Path, Calls, Tail), atom(Module) =>
    argument_calls(Specifier, Argument, Module, [2|Path], Calls, Tail).
argument_calls(_, Argument, _, _, Calls, Tail), ( var(Argument) ; Argument = _:_ ) =>
    Calls = Tail.
argument_calls(^, _^Argument, Module, Path, Calls, Tail) =>
    argument_calls(^, Argument, Module, [2|Path], Calls, Tail).
argument_calls(Specifier, Argument, Module, Path, Calls, Tail), memberchk(Specifier, [0, ^]) =>
    body_calls(Argument, Module, Path, Calls, Tail).
argument_calls(Count, _>>Body, Module, Path, Calls, Tail), integer(Count) =>
    body_calls(Body, Module, [2|Path], Calls, Tail).
argument_calls(Count, Closure, Module, Path, Calls, Tail), integer(Count), callable(Closure) =>
    length(Extra, Count),
    extended_goal(Closure, Extra, Goal),
    body_calls(Goal, Module, Path, Calls, Tail).
argument_calls(//, Rule, Module, Path, Calls, Tail), ( Rule = (_, _) ; Rule = (_ ; _) ) =>
    foldl(meta_argument_calls(Rule, Module, Path), [1-(//), 2-(//)], Calls, Tail).
argument_calls(//, Rule, Module, Path, Calls, Tail) =>
    argument_calls(2, Rule, Module, Path, Calls, Tail).
argument_calls(_, _, _, _, Calls, Tail) =>
    Calls = Tail.
