:- module(test_sound, []).
:- use_module(library(plunit)).
:- use_module(library(prolog_stack), [get_prolog_backtrace/2, print_prolog_backtrace/2]).
:- use_module(library(sto)).
:- use_module(library(sto/base/compat), [predicate_wrappers/2]).
:- use_module(support/programs).

% A sound file stays ordinary Prolog.

sound(Text, Module) :-
    sound(Text, Module, _).

sound(Text, Module, File) :-
    string_concat(":- sound_unification. ", Text, Whole),
    load_program(Whole, Module, File).

is_deterministic(Goal) :-
    call_cleanup(Goal, Exited = true),
    (   Exited == true
    ->  true
    ;   !,
        fail
    ).

raises(Goal, Error) :-
    catch(( Goal, fail ; fail ), Ball, true),
    subsumes_term(Error, Ball),
    Error = Ball.

in_small_stack(Goal) :-
    thread_create(Goal, Id, [stack_limit(2_000_000)]),
    thread_join(Id, true).

same_answers(Plain, Sound, Goal) :-
    findall(Goal, Plain:Goal, Expected),
    findall(Goal, Sound:Goal, Found),
    Found =@= Expected.

flag_is_off :-
    current_prolog_flag(occurs_check, false).

:- begin_tests(sound_promise).

test(any_call_of_a_private_predicate) :-
    sound("same(X, X).", M),
    \+ M:same(Y, f(Y)),
    M:same(f(Z), f(a)),
    Z == a.

test(other_code_is_unchanged) :-
    sound("member_of(X, L) :- member(X, L).", M),
    \+ M:member_of(X, [f(X)]),
    load_program("same(X, X).", Plain),
    Plain:same(Y, f(Y)),
    lists:member(Z, [f(Z)]),
    flag_is_off,
    current_prolog_flag(optimise_unify, true).

test(only_the_rest_of_the_file) :-
    load_program("above(X, X).\n:- sound_unification.\nbelow(X, Y) :- above(X, Y).", M),
    M:above(X, f(X)),
    \+ M:below(Y, f(Y)).

test(a_predicate_that_straddles_the_directive) :-
    load_program("p(X, X).\n:- sound_unification.\np(a, b).", M),
    \+ M:p(X, f(X)).

test(a_call_of_another_file_even_after_it_changes) :-
    load_program(":- module(sound_helper, [link/2]). link(_, _).", _, File),
    format(string(Text), ":- use_module(~q). tie(X) :- link(X, f(X)).", [File]),
    sound(Text, M),
    M:tie(_),
    setup_call_cleanup(open(File, write, Out),
                       write(Out, ":- module(sound_helper, [link/2]). link(X, X)."),
                       close(Out)),
    load_files(File, [imports([]), silent(true)]),
    \+ M:tie(_).

test(a_predicate_that_is_defined_later) :-
    sound("tie(X) :- later(X, f(X)).", M),
    assertz(M:later(Y, Y)),
    \+ M:tie(_).

test(goals_built_at_run_time, forall(cyclic_goal(Goal))) :-
    sound(":- dynamic kept/2. kept(X, X). run(G) :- G.", M),
    \+ M:run(Goal),
    flag_is_off.

cyclic_goal(X = f(X)).
cyclic_goal((true, lists:member(X, [f(X)]))).
cyclic_goal(call(=(X), f(X))).
cyclic_goal(clause(kept(X, f(X)), _)).
cyclic_goal(once(clause(kept(X, f(X)), _, _))).
cyclic_goal((freeze(Y, X = f(X)), Y = go)).
cyclic_goal((when(nonvar(Y), X = f(X)), Y = go)).
cyclic_goal(bagof(X, Y^(X = f(X, Y)), _)).
cyclic_goal(phrase([X], X, _)).
cyclic_goal(phrase([], [a|X], X)).

test(a_goal_built_at_run_time_keeps_its_cut_and_its_errors) :-
    sound("run(G) :- call(G). first(X, C) :- call((member(X, [1,2]), C)).", M),
    findall(X, M:run((member(X, [1,2]), !)), [1]),
    findall(X, M:first(X, !), [1]),
    raises(M:run(_), error(instantiation_error, _)),
    raises(M:run((fail, 1)), error(type_error(callable, (fail, 1)), _)).

