:- module(sto_report_written_calls,
          [ predicate_goal/5,           % +Predicate, -Ref, -Clause, -Path, -Goal
            body_call/5                 % +Body, +Module, +Above, -ReversedPath, -Goal
          ]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../source/written', [written_clauses/2]).

/** <module> The goals that stand in a predicate's text

Unlike the clause reader, this needs no entry and never leaves the predicate, so it also sees code
that nothing reaches. It may miss a call, and no proof rests on it.
*/

%!  predicate_goal(+Predicate, -Ref, -Clause, -Path:list(integer), -Goal:pair) is nondet.
%
%   Goal, qualified by the module that defines it, is at Path in a Clause of Predicate. An undefined
%   goal has the module that calls it. A closure gets new variables for the arguments that it lacks.

predicate_goal(Module:Name/Arity, Ref, Clause, Path, Goal) :-
    functor(Head, Name, Arity),
    \+ predicate_attribute(Module:Head, number_of_rules, 0),
    written_clauses(Module:Head, Clauses),
    member(written(Ref, BodyModule, Clause), Clauses),
    clause_body(Clause, Above, Body),
    body_call(Body, BodyModule, Above, Reversed, Goal),
    reverse(Reversed, Path).

clause_body((_, Guard => _), [2, 1], Guard).
clause_body(Clause, [2], Body) :-
    arg(2, Clause, Body).

%!  body_call(+Body, +Module:atom, +Above:list, -ReversedPath:list, -Goal:pair) is nondet.

body_call((First, Second), Module, Above, Path, Goal) =>
    (   body_call(First, Module, [1|Above], Path, Goal)
    ;   body_call(Second, Module, [2|Above], Path, Goal)
    ).
body_call(Module:Body, _, Above, Path, Goal) =>
    atom(Module),
    body_call(Body, Module, [2|Above], Path, Goal).
body_call(Body, Module, Above, Path, Goal) =>
    callable(Body),
    \+ is_dict(Body),
    functor(Body, Name, Arity, _),
    functor(Head, Name, Arity),
    (   defining_module(Module:Head, Found)
    ->  Definer = Found
    ;   Definer = Module
    ),
    (   Path = Above,
        Goal = Definer:Body
    ;   predicate_attribute(Definer:Head, meta_predicate, Declaration),
        arg(Position, Declaration, Specifier),
        arg(Position, Body, Argument),
        argument_call(Specifier, Argument, Module, [Position|Above], Path, Goal)
    ).

argument_call(_, Argument, _, _, _, _), var(Argument) =>
    fail.
argument_call(Specifier, Module:Argument, _, Above, Path, Goal) =>
    atom(Module),
    argument_call(Specifier, Argument, Module, [2|Above], Path, Goal).
argument_call(^, _^Argument, Module, Above, Path, Goal) =>
    argument_call(^, Argument, Module, [2|Above], Path, Goal).
argument_call(Specifier, Argument, Module, Above, Path, Goal), memberchk(Specifier, [0, ^]) =>
    body_call(Argument, Module, Above, Path, Goal).
argument_call(Extra, _>>Body, Module, Above, Path, Goal), integer(Extra) =>
    body_call(Body, Module, [2|Above], Path, Goal).
argument_call(Extra, Closure, Module, Above, Path, Goal), integer(Extra), callable(Closure) =>
    Closure =.. Parts,
    length(More, Extra),
    append(Parts, More, All),
    Body =.. All,
    body_call(Body, Module, Above, Path, Goal).
argument_call(//, Rule, Module, Above, Path, Goal), Rule =.. [Name|_], memberchk(Name, [',', ;]) =>
    arg(Position, Rule, Part),
    argument_call(//, Part, Module, [Position|Above], Path, Goal).
argument_call(//, Rule, Module, Above, Path, Goal) =>
    argument_call(2, Rule, Module, Above, Path, Goal).
argument_call(_, _, _, _, _, _) =>
    fail.
