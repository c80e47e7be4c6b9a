:- module(test_written, []).
:- use_module(library(plunit)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module(library(prolog_wrap)).
:- use_module(library(sto/source/file_index), []).
:- use_module(library(sto/source/written)).
:- use_module(support/flags).
:- use_module(support/source_files).
:- use_module(support/terms, [in_thread/2, instrumented/0]).

% The clauses of Name/Arity in a module loaded from Text, after Then has had the file.
clauses_after(Text, Then, Indicator, Clauses) :-
    clauses_after(written_clauses, Text, Then, Indicator, Clauses).

clauses_after(Reader, Text, Then, Name/Arity, Clauses) :-
    with_module_file(Text, Module, File,
                     ( call(Then, File),
                       functor(Head, Name, Arity),
                       call(Reader, Module:Head, Written),
                       maplist(clause_or_reason, Written, Clauses)
                     )).

clause_or_reason(written(_, _, Clause), Clause).
clause_or_reason(hidden(_, Reason), hidden(Reason)).

clauses_of(Text, Indicator, Clauses) :-
    clauses_after(Text, exists_file, Indicator, Clauses).

rewrite(Text, File) :-
    write_file(File, [], Text),
    set_time_file(File, _, [modified(1000000000)]).

drops_unifications :-
    current_prolog_flag(version, Version),
    Version < 90326.

random_term(Variables, Depth, Term) :-
    random_between(0, 5, Choice),
    (   Choice < 3
    ->  random_member(Term, Variables)
    ;   (Choice =:= 3 ; Depth =:= 0)
    ->  random_member(Term, [a, 1, [], "s"])
    ;   Below is Depth - 1,
        random_member(Term, [f(_), g(_, _), [_|_]]),
        Term =.. [_|Arguments],
        maplist(random_term(Variables, Below), Arguments)
    ).

random_unification(Variables, X = Y) :-
    random_term(Variables, 1, X),
    random_term(Variables, 2, Y),
    X \== Y,
    !.
random_unification(Variables, Goal) :-
    random_unification(Variables, Goal).

% The last goal holds each variable twice, or none, so that few goals compile to `true`.
random_clause((Head :- Body)) :-
    length(Variables, 4),
    Head = p(_, _, _),
    Head =.. [_|Arguments],
    maplist(random_term(Variables, 1), Arguments),
    random_between(1, 4, Count),
    length(Goals, Count),
    maplist(random_unification(Variables), Goals),
    random_member(Last, [[], [q(Variables)], [q(a)]]),
    append(Goals, Last, All),
    comma_list(Body, All),
    term_singletons(Head-Body, Singletons),
    \+ ( member(X = Y, Goals), member(Singleton, Singletons), (X == Singleton ; Y == Singleton) ),
    !.
random_clause(Clause) :-
    random_clause(Clause).

random_clauses(Seed, Clauses, Text) :-
    set_random(seed(Seed)),
    length(Clauses, 2000),
    maplist(random_clause, Clauses),
    with_output_to(string(Text), forall(member(Clause, Clauses), format("~k.~n", [Clause]))).

% What a clause's unifications make of its head and last goal, on rational trees.
meaning((Head :- Body), Meaning) :-
    comma_list(Body, Goals),
    partition([Goal]>>(Goal = q(_)), Goals, Calls, Unifications),
    (   maplist(call, Unifications)
    ->  Meaning = Head-Calls
    ;   Meaning = fails
    ).

under_flag(Flag, Reader, Head, Clauses) :-
    with_flag(Flag, call(Reader, Head, Clauses)).

counted(Inferences, Head, Clauses) :-
    inferences(written_clauses(Head, Clauses), Inferences).

% The inferences that it takes to recover a clause whose body repeats Link, which must come back
% whole.
chain_cost(Link, Count, Inferences) :-
    length(Goals, Count),
    foldl({Link}/[Goal, X, Y]>>copy_term(Link, link(X, Y, Goal)), Goals, First, Last),
    comma_list(Chain, Goals),
    format(string(Text), "~k.", [(p(First) :- Chain, q(Last))]),
    clauses_after(counted(Inferences), Text, exists_file, p/1, [(p(Argument) :- Body)]),
    assertion(var(Argument)),
    comma_list(Body, Found),
    assertion(same_length(Found, [_|Goals])).

:- begin_tests(written).

test(comes_back_as_written, forall(member(Clause,
        [ (p(X, Y) :- X = f(Y), Y = g(X)),
          (p(X, _) :- X = f(Y), q(Y)),
          (p(X, Y) :- X = since(_, _), Y = X),
          (p(X, Y) :- X = f(Y), Y = a),
          (p(X, Y) :- X = f(Y), Y = g(Z), q(_), q(Z)),
          (p(X, Y) :- Z = X, f(Z) = Y, q(Z)),
          (p(X, Y) :- Y = f(Z), X = g(Z)),
          (p(X, _) :- true, X = a, X = b),
          (p(f(X), X) :- X = g(_)),
          (p(f(Y), _) :- q(Y))
        ]))) :-
    format(string(Text), "~k.", [Clause]),
    clauses_of(Text, p/2, Clauses),
    assertion(Clauses =@= [Clause]).

test(unusual_starts_come_back, forall(member(Text-Clause,
        [ "p(G, X) :- G, X = f(Y), q(Y)." - (p(G, X) :- call(G), X = f(Y), q(Y)),
          "p(X, Z) :- _ = Z, X = f(Y), q(Y, Z)." - (p(X, Z) :- true, X = f(Y), q(Y, Z)),
          "p(X, Z) :- (X = f(Y), Z = g(Y)), q(Y)." - (p(X, Z) :- X = f(Y), Z = g(Y), q(Y))
        ]))) :-
    clauses_of(Text, p/2, Clauses),
    assertion(Clauses =@= [Clause]).

test(whole_clause_for_another_module, Clause =@= (p(X, Y) :- X = f(Y), Y = a)) :-
    with_module_file("abroad:(p(X, Y) :- X = f(Y), Y = a).", _, _,
                     written_clauses(abroad:p(_, _), [written(_, abroad, Clause)])).

% AddressSanitizer takes the overflow of a C stack for a fault.
test(source_too_deep_to_read_is_done_without,
     [condition(\+ instrumented), Clauses =@= [(p(f(Y)) :- q(Y))]]) :-
    format(string(Deep), "~n~*c~*c. p(X) :- X = f(Y), q(Y).", [100_000, 0'[, 100_000, 0']]),
    with_module_file("p(X) :- X = f(Y), q(Y).", Module, File,
                     ( rewrite(Deep, File),
                       thread_self(Main),
                       in_thread(( written_clauses(Module:p(_), Found),
                                   thread_send_message(Main, found(Found))
                                 ),
                                 [c_stack(1_000_000)]),
                       thread_get_message(found(Written))
                     )),
    maplist(clause_or_reason, Written, Clauses).

