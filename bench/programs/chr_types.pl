:- module(chr_types, [answer/2]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(chr)).
:- use_module(library(lists), [numlist/3]).

/** <module> Type inference with classes and records, in CHR

An expression gives rise to constraints, and the rules solve them. Those that are left make up the
context of its type.
*/

:- if(current_prolog_flag(chr_optimised, true)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- endif.

:- chr_constraint
    typed(+, +, ?),                     % Expression, Scope, Type
    variable(+, ?),                     % Binder, Type
    equal(?, ?),
    instance(+, ?),                     % Class, Type
    field(?, +, ?),                     % Record, Label, Type
    context(?).

typed(number(_), _, Type) <=> equal(Type, int).
typed(name(Name), Scope, Type) <=> memberchk(Name-Binder, Scope) | variable(Binder, Type).
typed(name(Name), _, Type) <=> primitive(Name, General), equal(Type, General).
typed(fun(Name, Body), Scope, Type) <=>
    flag(chr_types_binder, Binder, Binder + 1),
    equal(Type, (From -> To)),
    variable(Binder, From),
    typed(Body, [Name-Binder|Scope], To).
typed(apply(Function, Argument), Scope, Type) <=>
    typed(Function, Scope, (From -> Type)),
    typed(Argument, Scope, From).
typed(select(Record, Label), Scope, Type) <=>
    typed(Record, Scope, RecordType),
    field(RecordType, Label, Type).

variable(Binder, A) \ variable(Binder, B) <=> equal(A, B).

:- if(current_prolog_flag(checked_by_hand, true)).
equal(A, B) <=> unify_with_occurs_check(A, B).
:- else.
equal(A, B) <=> A = B.
:- endif.

instance(Class, Type) \ instance(Class, Type) <=> true.
instance(ord, Type) \ instance(eq, Type) <=> true.
instance(_, int) <=> true.
instance(Class, bool) <=> Class \== num.
instance(Class, list(Element)) <=> Class \== num, instance(Class, Element).
instance(Class, A * B) <=> Class \== num, instance(Class, A), instance(Class, B).
instance(_, (_ -> _)) <=> fail.

field(Record, Label, A) \ field(Record, Label, B) <=> equal(A, B).
field(A * _, first, Type) <=> equal(Type, A).
field(_ * B, second, Type) <=> equal(Type, B).
field(Record, _, _) <=> nonvar(Record) | fail.

context(Context), instance(Class, Type) <=> Context = [is(Class, Type)|Rest], context(Rest).
context(Context), field(Record, Label, Type) <=>
    Context = [has(Record, Label, Type)|Rest],
    context(Rest).
context(Context) <=> Context = [].

primitive(plus, (A -> A -> A)) :- instance(num, A).
primitive(equals, (A -> A -> bool)) :- instance(eq, A).
primitive(less, (A -> A -> bool)) :- instance(ord, A).
primitive(if, (bool -> A -> A -> A)).
primitive(pair, (A -> B -> A * B)).
primitive(cons, (A -> list(A) -> list(A))).
primitive(nil, list(_)).

principal_type(Expression, Result) :-
    (   findall(Plain,
                ( typed(Expression, [], Type),
                  context(Context),
                  copy_term_nat(Context-Type, Plain)
                ),
                [Found])
    ->  Result = Found
    ;   Result = ill_typed
    ).

% Expressions

answer(definitions, Types) :-
    findall(Type, ( between(1, 40, _), definition(Body), principal_type(Body, Type) ), Types).
answer(one_large_function, Type) :-
    numlist(1, 60, Labels),
    foldl(compare_field, Labels, name(nil), Body),
    principal_type(fun(a, fun(b, Body)), Type).
answer(cycle, Verdict) :-
    call_of(cons, [name(x), name(x)], Body),
    (   principal_type(fun(x, Body), ill_typed)
    ->  Verdict = refused
    ;   Verdict = typed
    ).

definition(fun(x, fun(y, Larger))) :-
    call_of(less, [name(x), name(y)], Test),
    call_of(if, [Test, name(y), name(x)], Larger).
definition(fun(p, Sum)) :-
    call_of(plus, [select(name(p), width), select(name(p), height)], Sum).
definition(fun(x, fun(y, Same))) :-
    call_of(cons, [name(y), name(nil)], List),
    call_of(pair, [name(x), List], Pair),
    call_of(equals, [Pair, Pair], Same).
definition(fun(f, fun(x, apply(name(f), Next)))) :-
    call_of(pair, [apply(name(f), name(x)), number(1)], Pair),
    call_of(plus, [select(Pair, first), select(Pair, second)], Next).
definition(Wrong) :-
    call_of(equals, [fun(x, name(x)), fun(y, name(y))], Wrong).

compare_field(Label, Rest, List) :-
    call_of(less, [select(name(a), Label), select(name(b), Label)], Test),
    call_of(cons, [Test, Rest], List).

call_of(Name, Arguments, Call) :-
    foldl(applied, Arguments, name(Name), Call).

applied(Argument, Function, apply(Function, Argument)).
