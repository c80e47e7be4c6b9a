:- module(sto_command_programs,
          [ file_programs/4             % +Files, :Run, -Programs, -Lost
          ]).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2, subtract/3]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../report/records').
:- use_module('../report/units', [is_shipped_file/1]).
:- use_module('../report/written_calls', [predicate_goal/2]).
:- use_module(late_parts, [named_parts/3]).
:- use_module(load, [is_guarded/1]).
:- use_module(progress, [show_progress/4]).

/** <module> Which of the named files load together

Only loading a file tells what it loads, so each file is first _probed_: loaded in a process that
does nothing else. A file then joins the program of another if

  - the other loads it, directly or not;
  - the other names it, as a file to consult at run time, and one of the two needs the other; or
  - the other calls a predicate that only this file defines, and the two define nothing twice.

Other files stay apart, since a folder often holds several programs that use the same names.
*/

%   | covers  | The named files that are loaded with `file`, as an ordered set. |
%   | defines | Name-File for each module, and each predicate as Module:Name/Arity; ordered. |
%   |         | A dynamic or multifile one has any(File), since other files may add to it. |
%   | lacks   | The predicates that are called and not defined. |
%   | before  | The files to load before `file`, for what it lacks. |
%   | names   | A record `late` for each named file that a clause or an initialization goal names. |
%   | late    | Those of `names` that are to be loaded after `file`. |
%   | outcome | `loaded`, `troubled` if there were errors, or lost(Problems). |

:- record(probe(file:atom, covers:list(atom), defines:list(pair), lacks:list, before:list(atom),
                names:list(late), late:list(late), outcome:callable)).

:- meta_predicate file_programs(+, 3, -, -).

%!  file_programs(+Files:list(atom), :Run, -Programs:list(loading), -Lost:list) is det.
%
%   Each of Files belongs to one of Programs, unless its load did not end: then Lost has its
%   lost(Problems). call(Run, Job, Program, Outcome) does as run_job/4.

