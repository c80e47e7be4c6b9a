:- module(sto_report_summary,
          [ file_summary/3,             % +Plan, +Notes, -Summary
            write_summary/1,            % +Report
            findings_count/2            % +Findings, -Text
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, clumped/2, member/2]).
:- use_module(records).
:- use_module(words, [counted/3, entry_text/2, printable/2, qualified_text/2]).

/** <module> What a report says after its findings: what was assumed, and what was left out
*/

%!  file_summary(+Plan:dict, +Notes:list, -Summary:dict) is det.
%
%   Plan is one of the `plans` of survey/3, and Notes are terms for note/3. Summary has
%
%     - `basis`, and `any_caller`: whether each argument of each entry is `?`;
%     - `entries`, as text, and `assumed`, which says the same in a sentence;
%     - `analysed`: false if the file has clauses and no entry reaches any;
%     - `widened`, and `notes` as text.

file_summary(Plan, Given, Summary) :-
    _{basis:Basis, any_caller:Any, starts:Starts, flag:Flag, analysed:Analysed} :< Plan,
    findall(Shown, member(#start{shown:Shown}, Starts), Entries),
    maplist(qualified_text, Entries, Texts),
    assumption(Basis, Any, Entries, Assumed),
    append(Given, [flag(Flag), analysed(Analysed)], Terms),
    findall(Note,
            ( member(Term, Terms),
              note(Term, Format, Arguments),
              format(string(Note), Format, Arguments)
            ),
            Notes),
    (   memberchk(widened, Given)
    ->  Widened = true
    ;   Widened = false
    ),
    Summary = file{basis:Basis, any_caller: @(Any), entries:Texts, assumed:Assumed,
                   analysed: @(Analysed), widened: @(Widened), notes:Notes}.

note(widened, "the analysis ran out of budget, so more findings may be false", []).
note(no_search(Why), "no finding is confirmed, since the search for queries ended with: ~w", [Why]).
note(renamed_module(Name, Other), "module ~q was loaded as ~q, since sto uses the library's",
     [Name, Other]).
note(failed_directive(File, Line), "the directive at ~w:~d failed", [Name, Line]) :-
    file_base_name(File, Name).
note(flag(set), "it relies on the flag occurs_check, which is turned on as the program loads", []).
note(flag(set_by_entry),
     "it relies on the flag occurs_check, in the entries that turn it on first", []).
note(flag(cleared),
     "the flag occurs_check is not relied on, since a clause may turn it off again", []).
note(analysed(false), "no entry reaches any of its clauses", []).

assumption(Basis, Any, Entries, Text) :-
    basis_text(Basis, Any, Words),
    length(Entries, Count),
    (   Count =:= 0
    ->  format(string(Text), "~w: none", [Words])
    ;   Count =< 6
    ->  maplist(entry_text, Entries, Texts),
        atomic_list_concat(Texts, ', ', List),
        format(string(Text), "~w: ~w", [Words, List])
    ;   format(string(Text), "~w: ~d in all", [Words, Count])
    ).

basis_text(Basis, Any, Text) :-
    basis(Basis, Words, Default),
    (   Default == true
    ->  ( Any == true -> Mark = (?) ; Mark = (-) ),
        format(string(Text), "~w, with ~w for every argument, and the initialization goals",
               [Words, Mark])
    ;   Any == true
    ->  format(string(Text), "~w, with ? for every argument", [Words])
    ;   Text = Words
    ).

basis(given, "the entries given", false).
basis(modings, "the declared modings", false).
basis(exports, "the exports", true).
basis(uncalled, "the predicates that nothing calls", true).

%!  write_summary(+Report:dict) is det.
%
%   The last line counts the errors, the warnings and the files.

write_summary(Report) :-
    _{findings:Findings, problems:Problems, files:Files, summary:Summary} :< Report,
    write_assumptions(Files),
    forall(( member(File, Files), _{file:Path, notes:Notes} :< File, member(Note, Notes) ),
           ( printable(Path, Name), format("~w: ~w.~n", [Name, Note]) )),
    forall(count_line(Summary, Format, Arguments), format("~@.~n", [format(Format, Arguments)])),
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

write_assumptions([File]) =>
    get_dict(assumed, File, Assumed),
    format("Started from ~w.~n", [Assumed]).
write_assumptions(Files) =>
    findall(Basis-Any, (member(File, Files), _{basis:Basis, any_caller: @(Any)} :< File), Bases),
    msort(Bases, Sorted),
    clumped(Sorted, Counts),
    forall(member((Basis-Any)-Count, Counts),
           ( counted(Count, file, Some),
             basis_text(Basis, Any, Words),
             format("In ~w, started from ~w.~n", [Some, Words])
           )).

count_line(Summary, "~d more ~w at risk for callers that pass shared variables; \c
                     --any-caller reports ~w", [Count, Sites, Them]) :-
    get_dict(other_callers, Summary, Count),
    Count > 0,
    (   Count =:= 1
    ->  Sites-Them = "site is"-it
    ;   Sites-Them = "sites are"-them
    ).
count_line(Summary, "Left out by --baseline: ~w", [Text]) :-
    get_dict(in_baseline, Summary, Count),
    Count > 0,
    counted(Count, 'known finding', Text).
count_line(Summary, "Left out by --level: ~w", [Text]) :-
    evidence_text(below_level, Summary, Text).
count_line(Summary, "Evidence: ~w", [Text]) :-
    evidence_text(reported, Summary, Text).

evidence_text(Key, Summary, Text) :-
    get_dict(Key, Summary, Counts),
    dict_pairs(Counts, _, Pairs),
    findall(Part,
            ( member(Evidence-Count, Pairs),
              Count > 0,
              format(atom(Part), "~d ~w", [Count, Evidence])
            ),
            Parts),
    Parts \== [],
    atomic_list_concat(Parts, ', ', Text).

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
