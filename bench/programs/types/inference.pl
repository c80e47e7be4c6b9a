:- module(ml_inference, [definition_types/2]).
:- use_module(library(apply), [foldl/5]).
:- use_module(schemes).
:- use_module(scope).

/** <module> Hindley-Milner inference for a list of definitions
*/

% A definition with an error gets any type, so that those below it are still checked.
definition_types(Definitions, Results) :-
    initial_scope(Scope),
    foldl(definition_type, Definitions, Results, Scope, _).

definition_type(Line-Binding, Name-Result, Scope0, Scope) :-
    Binding = binding(_, Name, _),
    catch(( binding_type(Binding, Scope0, Type), Result = type(Type) ),
          Problem,
          problem_result(Problem, Line, Result)),
    add_definition(Name, Type, Scope0, Scope).

problem_result(mismatch(A, B), Line, mismatch(Line, A, B)) :- !.
problem_result(unbound(Name), Line, unbound(Line, Name)) :- !.
problem_result(Other, _, _) :-
    throw(Other).

binding_type(binding(plain, _, Value), Scope, Type) :-
    infer(Value, Scope, Type).
binding_type(binding(recursive, Name, Value), Scope, Type) :-
    add_parameter(Name, Type, Scope, Inner),
    expect(Value, Inner, Type).

infer(number(_), _, int).
infer(name(Name), Scope, Type) :-
    look_up(Name, Scope, Type).
infer(fun(Name, Body), Scope, (From -> To)) :-
    add_parameter(Name, From, Scope, Inner),
    infer(Body, Inner, To).
infer(apply(Function, Argument), Scope, To) :-
    expect(Function, Scope, (From -> To)),
    expect(Argument, Scope, From).
infer(pair(A, B), Scope, TypeA * TypeB) :-
    infer(A, Scope, TypeA),
    infer(B, Scope, TypeB).
infer(if(Test, Then, Else), Scope, Type) :-
    expect(Test, Scope, bool),
    infer(Then, Scope, Type),
    expect(Else, Scope, Type).
infer(let(Binding, Body), Scope, Type) :-
    Binding = binding(_, Name, _),
    binding_type(Binding, Scope, Bound),
    add_definition(Name, Bound, Scope, Inner),
    infer(Body, Inner, Type).
infer(match(List, Empty, Head, Tail, Other), Scope, Type) :-
    expect(List, Scope, list(Element)),
    infer(Empty, Scope, Type),
    add_parameter(Head, Element, Scope, WithHead),
    add_parameter(Tail, list(Element), WithHead, Inner),
    expect(Other, Inner, Type).

expect(Expression, Scope, Expected) :-
    infer(Expression, Scope, Found),
    same_type(Found, Expected).
