:- module(sto_report_finding,
          [ site_finding/2,             % +Site, -Finding
            with_general_remedy/2,      % +Finding0, -Finding
            finding_kind/2,             % ?Kind, ?Description
            excerpt/3                   % +Finding, -Line, -Underline
          ]).
:- reexport(words, [counted/3, printable/2, qualified_text/2]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [clumped/2, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../source/location', [source_line/3]).
:- use_module(evidence, [evidence_key/3, reason_text/2]).
:- use_module(words, [entry_text/2, predicate_text/2]).

/** <module> The words for a site

A _finding_ is a site as every report shows it: a ground dict of numbers, atoms and strings. It has
`kind`, `severity`, `certainty`, `predicate`, `clause`, `where`, `message`, `variables`, `path` and
`remedy`, and the keys of evidence_key/3. Where they are known it has `file`, `line`, `column`,
`end_line`, `end_column` and `source_line`.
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
finding_kind(undefined_in_iso,
             "A unification is subject to occurs check, so ISO leaves it undefined.").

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
        (   get_dict(rule, Site, chr)
        ->  string_concat("a CHR rule for ", Name, Words)
        ;   predicate_text(Predicate, Words)
        )
    ),
    goal_name(Goal, Callee),
    subject(Kind, Words, Callee, Subject),
    message(Kind, Certainty, Reason, Subject, Message),
    site_remedy(Site, Remedy),
    (   get_dict(variables, Site, Variables)
    ->  true
    ;   Variables = []
    ),
    findall(Key-Value, ( place(Site, Key, Value) ; evidence_key(Site, Key, Value) ), More),
    put_dict(More,
             finding{kind:Kind, severity:Severity, certainty:Certainty, predicate:Name,
                     clause:Number, where:Where, message:Message, variables:Variables, path:Path,
                     remedy:Remedy},
             Finding).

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

message(undefined_in_iso, always, _, Subject, Text) =>
    format(string(Text), "~w is subject to occurs check: SWI-Prolog finds a clash first, but ISO \c
                          leaves the result undefined", [Subject]).
message(undefined_in_iso, maybe, _, Subject, Text) =>
    format(string(Text), "~w may be subject to occurs check: the search for a run that meets it \c
                          was given up", [Subject]).
message(_, Certainty, Reason, Subject, Text) =>
    (   Certainty == always
    ->  Effect = "makes a cyclic term whenever it succeeds"
    ;   Effect = "may make a cyclic term"
    ),
    (   Reason == none
    ->  format(string(Text), "~w ~w", [Subject, Effect])
    ;   reason_text(Reason, Why),
        format(string(Text), "~w ~w: ~w", [Subject, Effect, Why])
    ).

subject(undefined_in_iso, Name, Callee, Text) => subject(body_unification, Name, Callee, Text).
subject(head_unification, Name, _, Text) => format(string(Text), "this head of ~w", [Name]).
subject(body_unification, Name, _, Text) => format(string(Text), "this unification in ~w", [Name]).
subject(hidden_clause, Name, _, Text) => format(string(Text), "a clause of ~w", [Name]).
subject(unknown_goal, Name, _, Text) => format(string(Text), "this goal in ~w", [Name]).
subject(_, Name, Callee, Text) => format(string(Text), "this call of ~w in ~w", [Callee, Name]).

site_remedy(Site, Remedy) :-
    _{kind:Kind, reason:Reason} :< Site,
    (   get_dict(misnamed, Site, true)
    ->  Remedy = "a variable is probably misnamed, since with the occurs check this goal always \c
                  fails. If the cyclic term is wanted, declare accept_cycles/1"
    ;   Kind == builtin_call,
        site_property(Site, ignores_flag)
    ->  (   site_property(Site, assigns)
        ->  remedy(Kind, assigns, Remedy)
        ;   remedy(Kind, fetches, Remedy)
        )
    ;   ( get_dict(entry, Site, _) ; get_dict(rule, Site, _) ),
        Kind == body_unification
    ->  Remedy = "use unify_with_occurs_check/2"
    ;   \+ get_dict(entry, Site, _),
        \+ get_dict(rule, Site, _),
        site_property(Site, looks_up(_))
    ->  remedy(Kind, looks_up, Remedy)
    ;   remedy(Kind, Reason, Remedy)
    ).

site_property(Site, Property) :-
    get_dict(goal, Site, Qualified),
    strip_module(user:Qualified, Module, Goal),
    callable(Goal),
    Goal \= _:_,
    functor(Goal, Name, Arity, _),
    functor(Head, Name, Arity),
    defining_module(Module:Head, Definer),
    builtin_property(Definer:Head, Property).

remedy(_, looks_up, Text) =>
    Text = "look up into new variables, and then use unify_with_occurs_check/2 (sto fix does it), \c
            or put :- sound_unification. above".
remedy(builtin_call, fetches, Text) =>
    Text = "fetch into new variables, and then use unify_with_occurs_check/2".
remedy(builtin_call, assigns, Text) =>
    Text = "assignment has no occurs check: test the term with acyclic_term/1 afterwards, \c
            and declare accept_cycles/1".
remedy(dynamic_call, tabled(_), Text) =>
    Text = "call it with new variables, and then use unify_with_occurs_check/2".
remedy(dynamic_call, dynamic(_), Text) =>
    Text = "call it through with_occurs_check/1, or put :- sound_unification. above; \c
            if it holds only facts, sto fix mends the call".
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
    (   get_dict(remedy, Finding0, Advised),
        member(Kind-Reason, [ head_unification-none, body_unification-none, library_call-looks_up,
                              dynamic_call-dynamic(_)
                            ]),
        remedy(Kind, Reason, Advised)
    ->  remedy(library_call, none, Remedy),
        put_dict(remedy, Finding0, Remedy, Finding)
    ;   Finding = Finding0
    ).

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