file_programs(Files, Run, Programs, Lost) :-
    map_list_to_pairs(depth, Files, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, TopFirst),
    foldl(probe_in_turn(Run, Files), TopFirst, 1-[], _-Reversed),
    reverse(Reversed, Probes),
    completed(with_late_parts, Probes, Hosts),
    completed(with_providers, Hosts, Kept),
    findall(lost(Problems), member(#probe{outcome:lost(Problems)}, Kept), Lost),
    include(is_loaded, Kept, Loaded),
    foldl(program, Loaded, Programs, [], _).

completed(Complete, Probes0, Probes) :-
    maplist(call(Complete, Probes0), Probes0, Completed),
    foldl(add_uncovered, Completed, [], LastFirst),
    reverse(LastFirst, Probes).

% The file that loads the others tends to lie above them, and saves them their probes.
depth(File, Depth) :-
    atomic_list_concat(Names, /, File),
    length(Names, Depth).

is_loaded(#probe{outcome:Outcome}) :-
    Outcome \= lost(_).

probe_in_turn(Run, Files, File, Number-Probes0, Next-Probes) :-
    Next is Number + 1,
    (   is_covered(Probes0, File)
    ->  Probes = Probes0
    ;   length(Files, Total),
        show_progress(loading, Number, Total, File),
        probe(Run, Files, File, Probe),
        add_uncovered(Probe, Probes0, Probes)
    ).

is_covered(Probes, File) :-
    member(Probe, Probes),
    covers(Probe, #probe{file:File}),
    !.

covers(#probe{covers:Covers}, #probe{file:File}) :-
    ord_memberchk(File, Covers).

add_uncovered(Probe, Probes0, Probes) :-
    Probe = #probe{file:File},
    (   is_covered(Probes0, File)
    ->  Probes = Probes0
    ;   exclude(covers(Probe), Probes0, Others),
        Probes = [Probe|Others]
    ).

% A file that several programs load is analysed from its own entries in the first of them.
program(#probe{file:File, covers:Covers, before:Before, late:Late}, Program, Taken0, Taken) :-
    Program = #loading{roots:Roots, late:Late, files:[File|Files]},
    append(Before, [File], Roots),
    ord_union(Taken0, [File], Taken1),
    ord_subtract(Covers, Taken1, Files),
    ord_union(Taken1, Covers, Taken).

% To the analysis, a file of SWI-Prolog's library is a library for each file that loads it.
probe(Run, Files, File, Probe) :-
    Probe = #probe{file:File, before:[], late:[], outcome:Outcome},
    Alone = #probe{covers:[File], defines:[], lacks:[], names:[]},
    (   is_shipped_file(File)
    ->  Reply = done(Alone, [])
    ;   Program = #loading{roots:[File], late:[], files:Files},
        call(Run, sto_command_programs:inspect(File, Files), Program, Reply)
    ),
    (   Reply = done(Probe, Problems)
    ->  ( Problems == [] -> Outcome = loaded ; Outcome = troubled )
    ;   Probe-Outcome = Alone-Reply
    ).

:- public inspect/4.

inspect(Root, Files, Loaded, #probe{covers:Covers, defines:Defines, lacks:Lacks, names:Names}) :-
    setof(File, Root^Loaded^covered_file(Root, Loaded, File), Covers),
    findall(Definition, definition(Root, Definition), Definitions),
    sort(Definitions, Defines),
    findall(Callee, (member(Caller-_, Defines), undefined_callee(Caller, Callee)), Callees),
    sort(Callees, Lacks),
    subtract(Files, Covers, Others),
    named_parts(Loaded, Others, Names).

covered_file(Root, _, Root).
covered_file(_, Loaded, File) :-
    member(Each, Loaded),
    get_dict(files, Each, Files),
    member(File, Files).

definition(_, Name-Owner) :-
    source_file(File),
    is_guarded(File),
    (   source_file_property(File, module(Name)),
        Owner = File
    ;   source_file(Module:Head, File),
        functor(Head, Functor, Arity),
        \+ sub_atom(Functor, 0, _, _, $),
        Name = Module:Functor/Arity,
        (   member(Open, [(dynamic), (multifile)]),
            predicate_attribute(Module:Head, Open, 1)
        ->  Owner = any(File)
        ;   Owner = File
        )
    ).
definition(Root, (user:Export)-Root) :-
    source_file_property(Root, module(Module)),
    module_property(Module, exports(Exports)),
    member(Export, Exports).

undefined_callee(Caller, Module:Name/Arity) :-
    Caller = Owner:CallerName/CallerArity,
    functor(CallerHead, CallerName, CallerArity),
    defining_module(Owner:CallerHead, Owner),
    \+ predicate_attribute(Owner:CallerHead, foreign, 1),
    predicate_goal(Caller, Module:Goal),
    functor(Goal, Name, Arity, _),
    functor(Head, Name, Arity),
    \+ defining_module(Module:Head, _).

with_late_parts(Probes, Probe0, Probe) :-
    Probe0 = #probe{names:Names},
    foldl(with_late_part(Probes), Names, Probe0, Probe).

with_late_part(Probes, Late, Host0, Host) :-
    Late = #late{file:File, module:Module},
    Alone = #probe{file:File, covers:Covers, defines:Own, lacks:Wants, outcome:Outcome},
    (   memberchk(Alone, Probes),
        Outcome \= lost(_),
        \+ ( member(Name-File, Own), atom(Name) ),
        findall((Module:Indicator)-From, member((user:Indicator)-From, Own), Defines),
        findall(Module:Indicator, member(user:Indicator, Wants), Lacks),
        Guest = #probe{file:File, covers:Covers, defines:Defines, lacks:Lacks},
        once(( Outcome == troubled ; needs(Host0, Guest) ; needs(Guest, Host0) )),
        Host0 = #probe{before:Before, late:Earlier},
        append(Earlier, [Late], Later),
        joined(Guest, Before, Later, Host0, Host)
    ->  true
    ;   Host = Host0
    ).

needs(#probe{lacks:Lacks}, Provider) :-
    member(Predicate, Lacks),
    provides(Predicate, Provider).

with_providers(Probes, Probe0, Probe) :-
    Probe0 = #probe{lacks:Lacks0, before:Before, late:Late0},
    exclude(has_provider(Probe0), Lacks0, Lacks),
    convlist(sole_provider(Probes), Lacks, Providers),
    (   member(Provider, Providers),
        Provider = #probe{file:Other, late:More},
        append(More, Late0, Late),
        joined(Provider, [Other|Before], Late, Probe0, Probe1)
    ->  with_providers(Probes, Probe1, Probe)
    ;   Probe = Probe0
    ).

has_provider(Probe, Predicate) :-
    provides(Predicate, Probe).

sole_provider(Probes, Predicate, Provider) :-
    include(provides(Predicate), Probes, [Provider]).

% Each module sees the predicates of `user`.
provides(Module:Indicator, #probe{defines:Defines}) :-
    (   memberchk((Module:Indicator)-_, Defines)
    ->  true
    ;   memberchk((user:Indicator)-_, Defines)
    ).

% Fails if the two define something twice.
joined(Other, Before, Late, Probe0, Probe) :-
    \+ covers(Probe0, Other),
    Other = #probe{covers:MoreCovers, defines:MoreDefines, lacks:MoreLacks},
    Probe0 = #probe{file:File, covers:Covers0, defines:Defines0, lacks:Lacks0, names:Names,
                    outcome:Outcome},
    ord_union(Defines0, MoreDefines, Defines),
    \+ ( append(_, [Name-_, Name-_|_], Defines), \+ memberchk(Name-any(_), Defines) ),
    ord_union(Covers0, MoreCovers, Covers),
    ord_union(Lacks0, MoreLacks, Lacks),
    Probe = #probe{file:File, covers:Covers, defines:Defines, lacks:Lacks, before:Before,
                   names:Names, late:Late, outcome:Outcome}.
