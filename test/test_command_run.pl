:- module(test_command_run, []).
:- use_module(library(plunit)).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(lists), [member/2]).
:- use_module(support/command, [holds/2, session/3]).

/** <module> sto run

The oracle for all but the occurs check is swipl itself, with the same words.
*/

project([ 'main.pl' - ":- use_module(parts/types). :- ensure_loaded(parts/facts).
                       :- initialization(main, main).
                       main :- forall(member(P, [same, fact]), report(call(P, X, f(X)))).
                       report(Goal) :- ( Goal -> writeln(cycle) ; writeln(none) ).",
          'parts/types.pl' - ":- module(types, [same/2]).\n\nsame(X, X).",
          'parts/facts.pl' - "fact(X, X)."
        ]).

echo(":- initialization(main, main).
      main(Words) :- current_prolog_flag(argv, Argv), print(Words-Argv), nl,
                     ( getenv('STO_RUN_ON_CYCLE', _) -> writeln(leaked) ; true ).").

%   like_swipl(Program, Script): Script has ~w for the command.

like_swipl(Echo, Script) :-
    echo(Echo),
    member(Script, [ "~w p.pl", "~w p.pl a 'b c' '' 12", "~w p.pl -g x --on-cycle=error --help -h",
                     "~w p.pl -- -x", "~w p.pl a -- b", "~w p.pl --version",
                     "echo 'other.' >q.pl; ~w p.pl q.pl a", "cp p.pl script; ~w script a"
                   ]).
like_swipl(":- initialization(main, main). main :- read(X), read(Y), print(X+Y), nl.",
           "echo 'one. two.' | ~w p.pl").
like_swipl("p(1).", "echo 'p(X).' | ~w p.pl 2>/dev/null").
like_swipl(":- initialization(main, main). main :- halt(7).", "~w p.pl").
like_swipl(":- initialization(main, main). main :- fail.", "~w p.pl").
like_swipl(":- initialization(main, main). main :- throw(ball).", "~w p.pl").
like_swipl(":- initialization(main, main). main. broken(.", "~w p.pl").
like_swipl(":- initialization(main). main :- writeln(loaded), halt(3).", "~w p.pl").

% Each of the two runs has a folder of its own.
outcome(Program, Script, Command, Status-Out-Err) :-
    format(string(Line), Script, [Command]),
    format(string(Whole), "(~w) 2>err; s=$?; sed \"s|$(pwd -P)||g\" err >&2; exit $s", [Line]),
    session(['p.pl'-Program], Whole, Run),
    _{status:Status, out:Out, err:Err} :< Run.

bad_input("sto run", "run").
bad_input("sto run -g true", "run").
bad_input("sto run -g", "-g").
bad_input("sto run missing.pl", "missing.pl").
bad_input("sto run parts", "parts").
bad_input("sto run --on-cycle=maybe main.pl", "maybe").
bad_input("sto run --on-cycle", "--on-cycle").
bad_input("sto run --entry=main main.pl", "--entry").

run(Script, Status, Out, Err) :-
    project(Files),
    run(Files, Script, Status, Out, Err).

run(Files, Script, Status, Out, Err) :-
    session(Files, Script, Run),
    _{status:Status, out:Out, err:Err} :< Run.

:- begin_tests(command_run).

test(every_file_is_sound, Out == "cycle\ncycle\nnone\nnone\n") :-
    run("swipl main.pl && sto run main.pl", 0, Out, "").
test(from_any_folder, Out == "none\nnone\nnone\nnone\n") :-
    run("here=$PWD; cd parts && sto run ../main.pl && cd / && sto run \"$here/main.pl\"",
        0, Out, "").
test(odd_file_names, Out == "none\nnone\nnone\nnone\nnone\nnone\n") :-
    run("cp main.pl ./-x.pl; cp main.pl 'a b.pl'
         sto run -- -x.pl && sto run 'a b.pl' && sto run main", 0, Out, "").
test(it_acts_as_swipl_does, [forall(like_swipl(Program, Script)), Found == Expected]) :-
    outcome(Program, Script, swipl, Expected),
    outcome(Program, Script, 'sto run', Found).

test(goals_run_in_order_and_main_does_not, Out == "1\nnone\n") :-
    run("echo 'writeln(toplevel).' > ../in; \c
         sto run -g 'writeln(1)' -g 'report(same(X, f(X)))' main.pl < ../in",
        0, Out, "").
test(a_goal_gives_the_status,
     [forall(member(Goal-Expected, [fail-1, 'throw(ball)'-2, 'halt(5)'-5, 'p('-2])),
      Status-Out == Expected-""]) :-
    format(string(Script), "sto run -g '~w' -g 'writeln(later)' main.pl", [Goal]),
    run(Script, Status, Out, _).

test(an_error_names_file_and_line) :-
    run("sto run --on-cycle=error main.pl", 2, "", Err),
    assertion(holds(Err, "types.pl:3")).
test(a_test_run_finds_its_cycles) :-
    project(Files),
    Tests = ":- use_module(parts/types). :- use_module(library(plunit)).
             :- begin_tests(unit).
             test(finite) :- same(X, f(_)), nonvar(X).
             test(in_the_code) :- same(X, f(X)).
             test(in_the_test) :-
                 X = g(Y), X = g(h(Y)).
             :- end_tests(unit).",
    run(['tests.pl'-Tests|Files],
        "swipl -g run_tests -g halt tests.pl 2>/dev/null >&2 &&
         sto run --on-cycle=error -g run_tests tests.pl 2>&1",
        1, Out, _),
    forall(member(Part, ["types.pl:3", "tests.pl:6", "2 tests failed"]),
           assertion(holds(Out, Part))).

test(the_comparisons_of_tests_are_checked) :-
    Tests = ":- use_module(library(plunit)).
             :- begin_tests(unit).
             test(identical, X == 1) :- X = 1.
             test(unifies, X = f(_)) :- X = f(_).
             test(cycle, X = f(Y)) :- X = Y.
             :- end_tests(unit).",
    run(['tests.pl'-Tests], "sto run -g run_tests tests.pl 2>&1", 1, Out, _),
    forall(member(Part, ["tests.pl:5", "wrong answer", "1 test failed"]),
           assertion(holds(Out, Part))).

test(files_that_are_loaded_later, Out == "none\nnone\nnone\n") :-
    run([ 'p.pl' - ":- autoload(auto, [auto/2]).
                    late :- consult(late), thread_create(consult(apart), T), thread_join(T).",
          'auto.pl' - ":- module(auto, [auto/2]). auto(X, X).",
          'late.pl' - "late(X, X).",
          'apart.pl' - "apart(X, X)."
        ],
        "sto run -g late -g 'forall(member(P, [auto, late, apart]), \c
                                    (call(P, X, f(X)) -> writeln(cycle) ; writeln(none)))' p.pl",
        0, Out, "").
test(the_library_and_the_flag_are_left_alone, Out == "false\n") :-
    run("sto run -g 'member(X, [f(X)]), current_prolog_flag(occurs_check, F), writeln(F)' main.pl",
        0, Out, "").

test(bad_input, forall(bad_input(Script, Culprit))) :-
    run(Script, Status, Out, Err),
    assertion(Status-Out == 2-""),
    assertion(holds(Err, Culprit)).

:- end_tests(command_run).
