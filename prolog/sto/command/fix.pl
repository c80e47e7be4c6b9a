:- module(sto_command_fix,
          [ fix_file/3                  % +Path, +Options, -Status
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/6, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3]).
:- use_module(repair/diff, [unified_diff/2]).
:- use_module(repair/draft,
              [apart/2, draft_changes/2, draft_text/2, edit_draft/3, new_draft/2, original_line/3]).
:- use_module(repair/edits, [site_edits/5]).
:- use_module(repair/facts, [with_fact_lookups/3]).
:- use_module(repair/save, [encoded_text/4, save_bytes/2]).
:- use_module('../report/finding', [site_finding/2, with_general_remedy/2]).
:- use_module('../report/patch', [write_fix_summary/2, write_patch/3]).
:- use_module('../report/ranking', [sorted_findings/2]).
:- use_module('../report/records').
:- use_module('../report/summary', [file_summary/3]).
:- use_module('../report/survey', [survey/3]).
:- use_module('../report/text', [write_findings/2, write_problems/1]).
:- use_module('../source/text', [file_bytes/2, file_text/4, with_file_text/3]).
:- use_module(files, [run_job/4]).
:- use_module(paths, [shown_path/2, with_shown_path/2]).
:- use_module(search_path, [search_paths/2]).
:- use_module(subjects, [entry_problems/2, loaded_subjects/4]).

/** <module> sto fix

Edits are made on a draft, which is loaded and analysed afresh until no site is left that an edit
can mend. So nothing is saved that does not load, and a second run has nothing to do.
*/

%   The file as it is on disk.

:- record(saved(file:atom, bytes:string, encoding:atom, has_bom:boolean)).

%   One analysis of a draft. `mendable` counts the sites that have edits, some of which may have to
%   wait for the next round. `summary` is that of file_summary/3.

:- record(round(edits:list, mendable:nonneg, findings:list(dict), summary:dict)).

%!  fix_file(+Path:atom, +Options:list, -Status:integer) is det.

