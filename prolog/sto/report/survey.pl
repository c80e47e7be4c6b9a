:- module(sto_report_survey,
          [ survey/3                    % +Subjects, +Options, -Survey
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/3, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(option), [option/3]).
:- use_module(library(pairs), [pairs_keys_values/3, pairs_values/2]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../check/sites', [entry_analysis/3]).
:- use_module('../program/declarations', [accepts_cycles/1]).
:- use_module('../program/sound_files', [sound_predicate/1]).
:- use_module(chr, [is_chr_bookkeeping/2]).
:- use_module(flag, [clears_flag/1, sets_flag_first/1, under_flag/2]).
:- use_module(hooks, [has_hooks_or_tests/1, internal_hooks/2, test_helper/2]).
:- use_module(records).
:- use_module(stand_ins, [restored_site/2, stand_in_file/2]).
:- use_module(starts, [for_any_caller/2, subject_starts/4, uncalled_starts/2]).
:- use_module(written_faults, [source_keys/2, with_misnamed/2, written_sites/3]).

/** <module> The sites that a report shows

The command and list_occurs_checks/1 both get them here.
*/

%!  survey(+Subjects:list(subject), +Options:list, -Survey:dict) is det.
%
%   Analyses Subjects as one program. Survey has the keys of entry_analysis/3, less the sites that
%   the user has dealt with, and two more:
%
%     - `plans` has a dict for each subject, with the `basis` and the `starts` of subject_starts/4.
%       `analysed` is false if the subject has clauses and no entry reaches any. That can only
%       happen with given entries: otherwise the subject's uncalled predicates become entries too.
%       Its `flag` says what the subject does with the flag `occurs_check`: `unused`, `set` as it
%       loads, `set_by_entry`, or `cleared` if the program may turn it off again.
%     - `others` has the sites for callers that may pass anything, if the option others(true) asks.
%
%   A site with the key `misnamed` is cyclic as it is written. The other options are
%
%     - any_caller(true): each argument of each entry is `?`;
%     - iso(true): add the unifications that are subject to occurs check as they are written;
%     - confirm(Boolean), search(Steps) and programs(Count), as for entry_analysis/3.

survey(Subjects, Options, Survey) :-
    internal_hooks(Subjects, Internal),
    maplist(plan(Subjects, Internal, Options), Subjects, First),
    include(is_search_option, Options, Search),
    analyse_all(First, Search, Plans, Analysis),
    get_dict(sites, Analysis, Reached),
    with_written_sites(Plans, Options, Reached, All),
    reported(All, Sites),
    other_sites(Plans, Options, Others),
    put_dict(_{plans:Plans, sites:Sites, others:Others}, Analysis, Survey).

is_search_option(confirm(_)).
is_search_option(search(_)).
is_search_option(programs(_)).

plan(Subjects, Internal, Options, Subject, Plan) :-
    Plan = plan{subject:Subject, basis:Basis, starts:Starts, any_caller:Any, flag:Flag},
    subject_starts(Subject, Internal, Basis, Own),
    option(any_caller(Any), Options, false),
    for_callers(Any, Own, Starts),
    (   flag_use(Subject, Starts, Use)
    ->  (   member(#subject{unit: #unit{predicates:Predicates}}, Subjects),
            member(Predicate, Predicates),
            clears_flag(Predicate)
        ->  Flag = cleared
        ;   Flag = Use
        )
    ;   Flag = unused
    ).

for_callers(false, Starts, Starts).
for_callers(true, Starts0, Starts) :-
    maplist(for_any_caller, Starts0, Starts).

flag_use(#subject{sets_flag:Sets}, _, set) :-
    Sets \== false.
flag_use(_, Starts, set_by_entry) :-
    member(#start{entry:Entry}, Starts),
    sets_flag_first(Entry).

analyse_all(Plans0, Options, Plans, Analysis) :-
    analyse(Plans0, Options, First),
    with_coverage(First, Plans0, Plans1),
    maplist(with_more_starts, Plans1, Plans2),
    (   Plans2 == Plans1
    ->  Plans-Analysis = Plans1-First
    ;   analyse(Plans2, Options, Analysis),
        with_coverage(Analysis, Plans2, Plans)
    ).

with_coverage(Analysis, Plans0, Plans) :-
    get_dict(calls, Analysis, Calls),
    findall((Module:Name/Arity)-called,
            ( member(call(_, Module:Pattern, _), Calls), functor(Pattern, Name, Arity) ),
            Pairs),
    sort(Pairs, Distinct),
    ord_list_to_assoc(Distinct, Called),
    maplist(with_analysed(Called), Plans0, Plans).

with_analysed(Called, Plan0, Plan) :-
    (   is_analysed(Called, Plan0)
    ->  put_dict(analysed, Plan0, true, Plan)
    ;   put_dict(analysed, Plan0, false, Plan)
    ).

% The analysis does not enter a sound predicate, and a predicate with a row has no call pattern.
is_analysed(Called, Plan) :-
    _{subject:Subject, basis:Basis, starts:Starts} :< Plan,
    Subject = #subject{unit: #unit{predicates:Predicates}, files:Files},
    (   member(Predicate, Predicates),
        ( get_assoc(Predicate, Called, _) ; sound_predicate(Predicate) )
    ;   member(#start{entry:Module:Entry, role:call}, Starts),
        functor(Entry, Name, Arity),
        memberchk(Module:Name/Arity, Predicates)
    ;   Basis \== given,
        (   Predicates == []
        ;   member(File, Files),
            stand_in_file(_, File)
        )
    ;   Predicates == [],
        \+ has_hooks_or_tests(Subject)
    ),
    !.

with_more_starts(Plan0, Plan) :-
    (   _{analysed:false, subject:Subject, basis:Basis, starts:Starts0, any_caller:Any} :< Plan0,
        Basis \== given
    ->  uncalled_starts(Subject, Own),
        for_callers(Any, Own, More),
        append(More, Starts0, Starts),
        put_dict(_{basis:uncalled, starts:Starts}, Plan0, Plan)
    ;   Plan = Plan0
    ).

analyse(Plans, Options, Analysis) :-
    maplist(plan_entries, Plans, StartLists, EntryLists),
    append(StartLists, Starts),
    append(EntryLists, Entries),
    findall(Module, (member(Plan, Plans), plan_module(Plan, Module)), Own),
    entry_analysis(user:Entries, [own(Own), closed_world(true)|Options], Found),
    get_dict(sites, Found, Anonymous),
    compound_name_arguments(Table, starts, Starts),
    maplist(with_entry(Table), Anonymous, Sites),
    put_dict(sites, Found, Sites, Analysis).

plan_module(Plan, Module) :-
    get_dict(subject, Plan, #subject{unit: #unit{module:Module}}).

plan_entries(Plan, Starts, Entries) :-
    get_dict(starts, Plan, Starts),
    maplist(analysed_entry(Plan), Starts, Entries).

analysed_entry(Plan, Start, Entry) :-
    _{flag:Flag, subject:Subject} :< Plan,
    Start = #start{entry:Written},
    (   has_flag_on(Flag, Subject, Start)
    ->  under_flag(Written, Entry)
    ;   Entry = Written
    ).

% A directive is an entry only if it ran with the flag off. An initialization goal may run before
% another file turns the flag on.
has_flag_on(set, #subject{sets_flag:Sets}, #start{role:Role}) :-
    Role \== directive,
    \+ ( Role == (initialization), Sets == elsewhere ).
has_flag_on(set_by_entry, _, #start{entry:Entry}) :-
    sets_flag_first(Entry).

% A site in an entry itself stands in no clause, and its key `clause` has the number of the entry.
with_entry(Starts, Site0, Site) :-
    (   _{predicate:_:'<entry>'/_, clause:Number} :< Site0
    ->  arg(Number, Starts, #start{shown:Shown, place:Place}),
        put_dict(Place, Site0, Placed),
        put_dict(entry, Placed, Shown, Site)
    ;   Site = Site0
    ).

% The entries that the user gave are not second-guessed.
other_sites(Plans, Options, Sites) :-
    (   memberchk(others(true), Options),
        \+ ( member(Plan, Plans), get_dict(basis, Plan, given) ),
        maplist(plan_for_any_caller, Plans, Wider),
        Wider \=@= Plans
    ->  analyse(Wider, [], Analysis),
        get_dict(sites, Analysis, Reached),
        reported(Reached, Sites)
    ;   Sites = []
    ).

plan_for_any_caller(Plan0, Plan) :-
    get_dict(starts, Plan0, Starts0),
    maplist(for_any_caller, Starts0, Starts),
    put_dict(starts, Plan0, Starts, Plan).

% A fault in the text takes the place of its _twin_, the site that the analysis has for that goal.
with_written_sites(Plans, Options, Reached, Sites) :-
    foldl(plan_faults(Options), Plans, Pairs, []),
    pairs_values(Pairs, Written),
    source_keys(Reached, ReachedKeys),
    source_keys(Written, WrittenKeys),
    by_key(ReachedKeys, Reached, ReachedAt),
    by_key(WrittenKeys, Written, WrittenAt),
    foldl(counting_site(ReachedAt), WrittenKeys, Pairs, Sites, Rest),
    foldl(unless_superseded(WrittenAt), ReachedKeys, Reached, Rest, []).

plan_faults(Options, Plan) -->
    { get_dict(subject, Plan, Subject),
      Subject = #subject{unit: #unit{predicates:Own}},
      findall(Predicate, ( member(Predicate, Own) ; test_helper(Subject, Predicate) ), Predicates)
    },
    foldl(predicate_faults(Options, Plan), Predicates).

predicate_faults(Options, Plan, Predicate) -->
    { written_sites(Predicate, Options, Sites) },
    foldl(with_plan(Plan), Sites).

with_plan(Plan, Site) -->
    [Plan-Site].

by_key(Keys, Sites, SitesAt) :-
    pairs_keys_values(Pairs, Keys, Sites),
    sort(1, @<, Pairs, Distinct),
    ord_list_to_assoc(Distinct, SitesAt).

% A unification that is cyclic as it is written counts even if no entry reaches it, unless the user
% chose the entries or the flag may be on when it runs.
counting_site(ReachedAt, Key, Plan-Written) -->
    (   { get_assoc(Key, ReachedAt, Twin) }
    ->  { findall(Pair, twin_knowledge(Twin, Pair), Known),
          put_dict(Known, Written, Site)
        },
        [Site]
    ;   { get_dict(kind, Written, undefined_in_iso)
        ; _{basis:Basis, flag:Flag} :< Plan,
          Basis \== given,
          memberchk(Flag, [unused, cleared])
        }
    ->  [Written]
    ;   []
    ).

twin_knowledge(Twin, Key-Value) :-
    member(Key, [path, query]),
    get_dict(Key, Twin, Value).
twin_knowledge(Twin, evidence-confirmed) :-
    get_dict(query, Twin, _).

unless_superseded(WrittenAt, Key, Site) -->
    (   { get_assoc(Key, WrittenAt, _) }
    ->  []
    ;   [Site]
    ).

reported(Sites0, Sites) :-
    maplist(restored_site, Sites0, Restored),
    exclude(is_settled, Restored, Open),
    with_misnamed(Open, Sites).

is_settled(Site) :-
    get_dict(predicate, Site, Predicate),
    Predicate = _:_,
    (   accepts_cycles(Predicate)
    ;   sound_predicate(Predicate)
    ).
is_settled(Site) :-
    get_dict(source, Site, source(_, Clause, Path)),
    is_chr_bookkeeping(Clause, Path).
is_settled(Site) :-
    get_dict(source, Site, source(Ref, _, _)),
    clause_property(Ref, source(File)),
    is_pack_file(File).
