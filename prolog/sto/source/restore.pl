:- module(sto_written_restore,
          [ restore_from_source/4       % +Ref, +Compiled, -Head, -Goals
          ]).
:- use_module(library(apply), [exclude/3, foldl/6, include/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(terms, [clause_source/2, source_unifying_rule/3]).
:- use_module('../base/goals', [body_goals/2, is_among/2]).

/** <module> Putting a clause's first unifications back as its source has them

Only those goals come from the source, and each must answer to something in the compiled clause. So
no expansion runs again, and a file that was edited cannot change what a clause means. The
exception is a unification that the compiler dropped.

Throughout, `Read-Compiled` holds the parts of the two clauses that are known to be variants.
*/

%!  restore_from_source(+Ref, +Compiled, -Head, -Goals:list) is semidet.
%
%   Compiled is compiled(Head, Doubts, Goals), the clause Ref as its code has it. Doubts has
%   doubt(X, Dropped) for each argument X whose unification may be missing, and Dropped becomes
%   `true` if it is. Fails if the source starts with no unification, or does not fit.

restore_from_source(Ref, Compiled, Head, Goals) :-
    clause_property(Ref, line_count(Line)),
    clause_source(Ref, Source),
    source_unifying_rule(Source, Line, Rule),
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

restore(ReadHead, ReadGoals, compiled(Head0, Doubts, Goals0), Goals) :-
    compound(ReadHead),
    compound(Head0),
    compound_name_arguments(ReadHead, Name, ReadArguments),
    compound_name_arguments(Head0, Name, Arguments0),
    foldl(argument, ReadArguments, Arguments0, Arguments, Pool, Goals0),
    ReadArguments =@= Arguments,
    term_singletons(ReadHead-ReadGoals, Singletons),
    first_goals(ReadGoals, Pool, Singletons-Doubts, ReadArguments-Arguments, First, Left),
    Left = left(ReadRest, Rest, Read-Compiled),
    \+ memberchk([_], Rest),
    term_variables(Read, Known),
    term_variables(First, Used),
    exclude(in(Known), Used, Loose),
    tie(Loose, ReadRest, Rest, Read-Compiled),
    append(First, Rest, Goals).

% A moved unification is wrapped, since it must be used. No compiled goal is a list.
argument(Read, Compiled, Argument, Pool, Tail) :-
    (   var(Read),
        nonvar(Compiled)
    ->  Pool = [[Argument = Compiled]|Tail]
    ;   Argument = Compiled,
        Pool = Tail
    ).

in(Variables, Variable) :-
    is_among(Variables, Variable).

first_goals([Read|ReadGoals], Pool0, Context, Same0, [Goal|Goals], Left) :-
    first_goal(Read, Context, Pool0, Pool, Same0, Same, Goal),
    !,
    first_goals(ReadGoals, Pool, Context, Same, Goals, Left).
first_goals(ReadGoals, Pool, _, Same, [], left(ReadGoals, Pool, Same)).

first_goal(Read, _, Pool0, Pool, Same0, Same, Goal), var(Read) =>
    Goal = call(Read),
    take(Pool0, Compiled, Pool),
    same_goal(Goal, Compiled, Same0, Same).
first_goal(Read, Singletons-_, Pool0, Pool, Same0, Same, Goal), does_nothing(Read, Singletons) =>
    Goal = true,
    Same = Same0,
    (   take(Pool0, true, Rest)
    ->  Pool = Rest
    ;   Pool = Pool0
    ).
first_goal(X = Y, _-Doubts, Pool0, Pool, Same0, Same, Goal) =>
    Goal = (X = Y),
    (   member(doubt(Argument, Dropped), Doubts),
        var(Dropped),
        member(Variable-Value, [X-Y, Y-X]),
        nonvar(Value),
        same_term_so_far(Variable, Argument, Same0, Same)
    ->  Dropped = true,
        Pool = Pool0
    ;   take(Pool0, Compiled, Pool),
        same_goal(Goal, Compiled, Same0, Same)
    ).
first_goal(_, _, _, _, _, _, _) =>
    fail.

does_nothing(true, _) => true.
does_nothing(X = X, _), var(X) => true.
does_nothing(X = Y, Singletons) => once((is_among(Singletons, X) ; is_among(Singletons, Y))).
does_nothing(_, _) => fail.

% Takes a goal that only unifications precede.
take([[Goal]|Pool], Goal, Pool).
take([Goal|Pool], Goal, Pool) :-
    Goal \= [_].
take([Passed|Pool0], Goal, [Passed|Pool]) :-
    (   Passed = [_] -> true
    ;   Passed = (_ = _) -> true
    ;   Passed == true
    ),
    take(Pool0, Goal, Pool).

same_goal(Read, Compiled, Same0, Same) :-
    (   same_term_so_far(Read, Compiled, Same0, Same)
    ->  true
    ;   compound(Read),
        compound_name_arguments(Read, Name, [X, Y]),
        memberchk(Name, [=, ==, \==]),
        compound_name_arguments(Swapped, Name, [Y, X]),
        same_term_so_far(Swapped, Compiled, Same0, Same)
    ).

same_term_so_far(Read, Compiled, Reads-Compileds, [Read|Reads]-[Compiled|Compileds]) :-
    [Read|Reads] =@= [Compiled|Compileds].

%   tie(+Loose, +ReadGoals, +Goals, +Same): joins the variables of the two clauses. Loose are those
%   of dropped unifications, which only the goals further on can identify.

tie(Loose0, ReadGoals, Goals, Read-Compiled) :-
    (   Loose0 == []
    ->  Loose = []
    ;   term_variables(ReadGoals, Later),
        include(in(Later), Loose0, Loose)
    ),
    (   Loose == []
    ->  Read = Compiled
    ;   ReadGoals = [ReadGoal|ReadRest],
        Goals = [Goal|Rest],
        same_goal(ReadGoal, Goal, Read-Compiled, Same),
        term_variables(ReadGoal, Identified),
        exclude(in(Identified), Loose, StillLoose),
        tie(StillLoose, ReadRest, Rest, Same)
    ).
