:- module(test_confirm, []).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(debug), [assertion/1, debug/1]).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(library(sto)).
:- use_module(library(sto/builtins/table), [builtin_head/1, builtin_property/2]).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module(support/confirm_trial, [confirm_counts/4, raises_occurs_check/1]).
:- use_module(support/programs, [load_program/2, messages_of/2, project_file/2]).
:- use_module(support/random/outcome, [with_setting/3]).

/** <module> The queries that occurs_check_sites/3 finds with confirm(true)
*/

% An error in the interpreter must show here, and not just cost a query.
:- messages_of(debug(sto(confirm)), _).

% Queries has Line-Query for each confirmed site, and the engine has run each.
queries(Module:Entries, Options, Queries) :-
    occurs_check_sites(Module:Entries, Sites, [confirm(true)|Options]),
    assertion(Sites \== []),
    findall(Line-Query, ( member(Site, Sites), _{line:Line, query:Query} :< Site ), Queries),
    forall(member(_-Query, Queries), assertion(raises_occurs_check(Query))).

text_queries(Text, Entries, Options, Queries) :-
    messages_of(load_program(Text, Module), _),
    queries(Module:Entries, Options, Queries).

example(Name, Module) :-
    project_file(Name, File),
    format(string(Text), ":- include(~q).", [File]),
    load_program(Text, Module).

inferences(Goal, Count) :-
    statistics(inferences, Before),
    once(Goal),
    statistics(inferences, After),
    Count is After - Before.

