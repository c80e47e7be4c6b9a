:- module(sto_report_mode_table,
          [ write_mode_report/2         % +Format, +Report
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, nth0/3]).
:- use_module(finding, [counted/3, printable/2, qualified_text/2]).
:- use_module(text, [write_heading/4, write_problems/1]).
:- use_module(violation, [mode_text/2]).
:- autoload(mode_json, [write_mode_json/1]).

/** <module> What `sto modes` prints

A _report_ is a dict with `files`, `problems` and `comments`, which is `true` if PlDoc comments were
read. Each of `files` has `file`, `rows`, `findings`, and `unproved`: the number of declared modes
that count as findings for want of a proof. A row is as mode_table/5 gives it, but its violation is
as violation_summary/2 gives it.
*/

:- multifile prolog:message//1.

prolog:message(sto_modes(unknown_format(Format))) -->
    [ 'modes has no format ~w, only text and json. See sto --help.'-[Format] ].

%!  write_mode_report(+Format:oneof([text, json]), +Report:dict) is det.

write_mode_report(text, Report) :-
    _{files:Files, problems:Problems, comments:Comments} :< Report,
    write_problems(Problems),
    forall(member(File, Files), write_file(File)),
    write_summary(Comments, Files).
write_mode_report(json, Report) :-
    write_mode_json(Report).

page_width(100).

% The marks are narrower than their titles, so the titles alternate between two lines.
column(well_moded, well).
column(heads_output_linear, 'out-lin').
column(nicely_moded, nice).
column(heads_input_linear, 'in-lin').
column(strictly_moded, strict).
column(simply_moded, simple).
column(well_typed, typed).
column(heads_input_safe, 'in-safe').

write_file(File) :-
    _{file:Path, rows:Rows, findings:Findings} :< File,
    printable(Path, Name),
    format("~w:~n", [Name]),
    (   Rows == []
    ->  format("no predicates~n")
    ;   foldl(widen, Rows, 5, Width),
        write_titles(Width),
        forall(member(Row, Rows), write_row(Width, Path, Row))
    ),
    nl,
    forall(( member(Finding, Findings), _{message:Message, kind:Kind} :< Finding ),
           ( write_heading(user_output, Finding, warning, Message),
             format(" [~w]~n~n", [Kind])
           )).

% The longest conclusion must fit beside the widest label. A wider label has a line of its own.
widen(Row, Width0, Width) :-
    row_label(Row, Label),
    string_length(Label, Length),
    (   Length < 34
    ->  Width is max(Width0, Length + 1)
    ;   Width = Width0
    ).

row_label(Row, Label) :-
    _{mode:Mode, origin:Origin, predicate:_:Predicate} :< Row,
    (   Origin == none
    ->  qualified_text(Predicate, Text)
    ;   mode_text(Mode, Plain),
        (   Origin == inferred
        ->  string_concat(Plain, " (inferred)", Text)
        ;   Text = Plain
        )
    ),
    printable(Text, Label).

write_titles(Width) :-
    findall(Title, column(_, Title), Titles),
    findall(Title, ( nth0(Place, Titles, Title), Place mod 2 =:= 0 ), Upper),
    findall(Title, ( nth0(Place, Titles, Title), Place mod 2 =:= 1 ), Lower),
    format("mode~t~*|", [Width]),
    write_spaced(Upper, conclusion),
    Indent is Width + 4,
    format("~t~*|", [Indent]),
    once(append(Leading, [Last], Lower)),
    write_spaced(Leading, Last).

write_spaced(Titles, Last) :-
    forall(member(Title, Titles),
           ( format(string(Padded), "~w~t~8|", [Title]), write(Padded) )),
    writeln(Last).

