:- module(test_command_files, []).
:- encoding(utf8).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(support/command).

% Files as people have them.

check(Files, Run) :-
    json_session(Files, 'sto check --format=json .', Run).

knot("knot(X) :- X = f(X).\n").

:- begin_tests(troubled_files).

test(named_with_line_and_cause,
     forall(member(Text-Message,
                   [ "a.\n:- halt.\n"-"a.pl:2: error: a directive calls halt",
                     "a.\n:- catch(halt(0), _, true).\n"-"a.pl:2: error: a directive calls halt",
                     "a.\n:- abort.\n"-"a.pl:2: error: a directive calls abort",
                     "a.\n:- throw(oops).\n"-"a.pl:2: error: a directive throws oops",
                     "a.\n:- atom_length(_, _).\n"-"a.pl:2: error: atom_length/2: Arguments",
                     "a.\n\tb(x y).\n"-"a.pl:2:5: error: Syntax error",
                     "a.\n:- use_module(nowhere).\n"-"a.pl:2: error: source_sink `nowhere'",
                     "a.\n:- current_prolog_flag(pid, P), process_kill(P, kill).\n"-
                         "a.pl:2: error: the process that loaded it died"
                   ]))) :-
    knot(Knot),
    check(['a.pl'-Text, 'b.pl'-Knot], Run),
    assertion(Run.status == 2),
    assertion(holds(Run.err, Message)),
    places(Run, ['b.pl':1:12-body_unification]).

test(an_endless_directive) :-
    session(['a.pl'-"a.\n:- repeat, fail.\n"], 'sto check --timeout=2 a.pl', Run),
    assertion(Run.status == 2),
    assertion(holds(Run.err, "a.pl:2: error: not finished after 2 s")).

test(the_rest_is_still_checked, Found == 2-['a.pl':3:12-body_unification]) :-
    check(['a.pl'-"bad(.\n:- halt.\nknot(X) :- X = f(X)."], Run),
    places(Run, Places),
    Found = Run.status-Places.

