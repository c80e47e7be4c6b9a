:- module(lint, []).
:- use_module(library(check), [check/0]).

/** <module> Loads one file and runs check/0 on it

scripts/lint starts Prolog so that any warning makes the exit status nonzero.
*/

main :-
    current_prolog_flag(argv, [File]),
    load_files(user:File, [imports([])]),
    % The examples need the occurs check on purpose, and the tests even more.
    forall(clause(check:checker(sto:_, _), true, Checker), drop(Checker)),
    set_prolog_flag(verbose, silent),
    check,
    halt.

drop(Clause) :-
    dynamic(check:checker/2),
    erase(Clause).
