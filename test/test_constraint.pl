:- module(test_constraint, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(clpfd), [(in)/2, fd_dom/2, op(_, _, in), op(_, _, ..)]).
:- use_module(library(lists), [last/2, member/2, nth1/3, numlist/3]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).
:- use_module(library(thread), [concurrent_forall/3]).
:- use_module(library(when), [when/2]).
:- use_module(library(sto)).
:- use_module(support/terms, [deep_term/4, in_thread/2]).

constrained(Variable) :-
    var(Variable),
    \+ Variable = f(Variable).

:- begin_tests(constraint).

test(refuses_a_direct_cycle, fail) :-
    sto(X),
    X = f(X).
test(is_inherited) :-
    sto(X),
    X = f(Y, g(Z)),
    constrained(Y),
    constrained(Z).
test(fails_at_the_unification_that_closes_the_cycle, Reached == [first]) :-
    findall(Step, ( sto(X), X = f(Y), (Step = first ; Y = g(X), Step = second) ), Reached).
test(refuses_a_cycle_in_a_head, fail) :-
    sto(X),
    member(X, [f(X)]).
test(refuses_a_value_that_is_cyclic_elsewhere, fail) :-
    Cyclic = f(Cyclic),
    sto(X),
    X = g(Cyclic).
test(refuses_a_cycle_made_by_the_same_unification, fail) :-
    sto(X),
    Left = f(X, Y),
    Left = f(g(Y), h(Y)).
test(fails_on_a_cyclic_term, fail) :-
    X = f(X, _),
    sto(X).
test(protects_only_its_own_term) :-
    sto(X),
    Y = t(X, Y),
    cyclic_term(Y).
test(survives_aliasing, forall(member(Order, [older, younger]))) :-
    (   Order == older
    ->  sto(X), freeze(Y, true)
    ;   freeze(Y, true), sto(X)
    ),
    X = Y,
    constrained(Y).
test(is_undone_on_backtracking) :-
    Pair = X-Y,
    \+ \+ ( sto(X), X = f(Y) ),
    term_attvars(Pair, []).
test(is_deterministic, Det == true) :-
    length(Long, 1000),
    call_cleanup((sto(X-Y-Z), X = f(_), Y = Long, Z = X), Det = true).
test(is_idempotent, Goals = [_]) :-
    sto(X),
    sto(f(X, X)),
    sto(Y),
    X = Y,
    copy_term(X, _, Goals).
test(has_one_residual_goal_a_variable, Sorted == Expected) :-
    sto(X),
    X = f(Y, _, Y),
    copy_term(X, f(A, B, _), Goals),
    msort(Goals, Sorted),
    msort([sto_constraint:sto(A), sto_constraint:sto(B)], Expected).
test(residual_goals_can_be_called_again) :-
    sto(X),
    copy_term(X, Y, Goals),
    maplist(call, Goals),
    constrained(Y).
test(is_copied_with_its_variable) :-
    sto(X),
    copy_term(X, Y),
    findall(X, true, [Z]),
    maplist(constrained, [Y, Z]).
test(is_seen_by_call_residue_vars, Variables == [X]) :-
    call_residue_vars(sto(X), Variables).
test(takes_every_kind_of_constant) :-
    Big is 7**200,
    Ratio is 1 rdiv 3,
    current_output(Stream),
    forall(member(Value, [a, [], "text", 1.5, Big, Ratio, f(), Stream]),
           ( sto(Value), sto(X), X = g(Value, Y), constrained(Y) )).
test(reaches_into_dicts) :-
    sto(X),
    dict_create(Dict, Tag, [key-Value]),
    X = Dict,
    maplist(constrained, [Tag, Value]).
test(works_under_the_flag, [forall(member(Flag, [true, error]))]) :-
    in_thread(( set_prolog_flag(occurs_check, Flag), sto(X), X = f(Y), attvar(Y) ), []).
test(is_the_same_at_every_size, forall((between(1, 80, Size), member(Shape, [first, last])))) :-
    deep_term(Shape, Size, Leaf, Term),
    sto(X),
    \+ (X-Leaf = Term-X),
    X = Term,
    constrained(Leaf).
test(takes_a_wide_term) :-
    functor(Term, f, 100_000),
    sto(Term),
    Term =.. [_|Arguments],
    maplist(attvar, Arguments),
    last(Arguments, Last),
    Last \= Term.
test(counts_shared_terms_once) :-
    deep_term(both, 200, Leaf, Term),
    sto(X),
    X = Term,
    Leaf \= Term.
test(needs_little_c_stack, forall(member(Shape, [first, last]))) :-
    in_thread(( deep_term(Shape, 2_000_000, Leaf, Term), sto(X), X = Term, Leaf \= Term ),
              [c_stack(262_144)]).
test(survives_garbage_collection_in_the_hook) :-
    length(List, 200_000),
    maplist(sto, List),
    maplist([g(_, _)]>>true, List),
    garbage_collect,
    forall(member(g(A, B), List), (constrained(A), constrained(B))).
test(works_in_an_engine, Answers == [finite]) :-
    engine_create(Kind, (sto(X), member(X-Kind, [f(X)-cyclic, f(_)-finite])), Engine),
    findall(Answer, (repeat, (engine_next(Engine, Answer) -> true ; !, fail)), Answers).
test(travels_to_a_thread) :-
    sto(X),
    in_thread(constrained(X), []).

:- end_tests(constraint).

                 /*******************************
                 *        OTHER CONSTRAINTS     *
                 *******************************/

