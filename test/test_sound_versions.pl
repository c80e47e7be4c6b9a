:- module(test_sound_versions, []).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(intercept), [intercept/4]).
:- use_module(library(lists), [member/2, numlist/3]).
:- use_module(library(plunit)).
:- use_module(support/programs).
:- use_module(support/random/outcome, [with_setting/3]).
:- use_module(support/source_files, [with_folder/2, write_file/3]).

% A version runs only while all that it was made for holds.

sound(Text, Module) :-
    string_concat(":- sound_unification. ", Text, Whole),
    load_program(Whole, Module).

inferences(Goal, Count) :-
    statistics(inferences, Before),
    once(Goal),
    statistics(inferences, After),
    Count is After - Before.

raise_in_new_file :-
    load_program(":- sound_unification([on_cycle(error)]). p(X) :- X = f(X).", Module),
    catch(( Module:p(_), fail ), error(occurs_check(_, _), _), true).

% Compiling loads the source, so loading the result is a reload.
reload_compiled(Module, File, Text) :-
    write_file(File, [], Text),
    qcompile(Module:File),
    file_name_extension(Base, _, File),
    file_name_extension(Base, qlf, Compiled),
    load_files(Module:Compiled, []).

leaves_flag_on(Goal, Limit) :-
    with_setting(occurs_check, false,
                 ( call_with_inference_limit(Goal, Limit, _),
                   current_prolog_flag(occurs_check, true)
                 )).

beside_transaction(Goal) :-
    thread_self(Me),
    setup_call_cleanup(thread_create(snapshot(( thread_send_message(Me, open),
                                                thread_get_message(close)
                                              )), Thread),
                       ( thread_get_message(open), once(Goal) ),
                       ( thread_send_message(Thread, close), thread_join(Thread) )).

in_thread(Goal) :-
    thread_create(Goal, Thread),
    thread_join(Thread).

:- begin_tests(compiled_files).

test(reload_keeps_a_file_sound) :-
    sound("", M),
    with_folder(Folder,
                ( atom_concat(Folder, '/knot.pl', File),
                  reload_compiled(M, File, ":- sound_unification. same(X, X)."),
                  \+ M:same(X, f(X)),
                  M:same(a, a)
                )).

test(reload_drops_the_versions_of_a_plain_file) :-
    sound("p :- pair(X, Y), X = f(Y).", M),
    with_folder(Folder,
                ( maplist(atom_concat(Folder), ['/pair.pl', '/pair.qlf'], [File, Compiled]),
                  reload_compiled(M, File, "pair(X, X)."),
                  write_file(File, [], "pair(_, _)."),
                  load_files(M:File, []),
                  M:p,
                  delete_file(File),
                  load_files(M:Compiled, []),
                  \+ M:p
                )).

:- end_tests(compiled_files).

ends(Goal) :-
    call_with_inference_limit(once(Goal), 100_000, Result),
    Result \== inference_limit_exceeded.

:- begin_tests(callees_that_settle).

test(undefined_until_a_file_is_loaded) :-
    sound("p :- pair(X, Y), ( X = f(Y) -> fail ; true ).", M),
    catch(( M:p, fail ), error(existence_error(procedure, _), _), true),
    format(string(Text), "~q:pair(X, X).", [M]),
    load_program(Text, _),
    ends(M:p).

test(tabled_until_it_is_untabled) :-
    sound("p :- pair(X, Y), \\+ X = f(Y). :- table pair/2. pair(X, X).", M),
    M:p,
    untable(M:pair/2),
    ends(M:p).

% On 9.0.4 a reload takes the table's wrapper away.
test(tabled_until_it_is_reloaded) :-
    sound("p :- knot(_).", M),
    format(string(Text), ":- table ~q:knot/1 as subsumptive. ~q:(knot(_) :- X = f(X)).", [M, M]),
    load_program(Text, Loader, File),
    load_files(Loader:File, []),
    ends(\+ M:p).

:- end_tests(callees_that_settle).

:- begin_tests(inherited_names).

test(the_first_call_links_a_dynamic_predicate, Found == [1, 2]) :-
    sound(":- dynamic seen/1. seen(1).", Base),
    sound("p :- seen(_), assertz(seen(2)).", M),
    set_module(M:base(Base)),
    once(M:p),
    findall(X, Base:seen(X), Found).

