:- module(random_goals,
          [ fill/4                      % +Template, +Scope, +Depth, -Term
          ]).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).
:- use_module(scope).
:- use_module(templates, [template/2]).

/** <module> Filling the slots of templates

Beyond what scope.pl reads, the style has the `features` of the program and the `callees` of this
clause, each as predicate(Name, Arity, Form).
*/

%!  fill(+Template, +Scope, +Depth:integer, -Term) is det.
%
%   Term is Template with each `$Slot` filled. Goals nest at most Depth deep.

fill(Template, Scope, Depth, Term) :-
    (   \+ compound(Template)
    ->  Term = Template
    ;   Template = $(Slot)
    ->  once(slot(Slot, Scope, Depth, Term))
    ;   Template =.. [Name|Templates],
        maplist(fill_argument(Scope, Depth), Templates, Arguments),
        Term =.. [Name|Arguments]
    ).

fill_argument(Scope, Depth, Template, Term) :-
    fill(Template, Scope, Depth, Term).

one_of(Templates, Scope, Depth, Term) :-
    weighted(Templates, Template),
    fill(Template, Scope, Depth, Term).

from_group(Group, Scope, Depth, Term) :-
    findall(Template, template(Group, Template), Templates),
    random_member(Template, Templates),
    Shallower is Depth - 1,
    fill(Template, Scope, Shallower, Term).

% Terms

slot(new, Scope, _, Variable) :- new_variable(Scope, Variable).
slot(old, Scope, _, Variable) :- old_variable(Scope, Variable).
slot(var, Scope, _, Variable) :- some_variable(Scope, Variable).
slot(term, Scope, _, Term) :- random_term(Scope, any, 2, Term).
slot(ground, Scope, _, Term) :- random_term(Scope, ground, 1, Term).
slot(compound, Scope, _, Term) :- random_compound(Scope, any, 2, Term).
slot(built, Scope, _, Term) :- random_compound(Scope, old, 1, Term).
slot(pattern, Scope, _, Term) :- random_compound(Scope, new, 1, Term).
slot(out, Scope, Depth, Term) :- one_of([6- $new, 3- $old, 1- $term], Scope, Depth, Term).
slot(index, _, _, Index) :- random_between(1, 2, Index).
slot(mark, _, _, Mark) :- random_between(0, 9, Mark).
slot(key, _, _, Key) :- weighted([3-first, 1-second], Key).
slot(list, Scope, _, List) :-
    (   maybe(0.06)
    ->  old_variable(Scope, List)
    ;   random_list(Scope, any, List)
    ).
slot(pair(A, B), Scope, _, Pair) :-
    scope_style(Scope, Style),
    memberchk(Name/2, Style.functors),
    Pair =.. [Name, A, B].
slot(knot, Scope, Depth, Knot) :-
    one_of([2- $pair(V, f(V)), 2- $pair(f(V), V), 1- $pair(V, V)], Scope, Depth, Knot).

% Goals

slot(is(Variable, Slot), Scope, Depth, Goal) :-
    slot(Slot, Scope, Depth, Term),
    (   var(Term)
    ->  Variable = Term,
        Goal = true
    ;   Goal = (Variable = Term)
    ).
slot(goal, Scope, Depth, Goal) :-
    start_goal(Scope),
    scope_style(Scope, Style),
    weighted([3-unification, 3-call, 4-feature], Kind),
    (   Kind == feature,
        Depth > 0,
        random_member(Feature, Style.features),
        \+ \+ template(Feature, _)
    ->  from_group(Feature, Scope, Depth, Goal)
    ;   Kind \== unification,
        callee(Scope, _)
    ->  slot(call, Scope, Depth, Goal)
    ;   from_group(unification, Scope, Depth, Goal)
    ).
slot(goals, Scope, Depth, Goals) :-
    one_of([3- $goal, 2-($goal, $goal), 1-($goal, $probe)], Scope, Depth, Goals).
