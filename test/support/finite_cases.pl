:- module(finite_cases,
          [ finite_case/4               % ?Name, ?Expected, ?Clauses, ?Goal
          ]).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).

/** <module> Goals and their results on finite terms

Each is one way in which SWI-Prolog unifies, or in which a variable gets from one term to another.
*/

:- discontiguous fails/2, holds/2.
:- style_check(-singleton).

%!  finite_case(?Name:atom, ?Expected:boolean, -Clauses:list, -Goal) is nondet.
%
%   With Clauses loaded, Goal succeeds on finite terms just if Expected is `true`.

finite_case(Name, Expected, Clauses, Goal) :-
    (   fails(Name, Goal), Expected = false
    ;   holds(Name, Goal), Expected = true
    ),
    findall(Defined-Group, definition(Defined, Group), Definitions),
    include(is_named_in(Goal), Definitions, Used),
    findall(Clause, ( member(_-Group, Used), member(Clause, Group) ), Clauses).

is_named_in(Goal, Name-_) :-
    sub_term(Part, Goal),
    callable(Part),
    functor(Part, Name, _, _),
    !.

definition(twin, [twin(T, T)]).
definition(inside, [inside(T, f(T))]).
definition(around, [around(f(T), T)]).
definition(apart, [apart(g(_, _), g(f(_), _))]).
definition(quiet, [(quiet :- twice(f(T), T)), twice(T, T)]).
definition(noisy, [(noisy(T, T) :- nb_setval(trace, ran))]).
definition(type, [ (type(var(X), Env, T) :- memberchk(X:T, Env)),
                   (type(lam(X, M), Env, A->B) :- type(M, [X:A|Env], B)),
                   (type(app(M, N), Env, B) :- type(M, Env, A->B), type(N, Env, A)) ]).
definition(prove, [ (:- dynamic(axiom/2)), axiom(T, f(T)),
                    (prove(G) :- ( G == true -> true ; clause(G, Body), prove(Body) )) ]).
definition(knot, [(knot(A, B) :- A = f(B), B = g(A))]).
definition(pinned, [(pinned(A, B) :- A = f(B), B = one)]).
definition(private, [(private :- T = f(T))]).
definition(store, [(:- dynamic(store/2))]).
definition(equal_fact, [(:- dynamic(equal_fact/2)), equal_fact(T, T)]).
definition(nested_fact, [(:- dynamic(nested_fact/2)), nested_fact(T, f(T))]).
definition(empty, [(empty --> [])]).
definition(unread, [(unread, [x] --> [])]).
definition(ahead, [(ahead(T), [T] --> [T])]).
definition(token, [(token(T) --> [T])]).
definition(tokens, [(tokens --> [_], tokens), (tokens --> [])]).
definition(enclose, [(enclose(T, Out) => Out = f(T))]).
definition(kind, [(kind(T, K), T = f(_) => K = compound), (kind(_, K) => K = other)]).
definition(join_global, [(join_global(T) :- b_getval(key, Value), T = Value)]).
definition(hold, [hold(_)]).
definition(wrap_up, [wrap_up(_, T, f(T))]).
definition(tabled_twin, [(:- table(tabled_twin/2)), tabled_twin(T, T)]).
definition(tabled_inside, [(:- table(tabled_inside/2)), tabled_inside(T, f(T))]).
definition(first_inside, [(:- table(first_inside(_, first))), first_inside(T, f(T))]).
definition(drain, [(drain(L) :- L = [_|Rest], !, drain(Rest)), drain([])]).
definition(pile, [(pile(N, L) :- ( N =:= 0 -> true ; M is N - 1, Top = [N|L], pile(M, Top) ))]).
definition(fill, [fill([], _, []), (fill([_|Xs], T, [T|Ts]) :- fill(Xs, T, Ts))]).
definition(index, [(index(Key, Old, New) :- put_assoc(Key, Old, seen, New))]).
definition(blank, [(blank(T) :- ( ground(T) -> setarg(1, T, h(a)) ; true ))]).
definition(either, [(either(G, T) :- ( G ; T = f(T) ))]).

% Heads

fails(repeated_variable, twin(f(X), X)).
fails(variable_then_structure, inside(X, X)).
fails(structure_then_variable, around(X, X)).
fails(successor_of_itself, inside(f(X), X)).
fails(cycle_in_no_answer, quiet).
fails(self_application, type(lam(x, app(var(x), var(x))), [], _)).
fails(meta_interpreter, prove(axiom(X, X))).
holds(linear_head, apart(X, X)).
holds(body_does_not_start, (nb_setval(trace, no), \+ noisy(f(X), X), nb_getval(trace, no))).

% Equations

