:- module(sto_report_explain,
          [ explain_unification/2,      % +System, +VariableNames
            explain_unification/3,      % +System, +VariableNames, -Verdict
            explain_briefly/2           % +Equation, +VariableNames
          ]).
:- use_module(library(apply), [exclude/3, foldl/5, maplist/2]).
:- use_module(library(error), [domain_error/2, must_be/2]).
:- use_module(library(lists), [append/3, last/2, list_to_set/2, member/2]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('../base/tree_size', [has_at_most/2]).
:- use_module('../unify/sto_test', [is_sto/3]).
:- use_module('../unify/algorithm', [algorithm_run/3, algorithm_step/3, must_be_equation/1]).
:- use_module('../unify/terms', [must_be_finite/1, system_sides/3]).

/** <module> The verdict on a system of equations, and a run of the algorithm, in words
*/

%!  explain_unification(+System, +VariableNames:list) is det.
%!  explain_unification(+System, +VariableNames:list, -Verdict:atom) is det.
%
%   Prints to the current output whether System, `A = B` or a conjunction of such equations, is
%   subject to occurs check, and a run of the algorithm: one that meets the occurs check, if any
%   does. VariableNames is a list of Name = Variable, as read_term/2 gives it. Verdict is `sto` or
%   `nsto`.

explain_unification(System, VariableNames) :-
    explain_unification(System, VariableNames, _).

explain_unification(System, VariableNames, Verdict) :-
    explain_system(System, VariableNames, inf, Found),
    Verdict = Found.

%!  explain_briefly(+Equation, +VariableNames:list) is det.
%
%   As explain_unification/2, for an equation that is STO. The middle of a long run is left out,
%   since the terms of a running program can be of any size.

explain_briefly(Equation, VariableNames) :-
    explain_system(Equation, VariableNames, 20, _).

explain_system(System, VariableNames, MaxSteps, Verdict) :-
    must_be_finite(System),
    must_be(list, VariableNames),
    maplist(must_be_name, VariableNames),
    copy_term_nat(System-VariableNames, Copy-Given),
    phrase(equations(Copy), Repeated),
    list_to_set(Repeated, Equations),
    all_names(Copy, Given, Names),
    with_default_flags(explain(Equations, Names, MaxSteps, Verdict)).

must_be_name(Name = _), atom(Name) => true.
must_be_name(Term) => domain_error(variable_name, Term).

equations(System) -->
    (   { subsumes_term((_, _), System) }
    ->  { System = (First, Second) },
        equations(First),
        equations(Second)
    ;   { must_be_equation(System) },
        [System]
    ).

explain(Equations, Names, MaxSteps, Verdict) :-
    system_sides(Equations, A, B),
    (   is_sto(A, B, [witness(Witness)])
    ->  Verdict = sto,
        (   Equations = [_]
        ->  Steps = Witness
        ;   Witness = [_Decompose|Steps]
        )
    ;   Verdict = nsto,
        once(algorithm_run(Equations, Steps, _))
    ),
    headline(Verdict, Headline),
    format("~@ ~w.~n~n", [write_equations(Equations, Names), Headline]),
    print_state(equations(Equations), Names),
    print_steps(Steps, 1, MaxSteps, equations(Equations), Names, End),
    nl,
    print_outcome(End, Steps, Names),
    prolog_outcome(A, B, Outcome),
    format("Without the occurs check, SWI-Prolog ~w.~n", [Outcome]).

headline(sto, 'is subject to occurs check (STO)').
headline(nsto, 'is not subject to occurs check (NSTO)').

print_steps([], _, _, End, _, End).
print_steps([Step|Steps], Number, MaxSteps, equations(Equations), Names, End) :-
    (   Number > MaxSteps,
        last(Steps, Last)
    ->  length(Steps, Count),
        LastNumber is Number + Count,
        format("~t~5|...~n"),
        print_step(Last, LastNumber, Names),
        End = occurs_check
    ;   once(algorithm_step(Equations, Step, State)),
        print_step(Step, Number, Names),
        print_state(State, Names),
        Next is Number + 1,
        print_steps(Steps, Next, MaxSteps, State, Names, End)
    ).

print_step(Step, Number, Names) :-
    Step =.. [Action, Equation],
    action_words(Action, Words),
    format("~t~d.~4| ~w ~@~n", [Number, Words, write_equation(Names, Equation)]).

action_words(Action, Words) :-
    (   Action == occurs_check
    ->  Words = 'occurs check on'
    ;   Action == clash
    ->  Words = 'clash in'
    ;   Words = Action
    ).

print_state(equations(Equations), Names) =>
    format("~t~7|{~@}~n", [write_equations(Equations, Names)]).
print_state(_, _) =>
    true.

print_outcome(equations(Equations), _, Names) :-
    format("Every run ends in a most general unifier, here {~@}.~n",
           [write_equations(Equations, Names)]).
print_outcome(clash, _, _) :-
    format("Every run ends in a clash: the terms do not unify.~n").
print_outcome(occurs_check, Steps, Names) :-
    last(Steps, occurs_check(Variable = Term)),
    format("~@ occurs in ~@, so ISO Prolog leaves this unification undefined.~n",
           [write_side(Names, Variable), write_side(Names, Term)]).

prolog_outcome(A, B, Outcome) :-
    (   A \= B
    ->  Outcome = fails
    ;   \+ \+ ( A = B, acyclic_term(A) )
    ->  Outcome = succeeds
    ;   Outcome = 'succeeds and makes a cyclic term'
    ).

write_equations([], _).
write_equations([First|Rest], Names) :-
    write_equation(Names, First),
    forall(member(Each, Rest), format(", ~@", [write_equation(Names, Each)])).

write_equation(Names, Left = Right) :-
    format("~@ = ~@", [write_side(Names, Left), write_side(Names, Right)]).

% Substitution can double a term at each step, so a very large one is cut short.
write_side(Names, Term) :-
    (   has_at_most(2000, Term)
    ->  Depth = 0
    ;   Depth = 6
    ),
    write_term(Term, [ variable_names(Names), quoted(true), priority(699), max_depth(Depth),
                       spacing(next_argument), numbervars(false)
                     ]).

% Each `_` gets a name of its own, since a substitution may repeat it.
all_names(Equation, Given, Names) :-
    term_variables(Equation, Variables),
    exclude(is_named(Given), Variables, Unnamed),
    foldl(new_name(Given), Unnamed, New, 1, _),
    append(Given, New, Names).

is_named(Given, Variable) :-
    member(_ = Named, Given),
    Named == Variable,
    !.

new_name(Given, Variable, Name = Variable, First, Next) :-
    between(First, inf, Number),
    atom_concat('_', Number, Name),
    \+ memberchk(Name = _, Given),
    !,
    Next is Number + 1.