test(the_first_call_links_a_static_one, error(permission_error(_, _, _))) :-
    sound("seen(1).", Base),
    sound("p :- seen(_), assertz(seen(2)).", M),
    set_module(M:base(Base)),
    M:p.

:- end_tests(inherited_names).

:- begin_tests(matching_rules).

test(a_reload_lets_a_rule_fail, forall(member(First, ["p(X) => X = a.", "p(X) :- X = a."]))) :-
    format(string(Text), ":- sound_unification. ~w", [First]),
    load_program(Text, M, File),
    load_files(M:File, []),
    write_file(File, [], ":- sound_unification. p(X) => X = f(X)."),
    load_files(M:File, []),
    \+ M:p(_).

:- end_tests(matching_rules).

:- begin_tests(stale_frames).

% Goal fails on finite terms, since another thread reloads its callee while it runs.
outdated_call(M:p(test_sound_versions:in_thread(load_files(Plain:File, [])))) :-
    load_program("pair(_, _).", Plain, File),
    format(string(Text), "p(Change) :- Change, ~q:pair(X, Y), X = f(Y).", [Plain]),
    sound(Text, M),
    write_file(File, [], "pair(X, X).").

% The runner holds a mutex on 10.x, where only a goal such as forall/2 lets failure lower the flag.
test(finish_on_finite_terms, condition(( current_prolog_flag(version, V), V < 90100 ))) :-
    outdated_call(Goal),
    \+ Goal,
    current_prolog_flag(occurs_check, false).

test(finish_on_finite_terms_inside_forall) :-
    outdated_call(Goal),
    forall(Goal, fail),
    current_prolog_flag(occurs_check, false).

:- end_tests(stale_frames).

:- begin_tests(code_of_a_version).

test(each_occurrence_at_risk_is_checked) :-
    sound("p(X, X, Y, Y, Z, Z).", M),
    \+ M:p(A, f(A), b, b, c, c),
    \+ M:p(A, A, B, f(B), C, C),
    \+ M:p(A, A, B, B, C, f(C)),
    M:p(A, A, B, B, C, C).

test(a_soft_cut_keeps_the_solutions_of_its_condition, Found == [1, 2]) :-
    sound("p(X) :- ( ( X = 1 ; X = 2 ) *-> true ; X = 3 ).", M),
    findall(X, M:p(X), Found).

test(a_cycle_through_the_body_of_a_stored_clause) :-
    sound(":- dynamic q/1. q(X) :- r(X). r(_). p(Head, Body) :- clause(Head, Body).", M),
    \+ M:p(q(A), r(f(A))),
    M:p(q(A), r(A)).

:- end_tests(code_of_a_version).

:- begin_tests(interrupts).

test(no_inference_limit_leaves_the_flag_on, Leaking == []) :-
    sound(":- module_transparent q/1. p :- q(_), !. q(X) :- X = f(X) ; true.", M),
    M:p,
    numlist(1, 200, Limits),
    include(leaves_flag_on(M:p), Limits, Leaking).

:- end_tests(interrupts).

:- begin_tests(interpreted_rules).