fails(second_equation, (A = f(B), B = g(A))).
fails(two_variables, (A = f(B), B = A)).
fails(equations_moved_to_head, knot(_, _)).
fails(equation_lost_by_compiler, pinned(_, two)).
fails(variable_used_nowhere_else, private).
fails(cycle_then_clash, g(X, one) = g(f(X), two)).
fails(unifiable, unifiable(f(X), X, _)).
fails(unifier_holds_variable, unifiable(X, one, X)).
fails(closure_built_at_run_time, (Closure = '='(f(X)), call(Closure, X))).
holds(not_unifiable, X \= f(X)).
holds(else_branch, ( X = f(X) -> fail ; true )).
holds(decided_equality, ?=(X, f(X))).

% Terms

fails(argument_bound_to_output, arg(2, g(one, f(X)), X)).
fails(argument_is_variable, arg(2, g(one, X), f(X))).
fails(any_argument, arg(_, g(f(X), [X]), X)).
fails(univ_builds, X =.. [g, X, one]).
fails(univ_builds_deep, X =.. [g, one, [X]]).
fails(univ_arguments, g(one, X) =.. [g, one|X]).
fails(univ_list, f(X) =.. X).
fails(univ_both_bound, f(f(X)) =.. [f, X]).
fails(copy_repeats, copy_term(g(T, T), g(f(X), X))).
fails(copy_keeps_some, copy_term([T], g(T, X), _, X)).
fails(duplicate_repeats, duplicate_term(g(T, T), g(f(X), X))).
fails(variables, term_variables(f(X), X)).
fails(singletons, term_singletons(f(X), X)).
fails(attributed_variables, (put_attr(X, finite_cases, one), term_attvars(f(X), X))).
fails(subsumer, term_subsumer(g(one, X), g(two, X), X)).
fails(mapped_arguments, mapargs(=, f(X), X)).
fails(bindings_of_parser, atom_to_term('f(T)', X, [_ = X])).
holds(functor_is_fresh, functor(_, g, 2)).
holds(copy_is_fresh, copy_term(f(X), X)).

% All solutions and sorting

fails(findall_tail, findall(one, true, Xs, Xs)).
fails(findnsols_tail, findnsols(2, one, true, Xs, Xs)).
fails(bag_is_free_variable, bagof(T, twin(T, Xs), Xs)).
fails(set_is_free_variable, setof(T, twin(T, Xs), Xs)).
fails(aggregate_repeats, aggregate_all(bag(g(T, T)), true, [g(f(X), X)])).
fails(sorted_element, sort([f(X)], [X])).
fails(sorted_list, msort([X], X)).
fails(sorted_on_key, sort(1, @<, [f(X)], X)).
fails(sorted_pairs, keysort([one-X], X)).
holds(solutions_are_copies, findall(f(X), true, X)).
holds(generator_fails, findall(X, X = f(X), [])).

% Lists

fails(append, append([one, X], [], X)).
fails(select, select(f(X), [X], _)).
fails(length_of_cycle, (Xs = [one, two|Xs], catch(length(Xs, _), _, true))).
fails(nth, nth0(0, [f(X)], X)).
fails(flatten, flatten([[f(X)]], X)).
fails(pairs, pairs_keys_values([X-f(X)], Xs, Xs)).
fails(option, option(depth(f(X)), [depth(X)])).
holds(memberchk_goes_on, (memberchk(X, [f(X), two]), X == two)).
holds(member_goes_on, (member(X, [f(X), two]), !, X == two)).
holds(delete_keeps, delete([f(X)], X, [_])).

% Text with a tail

fails(format_tail, format(codes(Cs, Cs), "~w", [one])).
fails(output_tail, with_output_to(codes(Cs, Cs), print(one))).
fails(line_tail, (open_string("one\ntwo", In), read_line_to_codes(In, Cs, Cs))).
fails(stream_tail, (open_string("one", In), read_stream_to_codes(In, Cs, Cs))).

% The database

fails(asserted_fact, (assertz(store(T, T)), store(f(X), X))).
fails(asserted_structure, (asserta(store(f(T), T)), store(X, X))).
fails(asserted_rule, (assertz((store(T, _) :- T = f(T))), store(_, _))).
fails(rule_asserted_unseen, (G = assertz((store(T, _) :- T = f(T))), call(G), store(_, _))).
fails(clause_repeats, clause(equal_fact(f(X), X), _)).
fails(clause_builds, clause(nested_fact(X, X), _)).
fails(retract_builds, retract(nested_fact(X, X))).
fails(compiled_trie, (trie_new(Trie), trie_insert(Trie, g(f(T), T)), trie_gen_compiled(Trie, g(X, X)))).
fails(serialised, (fast_term_serialized(g(T, T), Bytes), fast_term_serialized(g(f(X), X), Bytes))).
holds(clause_reads_as_written, (clause(equal_fact(A, B), Body), A-Body == B-true)).
holds(retractall_spares, (retractall(equal_fact(f(X), X)), equal_fact(one, one))).