test(a_moding_is_not_trusted) :-
    sound(":- moding(app(+,+,-)). app([], L, L). app([H|T], L, [H|R]) :- app(T, L, R).", M),
    \+ M:app([], X, [a|X]),
    \+ M:app([Y], [], [f(Y)]).

test(out_of_budget, [setup(create_prolog_flag(sto_budget, 0, [type(term)])),
                     cleanup(set_prolog_flag(sto_budget, default))]) :-
    sound("p(X, Y) :- q(X, Z), Y = g(Z). q(X, f(X)). r(L) :- findall(X, p(X, X), L).", M),
    \+ M:p(X, X),
    M:p(a, g(f(a))),
    M:r([]).

test(a_small_stack_is_enough_to_compile, Messages == []) :-
    with_output_to(string(Text),
                   forall(between(1, 2000, N), format("p(~d, X, X) :- nonvar(X).~n", [N]))),
    thread_self(Me),
    thread_create(( messages_of(( sound(Text, M), \+ M:p(1, Y, f(Y)), M:p(2, a, a) ), Printed),
                    thread_send_message(Me, printed(Printed))
                  ),
                  Id, [stack_limit(1_000_000)]),
    thread_join(Id, true),
    thread_get_message(printed(Messages)).

test(the_order_of_solutions_of_bagof) :-
    Text = "pair(2, a, x). pair(1, b, y). same(X, X).
            all(A, B, L) :- bagof(C, call(([P,Q]>>(same(P, B), Q = A)), B, A) ^ pair(A, B, C), L).
            each(A, B, L) :- bagof(C, (same(B, B), pair(A, B, C)), L).",
    sound(Text, Sound),
    load_program(Text, Plain),
    forall(member(Goal, [all(_, _, _), each(_, _, _)]),
           same_answers(Plain, Sound, Goal)).

