:- module(sto_report_text,
          [ write_text_report/1,        % +Report
            write_findings/2,           % +Out, +Findings
            write_problems/1,           % +Problems
            write_heading/4,            % +Out, +Where, +Severity, +Message
            has_colour/1,               % +Out
            finding_details/2,          % +Finding, -Lines
            findings_count/2            % +Findings, -Text
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(finding, [basis_words/2, counted/3, excerpt/3, printable/2]).

/** <module> Reports for people

A _report_ is a dict with `findings`, `problems`, `files` and `calls`. Each of `files` is a dict
with `file`, `basis`, `entries`, `assumed`, `widened` and `notes`.
*/

%!  write_text_report(+Report:dict) is det.

write_text_report(Report) :-
    _{findings:Findings, problems:Problems, files:Files} :< Report,
    write_findings(user_output, Findings),
    write_assumptions(Files),
    findings_count(Findings, Found),
    length(Files, Count),
    counted(Count, file, Checked),
    format("~w in ~w", [Found, Checked]),
    length(Problems, Unsolved),
    (   Unsolved =:= 0
    ->  format(".~n")
    ;   counted(Unsolved, problem, Incomplete),
        format(", but ~w kept the analysis from being complete.~n", [Incomplete])
    ).

write_assumptions(Files) :-
    (   Files = [File]
    ->  get_dict(assumed, File, Assumed),
        format("Started from ~w.~n", [Assumed])
    ;   findall(Basis, (member(File, Files), get_dict(basis, File, Basis)), Bases),
        sort(Bases, Distinct),
        forall(member(Basis, Distinct), write_basis(Basis, Bases))
    ),
    forall(( member(Each, Files), _{file:Path, notes:Notes} :< Each, member(Note, Notes) ),
           ( printable(Path, Name), format("~w: ~w.~n", [Name, Note]) )).

write_basis(Basis, Bases) :-
    findall(Basis, member(Basis, Bases), Same),
    length(Same, Count),
    counted(Count, file, Files),
    basis_words(Basis, Words),
    format("In ~w, started from ~w.~n", [Files, Words]).

%!  findings_count(+Findings:list(dict), -Text:string) is det.

findings_count([], Text) => Text = "No findings".
findings_count(Findings, Text) =>
    severity_count(Findings, error, Errors),
    severity_count(Findings, warning, Warnings),
    format(string(Text), "~w and ~w", [Errors, Warnings]).

severity_count(Findings, Severity, Text) :-
    findall(Severity, (member(Finding, Findings), get_dict(severity, Finding, Severity)), All),
    length(All, Count),
    counted(Count, Severity, Text).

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
    findall(Part, (member(Key, [file, line, column]), get_dict(Key, Where, Part)), Parts),
    (   Parts == []
    ->  Place = sto
    ;   atomic_list_concat(Parts, :, Joined),
        printable(Joined, Place)
    ),
    write_styled(Out, place, Place),
    write(Out, ': '),
    write_styled(Out, Severity, Severity),
    printable(Message, Text),
    format(Out, ": ~w", [Text]).

%!  has_colour(+Out:stream) is semidet.

has_colour(Out) :-
    stream_property(Out, tty(true)),
    \+ (getenv('NO_COLOR', Value), Value \== ''),
    \+ getenv('TERM', dumb).

write_styled(Out, Style, Text) :-
    (   has_colour(Out)
    ->  style(Style, Code),
        format(Out, "\e[~wm~w\e[0m", [Code, Text])
    ;   write(Out, Text)
    ).

style(place, '1').
style(error, '1;31').
style(warning, '1;35').
