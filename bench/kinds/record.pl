% A record that holds a tree and a log.

:- use_module(library(assoc)).
:- use_module(library(record)).

:- record ledger(balances, log=[]).

input(Size, Payments) :-
    findall(Account-Number, ( between(1, Size, Number), Account is Number*7 mod 997 ), Payments).

run(Payments, Balances) :-
    empty_assoc(Empty),
    make_ledger([balances(Empty)], Ledger0),
    foldl(book, Payments, Ledger0, Ledger),
    ledger_balances(Ledger, Tree),
    assoc_to_list(Tree, Balances).

book(Account-Amount, Ledger0, Ledger) :-
    ledger_balances(Ledger0, Tree0),
    (   get_assoc(Account, Tree0, Old)
    ->  New is Old + Amount
    ;   New = Amount
    ),
    put_assoc(Account, Tree0, New, Tree),
    ledger_log(Ledger0, Log),
    set_ledger_fields([balances(Tree), log([Account|Log])], Ledger0, Ledger).
