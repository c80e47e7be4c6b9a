:- module(sto_report_dot,
          [ write_dot_report/1          % +Report
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(words, [printable/2, replaced/3]).

/** <module> The call graph, for Graphviz

A box is a predicate with the patterns that it is called with, and a note is a site in it. The
`calls` of a report are call(Box, Pattern, CalleeBoxes), where a Box is Predicate-File.
*/

%!  write_dot_report(+Report:dict) is det.

write_dot_report(Report) :-
    _{calls:Calls, findings:Findings} :< Report,
    findall(Box, member(call(Box, _, _), Calls), Repeated),
    sort(Repeated, Boxes),
    findall(Box-Number, nth1(Number, Boxes, Box), Numbered),
    list_to_assoc(Numbered, Numbers),
    format("digraph calls {~n"),
    format("  node [shape=box, style=rounded, fontname=\"Helvetica\"];~n"),
    sort(Calls, Sorted),
    write_predicates(Sorted, Numbers),
    findall(From-To, edge(Calls, Numbers, From, To), Edges),
    sort(Edges, Distinct),
    forall(member(From-To, Distinct), format("  p~d -> p~d;~n", [From, To])),
    forall(nth1(Number, Findings, Finding), write_site(Number, Finding, Numbered)),
    format("}~n").

write_predicates([], _).
write_predicates([call(Box, Pattern, _)|Calls], Numbers) :-
    same_box(Calls, Box, Patterns, Rest),
    sort([Pattern|Patterns], Lines),
    get_assoc(Box, Numbers, Number),
    label(Lines, Label),
    format("  p~d [label=\"~w\"];~n", [Number, Label]),
    write_predicates(Rest, Numbers).

same_box([call(Box, Pattern, _)|Calls], Box, Patterns, Rest) =>
    Patterns = [Pattern|More],
    same_box(Calls, Box, More, Rest).
same_box(Calls, _, Patterns, Rest) =>
    Patterns = [],
    Rest = Calls.

edge(Calls, Numbers, From, To) :-
    member(call(Box, _, Callees), Calls),
    get_assoc(Box, Numbers, From),
    member(Callee, Callees),
    get_assoc(Callee, Numbers, To).

write_site(Number, Finding, Numbered) :-
    _{kind:Kind, severity:Severity, predicate:Predicate} :< Finding,
    findall(Part, (member(Key, [file, line, column]), get_dict(Key, Finding, Part)), Parts),
    atomic_list_concat(Parts, :, Place),
    findall(Text, site_text(Finding, Text), Texts),
    label([Kind, Place|Texts], Label),
    colours(Severity, Border, Fill),
    format("  s~d [label=\"~w\", shape=note, style=filled, color=\"~w\", fillcolor=\"~w\"];~n",
           [Number, Label, Border, Fill]),
    (   (   Parts = [File|_],
            memberchk(Predicate-File-Owner, Numbered)
        ;   memberchk(Predicate-_-Owner, Numbered)
        )
    ->  format("  p~d [color=\"~w\", penwidth=2];~n", [Owner, Border]),
        format("  p~d -> s~d [style=dashed, arrowhead=none, color=\"~w\"];~n",
               [Owner, Number, Border])
    ;   true
    ).

site_text(Finding, Text) :-
    _{source_line:Line, line:First, column:Column, end_line:Last, end_column:End} :< Finding,
    Before is Column - 1,
    string_length(Line, Length),
    (   First =:= Last
    ->  Width is End - Column
    ;   Width is Length - Before
    ),
    Shown is min(Width, 60),
    sub_string(Line, Before, Shown, _, Text).

colours(error, "#c62828", "#ffcdd2").
colours(warning, "#e65100", "#ffe0b2").

label(Lines, Label) :-
    findall(Escaped, (member(Line, Lines), escaped(Line, Escaped)), All),
    atomic_list_concat(All, '\\n', Label).

% Graphviz reads entities such as &lt; in a plain label too.
escaped(Line, Escaped) :-
    printable(Line, Text),
    foldl(replaced, ['\\'-'\\\\', '"'-'\\"', '&'-'&amp;'], Text, Escaped).
