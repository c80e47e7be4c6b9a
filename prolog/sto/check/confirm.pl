:- module(sto_confirm,
          [ confirming_queries/4        % +Entries, +Places, +Steps, -Queries
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, include/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, select/4]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('confirm/code', [place_tree/3, restore_rules/0, with_code/2]).
:- use_module('confirm/holes', [open_holes/4, sketch/2]).
:- use_module('confirm/replay', [replay/5, smaller_sketch/2, start_goal/3]).
:- use_module('confirm/solve', [solve_entry/3]).
:- use_module('confirm/state').

/** <module> The search for queries that close a cycle at a site

The search takes turns among the entries. A turn is a _dive_: a short exploration from a query with
holes, in a random order of clauses. Where a dive meets a cycle, its query is replayed exactly, and
made smaller if the replay raises the error. docs/confirming.md has the method and its limits.
*/

%   | steps   | What is left of the budget. |
%   | found   | For each site: `none`, or found(When, EntryNumber, Sketch). |
%   | pending | How many sites have no query yet that raises the error at once. |
%   | seen    | A trie of the sketches that were tried, and of what dives have met. |

:- record(search(steps:integer, found:compound, pending:nonneg, seen:blob, dice:compound)).

%   The search from one entry. `kept` has the sketches that led to something new, and `dives` counts
%   the turns so far. `state` is `done` once more turns can find nothing.

:- record(lead(start:start, kept:list, dives:nonneg, state:oneof([open, done]))).

%!  confirming_queries(+Entries:list, +Places:list, +Steps:nonneg, -Queries:list) is det.
%
%   Entries has entry(Number, Module:Goal, Variables, Marks) for each entry to search from: Variables
%   stand for the marked arguments of Goal. Places has place(PredicateIndicator, Clause, Path) for each
%   site. Queries has query(Goal) or `none` for each site.

confirming_queries(Entries, Places, Steps, Queries) :-
    foldl(numbered, Places, Numbered, 1, _),
    current_prolog_flag(occurs_check, Flag),
    setup_call_cleanup(( trie_new(Seen), set_prolog_flag(occurs_check, false) ),
                       with_code(Numbered, search(Entries, Places, Steps, Seen, Queries)),
                       ( trie_destroy(Seen), set_prolog_flag(occurs_check, Flag) )).

numbered(Place, Place-Number, Number, Next) :-
    Next is Number + 1.

search(Entries, Places, Steps, Seen, Queries) :-
    findall(none, member(_, Places), Nothing),
    compound_name_arguments(Found, found, Nothing),
    length(Places, Count),
    new_dice(Dice),
    Search = #search{steps:Steps, found:Found, pending:Count, seen:Seen, dice:Dice},
    maplist(new_lead, Entries, Leads),
    take_turns(Leads, Search),
    compound_name_arguments(Found, _, Results),
    maplist(result_query(Leads), Results, Queries).

new_lead(entry(Number, Module:Goal, Variables, Marks), Lead) :-
    length(Variables, Arity),
    place_tree((Module:'<entry>'/Arity)-Number, 0, Tree),
    Start = #start{number:Number, goal:Module:Goal, variables:Variables, marks:Marks, tree:Tree},
    Lead = #lead{start:Start, kept:[], dives:0, state:open}.

take_turns(Leads, Search) :-
    (   Leads \== [],
        goes_on(Search)
    ->  forall(( member(Lead, Leads), goes_on(Search) ), turn(Lead, Search)),
        include(is_open, Leads, Open),
        take_turns(Open, Search)
    ;   true
    ).

goes_on(#search{steps:Steps, pending:Pending}) :-
    Steps > 0,
    Pending > 0.

is_open(#lead{state:open}).

pay(Search, Spent) :-
    Search = #search{steps:Before},
    Left is Before - Spent,
    nb_setarg(1, Search, Left).

% An entry without marks has one query, which gets twice the steps in each turn.
turn(Lead, Search) :-
    Lead = #lead{start:Start, dives:Dives},
    Start = #start{marks:Marks},
    Next is Dives + 1,
    nb_setarg(3, Lead, Next),
    (   Marks == []
    ->  Steps is 1000 << min(Dives, 9),
        try(Start, [], Steps, Search, Result),
        (   Result == out_of_steps,
            Dives < 9
        ->  true
        ;   nb_setarg(4, Lead, done)
        )
    ;   dive(Lead, Search)
    ).

% Dives

dive(Lead, Search) :-
    Lead = #lead{start:Start, dives:Dives},
    Search = #search{steps:Left, dice:Dice},
    Steps is min(Left, 100 * min(Dives /\ -Dives, 64) ),
    first_sketch(Lead, Dice, Sketch, Whole),
    Query = query(Sketch),
    new_run(explore(Query, sto_confirm:watch(Lead, Query, Search)), Steps, Dice, Run),
    Run = #run{tally:Tally},
    roll(Dice, 4, Extra),
    Depth is 2 + Extra + min(4, Dives >> 6),
    nb_setarg(2, Tally, Depth),
    Start = #start{tree:Tree},
    restore_rules,
    catch(( maplist(open_argument(Tally), Sketch),
            start_goal(Start, Sketch, Goal),
            solve_entry(Goal, Tree, Run),
            spend(Run, 1),
            fail
          ; Ended = true
          ),
          Thrown,
          dive_ended(Thrown)),
    Run = #run{steps:Unused},
    Spent is Steps - Unused + 4,
    pay(Search, Spent),
    try_proposals(Start, Search),
    (   Whole-Ended == true-true,
        Tally = #tally{bounded:false}
    ->  nb_setarg(4, Lead, done)
    ;   true
    ).

dive_ended(stopped(_)) => true.
dive_ended(error(resource_error(_), _)) => true.
dive_ended(Thrown) => throw(Thrown).

open_argument(Tally, Mark-Term) :-
    open_holes(Term, Mark, 0, Tally).

first_sketch(#lead{start: #start{marks:Marks}, kept:Kept}, Dice, Sketch, Whole) :-
    (   roll(Dice, 4, Choice),
        Choice > 0,
        recent(Kept, Dice, Old),
        duplicate_term(Old, Copy),
        reopened(Copy, Dice, Sketch)
    ->  Whole = false
    ;   pairs_keys_values(Sketch, Marks, _),
        Whole = true
    ).

recent([Sketch|Sketches], Dice, Chosen) :-
    (   Sketches \== [],
        roll(Dice, 4, Choice),
        Choice > 0
    ->  recent(Sketches, Dice, Chosen)
    ;   Chosen = Sketch
    ).

% One part of the sketch is a hole again.
reopened(Sketch, Dice, Reopened) :-
    findall(Less, ( select(Mark-Term, Sketch, Mark-Part, Less), with_hole(Term, Part) ), All),
    pick(Dice, All, Reopened).

with_hole(Term, Less) :-
    nonvar(Term),
    (   true
    ;   compound(Term),
        compound_name_arguments(Term, Name, Arguments),
        select(Argument, Arguments, Part, Parts),
        with_hole(Argument, Part),
        compound_name_arguments(Less, Name, Parts)
    ).

:- thread_local proposal/1.

:- public watch/4.

watch(_, Query, Search, cycle(Site)) :-
    (   is_pending(Site, Search),
        is_worth_a_try(Site, Search),
        sketch(Query, Sketch)
    ->  assertz(proposal(Site-Sketch))
    ;   true
    ).
watch(Lead, Query, Search, passed(Site, A, B)) :-
    (   is_pending(Site, Search),
        nearness(A, B, Nearness),
        Search = #search{seen:Seen},
        Lead = #lead{start: #start{number:Number}, kept:Kept},
        trie_insert(Seen, met(Number, Site, Nearness), true),
        Query = query(Arguments),
        copy_term_nat(Arguments, Sketch)
    ->  nb_setarg(2, Lead, [Sketch|Kept])
    ;   true
    ).

% A unification is nearer to a cycle if both sides have variables of the program, and if they share one.
nearness(A, B, near(Lefts, Rights, Shared, Unifies)) :-
    own_variables(A, Lefts),
    own_variables(B, Rights),
    own_variables(A-B, All),
    Shared is Lefts + Rights - All,
    (   unifiable(A, B, _)
    ->  Unifies = true
    ;   Unifies = false
    ),
    Lefts + Rights =< 4.

own_variables(Term, Count) :-
    term_variables(Term, Variables),
    term_attvars(Term, Holes),
    length(Variables, All),
    length(Holes, Open),
    Count is All - Open.

is_pending(Site, #search{found:Found}) :-
    Site > 0,
    \+ arg(Site, Found, found(at_once, _, _)).

% A site whose cycles never replay must not use up the budget of the others.
is_worth_a_try(Site, #search{seen:Seen, dice:Dice}) :-
    (   trie_lookup(Seen, tries(Site), Tries)
    ->  roll(Dice, Tries, Choice),
        Choice < 4
    ;   Tries = 0
    ),
    More is Tries + 1,
    trie_update(Seen, tries(Site), More).

% Replays

try_proposals(Start, Search) :-
    forall(retract(proposal(Site-Sketch)),
           ignore(( variant_sketch(Sketch, Variant),
                    is_pending(Site, Search),
                    is_new(Start, Variant, Search),
                    try(Start, Variant, 600, Search, cycle(Site, at_once))
                  ))).

% A dive cannot tell an output from an input, nor that a list must end.
variant_sketch(Sketch, Variant) :-
    (   Variant = Sketch
    ;   maplist(with_lists_closed, Sketch, Variant)
    ;   select(Mark-Term, Sketch, Mark-_, Variant),
        Mark \== (+),
        nonvar(Term)
    ).

with_lists_closed(Mark-Term, Mark-Closed) :-
    lists_closed(Term, Closed).

lists_closed(Term, Closed) :-
    (   subsumes_term([_|_], Term),
        Term = [Head|Tail],
        ( var(Tail) ; atom(Tail) )
    ->  lists_closed(Head, First),
        Closed = [First]
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(lists_closed, Arguments, Parts),
        compound_name_arguments(Closed, Name, Parts)
    ;   Closed = Term
    ).

is_new(#start{number:Number}, Sketch, #search{seen:Seen}) :-
    trie_insert(Seen, tried(Number, Sketch), true).

% A replay counts for whichever site it ends at.
try(Start, Sketch, Wanted, Search, Result) :-
    paid_replay(Start, Sketch, Wanted, Search, Found, Spent),
    (   Found = cycle(Site, When),
        is_pending(Site, Search),
        Search = #search{found:Table, pending:Pending},
        \+ arg(Site, Table, found(When, _, _))
    ->  Steps is 2 * Spent + 20,
        smallest(Start, Steps, Search, Found-Sketch, cycle(_, Best)-Small),
        Start = #start{number:Number},
        nb_setarg(Site, Table, found(Best, Number, Small)),
        (   Best == at_once
        ->  Fewer is Pending - 1,
            nb_setarg(3, Search, Fewer)
        ;   true
        )
    ;   true
    ),
    Result = Found.

paid_replay(Start, Sketch, Wanted, Search, Result, Spent) :-
    Search = #search{steps:Left},
    Left > 0,
    !,
    Steps is min(Wanted, Left),
    replay(Start, Sketch, Steps, Result, Spent),
    pay(Search, Spent).
paid_replay(_, _, _, _, out_of_steps, 0).

smallest(Start, Steps, Search, cycle(Site, When)-Sketch, Best) :-
    (   smaller_sketch(Sketch, Smaller),
        paid_replay(Start, Smaller, Steps, Search, cycle(Site, Now), _),
        memberchk(Now, [When, at_once])
    ->  smallest(Start, Steps, Search, cycle(Site, Now)-Smaller, Best)
    ;   Best = cycle(Site, When)-Sketch
    ).

% The query as the user gets it

result_query(_, none, none).
result_query(Leads, found(When, Number, Sketch), query(Query)) :-
    Start = #start{number:Number},
    memberchk(#lead{start:Start}, Leads),
    start_goal(Start, Sketch, Goal),
    from_user(Goal, Short),
    (   When == at_once
    ->  Query = Short
    ;   Query = (Short, fail)
    ).

from_user(Module:Goal, Short) :-
    (   (   Module == user
        ;   \+ predicate_property(Module:Goal, transparent),
            \+ predicate_property(Module:Goal, built_in),
            functor(Goal, Name, Arity),
            current_predicate(user:Name/Arity),
            defining_module(user:Goal, Definer),
            defining_module(Module:Goal, Definer)
        )
    ->  Short = Goal
    ;   Short = Module:Goal
    ).