lookup("ty(Env, v(Name), T) :- member(Name-T, Env).
        ty(Env, fn(Name, B), (S->T)) :- ty([Name-S|Env], B, T).
        ty(Env, ap(F, A), T) :- ty(Env, F, (S->T)), ty(Env, A, S).").

% Each program has its cycle on the first line.
planted(variables_as_names, ty(?, -),
        "find([W-S|Env], V, T) :- ( W == V -> T = S ; find(Env, V, T) ).
         ty(Term, Type) :- ty(Term, [], Type).
         ty(V, Env, T) :- var(V), !, find(Env, V, T).
         ty(fn(V, B), Env, (S->T)) :- ty(B, [V-S|Env], T).
         ty(ap(F, A), Env, T) :- ty(F, Env, (S->T)), ty(A, Env, S).").
planted(behind_a_parser, typeof(+, -),
        "look(X, [X-Known|_], T) :- !, T = Known.
         look(X, [_|Env], T) :- look(X, Env, T).
         typeof(Tokens, T) :- phrase(expr(E), Tokens), gensym(t, _), ty(E, [], T).
         expr(lam(X, B)) --> [fun, id(X), ->], !, expr(B).
         expr(E) --> simple(A), applied(A, E).
         applied(F, E) --> simple(A), !, applied(app(F, A), E).
         applied(E, E) --> [].
         simple(v(X)) --> [id(X)].
         ty(v(X), Env, T) :- look(X, Env, T).
         ty(lam(X, B), Env, A->R) :- ty(B, [X-A|Env], R).
         ty(app(F, A), Env, R) :- ty(F, Env, S->R), ty(A, Env, S).").
planted(numbers_as_names, t(+, [], -),
        "t(ix(N), Env, T) :- nth0(N, Env, T).
         t(l(B), Env, f(A, R)) :- t(B, [A|Env], R).
         t(a(F, X), Env, R) :- t(F, Env, f(A, R)), t(X, Env, A).").
planted(names_in_a_tree, check(+, -),
        "of(var(X), Env, T) :- must_be(atom, X), get_assoc(X, Env, Known), T = Known.
         of(abs(X, B), Env, A->R) :- put_assoc(X, Env, A, Inner), of(B, Inner, R).
         of(call(F, A), Env, R) :- of(F, Env, S->R), of(A, Env, S).
         check(E, T) :- empty_assoc(Env), of(E, Env, T).").
planted(matching_rules, ty(+, [], -),
        "ty(v(X), Env, T) => memberchk(X-T, Env).
         ty(fn(X, B), Env, T) => ty(B, [X-S|Env], R), T = (S->R).
         ty(ap(F, A), Env, T) => ty(F, Env, (S->T)), ty(A, Env, S).").
planted(renamed_apart, overlap(?, ?),
        "overlap(A, B) :- copy_term(A, L), copy_term(B, R), nonvar(L), L = R.").
planted(asserted_input, run(?, ?),
        "run(Fact, Goal) :- assertz(kb(Fact)), kb(Head), Head = Goal.
         :- dynamic kb/1.").

% A goal that the cycle comes after, and whether a query gets past it.
before("member(X, [1, 2, 3]), X > 2, !", passed).
before("findall(X, between(1, 3, X), [_, _, _]), forall(member(Y, [1]), Y < 2)", passed).
before("bagof(X-Y, member(X-Y, [1-a, 2-b]), [_, _]), setof(Z, member(Z, [b, a]), [a|_])", passed).
before("catch(atom_length(_, _), error(instantiation_error, _), true)", passed).
before("catch(catch(throw(a), b, fail), a, true)", passed).
before("foldl([X, A, B]>>(B is A + X), [1, 2], 0, 3)", passed).
before("assertz(fresh(1)), retract(fresh(X)), \\+ fresh(X)", passed).
before("retract(kept(1)), \\+ kept(1), asserta(kept(0)), once(kept(0))", passed).
before("nb_setval(test_confirm, 1), b_getval(test_confirm, 1)", passed).
before("flag(test_confirm, Old, Old + 1), flag(test_confirm, New, New), New > Old", passed).
before("aggregate_all(count, member(_, [a, b]), 2)", passed).
before("freeze(X, Y = 1), dif(X, b), when(ground(Z), true), Z = a, var(Y)", passed).
before("format(atom(A), '~w-~a', [1, b]), A == '1-b'", passed).
before("writeln(a), format('~p~n', [b]), statistics(cputime, _)", passed).
before("call_with_time_limit(10, true), setup_call_cleanup(true, once(true), true)", passed).
before("one(X), X == a", passed).
before("( one(b) -> fail ; true )", passed).
before("two(X), X == b", stopped).
before("X is random(1), X =:= 0", stopped).
before("put_attr(_, test_confirm, 1)", stopped).
before("exists_file(nowhere) ; true", stopped).
before("msort([A, B], [C|_]), C == A, var(B)", stopped).
before("atom_length(_, _)", stopped).
before("format('~d', [a])", stopped).
before("repeat, kept(3)", stopped).
before("X is 7 ** (7 ** (7 ** 7)), X > 0", stopped).
before("length(L, 1_000_000_000), L = [_|_]", stopped).
before("doubled(200, a, T), assertz(kept(T))", stopped).
before("doubled(200, true, T), T = (G, G), call((G, G))", stopped).

:- begin_tests(confirm_programs).

test(the_examples,
     [ forall(member(Name-Entries-Count,
                     [ 'examples/typed.pl'-typed(-, -, -)-1,
                       'examples/hindley_milner.pl'-principal_type(-, -)-9,
                       'examples/hindley_milner.pl'-principal_type(+, -)-9,
                       'examples/prover.pl'-prove(-, -)-1,
                       'examples/prover.pl'-prove(+, +)-1
                     ])),
       Found == Count
     ]) :-
    example(Name, Module),
    queries(Module:Entries, [], Queries),
    length(Queries, Found).

test(a_prover_without_its_sample_formulas) :-
    project_file('examples/prover.pl', File),
    read_file_to_string(File, Whole, []),
    once(sub_string(Whole, Length, _, _, "%!  formula(")),
    sub_string(Whole, 0, Length, _, Text),
    text_queries(Text, prove(+, +), [search(1_000_000)], [_]).

test(the_query_is_small, Query =@= ty([], fn(x, ap(v(x), v(x))), _)) :-
    lookup(Text),
    text_queries(Text, ty([], +, -), [], [1-(_:Query)]).

test(planted_faults, forall(planted(_, Entry, Text))) :-
    text_queries(Text, Entry, [], Queries),
    memberchk(1-_, Queries).

test(an_error_after_an_answer_needs_a_failure) :-
    text_queries("p. p :- X = f(X).", p, [], [_-(_:p, fail)]).

test(a_query_names_no_module_that_it_does_not_need, Query == test_confirm_knot) :-
    load_program(":- module(test_confirm_exports, [test_confirm_knot/0]).
                  test_confirm_knot :- X = f(X).", Module),
    user:import(Module:test_confirm_knot/0),
    queries(Module:test_confirm_knot, [], [_-Query]).

test(random_programs, Faults == []) :-
    Last = 120,
    confirm_counts(1, Last, [search(8000)], Counts),
    memberchk(raising-Raising, Counts),
    memberchk(confirmed(raising)-Confirmed, Counts),
    assertion(Raising * 2 > Last),
    assertion(Confirmed >= 0.9 * Raising),
    findall(Seed-Why, member(fault(Seed, Why)-_, Counts), Faults).

:- end_tests(confirm_programs).

:- begin_tests(confirm_truth).

test(what_a_query_gets_past, [forall(before(Goal, Expected)), Outcome == Expected]) :-
    format(string(Text),
           "p :- ( ~w ), Knot = f(Knot).
            :- dynamic kept/1. kept(1). kept(2).
            :- table one/1, two/1. one(a). one(a). two(a). two(b).
            doubled(N, T, R) :- ( succ(M, N) -> doubled(M, (T, T), R) ; R = T ).", [Goal]),
    text_queries(Text, p, [], Queries),
    ( Queries == [] -> Outcome = stopped ; Outcome = passed ).

test(no_query_unless_the_error_is_raised_there,
     [ forall(member(Text-Expected,
                     [ "p(_) :- catch(X = f(X), _, true)."-[],
                       "p(_) :- catch(X = f(X), error(_, _), true)."-[],
                       "p(_) :- catch(X = f(X), other, true)."-[1],
                       "p(_) :- \\+ X = f(X),\n Y = g(Y)."-[1],
                       "p(A) :- atom(A), atom_length(A, 0), A \\== '', X = f(X)."-[],
                       "p(_) :- q(1), X = f(X). q(N) :- N > 0, !, N < 0. q(_)."-[],
                       "p(_) :- memberchk(X-a, [f(X)-a, b-b])."-[1],
                       "p(_) :- memberchk(X, [f(X), b])."-[],
                       "p(_) :- memberchk(X, X)."-[],
                       "p(_) :- sto(X), X = f(X)."-[]
                     ])),
       Lines == Expected
     ]) :-
    text_queries(Text, p(+), [search(5000)], Queries),
    findall(Line, member(Line-_, Queries), Lines).

test(each_pure_built_in_with_any_arguments, true(Count >= 10)) :-
    findall(Query,
            ( builtin_head(system:Head),
              builtin_property(system:Head, pure(_)),
              predicate_property(system:Head, defined),
              term_variables(Head, Marks),
              maplist(=(?), Marks),
              occurs_check_sites(user:Head, [Site], [confirm(true), search(3000)]),
              get_dict(query, Site, Query)
            ),
            Queries),
    length(Queries, Count),
    forall(member(Query, Queries), assertion(raises_occurs_check(Query))).

test(a_query_fits_its_entry, Queries == []) :-
    load_program("p(A, B) :- functor(A, f, 1), arg(1, A, X), q(X, B).
                  q(X, Y) :- X == Y, var(X), X = g(Y).
                  q(_, _) :- 1 > 2, Z = g(Z).", Module),
    queries(Module:p(-, -), [search(5000)], Queries),
    queries(Module:p(?, ?), [], [2-_]).

:- end_tests(confirm_truth).

:- begin_tests(confirm_limits).

test(no_side_effect) :-
    tmp_file(confirm, File),
    format(string(Text),
           ":- dynamic kept/1. kept(1).
            p(_) :- write(out), assertz(kept(2)), retract(kept(1)), assertz(made(1)),
                    nb_setval(test_confirm_unset, 1), flag(test_confirm_unset, _, 1),
                    recordz(test_confirm_unset, 1), fail.
            p(1) :- open(~q, write, _), fail.
            p(2) :- tell(~q), fail.
            p(3) :- set_prolog_flag(test_confirm_unset, true), fail.
            p(4) :- _ is random(10), fail.
            p(5) :- op(200, xfx, test_confirm_unset), fail.
            p(6) :- thread_create(true, _, [alias(test_confirm_unset)]), fail.
            p(_) :- X = f(X).", [File, File]),
    load_program(Text, Module),
    random_property(state(Before)),
    with_output_to(string(Output), occurs_check_sites(Module:p(+), Sites, [confirm(true)])),
    random_property(state(After)),
    assertion(( member(Site, Sites), get_dict(query, Site, _) )),
    assertion(Output-Before == ""-After),
    assertion(findall(Kept, Module:kept(Kept), [1])),
    assertion(\+ current_predicate(Module:made/1)),
    assertion(\+ exists_file(File)),
    forall(member(Trace, [ nb_current(Name, _), current_flag(Name), recorded(Name, _),
                           current_prolog_flag(Name, _), current_op(_, _, Module:Name),
                           is_thread(Name)
                         ]),
           assertion(( Name = test_confirm_unset, \+ Trace ))).

test(an_assignment_leaves_the_entry_alone, Counter == count(0)) :-
    duplicate_term(count(0), Counter),
    load_program("p(C) :- nb_setarg(1, C, 1), X = f(X).", Module),
    occurs_check_sites(Module:p(Counter), [Site], [confirm(true)]),
    get_dict(query, Site, _).

test(results_repeat, First =@= Second) :-
    example('examples/hindley_milner.pl', Module),
    queries(Module:principal_type(+, -), [search(10_000)], First),
    queries(Module:principal_type(+, -), [search(10_000)], Second).

test(the_budget_bounds_the_work, forall(member(Entry, [p(0), p(+), p(?)]))) :-
    load_program("p(N) :- q([N|_], X), X = f(X). q(L, X) :- q([L|L], X).
                  q(L, _) :- length(L, N), N < 0.", Module),
    queries(Module:Entry, [search(100)], _),
    inferences(queries(Module:Entry, [search(20_000)], []), Count),
    assertion(Count < 100 * 20_000).

test(guesses_count_as_steps) :-
    load_program("p(A, B, C, D, E, F, G, H, I, J, K, L) :-
                      _ is odd(A, B, C, D, E, F, G, H, I, J, K, L), X = f(X).", Module),
    inferences(queries(Module:p(+, +, +, +, +, +, +, +, +, +, +, +), [search(2000)], []), Count),
    assertion(Count < 2_000_000).

test(no_steps_no_query, Queries == []) :-
    lookup(Text),
    text_queries(Text, ty(+, +, -), [search(0)], Queries).

test(the_users_flags,
     forall(member(Flag-Value, [occurs_check-true, occurs_check-error, iso-true]))) :-
    lookup(Text),
    load_program(Text, Module),
    with_setting(Flag, Value,
                 ( occurs_check_sites(Module:ty(+, +, -), [Site], [confirm(true)]),
                   current_prolog_flag(Flag, Value)
                 )),
    get_dict(query, Site, Query),
    raises_occurs_check(Query).

% The files of the search set this flag for themselves.
test(the_flag_optimise_stays_off, Optimise == false) :-
    lookup(Text),
    text_queries(Text, ty(+, +, -), [], [_]),
    current_prolog_flag(optimise, Optimise).

test(a_time_limit_stops_it_and_leaves_nothing_behind) :-
    load_program("p :- catch(( repeat, 1 > 2 ), _, true), X = f(X).", Module),
    catch(call_with_time_limit(0.3, queries(Module:p, [search(10_000_000_000)], _)), Ball, true),
    assertion(( nonvar(Ball), functor(Ball, time_limit_exceeded, _) )),
    lookup(Text),
    text_queries(Text, ty(+, +, -), [], [1-_]).

test(bad_options, [forall(member(Option, [search(-1), search(a), confirm(yes)])), error(_)]) :-
    occurs_check_sites(true, _, [Option]).

:- end_tests(confirm_limits).
