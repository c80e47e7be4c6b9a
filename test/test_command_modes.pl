:- module(test_command_modes, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(support/command).

has_row(Run, Words) :-
    split_string(Run.out, "\n", "", Lines),
    member(Line, Lines),
    normalize_space(string(Words), Line),
    !.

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

test(a_file_that_does_not_load, Status == 2) :-
    session(['a.pl'-"bad(."], 'sto modes a.pl', Run),
    Status = Run.status.

:- end_tests(modes).

:- begin_tests(explain).

test(a_run_that_meets_the_check_uses_the_given_names) :-
    session([], 'sto explain "f(Left, 1) = f(a(Left), 2)."', Run),
    assertion(Run.status == 1),
    assertion(has_row(Run, "f(Left, 1) = f(a(Left), 2) is subject to occurs check (STO).")),
    assertion(has_row(Run, "2. occurs check on Left = a(Left)")).

test(verdicts,
     [ forall(member(Equation-Expected,
                     [ 't(X,X,X) = t(a,f(Y),f(g(Y)))'-1, 'X = -1'-0, 'a = b'-0,
                       't(X,X,X,X) = t(f(Y),f(k(Z)),g(Z),g(k(Y)))'-0
                     ])),
       Status == Expected
     ]) :-
    format(atom(Script), "sto explain '~w'", [Equation]),
    session([], Script, Run),
    Status = Run.status.

:- end_tests(explain).
