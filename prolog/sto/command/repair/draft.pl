:- module(sto_fix_draft,
          [ new_draft/2,                % +Text, -Draft
            edit_draft/3,               % +Edits, +Draft0, -Draft
            draft_text/2,               % +Draft, -Text
            draft_changes/2,            % +Draft, -Changes
            original_line/3,            % +Draft, +Line, -Original
            apart/2                     % +Edits, +Others
          ]).
:- use_module(library(apply), [foldl/5, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../../source/text', [split_text/3, text_lines/3]).

/** <module> A text and what its lines have become

A _draft_ has `line(Old, End, New)` for each line of a file. Old is the line without its End, and
New lists the lines that it has become. Offsets count in the new text, with one character for each
line end.
*/

%!  new_draft(+Text:string, -Draft:list) is det.

new_draft(Text, Draft) :-
    text_lines(Text, Lines, Ends),
    maplist(unchanged, Lines, Ends, Draft).

unchanged(Line, End, line(Line, End, [Line])).

%!  apart(+Edits:list, +Others:list) is semidet.
%
%   No edit of one list touches one of the other, so their order does not matter.

apart(Edits, Others) :-
    \+ ( member(edit(From, To, _), Edits),
         member(edit(Start, End, _), Others),
         From =< End,
         Start =< To
       ).

%!  edit_draft(+Edits:list, +Draft0:list, -Draft:list) is det.
%
%   Edits do not overlap, and each lies within a line. Those at one offset keep their order.

edit_draft(Edits, Draft0, Draft) :-
    sort(1, @=<, Edits, Sorted),
    foldl(edit_line, Draft0, Draft, 0-Sorted, _-[]).

edit_line(line(Old, End, New0), line(Old, End, New), Start-Edits0, Next-Edits) :-
    atomic_list_concat(New0, '\n', Text),
    atom_length(Text, Length),
    Next is Start + Length + 1,
    edited_pieces(Edits0, Text, Start-Next, 0, Pieces, Edits),
    atomics_to_string(Pieces, Edited),
    split_text(Edited, "\n", New).

edited_pieces([edit(From, To, New)|Edits0], Text, Start-Next, Done, Pieces, Edits), From < Next =>
    Length is From - Start - Done,
    sub_string(Text, Done, Length, _, Kept),
    Pieces = [Kept, New|Rest],
    Later is To - Start,
    edited_pieces(Edits0, Text, Start-Next, Later, Rest, Edits).
edited_pieces(Edits0, Text, _, Done, Pieces, Edits) =>
    sub_string(Text, Done, _, 0, Kept),
    Pieces = [Kept],
    Edits = Edits0.

%!  draft_changes(+Draft:list, -Changes:list(pair)) is det.
%
%   Changes has Old-New for each line of the file: the line and those that it has become, with
%   their ends. A new line ends as the one that it came from.

draft_changes(Draft, Changes) :-
    foldl(change, Draft, Changes, "\n", _).

change(line(Old, End, New), Whole-Ended, Previous, Inner) :-
    string_concat(Old, End, Whole),
    (   End == ""
    ->  Inner = Previous
    ;   Inner = End
    ),
    ended(New, Inner, End, Ended).

ended([Last], _, End, Lines) =>
    string_concat(Last, End, Line),
    Lines = [Line].
ended([First|Rest], Inner, End, Lines) =>
    string_concat(First, Inner, Line),
    Lines = [Line|More],
    ended(Rest, Inner, End, More).

%!  draft_text(+Draft:list, -Text:string) is det.

draft_text(Draft, Text) :-
    draft_changes(Draft, Changes),
    findall(Line, (member(_-Lines, Changes), member(Line, Lines)), All),
    atomics_to_string(All, Text).

%!  original_line(+Draft:list, +Line:integer, -Original:integer) is semidet.
%
%   Line of the new text came from line Original of the file.

original_line(Draft, Line, Original) :-
    original_line(Draft, Line, 1, Original).

original_line([line(_, _, New)|Draft], Line, Number, Original) :-
    length(New, Count),
    (   Line =< Count
    ->  Original = Number
    ;   Left is Line - Count,
        Next is Number + 1,
        original_line(Draft, Left, Next, Original)
    ).
