:- module(sto_report_patch,
          [ write_patch/3,              % +File, +Encoding, +Lines
            write_fix_summary/2         % +Destination, +Summary
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(text, [write_styled/3]).
:- use_module(words, [counted/3, printable/2]).

/** <module> What `sto fix` prints
*/

%!  write_patch(+File:atom, +Encoding:atom, +Lines:list(pair)) is det.
%
%   Lines has Mark-Text for each line of a unified diff. The program `patch` compares bytes, so a
%   file in Latin-1 gets a patch in Latin-1, except on a terminal. All others get UTF-8.

write_patch(_, _, []) => true.
write_patch(File, Encoding, Lines) =>
    patch_name(File, Name),
    format("--- ~w~n+++ ~w~n", [Name, Name]),
    (   Encoding == iso_latin_1,
        \+ stream_property(user_output, tty(true))
    ->  set_stream(user_output, encoding(Encoding))
    ;   true
    ),
    forall(member(Line, Lines), write_line(Line)),
    set_stream(user_output, encoding(utf8)).

% A tab ends a name that holds a space.
patch_name(File, Name) :-
    printable(File, Printable),
    (   sub_atom(File, _, _, _, ' ')
    ->  string_concat(Printable, "\t", Name)
    ;   Name = Printable
    ).

write_line(Mark-Text) :-
    (   stream_property(user_output, tty(true))
    ->  split_string(Text, "", "\r\n", [Bare]),
        printable(Bare, Printable),
        string_concat(Mark, Printable, Line),
        mark_style(Mark, Style),
        write_styled(user_output, Style, Line),
        nl
    ;   sub_string(Text, _, 1, 0, "\n")
    ->  format("~w~w", [Mark, Text])
    ;   sub_string(Text, _, 1, 0, "\r")
    ->  format("~w~w~n", [Mark, Text])
    ;   format("~w~w~n\\ No newline at end of file~n", [Mark, Text])
    ).

mark_style(-, Style) => Style = removed.
mark_style(+, Style) => Style = added.
mark_style('@@', Style) => Style = hunk.
mark_style(_, Style) => Style = plain.

%!  write_fix_summary(+Destination, +Summary:dict) is det.
%
%   Summary is that of file_summary/3, with the numbers of sites that were `mended` and are `left`.
%   If Destination is `diff`, it goes to standard error, so that standard output stays a clean
%   patch.

write_fix_summary(Destination, Summary) :-
    _{assumed:Assumed, notes:Notes, mended:Mended, left:Left} :< Summary,
    counted(Mended, site, Sites),
    (   Destination == diff
    ->  Out = user_error,
        Verb = "The diff fixes"
    ;   Out = user_output,
        Verb = "Fixed"
    ),
    flush_output(user_output),
    format(Out, "Started from ~w.~n", [Assumed]),
    forall(member(Note, Notes), format(Out, "Note: ~w.~n", [Note])),
    (   Mended + Left =:= 0
    ->  format(Out, "Nothing to fix.~n", [])
    ;   Left =:= 0
    ->  format(Out, "~w ~w.~n", [Verb, Sites])
    ;   format(Out, "~w ~w, with ~d left that no local edit can fix.~n", [Verb, Sites, Left])
    ).
