:- module(sto_command_check,
          [ check_paths/3               % +Paths, +Options, -Status
          ]).
:- use_module(library(apply), [maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(option), [option/3]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module('../check/sites', [load_evidence/0]).
:- use_module('../report/finding', [site_finding/2]).
:- use_module('../report/fingerprints', [new_findings/3, site_identity/2, with_fingerprints/2]).
:- use_module('../report/ranking',
              [evidence_counts/2, finding_place/2, reaches_level/2, sorted_findings/2]).
:- use_module('../report/summary', [file_summary/3]).
:- use_module('../report/survey', [survey/3]).
:- use_module('../report/text', [write_problems/1, write_text_report/1]).
:- use_module(files, [each_program/5]).
:- use_module(messages, [message_text/2]).
:- use_module(paths, [named_files/3, shown_path/2, with_shown_path/2]).
:- use_module(subjects, [entry_problems/2, loaded_subjects/4]).
:- autoload('../report/dot', [write_dot_report/1]).
:- autoload('../report/graph', [shown_calls/3]).
:- autoload('../report/json', [write_json_report/1, write_sarif_report/2]).
:- autoload(baseline, [read_baseline/2]).
:- autoload('version', [pack_version/1]).

/** <module> sto check

Each program is surveyed in a process of its own. The result for each of its files is a dict with
the file's `summary`. That of its first file also has what belongs to the whole program: `findings`,
`calls`, `refusals`, and in `others` the places of the sites for any caller.
*/

%!  check_paths(+Paths:list(atom), +Options:list, -Status:integer) is det.

check_paths(Paths, Options, Status) :-
    (   memberchk(baseline(Path), Options)
    ->  read_baseline(Path, Baseline)
    ;   Baseline = []
    ),
    named_files(Paths, Named, _),
    length(Named, Total),
    (   Total > 1
    ->  load_evidence               % Once here, and not in the process of each program.
    ;   true
    ),
    each_program(Paths, check_program(Total, Options), [model_chr(true)|Options], Results,
                 FileProblems),
    findall(Finding, gathered(findings, Results, Finding), Repeated),
    sorted_findings(Repeated, Distinct),
    other_count(Results, Distinct, Others),
    maplist(with_shown_paths, Distinct, Shown),
    with_fingerprints(Shown, All),
    selected(All, Baseline, Options, Findings, Counts),
    put_dict(other_callers, Counts, Others, Summary),
    maplist(shown_summary, Results, Files),
    problems(Results, FileProblems, Findings, Problems),
    findall(Call, shown_call(Results, Call), Calls),
    write_problems(Problems),
    option(format(Format), Options, text),
    write_report(Format, report{findings:Findings, problems:Problems, files:Files, summary:Summary,
                                calls:Calls}),
    (   Problems \== [] -> Status = 2
    ;   Findings \== [] -> Status = 1
    ;   Status = 0
    ).

write_report(text, Report) :- write_text_report(Report).
write_report(json, Report) :- write_json_report(Report).
write_report(sarif, Report) :- pack_version(Version), write_sarif_report(Report, Version).
write_report(dot, Report) :- write_dot_report(Report).

gathered(Key, Results, Item) :-
    member(_-Result, Results),
    get_dict(Key, Result, Items),
    member(Item, Items).

other_count(Results, Findings, Count) :-
    findall(Place, gathered(others, Results, Place), Repeated),
    sort(Repeated, Places),
    maplist(finding_place, Findings, Reported),
    ord_subtract(Places, Reported, More),
    length(More, Count).

selected(All, Baseline, Options, Findings, Summary) :-
    new_findings(All, Baseline, New),
    option(level(Level), Options, all),
    partition(reaches_level(Level), New, Findings, Lower),
    evidence_counts(Findings, Reported),
    evidence_counts(Lower, Below),
    length(All, Total),
    length(New, Count),
    Known is Total - Count,
    Summary = summary{reported:Reported, below_level:Below, in_baseline:Known}.

% A file of which nothing was analysed must not pass. Beside findings, its note says enough.
problems(Results, FileProblems, Findings, Problems) :-
    findall(Some, (member(_-Result, Results), get_dict(refusals, Result, Some)), Refusals),
    entry_problems(Refusals, EntryProblems),
    append(FileProblems, EntryProblems, Found),
    (   Found-Findings == []-[]
    ->  findall(Problem, unanalysed_problem(Results, Problem), Absolute)
    ;   Absolute = Found
    ),
    maplist(with_shown_path, Absolute, Problems).

unanalysed_problem(Results, problem{file:File, message:Message}) :-
    member(File-Result, Results),
    get_dict(summary, Result, Summary),
    get_dict(analysed, Summary, @(false)),
    message_text(sto_command(unanalysed), Message).

with_shown_paths(Finding0, Finding) :-
    with_shown_path(Finding0, Finding1),
    (   get_dict(causes, Finding1, Causes)
    ->  maplist(with_shown_path, Causes, Shown),
        put_dict(causes, Finding1, Shown, Finding)
    ;   Finding = Finding1
    ).

shown_summary(File-Result, Summary) :-
    shown_path(File, Shown),
    get_dict(summary, Result, Plain),
    put_dict(file, Plain, Shown, Summary).

shown_call(Results, call(Box, Pattern, Callees)) :-
    gathered(calls, Results, call(Box0, Pattern, Callees0)),
    maplist(shown_box, [Box0|Callees0], [Box|Callees]).

shown_box(Predicate-File, Predicate-Shown) :-
    shown_path(File, Shown).

% --- In the process that has loaded a program ---

check_program(Total, Options, LoadedFiles, [Main-Whole|Rest]) :-
    length(LoadedFiles, Own),
    Programs is max(1, Total // max(1, Own)),
    loaded_subjects(LoadedFiles, Options, Subjects, Refusals),
    Wanted = [confirm(true), programs(Programs), others(true)|Options],
    searched_survey(Subjects, Wanted, Survey, Notes),
    _{sites:Sites, others:OtherSites, plans:Plans, calls:Graph} :< Survey,
    maplist(file_result(Notes), LoadedFiles, Plans, [Main-First|Rest]),
    maplist(identified_finding(Main), Sites, Findings),
    maplist(site_place(Main), OtherSites, Others),
    (   memberchk(format(dot), Options)
    ->  maplist(get_dict(module), LoadedFiles, Modules),
        shown_calls(Graph, Modules, Calls)
    ;   Calls = []
    ),
    put_dict(_{findings:Findings, others:Others, calls:Calls, refusals:Refusals}, First, Whole).

% The search runs the program's clauses, and the findings must not be lost to an error in that.
searched_survey(Subjects, Options, Survey, Notes) :-
    catch(survey(Subjects, Options, Survey), error(Formal, Context), true),
    (   var(Formal)
    ->  Trouble = []
    ;   survey(Subjects, [search(0)|Options], Survey),
        message_text(error(Formal, Context), Why),
        Trouble = [no_search(Why)]
    ),
    (   get_dict(widened, Survey, true)
    ->  Notes = [widened|Trouble]
    ;   Notes = Trouble
    ).

file_result(ProgramNotes, Loaded, Plan, File-result{summary:Summary}) :-
    _{file:File, notes:LoadNotes} :< Loaded,
    append(ProgramNotes, LoadNotes, Notes),
    file_summary(Plan, Notes, Summary).

identified_finding(File, Site, Finding) :-
    site_finding(Site, Plain),
    site_identity(Site, Identity),
    put_dict(Plain, finding{file:File, identity:Identity}, Finding).

site_place(File, Site, Place) :-
    site_finding(Site, Plain),
    put_dict(Plain, finding{file:File}, Finding),
    finding_place(Finding, Place).
