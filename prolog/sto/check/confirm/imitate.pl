:- module(sto_confirm_imitate,
          [ imitation/5                 % +Goal, +Module, +Tree, +Run, -Instruction
          ]).
:- use_module(library(apply), [foldl/5, maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/control', [control_construct/2]).
:- use_module('../../base/goals', [extended_goal/3, plain_goal/4]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(compile, [goal_instruction/4, subtree/3]).
:- use_module(delay, [delay/4, is_waited_for/2]).
:- use_module(holes, [copy_around_holes/2, guess_value/3]).
:- use_module(state).
:- use_module(world, [world_instruction/5]).

/** <module> Built-ins that call goals, as instructions

The place trees of the goals inside such a built-in are found by the same paths that
program/lower.pl gives those goals.
*/

%!  imitation(+Goal:callable, +Module:atom, +Tree, +Run, -Instruction) is nondet.
%
%   Instruction does what Goal does when it is called in Module, or is `give_up`.

imitation(call(Goal), Module, Tree, Run, Instruction) =>
    subtree(1, Tree, Inner),
    (   var(Goal)
    ->  (   attvar(Goal)
        ->  guess_value(Run, goal, Goal),
            imitation(call(Goal), Module, Tree, Run, Instruction)
        ;   Instruction = give_up
        )
    ;   is_compilable(Goal),
        goal_instruction(Goal, Module, Inner, Found)
    ->  Instruction = Found
    ;   Instruction = give_up
    ).
imitation(Goal, Module, Tree, _, Instruction),
        compound(Goal),
        compound_name_arguments(Goal, call, [Closure|Extra]) =>
    closure(Closure, Extra, Module, Tree, Instruction).
imitation(apply(Closure, Extra), Module, Tree, _, Instruction), is_list(Extra) =>
    closure(Closure, Extra, Module, Tree, Instruction).
imitation(Goal, Module, Tree, Run, Instruction), Goal =.. [>>, Left, Body|Arguments] =>
    lambda(Left-Body, Arguments, Module, Tree, Run, Instruction).
imitation(phrase(Body, List), Module, Tree, Run, Instruction) =>
    imitation(phrase(Body, List, []), Module, Tree, Run, Instruction).
imitation(phrase(Body, List, Rest), Module, Tree, _, Instruction),
        may_be_list(List),
        may_be_list(Rest) =>
    grammar(Body, List-Rest, Module, Tree, Instruction).
imitation(call_dcg(Body, List, Rest), Module, Tree, _, Instruction) =>
    grammar(Body, List-Rest, Module, Tree, Instruction).
imitation(Goal, Module, Tree, Run, Instruction) =>
    Tree = at(Site, _),
    (   template(Goal, Site, Arguments, Found)
    ->  maplist(argument_call(Goal, Module, Tree), Arguments),
        Instruction = Found
    ;   bag(Goal, Module, Tree, Found)
    ->  Instruction = Found
    ;   world_instruction(Goal, Module, Site, Run, Instruction)
    ).

argument_call(Goal, Module, Tree, Position-Call) :-
    arg(Position, Goal, Argument),
    subtree(Position, Tree, Inner),
    calling(Argument, Module, Inner, Call).

calling(Goal, Module, Tree, goal(call(Goal), Module, at(Site, [1-Tree]))) :-
    Tree = at(Site, _).

% A goal with much sharing is huge as a tree. A goal in an unknown module raises an error.
is_compilable(Goal) :-
    plain_goal(user, Goal, Module, Plain),
    atom(Module),
    nonvar(Plain),
    constructs_within([Plain], 2000).

constructs_within([], _).
constructs_within([Goal|Goals], Room) :-
    succ(Less, Room),
    (   nonvar(Goal),
        ( control_construct(Goal, Parts) ; Goal = _:Inner, Parts = [Inner] )
    ->  append(Parts, Goals, Pending),
        constructs_within(Pending, Less)
    ;   constructs_within(Goals, Less)
    ).

%   template(+Goal, +Site, -Arguments, -Instruction) is semidet.
%
%   Arguments has Position-Call for each goal argument, where Call stands for it in Instruction.

template(false, _, [], fail).
template(repeat, _, [], step(sto_confirm_imitate:repeated)).
template(once(_), _, [1-Goal], if(Goal, true, fail)).
template(ignore(_), _, [1-Goal], if(Goal, true, true)).
template(not(_), _, [1-Goal], if(Goal, fail, true)).
template(forall(_, _), _, [1-If, 2-Then], if(and(If, if(Then, fail, true)), fail, true)).
template(_^_, _, [2-Goal], Goal).
template(time(_), _, [1-Goal], Goal).
template(with_mutex(Name, _), _, [2-Goal], if(Goal, true, fail)) :-
    atom(Name).
template(call_with_time_limit(Seconds, _), _, [2-Goal], if(Goal, true, fail)) :-
    number(Seconds),
    Seconds >= 1.
template(findall(Template, _, List), Site, [2-Goal],
         and(collect(Template, Goal, Found), unify(List, Found, Site))).
template(findall(Template, _, List, Tail), Site, [2-Goal],
         and(collect(Template, Goal, Found),
             and(goal(append(Found, Tail, Whole), lists, at(0, [])), unify(List, Whole, Site)))).
template(throw(Ball), _, [], raise(Ball)) :-
    nonvar(Ball).
template(catch(_, Catcher, _), _, [1-Goal, 3-Recovery], catch(Goal, Catcher, Recovery)).
template(catch_with_backtrace(_, Catcher, _), _, [1-Goal], catch(Goal, Catcher, give_up)).
template(call_cleanup(Written, _), _, [1-Goal, 2-Cleanup], Instruction) :-
    cleaned_up(Written, Goal, Cleanup, Instruction).
template(setup_call_cleanup(_, Written, _), _, [1-Setup, 2-Goal, 3-Cleanup],
         if(Setup, Instruction, fail)) :-
    cleaned_up(Written, Goal, Cleanup, Instruction).
template(freeze(Variable, _), _, [2-Goal], step(sto_confirm_imitate:delay(nonvar(Variable), Goal))).
template(when(Condition, _), _, [2-Goal], step(sto_confirm_imitate:delay(Condition, Goal))) :-
    nonvar(Condition),
    ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) ).
template(dif(A, B), _, [], step(sto_confirm_imitate:delay(?=(A, B), Test))) :-
    Test = goal(A \== B, system, at(0, [])).

:- public repeated/2, grouped/5.

repeated(Run, true) :-
    repeat,
    spend(Run, 1).

% Only once/1 is sure to leave no choice point in the engine, which would put the cleanup off. The
% cleanup after the error of a cycle cannot keep that error from the toplevel.
cleaned_up(Written, Goal, Cleanup, if(Guarded, Exit, and(if(Cleanup, true, true), fail))) :-
    Guarded = and(step(sto_confirm_imitate:catching(false, Outer)),
                  and(Goal, step(sto_confirm_imitate:catching(Outer, _)))),
    (   subsumes_term(once(_), Written)
    ->  Exit = if(Cleanup, true, true)
    ;   Exit = give_up
    ).

:- public catching/4.

catching(Now, Before, Run, true) :-
    Run = #run{catching:Before},
    setarg(#run/catching, Run, Now).

closure(Closure, Extra, Context, Tree, Instruction) :-
    plain_goal(Context, Closure, Module, Plain),
    (   attvar(Plain),
        Extra = [_, _]
    ->  Plain = (=)
    ;   true
    ),
    (   atom(Module),
        callable(Plain)
    ->  extended_goal(Plain, Extra, Goal),
        calling(Goal, Module, Tree, Instruction)
    ;   Instruction = give_up
    ).

% A lambda is copied before each call, but for the variables before its `/`.
lambda(Left-Body, Arguments, Module, Tree, Run, Instruction) :-
    (   subsumes_term({_}/_, Left)
    ->  Left = Free/Parameters
    ;   Free-Parameters = []-Left
    ),
    (   is_list(Parameters),
        \+ is_waited_for(Left-Body, Run),
        spend_on_term(Run, Left-Body),
        copy_around_holes(Free-Parameters-Body, Free-Copies-Closure),
        length(Copies, Count),
        length(Given, Count),
        append(Given, Extra, Arguments)
    ->  Tree = at(Site, _),
        Last = step(sto_confirm_imitate:late_closure(Closure, Extra, Module-Tree)),
        foldl(parameter(Site), Copies, Given, Instruction, Last)
    ;   Instruction = give_up
    ).

parameter(Site, Parameter, Argument, and(unify(Parameter, Argument, Site), Rest), Rest).

:- public late_closure/5.

late_closure(Closure, Extra, Module-Tree, _, Instruction) :-
    closure(Closure, Extra, Module, Tree, Instruction).

may_be_list(List) :-
    ( var(List) ; List == [] ; List = [_|_] ),
    !.

grammar(Qualified, List-Rest, Context, Tree, Instruction) :-
    plain_goal(Context, Qualified, Module, Body),
    (   atom(Module),
        nonvar(Body),
        has_at_most(1000, Body),
        catch(dcg_translate_rule((start --> Body), (start(Start, End) :- Goal)), error(_, _), fail),
        var(Start),
        Start \== End
    ->  Start-End = List-Rest,
        calling(Goal, Module, Tree, Instruction)
    ;   Instruction = give_up
    ).

bag(bagof(Template, Goal, List), Module, Tree, and(Instruction, unify(List, Bag, Site))) :-
    Tree = at(Site, _),
    bag(Template, Goal, Module, Tree, Bag, Instruction).
bag(setof(Template, Goal, List), Module, Tree, and(Instruction, Sort)) :-
    Sort = goal(sort(Bag, List), system, Tree),
    bag(Template, Goal, Module, Tree, Bag, Instruction).

bag(Template, Quantified, Module, Tree, Bag, and(collect(Free-Template, Call, Pairs), Group)) :-
    subtree(2, Tree, Outer),
    unquantified(Quantified, Outer, Goal, Inner, Hidden),
    term_variables(Template-Hidden, Bound),
    term_variables(Bound-Goal, All),
    append(Bound, Free, All),
    calling(Goal, Module, Inner, Call),
    Tree = at(Site, _),
    Group = and(step(sto_confirm_imitate:grouped(Pairs, Witness, Bag)), unify(Free, Witness, Site)).

unquantified(Term^Quantified, Tree, Goal, Inner, Hidden) =>
    subtree(2, Tree, Next),
    Hidden = [Term|More],
    unquantified(Quantified, Next, Goal, Inner, More).
unquantified(Module:(Term^Quantified), Tree, Goal, Inner, Hidden) =>
    Hidden = [Term|More],
    unquantified(Module:Quantified, Tree, Goal, Inner, More).
unquantified(Plain, Tree, Goal, Inner, Hidden) =>
    Goal-Inner-Hidden = Plain-Tree-[].

% The order of several bags whose witnesses have variables may depend on the ages of the variables.
grouped(Pairs, Witness, Bag, _, Next) :-
    Pairs = [First-_|_],
    (   (   forall(member(Each-_, Pairs), ground(Each))
        ;   forall(member(Each-_, Pairs), Each =@= First)
        )
    ->  bagof(Value, Pairs^member(Witness-Value, Pairs), Bag),
        Next = true
    ;   Next = give_up
    ).