test(random_clauses_come_back_as_written) :-
    random_clauses(1, Clauses, Text),
    clauses_of(Text, p/3, Recovered),
    maplist([Clause, Found]>>assertion(Clause =@= Found), Clauses, Recovered).

test(random_clauses_keep_their_meaning_without_a_source) :-
    random_clauses(2, Clauses, Text),
    clauses_after(Text, delete_file, p/3, Recovered),
    pairs_keys_values(Pairs, Clauses, Recovered),
    exclude([_-hidden(_)]>>true, Pairs, Shown),
    length(Shown, Count),
    assertion(Count > 1800),
    forall(member(Clause-Found, Shown),
           assertion((meaning(Clause, Meaning), meaning(Found, Same), Meaning =@= Same))).

test(meant_clauses_keep_their_meaning) :-
    random_clauses(3, Clauses, Text),
    clauses_after(meant_clauses, Text, exists_file, p/3, Recovered),
    maplist([Clause, Found]>>assertion((meaning(Clause, A), meaning(Found, B), A =@= B)),
            Clauses, Recovered).

test(meant_clauses_leave_the_source_alone,
     Clauses =@= [(p(f(Y)) :- q(Y)), (p(X) :- X = g(_), q(X))]) :-
    Text = "p(X) :- X = f(Y), q(Y).\np(X) :- X = g(_), q(X).",
    setup_call_cleanup(wrap_predicate(sto_file_index:clause_index(_, _), test, _, throw(opened)),
                       ( catch(( clauses_of(Text, p/1, _), fail ), opened, true),
                         clauses_after(meant_clauses, Text, exists_file, p/1, Clauses)
                       ),
                       unwrap_predicate(sto_file_index:clause_index/2, test)).

test(under_any_flag, forall((user_flag(Flag), member(Reader, [written_clauses, meant_clauses])))) :-
    Clause = (p(X, Y) :- X = f(Y), Y = g(X), q(X)),
    format(string(Text), "~k.", [Clause]),
    clauses_after(under_flag(Flag, Reader), Text, exists_file, p/2, Clauses),
    assertion(Clauses =@= [Clause]).

test(long_clause_takes_linear_work,
     forall(member(Link, [link(X, Y, X = f(Y)), link(X, Y, X = Y), link(X, Y, q(X, Y))]))) :-
    chain_cost(Link, 500, Short),
    chain_cost(Link, 2000, Long),
    assertion(Long < 5 * Short).

