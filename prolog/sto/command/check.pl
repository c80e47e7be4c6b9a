:- module(sto_command_check,
          [ check_paths/3,              % +Paths, +Options, -Status
            loaded_survey/4,            % +Loaded, +Options, -Survey, -Refusals
            entry_problems/2            % +RefusalsOfEachFile, -Problems
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../program/entries', [read_entries/2]).
:- use_module('../report/finding',
              [assumption/3, qualified_text/2, site_finding/2, sorted_findings/2]).
:- use_module('../report/survey', [survey/4]).
:- use_module('../report/text', [write_problems/1, write_text_report/1]).
:- use_module('../report/units', [file_unit/4]).
:- use_module(argument, [argument_term/4]).
:- use_module(files, [each_file/5, shown_path/2, with_shown_path/2]).
:- use_module(messages, [message_text/2]).
:- autoload('../report/dot', [write_dot_report/1]).
:- autoload('../report/graph', [shown_calls/3]).
:- autoload('../report/json', [write_json_report/1, write_sarif_report/2]).
:- autoload('version', [pack_version/1]).

/** <module> sto check
*/

%!  check_paths(+Paths:list(atom), +Options:list, -Status:integer) is det.

check_paths(Paths, Options, Status) :-
    each_file(Paths, check_job(Options), Options, Results, FileProblems),
    findall(Refusals, member(_-checked(_, _, _, Refusals), Results), AllRefusals),
    entry_problems(AllRefusals, EntryProblems),
    append(FileProblems, EntryProblems, AllProblems),
    maplist(with_shown_path, AllProblems, Problems),
    findall(Finding, result_finding(Results, Finding), Unsorted),
    sorted_findings(Unsorted, Findings),
    maplist(file_summary, Results, Files),
    findall(Call, result_call(Results, Call), Calls),
    (   memberchk(format(Format), Options)
    ->  true
    ;   Format = text
    ),
    write_problems(Problems),
    write_report(Format, report{findings:Findings, problems:Problems, files:Files, calls:Calls}),
    (   Problems \== [] -> Status = 2
    ;   Findings \== [] -> Status = 1
    ;   Status = 0
    ).

write_report(text, Report) :- write_text_report(Report).
write_report(json, Report) :- write_json_report(Report).
write_report(sarif, Report) :- pack_version(Version), write_sarif_report(Report, Version).
write_report(dot, Report) :- write_dot_report(Report).

result_finding(Results, Finding) :-
    member(File-checked(Findings, _, _, _), Results),
    member(Found, Findings),
    put_dict(Found, finding{file:File}, Absolute),
    with_shown_path(Absolute, Finding).

result_call(Results, call(Node, Pattern, Callees)) :-
    member(_-checked(_, _, Calls, _), Results),
    member(call(Node0, Pattern, Callees0), Calls),
    maplist(shown_node, [Node0|Callees0], [Node|Callees]).

shown_node(Predicate-File, Predicate-Shown) :-
    shown_path(File, Shown).

file_summary(File-checked(_, Summary0, _, _), Summary) :-
    shown_path(File, Shown),
    put_dict(file, Summary0, Shown, Summary).

check_job(Options, Loaded, checked(Findings, Summary, Calls, Refusals)) :-
    loaded_survey(Loaded, Options, Survey, Refusals),
    _{sites:Sites, basis:Basis, entries:Entries, widened:Widened, calls:Graph} :< Survey,
    maplist(site_finding, Sites, Findings),
    assumption(Basis, Entries, Assumed),
    maplist(qualified_text, Entries, Texts),
    get_dict(notes, Loaded, LoadNotes),
    (   Widened == true
    ->  Notes = ["the analysis ran out of budget, so more findings may be false"|LoadNotes]
    ;   Notes = LoadNotes
    ),
    Summary = file{basis:Basis, entries:Texts, assumed:Assumed, widened: @(Widened), notes:Notes},
    (   memberchk(format(dot), Options)
    ->  get_dict(module, Loaded, Module),
        shown_calls(Graph, Module, Calls)
    ;   Calls = []
    ).

%!  loaded_survey(+Loaded:dict, +Options:list, -Survey:dict, -Refusals:list) is det.
%
%   The survey of a file that load_unit/2 has loaded. Refusals has Text-Why for each `--entry` that
%   does not fit this file.

loaded_survey(Loaded, Options, Survey, Refusals) :-
    _{module:Module, files:Files, goals:Goals} :< Loaded,
    file_unit(Module, Files, Goals, Unit),
    findall(Read, (member(entry(Text), Options), read_entry(Module, Text, Read)), Reads),
    findall(Text-Why, member(refused(Text, Why), Reads), Refusals),
    (   Reads == []
    ->  Given = default
    ;   findall(Entry, member(entry(Entry), Reads), Entries),
        Given = given(Entries)
    ),
    survey(Unit, Given, Options, Survey).

read_entry(Module, Text, Read) :-
    catch(( argument_term(Text, Module, Term, _),
            read_entries(Module:Term, _),
            (   is_list(Term)
            ->  Entries = Term
            ;   Entries = [Term]
            )
          ),
          error(Formal, _),
          true),
    (   var(Formal)
    ->  member(Entry, Entries),
        Read = entry(Entry)
    ;   refusal(Formal, Why),
        Read = refused(Text, Why)
    ).

refusal(existence_error(procedure, _:Predicate), Why) =>
    format(string(Why), "no file defines ~q", [Predicate]).
refusal(Formal, Why) =>
    message_text(error(Formal, _), Why).

%!  entry_problems(+RefusalsOfEachFile:list(list), -Problems:list(dict)) is det.
%
%   An entry is a problem only if it fits none of the files.

entry_problems([], []).
entry_problems([First|Others], Problems) :-
    findall(problem{message:Message},
            ( member(Text-Why, First),
              forall(member(Refusals, Others), memberchk(Text-_, Refusals)),
              message_text(sto_command(bad_entry(Text, Why)), Message)
            ),
            Problems).
