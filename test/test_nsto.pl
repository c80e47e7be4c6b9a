:- module(test_nsto, []).
:- use_module(library(plunit)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(dif), [dif/2]).
:- use_module(library(listing), [portray_clause/1]).
:- use_module(library(lists), [append/3, member/2, numlist/3]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(library(when), [when/2]).
:- use_module(library(yall)).
:- use_module(library(sto)).
:- use_module(library(sto/base/compat), [drops_moved_unifications/0]).
:- use_module(support/classics, [load_classic/2]).
:- use_module(support/finite_cases, [finite_case/4]).
:- use_module(support/flags, [inferences/2, user_flag/1, with_flag/2]).
:- use_module(support/programs, [load_program/2, load_program/3, messages_of/2]).

% call_nsto/1 on chosen goals. test_nsto_random.pl has the random programs.

:- meta_predicate verdict(0, -), answers(0, -).

% Verdict is `true`, `false` or sto(A = B).
verdict(Goal, Verdict) :-
    catch(( \+ \+ call_nsto(Goal) -> Verdict = true ; Verdict = false ),
          error(subject_to_occurs_check(A, B), _),
          Verdict = sto(A = B)).

answers(Goal, Answers) :-
    catch(findall(Goal, Goal, Answers), error(Formal, _), Answers = Formal).

same_answers(Goal) :-
    abolish_all_tables,
    answers(Goal, Usual),
    abolish_all_tables,
    catch(findall(Goal, call_nsto(Goal), Found), error(Formal, _), Found = Formal),
    assertion(Found =@= Usual).

program(Module) :-
    program_text(Text),
    load_program(Text, Module).

program_text("
twin(T, T).
keyed(one, T, f(T)).
keyed(two, _, _).
guarded(_, _) :- !.
guarded(T, f(T)).
late(1, _).
late(2, T) :- T = f(T).
moved(A, B) :- A = f(B), B = one.
first(X) :- member(X, [1, 2, 3]), ( X > 1 -> ! ; true ).
first(9).
branch(X) :- ( member(X, [1, 2]), ! ; X = 3 ), true.
opaque(X) :- ( member(X, [1, 2]), call(!) ; \\+ (!, fail), X = 3 ; (!, fail) -> X = 4 ; X = 5 ).
soft(X) :- ( member(X, [1, 2]) *-> true ; X = 3 ).
elsewhere(X) :- lists:(member(X, [1, 2]), !, last([X], _)).
elsewhere(3).
woken(go, X) :- X == 1, !.
kind(f(X, X), K) => K = same.
kind(f(_, Y), K), atom(Y) => K = atom.
word([W|Ws]) --> [W], word(Ws).
word([]) --> [].
count(N) :- S = c(0), ( between(1, 3, _), arg(1, S, M), K is M+1, nb_setarg(1, S, K), fail
                      ; S = c(N) ).
:- dynamic fact/2.
fact(T, f(T)).
:- thread_local mine/1.
grows(Xs) :- retractall(mine(_)), assertz(mine(1)), findall(X, (mine(X), assertz(mine(2))), Ys),
             findall(X, mine(X), Zs), Xs = Ys-Zs.
:- table path/2, knot/2, wins/1.
path(A, C) :- path(A, B), edge(B, C).
path(A, B) :- edge(A, B).
edge(1, 2).
edge(2, 1).
knot(A, B) :- knot(B, A).
knot(A, A).
wins(1) :- tnot(wins(2)).
wins(2) :- fail.
:- table best(_, max), below/1 as subsumptive.
best(a, N) :- member(N, [1, 3, 2]).
below(X) :- below(Y), X is Y - 1, X > 0.
below(3).
:- table seen/1 as incremental.
:- dynamic base/1 as incremental.
seen(X) :- base(X).
:- table clashing/1.
clashing(X) :- f(1, X) \\= f(2, g(X)).
:- table loud/0.
loud :- write(once).
:- table double/2, liar/0.
double(A, C) :- double(A, B), double(B, C).
double(A, B) :- member(A-B, [1-2, 2-3, 3-4]).
liar :- tnot(liar).
:- table reach/1.
reach(N) :- call_nsto(step(N)).
reach(0).
step(N) :- reach(M), member(D, [1, 2]), !, M < 3, N is M + D.
emit(X) :- shift(got(1)), member(X, [a, b]), !, shift(got(X)).
collect(G, Xs) :- reset(G, got(X), K), ( K == 0 -> Xs = [] ; Xs = [X|Ys], collect(K, Ys) ).
:- meta_predicate whose(:, -).
whose(M:_, M).
:- module_transparent here/1.
here(M) :- context_module(M).
:- det(sure/1).
sure(1).
loop(0) :- !.
loop(N) :- M is N - 1, loop(M).
").

:- dynamic loaded/1.

the_program(Module) :-
    (   loaded(Module)
    ->  true
    ;   program(Module),
        assertz(loaded(Module))
    ).

:- begin_tests(offences).

offending(X = f(X), X = f(X)).
offending(f(1, X) = f(2, g(X)), f(1, X) = f(2, g(X))).
offending(twin(X, f(X)), twin(X, f(X)) = twin(T, T)).
offending(keyed(two, X, X), keyed(two, X, X) = keyed(one, T, f(T))).
offending((late(_, _), fail), T = f(T)).
offending(append([], X, [a|X]), append([], X, [a|X]) = append([], L, L)).
offending(X \= f(X), X = f(X)).
offending(arg(1, g(h(1, X)), h(2, f(X))), h(2, f(X)) = h(1, X)).
offending(g(1, X) =.. [g, 2, f(X)], [g, 2, f(X)] = [g, 1, X]).
offending(copy_term(g(1, T, T), g(2, X, f(X))), g(2, X, f(X)) = g(1, C, C)).
offending(findall(T-T, true, [X-f(X), more]), [X-f(X), more] = [C-C]).
offending(clause(fact(X, X), false), (fact(X, X) :- false) = (fact(T, f(T)) :- true)).
offending(retract(fact(X, X)), (fact(X, X) :- true) = (fact(T, f(T)) :- true)).
offending(catch(throw(g(1, T, T)), g(2, X, f(X)), true), g(2, X, f(X)) = g(1, C, C)).
offending(catch(throw(g(T, T)), g(X, f(X)), true), X = f(X)).
offending(catch(X = f(X), _, true), X = f(X)).
offending(setup_call_cleanup(true, true, X = f(X)), X = f(X)).
offending(setof(X, Y^(Y = f(Y), X = 1), _), Y = f(Y)).
offending((freeze(Go, X = f(X)), Go = now), X = f(X)).
offending((reset((shift(a), X = f(X)), _, K), call(K)), X = f(X)).
offending(reset(shift(f(X)), X, _), X = f(X)).
offending(knot(X, f(X)), knot(f(X), X) = knot(A, A)).
offending(dict_pairs(X, t, [k-X]), X = t{k:X}).

is_seen_by_its_cycle(dict_pairs(_, _, _)).
is_seen_by_its_cycle(catch(throw(g(_, _)), _, _)).

test(the_error_has_the_two_terms, forall(offending(Goal, Equation))) :-
    the_program(Module),
    verdict(Module:Goal, Verdict),
    assertion(Verdict =@= sto(Equation)).

test(under_the_users_flags, forall(user_flag(Flag))) :-
    program(Module),
    forall(( offending(Goal, Equation), \+ is_seen_by_its_cycle(Goal) ),
           ( with_flag(Flag, verdict(Module:Goal, Verdict)),
             assertion(Verdict =@= sto(Equation))
           )),
    with_flag(Flag, verdict(Module:(first(2), word(_, [a], []), path(1, 1)), true)).

test(the_context_names_the_clause, Context == context(Module:late/2, Where)) :-
    program_text(Text),
    load_program(Text, Module, File),
    format(atom(Where), '~w:8', [File]),
    catch(call_nsto(Module:late(2, _)), error(_, Context), true).

test(the_error_has_a_message) :-
    catch(call_nsto(X = f(X)), Error, true),
    messages_of(print_message(error, Error), [message(error, _, Text)]),
    assertion(sub_string(Text, _, _, _, "is subject to occurs check")).

test(a_clause_that_is_not_reached_is_not_tested) :-
    the_program(Module),
    verdict(Module:guarded(X, X), true),
    verdict(Module:late(_, _), true).

test(a_unification_with_the_check_is_defined) :-
    verdict(unify_with_occurs_check(X, f(X)), false),
    verdict(subsumes_term(X, f(X)), false).

test(a_clause_runs_as_written) :-
    the_program(Module),
    verdict(Module:moved(_, two), false).

test(a_changed_predicate_is_read_again) :-
    load_program(":- dynamic p/2.\np(_, _) :- fail.", Module),
    verdict(Module:p(X, X), false),
    assertz(Module:p(T, f(T))),
    verdict(Module:p(X, X), sto(_)).

test(many_facts_are_all_tested) :-
    load_program(":- dynamic p/3.", Module),
    forall(between(1, 50, N), assertz(Module:p(N, T, f(T)))),
    verdict(Module:p(7, _, _), true),
    verdict(Module:p(none, X, X), sto(_)).

test(a_wrapper_runs_and_leads_to_the_clauses) :-
    program(Module),
    wrap_predicate(Module:twin(A, _), mine, Wrapped, ( A == skip -> true ; Wrapped )),
    verdict(Module:twin(skip, other), true),
    verdict(Module:twin(X, f(X)), sto(_)).

test(a_table_that_was_filled_before_is_tested) :-
    program(Module),
    once(Module:clashing(_)),
    verdict(Module:clashing(_), sto(_)).

test(a_thread_raises_in_itself, Status = exception(error(subject_to_occurs_check(_, _), _))) :-
    call_nsto(( thread_create(X = f(X), Thread), thread_join(Thread, Status) )).

test(a_goal_that_wakes_after_the_run_is_ordinary) :-
    call_nsto(freeze(Go, X = f(X))),
    Go = now,
    assertion(cyclic_term(X)).

test(a_clause_that_cannot_be_read_is_an_error_that_lasts,
     [condition(drops_moved_unifications), error(existence_error(source_text, _))]) :-
    load_program("p(A, B) :- A = f(B), B = one.", Module, File),
    delete_file(File),
    call_nsto(catch(Module:p(_, _), _, true)).

test(a_cyclic_goal, error(type_error(acyclic_term, _))) :-
    X = f(X),
    call_nsto(X = _).

:- end_tests(offences).

:- begin_tests(usual_answers).

harmless(first(_)).
harmless(branch(_)).
harmless(opaque(_)).
harmless(soft(_)).
harmless(elsewhere(_)).
harmless((freeze(Go, member(X, [1, 1])), woken(Go, X))).
harmless(kind(f(a, a), _)).
harmless(kind(f(_, a), _)).
harmless(kind(_, _)).
harmless(phrase(word(_), [a, b], _)).
harmless(phrase(([a], !, {true} ; [b]), _)).
harmless(phrase(_, [])).
harmless(phrase(1, [])).
harmless(count(_)).
harmless(grows(_)).
harmless(setof(X, path(1, X), _)).
harmless(setof(X-Y, double(X, Y), _)).
harmless(call_delays(liar, _)).
harmless(intercept(send_signal(a), X, =(X), _)).
harmless(\+ \+ ( prolog_current_frame(F), prolog_frame_attribute(F, level, _) )).
harmless(whose(a:42:x, _)).
harmless(findall(G, ( freeze(X, atom(X)), copy_term(X, _, G) ), _)).
harmless(wins(1)).
harmless(setof(N, reach(N), _)).
harmless(collect(emit(_), _)).
harmless(\+ \+ reset(collect(shift(other), _), other, _)).
harmless($(edge(3, 3))).
harmless(best(a, _)).
harmless(setof(X, below(X), _)).
harmless(whose(x, _)).
harmless(here(_)).
harmless(@(here(_), lists)).
harmless(sure(2)).
harmless(bagof(X, member(X-_, [1-a, 2-b, 3-a]), _)).
harmless(bagof(X, Y^member(X-Y, [1-a, 2-b]), _)).
harmless(aggregate_all(max(X), member(X, [1, 3, 2]), _)).
harmless(foldl([X, A, B]>>(B is A + X), [1, 2], 0, _)).
harmless((dif(X, a), when(ground(X), Y = X), member(X, [a, b]), nonvar(Y))).
harmless(catch(atom_length(_, _), error(instantiation_error, _), true)).
harmless(catch(throw(error(mine, _)), other, true)).
harmless(catch(catch((E = a, throw(b)), E, fail), b, true)).
harmless(clause(twin(X, X), _)).
harmless(memberchk(f(_), [g, f(1)|_])).
harmless(sort([b, a], [_|oops])).
harmless(_ =.. _).
harmless(arg(_, f(a, b), _)).
harmless((T = f(a), setarg(1, T, T), fail)).
harmless(no_such_predicate(1)).
harmless(call(_)).
harmless(call((fail, 1))).
harmless(call(_:foo)).

test(goals_answer_as_without_it, forall(harmless(Goal))) :-
    the_program(Module),
    same_answers(Module:Goal).

test(an_answer_has_its_delayed_goals, Found =@= Usual) :-
    Goal = ( freeze(X, atom(X)), freeze(X, true), when((nonvar(Y) ; ?=(X, Y)), atom(Y)) ),
    findall(Goals, ( Goal, copy_term(X-Y, _, Goals) ), Usual),
    findall(Goals, ( call_nsto(Goal), copy_term(X-Y, _, Goals) ), Found).

test(the_classics_run, forall(member(Name, [crypt, meta_qsort, qsort, poly_10, query, cal]))) :-
    load_classic(Name, Module),
    with_output_to(string(Usual), Module:benchmark(true)),
    with_output_to(string(Found), call_nsto(Module:benchmark(true))),
    assertion(Found == Usual).

test(a_table_is_filled_once, Output == "once") :-
    program(Module),
    with_output_to(string(Output), call_nsto(Module:(loud, loud))).

test(an_incremental_table_stays_up_to_date, all(X == [1])) :-
    program(Module),
    \+ call_nsto(Module:seen(_)),
    assertz(Module:base(1)),
    Module:seen(X).

test(leaves_no_choice_point, Det == true) :-
    call_cleanup(call_nsto(append([a, b], [c], _)), Det = true).

test(a_loop_runs_in_constant_space) :-
    the_program(Module),
    thread_create(call_nsto(Module:loop(30_000)), Thread, [stack_limit(1_000_000)]),
    thread_join(Thread, Status),
    assertion(Status == true).

test(a_walk_down_a_list_is_linear) :-
    maplist(walk_cost, [10, 1000, 2000], [_, Short, Long]),
    assertion(Long < 2.1 * Short).

walk_cost(Length, Count) :-
    length(List, Length),
    inferences(call_nsto(append(List, [], _)), Count).

:- end_tests(usual_answers).

:- begin_tests(finite_cases).

load_case(Directives, Clauses, Goal, Module) :-
    append([(:- style_check(-singleton))|Directives], Clauses, Program),
    with_output_to(string(Text),
                   ( forall(member(Clause, Program), portray_clause(Clause)),
                     portray_clause((go :- Goal))
                   )),
    load_program(Text, Module).

% A run that raises nothing must have the result that it has on finite terms. SWI-Prolog
% 9.0.4 miscompiles one lambda beyond recovery, which call_nsto/1 refuses to run.
test(no_cycle_goes_unseen,
     [forall(member(Directives, [[], [(:- sound_unification)]])), Wrong == []]) :-
    findall(Name-Expected-Verdict,
            ( finite_case(Name, Expected, Clauses, Goal),
              load_case(Directives, Clauses, Goal, Module),
              catch(verdict(Module:go, Verdict), error(existence_error(source_text, _), _), fail)
            ),
            Results),
    aggregate_all(count, member(_-_-sto(_), Results), Raised),
    assertion(Raised > 90),
    forall(member(Name, [linear_head, copy_is_fresh, long_parse, many_insertions]),
           assertion(memberchk(Name-_-true, Results))),
    findall(Name,
            ( member(Name-Expected-Verdict, Results),
              Verdict \= sto(_),
              Verdict \== Expected
            ),
            Wrong).

:- end_tests(finite_cases).

:- begin_tests(sound_files).

test(a_sound_file_is_judged_as_written) :-
    program_text(Text),
    string_concat(":- sound_unification.", Text, Sound),
    load_program(Sound, Module),
    assertion(\+ Module:twin(X, f(X))),
    forall(member(Goal, [twin(X, f(X)), keyed(two, X, X), late(2, _), fact(X, X), knot(X, f(X))]),
           assertion(verdict(Module:Goal, sto(_)))),
    forall(member(Goal, [first(_), kind(_, _), grows(_), setof(Y, path(1, Y), _), whose(x, _)]),
           same_answers(Module:Goal)).

test(a_sound_file_can_call_it, error(subject_to_occurs_check(_, _))) :-
    load_program(":- sound_unification.\np(T, T).\ngo :- call_nsto(p(X, f(X))).", Module),
    Module:go.

:- end_tests(sound_files).
