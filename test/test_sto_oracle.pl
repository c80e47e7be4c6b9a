:- module(test_sto_oracle, []).
:- use_module(library(plunit)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(clpb), [sat/1, op(300, fy, ~)]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(random), [random_member/2, randseq/3]).
:- use_module(library(terms), [term_factorized/3]).
:- use_module(library(sto)).
:- use_module(support/runs).

:- include('../examples/sat_to_sto').

sides(Equations, Left, Right) :-
    maplist(equation_sides, Equations, Lefts, Rights),
    Left =.. [t|Lefts],
    Right =.. [t|Rights].

equation_sides(Left = Right, Left, Right).

% The verdict, with its witness replayed.
verdict(Left, Right, Verdict) :-
    (   subject_to_occurs_check(Left, Right, [witness(Steps)])
    ->  assertion(replays([Left = Right], Steps, occurs_check)),
        Verdict = sto
    ;   Verdict = nsto
    ).

agrees(Oracle, Equations, Verdict) :-
    sides(Equations, Left, Right),
    verdict(Left, Right, Verdict),
    most_shared(Left-Right, SharedLeft-SharedRight),
    assertion(verdict(SharedLeft, SharedRight, Verdict)),
    (   call(Oracle, Equations)
    ->  assertion(Verdict-Equations = sto-_)
    ;   assertion(Verdict-Equations = nsto-_)
    ).

% Equal subterms become the same cells.
most_shared(Term, Shared) :-
    term_factorized(Term, Shared, Factors),
    maplist(call, Factors).

needs_search(Equations) :-
    sides(Equations, Left, Right),
    catch(( subject_to_occurs_check(Left, Right, [max_steps(0)]), fail ),
          error(resource_error(max_steps), _),
          true).

searched_equations(Shape, Equations) :-
    repeat,
    random_equations(Shape, Equations),
    needs_search(Equations),
    !.

:- meta_predicate both_verdicts_occur(+, 1).

both_verdicts_occur(Count, Trial) :-
    aggregate_all(count, ( between(1, Count, _), call(Trial, Verdict), Verdict == sto ), Sto),
    assertion(Sto > Count / 20),
    assertion(Count - Sto > Count / 20).

small_trial(Verdict) :-
    random_member(Shape, [free(3, 4, 2), free(4, 6, 1), free(2, 4, 3), choices(3, 1, 2),
                          choices(4, 2, 3)]),
    once(random_equations(Shape, Equations)),
    agrees(some_run_meets_check, Equations, Verdict).

searched_trial(Verdict) :-
    random_member(Shape, [choices(5, 1, 3), choices(6, 2, 4), choices(8, 3, 5)]),
    searched_equations(Shape, Equations),
    agrees(some_elimination_meets_check, Equations, Verdict).

random_clause(VariableCount, Clause) :-
    randseq(3, VariableCount, Numbers),
    maplist(random_literal, Numbers, Clause).

random_literal(Number, Literal) :-
    Negation is -Number,
    random_member(Literal, [Number, Negation]).

clpb_verdict(VariableCount, Clauses, Verdict) :-
    length(Variables, VariableCount),
    maplist(disjunction(Variables), Clauses, Formulas),
    (   sat(*(Formulas))
    ->  Verdict = sto
    ;   Verdict = nsto
    ).

disjunction(Variables, Clause, +(Formulas)) :-
    maplist(literal_formula(Variables), Clause, Formulas).

literal_formula(Variables, Literal, Formula) :-
    Number is abs(Literal),
    nth1(Number, Variables, Variable),
    (   Literal > 0
    ->  Formula = Variable
    ;   Formula = ~Variable
    ).

sat_trial(VariableCount, ClauseCount, Verdict) :-
    length(Clauses, ClauseCount),
    maplist(random_clause(VariableCount), Clauses),
    clauses_equation(Clauses, Left = Right),
    (   subject_to_occurs_check(Left, Right, [max_steps(20_000), witness(Steps)])
    ->  assertion(martelli_montanari([Left = Right], Steps, occurs_check)),
        Verdict = sto
    ;   Verdict = nsto
    ),
    assertion(clpb_verdict(VariableCount, Clauses, Verdict)).

:- begin_tests(sto_against_brute_force, [setup(set_random(seed(1994)))]).

test(ten_thousand_systems_agree_with_every_run) :-
    both_verdicts_occur(10_000, small_trial).

test(systems_that_need_the_search_agree_with_every_order_of_eliminations) :-
    both_verdicts_occur(500, searched_trial).

test(each_run_is_legal_and_comes_once) :-
    forall(( between(1, 300, _), once(random_equations(free(2, 3, 1), Equations)) ),
           ( findall(Equations-Steps-End, martelli_montanari(Equations, Steps, End), Runs),
             forall(member(Copy-Steps-End, Runs), assertion(replays(Copy, Steps, End))),
             maplist(numbered_run, Runs),
             sort(Runs, Distinct),
             count_runs(Equations, Count),
             assertion(length(Runs, Count)),
             assertion(length(Distinct, Count))
           )).

numbered_run(Run) :-
    numbervars(Run, 0, _).

test(the_first_run_agrees_with_the_built_in_unifier) :-
    forall(( between(1, 2000, _), once(random_equations(free(3, 5, 2), Equations)) ),
           ( sides(Equations, Left, Right),
             copy_term(Left-Right, Unified-Other),
             once(martelli_montanari(Equations, _, End)),
             (   unify_with_occurs_check(Unified, Other)
             ->  End = mgu(Solved),
                 maplist(call, Solved),
                 assertion(Left-Right =@= Unified-Other)
             ;   assertion(memberchk(End, [clash, occurs_check]))
             )
           )).

:- end_tests(sto_against_brute_force).

:- begin_tests(sto_of_sat, [setup(set_random(seed(37)))]).

test(the_instance_of_the_paper) :-
    clauses_equation([[1, -2], [1, -1, 2]], Left = Right),
    assertion((Left = Right) =@=
              ( [X1, X1, X1, X1, X2, X2, X2, X2]
              = [ f(Z1, Z2), f(h(Z2), h(Z1)), g(Z2), g(h(Z1)), f(Z2), f(h(Z1)), g(Z1), g(h(Z2)) ]
              )),
    verdict(Left, Right, sto).

test(formulas_at_the_edges) :-
    satisfiable([]),
    satisfiable([[1]]),
    \+ satisfiable([[]]),
    \+ satisfiable([[1], [-1]]),
    \+ satisfiable([[1, 2], [-1], [-2]]).

test(small_formulas_agree_with_clpb) :-
    both_verdicts_occur(40, sat_trial(6, 30)).

test(formulas_of_twenty_variables_agree_with_clpb) :-
    both_verdicts_occur(6, sat_trial(20, 86)).

:- end_tests(sto_of_sat).
