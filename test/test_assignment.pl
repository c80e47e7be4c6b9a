:- module(test_assignment, []).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(library(sto)).
:- use_module(support/assigning_programs, [assignment_trial/2]).
:- use_module(support/programs, [load_program/2]).
:- use_module(support/terms, [instrumented/0]).

/** <module> What destructive assignment makes the sharing analysis forget, and what it does not
*/

% same/2 is a site unless one side is linear and apart from the other.
same_is_site(Text, Entry) :-
    atomic_list_concat([":- style_check(-singleton). same(X, X). keep(_). ", Text], Program),
    load_program(Program, Module),
    occurs_check_sites(Module:Entry, Sites),
    member(Site, Sites),
    get_dict(predicate, Site, _:same/2),
    !.

reaches(an_alias, "p :- T = f(a), U = g(T), setarg(1, T, h(Y, Y)), same(U, g(f(h(Z, k(Z))))).", p).
reaches(a_copy_of_a_ground_term,
        "p :- T = f(a), copy_term(T, U), setarg(1, T, g(Y)), same(U, f(Y)).", p).
reaches(the_caller, "p :- T = f(a), q(T, Y), same(T, f(Y)). q(T, Y) :- setarg(1, T, g(Y)).", p).
reaches(another_argument_of_the_entry, "p(T, U) :- setarg(1, T, g(Y)), same(U, f(Y)).", p(+, +)).
reaches(a_stored_term,
        "p :- T = f(a), b_setval(k, T), q(Y), same(T, f(Y)).
         q(Y) :- b_getval(k, T), setarg(1, T, g(Y)).", p).
reaches(an_entry_through_a_global,
        "p(U) :- nb_getval(k, T), setarg(1, T, g(Y)), same(U, f(Y)).", p(+)).
reaches(a_variable_in_the_argument,
        "p :- T = f(X), X = a, setarg(1, T, g(Y)), same(X, Y).", p).
reaches(an_earlier_goal,
        "p :- T = f(a), q(T), nb_setarg(1, T, g(Y, Y)), fail.
         q(_). q(T) :- same(T, f(g(Z, h(Z)))).", p).
reaches(a_linked_variable_in_a_later_clause,
        "p :- T = f(a), q(T, X), nb_linkarg(1, T, g(X)), fail.
         q(_, _). q(T, X) :- same(T, f(X)).", p).
reaches(a_linked_variable_after_a_choice,
        "p :- T = f(a), q(X), ( same(T, f(X)) ; nb_linkarg(1, T, g(X)) ), fail. q(_). q(_).", p).
reaches(a_delayed_goal,
        "p :- T = f(a), q(V, T, Y), setarg(1, T, g(Y)), V = go.
         q(V, T, Y) :- freeze(V, same(T, f(Y))).", p).
reaches(from_a_delayed_goal,
        "p :- T = f(a), freeze(V, setarg(1, T, g(Y))), q(V, T, Y).
         q(V, T, Y) :- V = go, same(T, f(Y)).", p).
reaches(a_term_in_a_closure,
        "p :- maplist(q(f(a)), [_, _]).
         q(T, _) :- same(T, f(g(Z, h(Z)))), ! ; setarg(1, T, g(Y, Y)).", p).
reaches(an_unbound_value_after_backtracking,
        "p :- T = f(g(Y)), keep(X), \\+ \\+ setarg(1, T, X), same(X, Y).", p).
reaches(a_variable_of_a_passed_goal,
        "p :- forall(true, q(f(X))), same(X, g(Z, h(Z))). q(T) :- nb_setarg(1, T, g(Y, Y)).", p).

spares(another_term, "p :- T = f(a), U = f(b, b), setarg(1, T, g(_)), same(U, f(Z, Z)).", p).
spares(another_user_of_a_predicate,
       "p :- id(f(a), T), id(f(b, b), U), setarg(1, T, g(_)), same(U, f(Z, Z)).
        id(X, Y) :- X = Y.", p).
spares(the_input_of_an_entry,
       "p(L) :- T = f(_), nb_linkarg(1, T, g(_)), same(L, f(Y, Y)).", p(+)).
spares(groundness_under_a_ground_value,
       "p(T, Y) :- nb_setarg(1, T, g(a)), setarg(2, T, h(b)), same(T, f(Y, Y)).", p(+, ?)).
spares(linearity_under_a_counter,
       "p :- T = f(0, _), nb_setarg(1, T, 1), same(T, f(Y, g(Y))).", p).
spares(what_comes_before, "p(T) :- same(T, f(Y, Y)), setarg(1, T, g(Y, _)).", p(+)).
spares(a_closure_beside_a_state,
       "p(T) :- run(same(T, f(Z, Z))).
        run(G) :- S = state(_), nb_setarg(1, S, g(Y, Y)), call(G).", p(+)).
spares(the_outputs_of_a_closure_that_is_counted,
       "p(T) :- run(T, same(T, _)).
        run(T, G) :- S = count(0), arg(1, S, N), print(T-N), nb_setarg(1, S, 1), call(G).
        :- meta_predicate run(?, 0).", p(?)).
spares(a_term_that_an_unknown_goal_lacks, "p(G) :- T = f(_), call(G), same(T, f(g(Y, Y))).", p(?)).

:- begin_tests(assignment).

test(reaches, forall(reaches(_, Text, Entry))) :-
    same_is_site(Text, Entry).

test(spares, forall(spares(_, Text, Entry))) :-
    \+ same_is_site(Text, Entry).

test(a_record_that_is_assigned_to_holds_a_tree, Goals == [setarg]) :-
    load_program(":- use_module(library(assoc)).
                  p(Keys, Tree) :- empty_assoc(Empty), State = state(Empty, _),
                                   maplist(add(State), Keys), arg(1, State, Tree).
                  add(State, Key) :- arg(1, State, Old), put_assoc(Key, Old, seen, New),
                                     setarg(1, State, New).", Module),
    occurs_check_sites(Module:p(+, _), Sites),
    findall(Name, ( member(Site, Sites), get_dict(goal, Site, _:Goal), functor(Goal, Name, _) ),
            Goals).

test(no_run_reaches_what_the_analysis_excludes) :-
    ( instrumented -> Last = 100 ; Last = 400 ),
    findall(Seed-Trial, ( between(1, Last, Seed), assignment_trial(Seed, Trial) ), Trials),
    findall(Seed, member(Seed-trial(_, _, [_|_], _), Trials), Failing),
    assertion(Failing == []),
    aggregate_all(count, ( member(_-trial(_, Marks, _, _), Trials), member(_, Marks) ), Reached),
    aggregate_all(count, ( member(_-trial(_, _, _, Marks), Trials), member(_, Marks) ), Excluded),
    assertion(Reached > Last),
    assertion(Excluded > Last).

:- end_tests(assignment).
