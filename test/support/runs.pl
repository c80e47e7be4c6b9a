:- module(sto_test_runs,
          [ some_run_meets_check/1,     % +Equations
            some_elimination_meets_check/1, % +Equations
            replays/3,                  % +Equations, +Steps, ?End
            count_runs/2,               % +Equations, -Count
            random_equations/2          % +Shape, -Equations
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3, maplist/4]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(library(nb_set), [add_nb_set/3, empty_nb_set/1]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).

/** <module> The Martelli-Montanari algorithm by brute force

An oracle that shares nothing with the product. A variable is '$VAR'(N), and a state is an ordered
set of ground equations.
*/

grounded(Term, Ground) :-
    copy_term_nat(Term, Ground),
    numbervars(Ground, 0, _).

variable('$VAR'(_)).

occurs(Variable, Term) :-
    once(sub_term(Variable, Term)).

substitute(Variable, Value, Term, New) :-
    (   Term == Variable
    ->  New = Value
    ;   compound(Term),
        \+ variable(Term)
    ->  Term =.. [Name|Arguments],
        maplist(substitute(Variable, Value), Arguments, NewArguments),
        New =.. [Name|NewArguments]
    ;   New = Term
    ).

equation(S, T, S = T).

% The six actions, one to a clause.
action(clash, S = T, _, clash) :-
    \+ variable(S), \+ variable(T),
    \+ ( functor(S, Name, Arity), functor(T, Name, Arity) ).
action(decompose, S = T, Others, Next) :-
    \+ variable(S), \+ variable(T),
    S =.. [Name|Ss], T =.. [Name|Ts],
    maplist(equation, Ss, Ts, New),
    append(New, Others, Next).
action(delete, X = X, Others, Others) :-
    variable(X).
action(swap, T = X, Others, [X = T|Others]) :-
    variable(X), \+ variable(T).
action(occurs_check, X = T, _, occurs_check) :-
    variable(X), \+ variable(T), occurs(X, T).
action(eliminate, X = T, Others, [X = T|Next]) :-
    variable(X), \+ occurs(X, T), occurs(X, Others),
    maplist(substitute(X, T), Others, Next).

step(State, Action, Equation, Next) :-
    is_list(State),
    select(Equation, State, Others),
    action(Action, Equation, Others, Result),
    (   is_list(Result)
    ->  sort(Result, Next)
    ;   Next = Result
    ).

start(Equations, State) :-
    grounded(Equations, Ground),
    sort(Ground, State).

%!  some_run_meets_check(+Equations:list) is semidet.
%
%   Tries every action in every state.

some_run_meets_check(Equations) :-
    start(Equations, State),
    empty_nb_set(Seen),
    once(reaches_check(State, Seen)).

reaches_check(occurs_check, _).
reaches_check(State, Seen) :-
    step(State, _, _, Next),
    add_nb_set(Next, Seen, true),
    reaches_check(Next, Seen).

%!  some_elimination_meets_check(+Equations:list) is semidet.
%
%   The same for larger systems. It trusts the STO Lemma, and tries every order of eliminations.

some_elimination_meets_check(Equations) :-
    start(Equations, State),
    empty_nb_set(Seen),
    once(eliminates_to_check(State, Seen)).

eliminates_to_check(Equations, Seen) :-
    foldl(standard, Equations, Standard, []),
    sort(Standard, State),
    add_nb_set(State, Seen, true),
    (   step(State, occurs_check, _, _)
    ;   select(X = T, State, Others),
        maplist(substitute(X, T), Others, Next),
        eliminates_to_check(Next, Seen)
    ).

standard(S = T, Standard, Tail) :-
    (   S == T
    ->  Standard = Tail
    ;   variable(S)
    ->  Standard = [S = T|Tail]
    ;   variable(T)
    ->  Standard = [T = S|Tail]
    ;   action(decompose, S = T, [], New)
    ->  foldl(standard, New, Standard, Tail)
    ;   Standard = Tail
    ).

%!  replays(+Equations:list, +Steps:list, ?End) is semidet.
%
%   Steps is a whole legal run, and End is `clash`, `occurs_check` or mgu(Equations).

replays(Equations, Steps, End) :-
    grounded(Equations-Steps-End, Ground-GroundSteps-GroundEnd),
    sort(Ground, State),
    foldl(replay_step, GroundSteps, State, Last),
    (   GroundEnd = mgu(Solved)
    ->  msort(Solved, Last),
        \+ step(Last, _, _, _)
    ;   GroundEnd == Last
    ).

replay_step(Step, State, Next) :-
    Step =.. [Action, Equation],
    once(step(State, Action, Equation, Next)).

%!  count_runs(+Equations:list, -Count:integer) is det.

count_runs(Equations, Count) :-
    start(Equations, State),
    aggregate_all(count, whole_run(State), Count).

whole_run(State) :-
    (   step(State, _, _, Next)
    *-> whole_run(Next)
    ;   true
    ).

%!  random_equations(+Shape, -Equations:list) is det.
%
%   Shape is free(Equations, Variables, Depth), or choices(Equations, Choosers, Variables). In the
%   second, a few variables each equal several terms, so that the order of eliminations matters.

random_equations(free(MaxCount, VariableCount, Depth), Equations) :-
    random_between(1, MaxCount, Count),
    length(Equations, Count),
    length(Variables, VariableCount),
    maplist(free_equation(Variables, Depth), Equations).
random_equations(choices(Count, ChooserCount, VariableCount), Equations) :-
    length(Equations, Count),
    length(Choosers, ChooserCount),
    length(Variables, VariableCount),
    maplist(choice_equation(Choosers, Variables), Equations).

free_equation(Variables, Depth, Left = Right) :-
    random_term(Variables, Depth, Left),
    random_term(Variables, Depth, Right).

choice_equation(Choosers, Inner, Equation) :-
    append(Choosers, Inner, All),
    (   maybe(0.1)
    ->  Variables = All
    ;   Variables = Inner
    ),
    random_member(Chooser, Choosers),
    (   maybe(0.15)
    ->  random_member(Term, All)
    ;   random_structure([f/1, g/1, p/2], Variables, 2, Term)
    ),
    random_member(Equation, [Chooser = Term, Term = Chooser]).

random_term(Variables, Depth, Term) :-
    (   ( Depth =< 0 ; maybe(0.55) )
    ->  random_member(Term, Variables)
    ;   random_structure([a/0, f/1, f/1, f/1, g/1, p/2], Variables, Depth, Term)
    ).

random_structure(Symbols, Variables, Depth, Term) :-
    random_member(Name/Arity, Symbols),
    length(Arguments, Arity),
    Less is Depth - 1,
    maplist(random_term(Variables, Less), Arguments),
    Term =.. [Name|Arguments].
