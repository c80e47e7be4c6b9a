:- module(sto_sound_clauses,
          [ version_clauses/4,          % +Predicate, +Node, +Settings, -Made
            original_goal/4             % +Predicate, +Name, -Head, -Goal
          ]).
:- use_module(library(apply), [convlist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/goals', [goals_body/2, is_among/2]).
:- use_module('../../program/closures', [pass_closures/4]).
:- use_module(body, [body//3, goals//4]).
:- use_module(context).
:- use_module(equations,
              [moved_unification/4, pending_checks/5, repeated_occurrences/3, split_occurrences/4]).

/** <module> The clauses of a version
*/

%   What all clauses of one version have in common. `name` is the version's own.

:- record(settings(name:atom, layer:atom, on_cycle:oneof([fail, error]), epoch:nonneg)).

%   A clause of a version. It was made of the clause `read`, whose `number` counts from 1. `notes`
%   are those of context.pl.

:- record(made(clause:callable, read:clause, number:nonneg, notes:list)).

%!  version_clauses(+Predicate:predicate, +Node:node, +Settings:settings,
%!                  -Made:list(made)) is semidet.
%
%   The clauses of Predicate, with the checks and calls that Node has. Fails if a clause could not
%   be read.

version_clauses(Predicate, #node{sites:Sites, edges:Edges}, Settings, Made) :-
    Predicate = #predicate{origin:Origin, clauses:Read},
    append(Sites, Edges, Findings),
    sort(#site/clause, @=<, Findings, Sorted),
    Settings = #settings{name:Name},
    last_clauses(Read, Predicate, Name, Last),
    clauses(Read, 1, Sorted, Origin, Settings, Made, Last).

clauses([], _, _, _, _, Tail, Tail).
clauses([Read|More], Number, Findings, Origin, Settings, [Made|Rest], Tail) :-
    of_clause(Findings, Number, Own, Others),
    finding_table(Own, Table),
    Settings = #settings{name:Name, layer:Layer, on_cycle:OnCycle, epoch:Epoch},
    Read = #clause{source:Source, neck:Neck, arguments:Arguments, body:Body},
    clause_origin(Origin, Source, ClauseOrigin),
    In = #in{clause:Read, findings:Table, origin:ClauseOrigin, on_cycle:OnCycle, is_term:false,
             layer:Layer, epoch:Epoch},
    rule(Neck, Name, Arguments, Body, In, Clause, Notes, []),
    !,
    Made = #made{clause:Clause, read:Read, number:Number, notes:Notes},
    Next is Number + 1,
    clauses(More, Next, Others, Origin, Settings, Rest, Tail).

of_clause(Findings, Number, Own, Others) :-
    (   Findings = [Finding|More],
        ( Finding = #site{clause:Number} ; Finding = #edge{clause:Number} )
    ->  Own = [Finding|Rest],
        of_clause(More, Number, Rest, Others)
    ;   Own = [],
        Others = Findings
    ).

clause_origin(library, _, library).
clause_origin(own, Source, Origin) :-
    (   Source = written(Ref, _, _),
        clause_property(Ref, file(_))
    ->  Origin = own
    ;   Origin = unplaced
    ).

% The engine's own error for `=>` rules would name the layer.
last_clauses(Read, Predicate, Name, Made) :-
    original_goal(Predicate, Name, Head, Module:Goal),
    (   Read == []
    ->  Last = (Head :- fail)
    ;   Read = [#clause{neck:match}|_]
    ->  functor(Goal, Own, Arity),
        (   Module == user
        ->  Error = error(existence_error(matching_rule, Goal), context(Own/Arity, _))
        ;   Error = error(existence_error(matching_rule, Module:Goal), context(Module:Own/Arity, _))
        ),
        Last = (Head => throw(Error))
    ),
    !,
    Made = [#made{clause:Last, read: #clause{source:none}, number:0, notes:[]}].
last_clauses(_, _, _, []).

%!  original_goal(+Predicate:predicate, +Name:atom, -Head:callable, -Goal:pair) is det.
%
%   Head, the most general call of a version of Predicate that is called Name, stands for Goal.

original_goal(#predicate{indicator:Module:Own/Arity, closures:Closures}, Name, Head, Module:Goal) :-
    length(Written, Arity),
    pass_closures(Closures, 1, Written, Arguments),
    Head =.. [Name|Arguments],
    Goal =.. [Own|Written].

rule(match, Name, Arguments, and([Test, cut, Rest]), In, Clause) -->
    body(Test, In, Guard),
    body(Rest, In, Body),
    { Head =.. [Name|Arguments],
      (   Guard == true
      ->  Clause = (Head => Body)
      ;   leading([Test], [_|_], _)     % It unifies, and must not be compiled as matching.
      ->  Clause = (Head, (\+ fail, Guard) => Body)
      ;   Clause = (Head, Guard => Body)
      )
    }.
rule(unify, Name, Arguments, Read, In, (Head :- Body)) -->
    { Written =.. [Name|Arguments],
      leading([Read], Leading, Rest)
    },
    (   { goal_site(head, In, #site{occurrences:Occurrences}) }
    ->  check(head, inline, In, Policy),
        { split_occurrences(Written, Occurrences, Head, Pairs),
          Steps = [risk(Pairs, Policy)|More]
        }
    ;   { Head = Written, Steps = More }
    ),
    (   { Steps \== More ; is_delicate(Leading, Arguments, In) }
    ->  note(needs(wakeups)),
        hoisted(Leading, Arguments, Arguments, In, Goals-Checks, More),
        { Head =.. [_|Split] },
        finished(Steps, Split, In, Checks, Middle)
    ;   goals(Leading, In, Goals, Middle)
    ),
    goals(Rest, In, Middle, []),
    { goals_body(Goals, Body) }.

leading([and(Inner)|Goals], Leading, Rest) =>
    append(Inner, Goals, Flat),
    leading(Flat, Leading, Rest).
leading([unify(At, A, B)|Goals], Leading, Rest) =>
    Leading = [unify(At, A, B)|More],
    leading(Goals, More, Rest).
leading(Goals, Leading, Rest) =>
    Leading-Rest = []-Goals.

% A check would hide a unification from the index. And before 9.3.26, the compiler drops one whose
% argument stands in another that it has moved.
is_delicate(Leading, _, In) :-
    member(Goal, Leading),
    goal_site(Goal, In, _),
    !.
is_delicate(Leading, Arguments, _) :-
    convlist(moved(Arguments), Leading, Pairs),
    member(Argument-_, Pairs),
    member(_-Term, Pairs),
    term_variables(Term, Inside),
    is_among(Inside, Argument),
    !.

moved(Arguments, unify(_, A, B), Argument-Term) :-
    moved_unification(Arguments, A = B, Argument, Term).

% What the compiler can move into the head goes First, made of new variables so that it is safe
% there. Steps are those of pending_checks/5, and goal(Goal) for a unification that cannot be moved.
hoisted([], _, _, _, Tail-Tail, []) --> [].
hoisted([Goal|Goals], Arguments, Seen, In, First-Tail, Steps) -->
    (   { moved(Arguments, Goal, Argument-Term) }
    ->  { repeated_occurrences(Term, Seen, Repeated),
          split_occurrences(Term, Repeated, Linear, Pairs),
          First = [Argument = Linear|Later]
        },
        (   { goal_site(Goal, In, #site{occurrences:Occurrences}) }
        ->  check(Goal, inline, In, Policy),
            { safe_steps(Repeated, Pairs, Occurrences, AtRisk, Steps, [risk(AtRisk, Policy)|More]) }
        ;   { safe_steps(Repeated, Pairs, [], _, Steps, More) }
        )
    ;   { Later = First, Steps = [goal(Goal)|More] }
    ),
    { Goal = unify(_, A, B) },
    hoisted(Goals, Arguments, A-B-Seen, In, Later-Tail, More).

safe_steps([], [], _, [], Tail, Tail).
safe_steps([Number|Numbers], [Pair|Pairs], Occurrences, AtRisk, Steps, Tail) :-
    (   memberchk(Number, Occurrences)
    ->  AtRisk = [Pair|MoreAtRisk],
        Steps = More
    ;   AtRisk = MoreAtRisk,
        Steps = [safe(Pair)|More]
    ),
    safe_steps(Numbers, Pairs, Occurrences, MoreAtRisk, More, Tail).

finished(Steps, Arguments, In, Goals, Tail) -->
    { In = #in{on_cycle:OnCycle} },
    (   { append(Before, [goal(Goal)|After], Steps) }
    ->  { pending_checks(Before, OnCycle, Arguments, Goals, Middle) },
        goals([Goal], In, Middle, Rest),
        finished(After, Arguments, In, Rest, Tail)
    ;   { pending_checks(Steps, OnCycle, Arguments, Goals, Tail) }
    ).
