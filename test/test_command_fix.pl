:- module(test_command_fix, []).
:- encoding(utf8).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(support/command).

:- begin_tests(fix).

test(typed_checks_clean_and_rejects_self_application, Out == "yes\nno no\nno no\n") :-
    session(['typed.pl'-project('examples/typed.pl'),
             'ask.pl'-"ask(G) :- ( \\+ G -> write(no) ; write(yes) ).\n\c
                       go :- ask(typed(app(F,F), [F-_], _)), write(' '),\n\c
                             ask(\\+ typed(lam(f,lam(x,app(f,x))), [], _)), nl, halt.\n"],
            'swipl -g "ask(typed(app(F,F), [F-_], _)), nl" -t halt typed.pl ask.pl && \c
             sto fix --write typed.pl >&2 && \c
             sto check --entry="typed(?, ?, ?)" typed.pl >&2 && \c
             swipl -g go typed.pl ask.pl && \c
             LD_PRELOAD= gprolog --consult-file typed.pl --consult-file ask.pl --entry-goal go | \c
             tail -n 1',
            Run),
    Out = Run.out.

% Each clause makes a cycle when its predicate is called with ?(A, A).
form("p(X, f(X)).", "p(X, f(X1)) :- unify_with_occurs_check(X, X1).").
form("p(X, f(X)) :- % Why.\n    !,\n    true.",
     "p(X, f(X1)) :- % Why.\n    unify_with_occurs_check(X, X1),\n    !,\n    true.").
form("p(X, f(X)) :- fail ; true.", "p(X, f(X1)) :- unify_with_occurs_check(X, X1), ( fail ; true ).").
form("p(X, [X|X1]) :- X1 = [].", "p(X, [X2|X1]) :- unify_with_occurs_check(X, X2), X1 = [].").
form("p(X, Y) :- X /* a */ = /* b */ (f(Y)).",
     "p(X, Y) :- unify_with_occurs_check(X /* a */, /* b */ (f(Y))).").
form("p(X, Y):-X=f(Y).", "p(X, Y):- unify_with_occurs_check(X, f(Y)).").
form("p(X, Y) :- =(X, f(Y)).", "p(X, Y) :- unify_with_occurs_check(X, f(Y)).").
form("p(X, Y) :- \\+ X \\= f(Y).", "p(X, Y) :- \\+ \\+ unify_with_occurs_check(X, f(Y)).").
form("p(X, Y) => X = f(Y).", "p(X, Y) => unify_with_occurs_check(X, f(Y)).").
form("p --> [_].", "p --> [_], call(unify_with_occurs_check).").
form("p(X, Y) :- g(X, [f(Y)], _).\ng(X) --> [X].",
     "p(X, Y) :- g(X, [f(Y)], _).\ng(X) --> [X1], { unify_with_occurs_check(X, X1) }.").
form("p(X, Y) :- once(arg(1, f(g(X)), Y)).",
     "p(X, Y) :- once((arg(1, f(g(X)), Argument1), unify_with_occurs_check(Argument1, Y))).").
form("p(X, Y) :- maplist(=, [X], [f(Y)]).",
     "p(X, Y) :- maplist(unify_with_occurs_check, [X], [f(Y)]).").
form("p(X, Y) :- call([A, B]>>(A = f(B)), X, Y).",
     "p(X, Y) :- call([A, B]>>(unify_with_occurs_check(A, f(B))), X, Y).").
form("p(X, Y) :- X =.. [f, Y].",
     "p(X, Y) :- ( nonvar(X) -> X =.. Parts1, unify_with_occurs_check(Parts1, [f, Y]) ; \c
      Built1 =.. [f, Y], unify_with_occurs_check(Built1, X) ).").

test(each_form_gets_its_check, [forall(form(Old, New)), Found == 0-Expected]) :-
    session(['a.pl'-Old],
            'ask() { swipl -g "p(A, A) -> write(yes) ; write(no)" -t halt "$1"; }; \c
             sto fix --entry="p(?, ?)" --output=b.pl a.pl >&2 && ask a.pl && ask b.pl && cat b.pl',
            Run),
    Found = Run.status-Run.out,
    string_concat("yesno", New, Expected).

before("% é  \n\neq(X, X).\t% Same.\np(É) :-\n\teq(É, f(É)),\n\tq(É, É).\nq(A, [A]) :-\n\ttrue.").
after("% é  \n\neq(X, X1) :- unify_with_occurs_check(X, X1).\t% Same.\n\c
       p(É) :-\n\teq(É, f(É)),\n\tq(É, É).\n\c
       q(A, [A1]) :-\n\tunify_with_occurs_check(A, A1),\n\ttrue.").

test(all_else_stays_byte_for_byte,
     [ forall(member(Options, [ [], [bom(true)], [newline(dos)], [encoding(iso_latin_1)],
                                [encoding(utf16le), bom(true), newline(dos)],
                                [encoding(utf16be), bom(true)]
                              ])),
       Status == 0
     ]) :-
    before(Before),
    after(After),
    session(['a.pl'-saved(Options, Before), expected-saved(Options, After)],
            'fix() { sto fix --entry="eq(?, ?)" --entry="q(?, ?)" "$@"; }; \c
             fix --write a.pl && cmp a.pl expected && test -z "$(fix a.pl)"',
            Run),
    Status = Run.status.

test(the_default_is_a_patch,
     [ forall(member(Options, [[], [bom(true), newline(dos)], [encoding(iso_latin_1)]])),
       Status == 0
     ]) :-
    before(Before),
    after(After),
    session(['a b.pl'-saved(Options, Before), old-saved(Options, Before),
             expected-saved(Options, After)],
            'sto fix --entry="eq(?, ?)" --entry="q(?, ?)" "a b.pl" >diff && cmp "a b.pl" old && \c
             patch --binary -p0 <diff && cmp "a b.pl" expected',
            Run),
    Status = Run.status.

test(writing_replaces_the_file_and_keeps_mode_and_link, Out == "750\na.pl\nlink.pl\nold\n") :-
    session(['a.pl'-"p(X) :- q(X, X).\nq(X, Y) :- X = f(Y).\n"],
            'chmod 750 a.pl; ln -s a.pl link.pl; ln a.pl old; sto fix --write link.pl >&2 && \c
             test -L link.pl && grep -q occurs a.pl && ! grep -q occurs old && \c
             stat -c %a a.pl && ls -A',
            Run),
    Out = Run.out.

test(a_site_in_a_library_is_listed_with_its_remedy) :-
    session(['a.pl'-"p(X, Y) :- X = f(Y).\nq(X) :- append([], [f(X)], [X]).\n"],
            'sto fix --any-caller --write a.pl', Run),
    assertion(Run.status == 1),
    forall(member(Part, ["a.pl:2:9: warning", "with_occurs_check/1", "Fixed 1 site, with 1 left"]),
           assertion(holds(Run.out, Part))).

% After nb_linkarg/3, the analysis trusts not even a new variable.
test(edits_come_to_an_end_where_sites_remain, Found == 1-"") :-
    session(['a.pl'-"p(X, Y, M) :- nb_linkarg(1, X, f(Y)), g(Y, X, Y), X =.. Y, M:X.\n\c
                     g(X) --> [X], !, { true }, [].\n"],
            'sto fix --write a.pl >&2; cp a.pl once; sto fix --write a.pl >&2; status=$?; \c
             cmp a.pl once; exit $status',
            Run),
    Found = Run.status-Run.out.

test(a_dynamic_clause_is_left_as_it_is, Found == 1-"") :-
    session(['a.pl'-":- dynamic eq/2.\neq(X, X).\np(X) :- eq(X, f(X)).\n"],
            'cp a.pl old; sto fix --write a.pl >&2; status=$?; cmp a.pl old; exit $status', Run),
    Found = Run.status-Run.out.

test(a_file_that_does_not_load_is_left_alone, Found == 2-"") :-
    session(['a.pl'-"p(X) :- X = f(X).\nbad(.\n"],
            'cp a.pl old; sto fix --write a.pl; status=$?; cmp a.pl old; exit $status', Run),
    Found = Run.status-Run.out.

test(an_output_that_cannot_be_written) :-
    session(['a.pl'-"p(X) :- q(X, X).\nq(X, Y) :- X = f(Y).\n"], 'sto fix --output=no/b.pl a.pl', Run),
    assertion(Run.status == 2),
    assertion(holds(Run.err, "no/b.pl cannot be written")).

:- end_tests(fix).