test(a_woken_goal_sees_the_whole_of_a_unification) :-
    sound("bind(L, H) :- H \\== b, L = [H|_].
           run(H, L) :- freeze(L, (L = [First|_], First == a)), bind(L, H).", M),
    M:run(a, _).

test(a_library_under_the_flag_calls_back_without_it) :-
    sound("flag(Value) --> [_], { current_prolog_flag(occurs_check, Value) }.
           knot(X) --> [_], { X = f(X) }.
           parse(Grammar) :- open_string(\"a\", In), phrase_from_stream(Grammar, In).", M),
    M:parse(flag(false)),
    \+ M:parse(knot(_)).

test(a_thread_started_by_the_file) :-
    sound("run(X, Status) :- thread_create(X = f(X), Id), thread_join(Id, Status).", M),
    M:run(_, false).

:- end_tests(sound_promise).

:- begin_tests(sound_prolog).

test(nothing_to_check_means_nothing_added) :-
    sound("len([], 0). len([_|T], N) :- len(T, M), N is M + 1. unit(metre).", M, File),
    M:len([a], 1),
    predicate_wrappers(M:unit(_), []),
    setof(Head, source_file(M:Head, File), [unit(_), len(_, _)]),
    placed_checks(File, []).

test(indexing,
     forall(member(Goal, [app([1,2], [3], _), kind(f(1), _, _), tag(f(1), _), by(_, b, _)]))) :-
    sound("app([], L, L). app([H|T], L, [H|R]) :- app(T, L, R).
           kind(X, Y, Y) :- X = f(Y).
           kind(X, Y, Y) :- X = g(Y).
           tag(X, T) :- X = f(_), T = X.
           tag(X, T) :- X = g(_), T = X.
           by(X, b, X). by(X, a, X).", M),
    is_deterministic(M:Goal).

test(last_calls) :-
    sound("count(0, X, X) :- !. count(N, X, Y) :- M is N - 1, count(M, X, Y).
           :- dynamic down/1. down(0) :- !. down(N) :- M is N - 1, step(M).
           step(N) :- N > 0 -> M is N - 1, step(M) ; true.", M),
    in_small_stack(M:count(1_000_000, _, _)),
    in_small_stack(M:down(1_000_000)).

test(single_sided_rules) :-
    sound("wrap(f(X), R), X \\== none => R = box(X).", M),
    \+ M:wrap(f(X), X),
    M:wrap(f(1), box(1)),
    raises(M:wrap(_, _), error(existence_error(matching_rule, M:wrap(_, _)), context(M:wrap/2, _))).

test(a_guard_that_unifies_is_not_turned_into_matching) :-
    Text = "p(X, Y, R), true, Y = X, X = f(_) => R = Y.\np(_, _, R) => R = no.",
    sound(Text, Sound),
    load_program(Text, Plain),
    forall(member(Goal, [p(_, _, _), p(f(1), _, _), p(_, f(1), _)]),
           same_answers(Plain, Sound, Goal)).

test(declared_determinism) :-
    sound(":- det(pick/2). pick(X, Y) :- member(X, Y).", M),
    M:pick(a, [a]),
    raises(M:pick(X, [f(X)]), error(determinism_error(_, det, fail, _), _)).

test(an_error_of_determinism_shows_the_goal_as_written, Error =@= Expected) :-
    sound("pick(X, Y) :- member(X, Y). once_only(X) :- $pick(X, [f(X), a, b]), true.", M),
    raises(M:once_only(_), Error),
    Expected = error(determinism_error(pick(a, [f(a), a, b]), det, nondet, goal),
                     context(M:once_only/1, _)).

test(qualifiers_that_are_no_modules) :-
    Text = ":- meta_predicate get(:, -). get(X, X).
            got(R) :- get(m:42:x, R) ; get(m:_:x, R) ; get(_:m:x, R) ; get(m:n:x, R).
            got(R) :- member(A, [m:42:x, m:_:x, _:m:x, m:n:x]), get(A, R).",
    sound(Text, Sound),
    load_program(Text, Plain),
    same_answers(Plain, Sound, got(_)).

test(signals_are_blocked_listed_and_removed_as_written, Seen == [[ring(1), ring(2)], [ring(1)], 2]) :-
    sound("ring(N) :- nb_setval(rung, N).
           seen([Pending, Removed, Last]) :-
               thread_self(Me), sig_block(ring(_)),
               thread_signal(Me, ring(1)), thread_signal(Me, ring(2)),
               sig_pending(Pending), sig_remove(ring(1), Removed), \\+ nb_current(rung, _),
               sig_unblock(ring(_)), sleep(0), nb_getval(rung, Last).", M),
    M:seen(Seen).

test(a_frame_is_found_by_code_that_only_the_run_names) :-
    sound("top(M) :- sought(M, X, X). sought(M, X, X) :- G =.. [search, M], G, nonvar(M).
           search(M) :- prolog_current_frame(F),
                        prolog_frame_attribute(F, parent_goal, M:sought(_, _, _)).", M),
    M:top(M).

test(an_engine_runs_in_another_thread) :-
    sound("same(X, X). engine(E) :- engine_create(X, ( same(X, f(X)) ; same(X, a) ), E).", M),
    M:engine(Engine),
    thread_create(engine_next(Engine, a), Id),
    thread_join(Id, true).

test(a_tiny_stack_stays_small_when_a_version_is_made) :-
    sound("limit(X, X) :- current_prolog_flag(stack_limit, X).", M),
    thread_create(( M:limit(Limit, _), Limit < 2_000_000 ), Id, [stack_limit(20_000)]),
    thread_join(Id, true).

test(a_head_with_no_arguments_in_brackets) :-
    sound("f() :- X = g(X). z :- f().", M),
    \+ M:z.

test(dicts) :-
    sound("field(D, V) :- V = D.key. put(D, V, D.put(key, V)).", M),
    \+ M:field(_{key:f(X)}, X),
    M:field(_{key:1}, 1),
    \+ M:put(t{}, Y, Y).

test(tabling) :-
    sound(":- table path/2, odd/1.
           path(X, Y) :- path(X, Z), edge(Z, Y).
           path(X, Y) :- edge(X, Y).
           edge(a, b). edge(b, a). edge(b, knot(X)) :- X = f(X).
           odd(X) :- tnot(path(a, knot(X))), X = 1.", M),
    setof(Y, M:path(a, Y), [a, b]),
    M:odd(1),
    flag_is_off.

test(meta_predicates_get_the_module_of_the_caller) :-
    sound(":- meta_predicate named(:, ?), twice(1, ?).
           named(G, G). twice(G, X) :- call(G, X), call(G, X).
           own(G) :- named(goal, G).
           :- module_transparent here/2. here(X, X) :- context_module(X).", M),
    @(M:named(goal, Named), caller),
    Named == caller:goal,
    M:own(M:goal),
    @(M:here(Context, _), caller),
    Context == caller,
    \+ M:here(X, f(X)),
    \+ M:twice(=(f(Y)), Y).

test(dynamic_predicates) :-
    sound(":- dynamic kept/2. :- thread_local mine/2. kept(V, V).", M),
    \+ M:kept(X, f(X)),
    findall(H-B, ( H = kept(_, _), clause(M:H, B) ), [kept(A, Same)-true]),
    A == Same,
    assertz(M:mine(W, g(W))),
    \+ M:mine(Y, Y),
    M:mine(1, g(1)),
    retract(M:kept(_, _)),
    assertz(M:(kept(1, _) :- Z = f(Z))),
    \+ M:kept(1, 2).

test(an_incremental_table_follows_its_facts_and_rules, Found == [[1], [1, 2], [1, 2, 3]]) :-
    sound(":- table seen/1 as incremental. :- dynamic base/3 as incremental.
           seen(X) :- base(X, Y, f(Y)).
           base(0, Y, Y). base(X, _, _) :- X = 1.", M),
    findall(Sorted,
            ( member(Change, [true, assertz(base(2, _, _)), assertz((base(X, _, _) :- X = 3))]),
              M:Change,
              setof(Each, M:seen(Each), Sorted)
            ),
            Found).

test(a_dynamic_predicate_that_is_abolished) :-
    sound(":- dynamic kept/2. direct(X) :- kept(X, f(X)). built(G) :- G.", M),
    abolish(M:kept/2),
    assertz(M:kept(V, V)),
    \+ M:direct(_),
    \+ M:built(kept(X, f(X))).

test(static_clauses_read_back_as_written) :-
    sound("p(D, C) :- D = since(_, _), C = D.
           same(X, X).
           read_back(H, B) :- clause(H, B).", M),
    M:read_back(p(D, C), Body),
    p(D, C)-Body =@= p(X, Y)-(X = since(_, _), Y = X),
    M:read_back(same(A, B), true),
    A == B,
    \+ M:read_back(same(Z, f(Z)), _).

test(discontiguous_clauses) :-
    sound(":- discontiguous p/2. p(a, b). q. p(X, X).", M),
    findall(X-Y, M:p(X, Y), [a-b, _]),
    \+ M:p(Z, f(Z)).

test(only_the_files_own_clauses_of_a_multifile_predicate) :-
    load_program(":- multifile sound_hooks:hook/3. sound_hooks:hook(plain, X, X).", _),
    sound(":- multifile sound_hooks:hook/3, sound_hooks:word//1.
           sound_hooks:hook(head, X, X).
           sound_hooks:hook(body, X, Y) :- own(X, Y), !.
           sound_hooks:word(X) --> [X].
           own(X, X).", _),
    Hooks = sound_hooks,
    findall(Which, Hooks:hook(Which, X, f(X)), [plain]),
    findall(Which, Hooks:hook(Which, 1, _), [plain, head, body]),
    \+ phrase(Hooks:word(Y), [f(Y)]).

test(a_backtrace_names_the_predicate_and_its_line) :-
    sound("\ntraced(X, X, Frames) :-\n get_prolog_backtrace(5, Frames),\n nonvar(Frames).", M, File),
    M:traced(_, _, Frames),
    with_output_to(string(Text), print_prolog_backtrace(current_output, Frames)),
    format(string(Place), "~w:3", [File]),
    once(( sub_string(Text, _, _, _, "traced"), sub_string(Text, _, _, _, Place) )).

test(listing_shows_the_source_alone) :-
    sound("same(X, X).", M),
    with_output_to(string(Text), listing(M:_)),
    \+ sub_string(Text, _, _, _, "unify_with_occurs_check"),
    once(sub_string(Text, _, _, _, "same(")).

:- end_tests(sound_prolog).

:- begin_tests(sound_errors).

test(the_error_names_the_place, forall(member(Goal-Line, [ head(X, f(X))-2, body(_)-4, inside(_)-5,
                                                           built(Y = f(Y))-6, kept(Z, f(Z))-7
                                                         ]))) :-
    load_program(":- sound_unification([on_cycle(error)]). :- dynamic kept/2.
                  head(X, X).
                  body(X) :- true,
                      X = f(X).
                  inside(X) :- member(X, [f(X)]).
                  built(G) :- call(G).
                  kept(X, X).", M, File),
    raises(M:Goal, error(occurs_check(Variable, Term), context(M:Name/_, Place))),
    Term == f(Variable),
    functor(Goal, Name, _),
    atomic_list_concat([File, :, Line], Place),
    flag_is_off.

test(memberchk_raises_before_the_last_element) :-
    load_program(":- sound_unification([on_cycle(error)]). pick(X) :- memberchk(X, [f(X), a]).", M),
    raises(M:pick(_), error(occurs_check(_, _), _)),
    M:pick(a),
    \+ M:pick(b).

test(a_clash_still_fails) :-
    load_program(":- sound_unification([on_cycle(error)]). same(X, X).", M),
    \+ M:same(f(a), f(b)),
    is_deterministic(M:same(f(_), _)).

test(bad_options, forall(member(Options-Error, [ _-instantiation_error,
                                                 [_]-instantiation_error,
                                                 fast-type_error(list, fast),
                                                 [on_cycle(maybe)]-domain_error(_, maybe),
                                                 [fast(true)]-domain_error(_, fast(true))
                                               ]))) :-
    raises(sound_unification(Options), error(Error, _)).

test(only_as_a_directive) :-
    thread_create(sound_unification, Id),
    thread_join(Id, exception(error(context_error(nodirective, _), _))).

test(the_checks_are_listed_with_their_reasons) :-
    sound("\nsame(X, X).\nrun(G) :- G.", M, File),
    placed_checks(File, [Head, Call]),
    _{predicate:M:same/2, line:2, kind:head_unification, calls:[same(?, ?)]} :< Head,
    _{predicate:M:run/1, line:3, kind:unknown_goal, reason:variable_goal} :< Call,
    with_output_to(string(Text), list_placed_checks(File)),
    once(sub_string(Text, _, _, _, ":2: same(X, X)")).

test(a_check_in_a_library_is_listed_at_the_call, Listed == [library_call-1, head_unification-3]) :-
    sound("find(X, L) :- member(X, L).\nall(L) :- maplist(pair, L).\npair(X-X).", _, File),
    placed_checks(File, Checks),
    findall(Kind-Line, ( member(Check, Checks), _{kind:Kind, line:Line} :< Check ), Listed).

test(no_checks_to_list, error(existence_error(sound_file, File))) :-
    load_program("p.", _, File),
    placed_checks(File, _).

:- end_tests(sound_errors).

:- begin_tests(with_occurs_check).

test(on_inside_and_off_outside, Seen == [true-false, true-false]) :-
    findall(Inside-Outside,
            ( with_occurs_check(( member(_, [1,2]), current_prolog_flag(occurs_check, Inside) )),
              current_prolog_flag(occurs_check, Outside)
            ),
            Seen),
    flag_is_off.

test(failure) :-
    \+ with_occurs_check(X = f(X)),
    flag_is_off.

test(cut) :-
    once(with_occurs_check(member(_, [1,2]))),
    flag_is_off.

test(exceptions_inside_and_after) :-
    catch(with_occurs_check(throw(ball)), ball, flag_is_off),
    catch(( with_occurs_check(member(_, [1,2])), throw(ball) ), ball, flag_is_off).

test(no_choice_point) :-
    is_deterministic(with_occurs_check(_ = a)).

test(the_old_value_is_restored, Value == error) :-
    setup_call_cleanup(set_prolog_flag(occurs_check, error),
                       ( \+ with_occurs_check(X = f(X)), current_prolog_flag(occurs_check, Value) ),
                       set_prolog_flag(occurs_check, false)).

test(a_cut_inside_another_leaves_the_flag_on, Value == true) :-
    with_occurs_check(( once(with_occurs_check(member(_, [1,2]))),
                        current_prolog_flag(occurs_check, Value)
                      )).

:- end_tests(with_occurs_check).
