:- module(test_sound_thread_local, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(library(listing), [listing/1]).
:- use_module(library(sto)).
:- use_module(library(sto/base/compat), [predicate_wrappers/2]).
:- use_module(support/programs).

% A thread_local predicate of a sound file is checked with no wrapper. The tests are unchecked code.

sound(Text, Module) :-
    string_concat(":- sound_unification. :- thread_local mine/2. ", Text, Whole),
    load_program(Whole, Module).

in_thread(Goal) :-
    thread_create(Goal, Id),
    thread_join(Id, Status),
    Status == true.

is_checked(M) :-
    \+ M:mine(X, f(X)),
    M:mine(a, a).

adds(assertz(mine(X, X))).
adds(asserta(mine(X, X))).
adds(assert(mine(X, X))).
adds(assertz(mine(X, X), _)).
adds(asserta(mine(X, X), _)).
adds(assert(mine(X, X), _)).
adds(assertz((mine(X, Y) :- X = Y))).
adds(assertz((mine(X, Y) => X = Y))).
adds(assertz(?=>(mine(X, Y), (X = Y, !)))).
adds((context_module(M), elsewhere:assertz(M:mine(X, X)))).
adds((context_module(M), elsewhere:assertz((M:mine(X, Y) :- X = Y)))).
adds((assertz(mine(X, X)), retract(mine(_, _)), assertz((mine(X, Y) => X = Y)))).
adds((assertz(model(X, X)), copy_predicate_clauses(model/2, mine/2))).
adds((assertz(mine(X, X)), asserta(mine(1, 2)))).
adds((assertz(mine(X, X)), assertz(mine(1, 2)), retractall(mine(1, 2)), assertz(mine(Y, Y)))).
adds((assertz(mine(X, X)), asserta((mine(1, 2) :- fail)), once(retract((mine(_, _) :- _))))).
adds((assertz(mine(X, X)), snapshot(retractall(mine(_, _))))).
adds((snapshot(assertz(mine(X, X))), transaction(assertz(mine(X, X))))).

% Each of these gives a result that must be the same for a plain predicate.
looks(findall(A-B, mine(A, B), R), R).
looks(findall(A-B-Body, clause(mine(A, B), Body), R), R).
looks(findall(Body, ( clause(mine(_, _), _, Ref), clause(_, Body, Ref) ), R), R).
looks(findall(Rule, ( rule(mine(_, _), Found), strip_module(Found, _, Rule) ), R), R).
looks(findall(N-Body, ( nth_clause(mine(_, _), N, Ref), clause(_, Body, Ref) ), R), R).
looks(findall(N, ( clause(mine(_, _), _, Ref), nth_clause(_, N, Ref) ), R), R).
looks(predicate_property(mine(_, _), number_of_clauses(R)), R).
looks(predicate_property(mine(_, _), number_of_rules(R)), R).
looks(findall(A-Body, retract((mine(A, _) :- Body)), R), R).
looks(findall(A-Rest, ( retract(mine(A, _)), findall(B, mine(B, _), Rest) ), R), R).
looks(( retractall(mine(_, _)), predicate_property(mine(_, _), number_of_clauses(R)) ), R).
looks(( asserta(mine(0, 0)), findall(A, mine(A, _), R) ), R).
looks(findall(A, ( mine(A, _), assertz(mine(9, 9)) ), R), R).
looks(( with_output_to(string(Text), listing(mine/2)), split_string(Text, "\n", "", [_, _|R]) ), R).

:- begin_tests(sound_thread_local).

test(any_way_to_add_a_clause, forall(adds(Goal))) :-
    sound("", M),
    in_thread(( M:Goal, \+ catch(M:mine(X, f(X)), error(existence_error(_, _), _), fail) )),
    in_thread(( M:Goal, M:mine(a, a) )),
    predicate_wrappers(M:mine(_, _), []).

test(clauses_in_the_file) :-
    sound("mine(X, X).", M),
    is_checked(M),
    in_thread(\+ M:mine(_, _)).

test(clauses_in_a_plain_file) :-
    sound(":- multifile mine/2.", M),
    format(string(Text), ":- multifile ~q:mine/2. ~q:mine(X, X).", [M, M]),
    load_program(Text, _),
    is_checked(M).

test(looks_as_a_plain_predicate, forall(looks(Goal, Result))) :-
    Clauses = "mine(1, a). mine(X, X). mine(2, Y) :- member(Y, [b, c]), !. mine(3, d).",
    sound(Clauses, Sound),
    string_concat(":- thread_local mine/2. ", Clauses, Text),
    load_program(Text, Plain),
    findall(Result, Plain:Goal, [Expected]),
    findall(Result, Sound:Goal, [Found]),
    assertion(Found =@= Expected).

test(rules_still_match_only) :-
    sound("ask(X) :- mine(X, _).", M),
    assertz(M:(mine(a, _) => true)),
    assertz(M:(mine(_, _) => fail)),
    \+ M:mine(_, _),
    \+ M:ask(_),
    M:ask(a).

test(on_cycle_error, error(occurs_check(_, _))) :-
    load_program(":- sound_unification([on_cycle(error)]). :- thread_local mine/2.", M),
    assertz(M:mine(X, X)),
    M:mine(Y, f(Y)).

test(in_debug_mode) :-
    sound("mine(X, X).", M),
    setup_call_cleanup(debug, is_checked(M), nodebug).

test(bad_clauses_raise_the_usual_errors) :-
    sound("mine(X, X).", M),
    Cyclic = (Cyclic :- true),
    forall(member(Clause, [_, _:_, (_ :- true), (_ => true), (mine(1, 1) :- 1), 1, Cyclic]),
           catch(( assertz(M:Clause), fail ), error(_, _), true)),
    is_checked(M).

test(threads_and_engines_come_and_go) :-
    sound("", M),
    Work = ( assertz(M:mine(X, X)), is_checked(M) ),
    forall(between(1, 30, _),
           ( in_thread(Work),
             engine_create(yes, Work, Engine),
             engine_next(Engine, yes),
             engine_destroy(Engine),
             garbage_collect_clauses,
             garbage_collect_atoms
           )).

:- end_tests(sound_thread_local).
