:- module(test_command_modes, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [last/2, member/2, subset/2]).
:- use_module(support/command).

has_row(Run, Words) :-
    split_string(Run.out, "\n", "", Lines),
    member(Line, Lines),
    normalize_space(string(Words), Line),
    !.

finding_kinds(Run, Kinds) :-
    [File] = Run.json.files,
    findall(Kind, ( member(Finding, File.findings), get_dict(kind, Finding, Kind) ), Kinds).

:- begin_tests(modes).

test(declared_and_inferred_modes) :-
    session(['a.pl'-":- use_module(library(sto)).\n:- moding(app(+,+,-)).\n\c
                     app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n\c
                     len([], 0).\nlen([_|T], s(N)) :- len(T, N).\n"],
            'sto modes a.pl', Run),
    assertion(Run.status == 0),
    assertion(holds(Run.out, "len(+,-) (inferred)")),
    assertion(has_row(Run, "app(+,+,-) yes yes yes yes yes yes - - \c
                            occurs check free (well moded); unification free")).

test(a_declared_moding_that_is_not_proved_is_a_finding) :-
    session(['a.pl'-":- use_module(library(sto)).\n:- moding(eq(?,?)).\neq(X, X).\n"],
            'sto modes a.pl', Run),
    assertion(Run.status == 1),
    assertion(holds(Run.out, "not proved")).

test(comments_that_the_clauses_follow) :-
    session(['a.pl'-"%!  twice(+X:atom,\n%!        -Pair) is det.\n%\n%   Text.\ntwice(X, X-X).\n\c
                     %!  word(-W)// is det.\nword(a) --> [a].\n\c
                     %!  any(?X).\nany(_).\n"],
            'sto modes --pldoc a.pl', Run),
    assertion(Run.status == 0),
    assertion(holds(Run.out, "\ntwice(+,-) ")).

test(comments_that_the_clauses_do_not_follow) :-
    session(['a.pl'-"%!  p(+X, -Y) is det.\np(X, f(X, _)).\n\c
                     %!  gone(+X) is det.\n\n%!  broken(+X is det.\n"],
            'sto modes --pldoc a.pl', Run),
    assertion(Run.status == 1),
    forall(member(Part, [ "a.pl:2:", "[mode_not_followed]", "a.pl:3:", "[stray_comment]",
                          "a.pl:5:", "[unreadable_comment]", "3 warnings."
                        ]),
           assertion(holds(Run.out, Part))).

test(each_style_of_header_is_checked, forall(header_style(Opening, Closing))) :-
    format(string(Text),
           "~w count(+Items, -N) is det.~w~ncount([], 0).~n\c
            count([_|Items], N) :- N is Rest+1, count(Items, Rest).~n\c
            ~w first(X) is multidet.~w~nfirst(1).~n", [Opening, Closing, Opening, Closing]),
    json_session(['a.pl'-Text], 'sto modes --pldoc --format=json a.pl', Run),
    assertion(Run.status == 1),
    finding_kinds(Run, Kinds),
    assertion(Kinds == [mode_not_followed, unreadable_comment]).

header_style('%!', '').
header_style('%%', '').
header_style('/**', ' */').
header_style('/**\n *', '\n *\n * not(+a, header\n */').

test(plain_text_is_no_header) :-
    session(['a.pl'-"/** <module> Things (all, -ish)\n*/\n%%%%%%%%\n%% Helpers (old, +new)\n\c
                     %% this is slow.\n%% p(X) is true if X is small.\np(1).\n"],
            'sto modes --pldoc a.pl', Run),
    assertion(Run.status == 0),
    assertion(holds(Run.out, "No findings.")).

test(dec10_declarations_are_checked,
     forall(member(Directive, [ "mode count(+,-)", "mode(count(+,-))",
                                "mode ok(-),\n   count(+,-)", "mode([count(+,-), ok(?)])"
                              ]))) :-
    format(string(Text),
           ":- ~w.~nok(1).~ncount([], 0).~ncount([_|Items], N) :- N is Rest+1, count(Items, Rest).",
           [Directive]),
    json_session(['a.pl'-Text], 'sto modes --format=json a.pl', Run),
    assertion(Run.status == 1),
    finding_kinds(Run, Kinds),
    assertion(Kinds == [mode_not_followed]).

test(dec10_declarations_that_hold) :-
    session(['a.pl'-":- mode wrap(+,-).\nwrap(X, [X]).\n"], 'sto modes a.pl', Run),
    assertion(Run.status == 0),
    assertion(\+ holds(Run.out, "(inferred)")).

test(faulty_dec10_declarations, Kinds == [stray_declaration, unreadable_declaration]) :-
    json_session(['a.pl'-":- mode gone(+).\n:- mode p(in).\np(1).\n"],
                 'sto modes --format=json a.pl', Run),
    finding_kinds(Run, Kinds).

test(inferred_modes_have_outputs, Found == Expected) :-
    json_session(['a.pl'-"leaves(Tree, List) :- leaves(Tree, List, []).
                          leaves(leaf(X), [X|Rest], Rest).
                          leaves(L-R, List, Rest) :- leaves(L, List, Mid), leaves(R, Mid, Rest).
                          small(X) :- X < 10.
                          counted(X) :- nb_getval(count, X)."],
                 'sto modes --format=json a.pl', Run),
    [File] = Run.json.files,
    findall(Mode, ( member(Row, File.rows), get_dict(mode, Row, Mode) ), Found),
    Expected = ['leaves(+,-)', 'leaves(-,+)', 'leaves(+,-,+)', 'leaves(-,+,-)', 'small(+)', null],
    last(File.rows, Last),
    assertion(Last.violation.reason == global_variable).

test(a_wide_predicate_gets_outputs_too) :-
    session(['a.pl'-"sums(A, S, B, T, C, U, D, V) :- S is A+1, T is B+S, U is C+T, V is D+U."],
            'sto modes a.pl', Run),
    assertion(holds(Run.out, "sums(+,-,+,-,+,-,+,-) (inferred)")).

test(a_fault_that_two_files_reach_is_one_finding) :-
    session([ 'a.pl'-":- module(a, []).\n:- use_module(b).\n:- mode p(-).\np(X) :- q(X).",
              'b.pl'-":- module(b, [q/1]).\n:- mode q(-).\nq(X) :- r(X).\nr(_)."
            ],
            'sto modes a.pl b.pl', Run),
    assertion(Run.status == 1),
    assertion(holds(Run.out, "\n1 warning.")).

test(a_predicate_without_a_mode_says_why) :-
    session(['a.pl'-"run(Goal) :- call(Goal).\n"], 'sto modes a.pl', Run),
    assertion(has_row(Run, "run/1 no mode is well moded")),
    assertion(holds(Run.out, "line 1, in run(+): call(Goal) cannot be judged")).

% Each proof by a corollary stands beside a `yes` for its premises.
test(a_row_agrees_with_its_conclusion) :-
    json_session(['a.pl'-project('examples/textbook.pl')], 'sto modes --format=json a.pl', Run),
    [File] = Run.json.files,
    forall(member(Proof-Premises, [ well_moded-[well_moded, heads_output_linear],
                                    nicely_moded-[nicely_moded, heads_input_linear],
                                    strictly_moded-[strictly_moded]
                                  ]),
           forall(( member(Row, File.rows), Row.proof == Proof ),
                  assertion(subset(Premises, Row.properties)))),
    assertion(( member(Other, File.rows), get_dict(proof, Other, other_modes) )).

test(the_table_fits_100_columns, Long == []) :-
    length(Letters, 120),
    maplist(=(0'w), Letters),
    format(string(Text), "~s(X, X).~nrun(Goal) :- call(Goal, ~s).~n", [Letters, Letters]),
    session(['a.pl'-project('examples/textbook.pl'), 'b.pl'-Text], 'sto modes a.pl b.pl', Run),
    split_string(Run.out, "\n", "", Lines),
    assertion(has_row(Run, "run/1 no mode is well moded")),
    findall(Line, ( member(Line, Lines), string_length(Line, Length), Length > 100 ), Long).

test(a_file_without_predicates) :-
    session(['a.pl'-":- module(a, []).\n"], 'sto modes a.pl', Run),
    assertion(Run.status == 0),
    assertion(has_row(Run, "no predicates")).

test(a_violation_may_show_a_dict) :-
    session(['a.pl'-":- mode point(-).\npoint(_{x:1}).\n"], 'sto modes a.pl', Run),
    assertion(Run.status == 1),
    assertion(holds(Run.out, "of the head point(_{x:1})")).

test(an_unknown_format, Status == 2) :-
    session(['a.pl'-"p."], 'sto modes --format=sarif a.pl', Run),
    assertion(holds(Run.err, "only text and json")),
    Status = Run.status.

test(a_file_that_does_not_load, Status == 2) :-
    session(['a.pl'-"bad(."], 'sto modes a.pl', Run),
    Status = Run.status.

:- end_tests(modes).
