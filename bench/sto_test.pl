:- module(bench_sto_test, []).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2, nth1/3, numlist/3]).
:- use_module(library(random), [random_member/2, randseq/3]).
:- use_module(support/measure, [cpu_time/2, print_table/3]).

/** <module> How the STO test scales: on large terms, and on reductions of 3-SAT
*/

:- include('../examples/sat_to_sto').

main :-
    size_table,
    sat_table([20, 30, 40, 50, 60, 70]).

size_table :-
    findall(Row, size_row(Row), Rows),
    print_table('Large terms, best of 3',
                ['Terms', 'N', 'Verdict', 'Seconds', 'Times that of N/10'], Rows).

size_row([Name, Size, Verdict, Seconds, "~1f"-[Ratio]]) :-
    family(Name, Size, Builder),
    Tenth is Size // 10,
    findall(Time, timed_family(Builder, Tenth, _, Time), [Small]),
    timed_family(Builder, Size, Verdict, Seconds),
    Ratio is Seconds / Small.

timed_family(Builder, Size, Verdict, Seconds) :-
    call(Builder, Size, Left, Right),
    aggregate_all(min(Time, Found),
                  ( between(1, 3, _), cpu_time(verdict(Left, Right, Found), Time) ),
                  min(Seconds, Verdict)).

verdict(Left, Right, Verdict) :-
    (   subject_to_occurs_check(Left, Right)
    ->  Verdict = 'STO'
    ;   Verdict = 'NSTO'
    ).

family('lists that unify', 1_000_000, lists([], [])).
family('lists with a clash', 1_000_000, lists([a], [b])).
family('lists with a clash and a cycle', 1_000_000, lists([a, X], [b, f(X)])).
family('lists that end in a choice', 1_000_000, lists(Left, Right)) :-
    choice(Left, Right).
family('N independent choices', 100_000, choices).
family('levels of f(T,T)', 300_000, towers(_, _)).
family('levels of f(T,T) over a cycle', 300_000, towers(X, g(X))).

lists(LeftEnd, RightEnd, Size, Left, Right) :-
    length(Variables, Size),
    numlist(1, Size, Numbers),
    append(Variables, LeftEnd, Left),
    append(Numbers, RightEnd, Right).

% No cheap test settles this.
choice([X, X, X, X], [f(Y), f(k(Z)), g(Z), g(k(Y))]).

choices(Size, Left, Right) :-
    length(Left, Size),
    maplist(choice, Left, Right).

towers(LeftLeaf, RightLeaf, Size, Left, Right) :-
    numlist(1, Size, Levels),
    foldl(level, Levels, LeftLeaf, Left),
    foldl(level, Levels, RightLeaf, Right).

level(_, Term, f(Term, Term)).

sat_table(Sizes) :-
    set_random(seed(37)),
    maplist(sat_row, Sizes, Rows),
    print_table('Reductions of 10 random 3-SAT formulas',
                ['Variables', 'Clauses', 'STO', 'Median seconds', 'Worst seconds'], Rows).

sat_row(VariableCount, [VariableCount, ClauseCount, Sto, "~3f"-[Median], "~3f"-[Worst]]) :-
    ClauseCount is round(4.3 * VariableCount),
    findall(Seconds-Verdict,
            ( between(1, 10, _),
              length(Clauses, ClauseCount),
              maplist(random_clause(VariableCount), Clauses),
              clauses_equation(Clauses, Left = Right),
              cpu_time(verdict(Left, Right, Verdict), Seconds)
            ),
            Results),
    aggregate_all(count, member(_-'STO', Results), Sto),
    keysort(Results, Sorted),
    nth1(6, Sorted, Median-_),
    last(Sorted, Worst-_).

random_clause(VariableCount, Clause) :-
    randseq(3, VariableCount, Numbers),
    maplist(random_literal, Numbers, Clause).

random_literal(Number, Literal) :-
    Negation is -Number,
    random_member(Literal, [Number, Negation]).
