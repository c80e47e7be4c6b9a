:- module(sto_sites_blame,
          [ unseen_causes/3             % +Program, +Places, -Causes
          ]).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, list_to_set/2, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../base/compat', [put_in_trie/3]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module('../../builtins/table', [builtin_property/2]).
:- use_module('../../program/body', [body_goal/3, goal_place/2, goal_table/2]).
:- use_module('../../source/location', [source_location/4, source_locations/4]).
:- use_module(cause, [reversed_site_path/3]).
:- use_module(harmless, [unseen_code/4]).
:- use_module(records).

/** <module> Which unseen code a site is due to

The analysis does not record where a doubt came from, so the causes are ranked by nearness: the
site's own goal, the goals before the site, and the goals before each call that leads to the site.
Earlier goals that share a variable with the site or the call come first. A call stands for the
nearest unseen code that it reaches. Some unseen code, such as an assignment, casts doubt on the
whole program, and comes last. A built-in that only looks at terms, as retractall/1 and printing do,
is no cause of the sites after it.

A _culprit_ is culprit(Reason-PredicateIndicator, PredicateIndex, ClauseNumber, GoalId).
*/

%   `nearest` has a culprit, or a variable, for each predicate. `calls` maps Caller-Callee, two
%   predicate indicators, to the first such call as call(PredicateIndex, ClauseNumber, GoalId).
%   `distant` has the culprit to fall back on, if there is one. `memo` is a trie.

:- record(blame(program:compound, nearest:compound, calls:assoc, distant:list, memo:blob)).

%!  unseen_causes(+Program, +Places:list(place), -Causes:list(list)) is det.
%
%   Causes has a list of at most three cause(Reason, PredicateIndicator, File, Line) for each place,
%   the likeliest first. File is `none` and Line is 0 where there is no source.

unseen_causes(Program, Places, Causes) :-
    findall(Culprit, culprit(Program, Culprit), Culprits),
    findall(Call, program_call(Program, Call), Calls),
    nearest_culprits(Program, Culprits, Calls, Nearest),
    first_calls(Program, Calls, First),
    distant_culprit(Culprits, Distant),
    Blame = #blame{program:Program, nearest:Nearest, calls:First, distant:Distant, memo:Memo},
    setup_call_cleanup(trie_new(Memo),
                       maplist(place_culprits(Blame), Places, Suspects),
                       trie_destroy(Memo)),
    append(Suspects, All),
    sort(1, @<, All, Distinct),
    key_causes(Program, Distinct, CauseOf),
    maplist(first_causes(CauseOf), Suspects, Causes).