% Exceptions, grammars and => rules

holds(outer_catcher, catch(catch(throw(g(T, T)), g(f(X), X), fail), g(_, _), true)).
fails(empty_rule, phrase(empty, [x|Xs], Xs)).
fails(pushback, phrase(unread, Xs, Xs)).
fails(look_ahead, phrase(ahead(f(X)), [X], _)).
fails(token_is_list, phrase(token(Xs), Xs)).
fails(body_of_matching_rule, enclose(X, X)).
holds(guard_only_matches, kind(_, other)).

% Dicts

fails(dict_value, get_dict(key, tag{key:f(X)}, X)).
fails(dict_from_pairs, dict_pairs(X, tag, [key-f(X)])).
fails(pairs_from_dict, dict_pairs(tag{key:f(X)}, tag, X)).
fails(dict_selection, tag{key:f(X)} :< tag{key:X, other:one}).
fails(dict_overlap, tag{key:f(X)} >:< tag{key:X}).
fails(dict_deletion, del_dict(key, tag{key:X}, f(X), _)).

% Global variables

fails(global_in_other_clause, (b_setval(key, f(X)), join_global(X))).
fails(global_read_twice, (nb_setval(key, f(_)), nb_getval(key, f(X)), nb_getval(key, X))).
fails(link_survives_negation, (T = f(X), \+ \+ nb_linkval(key, T), nb_getval(key, Y), X = Y)).
fails(link_survives_failure, (T = f(X), ( nb_linkval(key, T), fail ; nb_getval(key, X) ))).
holds(global_is_copy, (nb_setval(key, f(X)), nb_getval(key, X))).

% Destructive assignment that makes no cycle itself

fails(assigned_variable, (T = f(one), nb_linkarg(1, T, X), X = g(T))).
fails(assigned_and_undone, (T = f(one), hold(X), \+ \+ nb_setarg(1, T, X), T = f(Y), Y = g(T))).
fails(assigned_copy, (T = f(one), nb_setarg(1, T, g(Y, Y)), T = f(g(X, f(X))))).
fails(ground_term_changes_shape,
      (member(X, [one, _]), T = f(g(X)), blank(T), T = f(h(_)), Y = f(Y))).

% Attributes and coroutines

fails(attribute_value, (put_attr(V, finite_cases, f(X)), get_attr(V, finite_cases, X))).
fails(constrained_variable, (dif(X, one), f(X) = X)).
fails(frozen_variable, (freeze(X, true), f(X) = X)).
fails(woken_goal, (freeze(Signal, f(X) = X), Signal = now)).
fails(two_frozen_variables, (freeze(A, true), freeze(B, true), g(A, B) = g(one, f(B)))).
fails(frozen_goal, (freeze(X, hold(X)), frozen(X, X))).
fails(cycle_counts_as_ground, (when(ground(X), Sign = woken), f(X) = X, nonvar(Sign))).
holds(nothing_wakes,
      (nb_setval(trace, no), freeze(X, nb_setval(trace, ran)), \+ twin(f(X), X), nb_getval(trace, no))).

% Closures

fails(lambda, call({X}/[T]>>(f(X) = T), X)).
fails(equation_lost_in_lambda, call([A, B]>>(A = f(B), B = one), _, two)).
fails(maplist_equation, maplist(=(f(X)), [X])).
fails(maplist_head, maplist(inside, [one, X], [_, X])).
fails(fold_accumulator, foldl(wrap_up, [one], X, X)).
fails(fold_of_nothing, foldl(wrap_up, [], f(X), X)).
fails(closure_is_no_condition, (either((var(X) -> true), X), nonvar(X))).
holds(filter, include(=(f(X)), [X], [])).

% Tables, engines and queues

fails(table_repeats, tabled_twin(f(X), X)).
fails(table_builds, tabled_inside(X, X)).
fails(moded_table, first_inside(X, X)).
fails(engine, (engine_create(g(T, T), true, Engine), engine_next(Engine, g(f(X), X)))).
fails(queue, ( message_queue_create(Queue), thread_send_message(Queue, g(T, T)),
               thread_get_message(Queue, g(f(X), X), [timeout(0)]) )).

% Harmless, but quadratic under the flag

holds(list_taken_apart, (numlist(1, 400, Xs), drain(Xs))).
holds(list_built_up, pile(400, [])).
holds(large_term_repeated, (numlist(1, 400, Xs), fill(Xs, Xs, _))).
holds(long_parse, (numlist(1, 400, Xs), phrase(tokens, Xs))).
holds(many_insertions, (numlist(1, 400, Xs), empty_assoc(Empty), foldl(index, Xs, Empty, _))).

attr_unify_hook(_, _).
