:- module(sto_command_fix,
          [ fix_file/3                  % +Path, +Options, -Status
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3]).
:- use_module(repair/diff, [unified_diff/2]).
:- use_module(repair/draft,
              [apart/2, draft_changes/2, draft_text/2, edit_draft/3, new_draft/2, original_line/3]).
:- use_module(repair/edits, [site_edits/5]).
:- use_module(repair/save, [encoded_text/4, save_bytes/2]).
:- use_module('../report/finding',
              [assumption/3, counted/3, printable/2, site_finding/2, sorted_findings/2,
               with_general_remedy/2]).
:- use_module('../report/text', [has_colour/1, write_findings/2, write_problems/1]).
:- use_module('../source/text', [file_bytes/2, file_text/4, with_file_text/3]).
:- use_module(check, [entry_problems/2, loaded_survey/4]).
:- use_module(files, [run_job/4, shown_path/2, with_shown_path/2]).

/** <module> sto fix

Edits are made on a draft, which is loaded and analysed afresh until no site is left that an edit
can mend. So nothing is saved that does not load, and a second run has nothing to do.
*/

%!  fix_file(+Path:atom, +Options:list, -Status:integer) is det.

fix_file(Path, Options, Status) :-
    destination(Options, Destination),
    source_file_of(Path, File),
    file_bytes(File, Bytes),
    file_text(File, Encoding, HasBom, Text),
    (   encoded_text(Text, Encoding, HasBom, Bytes)
    ->  true
    ;   throw(sto_command(not_reversible(Path, Encoding)))
    ),
    new_draft(Text, Original),
    analyse(File, Options, Original, not_fixed, First),
    mend(File, Options, 12, Original, First, Draft, Last),
    deliver(Destination, saved(File, Bytes, Encoding, HasBom), Draft),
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

mend(_, _, _, Draft, Round, Draft, Round) :-
    Round = round([], _, _, _),
    !.
mend(_, _, 0, _, _, _, _) :-
    throw(sto_command(unsettled)).
mend(File, Options, Rounds, Draft0, round(Edits, _, _, _), Draft, Last) :-
    edit_draft(Edits, Draft0, Draft1),
    analyse(File, Options, Draft1, broken_by_fix, Next),
    Fewer is Rounds - 1,
    mend(File, Options, Fewer, Draft1, Next, Draft, Last).

analyse(File, Options, Draft, Excuse, Round) :-
    draft_text(Draft, Text),
    with_file_text(File, Text, run_job(fix_job(File, Options), File, Options, Outcome)),
    (   Outcome = done(_, Round-Refusals, LoadProblems)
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

fix_job(File, Options, Loaded, round(Edits, Mendable, Findings, Assumed)-Refusals) :-
    loaded_survey(Loaded, Options, Survey, Refusals),
    _{sites:Sites, basis:Basis, entries:Entries} :< Survey,
    map_list_to_pairs(first_line, Sites, Pairs),
    keysort(Pairs, ByLine),
    group_pairs_by_key(ByLine, Groups),
    foldl(add_group(File), Groups, []-0, Edits-Mendable),
    maplist(site_finding, Sites, Unsorted),
    sorted_findings(Unsorted, Findings),
    assumption(Basis, Entries, Assumed).

% Edits can only meet in terms that start on one line.
first_line(Site, Line) :-
    (   get_dict(source, Site, source(Ref, _, _)),
        clause_property(Ref, line_count(Known))
    ->  Line = Known
    ;   Line = 0
    ).

add_group(File, _-Sites, Edits0-Count0, Edits-Count) :-
    foldl(add_edits(File), Sites, []-[]-Count0, New-_-Count),
    append(New, Edits0, Edits).

% A site whose edits touch another's waits for the next round.
add_edits(File, Site, Edits0-Taken0-Count0, Edits-Taken-Count) :-
    (   site_edits(Site, File, Taken0, Taken, New)
    ->  Count is Count0 + 1,
        (   apart(New, Edits0)
        ->  append(New, Edits0, Edits)
        ;   Edits = Edits0
        )
    ;   Edits-Taken-Count = Edits0-Taken0-Count0
    ).

deliver(diff, saved(File, _, Encoding, HasBom), Draft) =>
    write_diff(File, Encoding, HasBom, Draft).
deliver(Destination, saved(File, Old, Encoding, HasBom), Draft) =>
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

% patch compares bytes. It cannot read UTF-16, so that is shown as UTF-8, as all is on a terminal.
write_diff(File, Encoding, HasBom, Draft) :-
    draft_changes(Draft, Plain),
    (   Encoding-HasBom == utf8-true
    ->  with_byte_order_mark(Plain, Changes)
    ;   Changes = Plain
    ),
    unified_diff(Changes, Lines),
    (   Lines == []
    ->  true
    ;   shown_path(File, Shown),
        diff_name(Shown, Name),
        format("--- ~w~n+++ ~w~n", [Name, Name]),
        (   Encoding == iso_latin_1,
            \+ stream_property(user_output, tty(true))
        ->  set_stream(user_output, encoding(Encoding))
        ;   true
        ),
        forall(member(Line, Lines), write_diff_line(Line)),
        set_stream(user_output, encoding(utf8))
    ).

with_byte_order_mark([Old-[New|More]|Changes], [MarkedOld-[MarkedNew|More]|Changes]) :-
    maplist(string_concat("\uFEFF"), [Old, New], [MarkedOld, MarkedNew]).

% A tab ends a name that holds a space.
diff_name(File, Name) :-
    printable(File, Printable),
    (   sub_atom(File, _, _, _, ' ')
    ->  string_concat(Printable, "\t", Name)
    ;   Name = Printable
    ).

write_diff_line(Mark-Text) :-
    (   stream_property(user_output, tty(true))
    ->  split_string(Text, "", "\r\n", [Bare]),
        printable(Bare, Printable),
        (   has_colour(user_output),
            memberchk(Mark-Colour, [(-)-31, (+)-32, '@@'-36])
        ->  format("\e[~dm~w~w\e[0m~n", [Colour, Mark, Printable])
        ;   format("~w~w~n", [Mark, Printable])
        )
    ;   sub_string(Text, _, 1, 0, "\n")
    ->  format("~w~w", [Mark, Text])
    ;   sub_string(Text, _, 1, 0, "\r")
    ->  format("~w~w~n", [Mark, Text])
    ;   format("~w~w~n\\ No newline at end of file~n", [Mark, Text])
    ).

% The findings must point into a file that exists: after a diff, that is the unchanged one.
remaining(Destination, File, Draft, round(_, _, Before, _), round(_, _, After, _), Remaining) :-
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

% Standard output stays a clean patch.
summarise(Destination, round(_, Mended, _, Assumed), Remaining) :-
    length(Remaining, Left),
    counted(Mended, site, Sites),
    (   Destination == diff
    ->  Out = user_error,
        Verb = "The diff fixes"
    ;   Out = user_output,
        Verb = "Fixed"
    ),
    flush_output(user_output),
    format(Out, "Started from ~w.~n", [Assumed]),
    (   Mended + Left =:= 0
    ->  format(Out, "Nothing to fix.~n", [])
    ;   Left =:= 0
    ->  format(Out, "~w ~w.~n", [Verb, Sites])
    ;   format(Out, "~w ~w, with ~d left that no local edit can fix.~n", [Verb, Sites, Left])
    ).
