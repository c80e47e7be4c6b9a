:- module(sto_fix_diff,
          [ unified_diff/2              % +Changes, -Lines
          ]).
:- use_module(library(lists), [append/3, member/2]).

/** <module> The hunks of a unified diff

Which line became which is known, so nothing is searched for.
*/

%!  unified_diff(+Changes:list(pair), -Lines:list(pair)) is det.
%
%   Changes is as draft_changes/2 gives it. Lines has Mark-Text for each line of the hunks, where
%   Mark is `@@`, `-`, `+` or a space, and Text keeps the line end that it has in the file.

unified_diff(Changes, Lines) :-
    phrase(marked(Changes), Mixed),
    phrase(removals_first(Mixed, Added, Added), Marked),
    phrase(hunks(Marked, 1, 1), Lines).

marked([]) --> [].
marked([Old-New|Changes]) -->
    marked_line(Old, New),
    marked(Changes).

marked_line("", [""]) --> !.
marked_line(Old, New) -->
    (   { append(Added, [Old], New) }
    ->  added(Added),
        [' '-Old]
    ;   [(-)-Old],
        added(New)
    ).

added([]) --> [].
added([Line|Lines]) --> [(+)-Line], added(Lines).

% The added lines of a run of changes wait in a difference list.
removals_first([], Added, []) --> Added.
removals_first([Mark-Text|Marked], Added, Tail) -->
    (   { Mark == (+) }
    ->  { Tail = [Mark-Text|Later] },
        removals_first(Marked, Added, Later)
    ;   { Mark == (-) }
    ->  [Mark-Text],
        removals_first(Marked, Added, Tail)
    ;   { Tail = [Mark-Text] },
        Added,
        removals_first(Marked, Next, Next)
    ).

hunks([], _, _) --> [].
hunks([First|Marked], Old, New) -->
    (   { changes_within(4, [First|Marked]) }
    ->  { hunk([First|Marked], Hunk, Rest),
          side_length(Hunk, +, OldLength),
          side_length(Hunk, -, NewLength),
          format(string(Header), " -~d,~d +~d,~d @@~n", [Old, OldLength, New, NewLength])
        },
        ['@@'-Header],
        Hunk
    ;   { Rest = Marked, OldLength = 1, NewLength = 1 }
    ),
    { NextOld is Old + OldLength,
      NextNew is New + NewLength
    },
    hunks(Rest, NextOld, NextNew).

changes_within(Count, [Mark-_|Marked]) :-
    Count > 0,
    (   Mark == ' '
    ->  Fewer is Count - 1,
        changes_within(Fewer, Marked)
    ;   true
    ).

% Three lines of context follow the last change, and hunks that would touch are one.
hunk(Marked, Hunk, Rest) :-
    (   changes_within(7, Marked)
    ->  Marked = [First|More],
        Hunk = [First|Later],
        hunk(More, Later, Rest)
    ;   member(Count, [3, 2, 1, 0]),
        length(Hunk, Count),
        append(Hunk, Rest, Marked)
    ->  true
    ).

side_length(Hunk, OtherSide, Length) :-
    findall(Mark, (member(Mark-_, Hunk), Mark \== OtherSide), Marks),
    length(Marks, Length).