test(directives_run_but_not_main, Out == "0\na.pl\ndirective\n") :-
    session(['a.pl'-"touch(F) :- open(F, write, S), close(S).\n\c
                     main :- touch(main).\n\c
                     :- touch(directive), writeln(noise), read(_).\n\c
                     :- at_halt(touch(at_halt)).\n\c
                     :- initialization(touch(after_load)).\n\c
                     :- initialization(touch(now), now).\n\c
                     :- initialization(main, main).\n\c
                     :- main.\n"],
            'sto check a.pl | grep -c noise; ls', Run),
    Out = Run.out.

test(a_sound_file_is_checked_above_its_directive,
     Found == ['a.pl':2:13-body_unification]-"") :-
    json_session(['a.pl'-":- use_module(library(sto)).\nabove(X) :- X = f(X).\n\c
                          :- sound_unification.\nbelow(X) :- X = f(X).\n\c
                          :- initialization((open(ran, write, _), X = f(X))).\n"],
                 'sto check --format=json a.pl; test ! -e ran || echo ran >&2', Run),
    places(Run, Places),
    Found = Places-Run.err.

test(tables_work_while_loading, Status == 0) :-
    session(['a.pl'-":- table p/0.\np :- p.\n:- \\+ p."], 'sto check --timeout=20 a.pl', Run),
    Status = Run.status.

test(files_do_not_disturb_each_other,
     Found == 1-['b.pl':2:1-head_unification, 'd.pl':1:1-head_unification]) :-
    check(['a.pl'-":- module(m, [p/1]).\neq(_, _).\np(X) :- eq(X, f(X)).",
           'b.pl'-":- module(m, [p/1]).\neq(X, X).\np(X) :- eq(X, f(X)).",
           'c.pl'-"eq(_, _).\np(X) :- eq(X, f(X)).",
           'd.pl'-"eq(X, X).\np(X) :- eq(X, f(X))."],
          Run),
    places(Run, Places),
    Found = Run.status-Places.

test(a_file_does_not_disturb_the_command,
     [ forall(member(First, [ ":- op(1110, xfy, =>), op(200, xfy, [=, -]).",
                              "goal_expansion(member(_, _), fail). maplist(_, _, _).",
                              ":- module(lists, [p/1]).",
                              ":- module(m, [p/1]). :- set_module(base(system)).",
                              ":- set_prolog_flag(occurs_check, error), cd(/).",
                              ":- set_prolog_flag(double_quotes, codes)."
                            ])),
       Found == 1-['a.pl':2:1-head_unification]
     ]) :-
    string_concat(First, "\neq(X, X).\np(X) :- eq(X, f(X)).", Text),
    check(['a.pl'-Text], Run),
    places(Run, Places),
    Found = Run.status-Places.

test(parts_of_a_program_are_checked_with_it,
     Found == 1-['part.pl':1:1-head_unification, 'sub/text.pl':1:15-body_unification]) :-
    check(['load.pl'-":- op(700, xfx, ~~).\n:- [part].\n:- include(sub/text).\n\c
                      go(X) :- X ~~ f(X).",
           'part.pl'-"X ~~ X.",
           'sub/text.pl'-"p('é€', X) :- X = f(X).\n"],
          Run),
    places(Run, Places),
    Found = Run.status-Places.

:- end_tests(troubled_files).

:- begin_tests(ways_to_save).

program(First, Text) :-
    string_concat(First, "\n:- op(700, xfx, ===>).\n\c
                          p('é' ===> Été) :-\n\tq(\"ü\"), Été = f(Été).\nq(_).", Text).

way('bom.pl', "% é", [bom(true)]).
way('crlf.pl', "% é", [newline(dos)]).
way('dec10.pl', ":- mode p(?).", []).
way('declared.pl', ":- encoding(iso_latin_1).", [encoding(iso_latin_1)]).
way('declared8.pl', ":- encoding(utf8).", []).
way('ending.pro', "", []).
way('ending.prolog', "", []).
way('latin1.pl', "% é", [encoding(iso_latin_1)]).
way('script.pl', "#!/usr/bin/env swipl", []).
way('utf16be.pl', "% é", [encoding(utf16be), bom(true)]).
way('utf16le.pl', "% é", [encoding(utf16le), bom(true), newline(dos)]).
way('zero.pl', "% \0\", [newline(dos)]).

test(each_gives_the_same_finding, forall(member(Locale, ['C', 'C.UTF-8', 'no_SUCH.ISO-8859-1']))) :-
    findall(Name-saved(Options, Text), (way(Name, First, Options), program(First, Text)), Files),
    format(atom(Script), "LC_ALL=~w sto check --format=json .", [Locale]),
    json_session(['notes.txt'-"not Prolog"|Files], Script, Run),
    assertion(Run.status-Run.err == 1-""),
    places(Run, Places),
    findall(Name:4:10-body_unification, way(Name, _, _), Expected),
    assertion(Places == Expected),
    forall(member(Finding, Run.json.findings), assertion(Finding.variables == ['Été'])).

test(spaces_and_accents_in_paths,
     [forall(member(Locale, ['C', 'C.UTF-8'])), Places == ['é ü.pl':1:12-body_unification]]) :-
    knot(Knot),
    format(atom(Script),
           "d=$(printf 'd\\303\\251j\\303\\240 vu'); f=$(printf '\\303\\251 \\303\\274.pl'); \c
            mkdir \"$d\"; mv a.pl \"$d/$f\"; \c
            (cd \"$d\"; LC_ALL=~w sto check --format=json \"$f\"); rm -r \"$d\"", [Locale]),
    json_session(['a.pl'-Knot], Script, Run),
    places(Run, Places).

test(a_folder_that_links_to_itself, Places == ['a.pl':1:12-body_unification]) :-
    knot(Knot),
    json_session(['a.pl'-Knot], 'ln -s . again; sto check --format=json .', Run),
    places(Run, Places).

:- end_tests(ways_to_save).