write_row(Width, Path, Row) :-
    row_label(Row, Label),
    (   string_length(Label, Length),
        Length < Width
    ->  format("~w~t~*|", [Label, Width])
    ;   write_wrapped(0, Label),
        format("~t~*|", [Width])
    ),
    (   get_dict(origin, Row, none)
    ->  format("no mode is well moded~n")
    ;   forall(column(Property, _), write_mark(Row, Property)),
        Column is Width + 32,
        write_conclusion(Column, Row)
    ),
    (   get_dict(violation, Row, Violation)
    ->  reason_text(Path, Row, Violation, Reason),
        write_wrapped(4, Reason)
    ;   true
    ).

write_mark(Row, Property) :-
    _{properties:Held, refuted:Refuted} :< Row,
    (   memberchk(Property, Held)
    ->  write('yes ')
    ;   memberchk(Property, Refuted)
    ->  write('no  ')
    ;   write('-   ')
    ).

write_conclusion(Column, Row) :-
    _{properties:Held, proof:Proof} :< Row,
    proof_text(Proof, Text),
    More = "unification free",
    (   \+ memberchk(unification_free, Held)
    ->  format("~w~n", [Text])
    ;   format(string(Both), "~w; ~w", [Text, More]),
        fits(Column, Both)
    ->  format("~w~n", [Both])
    ;   format("~w~n~t~*|~w~n", [Text, Column, More])
    ).

proof_text(well_moded, "occurs check free (well moded)").
proof_text(nicely_moded, "occurs check free (nicely moded)").
proof_text(strictly_moded, "occurs check free (strictly moded)").
proof_text(other_modes, "occurs check free (in other modes)").
proof_text(sharing, "cycle free (sharing)").
proof_text(none, "not proved").

% The place of the violation, and its mode unless that is the row's.
reason_text(Path, Row, Violation, Text) :-
    (   _{file:Path, line:Line} :< Violation
    ->  format(string(Place), "line ~d", [Line])
    ;   _{file:File, line:Line} :< Violation
    ->  file_base_name(File, Base),
        format(string(Place), "~w:~d", [Base, Line])
    ;   Place = "a call"
    ),
    _{mode:Mode, message:Why} :< Violation,
    (   _{mode:Mode, origin:Origin} :< Row,
        Origin \== none
    ->  Within = ""
    ;   mode_text(Mode, ModeText),
        string_concat(", in ", ModeText, Within)
    ),
    format(string(Raw), "~w~w: ~w", [Place, Within, Why]),
    printable(Raw, Text).

fits(Column, Text) :-
    page_width(Width),
    string_length(Text, Length),
    Column + Length =< Width.

% Breaks Text at spaces, and inside a word that is longer than a line.
write_wrapped(Indent, Text) :-
    (   fits(Indent, Text)
    ->  format("~t~*|~w~n", [Indent, Text])
    ;   page_width(Width),
        Room is Width - Indent,
        (   between(1, Room, Back),
            Length is Room + 1 - Back,
            sub_string(Text, Length, 1, After, " ")
        ->  true
        ;   Length = Room,
            sub_string(Text, 0, Length, After, _)
        ),
        sub_string(Text, 0, Length, _, Line),
        sub_string(Text, _, After, 0, Rest),
        format("~t~*|~w~n", [Indent, Line]),
        write_wrapped(Indent, Rest)
    ).

write_summary(Comments, Files) :-
    aggregate_all(sum(Count), ( member(File, Files), get_dict(unproved, File, Count) ), Unproved),
    aggregate_all(count,
                  ( member(File, Files), get_dict(findings, File, All), member(_, All) ),
                  Found),
    (   Unproved > 0
    ->  counted(Unproved, 'declared moding', Modings),
        format("~w not proved; sto check shows where.~n", [Modings])
    ;   true
    ),
    (   Comments == true
    ->  format("Each + was taken for a ground term and each - for a fresh one, though PlDoc \c
                promises that only of~n++ and --.~n")
    ;   Found > 0
    ->  format("Each + was taken for a ground term, and each - for one that becomes ground.~n")
    ;   true
    ),
    (   Found > 0
    ->  counted(Found, warning, Warnings),
        format("~w.~n", [Warnings])
    ;   Comments == true
    ->  format("No findings.~n")
    ;   true
    ).
