:- module(test_sto, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [foldl/5, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, last/2, member/2, numlist/3, reverse/2]).
:- use_module(library(thread), [concurrent_forall/3]).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module(library(sto)).
:- use_module(library(sto/report/explain)).
:- use_module(support/runs, [replays/3]).
:- use_module(support/terms, [deep_term/4, in_thread/2]).

:- include('../examples/sat_to_sto').

% The sets of Apt, van Emde Boas and Welling.
known(nsto, [a = f(a)]).
known(sto, [X = f(X)]).
known(sto, [a = f(a), X = f(X)]).
known(sto, [X = a, X = f(X)]).
known(nsto, [_ = a, a = f(a)]).
known(sto, [X = f(Y), X = Y, _ = f(_), Y = a]).
known(sto, [Z1 = h(Z2), Z2 = h(Z3), Z3 = h(Z1)]).
known(nsto, [_ = h(Z2), Z2 = h(_)]).
% Apt and Etalle's equation that needs unification.
known(nsto, [f(X, a) = f(b, X)]).
% The flag occurs_check=error misses this one.
known(sto, [f(X, 1) = f(a(X), 2)]).
% The pivot matters, among symbols and within one.
known(sto, [t(X, X, X) = t(a, f(Y), f(g(Y)))]).
known(nsto, [t(X, X, X, X) = t(f(Y), f(k(Z)), g(Z), g(k(Y)))]).
known(sto, [X = f(a, _), X = f(Y, _), X = f(g(Y), _)]).
% Aliasing X and Y first would lose the cycle.
known(sto, [X = Y, X = f(U), X = f(h(V)), Y = g(V), Y = g(h(U))]).
% X must wait for the equations that W derives.
known(sto, [X = g(_), W = p(X, X), W = p(f(Y), f(g(Y)))]).
% Ground terms make no cycle, although f(a) meets a.
known(nsto, [X = f(f(a)), X = f(a)]).
known(nsto, [f(X) = g(f(X))]).
known(nsto, [f(X) = f(X, g(X))]).
known(nsto, [X = X]).
known(sto, ["text" = 1.5, f() = f, X = [1r3|X]]).

hard_choice([X, X, X, X], [f(Y), f(k(Z)), g(Z), g(k(Y))]).

% N+1 pigeons in N holes: a formula that any search by cases finds hard.
pigeons(Holes, Left, Right) :-
    findall(Clause, pigeon_clause(Holes, Clause), Clauses),
    clauses_equation(Clauses, Left = Right).

pigeon_clause(Holes, Clause) :-
    between(0, Holes, Pigeon),
    findall(Literal, ( between(1, Holes, Hole), Literal is Pigeon*Holes + Hole ), Clause).
pigeon_clause(Holes, [First, Second]) :-
    between(1, Holes, Hole),
    between(1, Holes, Pigeon),
    Before is Pigeon - 1,
    between(0, Before, Other),
    First is -(Pigeon*Holes + Hole),
    Second is -(Other*Holes + Hole).

equation_sides(Left = Right, Left, Right).

wrapped(Term, f(Term)).

:- meta_predicate under_flag(+, 0).

under_flag(Setting, Goal) :-
    setup_call_cleanup(set_prolog_flag(occurs_check, Setting),
                       ( once(Goal), current_prolog_flag(occurs_check, Setting) ),
                       set_prolog_flag(occurs_check, false)).

:- begin_tests(subject_to_occurs_check).

test(known_verdicts, [forall(known(Expected, Equations)), true(Verdict == Expected)]) :-
    maplist(equation_sides, Equations, Left, Right),
    (   subject_to_occurs_check(Left, Right, [witness(Steps)])
    ->  Verdict = sto,
        once(martelli_montanari([Left = Right], Steps, occurs_check))
    ;   Verdict = nsto
    ).

test(witness_has_only_the_steps_needed) :-
    subject_to_occurs_check(t(U, X, X, X), t(f(V), a, f(Y), f(g(Y))), [witness(Steps)]),
    assertion(Steps == [ decompose(t(U, X, X, X) = t(f(V), a, f(Y), f(g(Y)))),
                         eliminate(X = f(Y)),
                         decompose(f(Y) = f(g(Y))),
                         occurs_check(Y = g(Y))
                       ]).