program_goal(program(Predicates), Index, Number, Id, PI, Goal) :-
    arg(Index, Predicates, #predicate{indicator:PI, clauses:Clauses}),
    nth1(Number, Clauses, #clause{body:Body}),
    body_goal(Body, Id, Goal).

culprit(Program, culprit(What, Index, Number, Id)) :-
    program_goal(Program, Index, Number, Id, PI, Goal),
    unseen_code(Goal, Program, PI, What).

program_call(Program, Callee-call(Index, Number, Id)) :-
    program_goal(Program, Index, Number, Id, _, call(_, Callee, _)).

only_looks(culprit(unknown_term(Module:Name/Arity)-_, _, _, _)) :-
    functor(Head, Name, Arity),
    member(Property, [finds_facts(trying), prints_by_hooks]),
    builtin_property(Module:Head, Property),
    !.

% Breadth first, from the predicates that hold a culprit to their callers. The culprits that only
% look get the predicates that are left.
nearest_culprits(program(Predicates), Culprits, Calls, Nearest) :-
    functor(Predicates, _, Count),
    functor(Nearest, nearest, Count),
    keysort(Calls, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Callers),
    partition(only_looks, Culprits, Looking, Binding),
    claim_callers(Binding, Callers, Nearest),
    claim_callers(Looking, Callers, Nearest).

claim_callers(Culprits, Callers, Nearest) :-
    foldl(claim_holder(Nearest), Culprits, Queue, Tail),
    spread(Queue, Tail, Callers, Nearest).

claim_holder(Nearest, Culprit, Queue, Tail) :-
    Culprit = culprit(_, Index, _, _),
    claim(Nearest, Culprit, call(Index, _, _), Queue, Tail).

claim(Nearest, Culprit, call(Index, _, _), Queue, Tail) :-
    arg(Index, Nearest, Slot),
    (   var(Slot)
    ->  Slot = Culprit,
        Queue = [Index|Tail]
    ;   Queue = Tail
    ).

spread(Queue, Tail, Callers, Nearest) :-
    (   Queue == Tail
    ->  true
    ;   Queue = [Index|Rest],
        arg(Index, Nearest, Culprit),
        (   get_assoc(Index, Callers, Calls)
        ->  foldl(claim(Nearest, Culprit), Calls, Tail, NewTail)
        ;   NewTail = Tail
        ),
        spread(Rest, NewTail, Callers, Nearest)
    ).

first_calls(program(Predicates), Calls, First) :-
    findall((From-To)-Call,
            ( member(Callee-Call, Calls),
              Call = call(Caller, _, _),
              arg(Caller, Predicates, #predicate{indicator:From}),
              arg(Callee, Predicates, #predicate{indicator:To})
            ),
            Pairs),
    sort(1, @<, Pairs, Distinct),
    list_to_assoc(Distinct, First).

distant_culprit(Culprits, Distant) :-
    (   member(Reason, [assignment(_), variable_goal, _]),
        Culprit = culprit(Reason-_, _, _, _),
        memberchk(Culprit, Culprits)
    ->  Distant = [Culprit]
    ;   Distant = []
    ).

place_culprits(Blame, #place{reached:[Reached|_]}, Keyed) :-
    findall(Culprit, limit(8, near_culprit(Blame, Reached, Culprit)), Near),
    (   Near == []
    ->  Blame = #blame{distant:Culprits}
    ;   Culprits = Near
    ),
    map_list_to_pairs(culprit_key, Culprits, Keyed).

first_causes(CauseOf, Keyed, Causes) :-
    findall(Cause, ( member(Key-_, Keyed), get_assoc(Key, CauseOf, Cause) ), Repeated),
    list_to_set(Repeated, All),
    first_few(All, 3, Causes).

near_culprit(Blame, #reached{predicate:Index, number:Number, goal:Goal}, Culprit) :-
    Goal \== head,
    goal_place(Goal, #at{id:Id}),
    (   goal_culprit(Blame, Index-Number, Goal, Culprit)
    ;   culprit_before(Blame, call(Index, Number, Id), Culprit)
    ).
near_culprit(Blame, #reached{callers:Chain}, Culprit) :-
    Blame = #blame{calls:Calls},
    limit(64, chain_link(Chain, Link)),
    get_assoc(Link, Calls, Call),
    culprit_before(Blame, Call, Culprit).

chain_link([Callee|Chain], Link) :-
    Chain = [Caller|_],
    (   Link = Caller-Callee
    ;   chain_link(Chain, Link)
    ).

goal_culprit(#blame{program:Program, nearest:Nearest}, Index-Number, Goal, Culprit) :-
    Program = program(Predicates),
    arg(Index, Predicates, #predicate{indicator:PI}),
    (   unseen_code(Goal, Program, PI, What)
    ->  goal_place(Goal, #at{id:Id}),
        Culprit = culprit(What, Index, Number, Id)
    ;   Goal = call(_, Callee, _),
        arg(Callee, Nearest, Found),
        nonvar(Found),
        Culprit = Found
    ).

% Only the last few culprits before a goal are looked at, so a long clause takes linear time.
culprit_before(Blame, call(Index, Number, Id), Culprit) :-
    Blame = #blame{program:Program, memo:Memo},
    (   trie_lookup(Memo, before(Index, Number, Id), Culprits)
    ->  true
    ;   clause_goals(Program, Index-Number, _, Table),
        compound_name_arguments(Table, _, Goals),
        foldl(rank_before(Blame, Index-Number), Goals, [], _),
        trie_lookup(Memo, before(Index, Number, Id), Culprits)
    ),
    member(Culprit, Culprits).

clause_goals(program(Predicates), Index-Number, Clause, Table) :-
    arg(Index, Predicates, #predicate{clauses:Clauses}),
    nth1(Number, Clauses, Clause),
    Clause = #clause{body:Body},
    goal_table(Body, Table).

% Recent has Variables-Culprit for the latest goals that have a culprit.
rank_before(_, _, Missing, Recent, Recent) :-
    var(Missing),
    !.
rank_before(Blame, Index-Number, _-Goal, Recent0, Recent) :-
    goal_place(Goal, #at{id:Id, goal:Written}),
    term_variables(Written, Variables),
    findall(Culprit, ( member(Own-Culprit, Recent0), shares(Own, Variables) ), Sharing),
    findall(Culprit, member(_-Culprit, Recent0), Others),
    append([Sharing, Others], Ranked),
    Blame = #blame{memo:Memo},
    put_in_trie(Memo, before(Index, Number, Id), Ranked),
    (   goal_culprit(Blame, Index-Number, Goal, New),
        \+ only_looks(New)
    ->  first_few([Variables-New|Recent0], 6, Recent)
    ;   Recent = Recent0
    ).

shares(Variables, Others) :-
    member(Variable, Variables),
    is_among(Others, Variable),
    !.

first_few(List, Count, Front) :-
    (   List = [First|Rest],
        succ(Fewer, Count)
    ->  Front = [First|More],
        first_few(Rest, Fewer, More)
    ;   Front = []
    ).

% A predicate is one cause, however many calls it has. Each unknown goal is a cause of its own.
culprit_key(Culprit, Key) :-
    Culprit = culprit(Reason-PI, _, _, _),
    (   compound(Reason),
        arg(1, Reason, PI)
    ->  Key = Reason
    ;   Key = Culprit
    ).

% The culprits of one clause are placed together, which takes time linear in the clause.
key_causes(Program, Keyed, CauseOf) :-
    map_list_to_pairs(holding_clause, Keyed, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(clause_causes(Program), Groups, Lists),
    append(Lists, Causes),
    list_to_assoc(Causes, CauseOf).

holding_clause(_-culprit(_, Index, Number, _), Index-Number).

clause_causes(Program, (Index-Number)-Keyed, Causes) :-
    clause_goals(Program, Index-Number, Clause, Table),
    (   Clause = #clause{source:written(Ref, _, Written)}
    ->  maplist(culprit_path(Clause, Table), Keyed, Paths),
        source_locations(Ref, Written, Paths, Locations),
        maplist(key_cause, Locations, Keyed, Causes)
    ;   unwritten_location(Program, Index, Clause, Location),
        maplist(key_cause(Location), Keyed, Causes)
    ).

culprit_path(Clause, Table, _-culprit(_, _, _, Id), reversed(Path)) :-
    arg(Id, Table, _-Goal),
    reversed_site_path(Goal, Clause, Path).

unwritten_location(program(Predicates), Index, Clause, Location) :-
    (   Clause = #clause{source:hidden(Ref, _)},
        Ref \== none
    ->  source_location(Ref, _, [], Location)
    ;   arg(Index, Predicates, #predicate{indicator:PI}),
        definition_line(PI, File, Line)
    ->  Location = _{file:File, line:Line}
    ;   Location = _{}
    ).

% The line of a predicate is that of its definition, or else of the first call to be blamed.
key_cause(Location, Key-culprit(Reason-PI, _, _, _), Key-cause(Reason, PI, File, Line)) :-
    (   Key == Reason,
        definition_line(PI, File, Line)
    ->  true
    ;   _{file:File, line:Line} :< Location
    ->  true
    ;   File-Line = none-0
    ).

definition_line(Module:Name/Arity, File, Line) :-
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity),
    \+ predicate_property(Module:Head, built_in),
    predicate_property(Module:Head, file(File)),
    predicate_property(Module:Head, line_count(Line)).
