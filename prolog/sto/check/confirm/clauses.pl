:- module(sto_confirm_clauses,
          [ qualified_goal/4,           % +Positions, +Context, +Written, -Goal
            written_head/5,             % +Goal, +Predicate, ?Rule, +Run, -Head
            clause_choices/4,           % +Goal, +Predicate, +Run, -Choices
            steered/3                   % +Dice, +Choices, -Ordered
          ]).
:- use_module(library(apply), [foldl/6, include/3]).
:- use_module(library(lists), [selectchk/3]).
:- use_module('../../base/goals', [plain_goal/4]).
:- use_module(code, [stored_choice/3, stored_rule/4]).
:- use_module(dice, [roll/3, rotated/3]).
:- use_module(state).

/** <module> Finding the clauses for a goal
*/

%!  qualified_goal(+Positions:list, +Context:atom, +Written:callable, -Goal:callable) is det.
%
%   Goal is what the clauses get: Written, with a module for each meta-argument at Positions.

qualified_goal([], _, Goal, Goal).
qualified_goal([First|Others], Context, Written, Goal) :-
    compound_name_arguments(Written, Name, Plain),
    foldl(qualified_argument([First|Others], Context), Plain, Arguments, 1, _),
    compound_name_arguments(Goal, Name, Arguments).

qualified_argument(Positions, Context, Written, Argument, Position, Next) :-
    Next is Position + 1,
    (   memberchk(Position, Positions)
    ->  plain_goal(Context, Written, Module, Plain),
        Argument = Module:Plain
    ;   Argument = Written
    ).

%!  written_head(+Goal:callable, +Predicate:integer, ?Rule, +Run, -Head:callable) is nondet.
%
%   Head is that of Rule, with its repeated variables. A clause that the functor of the first
%   argument rules out is skipped: it closes no cycle, since the engine starts with that argument.

written_head(Goal, Id, Rule, Run, Head) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    (   Arity > 0,
        arg(1, Goal, First),
        nonvar(First)
    ->  arg(1, Head, Key),
        same_functor(First, Key)
    ;   true
    ),
    stored_rule(Head, Id, Run, Rule),
    spend(Run, 1),
    (   Rule = #rule{repeats:unify(Firsts, Laters, _)}
    ->  unify_with_occurs_check(Firsts, Laters)
    ;   true
    ).

same_functor(Term, Skeleton) :-
    (   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        compound_name_arity(Skeleton, Name, Arity)
    ;   Skeleton = Term
    ).

%!  clause_choices(+Goal:callable, +Predicate:integer, +Run, -Choices:list) is det.
%
%   Choices has the clauses whose heads may match Goal, whatever its holes hold.

clause_choices(Goal, Id, Run, Choices) :-
    copy_term_nat(Goal, Plain),
    spend_on_term(Run, Plain),
    findall(Choice, stored_choice(Plain, Id, Choice), Choices),
    length(Choices, Count),
    Steps is 1 + Count >> 2,
    spend(Run, Steps).

%!  steered(+Dice, +Choices:list, -Ordered:list) is semidet.
%
%   Ordered starts at a random clause: one time in three, at a clause that leads to a site.

steered(Dice, Choices, Ordered) :-
    rotated(Dice, Choices, Rotated),
    (   roll(Dice, 3, 0),
        include(is_leading, Rotated, [First|_])
    ->  selectchk(First, Rotated, Others),
        Ordered = [First|Others]
    ;   Ordered = Rotated
    ).

is_leading(#choice{role:leading}).
