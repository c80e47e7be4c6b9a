:- module(test_command_programs, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(support/command).

% What `sto check` takes for a program and for its entries.

check(Files, Arguments, Run) :-
    atom_concat('sto check --format=json ', Arguments, Script),
    json_session(Files, Script, Run).

% Found is the exit status with File:Line for each finding.
lines(Files, Arguments, Status-Lines) :-
    check(Files, Arguments, Run),
    Status = Run.status,
    places(Run, Places),
    findall(File:Line, member(File:Line:_-_, Places), Lines).

lines(Text, Status-Lines) :-
    lines(['p.pl'-Text], 'p.pl', Status-Places),
    findall(Line, member(_:Line, Places), Lines).

:- begin_tests(no_silent_pass).

test(what_nobody_exports_is_an_entry,
     [ forall(member(Middle,
                     [ "user:term_expansion(pair(A, B), done) :- equal(A, B).",
                       "goal_expansion(pair(A, B), true) :- equal(A, B).",
                       "attr_unify_hook(A, B) :- equal(A, B).",
                       ":- multifile prolog:message//1. \c
                        prolog:message(m(A, B)) --> { equal(A, B) }.",
                       ":- multifile plugin/2. plugin(A, B) :- equal(A, B).",
                       ":- public p/1. p(A) :- equal(A, f(A)).",
                       "p(A) :- equal(A, f(A)).",
                       ":- use_module(library(plunit)). \c
                        :- begin_tests(u). test(t, setup(equal(A, f(A)))) :- true. :- end_tests(u)."
                     ])),
       Found == 1-[3]
     ]) :-
    format(string(Text), ":- module(m, []).\n~w\nequal(T, T).\n", [Middle]),
    lines(Text, Found).

test(a_unit_of_tests, Found == [2-error, 3-error]) :-
    check(['p.pl'-":- begin_tests(u).\nknot(X) :- X = [X].\n\c
                   test(direct) :- Y = g(Y).\n\c
                   test(helped) :- knot(_).\n\c
                   test(wanted, sto(rational_trees)) :- Z = g(Z).\n:- end_tests(u).\n"],
          'p.pl', Run),
    findall(Line-Severity,
            ( member(Finding, Run.json.findings), _{line:Line, severity:Severity} :< Finding ),
            Found).

test(the_clauses_that_others_give_to_a_hook_are_not_reported, Found == 0-[]) :-
    lines(['p.pl'-":- use_module(other).\n:- multifile other:hook/2.\n\c
                   other:hook(a, X) :- atom(X).\n",
           'other.pl'-":- module(other, []).\n:- multifile hook/2.\nhook(X, X).\n"],
          'p.pl', Found).

test(a_multifile_predicate_is_judged_by_its_own_callers,
     [ forall(member(Call-Expected, ["rule(a, X)"-(0-[]), "rule(X, f(X))"-(1-[4])])),
       Found == Expected
     ]) :-
    format(string(Text), ":- module(m, [go/1]).\n:- multifile rule/2.\nrule(T, T).\n\c
                          go(X) :- ~w.\n", [Call]),
    lines(Text, Found).

test(a_hook_may_be_that_caller, Found == 0-[]) :-
    lines(['p.pl'-":- module(m, []).\n:- multifile rule/2.\nrule(old(T), new(T)).\n\c
                   user:goal_expansion(Old, New) :- rule(Old, New).\n"],
          '--level=possible p.pl', Found).

test(a_file_that_no_given_entry_reaches) :-
    session(['a.pl'-"a(_).", 'b.pl'-"b(X) :- X = f(X).", 'empty.pl'-""],
            'sto check --entry="a(+)" .', Run),
    assertion(Run.status == 2),
    assertion(holds(Run.err, "b.pl: error: no entry reaches")),
    assertion(\+ holds(Run.err, "a.pl")),
    assertion(\+ holds(Run.err, "empty.pl")).

object_variables('p.pl'-"infer(E, T) :- infer(E, [], T).\n\c
                         infer(V, S, T) :- var(V), !, bound(S, V, T).\n\c
                         infer(fun(V, B), S, (A->R)) :- infer(B, [V-A|S], R).\n\c
                         infer(use(F, X), S, R) :- infer(F, S, (A->R)), infer(X, S, A).\n\c
                         bound([W-A|S], V, T) :- ( W == V -> T = A ; bound(S, V, T) ).\n").

test(the_summary_counts_the_sites_for_other_callers) :-
    object_variables(File),
    session([File], 'sto check p.pl', Run),
    assertion(Run.status == 0),
    assertion(holds(Run.out, "1 more site is at risk for callers that pass shared variables")).

test(any_caller_reports_them, Found == 1-['p.pl':5:37-body_unification]-['infer(?, ?)']-0) :-
    object_variables(File),
    check([File], '--any-caller p.pl', Run),
    places(Run, Places),
    Run.json.files = [Summary],
    Found = Run.status-Places-Summary.entries-Run.json.summary.other_callers.

:- end_tests(no_silent_pass).

:- begin_tests(own_flag).

test(is_relied_on,
     forall(member(First, [ ":- set_prolog_flag(occurs_check, true).\nmain :- knot.",
                            ":- initialization(set_prolog_flag(occurs_check, error)).\n\c
                             main :- knot.",
                            "main :- set_prolog_flag(occurs_check, true), knot.\n"
                          ]))) :-
    string_concat(First, "\nknot :- equal(Y, g(Y)).\nequal(T, T).\n", Text),
    session(['p.pl'-Text], 'sto check p.pl', Run),
    assertion(Run.status == 0),
    assertion(holds(Run.out, "relies on the flag occurs_check")).

test(is_not_relied_on_where_it_may_be_off,
     [ forall(member(First,
                     [ ":- set_prolog_flag(occurs_check, true), \c
                           set_prolog_flag(occurs_check, false).",
                       ":- set_prolog_flag(occurs_check, true). \c
                        :- set_prolog_flag(occurs_check, false).",
                       ":- set_prolog_flag(occurs_check, true). \c
                        off(V) :- set_prolog_flag(V, false).",
                       "on :- set_prolog_flag(occurs_check, true).",
                       "on :- knot, set_prolog_flag(occurs_check, true)."
                     ])),
       Found == 1-[3]
     ]) :-
    string_concat(First, "\nknot :- equal(Y, g(Y)).\nequal(T, T).\n", Text),
    lines(Text, Found).

test(does_not_cover_an_earlier_directive, Found == 1-[2]) :-
    lines(":- module(m, [equal/2]).\nequal(T, T).\n:- equal(Y, g(Y)).\n\c
           :- set_prolog_flag(occurs_check, true).\n", Found).

test(does_not_cover_what_ignores_it, Found == 1-[3]) :-
    lines(":- set_prolog_flag(occurs_check, true).\n:- dynamic equal/2.\n\c
           p(Y) :- clause(equal(Y, g(Y)), true).\nequal(T, T).\n", Found).

test(covers_the_whole_program, Found == 0-[]) :-
    lines(['main.pl'-":- use_module(part).\n:- set_prolog_flag(occurs_check, true).\nmain :- knot.",
           'part.pl'-":- module(part, [knot/0]).\nknot :- equal(Y, g(Y)).\nequal(T, T)."],
          '.', Found).

:- end_tests(own_flag).

:- begin_tests(chr).

test(generated_code_has_no_sites, Found == 0-[]) :-
    lines(":- use_module(library(chr)).\n:- chr_constraint top/1.\n\c
           top(A) \\ top(B) <=> A >= B | true.\nmain :- top(1), top(2).\n", Found).

test(a_site_has_the_line_of_its_rule, Found == [5-possible]) :-
    check(['p.pl'-":- use_module(library(chr)).\n:- chr_constraint has/2, count/1.\n\c
                   main :- has(y, A), has(y, (A->_)), count(0).\n\c
                   step @ count(N) <=> N < 3 | M is N + 1, count(M).\n\c
                   once @ has(X, A) \\ has(X, B) <=> A = B.\n"],
          'p.pl', Run),
    findall(Line-Evidence,
            ( member(Finding, Run.json.findings), _{line:Line, evidence:Evidence} :< Finding ),
            Found).

test(a_rule_leads_into_plain_clauses, Found == 1-['rules.pl':5]) :-
    lines(['p.pl'-":- use_module(rules).\nmain :- has(y, A), has(y, [A]).\n",
           'rules.pl'-":- module(rules, [has/2]).\n:- use_module(library(chr)).\n\c
                       :- chr_constraint has(+, ?).\n\c
                       has(X, A), has(X, B) ==> equal(A, B).\nequal(T, T).\n"],
          'p.pl', Found).

test(the_store_has_no_sites_beside_an_unknown_goal, Found == 1-[3]) :-
    lines(":- use_module(library(chr)).\n:- chr_constraint has/2.\n\c
           main(Goal, A) :- call(Goal), has(A, A).\n\c
           has(X, _) \\ has(X, _) <=> true.\n", Found).

test(a_checked_rule_is_no_site, Found == 0-[]) :-
    lines(":- use_module(library(chr)).\n:- chr_constraint has/2.\n\c
           main :- has(y, A), has(y, [A]).\n\c
           has(X, A) \\ has(X, B) <=> unify_with_occurs_check(A, B).\n", Found).

:- end_tests(chr).

:- begin_tests(projects).

pack([ 'kit/pack.pl'-"name(kit).\nversion('1.0.0').\n",
       'kit/prolog/kit.pl'-":- module(kit, [tie/1]).\n:- use_module(library(kit/core)).\n\c
                            tie(X) :- equal(X, [X]).\n",
       'kit/prolog/kit/core.pl'-":- module(kit_core, [equal/2]).\nequal(T, T).\n"
     ]).

test(a_pack_finds_its_own_library,
     [ forall(member(Path, [kit, '.', 'kit/prolog/kit.pl'])),
       Found == 1-['kit/prolog/kit/core.pl':2]
     ]) :-
    pack(Files),
    lines(Files, Path, Found).

test(search_paths, Found == 1-['lib/core.pl':2]) :-
    lines(['p.pl'-":- use_module(parts(core)), use_module(library(more)).\n\c
                   tie(X) :- equal(X, [X]).",
           'lib/core.pl'-":- module(core, [equal/2]).\nequal(T, T).\n",
           'extra/more.pl'-":- module(more, []).\n"],
          '-p parts=lib -p library=lib:extra p.pl', Found).

test(a_bad_search_path_is_refused,
     forall(member(Option-Cause,
                   ['-p lib'-"ALIAS=DIR", '-p a=nowhere'-"nowhere: no such folder"]))) :-
    format(atom(Script), "sto check ~w p.pl", [Option]),
    session(['p.pl'-"p."], Script, Run),
    assertion(Run.status == 2),
    assertion(holds(Run.err, Cause)).

test(a_module_that_needs_its_loader, Found == 1-['src/rules.pl':2]) :-
    lines(['load.pl'-":- op(700, xfx, user:(~~)).\n:- use_module(src/rules).\n\c
                      tie(X) :- X ~~ [X].\n",
           'src/rules.pl'-":- module(rules, [(~~)/2]).\nT ~~ T.\n"],
          '.', Found).

test(files_that_call_each_other_are_one_program, Found == 1-['b.pl':1]) :-
    lines(['a.pl'-"tie(X) :- equal(X, [X]).\n", 'b.pl'-"equal(T, T).\n"], '.', Found).

test(a_part_that_is_consulted_at_run_time,
     [ forall(member(Loader-Part,
                     [ "start :- part(File), consult(File).\npart('rules.pl')."-"T ~~ T.",
                       "start :- ensure_loaded(rules)."-"~~(T, T).",
                       "start :- [rules]."-"T ~~ T."
                     ])),
       Found == 1-['rules.pl':1]
     ]) :-
    string_concat(":- module(m, [tie/1]).\n:- op(700, xfx, ~~).\n:- initialization(start).\n\c
                   tie(X) :- X ~~ [X].\n", Loader, Main),
    check(['main.pl'-Main, 'rules.pl'-Part], '--level=confirmed .', Run),
    places(Run, Places),
    findall(File:Line, member(File:Line:_-_, Places), Lines),
    Found = Run.status-Lines.

test(a_site_in_an_entry_is_put_in_the_file_of_the_entry, Found == 1-['store.pl':none]) :-
    check(['main.pl'-":- module(main, []).\n:- use_module(store).\n",
           'store.pl'-":- module(store, [item/1, add/1]).\n:- dynamic item/1.\n\c
                       add(Clause) :- assertz(Clause).\n"],
          '.', Run),
    places(Run, Places),
    findall(File:Line, member(File:Line:_-dynamic_call, Places), Lines),
    Found = Run.status-Lines.

test(an_entry_is_taken_once, Entries == [['tie(-)'], []]) :-
    pack(Files),
    check(Files, '--entry="tie(-)" kit/prolog/kit.pl kit/prolog/kit/core.pl', Run),
    findall(Some, ( member(File, Run.json.files), get_dict(entries, File, Some) ), Entries).

test(the_command_starts_without_its_run_bit, Status == 1) :-
    session(['p.pl'-"tie(X) :- X = [X].", 'lib/none.pl'-""],
            'swipl "$(readlink -f "$(command -v sto)")" check -p a=lib p.pl', Run),
    Status = Run.status.

:- end_tests(projects).

:- begin_tests(noise).

test(unrelated_code_is_no_site,
     [ forall(member(Last, ["size(J, N)", "Tally = tally(0, _), nb_setarg(1, Tally, 1)"])),
       Found == 0-[]
     ]) :-
    format(string(Text),
           ":- use_module(library(clpfd)).\n\c
            size([], 0).\nsize([_|T], N) :- size(T, M), N #= M + 1.\n\c
            join([], L, L).\njoin([H|T], L, [H|R]) :- join(T, L, R).\n\c
            main(L, N) :- join(L, [_], K), join(K, [_], J), nonvar(J), ~w.\n", [Last]),
    lines(['p.pl'-Text], '--entry="main(+, -)" p.pl', Found).

:- end_tests(noise).
