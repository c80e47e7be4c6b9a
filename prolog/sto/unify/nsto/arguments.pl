:- module(sto_nsto_arguments,
          [ qualified_call/4,           % +Declaration, +Context, +Goal0, -Goal
            wrapped_call/6,             % +Declaration, +Context, +Return, +Goal0, -Goal, -Data
            without_wrappers/2,         % +Term, -Plain
            unwrap_delayed_goals/1      % +Term
          ]).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/4]).
:- use_module(library(terms), [mapsubterms/3]).

/** <module> The goal arguments of meta-predicates under call_nsto/1

A meta-predicate that is interpreted gets its arguments qualified, as the engine would. One that
runs natively gets each goal inside a _wrapper_, which hands the goal back to nsto/run.pl.
*/

%!  qualified_call(+Declaration:compound, +Context:atom, +Goal0:compound, -Goal:compound) is det.
%
%   Goal is what the clauses of a meta-predicate see when Goal0 is called from the module Context.

qualified_call(Declaration, Context, Goal0, Goal) :-
    map_arguments(qualified(Context), Declaration, Goal0, Goal).

map_arguments(Map, Declaration, Goal0, Goal) :-
    Declaration =.. [_|Specifiers],
    Goal0 =.. [Name|Arguments0],
    maplist(Map, Specifiers, Arguments0, Arguments),
    Goal =.. [Name|Arguments].

qualified(Context, Specifier, Argument, Qualified) :-
    (   ( integer(Specifier) ; memberchk(Specifier, [:, ^, //]) )
    ->  innermost(Context:Argument, Qualified)
    ;   Qualified = Argument
    ).

innermost(Outer:(Inner:Term), Qualified), atom(Outer) => innermost(Inner:Term, Qualified).
innermost(Term, Qualified) => Qualified = Term.

%!  wrapped_call(+Declaration:compound, +Context:atom, +Return, +Goal0, -Goal, -Data:list) is det.
%
%   Goal is Goal0 with its goal arguments wrapped, and Data holds the other arguments. Return is
%   return(Interpreter, Origin): the module that runs a wrapped goal, and an origin as in watch.pl.

wrapped_call(Declaration, Context, Return, Goal0, Goal, Data) :-
    (   reads_goal(Goal0)
    ->  Goal = Goal0,
        Data = []
    ;   map_arguments(wrapped(Context, Return), Declaration, Goal0, Goal),
        Goal0 =.. [_|Plain],
        Goal =.. [_|Wrapped],
        foldl(keep_if_same, Plain, Wrapped, Data, [])
    ).

% These built-ins read or store their goal argument, so the goal must keep its form.
reads_goal('$wrap_predicate'(_, _, _, _, _)).
reads_goal(tnot(_)).
reads_goal('$suspend'(_, _, _)).

keep_if_same(Plain, Wrapped, Data, Tail) :-
    (   same_term(Plain, Wrapped)
    ->  Data = [Plain|Tail]
    ;   Data = Tail
    ).

% The wrapper adds no variable, since bagof/3 would take that for a free one.
wrapped(Context, Return, Specifier, Argument, Wrapped) :-
    Return = return(Interpreter, Origin),
    (   var(Argument),
        Specifier == (^)
    ->  Wrapped = Argument
    ;   Specifier == (^)
    ->  strip_module(Context:Argument, Module, Plain),
        (   nonvar(Plain),
            Plain = Variables^Inner
        ->  Wrapped = Variables^Rest,
            wrapped(Module, Return, ^, Inner, Rest)
        ;   Wrapped = Interpreter:nsto_goal(Origin, Module:Plain)
        )
    ;   integer(Specifier),
        Specifier =< 4
    ->  innermost(Context:Argument, Closure),
        Wrapped = Interpreter:nsto_goal(Origin, Closure)
    ;   Specifier == (//)
    ->  Wrapped = Interpreter:nsto_grammar(Origin, Context:Argument)
    ;   Wrapped = Argument
    ).

%!  without_wrappers(+Term, -Plain) is det.
%
%   Plain has each delayed goal of Term as the program gave it.

without_wrappers(Term, Plain) :-
    (   acyclic_term(Term)
    ->  mapsubterms(plain_goal, Term, Plain)
    ;   Plain = Term
    ).

plain_goal(_:nsto_goal(_, Goal), Plain) => Plain = Goal.
plain_goal(_, _) => fail.

%!  unwrap_delayed_goals(+Term) is det.
%
%   The goals that wait on the variables of Term become ordinary goals, until backtracking.

unwrap_delayed_goals(Term) :-
    term_attvars(Term, Variables),
    maplist(unwrap_attributes, Variables).

unwrap_attributes(Variable) :-
    maplist(unwrap_attribute(Variable), [freeze, when, sto_coroutines]).

unwrap_attribute(Variable, Name) :-
    (   get_attr(Variable, Name, Value),
        without_wrappers(Value, Plain),
        Plain \== Value
    ->  put_attr(Variable, Name, Plain)
    ;   true
    ).
