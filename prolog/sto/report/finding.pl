:- module(sto_report_finding,
          [ site_finding/2,             % +Site, -Finding
            sorted_findings/2,          % +Findings, -Sorted
            with_general_remedy/2,      % +Finding0, -Finding
            finding_kind/2,             % ?Kind, ?Description
            assumption/3,               % +Basis, +Entries, -Text
            basis_words/2,              % ?Basis, ?Words
            excerpt/3,                  % +Finding, -Line, -Underline
            counted/3,                  % +Count, +Noun, -Text
            printable/2,                % +Text, -Printable
            replaced/3,                 % +Old-New, +Text0, -Text
            qualified_text/2            % +Term, -Text
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, clumped/2, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../check/sharing', [ignores_flag/1]).
:- use_module('../source/location', [source_line/3]).

/** <module> The words for a site

A _finding_ is a site as every report shows it: a ground dict of numbers, atoms and strings. It has
`kind`, `severity`, `certainty`, `predicate`, `clause`, `where`, `message`, `variables`, `path` and
`remedy`. Where they are known it has `file`, `line`, `column`, `end_line`, `end_column` and
`source_line`.
*/

%!  finding_kind(?Kind:atom, ?Description:string) is nondet.
%
%   The names are stable: other programs may depend on them.

finding_kind(head_unification, "A clause head that repeats a variable can make a cyclic term.").
finding_kind(body_unification, "A call of =/2 can make a cyclic term.").
finding_kind(builtin_call, "A built-in predicate unifies in a way that can make a cyclic term.").
finding_kind(library_call, "A unification inside a library predicate can make a cyclic term.").
finding_kind(dynamic_call, "A predicate whose clauses can change may make a cyclic term.").
finding_kind(foreign_call, "A foreign predicate may make a cyclic term.").
finding_kind(unknown_goal, "A goal that is not known before run time may make a cyclic term.").
finding_kind(hidden_clause, "A clause that cannot be read may make a cyclic term.").
finding_kind(undefined_in_iso, "A unification is subject to occurs check, so ISO leaves it undefined.").

%!  site_finding(+Site:dict, -Finding:dict) is det.

site_finding(Site, Finding) :-
    _{ kind:Kind, reason:Reason, certainty:Certainty, predicate:Predicate, clause:Number,
       where:Where, path:Predicates, goal:Goal
     } :< Site,
    severity(Kind, Certainty, Severity),
    clumped(Predicates, Runs),          % A recursion is named once.
    pairs_keys(Runs, Chain),
    maplist(predicate_text, Chain, Path),
    (   get_dict(entry, Site, Entry)
    ->  entry_text(Entry, Text),
        string_concat("the entry ", Text, Name),
        Words = Name
    ;   qualified_text(Predicate, Name),
        predicate_text(Predicate, Words)
    ),
    goal_name(Goal, Callee),
    message(Kind, Certainty, Reason, Words, Callee, Message),
    site_remedy(Site, Remedy),
    (   get_dict(variables, Site, Variables)
    ->  true
    ;   Variables = []
    ),
    findall(Key-Value, place(Site, Key, Value), Place),
    put_dict(Place,
             finding{kind:Kind, severity:Severity, certainty:Certainty, predicate:Name,
                     clause:Number, where:Where, message:Message, variables:Variables, path:Path,
                     remedy:Remedy},
             Finding).

predicate_text(_:Name/_, Text), sub_atom(Name, 0, _, _, '__aux_yall_') => Text = "a lambda".
predicate_text(Predicate, Text) => qualified_text(Predicate, Text).

severity(Kind, always, error) :-
    Kind \== undefined_in_iso,
    !.
severity(_, _, warning).

place(Site, Key, Value) :-
    member(Key, [file, line, column, end_line, end_column]),
    get_dict(Key, Site, Value).
place(Site, source_line, Text) :-
    _{source:source(Ref, _, _), line:Line, column:_} :< Site,
    source_line(Ref, Line, Text).

goal_name(Qualified, Text) :-
    strip_module(Qualified, _, Goal),
    (   callable(Goal)
    ->  functor(Goal, Name, Arity, _),
        qualified_text(Name/Arity, Text)
    ;   Text = "this goal"
    ).

message(undefined_in_iso, always, _, Name, _, Text) =>
    format(string(Text), "this unification in ~w is subject to occurs check: SWI-Prolog finds a \c
                          clash first, but ISO leaves the result undefined", [Name]).
message(undefined_in_iso, maybe, _, Name, _, Text) =>
    format(string(Text), "this unification in ~w may be subject to occurs check: the search for a \c
                          run that meets it was given up", [Name]).
message(Kind, Certainty, Reason, Name, Callee, Text) =>
    subject(Kind, Name, Callee, Subject),
    (   Certainty == always
    ->  Effect = "makes a cyclic term whenever it succeeds"
    ;   Effect = "may make a cyclic term"
    ),
    (   because(Reason, Format, Terms)
    ->  maplist(qualified_text, Terms, Texts),
        format(string(Why), Format, Texts),
        format(string(Text), "~w ~w: ~w", [Subject, Effect, Why])
    ;   format(string(Text), "~w ~w", [Subject, Effect])
    ).

subject(head_unification, Name, _, Text) => format(string(Text), "this head of ~w", [Name]).
subject(body_unification, Name, _, Text) => format(string(Text), "this unification in ~w", [Name]).
subject(hidden_clause, Name, _, Text) => format(string(Text), "a clause of ~w", [Name]).
subject(unknown_goal, Name, _, Text) => format(string(Text), "this goal in ~w", [Name]).
subject(_, Name, Callee, Text) => format(string(Text), "this call of ~w in ~w", [Callee, Name]).

because(none, _, _) => fail.
because(Reason, Format, Terms), reason(Reason, Known, Arguments) =>
    Format = Known,
    Terms = Arguments.
because(Reason, Format, Terms) =>
    Format = "~w",
    Terms = [Reason].

reason(dynamic(Predicate), "~w is dynamic, so it may have any clause", [Predicate]).
reason(multifile(Predicate), "~w is multifile, so it may have any clause", [Predicate]).
reason(foreign(Predicate), "what ~w unifies is not known", [Predicate]).
reason(tabled(Predicate), "the table of ~w unifies its answers unchecked", [Predicate]).
reason(undefined(Predicate), "~w is not defined", [Predicate]).
reason(inside(Predicate), "the unification is inside ~w", [Predicate]).
reason(calls_hooks(Predicate), "~w runs goals that cannot be seen", [Predicate]).
reason(variable_goal, "what it calls is not known before run time", []).
reason(variable_module, "its module is not known before run time", []).
reason(not_callable, "it is not callable", []).
reason(too_deep, "it is nested too deeply to follow", []).
reason(hidden(moved_unification), "the compiler changed it, and its source is not as loaded", []).
reason(hidden(wrapped(Name)), "it runs inside the wrapper ~w", [Name]).
reason(hidden(library_hook), "any file may add clauses to this hook", []).
reason(hidden(table_update), "its table combines answers with a predicate of the program", []).
reason(hidden(no_commit), "it is a ?=> rule without a cut", []).

site_remedy(Site, Remedy) :-
    _{kind:Kind, reason:Reason, goal:Qualified} :< Site,
    (   Kind == builtin_call,
        strip_module(Qualified, _, Goal),
        functor(Goal, Name, Arity, _),
        ignores_flag(system:Name/Arity)
    ->  (   memberchk(Name, [clause, rule, trie_gen])
        ->  remedy(Kind, fetches, Remedy)
        ;   remedy(Kind, assigns, Remedy)
        )
    ;   get_dict(entry, Site, _),
        Kind == body_unification
    ->  Remedy = "use unify_with_occurs_check/2"
    ;   remedy(Kind, Reason, Remedy)
    ).

remedy(builtin_call, fetches, Text) =>
    Text = "fetch into new variables, and then use unify_with_occurs_check/2".
remedy(builtin_call, assigns, Text) =>
    Text = "assignment has no occurs check: test the term with acyclic_term/1 afterwards, \c
            and declare accept_cycles/1".
remedy(dynamic_call, tabled(_), Text) =>
    Text = "call it with new variables, and then use unify_with_occurs_check/2".
remedy(head_unification, _, Text) =>
    Text = "give the repeated variable a new name, and unify the two with \c
            unify_with_occurs_check/2 (sto fix does it)".
remedy(body_unification, _, Text) =>
    Text = "use unify_with_occurs_check/2 (sto fix does it), or put :- sound_unification. above".
remedy(undefined_in_iso, _, Text) =>
    Text = "use unify_with_occurs_check/2, which is defined for all terms".
remedy(unknown_goal, undefined(_), Text) =>
    Text = "load the file that defines it, or declare it dynamic".
remedy(hidden_clause, hidden(moved_unification), Text) =>
    Text = "load the file again".
remedy(_, _, Text) =>
    Text = "call it through with_occurs_check/1, or put :- sound_unification. above".

%!  with_general_remedy(+Finding0:dict, -Finding:dict) is det.
%
%   Finding no longer advises an edit, since `sto fix` found none.

with_general_remedy(Finding0, Finding) :-
    (   get_dict(kind, Finding0, Kind),
        memberchk(Kind, [head_unification, body_unification])
    ->  remedy(library_call, none, Remedy),
        put_dict(remedy, Finding0, Remedy, Finding)
    ;   Finding = Finding0
    ).

%!  qualified_text(+Term, -Text:string) is det.
%
%   Term is written as Prolog would read it, without the module `user`.

qualified_text(user:Term, Text) => qualified_text(Term, Text).
qualified_text(system:Term, Text) => qualified_text(Term, Text).
qualified_text(Term, Text) =>
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _, [singletons(true)]),
    format(string(Text), "~W",
           [Copy, [quoted(true), numbervars(true), spacing(next_argument), max_depth(40),
                   priority(999), module(system)]]).

%!  sorted_findings(+Findings:list(dict), -Sorted:list(dict)) is det.
%
%   Sorted by place, with one finding of a kind for each: the most severe, by its shortest path.

sorted_findings(Findings, Sorted) :-
    maplist(keyed, Findings, Keyed),
    msort(Keyed, Ranked),
    sort(1, @<, Ranked, Distinct),
    maplist(arg(3), Distinct, Sorted).

keyed(Finding, keyed(Place-Kind, Severity-Length, Finding)) :-
    _{kind:Kind, severity:Severity, path:Path, predicate:Name, clause:Number} :< Finding,
    findall(Value, (member(Key, [file, line, column]), get_dict(Key, Finding, Value)), Known),
    (   Known = [_, _, _]
    ->  Place = Known
    ;   get_dict(message, Finding, Message),
        append(Known, [Name, Number, Message], Place)
    ),
    length(Path, Length).

%!  assumption(+Basis:atom, +Entries:list, -Text:string) is det.
%
%   Text says which calls were analysed, and names them if they are few.

assumption(Basis, Entries, Text) :-
    basis_words(Basis, Words),
    length(Entries, Count),
    (   Count =:= 0
    ->  format(string(Text), "~w: none", [Words])
    ;   Count =< 6
    ->  maplist(entry_text, Entries, Texts),
        atomic_list_concat(Texts, ', ', List),
        format(string(Text), "~w: ~w", [Words, List])
    ;   format(string(Text), "~w: ~d in all", [Words, Count])
    ).

%!  basis_words(?Basis:atom, ?Words:string) is nondet.

basis_words(given, "the entries given").
basis_words(modings, "the declared modings").
basis_words(exports, "the exports, with - for every argument, and the initialization goals").
basis_words(uncalled,
      "the predicates that nothing calls, with - for every argument, and the initialization goals").

entry_text(_:Entry, Text) => entry_text(Entry, Text).
entry_text(call((Goal, true)), Text) => qualified_text(Goal, Text).
entry_text(Entry, Text) => qualified_text(Entry, Text).

%!  excerpt(+Finding:dict, -Line:string, -Underline:string) is semidet.
%
%   The source line of Finding, or the part of a long one around it, and the marks to put below.

excerpt(Finding, Line, Underline) :-
    _{source_line:Whole, line:First, column:Column, end_line:Last, end_column:End} :< Finding,
    string_length(Whole, Length),
    Start is max(0, Column - 1 - 100),
    Shown is min(Length - Start, 200),
    sub_string(Whole, Start, Shown, _, Part),
    printable(Part, Line),
    Indent is Column - 1 - Start,
    (   Last =:= First
    ->  Width is max(1, min(End - Column, Shown - Indent))
    ;   Width is max(1, Shown - Indent)
    ),
    sub_string(Line, 0, Indent, _, Before),
    string_chars(Before, Characters),
    maplist(blank, Characters, Blanks),
    atomic_list_concat(Blanks, Margin),
    format(string(Underline), "~w~*c", [Margin, Width, 0'^]).

blank(Character, Blank) :-
    char_code(Character, Code),
    (   Character == '\t' -> Blank = '\t'
    ;   between(0x300, 0x36F, Code) -> Blank = ''
    ;   is_wide(Code) -> Blank = '  '
    ;   Blank = ' '
    ).

is_wide(Code) :-
    member(Low-High, [0x2E80-0xA4CF, 0xAC00-0xD7A3, 0xFF00-0xFF60, 0x1F300-0x1FAFF]),
    between(Low, High, Code).

%!  printable(+Text, -Printable:string) is det.
%
%   Each control character but the tab gives way to one that cannot steer a terminal.

printable(Text, Printable) :-
    string_codes(Text, Codes),
    maplist(printable_code, Codes, Safe),
    string_codes(Printable, Safe).

printable_code(Code, Safe) :-
    (   Code =:= 0'\t -> Safe = Code
    ;   Code < 0x20 -> Safe is 0x2400 + Code
    ;   between(0x7F, 0x9F, Code) -> Safe = 0xFFFD
    ;   Safe = Code
    ).

%!  replaced(+Replacement:pair, +Text0, -Text:atom) is det.

replaced(Old-New, Text0, Text) :-
    atomic_list_concat(Pieces, Old, Text0),
    atomic_list_concat(Pieces, New, Text).

%!  counted(+Count:integer, +Noun, -Text:string) is det.

counted(1, Noun, Text) => format(string(Text), "1 ~w", [Noun]).
counted(Count, Noun, Text) => format(string(Text), "~d ~ws", [Count, Noun]).
