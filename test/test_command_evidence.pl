:- module(test_command_evidence, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(support/command).

% What `sto check` can show for a finding, and what it leaves out.

% One finding of each evidence, and a second unseen one, written from the weakest to the strongest.
ranked('p.pl'-":- dynamic seen/2.\n\c
               a(X, C) :- assertz(C), seen(X, f(X)), seen(f(X), X).\n\c
               c(X) :- 1 > 2, equal(X, f(X)), equal(a, _).\n\c
               c(_) :- equal(a, _).\n\c
               equal(X, X).\n\c
               d(X) :- same(a, _), same(X, f(X)).\n\c
               same(X, X).\n").

report(File, Options, Run) :-
    atomic_list_concat(['sto check --format=json', Options, 'p.pl'], ' ', Script),
    json_session([File], Script, Run).

graded(Run, Grades) :-
    findall(Line-Evidence,
            ( member(Finding, Run.json.findings), _{line:Line, evidence:Evidence} :< Finding ),
            Grades).

offset(Text, Part, Offset) :-
    once(sub_string(Text, Offset, _, _, Part)).

% The query is pasted into a plain SWI-Prolog that has loaded the file.
replays(Files, Name, Query) :-
    format(string(Input), "set_prolog_flag(occurs_check, error).~n~w.~n", [Query]),
    format(atom(Script), "swipl -q -f none ~w <input", [Name]),
    session([input-Input|Files], Script, Run),
    holds(Run.err, "would create an infinite tree").

:- begin_tests(evidence).

test(each_finding_has_its_evidence, Grades == [2-unseen, 2-unseen, 5-possible, 7-confirmed]) :-
    ranked(File),
    report(File, '', Run),
    graded(Run, Grades),
    Run.json.findings = [Unseen, _, Possible, Confirmed],
    Unseen.causes = [Cause|_],
    assertion(_{reason:(dynamic), predicate:'seen/2', file:'p.pl'} :< Cause),
    assertion(\+ get_dict(query, Possible, _)),
    assertion(replays([File], 'p.pl', Confirmed.query)).

test(an_assignment_is_unseen_if_its_target_is, Grades == [1-unseen, 2-possible, 3-possible]) :-
    report('p.pl'-"a(X, V) :- get_attr(X, m, T), setarg(1, T, f(V)).\n\c
                   b(X) :- get_attr(X, m, T), setarg(1, T, f(T)).\n\c
                   c(T, V) :- setarg(1, T, f(V)).\n",
           '--search=0', Run),
    graded(Run, Grades).

test(text_goes_from_proofs_to_doubts) :-
    ranked(File),
    session([File], 'sto check p.pl', Run),
    offset(Run.out, "p.pl:7:1: ", Confirmed),
    offset(Run.out, "p.pl:5:1: ", Possible),
    offset(Run.out, "[unseen]\n  2 consequences: p.pl:2:24, p.pl:2:39\n", Unseen),
    assertion(Confirmed < Possible),
    assertion(Possible < Unseen),
    assertion(\+ holds(Run.out, "[dynamic_call]")),
    assertion(holds(Run.out, "Evidence: 1 confirmed, 1 possible, 2 unseen.")).

test(a_level_leaves_out_and_counts,
     [ forall(member(Options-Expected,
                     [ '--level=possible'-(1-[5-possible, 7-confirmed]-2),
                       '--level=confirmed'-(1-[7-confirmed]-2),
                       '--level=confirmed --search=0'-(0-[]-2),
                       '--level=possible --search=0'-(1-[5-possible, 7-possible]-2)
                     ])),
       Found == Expected
     ]) :-
    ranked(File),
    report(File, Options, Run),
    graded(Run, Grades),
    Found = Run.status-Grades-Run.json.summary.below_level.unseen.

test(the_summary_tells_what_a_level_hides) :-
    ranked(File),
    session([File], 'sto check --level=confirmed p.pl', Run),
    assertion(holds(Run.out, "Left out by --level: 1 possible, 2 unseen.")).

test(sarif_has_the_evidence) :-
    ranked(File),
    json_session([File], 'sto check --format=sarif --level=confirmed p.pl', Run),
    Run.json.runs = [Log],
    Log.results = [Result],
    assertion(_{evidence:confirmed, query:'d(A)'} :< Result.properties).

test(the_examples_are_confirmed, forall(member(Name, [typed, hindley_milner, prover]))) :-
    format(atom(Path), "examples/~w.pl", [Name]),
    File = 'p.pl'-project(Path),
    report(File, '--level=confirmed', Run),
    assertion(Run.status == 1),
    forall(member(Finding, Run.json.findings), assertion(replays([File], 'p.pl', Finding.query))).

test(queries_can_be_pasted,
     forall(member(Text,
                   [ "has(S, name(N), T) :- member(N-T, S).\n\c
                      has(S, fun(N, B), (A->R)) :- has([N-A|S], B, R).\n\c
                      has(S, use(F, X), R) :- has(S, F, (A->R)), has(S, X, A).",
                     ":- op(700, xfx, ~>), op(200, fy, of).\n\c
                      p(X, Y) :- X == ('A b' ~> of - \"s\" - '$VAR'(1)), q(Y, f(Y)).\n\c
                      p('A b' ~> of(-), Y) :- q(Y, f(Y)).\nq(X, X).",
                     ":- module(m, []).\nq(X, X).\n:- initialization((\\+ fail, q(Y, f(Y)))).",
                     ":- begin_tests(u).\ntest(t, X == 1) :- X = f(X).\n:- end_tests(u).",
                     ":- begin_tests(u).\ntest(t, X = f(Y)) :- X = Y.\n:- end_tests(u)."
                   ]))) :-
    report('p.pl'-Text, '', Run),
    Run.json.findings = [Finding],
    assertion(replays(['p.pl'-Text], 'p.pl', Finding.query)).

:- end_tests(evidence).

:- begin_tests(baseline).

before("p(X) :- member(X, [f(X)|_]).\n\c
        q(a, X) :- X = f(X).\n").

% Lines have moved, layout and names have changed, and there is a new clause with an old goal.
after("% A comment.\n\n\c
       q(b, X) :- X = f(X).\n\c
       q(a, Y) :-\n    true,\n    Y = f(Y).\n\c
       p(X) :- member(X, [f(X)|_]).\n").

compared(Before, After, Between, Options, Run) :-
    format(atom(Script),
           "sto check --format=json p.pl >old.json; ~w; mv new p.pl; \c
            sto check --baseline=old.json ~w p.pl", [Between, Options]),
    session(['p.pl'-Before, new-After], Script, Run).

test(nothing_is_new, Status == 0) :-
    before(Text),
    string_concat("\n\n", Text, Moved),
    compared(Text, Moved, true, '', Run),
    Status = Run.status,
    assertion(holds(Run.out, "Left out by --baseline: 2 known findings.")).

test(only_the_new_is_reported, Status == 1) :-
    before(Before),
    after(After),
    compared(Before, After, true, '', Run),
    Status = Run.status,
    assertion(holds(Run.out, "p.pl:3:12: error")),
    assertion(holds(Run.out, "1 error and 0 warnings")).

test(a_second_copy_is_new) :-
    compared("q(X) :- X = f(X).\n", "q(X) :- true, X = f(X).\nq(X) :- X = f(X).\n", true, '', Run),
    assertion(holds(Run.out, "p.pl:1:15: error")),
    assertion(holds(Run.out, "1 error and 0 warnings")).

test(a_report_without_fingerprints_will_do, Status == 0) :-
    before(Text),
    string_concat("\n\n", Text, Moved),
    compared(Text, Moved, 'sed -i s/fingerprint/other/ old.json', '', Run),
    Status = Run.status.

test(a_test_is_known_after_it_has_moved, Status == 0) :-
    Text = ":- begin_tests(u).\ntest(t) :- X = f(X).\n:- end_tests(u).\n",
    string_concat("\n\n", Text, Moved),
    compared(Text, Moved, true, '', Run),
    Status = Run.status.

fingerprints(Text, Sorted) :-
    json_session(['p.pl'-Text], 'sto check --format=sarif p.pl', Run),
    Run.json.runs = [Log],
    findall(Print,
            ( member(Result, Log.results),
              get_dict(partialFingerprints, Result, Prints),
              get_dict(_, Prints, Print)
            ),
            All),
    sort(All, Sorted).

test(sarif_fingerprints_stay) :-
    before(Before),
    after(After),
    fingerprints(Before, [First, Second]),
    fingerprints(After, Later),
    assertion(length(Later, 3)),
    assertion(( memberchk(First, Later), memberchk(Second, Later) )).

test(a_bad_baseline_is_refused,
     forall(member(Content-Cause,
                   [ none-"old.json: no such file", ""-"no report", "[1]"-"no report",
                     "{\"findings\": [1]}"-"no report", "{\"findings\": ["-"no report"
                   ]))) :-
    findall('old.json'-Content, Content \== none, Files),
    session(['p.pl'-"p."|Files], 'sto check --baseline=old.json p.pl', Run),
    assertion(Run.status == 2),
    assertion(holds(Run.err, Cause)).

:- end_tests(baseline).