test(edited_source_is_not_believed, Clauses =@= [(p(f(Y)) :- q(Y))]) :-
    clauses_after("p(X) :- X = f(Y), q(Y).", rewrite("\np(X) :- X = g(Y), q(Y)."), p/1, Clauses).

test(dropped_goal_of_edited_source, condition(drops_unifications)) :-
    Edit = rewrite("\np(X, Y) :- X = f(Y), Y = b."),
    clauses_after("p(X, Y) :- X = f(Y), Y = a.", Edit, p/2, Clauses),
    assertion(Clauses == [hidden(moved_unification)]).

test(miscompiled_exactly_when_it_runs_wrongly) :-
    with_module_file("p(X, Y) :- X = f(Y), Y = a.\nr(X, Y) :- X = f(Y), nonvar(X).", Module, _,
                     ( nth_clause(Module:p(_, _), 1, Dropped),
                       (   Module:p(_, b)
                       ->  assertion(is_miscompiled(Dropped))
                       ;   assertion(\+ is_miscompiled(Dropped))
                       ),
                       nth_clause(Module:r(_, _), 1, Whole),
                       assertion(\+ is_miscompiled(Whole))
                     )).

test(guard_matches_are_in_the_head, forall(member(Text-Rule,
        [ "s(A, R), A = box(_) => R = A." - (s(box(X), R) => R = box(X)),
          "s(A, R), A = f(X), q(X) => R = X." - (s(f(X), R), q(X) => R = X),
          "s(A, B), A = f(B), B = g(_) => q(A)." - (s(f(g(X)), g(X)) => q(f(g(X)))),
          "s(A, B), A = f(_), A = f(B) => true." - (s(f(X), B), f(X) = f(B) => true),
          "s(A, B), q(B), A = f(_) => true." - (s(A, B), q(B), A = f(_) => true),
          "s(A, B), A = B => true." - (s(A, B), A = B => true),
          "s(A, _), A = f(A) => true." - (s(A, _), A == f(A) => true),
          "s(A, B) => A = f(B), !." - (s(A, B) => A = f(B), !)
        ]))) :-
    clauses_of(Text, s/2, Clauses),
    assertion(Clauses =@= [Rule]).

test(grammar_rule, Clauses =@= [Expected]) :-
    clauses_of("d --> [a], d.", d/2, Clauses),
    dcg_translate_rule((d --> [a], d), Expected).

test(matching_grammar_rule_on_the_same_line,
     [condition(current_op(_, _, system:(==>))), Clauses =@= [(p(X) :- X = f(Y), q(Y))]]) :-
    clauses_of("d ==> [a]. p(X) :- X = f(Y), q(Y).", p/1, Clauses).

test(clauses_that_share_a_line, Clauses =@= [(p(X) :- X = a), (p(b) :- q), (p(Y) :- Y = c)]) :-
    clauses_of("p(X) :- X = a. p(b) :- q. p(X) :-\n X = c.", p/1, Clauses).

test(syntax_that_the_file_takes_back, Clauses =@= [(p(X) :- X = ===>(a, [0'b]))]) :-
    clauses_of(":- op(200, xfx, ===>). :- set_prolog_flag(double_quotes, codes).
                p(X) :- X = a ===> \"b\".
                :- op(0, xfx, ===>). :- set_prolog_flag(double_quotes, atom).", p/1, Clauses).

test(tabled, Clauses =@= [(p(X) :- X = f(Y), q(Y))]) :-
    clauses_of(":- table p/1.\np(X) :- X = f(Y), q(Y).", p/1, Clauses).

test(wrapped, Clause =@= (p(X) :- X = f(Y), q(Y))) :-
    with_module_file("p(X) :- X = f(Y), q(Y).", Module, _,
                     ( wrap_predicate(Module:p(_), test, Wrapped, Wrapped),
                       written_clauses(Module:p(_), [written(_, _, Clause)]),
                       unwrap_predicate(Module:p/1, test)
                     )).

test(clause_for_another_module, Clause =@= (p(X, Y) :- X = f(Z), q(X), lists:last(Y, Z))) :-
    with_module_file("elsewhere:p(X, Y) :- X = f(Z), q(X), lists:last(Y, Z).", Module, _,
                     written_clauses(elsewhere:p(_, _), [written(_, Module, Clause)])).

test(asserted_rule, Clause =@= (s(box(X), R) => R = box(X))) :-
    assertz(asserted:(?=>(s(A, B), (A = box(_), !, B = A))), Ref),
    written_clause(Ref, written(Ref, asserted, Clause)).

test(library_code, Clauses =@= [ (append([], L, L) :- true),
                                 (append([H|T], M, [H|R]) :- append(T, M, R)) ]) :-
    written_clauses(lists:append(_, _, _), Written),
    maplist(clause_or_reason, Written, Clauses).

:- end_tests(written).
