:- module(sto_confirm_corpus,
          [ with_corpus/1,              % :Goal
            offer_seed/4,               % +Entry, +Feature, +Size, +Run
            keep_found/4,               % +Entry, +Site, +Arguments, +Length
            next_seed/5,                % +Entry, :IsPending, +Dice, -Seed, -Length
            donor_seed/3,               % +Entry, +Dice, -Seed
            nearness/3                  % @A, @B, -Nearness
          ]).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [min_member/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module(dice, [pick/3, roll/3]).
:- use_module(holes, [hole_mark/2]).
:- use_module(mutate, [arguments_seed/2, query_seed/2]).
:- use_module(state).
:- set_prolog_flag(optimise, true).

/** <module> The seeds that are worth another dive

As in coverage-guided fuzzing, a query is kept if it has a _feature_ that no smaller query of its
entry had. A feature is code(Event, Role) for a part of the program that was run, or site(Site,
Nearness) for a unification at a site. A query that confirms a site has found(Site).
*/

:- meta_predicate
    with_corpus(0),
    next_seed(+, 1, +, -, -).

:- thread_local
    standing/5,                         % Hash, Entry, Feature, Size, Dives
    kept/3.                             % Hash, Length, Seed

%!  with_corpus(:Goal) is semidet.
%
%   Runs Goal once, with no seed kept.

with_corpus(Goal) :-
    call_cleanup(once(Goal), ( retractall(standing(_, _, _, _, _)), retractall(kept(_, _, _)) )).

%!  offer_seed(+Entry:integer, +Feature, +Size:nonneg, +Run) is semidet.
%
%   Keeps the query of Run if it is the smallest with Feature, and succeeds if Feature is new. A
%   seed that has had many dives gives way to one that is as small.

offer_seed(Entry, Feature, Size, Run) :-
    term_hash(Entry-Feature, Hash),
    (   standing(Hash, _, _, Best, Dives)
    ->  ( Size < Best ; Size =:= Best, Dives >= 4, Dives mod 4 =:= 0 ),
        !,
        More is Dives + 1,
        keep(standing(Hash, Entry, Feature, Size, More), Run),
        fail
    ;   keep(standing(Hash, Entry, Feature, Size, 0), Run)
    ).

keep(Standing, Run) :-
    Run = #run{query:Query, length:Length},
    query_seed(Query, Seed),
    store(Standing, Length, Seed),
    spend(Run, 4).

store(Standing, Length, Seed) :-
    Standing = standing(Hash, _, _, _, _),
    retractall(standing(Hash, _, _, _, _)),
    retractall(kept(Hash, _, _)),
    assertz(Standing),
    assertz(kept(Hash, Length, Seed)).

%!  keep_found(+Entry:integer, +Site:positive_integer, +Arguments:list, +Length:nonneg) is det.
%
%   Keeps the query that confirms Site, since the query for another site is often much like it.

keep_found(Entry, Site, Arguments, Length) :-
    (   arguments_seed(Arguments, Seed)
    ->  term_hash(Entry-found(Site), Hash),
        store(standing(Hash, Entry, found(Site), Length, 0), Length, Seed)
    ;   true
    ).

%!  next_seed(+Entry:integer, :IsPending, +Dice, -Seed, -Length:nonneg) is semidet.
%
%   Seeds take turns in proportion to their promise. Mostly the turn goes to a site for which
%   call(IsPending, Site) holds. Length is how many clauses the path to the seed's feature entered.

next_seed(Entry, IsPending, Dice, Seed, Length) :-
    (   roll(Dice, 5, Roll),
        Roll < 2,
        standing(_, Entry, found(_), _, _)
    ->  Feature = found(_)
    ;   \+ roll(Dice, 4, 0),
        findall(Site, ( standing(_, Entry, site(Site, _), _, _), call(IsPending, Site) ), Sites),
        pick(Dice, Sites, Site)
    ->  Feature = site(Site, _)
    ;   true
    ),
    findall(Wait-Hash, waiting(Entry, Feature, Hash, Wait), Waits),
    min_member(_-Hash, Waits),
    retract(standing(Hash, Entry, Own, Size, Dives)),
    !,
    More is Dives + 1,
    assertz(standing(Hash, Entry, Own, Size, More)),
    kept(Hash, Length, Seed).

waiting(Entry, Feature, Hash, Wait) :-
    standing(Hash, Entry, Feature, Size, Dives),
    promise(Feature, Promise),
    Wait is (Dives + 1) * (Size + 16) / Promise.

promise(found(_), 1.0).
promise(code(_, Role), Promise) :-
    ( Role == leading -> Promise = 2.0 ; Promise = 1.0 ).
promise(site(_, near(Lefts, Rights, Shared, Unifies, _)), Promise) :-
    Promise is 2.0 ** (min(Lefts, 1) + min(Rights, 1) + 2 * min(Shared, 1) + 2 * Unifies - 3).

%!  donor_seed(+Entry:integer, +Dice, -Seed) is semidet.

donor_seed(Entry, Dice, Seed) :-
    findall(Hash, standing(Hash, Entry, _, _, _), Hashes),
    pick(Dice, Hashes, Hash),
    kept(Hash, _, Seed),
    !.

%!  nearness(@A, @B, -Nearness) is det.
%
%   The unification of A and B is nearer to a cycle if it can succeed, if both have variables, and
%   if they share one. Nearness is near(Lefts, Rights, Shared, Unifies, Bulk), with counts up to 2.
%   Bulk is a class of size, which keeps queries that bring larger terms to the site.

nearness(A, B, near(Lefts, Rights, Shared, Unifies, Bulk)) :-
    lasting_variables(A, AllLefts),
    lasting_variables(B, AllRights),
    lasting_variables(A-B, All),
    Lefts is min(AllLefts, 2),
    Rights is min(AllRights, 2),
    Shared is min(AllLefts + AllRights - All, 2),
    (   unifiable(A, B, _)
    ->  Unifies = 1,
        bulk(A, Left),
        bulk(B, Right),
        Bulk is min(Left, Right)
    ;   Unifies-Bulk = 0-0
    ).

bulk(Term, Bulk) :-
    copy_term_nat(Term, Plain),
    term_size(Plain, Cells),
    Bulk is msb(min(Cells, 24) ^ 2 + 16).

lasting_variables(Term, Count) :-
    term_variables(Term, Variables),
    exclude(is_lone_hole, Variables, Lasting),
    length(Lasting, Count).

is_lone_hole(Variable) :-
    hole_mark(Variable, Mark),
    Mark \== (?).
