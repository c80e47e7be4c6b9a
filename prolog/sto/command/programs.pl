:- module(sto_command_programs,
          [ file_programs/4             % +Files, :Run, -Programs, -Lost
          ]).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../report/records').
:- use_module('../report/units', [is_shipped_file/1]).
:- use_module('../report/written_calls', [predicate_goal/5]).
:- use_module(load, [is_guarded/1]).
:- use_module(progress, [show_progress/4]).

/** <module> Which of the named files load together

Only loading a file tells what it loads, so each file is first _probed_: loaded in a process that
does nothing else. A file then joins the program of another if

  - the other loads it, directly or not; or
  - the other calls a predicate that only this file defines, and the two define nothing twice.

Other files stay apart, since a folder often holds several programs that use the same names.
*/

%   | covers  | The named files that are loaded with `file`, as an ordered set. |
%   | defines | Name-File for each module, and each predicate as Module:Name/Arity; ordered. |
%   | lacks   | The predicates that are called and not defined. |
%   | before  | The files to load before `file`, for what it lacks. |
%   | outcome | `loaded`, or lost(Problems). |

:- record(probe(file:atom, covers:list(atom), defines:list(pair), lacks:list, before:list(atom),
                outcome:callable)).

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
    maplist(with_providers(Probes), Probes, Completed),
    foldl(add_uncovered, Completed, [], LastFirst),
    reverse(LastFirst, Kept),
    findall(lost(Problems), member(#probe{outcome:lost(Problems)}, Kept), Lost),
    include(is_loaded, Kept, Loaded),
    foldl(program, Loaded, Programs, [], _).

% The file that loads the others tends to lie above them, and saves them their probes.
depth(File, Depth) :-
    atomic_list_concat(Names, /, File),
    length(Names, Depth).

is_loaded(#probe{outcome:loaded}).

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
program(#probe{file:File, covers:Covers, before:Before}, #loading{roots:Roots, files:[File|Files]},
        Taken0, Taken) :-
    append(Before, [File], Roots),
    ord_union(Taken0, [File], Taken1),
    ord_subtract(Covers, Taken1, Files),
    ord_union(Taken1, Covers, Taken).

% To the analysis, a file of SWI-Prolog's library is a library for each file that loads it.
probe(Run, Files, File, Probe) :-
    Probe = #probe{file:File, covers:Covers, defines:Defines, lacks:Lacks, before:[],
                   outcome:Outcome},
    (   is_shipped_file(File)
    ->  Reply = done(found([File], [], []), [])
    ;   call(Run, sto_command_programs:inspect(File), #loading{roots:[File], files:Files}, Reply)
    ),
    (   Reply = done(found(Covers, Defines, Lacks), _)
    ->  Outcome = loaded
    ;   Outcome = Reply,
        Covers-Defines-Lacks = [File]-[]-[]
    ).

:- public inspect/3.

inspect(Root, Loaded, found(Covers, Defines, Lacks)) :-
    setof(File, Root^Loaded^covered_file(Root, Loaded, File), Covers),
    findall(Definition, definition(Root, Definition), Definitions),
    sort(Definitions, Defines),
    findall(Callee, (member(Caller-_, Defines), undefined_callee(Caller, Callee)), Callees),
    sort(Callees, Lacks).

covered_file(Root, _, Root).
covered_file(_, Loaded, File) :-
    member(Each, Loaded),
    get_dict(files, Each, Files),
    member(File, Files).

definition(_, Name-File) :-
    source_file(File),
    is_guarded(File),
    (   source_file_property(File, module(Name))
    ;   source_file(Module:Head, File),
        \+ predicate_attribute(Module:Head, (multifile), 1),
        functor(Head, Functor, Arity),
        \+ sub_atom(Functor, 0, _, _, $),
        Name = Module:Functor/Arity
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
    predicate_goal(Caller, _, _, _, Module:Goal),
    functor(Goal, Name, Arity, _),
    functor(Head, Name, Arity),
    \+ defining_module(Module:Head, _).

with_providers(Probes, Probe0, Probe) :-
    Probe0 = #probe{lacks:Lacks},
    convlist(sole_provider(Probes), Lacks, Providers),
    (   member(Provider, Providers),
        joined(Provider, Probe0, Probe1)
    ->  with_providers(Probes, Probe1, Probe)
    ;   Probe = Probe0
    ).

sole_provider(Probes, Predicate, Provider) :-
    include(provides(Predicate), Probes, [Provider]).

% Each module sees the predicates of `user`.
provides(Module:Indicator, #probe{defines:Defines}) :-
    (   memberchk((Module:Indicator)-_, Defines)
    ->  true
    ;   memberchk((user:Indicator)-_, Defines)
    ).

joined(Provider, Probe0, Probe) :-
    \+ covers(Probe0, Provider),
    Provider = #probe{file:Other, covers:MoreCovers, defines:MoreDefines, lacks:MoreLacks},
    Probe0 = #probe{file:File, covers:Covers0, defines:Defines0, lacks:Lacks0, before:Before},
    ord_union(Defines0, MoreDefines, Defines),
    \+ append(_, [Name-_, Name-_|_], Defines),
    ord_union(Covers0, MoreCovers, Covers),
    ord_union(Lacks0, MoreLacks, Lacks),
    Probe = #probe{file:File, covers:Covers, defines:Defines, lacks:Lacks, before:[Other|Before],
                   outcome:loaded}.
