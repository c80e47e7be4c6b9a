:- module(sto_sites_reach,
          [ reached_sites/5             % +Program, +OwnModules, +Nodes, +QueryCount, -Reached
          ]).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module('../../builtins/table', [builtin_property/2]).
:- use_module('../../program/body', [goal_table/2]).
:- use_module('../../program/sound_files', [sound_predicate/1]).
:- use_module('../sharing', [node_clauses/3]).
:- use_module(records).

/** <module> Which sites of a call graph are the user's to deal with

A site in a library belongs to the user's call. One that is reached only through a sound file, or
under with_occurs_check/1, has its check. So the walk visits a node at most twice: with the flag
`off` and with it `on`.
*/

%   `visits` has two slots for each node, which are bound as the walk gets there.

:- record(walk(program:compound, own:list(atom), nodes:compound, visits:compound)).

%   One visit of a node. `chain` has the predicates of the calls that led to it, its own first.
%   `inside` is bound to the predicate that holds a site, once the node is known to reach one
%   without leaving the library. `waiting` has the visits of the library callers that will then know
%   the same.

:- record(visit(node:node, flag:oneof([off, on]), chain:list(compound), inside:compound,
                waiting:list(visit))).

%!  reached_sites(+Program, +OwnModules:list(atom), +Nodes:compound, +QueryCount:nonneg,
%!                -Reached:list(reached)) is det.
%
%   Reached has the findings with the shortest chains of calls first.

reached_sites(Program, Own, Nodes, QueryCount, Reached) :-
    functor(Nodes, _, NodeCount),
    Count is 2 * NodeCount,
    functor(Visits, visits, Count),
    Walk = #walk{program:Program, own:Own, nodes:Nodes, visits:Visits},
    findall(Query, between(1, QueryCount, Query), Queries),
    foldl(enter_query(Walk), Queries, Queue, Tail),
    phrase(breadth_first(Queue, Tail, Walk), Found),
    exclude(leads_nowhere, Found, Reached).

enter_query(Walk, Query, Queue, Tail) :-
    enter(Walk, Query, off, [], _, Queue, Tail).

enter(#walk{program:program(Predicates), nodes:Nodes, visits:Visits}, Id, Flag, Callers, Visit,
      Queue, Tail) :-
    (   Flag == off
    ->  Slot is 2 * Id - 1
    ;   Slot is 2 * Id
    ),
    arg(Slot, Visits, Visit),
    (   nonvar(Visit)
    ->  Queue = Tail
    ;   arg(Id, Nodes, Node),
        Node = #node{predicate:Index},
        arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}),
        (   Kind == query
        ->  Chain = Callers
        ;   Chain = [PI|Callers]
        ),
        Visit = #visit{node:Node, flag:Flag, chain:Chain, waiting:[]},
        (   sound_predicate(PI)
        ->  Queue = Tail
        ;   Queue = [Visit|Tail]
        )
    ).

breadth_first(Queue, Tail, Walk) -->
    (   { Queue == Tail }
    ->  []
    ;   { Queue = [Visit|Rest],
          Visit = #visit{node:Node},
          Walk = #walk{program:Program},
          node_clauses(Node, Program, Clauses),
          foldl(clause_findings(Visit), Clauses, Findings, [])
        },
        findings(Findings, Visit, Walk, Tail, NewTail),
        breadth_first(Rest, NewTail, Walk)
    ).

% Each finding becomes met(Finding, Flag, Reached), where the field `finding` of Reached is still
% open.
clause_findings(Visit, found(Number, Clause, Findings), Met, Tail) :-
    Clause = #clause{body:Body},
    goal_table(Body, Goals),
    foldl(met(Visit, Number, Clause, Goals), Findings, Met, Tail).

met(Visit, Number, Clause, Goals, Finding, [met(Finding, Flag, Reached)|Tail], Tail) :-
    Visit = #visit{node: #node{predicate:Index}, flag:Outer, chain:Chain},
    (   Finding = #site{goal:Id}
    ->  true
    ;   Finding = #edge{goal:Id}
    ),
    (   Id =:= 0
    ->  Guard-Goal = plain-head
    ;   arg(Id, Goals, Guard-Goal)
    ),
    guard_flag(Guard, Outer, Flag),
    Reached = #reached{predicate:Index, number:Number, clause:Clause, goal:Goal, callers:Chain}.

guard_flag(plain, Flag, Flag).
guard_flag(checked, _, on).
guard_flag(delayed, _, off).

findings([], _, _, Tail, Tail) --> [].
findings([Met|More], Visit, Walk, Queue, Tail) -->
    { Met = met(Finding, _, Reached),
      clause_origin(Reached, Walk, Origin)
    },
    (   { Finding = #site{} }
    ->  site(Met, Origin, Visit, Walk),
        { Queue = Middle }
    ;   { Finding = #edge{leads_to_site:true} }
    ->  edge(Met, Origin, Visit, Walk, Queue-Middle)
    ;   { Queue = Middle }
    ),
    findings(More, Visit, Walk, Middle, Tail).

% A library may add clauses to a hook in a module such as `user` or `http`, which is no library.
clause_origin(#reached{predicate:Index, clause:Clause}, Walk, Origin) :-
    Walk = #walk{program:program(Predicates), own:Own},
    arg(Index, Predicates, #predicate{kind:Kind, origin:Whole}),
    (   Kind = open(_),
        Clause = #clause{source:written(Ref, _, _)},
        clause_property(Ref, source(File)),
        source_file_property(File, module(Module)),
        module_property(Module, class(library)),
        \+ memberchk(Module, Own),
        current_prolog_flag(home, Home),
        sub_atom(File, 0, _, _, Home)
    ->  Origin = library
    ;   Origin = Whole
    ).

site(met(Site, Flag, Reached), Origin, Visit, Walk) -->
    { Reached = #reached{goal:Goal, finding:Site, callers:Chain} },
    (   { Flag == on, \+ escapes_flag(Goal, Walk) }
    ->  []
    ;   { Origin == library }
    ->  { Chain = [PI|_],
          spread([Visit], PI)
        }
    ;   [Reached]
    ).

edge(met(#edge{callee:Id}, Flag, Reached), Origin, Visit, Walk, Queue-Tail) -->
    { Visit = #visit{chain:Chain},
      enter(Walk, Id, Flag, Chain, Callee, Queue, Tail),
      Callee = #visit{node: #node{modes:Modes}, inside:Inside, waiting:Waiting}
    },
    (   { Origin == own }
    ->  { Reached = #reached{finding:inside(Inside, Modes)} },
        [Reached]
    ;   { var(Inside) }
    ->  { setarg(#visit/waiting, Callee, [Visit|Waiting]) }
    ;   { spread([Visit], Inside) }
    ).

escapes_flag(call(_, Index, _), #walk{program:program(Predicates)}) :-
    arg(Index, Predicates, #predicate{indicator:Module:Name/Arity, kind:Kind}),
    (   Kind == builtin
    ->  functor(Head, Name, Arity),
        builtin_property(Module:Head, ignores_flag)
    ;   Kind == tabled
    ).

spread([], _).
spread([#visit{inside:Inside, waiting:Waiting}|Visits], PI) :-
    (   var(Inside)
    ->  Inside = PI,
        foldl(push, Waiting, Visits, Pending),
        spread(Pending, PI)
    ;   spread(Visits, PI)
    ).

push(Visit, Visits, [Visit|Visits]).

leads_nowhere(#reached{finding:inside(Inside, _)}) :-
    var(Inside).