% Posts a constraint whose hook throws if it meets a cycle.
watch(freeze, X) :- freeze(X, must_be(acyclic, X)).
watch(when, X) :- when(nonvar(X), must_be(acyclic, X)).
watch(dif, X) :- dif(X, a), put_attr(X, test_constraint, watched).
watch(clpfd, X) :- X in 1..3.

attr_unify_hook(watched, Value) :-
    must_be(acyclic, Value).

% The ways in which X comes to have both constraints.
both(sto_first, Kind, X) :- sto(X), watch(Kind, X).
both(sto_last, Kind, X) :- watch(Kind, X), sto(X).
both(inherited, Kind, X) :- watch(Kind, X), sto(Y), Y = f(X).
both(inherited_deeply, Kind, X) :- watch(Kind, X), sto(Y), deep_term(first, 99, X, T), Y = T.
both(aliased_to_older, Kind, X) :- sto(Y), watch(Kind, X), X = Y.
both(aliased_to_younger, Kind, X) :- watch(Kind, X), sto(Y), X = Y.
both(moved_back, Kind, X) :-
    watch(Kind, X),
    get_attrs(X, att(Module, Value, Rest)),
    put_attrs(X, att(Module, Value, att(sto_constraint, [], Rest))),
    sto(X).

way(Way) :-
    clause(both(Way, _, _), _).

:- begin_tests(constraint_order).

test(the_watchers_do_notice, forall(member(Kind, [freeze, when, dif, clpfd]))) :-
    watch(Kind, X),
    catch(X = f(X), error(Error, _), true),
    (   Kind == clpfd
    ->  subsumes_term(type_error(integer, _), Error)
    ;   subsumes_term(domain_error(acyclic_term, _), Error)
    ).
test(check_comes_first, [forall((way(Way), member(Kind, [freeze, when, dif, clpfd])))]) :-
    once(both(Way, Kind, X)),
    X \= f(X).
test(goals_still_wake,
     [forall((way(Way), member(Kind, [freeze, when]))), error(domain_error(acyclic_term, _))]) :-
    once(both(Way, Kind, X)),
    del_attr(X, sto_constraint),
    X = f(X).
test(a_woken_goal_sees_the_inherited_constraint) :-
    freeze(X, (X = f(Y), constrained(Y), Woken = true)),
    sto(X),
    X = f(_),
    Woken == true.
test(dif_still_works, forall(way(Way))) :-
    once(both(Way, dif, X)),
    X \= a,
    X = b.
test(clpfd_still_works, [forall(way(Way)), Domain == 1..3]) :-
    once(both(Way, clpfd, X)),
    fd_dom(X, Domain),
    X \= 4,
    X = 2.

:- end_tests(constraint_order).

                 /*******************************
                 *        RANDOM SYSTEMS        *
                 *******************************/

random_system(Equations) :-
    random_between(1, 7, Count),
    length(Variables, Count),
    random_between(1, 5, Length),
    length(Equations, Length),
    maplist(random_equation(Variables), Equations).

random_equation(Variables, Left = Right) :-
    random_term(2, Variables, Left),
    random_term(3, Variables, Right).

random_term(Depth, Variables, Term) :-
    (   (Depth =:= 0 ; maybe(0.45))
    ->  (maybe(0.95) -> random_member(Term, Variables) ; Term = a)
    ;   Less is Depth - 1,
        random_term(Less, Variables, Left),
        random_term(Less, Variables, Right),
        (   maybe(0.05)
        ->  deep_term(last, 40, Left, Term)
        ;   random_member(Term, [f(Left, Right), f(Left, Right), f(Left, Left), g(Left)])
        )
    ).

% Outcome is the number of equations solved before the first failure, and the system by then.
outcome(Unify, Equations, Solved-Result) :-
    solve(Equations, Unify, 0, Solved),
    copy_term_nat(Equations, Result).

solve([Left = Right|Equations], Unify, Solved0, Solved) :-
    call(Unify, Left, Right),
    !,
    Solved1 is Solved0 + 1,
    solve(Equations, Unify, Solved1, Solved).
solve(_, _, Solved, Solved).

% Kind is `check` if the occurs check decided the outcome.
compared_system(Kind) :-
    random_system(System),
    maplist(copy_term(System), [ForOracle, ForPlain]),
    outcome(unify_with_occurs_check, ForOracle, Expected),
    outcome(=, ForPlain, Unchecked-_),
    % A variable with other attributes takes another path through the hook.
    term_variables(System, Variables),
    (   Variables = [First|_], maybe(0.2)
    ->  freeze(First, true)
    ;   true
    ),
    sto(System),
    outcome(=, System, Found),
    assertion(Found =@= Expected),
    Expected = Solved-_,
    (   Solved < Unchecked
    ->  Kind = check
    ;   length(System, Solved)
    ->  Kind = solved
    ;   Kind = clash
    ).

:- begin_tests(constraint_random).

test(agrees_with_unify_with_occurs_check) :-
    set_random(seed(1)),
    findall(Kind, (between(1, 20_000, _), compared_system(Kind)), Kinds),
    length(Kinds, 20_000),
    forall(member(Kind, [check, solved, clash]), nth_of_kind(1000, Kind, Kinds)).
test(agrees_in_eight_threads_at_once) :-
    numlist(1, 8, Seeds),
    concurrent_forall(member(Seed, Seeds),
                      ( set_random(seed(Seed)), forall(between(1, 1000, _), compared_system(_)) ),
                      [threads(8)]).

nth_of_kind(Nth, Kind, Kinds) :-
    findall(Kind, member(Kind, Kinds), Alike),
    nth1(Nth, Alike, _).

:- end_tests(constraint_random).