test(witness_decomposes_equal_equations_once) :-
    Left = t(p(X, Y), p(X, Y)),
    Right = t(p(f(Y), f(X)), p(f(Y), f(X))),
    subject_to_occurs_check(Left, Right, [witness(Steps)]),
    replays([Left = Right], Steps, occurs_check).

test(witness_through_a_dict) :-
    subject_to_occurs_check(t(X, Y), t(f(Y), tag{key:X}), [witness(Steps)]),
    last(Steps, Last),
    assertion(Last == occurs_check(Y = tag{key:f(Y)})).

test(a_given_witness_binds_no_variable_of_the_terms, fail) :-
    subject_to_occurs_check(X, f(X, Y), [witness([occurs_check(Y = f(X, X))])]).

test(binds_and_wakes_nothing) :-
    freeze(X, throw(woken)),
    dif(Y, Z),
    Terms = t(X, Y, Z, X)-t(f(Y), g(X), Y, a),
    copy_term(Terms, Before),
    Terms = Left-Right,
    subject_to_occurs_check(Left, Right, [witness(Steps)]),
    forall(martelli_montanari([Left = Right], _, _), true),
    solvable_by_matching(X, f(_)),
    solvable_by_iterated_matching(f(X, a), f(b, Y)),
    assertion(Terms =@= Before),
    assertion(replays([Left = Right], Steps, occurs_check)).

test(shared_ground_terms_are_left_as_they_were) :-
    deep_term(both, 5, leaf, Ground),
    duplicate_term(Ground, Before),
    subject_to_occurs_check(t(Ground, X), t(Ground, f(X))),
    assertion(Ground == Before).

test(any_setting_of_the_flag, forall(member(Setting, [true, error]))) :-
    under_flag(Setting, ( subject_to_occurs_check(f(X, 1), f(a(X), 2), [witness([_, _])]),
                          martelli_montanari([X = f(X)], [_], occurs_check),
                          solvable_by_matching(f(Y, Y), f(Z, g(Z)))
                        )).

test(cheap_cases_take_no_step) :-
    \+ subject_to_occurs_check(f(X, X), f(g(_), g(_)), [max_steps(0)]),
    subject_to_occurs_check(f(X, Y), f(g(Y), g(X)), [max_steps(0)]),
    \+ subject_to_occurs_check(f(X, X, X), f(a, g(_), h(_)), [max_steps(0)]),
    \+ subject_to_occurs_check(f(X, g(X)), f(Y, h(g(Y))), [max_steps(0)]).

test(past_the_budget, error(resource_error(max_steps))) :-
    pigeons(4, Left, Right),
    subject_to_occurs_check(Left, Right, [max_steps(10)]).

test(no_budget_changes_a_verdict) :-
    clauses_equation([[1, 2], [-1, 2], [-2, 3], [-3, -1], [1, -2, 3]], Left = Right),
    forall(between(0, 30, Budget),
           catch(subject_to_occurs_check(Left, Right, [max_steps(Budget)]),
                 error(resource_error(max_steps), _),
                 Budget < 30)).

test(a_budget_of_any_size, forall(member(Budget, [inf, 1_000_000_000_000_000_000_000_000]))) :-
    pigeons(3, Left, Right),
    \+ subject_to_occurs_check(Left, Right, [max_steps(Budget)]).

test(can_be_interrupted, true(Name == time_limit_exceeded)) :-
    pigeons(14, Left, Right),
    catch(call_with_time_limit(0.2, subject_to_occurs_check(Left, Right)), Ball, true),
    functor(Ball, Name, _).

test(cyclic_argument) :-
    Cyclic = f(Cyclic),
    forall(member(Goal, [ subject_to_occurs_check(Cyclic, a),
                          subject_to_occurs_check(_, Cyclic, []),
                          martelli_montanari([a = Cyclic], _, _),
                          solvable_by_matching(Cyclic, a),
                          solvable_by_iterated_matching(a, Cyclic)
                        ]),
           catch(( Goal, fail ), error(type_error(acyclic_term, _), _), true)).

