:- module(sto_confirm,
          [ confirming_queries/2        % +Request, -Queries
          ]).
:- use_module(library(apply), [foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, put_in_trie/3]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('confirm/code', [clause_tree/3, with_code/3]).
:- use_module('confirm/corpus', [keep_found/4, with_corpus/1]).
:- use_module('confirm/dice', [new_dice/1, roll/3]).
:- use_module('confirm/dive', [dive/6]).
:- use_module('confirm/replay', [replay/5]).
:- use_module('confirm/shrink', [plainest/5]).
:- use_module('confirm/sketch', [sketch_arguments/3]).
:- use_module('confirm/state').

/** <module> The search for queries that close a cycle at a site

The entries take turns. A turn is a _dive_: a short search from a query with holes, which the
program's own unifications fill. Where a dive meets a cycle, its query is replayed exactly, and made
smaller if the replay raises the error. docs/confirming.md has the method and its limits.
*/

%   | steps    | What is left of the budget. |
%   | patience | How many turns an entry may go without news, for each turn that had news. |
%   | found    | For each site: `none`, or found(EntryNumber, Raised). |
%   | pending  | How many sites have no query yet that raises the error at once. |
%   | tried    | A trie of the queries that were replayed, and of how many each site has had. |

:- record(search(steps:integer, patience:nonneg, found:compound, pending:nonneg, tried:blob,
                 dice:compound)).

%   The search from one entry. `finds` counts the turns that found something new, and `news` is the
%   last of them. `state` is `done` once more turns are not worth their steps.

:- record(lead(root:root, turns:nonneg, finds:nonneg, news:nonneg, state:oneof([open, done]))).

%!  confirming_queries(+Request:dict, -Queries:list) is det.
%
%   Queries has query(Goal) or `none` for each site. The keys of Request are:
%
%     - `places`: place(PredicateIndicator, Clause, Path) for each site.
%     - `entries`: entry(Number, Module:Goal, Variables, Marks) for each entry to search from.
%       Variables stand for the marked arguments of Goal, from left to right.
%     - `leading`: PredicateIndicator-Clause for each clause through which a site is reached.
%     - `samples`: terms that may be meant as input.
%     - `steps`: the budget.

confirming_queries(Request, Queries) :-
    _{places:Places, leading:Leading, steps:Steps} :< Request,
    foldl(numbered, Places, Numbered, 1, _),
    findall(none, member(_, Places), Nothing),
    compound_name_arguments(Found, found, Nothing),
    length(Places, Count),
    new_dice(Dice),
    Patience is 12 * max(1, Steps // 50_000),
    Search = #search{steps:Steps, patience:Patience, found:Found, pending:Count, tried:Tried,
                     dice:Dice},
    Goal = with_code(Numbered, Leading, with_corpus(search(Request, Search, Queries))),
    with_default_flags(setup_call_cleanup(trie_new(Tried), Goal, trie_destroy(Tried))).

numbered(Place, Place-Number, Number, Next) :-
    Next is Number + 1.

:- public search/3.

search(Request, Search, Queries) :-
    _{entries:Entries, samples:Samples} :< Request,
    maplist(new_lead(Samples), Entries, Leads),
    take_turns(Leads, Search),
    Search = #search{found:Found},
    compound_name_arguments(Found, _, Results),
    maplist(result_query(Leads), Results, Queries).

new_lead(Samples, entry(Number, Module:Goal, Variables, Marks), Lead) :-
    length(Variables, Arity),
    clause_tree((Module:'<entry>'/Arity)-Number, 0, Tree),
    Root = #root{number:Number, goal:Module:Goal, variables:Variables, marks:Marks, tree:Tree,
                 samples:Samples},
    Lead = #lead{root:Root, turns:0, finds:0, news:0, state:open}.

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
    nb_setarg(#search/steps, Search, Left).

turn(Lead, Search) :-
    Lead = #lead{root:Root, turns:Before},
    Turn is Before + 1,
    nb_setarg(#lead/turns, Lead, Turn),
    (   (   Root = #root{marks:[]}
        ->  fixed_turn(Root, Turn, Search)
        ;   diving_turn(Lead, Search)
        )
    ->  true
    ;   nb_setarg(#lead/state, Lead, done)
    ).

% A turn fails if it is the last. An entry without marks has one query, which gets four times the
% steps in each turn.
fixed_turn(Root, Turn, Search) :-
    Search = #search{steps:Left},
    Steps is min(Left, 500 << (2 * Turn)),
    try(Root, [], Steps, Search, Result),
    Result == out_of_steps.

diving_turn(Lead, Search) :-
    Lead = #lead{root:Root, turns:Turn},
    Search = #search{steps:Left, patience:Patience, found:Found, dice:Dice},
    dive(Root, Turn, Left, is_pending(Found), Dice, Report),
    Report = #dive_report{spent:Spent, proposals:Proposals, news:News, exhaustive:Exhaustive},
    pay(Search, Spent),
    forall(member(Proposal, Proposals), ignore(try_proposal(Root, Proposal, Search))),
    (   News == true
    ->  Lead = #lead{finds:Before},
        More is Before + 1,
        nb_setarg(#lead/finds, Lead, More),
        nb_setarg(#lead/news, Lead, Turn)
    ;   true
    ),
    \+ ( Exhaustive == true, Proposals == [] ),
    Lead = #lead{finds:Finds, news:Last},
    Turn - Last < Patience * (Finds + 2).

is_pending(Found, Site) :-
    Site > 0,
    \+ arg(Site, Found, found(_, #raised{when:at_once})).

% Replays

try_proposal(Root, #proposal{site:Site, sketch:Sketch, length:Length}, Search) :-
    Root = #root{number:Entry, marks:Marks},
    Search = #search{found:Found, tried:Tried},
    is_pending(Found, Site),
    is_worth_a_try(Site, Search),
    Steps is 200 + 20 * Length,
    sketch_arguments(Sketch, Marks, Arguments),
    goes_on(Search),
    trie_insert(Tried, query(Entry, Arguments), true),
    tries(Site, Search, Before),
    Tries is Before + 1,
    put_in_trie(Tried, tries(Site), Tries),
    try(Root, Arguments, Steps, Search, #raised{site:Site, when:at_once}).

% A site whose cycles never replay must not use up the budget of the others.
is_worth_a_try(Site, Search) :-
    tries(Site, Search, Tries),
    Search = #search{dice:Dice},
    Sides is Tries + 1,
    roll(Dice, Sides, Choice),
    Choice < 16.

tries(Site, #search{tried:Tried}, Tries) :-
    (   trie_lookup(Tried, tries(Site), Known)
    ->  Tries = Known
    ;   Tries = 0
    ).

% A replay counts for whichever site it ends at. Shrinking may overdraw the budget, so that a query
% which is found late is as small as any.
try(Root, Arguments, Steps, Search, Result) :-
    replay(Root, Arguments, Steps, Found, Cost),
    pay(Search, Cost),
    (   Found = #raised{site:Site, when:When},
        Search = #search{found:Table},
        is_pending(Table, Site),
        \+ arg(Site, Table, found(_, #raised{when:When}))
    ->  plainest(Root, Cost, Found, Plainest, Spent),
        pay(Search, Spent),
        keep_query(Root, Plainest, Cost, Search)
    ;   true
    ),
    Result = Found.

keep_query(#root{number:Entry}, Raised, Cost, Search) :-
    Raised = #raised{site:Site, when:When, arguments:Arguments},
    Length is min(Cost // 4, 100),
    keep_found(Entry, Site, Arguments, Length),
    Search = #search{found:Table, pending:Pending},
    nb_setarg(Site, Table, found(Entry, Raised)),
    (   When == at_once
    ->  Fewer is Pending - 1,
        nb_setarg(#search/pending, Search, Fewer)
    ;   true
    ).

% The query as the user gets it

result_query(_, none, none).
result_query(Leads, found(Entry, #raised{when:When, arguments:Arguments}), query(Query)) :-
    memberchk(#lead{root: #root{number:Entry, goal:Written, variables:Variables}}, Leads),
    copy_term(Variables-Written, Arguments-Goal),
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