slot(test, Scope, Depth, Goal) :-
    start_goal(Scope),
    from_group(test, Scope, Depth, Goal).
slot(probe, Scope, Depth, (\+ Probe -> true ; write(Mark))) :-
    start_goal(Scope),
    from_group(probe, Scope, Depth, Probe),
    slot(mark, Scope, Depth, Mark).
slot(call, Scope, Depth, Goal) :-
    (   callee(Scope, Callee)
    ->  partial_call(Callee, 0, Scope, Depth, Goal)
    ;   fill(d($term, $term), Scope, Depth, Goal)
    ).
slot(fact, Scope, Depth, Fact) :-
    one_of([4-d($term, $term), 1-d(V, V)], Scope, Depth, Fact).
slot(rule, Scope, Depth, Rule) :-
    scope_style(Scope, Style),
    new_scope(Style.put(features, []), Own),
    one_of([2-(d($new, $new) :- $goal), 1-(d($new, $term) :- $goal, $probe)], Own, Depth, Rule).

% Closures and grammars

slot(closure(Missing), Scope, Depth, Closure) :-
    weighted([5-predicate, 2-builtin, 2-lambda], Kind),
    (   Kind == predicate,
        callee(Scope, Callee),
        Callee = predicate(_, Arity, _),
        Arity >= Missing
    ->  partial_call(Callee, Missing, Scope, Depth, Closure)
    ;   Kind == lambda
    ->  lambda(Missing, Scope, Closure)
    ;   findall(Known, builtin_closure(Missing, Known), Closures),
        random_member(Template, Closures),
        fill(Template, Scope, Depth, Closure)
    ).
slot(nonterminal, Scope, Depth, Goal) :-
    scope_style(Scope, Style),
    include(is_nonterminal, Style.callees, Nonterminals),
    (   random_member(Callee, Nonterminals)
    ->  partial_call(Callee, 2, Scope, Depth, Goal)
    ;   fill([$term], Scope, Depth, Goal)
    ).
slot(grammar, Scope, Depth, Body) :-
    (   Depth > 0
    ->  from_group(grammar, Scope, Depth, Body)
    ;   one_of([1-[], 3-[$term], 2- $nonterminal], Scope, Depth, Body)
    ).

callee(Scope, Callee) :-
    scope_style(Scope, Style),
    random_member(Callee, Style.callees).

is_nonterminal(predicate(_, _, grammar)).

partial_call(predicate(Name, Arity, Form), Missing, Scope, Depth, Goal) :-
    Given is Arity - Missing,
    length(Arguments, Given),
    (   Form == recursive,
        Arguments = [List|Others]
    ->  random_list(Scope, any, List)
    ;   Others = Arguments
    ),
    maplist(one_of([4- $var, 1- $term], Scope, Depth), Others),
    Goal =.. [Name|Arguments].

builtin_closure(1, =($term)).
builtin_closure(1, \=($term)).
builtin_closure(1, arg(1, $compound)).
builtin_closure(2, =).
builtin_closure(2, copy_term).
builtin_closure(2, append([$term])).
builtin_closure(3, [X, Xs, [X|Xs]]>>true).
builtin_closure(3, [_, X, X]>>true).

% A lambda names the variables that it shares with its clause. Otherwise its meaning would depend on
% whether library(yall) compiles it. And `\+ fail` keeps the compiler from reordering its equations.
lambda(Missing, Scope, Lambda) :-
    scope_style(Scope, Style),
    new_scope(Style.put(features, []), Own),
    length(Parameters, Missing),
    maplist(new_variable(Own), Parameters),
    (   maybe(0.5)
    ->  Lambda = (Parameters>>Body)
    ;   old_variable(Scope, Free),
        new_variable(Own, Free),
        Lambda = ({Free}/Parameters>>Body)
    ),
    one_of([2- $goal, 1-($goal, \+ fail, $goal)], Own, 0, Body).