% An open transaction keeps dynamic predicates from being compiled.
test(keep_their_last_call_after_a_cut, forall(member(OnCycle, [fail, error]))) :-
    format(string(Text),
           ":- sound_unification([on_cycle(~w)]). :- dynamic walk/2.
            walk(N, Used) :- N > 0, !, M is N - 1, walk(M, Used).
            walk(_, Used) :- statistics(localused, Used).", [OnCycle]),
    load_program(Text, M),
    beside_transaction(( M:walk(3, Short), M:walk(2000, Long) )),
    Long - Short < 4000.

:- end_tests(interpreted_rules).

:- begin_tests(woken_goals).

test(see_the_whole_unification_after,
     [ forall(member(Change, [load_files(M:File, []), set_prolog_flag(debug, true)])),
       Seen == whole
     ]) :-
    load_program(":- sound_unification. p(Change, A, _) :- call(Change), A = [B|B].", M, File),
    freeze(X, ( X = [Y|Z], Y == Z -> Seen = whole ; Seen = half )),
    with_setting(debug, false, M:p(Change, X, X)).

test(may_join_variables_of_their_clause,
     forall(member(Delay, ["freeze(W, X = Y), W = go", "when(nonvar(W), X = Y), W = go",
                           "setup_call_cleanup(true, true, X = Y)",
                           "setup_call_cleanup(true, member(_, [1, 2]), X = Y), !"]))) :-
    format(string(Text), "p :- ~w, X = f(Y).", [Delay]),
    sound(Text, M),
    \+ M:p.

:- end_tests(woken_goals).

:- begin_tests(modes_of_an_outside_call).

test(global_variable_reaches_an_argument, forall(member(Key, [shared, '$shared']))) :-
    sound("p(Key, X) :- b_getval(Key, Y), X = f(Y).", M),
    \+ ( b_setval(Key, X), M:p(Key, X) ),
    \+ \+ ( b_setval(Key, _), M:p(Key, _) ).

test(handler_of_a_signal_reaches_an_argument) :-
    sound("p(X) :- send_signal(ball(Y)), X = f(Y).", M),
    \+ intercept(M:p(X), ball(Y), =(Y), X),
    \+ \+ intercept(M:p(_), ball(Y), =(Y), _).

test(search_of_the_stack_reaches_an_argument) :-
    load_program("holder(X, Y) :- p(X), nonvar(Y).
                  :- sound_unification.
                  p(X) :- prolog_current_frame(Frame),
                          prolog_frame_attribute(Frame, parent_goal, holder(_, Y)), X = f(Y).", M),
    \+ M:holder(X, X),
    M:holder(_, a).

test(cost_does_not_grow_with_the_files_read, After == Before) :-
    sound("p(X, f(X)) :- true, X \\== a.", M),
    raise_in_new_file,
    M:p(_, _),
    inferences(M:p(_, _), Before),
    forall(between(1, 5, _), raise_in_new_file),
    inferences(M:p(_, _), After).

test(much_called_predicate_tells_constants_from_terms) :-
    sound("p(N, X, Y) :- N > 0, M is N - 1, p(M, X, Y). p(0, X, X).", M),
    forall(between(1, 1100, _), M:p(1, a, a)),
    \+ M:p(1, a, b),
    \+ M:p(1, X, f(X)),
    once(M:p(1, Y, a)),
    Y == a.

:- end_tests(modes_of_an_outside_call).

:- begin_tests(closures).

test(a_site_outlives_the_transaction_that_first_ran_it) :-
    sound("apply(G, A, B) :- call(G, A, B, _, _, _). same(X, X, _, _, _).", M),
    snapshot(M:apply(same, a, a)),
    M:apply(same, a, a),
    \+ M:apply(same, X, f(X)).

test(a_site_serves_a_transaction_that_began_before_it) :-
    sound("apply(G, A, B) :- call(G, A, B, _, _, _, _). same(X, X, _, _, _, _).", M),
    thread_self(Me),
    thread_create(snapshot(( thread_send_message(Me, begun),
                             thread_get_message(go),
                             M:apply(same, a, a),
                             \+ M:apply(same, X, f(X))
                           )),
                  Thread),
    thread_get_message(begun),
    M:apply(same, a, a),
    thread_send_message(Thread, go),
    thread_join(Thread).

:- end_tests(closures).

:- begin_tests(tables_of_facts, [setup(create_prolog_flag(sto_patience, 1, []))]).

% Few facts are copied, and many are called directly.
test(a_later_clause_is_checked,
     forall(( member(Count, [10, 100, 400]),
              member(Later, [fact(new, X, X), (fact(new, X, Y) :- X = Y)])
            ))) :-
    sound(":- dynamic fact/3. knot(Key) :- fact(Key, X, f(X)).", M),
    forall(between(1, Count, Key), assertz(M:fact(Key, _, _))),
    with_setting(sto_patience, 0,
                 forall(between(1, 4, _),
                        ( M:knot(Count),
                          assertz(M:Later, Ref),
                          \+ M:knot(new),
                          M:knot(1),
                          erase(Ref)
                        ))).

:- end_tests(tables_of_facts).

:- begin_tests(negated_tables).

test(tnot_runs_a_new_table_on_finite_terms,
     forall(member(Kind, [variant, incremental, subsumptive, monotonic]))) :-
    format(string(Text), ":- table q/1 as ~w. q(a) :- X = f(X). p :- tnot(q(_)).", [Kind]),
    sound(Text, M),
    M:p.

:- end_tests(negated_tables).
