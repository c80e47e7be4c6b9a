:- module(ml_parser, [parse/2]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [reverse/2]).

/** <module> From tokens to a list of definitions
*/

parse(Tokens, Definitions) :-
    phrase(definitions(Definitions), Tokens, Rest),
    (   Rest = [Token-Line|_]
    ->  throw(ml_error(Line, unexpected(Token)))
    ;   true
    ).

definitions([Line-Binding|Definitions]) -->
    [let-Line],
    binding(Binding),
    !,
    definitions(Definitions).
definitions([]) --> [].

binding(binding(Kind, Name, Value)) -->
    (   token(rec)
    ->  { Kind = recursive }
    ;   { Kind = plain }
    ),
    token(name(Name)),
    function(=, Value).

function(Separator, Function) -->
    parameters(Parameters),
    token(Separator),
    expression(Body),
    { reverse(Parameters, Reversed),
      foldl(abstraction, Reversed, Body, Function)
    }.

abstraction(Parameter, Body, fun(Parameter, Body)).

parameters([Name|Names]) --> token(name(Name)), !, parameters(Names).
parameters([]) --> [].

expression(let(Binding, Body)) --> token(let), !, binding(Binding), token(in), expression(Body).
expression(Function) --> token(fun), !, function(->, Function).
expression(if(Test, Then, Else)) -->
    token(if),
    !,
    expression(Test), token(then), expression(Then), token(else), expression(Else).
expression(match(List, Empty, Head, Tail, Other)) -->
    token(match),
    !,
    expression(List), token(with),
    token('['), token(']'), token(->), expression(Empty), token('|'),
    token(name(Head)), token(::), token(name(Tail)), token(->), expression(Other).
expression(Expression) -->
    operation(1, Expression).

operation(Least, Expression) -->
    primary(Function),
    arguments(Function, Left),
    operators(Least, Left, Expression).

operators(Least, Left, Expression) -->
    token(Operator),
    { operator(Operator, Level, RightLevel), Level >= Least },
    !,
    operation(RightLevel, Right),
    operators(Least, apply(apply(name(Operator), Left), Right), Expression).
operators(_, Expression, Expression) --> [].

operator(==, 1, 2).
operator(<, 1, 2).
operator(::, 2, 2).
operator(+, 3, 4).
operator(-, 3, 4).
operator(*, 4, 5).

arguments(Function, Expression) -->
    primary(Argument),
    !,
    arguments(apply(Function, Argument), Expression).
arguments(Expression, Expression) --> [].

primary(number(Number)) --> token(number(Number)), !.
primary(name(Name)) --> token(name(Name)), !.
primary(name(nil)) --> token('['), !, token(']').
primary(Expression) -->
    token('('),
    expression(First),
    (   token(',')
    ->  expression(Second),
        { Expression = pair(First, Second) }
    ;   { Expression = First }
    ),
    token(')').

token(Token) --> [Token-_].
