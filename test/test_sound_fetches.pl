:- module(test_sound_fetches, []).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(library(random), [random_between/3, random_member/2]).
:- use_module(support/programs).

% Stored clauses, read by clause/2 or called: while interpreted, and once compiled.

program(Directive, Text, Module) :-
    atomic_list_concat(
        [ Directive, Text,
          "fetch(Head, Body) :- clause(Head, Found), Body = Found.",
          "fetch_with_reference(Head, Body) :- clause(Head, Found, _), Body = Found.",
          "fetch_fact(Head, true) :- clause(Head, true).",
          "run(Goal, true) :- call(Goal)."
        ], '\n', Whole),
    load_program(Whole, Module).

sound(Text, Module) :-
    program(":- sound_unification.", Text, Module).

% With a patience of 0 all is compiled at once, and with a large one hardly anything is.
with_patience(Patience, Goal) :-
    setup_call_cleanup(create_prolog_flag(sto_patience, Patience, [type(term)]), once(Goal),
                       set_prolog_flag(sto_patience, none)).

beside_a_thread(Goal) :-
    setup_call_cleanup(thread_create(thread_get_message(_), Thread), with_patience(0, Goal),
                       ( thread_send_message(Thread, stop), thread_join(Thread) )).

setting(with_patience(0)).
setting(with_patience(1_000_000)).
setting(beside_a_thread).

random_term(Depth, Variables, Term) :-
    random_between(0, 4, Kind),
    (   ( Kind < 3 ; Depth =:= 0 )
    ->  random_member(Term, [a|Variables])
    ;   random_member(Term, [f(_, _), g(_)]),
        Term =.. [_|Arguments],
        Less is Depth - 1,
        maplist(random_term(Less, Variables), Arguments)
    ).

random_head(Variables, p(A, B, C)) :-
    length(Variables, 3),
    maplist(random_term(2, Variables), [A, B, C]).

add_random_clause(Module) :-
    random_head([X|_], Head),
    random_member(Body, [true, q(X)]),
    assertz(Module:(Head :- Body)).

expected(How, Module, Goal, Body) :-
    clause(Module:p(A, B, C), Stored),
    unify_with_occurs_check(p(A, B, C), Goal),
    (   How == run
    ->  Body = true
    ;   How == fetch_fact
    ->  Stored == true,
        Body = true
    ;   Body = Stored
    ).

agrees(Module) :-
    random_head(_, Goal),
    forall(member(How, [fetch, fetch_with_reference, fetch_fact, run]),
           ( findall(Goal-Body, expected(How, Module, Goal, Body), Expected),
             findall(Goal-Body, call(Module:How, Goal, Body), Found),
             assertion(Found =@= Expected)
           )).

changes_and_agrees(Module) :-
    forall(between(1, 12, _),
           ( retractall(Module:p(_, _, _)),
             agrees(Module),
             forall(between(1, 4, _),
                    ( add_random_clause(Module), forall(between(1, 8, _), agrees(Module)) ))
           )).

:- begin_tests(sound_fetches).

test(answers_are_those_of_checked_heads, forall(setting(Setting))) :-
    sound(":- dynamic p/3. q(_).", Module),
    set_random(seed(4)),
    call(Setting, changes_and_agrees(Module)).

test(static_clauses_likewise) :-
    sound("p(X, X, a). p(f(X, Y), g(Y), X) :- q(Y). p(_, g(X), g(X)). q(_).", Module),
    set_random(seed(4)),
    forall(between(1, 200, _), agrees(Module)).

test(a_fetch_sees_the_clauses_of_its_start, [forall(setting(Setting)), Found == [1, 2]]) :-
    sound(":- dynamic p/3. p(X, X, 1). p(X, X, 2).", Module),
    call(Setting,
         findall(N, ( Module:fetch(p(A, A, N), _), assertz(Module:p(Y, Y, 3)) ), Found)).

test(a_woken_goal_sees_the_whole_head, forall(setting(Setting))) :-
    sound(":- dynamic p/3. p(go, X, X).", Module),
    call(Setting, ( freeze(Go, A == B), Module:fetch(p(Go, A, B), _) )).

test(a_cycle_is_an_error_if_asked,
     forall(( setting(Setting), member(Text, ["", ":- dynamic p/2."]) ))) :-
    string_concat(Text, " p(X, X).", Clauses),
    program(":- sound_unification([on_cycle(error)]).", Clauses, Module),
    call(Setting,
         catch(( Module:fetch(p(A, f(A)), _), fail ), error(occurs_check(_, _), _), true)).

test(a_declaration_reaches_interpreted_rules, throws(error(determinism_error(_, _, _, _), _))) :-
    sound(":- dynamic p/1.", Module),
    with_patience(1_000_000,
                  ( forall(between(1, 8, N),
                           ( assertz(Module:(p(N) :- integer(N))), once(Module:run(p(_), _)) )),
                    det(Module:p/1),
                    Module:run(p(_), _)
                  )).

:- end_tests(sound_fetches).
