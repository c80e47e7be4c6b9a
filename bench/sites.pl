:- module(bench_sites, []).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, min_list/2, nth1/3, numlist/3, sum_list/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(library(sto), [occurs_check_sites/2]).
:- use_module(library(sto/check/sites), [entry_analysis/3]).
:- use_module('../test/support/classics', [classic/1, classic_copy/4, load_classic/2]).
:- use_module(support/measure, [cpu_time/2, print_table/3]).

/** <module> What the sharing analysis finds, and how long it takes
*/

main :-
    load_classic(sdda, Module),                     % The pack itself loads here.
    occurs_check_sites(Module:benchmark(false), _),
    classics_table,
    libraries_table.

classics_table :-
    findall([Name|Row], ( classic(Name), classic_row(Name, Row) ), Rows),
    maplist(total(Rows), [2, 3, 4], [Sites, Loading, Analysis]),
    Ratio is Analysis/Loading,
    append(Rows, [[all, Sites, Loading, Analysis, Ratio]], All),
    print_table('The classics', ['Program', 'Sites', 'Loading, ms', 'Analysis, ms', 'Ratio'], All).

total(Rows, Column, Sum) :-
    maplist(nth1(Column), Rows, Values),
    sum_list(Values, Sum).

% Each round has a new copy, so nothing is remembered of its source.
classic_row(Name, [Count, Loading, Analysis, Ratio]) :-
    numlist(1, 7, Rounds),
    maplist(classic_round(Name, Count), Rounds, Times),
    maplist(best(Times), [1, 2], [Loading, Analysis]),
    Ratio is Analysis/Loading.

classic_round(Name, Count, _Round, [Loading, Analysis]) :-
    classic_copy(Name, [], Module, File),
    cpu_time(load_files(File, [imports([]), silent(true)]), Loading),
    cpu_time(occurs_check_sites(Module:benchmark(false), Sites), Analysis),
    length(Sites, Count).

best(Times, Column, Milliseconds) :-
    maplist(nth1(Column), Times, Values),
    min_list(Values, Seconds),
    Milliseconds is Seconds*1000.

libraries_table :-
    findall([Name|Row],
            ( member(Library, [lists, assoc, rbtrees, dcg/basics, clpb, prolog_xref, clpfd]),
              term_to_atom(Library, Name),
              library_row(Library, Row)
            ),
            Rows),
    print_table('Libraries, with each export called with ? for every argument',
                ['Library', 'Sites', 'Seconds', 'Widened', 'Peak of the process, MB'], Rows).

library_row(Library, [Count, Seconds, Widened, Peak]) :-
    use_module(library(Library), []),
    absolute_file_name(library(Library), File, [file_type(prolog), access(read)]),
    module_property(Module, file(File)),
    module_property(Module, exports(Exports)),
    maplist(any_call, Exports, Entries),
    cpu_time(entry_analysis(Module:Entries, [], Analysis), Seconds),
    _{sites:Sites, widened:Widened} :< Analysis,
    length(Sites, Count),
    peak_megabytes(Peak).

any_call(Name/Arity, Entry) :-
    findall(?, between(1, Arity, _), Arguments),
    Entry =.. [Name|Arguments].

peak_megabytes(Peak) :-
    (   exists_file('/proc/self/status'),
        read_file_to_string('/proc/self/status', Status, []),
        split_string(Status, "\n", "", Lines),
        member(Line, Lines),
        split_string(Line, ":", " \tkB", ["VmHWM", Digits])
    ->  number_string(Kilobytes, Digits),
        Peak is Kilobytes // 1024
    ;   Peak = unknown
    ).
