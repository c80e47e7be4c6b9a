:- module(test_command_check, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(support/command).

typed('typed.pl'-project('examples/typed.pl')).

knot('knot.pl'-"knot(X) :- X = f(X).\n").

check(Text, Options, Run) :-
    atomic_list_concat(['sto check --format=json', Options, 'p.pl'], ' ', Script),
    json_session(['p.pl'-Text], Script, Run).

values(Key, Dicts, Values) :-
    findall(Value, (member(Dict, Dicts), get_dict(Key, Dict, Value)), Values).

:- begin_tests(command_line).

test(help_and_version) :-
    session([], 'sto --help && sto check -h >/dev/null && sto --version', Run),
    assertion(Run.status == 0),
    assertion(holds(Run.out, "Usage: sto check")),
    assertion(holds(Run.out, "\nsto 0.")).

test(runs_as_an_app_of_the_pack, [condition((current_prolog_flag(version, V), V >= 90118))]) :-
    knot(File),
    session([File], 'swipl -p "app=$(dirname "$(command -v sto)")/../sto/app" sto check knot.pl',
            Run),
    assertion(Run.status == 1),
    assertion(holds(Run.out, "knot.pl:1:12: error")).

test(misuse_names_its_cause,
     forall(member(Arguments-Cause,
                   [ ''-"no command", chek-"unknown command chek", check-"needs a file",
                     'check --bogus knot.pl'-"bogus", 'check --format=xml knot.pl'-"xml",
                     'check --write knot.pl'-"no option --write", 'check no.pl'-"no.pl: error: no",
                     'check --entry="knot(" knot.pl'-"Syntax error",
                     'check --entry="knot(-). b" knot.pl'-"Syntax error",
                     'check --entry="other(+)" knot.pl'-"no file defines other/1",
                     'check empty'-"no file in this folder", 'fix .'-"is a folder",
                     'fix knot.pl knot.pl'-"one file", 'fix --diff --write knot.pl'-"only one",
                     'explain a'-"needs an equation", 'explain "a = ("'-"Syntax error"
                   ]))) :-
    knot(File),
    atom_concat('mkdir empty; sto ', Arguments, Script),
    session([File], Script, Run),
    assertion(Run.status == 2),
    assertion(holds(Run.err, Cause)).

:- end_tests(command_line).

:- begin_tests(findings).

test(typed_has_one_site, forall(member(Options, ['', '--entry="typed(+, [], -)"']))) :-
    typed(_-Text),
    check(Text, Options, Run),
    assertion(Run.status == 1),
    Run.json.findings = [Finding],
    assertion(_{ predicate:'in_context/3', severity:warning, certainty:maybe,
                 path:['typed/3', 'in_context/3'], source_line:'    ->  Type = Known'
               } :< Finding),
    msort(Finding.variables, ['Known', 'Type']).

test(a_clean_file, Found == 0-[]) :-
    check("app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).", '', Run),
    Found = Run.status-Run.json.findings.

test(a_variable_on_both_sides_is_an_error, Found == [2, 3, 4, 5, 6]-[error]) :-
    check(":- module(m, [p/1, d/1]).\n\c
           p(X) :- X = f(X).\n\c
           d(X) :- X = _{key:X}.\n\c
           unreached(L) :- ( true ; [a|L] = L ).\n\c
           g(X) --> { findall(X, X = [X], _) }.\n\c
           s(X), nonvar(X) => f(Y, Y) = f(X, g(X)).\n\c
           same(X) :- f(X) = f(X).\n\c
           :- use_module(library(sto)).\n\c
           checked(X) :- with_occurs_check(X = f(X)).",
          '', Run),
    values(line, Run.json.findings, Lines),
    values(severity, Run.json.findings, Severities),
    sort(Severities, Distinct),
    Found = Lines-Distinct.

test(kinds,
     Kinds == [head_unification, builtin_call, library_call, dynamic_call, unknown_goal]) :-
    check("eq(X, X).\n\c
           a(X) :- eq(X, f(X)).\n\c
           b(X) :- arg(1, f(g(X)), X).\n\c
           c(X) :- member(X, [f(X)]).\n\c
           :- dynamic fact/2.\n\c
           d(X) :- fact(X, f(X)).\n\c
           e(G) :- call(G).",
          '', Run),
    values(kind, Run.json.findings, Kinds).

test(an_assignment_inside_the_library_spoils_nothing,
     [ forall(member(Goal, ["distinct(X, member(X, [a]))", "phrase_from_file([], f, [])",
                            "xml_write(element(a, [], []), [])"])),
       Findings == []
     ]) :-
    format(string(Text), "p(L) :- ~w, append([a], [b], L), append(L, _, L).", [Goal]),
    check(Text, '', Run),
    Findings = Run.json.findings.

test(a_goal_in_an_unknown_module, Found == 1-[unknown_goal]) :-
    check("p(Module, Goal) :- Module:Goal.", '', Run),
    values(kind, Run.json.findings, Kinds),
    Found = Run.status-Kinds.

test(the_remedy_is_not_the_flag_where_that_has_no_effect) :-
    check(":- dynamic fact/2.\np(X) :- clause(fact(X, f(X)), true).", '', Run),
    Run.json.findings = [Finding],
    assertion(holds(Finding.remedy, "new variables")).

test(accepted_cycles_are_left_out, Places == ['p.pl':4:13-body_unification]) :-
    check(":- use_module(library(sto)).\n:- accept_cycles(ones/1).\n\c
           ones(L) :- L = [1|L].\nother(L) :- L = [2|L].",
          '', Run),
    places(Run, Places).

test(iso_adds_what_merely_fails, Found == []-['p.pl':1:9-undefined_in_iso]) :-
    Text = "p(X) :- f(X, 1) = f(a(X), 2).\nq(X) :- f(X, 1) = f(a, 2).",
    check(Text, '', Plain),
    check(Text, '--iso', Iso),
    places(Plain, None),
    places(Iso, Some),
    Found = None-Some.

:- end_tests(findings).

:- begin_tests(entries).

entries(Text, Options, Basis-Entries) :-
    check(Text, Options, Run),
    Run.json.files = [File],
    Basis = File.basis,
    msort(File.entries, Entries).

test(given, Found == given-['p(+)', 'q(?)']) :-
    entries(":- use_module(library(sto)).\n:- moding(q(-)).\np(_). q(_).",
            '--entry="p(+)" --entry="q(?)"', Found).
test(modings, Found == modings-['m:q(+, -)']) :-
    entries(":- module(m, [p/1]).\n:- use_module(library(sto)).\n:- moding(q(+, -)).\n\c
             p(_). q(X, X).", '', Found).
test(exports, Found == exports-['m:g(-, -)', 'm:p(-)']) :-
    entries(":- module(m, [p/1, g//0]).\np(_). q(_). g --> [].", '', Found).
test(uncalled, Found == uncalled-['even(-)', 'top(-)']) :-
    entries("top(L) :- maplist(low, L). low(_).\n\c
             even(s(N)) :- odd(N). odd(s(N)) :- even(N).", '', Found).

test(initialization_goals_are_entries,
     Places == ['p.pl':2:1-head_unification, 'p.pl':4:none-body_unification]) :-
    check(":- module(m, []).\neq(X, X).\n:- initialization(eq(Y, f(Y))).\n\c
           :- initialization(Z = f(Z)).", '', Run),
    places(Run, Places).

test(an_entry_need_fit_only_one_file, Found == 1-['a.pl':1:1-head_unification]) :-
    json_session(['a.pl'-"eq(X, X).", 'b.pl'-"other(X, X)."],
                 'sto check --format=json --entry="eq(?, ?)" .', Run),
    places(Run, Places),
    Found = Run.status-Places.

:- end_tests(entries).

:- begin_tests(formats).

odd_names('p.pl'-"'a\"b\\n<i>&amp;\\\\N\\e[31m{0}'(X) :- X = f(X, \"\\\"]; evil [\").\n").

test(text, Found == 1-""-Expected) :-
    session(['p.pl'-"top(A) :- eq(A, f(A)).\neq(X, Y) :-\n\tX = Y.\n"], 'sto check p.pl', Run),
    split_string(Run.out, "\n", "", Lines),
    Found = Run.status-Run.err-Lines,
    Expected = [ "p.pl:3:2: error: this unification in eq/2 makes a cyclic term whenever it \c
                  succeeds [body_unification]",
                 "     3 | \tX = Y.",
                 "       | \t^^^^^",
                 "  at risk: X, Y",
                 "  calls: top/1 -> eq/2",
                 "  confirmed by: ?- top(A).",
                 "  remedy: use unify_with_occurs_check/2 (sto fix does it), or put \c
                  :- sound_unification. above",
                 "",
                 "Started from the predicates that nothing calls, with - for every argument, \c
                  and the initialization goals: top(-).",
                 "Evidence: 1 confirmed.",
                 "1 error and 0 warnings in 1 file.",
                 ""
               ].

test(colour_only_on_a_terminal,
     [ forall(member(Script-Coloured,
                     [ 'TERM=xterm script -qec "sto check knot.pl" /dev/null'-true,
                       'TERM=xterm NO_COLOR=1 script -qec "sto check knot.pl" /dev/null'-false,
                       'TERM=xterm sto check knot.pl'-false
                     ])),
       Found == 1-Coloured
     ]) :-
    knot(File),
    session([File], Script, Run),
    (holds(Run.out, "\e[1;31merror") -> Seen = true ; Seen = false),
    Found = Run.status-Seen.

test(progress_only_on_a_terminal) :-
    Files = ['a.pl'-":- sleep(0.6).", 'b.pl'-""],
    session(Files, 'script -qec "sto check . >/dev/null" /dev/null', Terminal),
    assertion(holds(Terminal.out, "[2/2]")),
    session(Files, 'sto check .', Piped),
    assertion(Piped.err == "").

test(a_closed_pipe_is_no_crash, Err == "") :-
    knot(File),
    session([File], 'sto check knot.pl | true', Run),
    Err = Run.err.

test(sarif) :-
    json_session(['my src/p#1.pl'-"\nknot(X) :- X = f(X).\nbad(.\n"],
                 'sto check --format=sarif .', Run),
    assertion(Run.json.version == '2.1.0'),
    Run.json.runs = [Log],
    Log.results = [Result],
    nth0(Result.ruleIndex, Log.tool.driver.rules, Rule),
    assertion(Rule.id-Result.ruleId-Result.level == body_unification-body_unification-error),
    Result.locations = [Location],
    Place = Location.physicalLocation,
    assertion(Place.artifactLocation.uri == 'my%20src/p%231.pl'),
    assertion(_{startLine:2, startColumn:12, endLine:2, endColumn:20} :< Place.region),
    Log.invocations = [Invocation],
    assertion(Invocation.executionSuccessful == false).

test(dot_renders_with_patterns_and_sites) :-
    typed(File),
    session([File], 'sto check --format=dot --entry="typed(+, [], -)" typed.pl | dot -Tplain', Run),
    assertion(Run.status-Run.err == 0-""),
    forall(member(Part, ["typed(+, +, -)", "Type = Known", "edge p2 p1", "edge p1 s1"]),
           assertion(holds(Run.out, Part))).

test(dot_leaves_out_the_inside_of_a_library,
     Labels == ['apply:maplist(+, -)', 'one(-)', 'top(-)']) :-
    json_session(['p.pl'-"top(L) :- maplist(one, L).\none(1)."],
                 'sto check --format=dot p.pl | dot -Tjson0', Run),
    values(label, Run.json.objects, Labels),
    assertion(length(Run.json.edges, 2)).

test(odd_names_stay_text_in_dot, Nodes == 2) :-
    odd_names(File),
    json_session([File], 'sto check --format=dot p.pl | dot -Tjson0', Run),
    length(Run.json.objects, Nodes),
    session([File], 'sto check --format=dot p.pl | dot -Tsvg', Drawn),
    assertion(holds(Drawn.out, "a&quot;b\\n&lt;i&gt;&amp;amp;\\\\N")).

test(odd_names_stay_text_in_json, Name == 'a"b\n<i>&amp;\\N\e[31m{0}') :-
    odd_names(_-Text),
    check(Text, '', Run),
    Run.json.findings = [Finding],
    term_to_atom(Name/1, Finding.predicate).

test(odd_names_stay_text_in_sarif) :-
    odd_names(File),
    json_session([File], 'sto check --format=sarif p.pl', Run),
    Run.json.runs = [Log],
    Log.results = [Result],
    assertion(holds(Result.message.text, "\\[31m{{0}}")).

test(source_text_cannot_steer_a_terminal) :-
    session(['\e[2J.pl'-"p(X) :- X = f(X, '\e[2J')."], 'sto check .', Run),
    assertion(Run.status == 1),
    assertion(\+ holds(Run.out, "\e")).

:- end_tests(formats).
