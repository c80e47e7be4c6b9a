:- module(test_mode_calls, []).
:- use_module(library(plunit)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, numlist/3]).
:- use_module(library(listing), [portray_clause/1]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(random), [maybe/1, random_member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(sto)).
:- use_module(support/programs, [load_program/2]).

% Random clauses of equations, library calls and lambdas. The engine itself runs them, to see
% whether the claims about them hold.

random_clause(Number, (Head :- Body)) :-
    atom_concat(p, Number, Name),
    random_member(Variables, [[In, Out], [In, Out, _], [In, Out, _], [In, Out, _, _]]),
    Head =.. [Name, In, Out],
    random_member(Goals, [[_], [_, _], [_, _], [_, _, _], [_, _, _], [_, _, _, _]]),
    maplist(random_goal(Variables), Goals),
    comma_list(Body, Goals).

random_goal(Variables, Goal) :-
    (   maybe(0.12)
    ->  random_member(Goal-Goals, [(A ; B)-[A, B], (A -> B ; C)-[A, B, C], (\+ A)-[A]]),
        maplist(random_goal(Variables), Goals)
    ;   maybe(0.2)
    ->  random_lambda(Variables, Lambda),
        random_member(Goal-Terms, [ maplist(Lambda, A, B)-[A, B], convlist(Lambda, A, B)-[A, B],
                                    apply_to(Lambda, A, B)-[A, B]
                                  ]),
        maplist(random_term(Variables), Terms)
    ;   random_member(Goal,
                      [ _ = _, _ = _, _ = _, _ = _, _ = _, _ = _, append(_, _, _), member(_, _),
                        reverse(_, _), nth1(_, _, _), select(_, _, _), last(_, _), flatten(_, _),
                        pairs_keys_values(_, _, _), delete(_, _, _), permutation(_, _),
                        list_to_set(_, _), same_length(_, _), copy_term(_, _), twin(_, _)
                      ]),
        term_variables(Goal, Terms),
        maplist(random_term(Variables), Terms)
    ).

% A parameter is sometimes a variable of the clause too.
random_lambda(Variables, Lambda) :-
    random_member(Outer, Variables),
    maplist(random_term([X, X, Y, Y, Outer]), [First, Second, Left, Right]),
    random_member(Body, [true, Left = Right, Y = Left, twin(Left, Right)]),
    random_member(Parameters, [[X, Y], [X, Y], [First, Second]]),
    random_member(Lambda, [Parameters>>Body, {Outer}/Parameters>>Body]).

random_term(Variables, Term) :-
    maplist(random_one_of(Variables), [A, B]),
    random_member(Term, [A, A, A, A, A, A, A, A, [A], [A|B], [A, B], A-B, []]).

random_one_of(List, Element) :- random_member(Element, List).

load_clauses(Count, Module, Clauses) :-
    numlist(1, Count, Numbers),
    maplist(random_clause, Numbers, Clauses),
    with_output_to(string(Text),
                   ( writeln(':- style_check(-singleton), style_check(-no_effect).'),
                     writeln('twin(X, X). apply_to(G, X, Y) :- call(G, X, Y).'),
                     maplist(portray_clause, Clauses)
                   )),
    % With this flag on, SWI-Prolog 9.0.4 drops some unifications when it compiles a clause.
    current_prolog_flag(optimise_unify, Old),
    setup_call_cleanup(set_prolog_flag(optimise_unify, false),
                       load_program(Text, Module),
                       set_prolog_flag(optimise_unify, Old)).

% claim(Name, Mode, Check, Arguments, Promise): if Check holds, so does Promise after each call.
claim(ground_output, Mode, well_moded(Mode), [+, -], ground).
claim(no_cycle, Mode, has_corollary(Mode), Directions, acyclic_term) :-
    member(Directions, [[+, -], [-, -], [?, -], [+, ?]]).

has_corollary(Entry) :-
    member(Proof, [well_moded(_), nicely_moded(_), strictly_moded(_)]),
    occurs_check_free(Entry, Proof),
    !.

argument(+, Term) :- member(Term, [[], [[]], [[], []], [[]-[]], [[[]], []], []-[], 1]).
argument(-, Term) :- member(Term, [_, [_|_], [_, [_]]]).
argument(?, Term) :- member(Term, [_, [A, A], [[A], A], [A|A], A-[A], [A-[A]]]).

% Some call makes a cycle, or has an answer that breaks Promise. A call may have no end.
is_refuted(Module:Mode, Promise) :-
    Mode =.. [Name|Directions],
    maplist(argument, Directions, Arguments),
    Goal =.. [Name|Arguments],
    (   Promise == acyclic_term
    ->  Flag = error
    ;   Flag = true
    ),
    current_prolog_flag(occurs_check, Old),
    setup_call_cleanup(set_prolog_flag(occurs_check, Flag),
                       catch(has_wrong_answer(Module:Goal, Promise),
                             error(Formal, _),
                             Formal = occurs_check(_, _)),
                       set_prolog_flag(occurs_check, Old)),
    !.

has_wrong_answer(Goal, Promise) :-
    call_with_inference_limit(( limit(6, Goal), \+ call(Promise, Goal) ), 1500, Result),
    Result \== inference_limit_exceeded,
    !.

outcome(Name, Module, Clause, Outcome) :-
    Clause = (Head :- _),
    functor(Head, Predicate, _),
    claim(Name, Module:Mode, Check, Directions, Promise),
    Mode =.. [Predicate|Directions],
    (   call(Check)
    ->  (   is_refuted(Module:Mode, Promise)
        ->  Outcome = wrong(Mode, Clause)
        ;   Outcome = proved
        )
    ;   maybe(0.2),
        is_refuted(Module:Mode, Promise)
    ->  Outcome = rightly_refused
    ).

% Many claims must be made, and the runs must catch many clauses that get none.
wrong_claims(Name, Count, Wrong) :-
    load_clauses(Count, Module, Clauses),
    findall(Outcome, ( member(Clause, Clauses), outcome(Name, Module, Clause, Outcome) ), Outcomes),
    aggregate_all(count, member(proved, Outcomes), Proved),
    aggregate_all(count, member(rightly_refused, Outcomes), Caught),
    assertion(Proved > Count/8),
    assertion(Caught > Count/100),
    findall(wrong(Mode, Clause), member(wrong(Mode, Clause), Outcomes), Wrong).

:- begin_tests(claims_on_library_calls, [setup(set_random(seed(1994)))]).

test(well_moded_clauses_ground_their_outputs, Wrong == []) :-
    wrong_claims(ground_output, 400, Wrong).

test(proved_clauses_make_no_cycle, Wrong == []) :-
    wrong_claims(no_cycle, 150, Wrong).

:- end_tests(claims_on_library_calls).
