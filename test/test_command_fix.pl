:- module(test_command_fix, []).
:- encoding(utf8).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2, nth1/3]).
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
form("p(X, f(X)) :- fail ; true.",
     "p(X, f(X1)) :- unify_with_occurs_check(X, X1), ( fail ; true ).").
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

before("% é  \n\neq(X, X).\t% Same.\np(É) :-\n\teq(É, f(É)),\n\tq(É, É).\n\c
        q(A, [A]) :-\n\ttrue.").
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

test(what_no_edit_may_touch,
     [ forall(member(Text-Remedy,
                     [ "open(Box, Item) :- Box = box(Box, Item)."-"probably misnamed",
                       "p(X) :- Y = f(X), X = Y."-"probably misnamed",
                       "p(X) :- memberchk(X, [f(X)])."-"probably misnamed",
                       ":- dynamic eq/2.\neq(X, Y) :- var(X), !, X == Y.\np(X) :- eq(X, f(X))."-
                           "with_occurs_check/1",
                       ":- dynamic eq/2.\nr(C) :- assertz(C).\np(X) :- eq(X, f(X))."-
                           "with_occurs_check/1",
                       ":- dynamic eq/2.\nr :- assertz((eq(X, _) :- nonvar(X))).\n\c
                        p(X) :- eq(X, f(X))."-"with_occurs_check/1",
                       "member(_, _).\np(X, L) :- L = [f(X)|_], memberchk(X, L)."-
                           "with_occurs_check/1",
                       "p(X) :- D = _{k:f(X)}, L = [X], member(D.k, L)."-"with_occurs_check/1"
                     ])),
       Status == 1
     ]) :-
    session(['a.pl'-Text],
            'cp a.pl old; sto fix --write a.pl; status=$?; cmp a.pl old && exit $status; exit 3',
            Run),
    Status = Run.status,
    assertion(holds(Run.out, Remedy)),
    assertion(\+ holds(Run.out, "sto fix")).

test(a_file_that_does_not_load_is_left_alone, Found == 2-"") :-
    session(['a.pl'-"p(X) :- X = f(X).\nbad(.\n"],
            'cp a.pl old; sto fix --write a.pl; status=$?; cmp a.pl old; exit $status', Run),
    Found = Run.status-Run.out.

test(an_output_that_cannot_be_written) :-
    session(['a.pl'-"p(X) :- q(X, X).\nq(X, Y) :- X = f(Y).\n"],
            'sto fix --output=no/b.pl a.pl', Run),
    assertion(Run.status == 2),
    assertion(holds(Run.err, "no/b.pl cannot be written")).

:- end_tests(fix).

:- begin_tests(lookups).

test(a_type_checker_is_sound_afterwards_in_another_prolog, Out == "yes\nno yes\n") :-
    session(['a.pl'-"has(Scope, name(N), T) :- member(N-T, Scope).\n\c
                     has(Scope, fun(N, B), (A->R)) :- has([N-A|Scope], B, R).\n\c
                     has(Scope, use(F, X), R) :- has(Scope, F, (A->R)), has(Scope, X, A).\n",
             'ask.pl'-"ask(E) :- ( \\+ has([], fun(x, E), _) -> write(no) ; write(yes) ).\n\c
                       go :- ask(use(name(x), name(x))), write(' '), ask(name(x)), nl, halt.\n"],
            'swipl -g "ask(use(name(x), name(x))), nl" -t halt a.pl ask.pl && \c
             sto fix --write a.pl >&2 && sto check --any-caller a.pl >&2 && \c
             LD_PRELOAD= gprolog --consult-file a.pl --consult-file ask.pl --entry-goal go | \c
             tail -n 1',
            Run),
    Out = Run.out.

test(the_edits_read_as_written_by_hand, Out == Expected) :-
    session(['a.pl'-":- dynamic known/2.\n\c
                     a(T, L) :- member(x-T, L).\n\c
                     b(T, L) :- memberchk(x-T, L).\n\c
                     c(K, T) :-\n    known(K, T).\n"],
            'sto fix --entry="a(?, ?)" --entry="b(?, ?)" --entry="c(+, ?)" --write a.pl >&2; \c
             cat a.pl',
            Run),
    Out = Run.out,
    Expected = ":- dynamic known/2.\n\c
                a(T, L) :- member(x-T1, L), unify_with_occurs_check(T, T1).\n\c
                b(T, L) :- once((member(x-T1, L), unify_with_occurs_check(T, T1))).\n\c
                c(K, T) :-\n    known(K, T1),\n    unify_with_occurs_check(T, T1).\n".

test(an_unknown_goal_elsewhere_does_not_stop_a_lookup_of_facts) :-
    session(['a.pl'-":- dynamic eq/2.\neq(A, A).\np(X) :- eq(X, f(X)).\nrun(G) :- call(G).\n"],
            'sto fix --write a.pl', Run),
    assertion(holds(Run.out, "Fixed 1 site, with 1 left")).

lookup("member(X, L)").
lookup("member(f(X, Y, Y), L), R = Y").
lookup("lists:member(g(X), L)").
lookup("\\+ member(X, L)").
lookup("memberchk(X, L)").
lookup("memberchk(g(X), L), memberchk(R, L)").
lookup("select(X, L, R)").
lookup("select(X, L, R, M), M = [X|_]").
lookup("selectchk(X, L, R)").
lookup("selectchk(X, L, a, R)").
lookup("nth0(R, L, X)").
lookup("nth1(2, L, X)").
lookup("nth1(_, L, X, R)").
lookup("last(L, X)").
lookup("nextto(X, R, L)").
lookup("findall(X, member(X, L), Found), length(Found, R)").
lookup("list_to_assoc([k-L], A), get_assoc(k, A, [X|R])").
lookup("list_to_rbtree([k-L], T), rb_lookup(k, [X|R], T)").
lookup("fact(X, L)").
lookup("fact(g(X), [R|L])").

% Prints the first answers, or the error, of each lookup for a range of calls. The oracle is the
% original text under the flag.
asker("go :- forall(( clause(p(N, _, _, _), _), call_of(X, L, R) ),\n\c
             ( catch(findall(X-L-R, limit(5, p(N, X, L, R)), All), \c
                     error(E, _), functor(E, All, _)),\n\c
               ( cyclic_term(All) -> print(N-cyclic) ; numbervars(All, 0, _), print(N-All) ), \c
               nl )).\n\c
       call_of(X, L, R) :- member(X, [A, a, g(A), f(A, B, g(B))]),\n\c
           member(L, [[], [g(A), a, A], [g(g(A)), f(g(A), B, g(B)), g(a)], [B, g(B)]]),\n\c
           member(R, [_, A, [a, A], [g(B)]]).\n\c
       call_of(a, _, [A, g(A)]).\n").

test(each_lookup_answers_as_under_the_flag, Found == 0-"") :-
    findall(Clause,
            ( findall(Goal, lookup(Goal), Goals),
              nth1(Number, Goals, Body),
              format(string(Clause), "p(~d, X, L, R) :- ~w, nonvar(X-L-R).~n", [Number, Body])
            ),
            Clauses),
    atomics_to_string([":- dynamic fact/2.\nfact(A, [g(A)|_]).\nfact(a, []).\nfact(g(A), [A|_]).\n"
                      | Clauses
                      ], Text),
    asker(Asker),
    session(['a.pl'-Text, 'ask.pl'-Asker],
            'ask() { swipl -g "set_prolog_flag(occurs_check, $2), go" -t halt $1 ask.pl; }; \c
             sto fix --any-caller --output=b.pl a.pl >&2 && \c
             test -z "$(sto fix --any-caller b.pl)" && \c
             ask a.pl true >flag && ask b.pl false >fixed && ask a.pl false >plain && \c
             ! cmp -s flag plain && diff flag fixed',
            Run),
    Found = Run.status-Run.out.

:- end_tests(lookups).
