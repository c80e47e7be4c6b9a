:- module(sto_report_text,
          [ write_text_report/1,        % +Report
            write_findings/2,           % +Out, +Findings
            write_problems/1,           % +Problems
            write_heading/4,            % +Out, +Where, +Severity, +Message
            write_styled/3,             % +Out, +Style, +Text
            finding_details/2           % +Finding, -Lines
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(finding, [excerpt/3]).
:- use_module(ranking, [ranked_findings/3]).
:- use_module(summary, [write_summary/1]).
:- use_module(words, [counted/3, printable/2]).
:- autoload(library(ansi_term), [ansi_format/3]).

/** <module> Reports for people

A _report_ is a dict with `findings`, `problems`, `files`, `summary` and `calls`. Each of `files` is
a dict of file_summary/3, with the key `file`. `summary` counts the findings that are `reported` and
those `below_level`, each by evidence, those `in_baseline`, and the further sites for
`other_callers`.
*/

%!  write_text_report(+Report:dict) is det.

write_text_report(Report) :-
    get_dict(findings, Report, Findings),
    ranked_findings(Findings, Single, Groups),
    write_findings(user_output, Single),
    forall(member(Cause-Consequences, Groups), write_cause(Cause, Consequences)),
    write_summary(Report).

write_cause(Cause, Findings) :-
    _{message:Message, remedy:Remedy} :< Cause,
    (   get_dict(file, Cause, _)
    ->  Where = Cause
    ;   Findings = [Where|_]
    ),
    write_heading(user_output, Where, warning, Message),
    length(Findings, Count),
    counted(Count, consequence, Counted),
    (   length(First, 4),
        append(First, [_|_], Findings)
    ->  More = ", ..."
    ;   First-More = Findings-""
    ),
    maplist(place_text, First, Places),
    atomic_list_concat(Places, ', ', List),
    format(" [unseen]~n  ~w: ~w~w~n  remedy: ~w~n~n", [Counted, List, More, Remedy]).

%!  write_findings(+Out:stream, +Findings:list(dict)) is det.

write_findings(Out, Findings) :-
    forall(member(Finding, Findings), write_finding(Out, Finding)).

write_finding(Out, Finding) :-
    _{severity:Severity, message:Message, kind:Kind} :< Finding,
    write_heading(Out, Finding, Severity, Message),
    format(Out, " [~w]~n", [Kind]),
    (   excerpt(Finding, Line, Underline)
    ->  get_dict(line, Finding, Number),
        format(Out, "~t~d~6| | ~w~n       | ", [Number, Line]),
        write_styled(Out, Severity, Underline),
        nl(Out)
    ;   true
    ),
    finding_details(Finding, Details),
    forall(member(Detail, Details), format(Out, "  ~w~n", [Detail])),
    nl(Out).

%!  finding_details(+Finding:dict, -Lines:list(string)) is det.

finding_details(Finding, Lines) :-
    findall(Line,
            ( detail(Finding, Label, Parts, Separator),
              Parts \== [],
              atomic_list_concat(Parts, Separator, Text),
              format(string(Line), "~w: ~w", [Label, Text])
            ),
            Lines).

detail(Finding, "at risk", Variables, ', ') :- get_dict(variables, Finding, Variables).
detail(Finding, "calls", Path, ' -> ') :- get_dict(path, Finding, Path).
detail(Finding, "confirmed by", ["?- ", Query, End], '') :-
    get_dict(query, Finding, Query),
    (   sub_atom(Query, _, 1, 0, Last),
        char_type(Last, prolog_symbol)
    ->  End = " ."
    ;   End = "."
    ).
detail(Finding, "unseen", [Message], '') :-
    get_dict(causes, Finding, [Cause|_]),
    get_dict(message, Cause, Message).
detail(Finding, "remedy", [Remedy], '') :- get_dict(remedy, Finding, Remedy).

%!  write_problems(+Problems:list(dict)) is det.
%
%   Writes them to standard error.

write_problems(Problems) :-
    flush_output(user_output),
    forall(( member(Problem, Problems), get_dict(message, Problem, Message) ),
           ( write_heading(user_error, Problem, error, Message), nl(user_error) )).

%!  write_heading(+Out:stream, +Where:dict, +Severity:atom, +Message:text) is det.
%
%   Writes `file:line:column: severity: message`, as far as Where has those keys, and no line end.

write_heading(Out, Where, Severity, Message) :-
    place_text(Where, Place),
    write_styled(Out, place, Place),
    write(Out, ': '),
    write_styled(Out, Severity, Severity),
    printable(Message, Text),
    format(Out, ": ~w", [Text]).

place_text(Where, Place) :-
    findall(Part, (member(Key, [file, line, column]), get_dict(Key, Where, Part)), Parts),
    (   Parts == []
    ->  Place = sto
    ;   atomic_list_concat(Parts, :, Joined),
        printable(Joined, Place)
    ).

%!  write_styled(+Out:stream, +Style:atom, +Text:text) is det.
%
%   Text gets the colour of Style if Out is a terminal, unless the environment forbids colour.

write_styled(Out, Style, Text) :-
    (   has_colour(Out),
        style(Style, Attributes)
    ->  create_prolog_flag(color_term, true, []),
        current_output(Before),
        setup_call_cleanup(set_output(Out),
                           ansi_format(Attributes, "~w", [Text]),
                           set_output(Before))
    ;   write(Out, Text)
    ).

has_colour(Out) :-
    stream_property(Out, tty(true)),
    \+ (getenv('NO_COLOR', Value), Value \== ''),
    \+ getenv('TERM', dumb).

style(place, [bold]).
style(error, [bold, fg(red)]).
style(warning, [bold, fg(magenta)]).
style(removed, [fg(red)]).
style(added, [fg(green)]).
style(hunk, [fg(cyan)]).