test(bad_options, [forall(bad_options(Options, Expected)), true(Error =@= Expected)]) :-
    catch(subject_to_occurs_check(X, f(X), Options), error(Error, _), true).

bad_options(_, instantiation_error).
bad_options([_], instantiation_error).
bad_options([max_steps(_)], instantiation_error).
bad_options(options, type_error(list, options)).
bad_options([max_steps(-1)], type_error(nonneg, -1)).
bad_options([witness(run)], type_error(list, run)).
bad_options([steps(1)], domain_error(sto_option, steps(1))).

test(in_many_threads) :-
    pigeons(3, Left, Right),
    concurrent_forall(between(1, 64, _),
                      ( \+ subject_to_occurs_check(Left, Right),
                        subject_to_occurs_check(Left-X, Right-f(X), [witness(_)])
                      ),
                      [threads(8)]).

:- end_tests(subject_to_occurs_check).

% Each of these would take hours if it were quadratic, or for ever if sharing were lost.
:- begin_tests(sto_of_large_terms).

:- meta_predicate on_small_stack(0).

on_small_stack(Goal) :-
    in_thread(Goal, [c_stack(262_144)]).

long_lists(LeftEnd, RightEnd, Left, Right) :-
    numlist(1, 200_000, Numbers),
    length(Variables, 200_000),
    append(Variables, LeftEnd, Left),
    append(Numbers, RightEnd, Right).

test(long_lists) :-
    hard_choice(Xs, Ts),
    on_small_stack(( long_lists([a|Xs], [b|Ts], Left, Right),
                     \+ subject_to_occurs_check(Left, Right),
                     long_lists([a, X], [b, f(X)], Cyclic, Other),
                     subject_to_occurs_check(Cyclic, Other)
                   )).

test(deep_terms, forall(member(Shape-Depth, [first-200_000, last-200_000, both-300]))) :-
    on_small_stack(( deep_term(Shape, Depth, X, Left),
                     deep_term(Shape, Depth, g(X), Cyclic),
                     deep_term(Shape, Depth, g(_), Right),
                     subject_to_occurs_check(Left, Cyclic, [witness(Steps)]),
                     last(Steps, occurs_check(X = g(X))),
                     \+ subject_to_occurs_check(Left, Right),
                     solvable_by_matching(Left, Right),
                     \+ solvable_by_iterated_matching(t(Left-a-_), t(Right-_-b))
                   )).

test(a_choice_under_shared_levels, fail) :-
    hard_choice(Xs, Ts),
    deep_term(both, 300, Xs, Left),
    deep_term(both, 300, Ts, Right),
    subject_to_occurs_check(Left, Right).

test(a_run_on_shared_levels, true(Result == mgu([X = a]))) :-
    deep_term(both, 300, X, Left),
    deep_term(both, 300, a, Right),
    once(martelli_montanari([Left = Right], _, Result)).

test(witness_of_a_long_ring, forall(member(Order, [=, reverse]))) :-
    length([First|Others], 50_000),
    append(Others, [First], Nexts),
    maplist(wrapped, Nexts, Values),
    call(Order, [First|Others], Left),
    call(Order, Values, Right),
    subject_to_occurs_check(Left, Right, [witness(Steps)]),
    length(Steps, 100_000).

test(independent_choices_are_searched_apart, fail) :-
    length(Left, 5000),
    maplist(hard_choice, Left, Right),
    subject_to_occurs_check(Left, Right, [max_steps(20_000)]).

test(failed_states_are_remembered, fail) :-
    length(Left, 25),
    maplist(choice_around(_), Left, Right),
    subject_to_occurs_check(Left, Right, [max_steps(100_000)]).

choice_around(Z, Left, Right) :-
    hard_choice(Left, Right),
    Right = [_, _, g(Z), _].

test(many_symbols_for_one_variable) :-
    numlist(1, 50_000, Numbers),
    foldl(own_symbol(X), Numbers, Left, Right, [f(Y), f(g(Y))]),
    subject_to_occurs_check([X, X|Left], Right).

own_symbol(X, Number, X, [Term|Terms], Terms) :-
    atom_concat(s, Number, Name),
    Term =.. [Name, _].

