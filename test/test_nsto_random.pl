:- module(test_nsto_random, []).
:- use_module(library(plunit)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [exclude/3, include/3, maplist/2, maplist/3]).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(random), [random_member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(sto)).
:- use_module(support/random/outcome, [with_setting/3]).
:- use_module(support/small_programs, [small_programs/3]).
:- use_module(support/watched, [random_of_type/3, watched_run/5]).

% call_nsto/1 on random programs: against a meta-interpreter, the engine, and the three corollaries.

% 9.0.4 miscompiles some of the programs under optimise_unify. The limits on inferences also show
% that call_nsto/1 loads its code outside of them.
programs(Style, Count, Programs) :-
    with_setting(optimise_unify, false, small_programs(Style, Count, All)),
    exclude(may_escape_limit, All, Programs).

% A catch/3 can swallow the ball that ends an endless recursion.
may_escape_limit(program(_, _, Clauses)) :-
    mentions(Clauses, catch),
    member((Head :- Body), Clauses),
    functor(Head, Name, _),
    mentions(Body, Name).

mentions(Term, Name) :-
    once(( sub_term(Part, Term), compound(Part), functor(Part, Name, _) )).

% Outcome is answers(List), sto(A = B), error(Formal), or `endless`.
outcome(Way, Limit, Goal, Outcome) :-
    catch(call_with_inference_limit(findall(Goal, limit(10, call(Way, Goal)), Answers), Limit, End),
          Ball,
          true),
    (   var(Ball)
    ->  ( End == inference_limit_exceeded -> Outcome = endless ; Outcome = answers(Answers) )
    ;   Ball = error(subject_to_occurs_check(A, B), _)
    ->  Outcome = sto(A = B)
    ;   subsumes_term(error(_, _), Ball)
    ->  Ball = error(Formal, _),
        Outcome = error(Formal)
    ;   Outcome = error(Ball)
    ).

random_query(Mode, Query) :-
    Mode =.. [Name|Modes],
    random_member(Leaves, [[X, Y], [X, Y, 0], [s(X), [X|Y], Y]]),
    maplist(random_argument(Leaves), Modes, Arguments),
    Query =.. [Name|Arguments].

random_argument(Leaves, +, Term) => random_of_type(Leaves, ground, Term).
random_argument(Leaves, ?, Term) => random_of_type(Leaves, any, Term).
random_argument(_, -, Term) => random_member(Term, [_, _, [_|_], s(_), [_, s(_)|_]]).

random_mode(Choices, Head, Mode) :-
    copy_term(Head, Mode),
    term_variables(Mode, Arguments),
    maplist(random_one_of(Choices), Arguments).

random_one_of(Choices, Choice) :-
    random_member(Choice, Choices).

% Calls Judge on random queries, and gives a Result for each.
trials(Style, Count, Judge, Results) :-
    programs(Style, Count, Programs),
    findall(Result,
            ( member(Program, Programs),
              Program = program(_, Heads, _),
              member(Head, Heads),
              between(1, 3, _),
              call(Judge, Program, Head, Result)
            ),
            Results).

at_least(Results, Result, Least) :-
    aggregate_all(count, member(Result, Results), Count),
    assertion(Count >= Least).

is_wrong(wrong(_, _, _)).

% The meta-interpreter tries all runs of each unification, in the order of Prolog.
against_interpreter(program(Module, _, Clauses), Head, Result) :-
    random_mode([?], Head, Mode),
    random_query(Mode, Query),
    outcome(call, 150, Module:Query, answers(Answers)),
    \+ length(Answers, 10),
    watched_run(Clauses, Query, nsto, true, Expected),
    outcome(call_nsto, 1_000_000, Module:Query, Found),
    (   Expected = broken(Equation),
        Found =@= sto(Equation)
    ->  Result = raised
    ;   Expected = kept(_, _),
        Found = answers(_)
    ->  Result = ran
    ;   Result = wrong(Query, Clauses, Found)
    ).

against_engine(program(Module, _, Clauses), Head, Result) :-
    random_mode([?, ?, +, -], Head, Mode),
    random_query(Mode, Query),
    outcome(call_nsto, 5000, Module:Query, Found),
    Found \== endless,
    (   Found = sto(A = B),
        subject_to_occurs_check(A, B)
    ->  Result = raised
    ;   outcome(call, 5000, Module:Query, Expected),
        acyclic_term(Expected),
        Found =@= Expected
    ->  Result = ran
    ;   Result = wrong(Query, Clauses, Found)
    ).

against_proof(program(Module, _, Clauses), Head, Result) :-
    random_mode([+, +, -, -, ?], Head, Mode),
    (   member(Corollary, [well_moded, nicely_moded, strictly_moded]),
        functor(Proof, Corollary, 1),
        occurs_check_free(Module:Mode, Proof)
    *-> random_query(Mode, Query),
        outcome(call_nsto, 5000, Module:Query, Found),
        (   Found = sto(_)
        ->  Result = wrong(Mode-Query, Clauses, Found)
        ;   Result = Corollary
        )
    ;   random_query(Mode, Query),
        outcome(call_nsto, 5000, Module:Query, sto(_)),
        Result = rightly_unproved
    ).

:- begin_tests(nsto_on_random_programs, [setup(set_random(seed(1992)))]).

test(raises_at_the_unification_that_brute_force_finds, Wrong == []) :-
    trials(pure, 200, against_interpreter, Results),
    at_least(Results, raised, 100),
    at_least(Results, ran, 200),
    include(is_wrong, Results, Wrong).

test(raises_or_answers_as_the_engine, Wrong == []) :-
    trials(real, 200, against_engine, Results),
    at_least(Results, raised, 20),
    at_least(Results, ran, 500),
    include(is_wrong, Results, Wrong).

test(no_query_that_a_corollary_proves_raises, [forall(member(Style, [pure, real])), Wrong == []]) :-
    trials(Style, 80, against_proof, Results),
    forall(member(Result, [well_moded, nicely_moded, strictly_moded, rightly_unproved]),
           at_least(Results, Result, 20)),
    include(is_wrong, Results, Wrong).

:- end_tests(nsto_on_random_programs).
