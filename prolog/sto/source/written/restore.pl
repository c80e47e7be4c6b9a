:- module(sto_written_restore,
          [ restore_from_source/4       % +Ref, +Compiled, -Head, -Goals
          ]).
:- use_module(library(apply), [exclude/3, foldl/6, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/goals', [body_goals/2]).
:- use_module('../../base/record').
:- use_module('../file_index', [clause_index/2, indexed_unifying_rule/3]).
:- use_module(compiled, []).

/** <module> Putting a clause's first unifications back as its source has them

Only those first goals come from the source, and each of them must be found in the compiled clause
too. So no expansion runs again, and a file that was edited cannot change what a clause means. The
exception is a unification that the compiler dropped, which only the source has.

The two clauses are compared goal by goal. A variable of the source is unified with its counterpart
in the compiled clause as soon as that is known, and an attribute then marks the variable as
_paired_.

The _pool_ is the list of compiled goals that no goal of the source has claimed yet. It starts with
moved(Goal) for each unification that is still in the compiled head, and has body(Goal) for the
others.
*/

%   `reach` is how far down the pool a goal may be: the decompiler puts up to one unification for
%   each argument first, in the order of the arguments.

:- record(comparison(doubts:list(doubt), reach:nonneg)).

%!  restore_from_source(+Ref, +Compiled:compiled, -Head, -Goals:list) is semidet.
%
%   Compiled is the clause Ref as its code has it. Marks each doubt of Compiled as `dropped` if the
%   code lacks the unification of that argument. Fails if the source starts with no unification, or
%   does not fit the code. Takes time linear in the clause.

restore_from_source(Ref, Compiled, Head, Goals) :-
    clause_property(Ref, line_count(Line)),
    clause_index(Ref, Index),
    indexed_unifying_rule(Index, Line, Rule),
    rule_parts(Rule, Head, ReadGoals),
    restore(Head, ReadGoals, Compiled, Goals),
    !.

rule_parts(_:Rule, Head, Goals) =>
    rule_parts(Rule, Head, Goals).
rule_parts((Qualified :- Body), Head, Goals) =>
    unqualified(Qualified, Head),
    body_goals(Body, Goals).
rule_parts((Qualified, Guard => Body), Head, Goals) =>
    rule_parts((Qualified :- Guard, !, Body), Head, Goals).
rule_parts(Rule, Head, Goals), (Rule = (_ --> _) ; Rule = ==>(_, _)) =>
    catch(dcg_translate_rule(Rule, Translated), error(_, _), fail),
    rule_parts(Translated, Head, Goals).
rule_parts(_, _, _) =>
    fail.

unqualified(_:Inner, Head) => unqualified(Inner, Head).
unqualified(Plain, Head) => Head = Plain.

restore(ReadHead, ReadGoals, #compiled{head:Head0, doubts:Doubts, goals:Goals0}, Goals) :-
    compound(ReadHead),
    compound(Head0),
    compound_name_arguments(ReadHead, Name, ReadArguments),
    compound_name_arguments(Head0, Name, Arguments0),
    compound_name_arity(Head0, _, Arity),
    maplist(body_goal, Goals0, BodyPool),
    foldl(argument, ReadArguments, Arguments0, Arguments, Pool, BodyPool),
    without_idle_goals(ReadHead, ReadGoals, Simplified),
    pair_terms(ReadArguments, Arguments),
    Comparison = #comparison{doubts:Doubts, reach:Arity},
    first_goals(Simplified, Pool, Comparison, First, ReadRest, PoolRest),
    maplist(body_goal, Rest, PoolRest),     % Fails if a moved unification is still unclaimed.
    loose_variables(First, ReadRest, Loose),
    pair_loose(Loose, ReadRest, Rest),
    append(First, Rest, Goals),
    term_attvars(ReadHead-Goals, Paired),
    maplist(del_attrs, Paired).

body_goal(Goal, body(Goal)).

argument(Read, Compiled, Argument, Pool, Tail) :-
    (   var(Read),
        nonvar(Compiled)
    ->  Pool = [moved(Argument = Compiled)|Tail]
    ;   Argument = Compiled,
        Pool = Tail
    ).

% Replaces `X = X` and a unification with a singleton by `true`, as the compiler does. The
% singletons are bound in a copy of the goals, so that each is known in constant time.
without_idle_goals(Head, Goals, Simplified) :-
    term_singletons(Head-Goals, Singletons),
    copy_term(Singletons-Goals, Marks-Copies),
    maplist(=(singleton), Marks),
    maplist(simplified_goal, Goals, Copies, Simplified).

simplified_goal(X = Y, CopyX = CopyY, Goal),
        ( var(X), X == Y ; var(X), nonvar(CopyX) ; var(Y), nonvar(CopyY) ) =>
    Goal = true.
simplified_goal(Read, _, Goal) =>
    Goal = Read.

first_goals([Read|ReadGoals], Pool0, Comparison, [Goal|Goals], ReadRest, PoolRest) :-
    first_goal(Read, Comparison, Pool0, Pool, Goal),
    !,
    first_goals(ReadGoals, Pool, Comparison, Goals, ReadRest, PoolRest).
first_goals(ReadGoals, Pool, _, [], ReadGoals, Pool).

first_goal(Read, #comparison{reach:Reach}, Pool0, Pool, Goal), var(Read) =>
    Goal = call(Read),
    take(Pool0, Reach, Compiled, Pool),
    pair_goals(Goal, Compiled).
first_goal(true, #comparison{reach:Reach}, Pool0, Pool, Goal) =>
    Goal = true,
    (   take(Pool0, Reach, true, Rest)
    ->  Pool = Rest
    ;   Pool = Pool0
    ).
first_goal(X = Y, #comparison{doubts:Doubts, reach:Reach}, Pool0, Pool, Goal) =>
    Goal = (X = Y),
    (   member(#doubt{argument:Argument, dropped:Dropped}, Doubts),
        var(Dropped),
        member(Variable-Value, [X-Y, Y-X]),
        nonvar(Value),
        Variable == Argument
    ->  Dropped = true,
        Pool = Pool0
    ;   take(Pool0, Reach, Compiled, Pool),
        pair_goals(Goal, Compiled)
    ).
first_goal(_, _, _, _, _) =>
    fail.

% Takes a goal from the pool that only unifications precede, and at most Reach of them.
take([moved(Goal)|Pool], _, Goal, Pool).
take([body(Goal)|Pool], _, Goal, Pool).
take([Passed|Pool0], Reach, Goal, [Passed|Pool]) :-
    succ(Left, Reach),
    once(( Passed = moved(_) ; Passed = body(_ = _) ; Passed = body(true) )),
    take(Pool0, Left, Goal, Pool).

% The compiler may swap the two sides of a unification or a comparison.
pair_goals(Read, Compiled) :-
    (   pair_terms(Read, Compiled)
    ->  true
    ;   compound(Read),
        compound_name_arguments(Read, Name, [X, Y]),
        memberchk(Name, [=, ==, \==]),
        compound_name_arguments(Swapped, Name, [Y, X]),
        pair_terms(Swapped, Compiled)
    ).

% The terms are variants, in a way that agrees with the variables that are paired already.
pair_terms(Read, Compiled) :-
    Read =@= Compiled,
    term_variables(Read, ReadVariables),
    term_variables(Compiled, CompiledVariables),
    maplist(pair_variables, ReadVariables, CompiledVariables).

pair_variables(Read, Compiled) :-
    (   ( attvar(Read) ; attvar(Compiled) )
    ->  Read == Compiled
    ;   Read = Compiled,
        put_attr(Read, sto_written_restore, paired)
    ).

% A variable is loose if it is still unpaired, because it stands in a dropped unification, and a
% later goal has it too. Only that later goal can tell its counterpart.
loose_variables(First, ReadRest, Loose) :-
    term_variables(First, Variables),
    exclude(attvar, Variables, Unpaired),
    (   Unpaired == []
    ->  Loose = []
    ;   copy_term_nat(Unpaired-ReadRest, Copies-CopiedRest),
        numbervars(CopiedRest, 0, _),
        bound_in_copy(Unpaired, Copies, Loose)
    ).

bound_in_copy([], [], []).
bound_in_copy([Variable|Variables], [Copy|Copies], Bound) :-
    (   var(Copy)
    ->  Bound = Rest
    ;   Bound = [Variable|Rest]
    ),
    bound_in_copy(Variables, Copies, Rest).

% Pairs further goals of the two clauses, until each loose variable is paired.
pair_loose([], _, _).
pair_loose([Variable|Loose], ReadGoals, Goals) :-
    (   attvar(Variable)
    ->  pair_loose(Loose, ReadGoals, Goals)
    ;   ReadGoals = [ReadGoal|ReadRest],
        Goals = [Goal|Rest],
        pair_goals(ReadGoal, Goal),
        pair_loose([Variable|Loose], ReadRest, Rest)
    ).
