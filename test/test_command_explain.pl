:- module(test_command_explain, []).
:- use_module(library(plunit)).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(lists), [member/2]).
:- use_module(support/command, [holds/2, session/3]).

explain(Arguments, Status, Out, Err) :-
    format(atom(Script), "echo 'input(X, X).' > ../in; sto explain ~w < ../in", [Arguments]),
    session([ 'p.pl' - ":- module(p, []).
:- op(700, xfx, is_like).
:- initialization(writeln(started)).
:- writeln(loading).
keyed(one, T, f(T)).
keyed(two, _, _).
A is_like B :- true,
    Inner = g(A), B = f(Inner).
main :- write(hello), halt.
",
              'sound.pl' - ":- use_module(library(sto)).\n:- sound_unification.\ntwin(T, T).\n",
              'broken.pl' - "p(.\n"
            ],
            Script, Run),
    _{status:Status, out:Out, err:Err} :< Run.

says(Arguments, Expected, Parts) :-
    explain(Arguments, Status, Out, Err),
    assertion(Status-Err == Expected-""),
    forall(member(Part, Parts), assertion(holds(Out, Part))).

:- begin_tests(explain_equations).

test(a_run_that_meets_the_check_uses_the_given_names) :-
    says("'f(Left, 1) = f(a(Left), 2).'", 1,
         [ "f(Left, 1) = f(a(Left), 2) is subject to occurs check (STO).",
           "2. occurs check on Left = a(Left)"
         ]).

test(verdicts,
     forall(member(System-Status,
                   [ "'t(X,X,X) = t(a,f(Y),f(g(Y)))'"-1, "X = -1"-0, "-1 = X"-0, "a = b"-0,
                     "'t(X,X,X,X) = t(f(Y),f(k(Z)),g(Z),g(k(Y)))'"-0,
                     "'X = a, X = f(Y), X = f(g(Y))'"-1, "'(X = Y, X = Y), Y = a'"-0
                   ]))) :-
    says(System, Status, ["subject to occurs check"]).

test(the_run_on_a_system_starts_from_its_equations) :-
    says("'X = f(Y), Y = g(X)'", 1,
         [ "X = f(Y), Y = g(X) is subject to occurs check (STO).",
           "{X = f(Y), Y = g(X)}\n  1. eliminate"
         ]).

:- end_tests(explain_equations).

:- begin_tests(explain_run).

verdict("'keyed(two, X, X)' p.pl", 1,
        [ "the head of a clause of p:keyed/3, at p.pl:5:1.",
          "keyed(two, X, X) = keyed(one, T, f(T)) is subject to occurs check (STO).",
          "SWI-Prolog fails."
        ]).
verdict("'X is_like X' p.pl", 1, ["a goal of p:is_like/2, at p.pl:8:19.", "X = f(g(X)) is"]).
verdict("'twin(X, f(X))' sound.pl", 1, ["twin/2, at sound.pl:3:1."]).
verdict("'append([], X, [a|X])'", 1, ["lists:append/3, at ", "lists.pl:"]).
verdict("'read(input(Y, f(Y)))'", 1, ["in the goal itself", "(STO)"]).
verdict("'assertz(p(X, X)), p(Y, f(Y))'", 1, ["p/2, which was asserted."]).
verdict("'numlist(1, 99, L), append(L, X, A), append(L, f(X), B), A = B'", 1,
        ["     ...\n100. occurs check on X = f(X)"]).
verdict("'keyed(two, a, b)' p.pl", 0, ["The goal succeeds, and its run is not subject"]).
verdict("'member(X, [a, f(X)])'", 0, ["(NSTO)", "Only its first answer"]).
verdict("'member(X, [a, f(X)]), fail'", 1, ["(STO)"]).
verdict("fail", 0, ["The goal fails"]).

test(verdicts, forall(verdict(Arguments, Status, Parts))) :-
    string_concat("--run ", Arguments, All),
    says(All, Status, Parts).

test(only_the_goal_writes,
     Out == "hello\nThe goal halts, and its run is not subject to occurs check (NSTO).\n") :-
    explain("--run=main p.pl", 0, Out, "").

complaint("'X = a, foo'", "needs an equation").
complaint("--run", "requires an argument").
complaint("--run 'a('", "Syntax error").
complaint("--run true none.pl", "none.pl: no such file").
complaint("--run true p.pl sound.pl", "at most one file").
complaint("--run true --iso", "no option --iso").
complaint("--run true broken.pl", "broken.pl:1:").
complaint("--run nothing p.pl", "Unknown procedure: p:nothing/0").
complaint("--run 'throw(up)'", "raised an exception: up").
complaint("--timeout=1 --run 'repeat, fail'", "not finished after 1 s").

test(no_verdict, forall(complaint(Arguments, Part))) :-
    explain(Arguments, Status, Out, Err),
    assertion(Status-Out == 2-""),
    assertion(holds(Err, Part)).

:- end_tests(explain_run).
