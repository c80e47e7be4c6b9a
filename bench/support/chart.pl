:- module(sto_bench_chart,
          [ write_chart/2               % +File, +Panels
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, nth0/3]).

/** <module> Time against input size, as an SVG of panels with logarithmic axes
*/

%!  write_chart(+File:atom, +Panels:list) is det.
%
%   Each panel is Title-Series, and each series is Name-Points with Size-Seconds for a point. Sizes
%   lie between 100 and 100,000.

write_chart(File, Panels) :-
    length(Panels, Count),
    Width is 60 + 210*Count,
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]),
                       ( with_output_to(string(Text), chart(Width, Panels)), write(Out, Text) ),
                       close(Out)).

chart(Width, Panels) :-
    format('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ~d 300" width="~d" \c
            font-family="sans-serif" font-size="11">~n', [Width, Width]),
    format('<rect width="~d" height="300" fill="white"/>~n', [Width]),
    forall(time_tick(Seconds, Label), ( y(Seconds, Y), text(52, Y + 4, end, Label) )),
    foldl(panel, Panels, 60, _),
    forall(nth0(Index, [flag, sound, unchecked], Name), legend(Name, 60 + 150*Index)),
    text(Width - 20, 288, end, 'elements in the input'),
    format('</svg>~n').

time_tick(1.0e-5, '0.01 ms').
time_tick(1.0e-3, '1 ms').
time_tick(1.0e-1, '100 ms').
time_tick(10.0, '10 s').

style(flag, 'occurs_check=true', 'stroke="#d55e00" stroke-width="2"').
style(sound, 'sound file', 'stroke="#0072b2" stroke-width="3"').
style(unchecked, unchecked, 'stroke="#222222" stroke-width="1.2" stroke-dasharray="4 3"').

x(Left, Size, X) :- X is Left + 60*(log10(Size) - 2).
y(Seconds, Y) :- Y is 240 - 28*(log10(max(Seconds, 1.0e-6)) + 6).

panel(Title-Series, Left, Next) :-
    Next is Left + 210,
    text(Left + 90, 18, middle, Title),
    forall(time_tick(Seconds, _),
           ( y(Seconds, Y), line([Left-Y, (Left + 180)-Y], 'stroke="#dddddd"') )),
    forall(member(Size-Label, [100-'100', 1000-'1k', 10_000-'10k', 100_000-'100k']),
           ( x(Left, Size, X), text(X, 256, middle, Label) )),
    forall(( style(Name, _, Style), member(Name-Points, Series) ),
           ( findall(X-Y, ( member(Size-Seconds, Points), x(Left, Size, X), y(Seconds, Y) ), Path),
             line(Path, Style)
           )).

legend(Name, Left) :-
    style(Name, Label, Style),
    line([Left-284, (Left + 24)-284], Style),
    text(Left + 30, 288, start, Label).

line(Points, Style) :-
    format('<polyline fill="none" ~w points="', [Style]),
    forall(member(X-Y, Points), format('~1f,~1f ', [X, Y])),
    format('"/>~n').

text(X, Y, Anchor, Text) :-
    format('<text x="~1f" y="~1f" text-anchor="~w">~w</text>~n', [X, Y, Anchor, Text]).