fix_file(Path, Options, Status) :-
    destination(Options, Destination),
    search_paths(Options, _),
    source_file_of(Path, File),
    file_bytes(File, Bytes),
    file_text(File, Encoding, HasBom, Text),
    (   encoded_text(Text, Encoding, HasBom, Bytes)
    ->  true
    ;   throw(sto_command(not_reversible(Path, Encoding)))
    ),
    new_draft(Text, Original),
    Analyse = analyse(File, Options),
    call(Analyse, Original, not_fixed, First),
    mend(Analyse, 12, Original, First, Draft, Last),
    deliver(Destination, #saved{file:File, bytes:Bytes, encoding:Encoding, has_bom:HasBom}, Draft),
    remaining(Destination, File, Draft, First, Last, Remaining),
    maplist(with_shown_path, Remaining, Shown),
    write_findings(user_output, Shown),
    summarise(Destination, First, Remaining),
    (   Remaining == []
    ->  Status = 0
    ;   Status = 1
    ).

destination(Options, Destination) :-
    findall(Each, (member(Option, Options), option_destination(Option, Each)), Repeated),
    sort(Repeated, Destinations),
    (   Destinations == []
    ->  Destination = diff
    ;   Destinations = [Destination]
    ->  true
    ;   throw(sto_command(one_destination))
    ).

option_destination(diff(true), diff).
option_destination(write(true), in_place).
option_destination(output(File), file(File)).

source_file_of(Path, File) :-
    absolute_file_name(Path, File, [expand(false)]),
    (   exists_directory(File)
    ->  throw(sto_command(at(Path, is_folder)))
    ;   source_file(File)
    ->  throw(sto_command(at(Path, in_use)))
    ;   exists_file(File)
    ->  true
    ;   throw(sto_command(at(Path, no_such_path)))
    ).

mend(_, _, Draft, Round, Draft, Round) :-
    Round = #round{edits:[]},
    !.
mend(_, 0, _, _, _, _) :-
    throw(sto_command(unsettled)).
mend(Analyse, Rounds, Draft0, #round{edits:Edits}, Draft, Last) :-
    edit_draft(Edits, Draft0, Draft1),
    call(Analyse, Draft1, broken_by_fix, Next),
    Fewer is Rounds - 1,
    mend(Analyse, Fewer, Draft1, Next, Draft, Last).

analyse(File, Options, Draft, Excuse, Round) :-
    draft_text(Draft, Text),
    Program = #loading{roots:[File], late:[], files:[File]},
    with_file_text(File, Text,
                   run_job(fix_job(File, Options), Program, [model_chr(true)|Options], Outcome)),
    (   Outcome = done(Round-Refusals, LoadProblems)
    ->  entry_problems([Refusals], EntryProblems),
        append(LoadProblems, EntryProblems, Problems)
    ;   Outcome = lost(Problems)
    ),
    (   Problems == []
    ->  true
    ;   maplist(with_shown_path, Problems, Shown),
        write_problems(Shown),
        throw(sto_command(Excuse))
    ).

fix_job(File, Options, LoadedFiles, Round-Refusals) :-
    Round = #round{edits:Edits, mendable:Mendable, findings:Findings, summary:Summary},
    loaded_subjects(LoadedFiles, Options, Subjects, Refusals),
    survey(Subjects, Options, Survey),
    _{sites:Sites, plans:[Plan]} :< Survey,
    with_fact_lookups(Plan, Sites, Marked),
    map_list_to_pairs(first_line, Marked, Pairs),
    keysort(Pairs, ByLine),
    group_pairs_by_key(ByLine, Groups),
    foldl(add_group(File), Groups, []-0, Edits-Mendable),
    maplist(site_finding, Sites, Unsorted),
    sorted_findings(Unsorted, Findings),
    file_summary(Plan, [], Summary).

% Edits can only meet in terms that start on one line.
first_line(Site, Line) :-
    (   get_dict(source, Site, source(Ref, _, _)),
        clause_property(Ref, line_count(Known))
    ->  Line = Known
    ;   Line = 0
    ).

add_group(File, _-Sites, Edits0-Count0, Edits-Count) :-
    foldl(edits_of_site(File), Sites, Lists, [], _),
    exclude(==([]), Lists, Proposed),
    length(Proposed, Mendable),
    Count is Count0 + Mendable,
    foldl(add_if_apart, Proposed, [], New),
    append(New, Edits0, Edits).

edits_of_site(File, Site, Edits, Taken0, Taken) :-
    (   site_edits(Site, File, Taken0, Taken, Edits)
    ->  true
    ;   Edits-Taken = []-Taken0
    ).

% A site whose edits touch another's waits for the next round.
add_if_apart(New, Edits0, Edits) :-
    (   apart(New, Edits0)
    ->  append(New, Edits0, Edits)
    ;   Edits = Edits0
    ).

deliver(diff, #saved{file:File, encoding:Encoding, has_bom:HasBom}, Draft) =>
    draft_changes(Draft, Plain),
    (   Encoding-HasBom == utf8-true
    ->  with_byte_order_mark(Plain, Changes)
    ;   Changes = Plain
    ),
    unified_diff(Changes, Lines),
    shown_path(File, Shown),
    write_patch(Shown, Encoding, Lines).
deliver(Destination, #saved{file:File, bytes:Old, encoding:Encoding, has_bom:HasBom}, Draft) =>
    draft_text(Draft, Text),
    encoded_text(Text, Encoding, HasBom, New),
    (   Destination = file(Output)
    ->  save_bytes(Output, New)
    ;   New == Old
    ->  true
    ;   file_bytes(File, Old)
    ->  save_bytes(File, New)
    ;   throw(sto_command(changed_meanwhile(File)))
    ).

with_byte_order_mark([Old-[New|More]|Changes], [MarkedOld-[MarkedNew|More]|Changes]) :-
    maplist(string_concat("\uFEFF"), [Old, New], [MarkedOld, MarkedNew]).

% The findings must point into a file that exists: after a diff, that is the unchanged one.
remaining(Destination, File, Draft, #round{findings:Before}, #round{findings:After}, Remaining) :-
    maplist(located(Destination, File, Draft, Before), After, Located),
    maplist(with_general_remedy, Located, Remaining).

located(diff, File, Draft, Before, Finding, Located), _{file:File, line:Line} :< Finding =>
    original_line(Draft, Line, Original),
    get_dict(message, Finding, Message),
    (   include(is_finding(File, Original, Message), Before, [Same])
    ->  Located = Same
    ;   Located = Finding
    ).
located(file(Output), File, _, _, Finding, Located), get_dict(file, Finding, File) =>
    put_dict(file, Finding, Output, Located).
located(_, _, _, _, Finding, Located) =>
    Located = Finding.

is_finding(File, Line, Message, Finding) :-
    _{file:File, line:Line, message:Message} :< Finding.

summarise(Destination, #round{mendable:Mended, summary:Summary}, Remaining) :-
    length(Remaining, Left),
    put_dict(_{mended:Mended, left:Left}, Summary, Counted),
    write_fix_summary(Destination, Counted).
