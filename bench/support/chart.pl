:- module(sto_bench_chart,
          [ write_chart/2               % +File, +Groups
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, nth0/3]).

/** <module> Times relative to unchecked code, as an SVG of bars on a logarithmic axis
*/

%!  write_chart(+File:atom, +Groups:list(pair)) is det.
%
%   Each group is Title-Bars. A bar is Way-Ratio, where Way is `flag`, `by_hand` or `sound`, and
%   Ratio is a number or the text to show instead.

write_chart(File, Groups) :-
    with_output_to(string(Text), chart(Groups)),
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)).

chart(Groups) :-
    foldl(below, Groups, 30, Bottom),
    Height is Bottom + 44,
    format('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 ~d" width="760" \c
            font-family="sans-serif" font-size="11">~n', [Height]),
    box(0-0, 760, Height, white),
    forall(nth0(Index, [flag, by_hand, sound], Way), legend(Way, 260 + 150*Index)),
    forall(member(Ratio, [1, 2, 5, 10, 20, 50]), tick(Ratio, Bottom)),
    foldl(group, Groups, 30, _),
    text(480, Bottom + 34, middle, 'CPU time relative to unchecked code, warm'),
    format('</svg>~n').

style(flag, 'occurs_check=true', '#d55e00').
style(by_hand, 'checks placed by hand', '#999999').
style(sound, sound, '#0072b2').

% The axis starts below 1, so that a bar for 1 can be seen, and ends at 80.
x(Ratio, X) :-
    X is 260 + 210*log10(max(0.7, min(80, Ratio))/0.7).

below(_-Bars, Top, Next) :-
    length(Bars, Count),
    Next is Top + 11*Count + 8.

legend(Way, Left) :-
    style(Way, Label, Colour),
    box(Left-9, 18, 9, Colour),
    text(Left + 24, 17, start, Label).

tick(Ratio, Bottom) :-
    x(Ratio, X),
    box(X-26, 1, Bottom - 26, '#dddddd'),
    text(X, Bottom + 14, middle, Ratio).

group(Title-Bars, Top, Next) :-
    below(Title-Bars, Top, Next),
    text(252, (Top + Next)/2 - 1, end, Title),
    forall(nth0(Index, Bars, Bar), bar(Bar, Top + 11*Index)).

bar(Way-Ratio, Top) :-
    (   number(Ratio)
    ->  style(Way, _, Colour),
        x(Ratio, Right),
        box(260-Top, Right - 260, 9, Colour),
        format(string(Label), "~2f", [Ratio]),
        text(Right + 4, Top + 9, start, Label)
    ;   style(Way, Name, _),
        format(string(Label), "~w: ~w", [Name, Ratio]),
        text(260, Top + 9, start, Label)
    ).

box(X-Y, Width, Height, Colour) :-
    format('<rect x="~1f" y="~1f" width="~1f" height="~1f" fill="~w"/>~n',
           [X, Y, Width, Height, Colour]).

text(X, Y, Anchor, Text) :-
    format('<text x="~1f" y="~1f" text-anchor="~w">~w</text>~n', [X, Y, Anchor, Text]).