:- end_tests(sto_of_large_terms).

:- begin_tests(martelli_montanari).

test(all_runs, true(Runs =@= [ [X = a, X = f(X)]-[eliminate(X = a), clash(a = f(a))]-clash,
                               [Y = a, Y = f(Y)]-[occurs_check(Y = f(Y))]-occurs_check
                             ])) :-
    Equations = [Z = a, Z = f(Z)],
    findall(Equations-Steps-End, martelli_montanari(Equations, Steps, End), Runs).

test(a_single_run_leaves_no_choice_point,
     true(Steps-End == [decompose(f(a) = f(X)), swap(a = X)]-mgu([X = a]))) :-
    martelli_montanari([f(a) = f(X)], Steps, End).

test(no_equations, true(Steps-End == []-mgu([]))) :-
    martelli_montanari([], Steps, End).

test(constants_that_look_alike, [forall(member(E, [1 = 1.0, a = "a", f = f(), [] = '[]']))]) :-
    martelli_montanari([E], [clash(E)], clash).

test(runs_come_lazily) :-
    length(Variables, 40),
    maplist(wrapped, Variables, Terms),
    numlist(1, 40, Numbers),
    maplist(wrapped, Numbers, Values),
    once(findnsols(3, End, martelli_montanari([Terms = Values], _, End), [_, _, _])).

test(a_given_result_binds_no_variable_of_the_equations, fail) :-
    martelli_montanari([X = Y], _, mgu([Y = X])).

test(bad_equations, [forall(bad_equations(Equations, Expected)), true(Error =@= Expected)]) :-
    catch(martelli_montanari(Equations, _, _), error(Error, _), true).

bad_equations(_, instantiation_error).
bad_equations([a = b|_], instantiation_error).
bad_equations([_], instantiation_error).
bad_equations(a = b, type_error(list, a = b)).
bad_equations([a - b], type_error(equation, a - b)).

:- end_tests(martelli_montanari).

:- begin_tests(explain).

explanation(Text, Verdict, Lines) :-
    term_string(Equation, Text, [variable_names(Names)]),
    with_output_to(string(Output), explain_unification(Equation, Names, Verdict)),
    split_string(Output, "\n", " ", Lines).

test(a_witness_with_the_names_given) :-
    explanation("f(Foo, 1) = f(a(Foo), 2)", sto, Lines),
    assertion(Lines == [ "f(Foo, 1) = f(a(Foo), 2) is subject to occurs check (STO).",
                         "",
                         "{f(Foo, 1) = f(a(Foo), 2)}",
                         "1. decompose f(Foo, 1) = f(a(Foo), 2)",
                         "{Foo = a(Foo), 1 = 2}",
                         "2. occurs check on Foo = a(Foo)",
                         "",
                         "Foo occurs in a(Foo), so ISO Prolog leaves this unification undefined.",
                         "Without the occurs check, SWI-Prolog fails.",
                         ""
                       ]).

test(each_ending, forall(ending(Text, Verdict, Line))) :-
    explanation(Text, Verdict, Lines),
    assertion(memberchk(Line, Lines)).

ending("X = f(X)", sto, "Without the occurs check, SWI-Prolog succeeds and makes a cyclic term.").
ending("a = b", nsto, "Every run ends in a clash: the terms do not unify.").
ending("f(_1, _) = f('A', (a:-b))", nsto,
       "Every run ends in a most general unifier, here {_1 = 'A', _2 = (a:-b)}.").
ending("X = '$VAR'(1)", nsto, "Every run ends in a most general unifier, here {X = '$VAR'(1)}.").

test(terms_that_double_are_cut_short) :-
    length([First|Others], 25),
    once(append(Earlier, [_], [First|Others])),
    maplist(doubled, Earlier, Values),
    with_output_to(string(Output), explain_unification(Others = Values, [])),
    string_length(Output, Length),
    assertion(Length < 2_000_000),
    assertion(sub_string(Output, _, _, 0, "SWI-Prolog succeeds.\n")).

doubled(Term, f(Term, Term)).

test(not_an_equation, error(type_error(equation, foo))) :-
    explain_unification(foo, []).

:- end_tests(explain).
