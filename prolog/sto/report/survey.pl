:- module(sto_report_survey,
          [ survey/4                    % +Unit, +Given, +Options, -Survey
          ]).
:- use_module(library(apply), [convlist/3, exclude/3, include/3, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../program/declarations', [accepts_cycles/1]).
:- use_module('../source/location', [source_location/4]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../check/sites', [entry_analysis/3]).
:- use_module('../program/sound_files', [sound_predicate/1]).
:- use_module(written_calls, [predicate_goal/5]).
:- use_module(units, [entry_place/3, unit_entries/3]).
:- autoload('../unify/sto_test', [is_sto/3]).

/** <module> The sites that a report shows

The command and list_occurs_checks/1 both get them here.
*/

%!  survey(+Unit, +Given, +Options:list, -Survey:dict) is det.
%
%   Given is given(Entries), or `default` for the entries of unit_entries/3. Survey has `basis`,
%   `entries`, and the keys of entry_analysis/3, less the sites that the user has dealt with. The
%   option iso(true) adds the unifications that are subject to occurs check as they are written.

survey(Unit, Given, Options, Survey) :-
    Unit = unit(Module, _, _),
    (   Given = given(Entries)
    ->  Basis = given
    ;   unit_entries(Unit, Basis, Entries)
    ),
    entry_analysis(Module:Entries, [own([Module])], Analysis),
    get_dict(sites, Analysis, Found),
    maplist(with_entry(Unit, Entries), Found, Reached),
    findall(Site, written_site(Unit, Options, Site), Written),
    by_source(Reached, ReachedAt),
    include(counts(Basis, ReachedAt), Written, Counting),
    maplist(with_path(ReachedAt), Counting, Certain),
    by_source(Certain, CertainAt),
    exclude(is_superseded(CertainAt), Reached, Others),
    append(Certain, Others, All),
    exclude(is_settled, All, Sites),
    put_dict(_{basis:Basis, entries:Entries, sites:Sites}, Analysis, Survey).

% A site in an entry itself stands in no clause. It has the entry's number for that of a clause.
with_entry(Unit, Entries, Site0, Site) :-
    (   _{predicate:_:'<entry>'/_, clause:Number} :< Site0,
        (   is_list(Entries)
        ->  nth1(Number, Entries, Written)
        ;   Written = Entries
        )
    ->  Unit = unit(Own, _, _),
        strip_module(Own:Written, Module, Entry),
        entry_place(Unit, Module:Entry, Place),
        put_dict(Place, Site0, Placed),
        put_dict(entry, Placed, Entry, Site)
    ;   Site = Site0
    ).

% A unification that is wrong on its own, whatever calls it.
written_site(unit(_, Predicates, _), Options, Site) :-
    member(Predicate, Predicates),
    predicate_goal(Predicate, Ref, Clause, Path, system:Goal),
    fault(Goal, Options, Kind, Certainty),
    \+ has_check(Path, Clause),
    nth_clause(_, Number, Ref),
    source_location(Ref, Clause, Path, Location),
    del_dict(names, Location, Names, Place),
    findall(Name, (member(Name = Variable, Names), is_at_risk(Variable, Goal)), Variables),
    put_dict(Place,
             site{predicate:Predicate, clause:Number, where:body, certainty:Certainty, kind:Kind,
                  reason:none, path:[Predicate], goal:Goal, variables:Variables,
                  source:source(Ref, Clause, Path), occurrences:[]},
             Site).

fault(A = B, _, Kind, Certainty), \+ A \= B =>
    \+ unify_with_occurs_check(A, B),
    Kind = body_unification,
    Certainty = always.
fault(Goal, Options, Kind, Certainty), memberchk(iso(true), Options), sides(Goal, A, B) =>
    A \= B,
    Kind = undefined_in_iso,
    catch((is_sto(A, B, [max_steps(100_000)]), Certainty = always),
          error(resource_error(max_steps), _),
          Certainty = maybe).
fault(_, _, _, _) =>
    fail.

has_check([Position|Path], Term) :-
    (   Term = with_occurs_check(_)
    ->  true
    ;   arg(Position, Term, Argument),
        has_check(Path, Argument)
    ).

sides(A = B, A, B).
sides(A \= B, A, B).

is_at_risk(Variable, Goal) :-
    term_variables(Goal, Variables),
    term_singletons(Goal, Singletons),
    occurs_among(Variable, Variables),
    \+ occurs_among(Variable, Singletons).

occurs_among(Variable, Variables) :-
    member(Other, Variables),
    Other == Variable,
    !.

% Entries that the user chose also say which code is of interest.
counts(Basis, Reached, Site) :-
    (   Basis \== given
    ->  true
    ;   get_dict(kind, Site, undefined_in_iso)
    ->  true
    ;   twin(Reached, Site, _)
    ).

with_path(Reached, Site0, Site) :-
    (   twin(Reached, Site0, Twin)
    ->  get_dict(path, Twin, Path),
        put_dict(path, Site0, Path, Site)
    ;   Site = Site0
    ).

is_superseded(Certain, Site) :-
    twin(Certain, Site, _).

twin(SitesAt, Site, Twin) :-
    keyed_by_source(Site, Key-_),
    get_assoc(Key, SitesAt, Twin).

by_source(Sites, SitesAt) :-
    convlist(keyed_by_source, Sites, Pairs),
    sort(1, @<, Pairs, Distinct),
    ord_list_to_assoc(Distinct, SitesAt).

keyed_by_source(Site, (Ref-Path)-Site) :-
    get_dict(source, Site, source(Ref, _, Path)).

is_settled(Site) :-
    get_dict(predicate, Site, Predicate),
    (   accepts_cycles(Predicate)
    ;   sound_predicate(Predicate)
    ).
is_settled(Site) :-
    get_dict(source, Site, source(Ref, _, _)),
    clause_property(Ref, source(File)),
    is_pack_file(File).
