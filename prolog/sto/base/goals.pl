:- module(sto_goals,
          [ goal_arguments/2,           % +Goal, -Arguments
            goal_key/3,                 % +Goal, -Name, -Arity
            indicator_head/2,           % ?PredicateIndicator, ?Head
            extended_goal/3,            % +Closure, +Extra, -Goal
            plain_goal/4,               % +Module0, +Qualified, -Module, -Plain
            qualified_argument/3,       % ?Context, +Argument, -Qualified
            body_goals/2,               % +Body, -Goals
            goals_body/2,               % +Goals, -Body
            grammar_goal/4,             % +Rule, ?List, ?End, -Goal
            is_among/2                  % +List, @Term
          ]).
:- use_module(library(lists), [append/3]).

/** <module> Goals as terms

library(prolog_code) has near relatives of these, which do not fit a user's clauses. On 9.0.4,
comma_list/2 raises an error for the goal `f()` and fails for no goals, and extend_goal/3 gives a
second, wrong answer for a qualified goal.
*/

%!  goal_arguments(+Goal:callable, -Arguments:list) is det.

goal_arguments(Goal, Arguments) :-
    (   compound(Goal)
    ->  compound_name_arguments(Goal, _, Arguments)
    ;   Arguments = []
    ).

%!  goal_key(+Goal:callable, -Name:atom, -Arity:nonneg) is det.
%
%   Like functor/3, but `f()` is the goal `f`.

goal_key(Goal, Name, Arity) :-
    (   compound(Goal)
    ->  compound_name_arity(Goal, Name, Arity)
    ;   Name = Goal,
        Arity = 0
    ).

%!  indicator_head(?PredicateIndicator, ?Head:pair) is det.
%
%   Module:Name/Arity and Module:Head name one predicate. One of them is given.

indicator_head(Module:Name/Arity, Module:Head) :-
    functor(Head, Name, Arity).

%!  extended_goal(+Closure:callable, +Extra:list, -Goal:callable) is det.

extended_goal(Closure, Extra, Goal) :-
    (   Extra == []
    ->  Goal = Closure
    ;   goal_key(Closure, Name, _),
        goal_arguments(Closure, Own),
        append(Own, Extra, Arguments),
        compound_name_arguments(Goal, Name, Arguments)
    ).

%!  plain_goal(?Module0, +Qualified, -Module, -Plain) is det.
%
%   Like strip_module/3, but creates no module. Module is unbound if only the run can tell it.

plain_goal(Module0, Qualified, Module, Plain) :-
    (   nonvar(Qualified),
        Qualified = Module1:Inner,
        (   atom(Module1)
        ;   var(Module1)
        )
    ->  plain_goal(Module1, Inner, Module, Plain)
    ;   Module = Module0,
        Plain = Qualified
    ).

%!  qualified_argument(?Context, +Argument, -Qualified) is semidet.
%
%   Qualified is what a meta-predicate gets for Argument, when called from the module Context. Fails
%   if that depends on the run.

qualified_argument(Context, Argument, Module:Plain) :-
    nonvar(Argument),
    plain_goal(Context, Argument, Module, Plain),
    atom(Module),
    nonvar(Plain),
    Plain \= _:_,
    \+ has_open_qualifier(Argument).

has_open_qualifier(Module:Inner) :-
    (   var(Module)
    ->  true
    ;   nonvar(Inner),
        has_open_qualifier(Inner)
    ).

%!  body_goals(+Body, -Goals:list) is det.
%
%   Goals are the conjuncts of Body, however they are nested. A lone `true` has none.

body_goals(Body, Goals) :-
    (   Body == true
    ->  Goals = []
    ;   conjuncts(Body, Goals, [])
    ).

conjuncts((First, Second), Goals, Tail) =>
    conjuncts(First, Goals, Middle),
    conjuncts(Second, Middle, Tail).
conjuncts(Goal, Goals, Tail) =>
    Goals = [Goal|Tail].

%!  goals_body(+Goals:list, -Body) is det.

goals_body([], true).
goals_body([Goal|Goals], Body) :-
    conjunction(Goals, Goal, Body).

conjunction([], Goal, Goal).
conjunction([Next|Goals], Goal, (Goal, Body)) :-
    conjunction(Goals, Next, Body).

%!  grammar_goal(+Rule, ?List, ?End, -Goal) is det.
%
%   Goal does what phrase(Rule, List, End) does. Making it binds nothing in List or End.

grammar_goal(Rule, List, End, Goal) :-
    dcg_translate_rule((start --> Rule), Clause),
    (   Clause = (start(S0, S) :- Translated)
    ->  true
    ;   Clause = start(S0, S),
        Translated = true
    ),
    (   var(S0),
        S0 \== S
    ->  S0 = List,
        S = End,
        Goal = Translated
    ;   Goal = (List = S0, End = S, Translated)
    ).

%!  is_among(+List:list, @Term) is semidet.
%
%   Term is identical to an element of List.

is_among([Element|Elements], Term) :-
    (   Term == Element
    ->  true
    ;   is_among(Elements, Term)
    ).
