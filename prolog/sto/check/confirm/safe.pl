:- module(sto_confirm_safe,
          [ is_safe/2                   % +Class, @Goal
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [reverse/2]).
:- use_module('../../base/tree_size', [has_at_most/2]).

/** <module> The arguments on which a pure built-in may really run
*/

%!  is_safe(+Class, @Goal) is semidet.
%
%   Goal, a pure built-in of Class, takes little time and memory, and its result is the engine's.

is_safe(test, _).
is_safe(count, Goal) :-
    \+ ( arg(_, Goal, Number), integer(Number), \+ is_small(Number) ).
is_safe(arithmetic, Goal) :-
    has_at_most(200, Goal),
    (   Goal = (_ is Expression)
    ->  is_tame(Expression)
    ;   forall(arg(_, Goal, Expression), is_tame(Expression))
    ).
is_safe(text, Goal) :-
    has_at_most(2000, Goal),
    text_length(Goal, 0, Length),
    Length =< 2000,
    \+ ( ( Goal = char_type(Char, _) ; Goal = code_type(Char, _) ), var(Char) ).
is_safe(term(_), Goal) :-
    \+ is_unbounded(Goal).
is_safe(order, Goal) :-
    order_inputs(Goal, Inputs, Alone, Result),
    term_variables(Inputs, Variables),
    (   Variables = [_, _|_]
    ->  ignores_ages(Variables, Alone, Result)
    ;   true
    ).

is_small(Number) :-
    (   float(Number)
    ->  true
    ;   rational(Number, Numerator, Denominator),
        abs(Numerator) + Denominator < 1 << 256
    ).

% Each part is evaluated only once its own parts are known to be small.
is_tame(Expression) :-
    (   number(Expression)
    ->  is_small(Expression)
    ;   var(Expression)
    ->  true
    ;   compound(Expression)
    ->  compound_name_arguments(Expression, Name, Arguments),
        maplist(is_tame, Arguments),
        (   memberchk(Name, [**, ^, <<, >>])
        ->  \+ ( Arguments = [_, Power], catch(abs(Power) > 256, error(_, _), fail) )
        ;   memberchk(Name, [ +, -, *, /, //, mod, rem, div, min, max, abs, sign, gcd, msb, succ,
                              /\, \/, xor, \, truncate, integer, float, round, ceiling, floor, sqrt,
                              exp, log, sin, cos, tan, atan, atan2
                            ])
        ),
        \+ ( catch(Value is Expression, error(_, _), fail), \+ is_small(Value) )
    ;   memberchk(Expression, [pi, e, inf, epsilon, max_tagged_integer, max_integer, min_integer])
    ).

text_length(Term, Length0, Length) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        text_lengths(Arguments, Length0, Length)
    ;   ( atom(Term) ; string(Term) )
    ->  atom_length(Term, Own),
        Length is Length0 + Own
    ;   number(Term)
    ->  is_small(Term),
        Length is Length0 + 1
    ;   Length = Length0
    ).

text_lengths([], Length, Length).
text_lengths([Term|Terms], Length0, Length) :-
    text_length(Term, Length0, Length1),
    text_lengths(Terms, Length1, Length).

% These have many answers, or build a term of any size.
is_unbounded(length(List, Length)) :-
    \+ is_list(List),
    \+ ( integer(Length), Length =< 1000 ).
is_unbounded(functor(Term, _, Arity)) :-
    is_large_new(Term, Arity).
is_unbounded(functor(Term, _, Arity, _)) :-
    is_large_new(Term, Arity).
is_unbounded(compound_name_arity(Term, _, Arity)) :-
    is_large_new(Term, Arity).
is_unbounded('$seek_list'(Index, _, _, _)) :-
    is_large_new(_, Index).
is_unbounded(get_dict(Key, _, _)) :-
    var(Key).

is_large_new(Term, Size) :-
    var(Term),
    integer(Size),
    Size > 1000.

% Alone is the goal with the new variable Result for its output.
order_inputs(compare(_, A, B), Inputs, Alone, Result) =>
    Inputs-Alone = (A-B)-compare(Result, A, B).
order_inputs(sort(Key, Order, List, _), Inputs, Alone, Result) =>
    Inputs-Alone = List-sort(Key, Order, List, Result).
order_inputs(Goal, Inputs, Alone, Result) =>
    Goal =.. [Name, A, B],
    (   memberchk(Name, [sort, msort, keysort])
    ->  Inputs = A,
        Alone =.. [Name, A, Result]
    ;   Inputs-Alone = (A-B)-compare(Result, A, B)
    ).

% Variables are ordered by age, and the interpreter makes them in another order than the engine
% does. So the result must be the same with the ages reversed.
ignores_ages(Variables, Goal, Result) :-
    length(Variables, Count),
    length(Rising, Count),
    length(Fresh, Count),
    reverse(Fresh, Falling),
    copy_term_nat(Variables-Goal-Result, Rising-First-One),
    copy_term_nat(Variables-Goal-Result, Falling-Second-Other),
    (   catch(( First, Second ), error(_, _), fail)
    ->  Rising-One =@= Falling-Other
    ;   true
    ).
