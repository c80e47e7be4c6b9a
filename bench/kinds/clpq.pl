% The balance of a loan, in linear constraints.

:- use_module(library(clpq)).

input(Size, Size).

run(Loans, Payments) :-
    findall(Payment, ( between(1, Loans, Amount), loan(6, Amount, Payment) ), Payments).

loan(0, Balance, _) :- !, { Balance = 0 }.
loan(Years, Balance, Payment) :-
    { Next = Balance*21/20 - Payment },
    Fewer is Years - 1,
    loan(Fewer, Next, Payment).
