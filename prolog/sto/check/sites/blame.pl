:- module(sto_sites_blame,
          [ unseen_causes/3             % +Program, +Places, -Causes
          ]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, list_to_set/2, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module('../../program/body', [body_goal/3, goal_place/2, goal_table/2]).
:- use_module('../../source/location', [source_location/4]).
:- use_module(cause, [site_path/3]).
:- use_module(harmless, [unseen_code/4]).
:- use_module(records).

/** <module> Which unseen code a site is due to

The analysis does not record where a doubt came from, so the causes are ranked by nearness: the
site's own goal, the goals before the site, and the goals before each call that leads to the site.
Earlier goals that share a variable with the site or the call come first. A call stands for the
nearest unseen code that it reaches. Some unseen code, such as an assignment, casts doubt on the
whole program, and comes last.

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
                       maplist(place_causes(Blame), Places, Causes),
                       trie_destroy(Memo)).

program_goal(program(Predicates), Index, Number, Id, PI, Goal) :-
    arg(Index, Predicates, #predicate{indicator:PI, clauses:Clauses}),
    nth1(Number, Clauses, #clause{body:Body}),
    body_goal(Body, Id, Goal).

culprit(Program, culprit(What, Index, Number, Id)) :-
    program_goal(Program, Index, Number, Id, PI, Goal),
    unseen_code(Goal, Program, PI, What).

program_call(Program, Callee-call(Index, Number, Id)) :-
    program_goal(Program, Index, Number, Id, _, call(_, Callee, _)).

% Breadth first, from the predicates that hold a culprit to their callers.
nearest_culprits(program(Predicates), Culprits, Calls, Nearest) :-
    functor(Predicates, _, Count),
    functor(Nearest, nearest, Count),
    keysort(Calls, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Callers),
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

place_causes(Blame, #place{reached:[Reached|_]}, Causes) :-
    findall(Culprit, limit(8, near_culprit(Blame, Reached, Culprit)), Near),
    (   Near == []
    ->  Blame = #blame{distant:Culprits}
    ;   Culprits = Near
    ),
    maplist(culprit_cause(Blame), Culprits, Repeated),
    list_to_set(Repeated, All),
    findall(Cause, limit(3, member(Cause, All)), Causes).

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
    Blame = #blame{memo:Memo},
    (   trie_lookup(Memo, before(Index, Number, Id), Culprits)
    ->  true
    ;   clause_goals(Blame, Index-Number, _, Goals),
        foldl(rank_before(Blame, Index-Number), Goals, [], _),
        trie_lookup(Memo, before(Index, Number, Id), Culprits)
    ),
    member(Culprit, Culprits).

clause_goals(#blame{program:program(Predicates)}, Index-Number, Clause, Goals) :-
    arg(Index, Predicates, #predicate{clauses:Clauses}),
    nth1(Number, Clauses, Clause),
    Clause = #clause{body:Body},
    goal_table(Body, Table),
    compound_name_arguments(Table, _, Goals).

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
    trie_update(Memo, before(Index, Number, Id), Ranked),
    (   goal_culprit(Blame, Index-Number, Goal, New)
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

% A predicate is one cause, however many calls it has. Its line is that of its definition, or else
% of the first call to be blamed. Each unknown goal is a cause of its own.
culprit_cause(Blame, Culprit, Cause) :-
    Culprit = culprit(Reason-PI, _, _, _),
    (   compound(Reason),
        arg(1, Reason, PI)
    ->  Key = Reason
    ;   Key = Culprit
    ),
    Blame = #blame{memo:Memo},
    (   trie_lookup(Memo, Key, Known)
    ->  Cause = Known
    ;   (   Key == Reason,
            definition_line(PI, File, Line)
        ->  true
        ;   culprit_line(Blame, Culprit, File, Line)
        ->  true
        ;   File-Line = none-0
        ),
        Cause = cause(Reason, PI, File, Line),
        trie_insert(Memo, Key, Cause)
    ).

definition_line(Module:Name/Arity, File, Line) :-
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity),
    \+ predicate_property(Module:Head, built_in),
    predicate_property(Module:Head, file(File)),
    predicate_property(Module:Head, line_count(Line)).

culprit_line(Blame, culprit(_, Index, Number, Id), File, Line) :-
    clause_goals(Blame, Index-Number, Clause, Goals),
    (   Clause = #clause{source:written(Ref, _, Written)}
    ->  nth1(Id, Goals, _-Goal),
        site_path(Goal, Clause, Path),
        source_location(Ref, Written, Path, Location)
    ;   Clause = #clause{source:hidden(Ref, _)},
        Ref \== none
    ->  source_location(Ref, _, [], Location)
    ;   Blame = #blame{program:program(Predicates)},
        arg(Index, Predicates, #predicate{indicator:PI}),
        definition_line(PI, File, Line),
        Location = _{file:File, line:Line}
    ),
    _{file:File, line:Line} :< Location.
