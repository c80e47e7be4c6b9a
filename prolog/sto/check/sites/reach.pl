:- module(sto_sites_reach,
          [ reached_sites/4             % +Program, +Nodes, +QueryCount, -Reached
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module('../sharing', [ignores_flag/1, node_clauses/3]).
:- use_module('../../program/body', [goal_table/2]).
:- use_module('../../program/sound_files', [sound_predicate/1]).
:- use_module('../../program/records').

/** <module> Which sites of a call graph are the user's to deal with

A site in a library belongs to the user's call. One that is reached only through a sound file, or
under with_occurs_check/1, has its check. So the walk visits a node at most twice: with the flag
`off` and with it `on`. A _visit_ is visit(ReversedPath, Inside, Callers). Inside is bound to the
predicate that holds a site, once the node is known to reach one without leaving the library.
*/

%!  reached_sites(+Program, +Nodes:compound, +QueryCount:nonneg, -Reached:list) is det.
%
%   Reached has reached(PredicateIndex, ClauseNumber, Clause, Goal, Finding, ReversedPath), those with
%   the shortest paths first. Goal is in normal form, or `head`. Finding is a site/5 of the analysis,
%   or inside(PredicateIndicator, CalleeModes).

reached_sites(Program, Nodes, QueryCount, Reached) :-
    functor(Nodes, _, NodeCount),
    Count is 2 * NodeCount,
    functor(Visits, visits, Count),
    Walk = walk(Program, Nodes, Visits),
    findall(Query, between(1, QueryCount, Query), Queries),
    foldl(enter_query(Walk), Queries, Queue, Tail),
    phrase(breadth_first(Queue, Tail, Walk), Found),
    foldl(confirmed, Found, Reached, []).

enter_query(Walk, Query, Queue, Tail) :-
    enter(Walk, Query, off, [], _, Queue, Tail).

enter(walk(program(Predicates), Nodes, Visits), Id, Flag, Path, Visit, Queue, Tail) :-
    (   Flag == off
    ->  Slot is 2 * Id - 1
    ;   Slot is 2 * Id
    ),
    arg(Slot, Visits, Visit),
    (   nonvar(Visit)
    ->  Queue = Tail
    ;   arg(Id, Nodes, Node),
        arg(1, Node, Index),
        arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}),
        (   Kind == query
        ->  Visit = visit(Path, _, [])
        ;   Visit = visit([PI|Path], _, [])
        ),
        (   sound_predicate(PI)
        ->  Queue = Tail
        ;   Queue = [here(Node, Flag, Visit)|Tail]
        )
    ).

breadth_first(Queue, Tail, Walk) -->
    (   { Queue == Tail }
    ->  []
    ;   { Queue = [Here|Rest],
          Here = here(Node, _, _),
          arg(1, Walk, Program),
          node_clauses(Node, Program, Clauses)
        },
        clauses(Clauses, Here, Walk, Tail, NewTail),
        breadth_first(Rest, NewTail, Walk)
    ).

clauses([], _, _, Tail, Tail) --> [].
clauses([found(Number, Clause, Findings)|Clauses], Here, Walk, Queue, Tail) -->
    { arg(5, Clause, Body),
      goal_table(Body, Goals)
    },
    findings(Findings, in(Number, Clause, Goals), Here, Walk, Queue, Middle),
    clauses(Clauses, Here, Walk, Middle, Tail).

findings([], _, _, _, Tail, Tail) --> [].
findings([Finding|Findings], In, Here, Walk, Queue, Tail) -->
    { In = in(Number, Clause, Goals),
      Here = here(#node{predicate:Index}, Outer, Visit),
      arg(2, Finding, Id),
      (   Id =:= 0
      ->  Guard-Goal = plain-head
      ;   arg(Id, Goals, Guard-Goal)
      ),
      guard_flag(Guard, Outer, Flag),
      arg(1, Visit, Path),
      arg(1, Walk, program(Predicates)),
      arg(Index, Predicates, Predicate)
    },
    finding(Finding, Goal, Flag, Predicate, Visit, Walk, Queue, Middle,
            What-reached(Index, Number, Clause, Goal, What, Path)),
    findings(Findings, In, Here, Walk, Middle, Tail).

guard_flag(plain, Flag, Flag).
guard_flag(checked, _, on).
guard_flag(delayed, _, off).

finding(Site, Goal, Flag, #predicate{indicator:PI, origin:Origin}, Visit, Walk, Tail, Tail, What-Reached) -->
    { Site = #site{} },
    !,
    (   { Flag == on, \+ escapes_flag(Goal, Walk) }
    ->  []
    ;   { Origin == library }
    ->  { spread([Visit], PI) }
    ;   { What = Site },
        [Reached]
    ).
finding(#edge{leads_to_site:false}, _, _, _, _, _, Tail, Tail, _) -->
    !.
finding(#edge{callee:Id, leads_to_site:true}, _, Flag, Predicate, Visit, Walk, Queue, Tail, What-Reached) -->
    { arg(1, Visit, Path),
      enter(Walk, Id, Flag, Path, Callee, Queue, Tail),
      Callee = visit(_, Inside, Callers)
    },
    (   { arg(3, Predicate, own) }
    ->  { arg(2, Walk, Nodes),
          arg(Id, Nodes, #node{modes:Modes}),
          What = inside(Inside, Modes)
        },
        [Reached]
    ;   { var(Inside) }
    ->  { setarg(3, Callee, [Visit|Callers]) }
    ;   { spread([Visit], Inside) }
    ).

escapes_flag(call(_, Index, _), walk(program(Predicates), _, _)) :-
    arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}),
    (   Kind == builtin
    ->  ignores_flag(PI)
    ;   Kind == tabled
    ).

spread([], _).
spread([visit(_, Inside, Callers)|Visits], PI) :-
    (   var(Inside)
    ->  Inside = PI,
        foldl(push, Callers, Visits, Pending),
        spread(Pending, PI)
    ;   spread(Visits, PI)
    ).

push(Visit, Visits, [Visit|Visits]).

confirmed(Reached) -->
    (   { arg(5, Reached, inside(Inside, _)), var(Inside) }
    ->  []
    ;   [Reached]
    ).
