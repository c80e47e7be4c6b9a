:- module(sto_sound_roots,
          [ query_version/4,            % +Goal, +Modes, -Version, -Callee
            snapshot_version/3,         % +Head, +Modes, -Version
            repeats_a_check/1           % +Version
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/goals', [goal_arguments/2]).
:- use_module('../program/definition', [predicate_definition/3]).
:- use_module('../program/records').
:- use_module(analysis, [analysed/3, indexed_predicate/2, predicate_outline/2, version_node/2]).

/** <module> The versions that links are bound to

These predicates are for use inside with_analysis/2. A Goal or Head is Module:Call, where the
arguments of Call are distinct variables.
*/

%!  query_version(+Goal:pair, +Modes:atom, -Version, -Callee) is det.
%
%   Version has one clause, which calls Goal. If Goal has clauses that are relied on, Callee is
%   callee(ItsVersion, ItsOutline). It is `late` if Version calls Goal through a link, since Goal
%   was wrapped, say, when the analysis first met it. Otherwise it is `none`.

query_version(Module:Call, Modes, Version, Callee) :-
    goal_arguments(Call, Arguments),
    analysed(query(Module, Arguments, Call), Modes, Version),
    version_node(Version, #node{predicate:Query, edges:Edges}),
    indexed_predicate(Query, #predicate{clauses:[#clause{body:Body}]}),
    (   Body = call(_, Index, _),
        predicate_outline(Index, Outline),
        Outline = #predicate{kind:static}
    ->  (   Edges = [#edge{callee:Node}]
        ->  Callee = callee(node(Node), Outline)
        ;   Callee = callee(clean(Index), Outline)
        )
    ;   Body = unknown(_, late(_), _)
    ->  Callee = late
    ;   Callee = none
    ).

%!  snapshot_version(+Head:pair, +Modes:atom, -Version) is semidet.
%
%   Version is made of the clauses that the predicate has now. Fails if they changed meanwhile.

snapshot_version(Head, Modes, Version) :-
    predicate_definition(Head, [], Definition),
    predicate_attribute(Head, last_modified_generation, Generation),
    predicate_attribute(Head, number_of_clauses, Count),
    analysed(snapshot(Generation-Count, Definition), Modes, Version),
    predicate_attribute(Head, last_modified_generation, Generation).

%!  repeats_a_check(+Version) is semidet.
%
%   One call of Version may make a check any number of times: in a recursion, or behind a link.

repeats_a_check(node(Number)) :-
    setup_call_cleanup(trie_new(Done), \+ ends(Number, [], Done), trie_destroy(Done)).

ends(Number, Callers, Done) :-
    (   trie_lookup(Done, Number, _)
    ->  true
    ;   \+ memberchk(Number, Callers),
        version_node(node(Number), #node{sites:Sites, edges:Edges}),
        \+ ( member(#site{modes:Modes}, Sites), Modes \== '' ),
        forall(member(#edge{callee:Callee}, Edges), ends(Callee, [Number|Callers], Done)),
        trie_insert(Done, Number, true)
    ).
