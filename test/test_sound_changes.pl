:- module(test_sound_changes, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(support/stories, [story_outcomes/3]).

/** <module> Sound code keeps the flag's answers, however the program changes under it

In most stories, knot/1 runs while p/2 leaves its arguments apart, and again once p/2 joins them.
*/

knot("knot(Y) :- p(X, Y), X = f(Y).").

changed(Name, [part = Part, main = Knot, "knot(Y)"|Steps]) :-
    knot(Knot),
    change(Name, Part, Changes),
    findall(Step, ( member(Change, Changes), member(Step, [Change, "knot(Y)", "knot(Y)"]) ), Steps).

%   change(Name, Part, Changes): the plain file Part has p/2, and knot/1 runs after each change.

change(reload, "p(_, _).", [part = "p(X, X).", part = "p(_, _).", part = "other."]).
change(unload, "p(_, _).", ["unload(part), assertz(p(X, X)), assertz(p(_, a))"]).
change(redefinition, "p(_, _).", [other = "p(X, X).", part = "p(_, _)."]).
change(abolish, "p(_, _).", ["abolish(p/2)", "assertz(p(X, X))", "abolish(p, 2)"]).
change(defined_later, "other.", [other = "p(X, X). p(_, a)."]).
change(made_dynamic, "p(_, _).", ["dynamic(p/2)", "assertz(p(X, X))", "retract(p(_, _))"]).
change(made_dynamic_with_options, "p(_, _).", ["dynamic([p/2], [])", "assertz(p(X, X))"]).
change(made_static, ":- dynamic p/2. p(_, _).",
       ["assertz(p(X, X))", "compile_predicates([p/2])", "dynamic(p/2)", "retractall(p(_, _))"]).
change(copied_clauses, ":- dynamic p/2. p(_, _). q(X, X).", ["copy_predicate_clauses(q/2, p/2)"]).
change(copied_to_undefined, "q(X, X).", ["copy_predicate_clauses(q/2, p/2)"]).
change(wrapped, "p(_, _).",
       ["wrap_predicate(p(A, B), w, _W, (_W, A = B))", "unwrap_predicate(p/2, w)"]).
change(wrapped_dynamic, ":- dynamic p/2. p(_, _).",
       ["wrap_predicate(p(A, B), w, _W, (_W, A = B))", "unwrap_predicate(p/2, w)"]).
change(wrapped_caller, "p(X, X). p(_, a).",
       ["wrap_predicate(knot(A), w, _W, (_W ; A = b))", "unwrap_predicate(knot/1, w)"]).
change(tabled, "p(X, X). p(_, a). p(_, a).", ["table(p/2)", "untable(p/2)"]).
change(tabled_caller, "p(X, X). p(_, a). p(_, a).", ["table(knot/1)", "untable(knot/1)"]).
change(multifile, ":- multifile p/2. p(_, _).",
       [other = ":- multifile p/2. p(X, X).", other = "", other = ":- multifile p/2. p(X, X)."]).
change(empty_multifile, ":- multifile p/2.", ["assertz(p(X, X))", "assertz(p(_, a))"]).
change(empty_discontiguous, ":- discontiguous p/2.", ["assertz(p(X, X))", "assertz(p(_, a))"]).
change(emptied_multifile, ":- multifile p/2. p(_, _).",
       [part = ":- multifile p/2.", "assertz(p(_, a))"]).
change(auxiliary_clauses, ":- multifile p/2. p(_, _).",
       [ other = ":- multifile p/2. :- knot(_). :- compile_aux_clauses([p(_, a)]).
                  :- forall(knot(Y), assertz(seen(Y))).",
         "seen(Y)"
       ]).
change(qlf_with_more_clauses, ":- multifile p/2. p(_, _).",
       ["load_qlf(other, ':- multifile p/2. p(X, X). p(_, a).')"]).
change(qlf_in_place, "p(_, _).", ["load_qlf(part, 'p(X, X). p(_, a).')"]).
change(qlf_redefines, "p(_, _).", ["load_qlf(other, 'p(X, X). p(_, a).')"]).
change(weak_import, ":- module(@_a, [p/2]). p(_, _).", [other = "p(X, X). p(_, a)."]).
change(weak_import_and_assert, ":- module(@_a, [p/2]). p(_, _).",
       ["ignore(catch(assertz(p(_, a)), _, true))", "dynamic(p/2)", "assertz(p(_, b))"]).
change(import_after_abolish, ":- module(@_a, [p/2]). p(_, _).",
       ["abolish(p/2)", other = ":- module(@_b, [p/2]). p(X, X). p(_, a)."]).
change(second_import, ":- module(@_a, [p/2]). p(_, _).",
       [ other = ":- module(@_b, []). :- export(p/2). p(X, X). p(_, a).",
         "catch(import(@_b:p/2), _, true)"
       ]).
change(late_import, ":- module(@_a, []). p(X, X). p(_, a).", ["@_a:export(p/2), import(@_a:p/2)"]).
change(other_base,
       ":- module(@_a, []). :- set_module(@:base(@_a)). p(_, _). @_b:p(X, X). @_b:p(_, a).",
       ["set_module(@:base(@_b))"]).
change(nearer_base,
       ":- module(@_a, []). :- set_module(@:base(@_a)). p(_, _). @_b:p(X, X). @_b:p(_, a).",
       ["add_import_module(@, @_b, start)"]).
change(meta_predicate, "p(_, a). p(_, _:b).", ["meta_predicate(p(?, :))"]).
change(transparent, "p(_, M) :- context_module(M).", ["module_transparent(p/2)"]).
change(det, "p(_, a). p(_, b).", ["det(p/2)"]).
change(reloaded_dynamic, ":- dynamic p/2. p(_, _).",
       [part = ":- dynamic p/2. p(X, X).", "unload(part)"]).
change(erased, ":- dynamic p/2. p(X, X). p(_, a).", ["forall(clause(p(b, a), _, R), erase(R))"]).
change(transaction, ":- dynamic p/2. p(_, _).",
       [ "snapshot((assertz(p(X, X)), assertz(p(_, a)), knot(Y)))",
         "transaction((assertz(p(X, X)), assertz(p(_, b))))"
       ]).
change(listener_calls_it, ":- dynamic p/2. p(_, a). p(_, b). heard(_, _) :- forall(knot(_), true).",
       [ "prolog_listen(p/2, heard)", "assertz(p(_, c))", "retract(p(x, b))", "retractall(p(x, a))",
         "assertz(p(X, X))"
       ]).
change(from_another_thread, ":- dynamic p/2. p(_, a).",
       ["thread_create(assertz(p(_, b)), _T), thread_join(_T)"]).
change(from_an_engine, ":- dynamic p/2. p(_, a).",
       ["engine_create(x, assertz(p(_, b)), _E), engine_next(_E, _), engine_destroy(_E)"]).

story(Name, Steps) :-
    changed(Name, Steps).
story(Name-from_a_sound_file, [sound_part = Part|Steps]) :-
    changed(Name, [part = Part|Plain]),
    Name \== transparent,               % A wrapper keeps the context that its predicate had.
    \+ sub_string(Part, 0, _, _, ":- module"),
    \+ ( member(Step, Plain), string(Step), sub_string(Step, _, _, _, "part") ),
    maplist(with_sound_part, Plain, Steps).
story(Name, [part = "p(a, a).", main = Main, "run(R)", "run(R)"]) :-
    midway(Name, Body),
    format(string(Main), "run(R) :- ~w. change :- load(part, 'p(X, X). p(b, b).').", [Body]).
story(interrupted(Name, Limit),
      [part = Part, main = Knot, "knot(Y)", Stopped, Finish, "knot(Y)"]) :-
    knot(Knot),
    interrupted(Name, Part, Change, Finish),
    between(1, 12, Step),
    Limit is Step * Step // 2 + Step,
    format(string(Stopped), "call_with_inference_limit(~w, ~d, _)", [Change, Limit]).
story(an_autoloaded_file_waits_for_a_thread,
      [ "save(late, ':- module(@_a, [p/2]). p(X, X). p(_, a).
                     :- thread_create(not(@:same(Z, f(Z))), T), thread_join(T).')",
        main = ":- autoload(late, [p/2]). same(X, X). knot(Y) :- p(X, Y), X = f(Y).",
        "knot(Y)"
      ]).
story(a_time_limit_ends_the_first_call,
      [ main = "knot(Y) :- p(X, Y), X = f(Y). p(X, Y) :- q(X, Y). q(X, X).",
        "catch(call_with_time_limit(0.0005, ( repeat, knot(_) )), time_limit_exceeded, true)",
        "knot(Y)"
      ]).
story(a_base_changes_before_the_name_is_called,
      [ part = ":- module(@_a, []). :- set_module(@:base(@_a)). p(_, _). @_b:p(X, X). @_b:p(_, a).",
        main = "knot(no). knot(Y) :- p(X, Y), X = f(Y).",
        "knot(no), !", "once(knot(_))", "set_module(@:base(@_b))", "knot(Y)"
      ]).
story(a_global_variable_holds_an_argument,
      [ main = "knot(Key, X) :- b_getval(Key, Y), X = f(Y).",
        "b_setval(key, X), knot(key, X)", "b_setval('$key', X), knot('$key', X)"
      ]).
story(a_frozen_goal_holds_an_argument,
      [ main = "knot(W, X, Y) :- go(W), X = f(Y). go(go).", "freeze(W, X = Y), knot(W, X, Y)" ]).
story(a_qualified_goal_is_built,
      [ main = "same(X, X). pair(X, Y, Z) :- Y = f(X), Z = X.
                run(M, G) :- call(M:G).
                one(M) :- functor(G, same, 2), arg(1, G, X), arg(2, G, f(X)), call(M:G).
                two(M, G) :- H = M:G, call(H).
                four(M, G, Z) :- call(M:G, Z).
                five(M, G) :- phrase(M:G, _, _). same(X, X) --> [].",
        "run(@, same(X, f(X)))", "one(@)", "two(@, same(X, f(X)))",
        "four(@, pair(X, X), Z)", "five(@, same(X, f(X)))"
      ]).
story(a_hook_is_loaded_later,
      [ main = "knot(Y) :- put_attr(W, @, X-Y), W = go, X = f(Y).",
        "knot(Y)", part = "attr_unify_hook(_, _).", "knot(Y)",
        part = "attr_unify_hook(X-X, _).", "knot(Y)"
      ]).
story(a_sound_predicate_is_abolished,
      [ main = "p(X, X). :- dynamic q/2. q(X, X). knot(X) :- p(X, f(X)).",
        "p(1, 1), q(1, 1)", "abolish(p/2), abolish(q/2)", "p(_, _)", "q(_, _)",
        "assertz(p(X, X)), assertz(q(X, X))", "knot(X)", "q(X, f(X))"
      ]).
story(sound_facts_become_dynamic,
      [ main = "p(a, b).", "p(X, Y)", "dynamic(p/2), assertz(p(X, X))", "p(X, f(X))" ]).
story(an_engine_waits_over_a_reload,
      [ part = "p(a, a).",
        main = "knot(Y) :- ( Y = first ; p(X, Y), X = f(Y) ).",
        "engine_create(Y, knot(Y), _, [alias(@)])", "engine_next(@, Y)", part = "p(X, X).",
        "engine_next(@, Y)", "engine_destroy(@)"
      ]).
story(a_thread_fails_after_a_reload,
      [ part = "p(a, a).",
        main = "run :- load(part, 'p(X, X).'), p(X, Y), X = f(Y).",
        "thread_create(run, _T), thread_join(_T, Status)"
      ]).
story(a_temporary_module,
      [ main = "run(M, G) :- call(M:G).",
        "in_temporary_module(@_t, assertz(@_t:p(X, X)), @:run(@_t, p(Y, f(Y))))",
        "in_temporary_module(@_t, assertz(@_t:p(_, _)), @:run(@_t, p(Y, f(Y))))"
      ]).
story(the_flag_of_the_caller_outlives_a_reload,
      [ part = "p(a, a).",
        main = "run :- load(part, 'p(X, X).'), p(_, _).",
        "current_prolog_flag(occurs_check, _Old),
         ( run, set_prolog_flag(occurs_check, error), fail ; true ),
         current_prolog_flag(occurs_check, Flag), set_prolog_flag(occurs_check, _Old)"
      ]).

with_sound_part(Step, Changed) :-
    (   Step = (part = Text)
    ->  Changed = (sound_part = Text)
    ;   Changed = Step
    ).

%   interrupted(Name, Part, Change, Finish): a limit may end Change anywhere. Finish completes it.

interrupted(assert, ":- dynamic p/2. p(_, a).", "assertz(p(_, b))",
            "retractall(p(_, b)), assertz(p(_, c))").
interrupted(declaration, "p(_, a).", "dynamic(p/2)", "dynamic(p/2), assertz(p(_, b))").

%   midway(Name, Body): change/0 reloads p/2, which no longer leaves its arguments ground.

midway(reload_then_call, "change, p(X, Y), X = f(Y), R = Y").
midway(reload_in_a_branch_that_fails, "( change, fail ; true ), p(X, Y), X = f(Y), R = Y").
midway(reload_then_findall, "\\+ \\+ change, findall(X-Y, p(X, Y), [A-B|_]), A = f(B), R = B").
midway(reload_inside_findall, "findall(X-Y, ( change, p(X, Y) ), [A-B|_]), A = f(B), R = B").
midway(reload_inside_bagof, "bagof(X-Y, ( change, p(X, Y) ), [A-B|_]), A = f(B), R = B").
midway(reload_inside_aggregate,
       "aggregate_all(bag(X-Y), ( change, p(X, Y) ), [A-B|_]), A = f(B), R = B").
midway(reload_then_findall_into_a_pattern, "\\+ \\+ change, findall(X-Y, p(X, Y), [R-f(R)|_])").
midway(reload_then_a_goal_under_the_flag, "with_occurs_check(( change, p(X, R) )), X = f(R)").
midway(reload_then_a_goal_with_a_context, "\\+ \\+ change, \'\\x40\\\'(p(X, R), user), X = f(R)").
midway(reload_then_exception, "catch(( change, throw(x) ), x, true), p(X, Y), X = f(Y), R = Y").
midway(two_reloads_and_backtracking,
       "change, p(X, Y), ( again, fail ; true ), X = f(Y), R = Y. again :- change, p(_, _), !").
midway(reload_under_the_flag,
       "with_occurs_check(( ( forall(change, true), p(_, _), fail ; true ), X = f(X) )), R = X").
midway(reload_in_a_woken_goal, "freeze(W, change), W = go, p(X, Y), X = f(Y), R = Y").

difference(Way, Steps, Difference) :-
    story_outcomes(flag, Steps, Expected),
    story_outcomes(Way, Steps, Found),
    (   nth1(Number, Expected, Wanted),
        nth1(Number, Found, Got),
        Wanted \=@= Got
    ->  Difference = step(Number, expected(Wanted), found(Got))
    ;   Difference = none
    ).

:- begin_tests(sound_changes).

test(the_answers_are_the_flags,
     [forall(( story(Name, _), member(Patience, [0, 1]) )), Difference == none]) :-
    once(story(Name, Steps)),
    difference(sound(Patience), Steps, Difference).

:- end_tests(sound_changes).
