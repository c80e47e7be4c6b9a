:- module(test_sound_solvers, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(chr/chr_runtime), [current_chr_constraint/1]).
:- use_module(library(lists), [member/2]).
:- use_module(library(prolog_wrap), [unwrap_predicate/2, wrap_predicate/4]).
:- use_module(library(random), [random_between/3, random_member/2]).
:- use_module(library(sto)).
:- use_module(support/programs).

% CHR, hooks of attributes, and goals that solvers wake.

loaded(Parts, Module) :-
    loaded(Parts, Module, _).

loaded(Parts, Module, File) :-
    atomic_list_concat(Parts, '\n', Text),
    load_program(Text, Module, File).

written(Parts, File) :-
    tmp_file_stream(File, Out, [extension(pl)]),
    rewrite(Out, Parts).

rewrite(Out, Parts) :-
    forall(member(Part, Parts), format(Out, "~w~n", [Part])),
    close(Out).

% Caller:run/1 is sound, and calls a goal in Module.
caller(Module, Directive, Caller) :-
    format(string(Clause), "run(Goal) :- call(~q:Goal).", [Module]),
    loaded([Directive, Clause], Caller).

error_line(Goal, Line) :-
    catch(( Goal, fail ), error(occurs_check(_, _), context(_, Place)), true),
    atomic_list_concat(Parts, :, Place),
    once(append(_, [Last], Parts)),
    atom_number(Last, Line).

options(default, "").
options(optimised, ":- chr_option(debug, off). :- chr_option(optimize, full).").

% Equal is the name of the predicate that the rules unify with.
rules(Equal, Text) :-
    atomic_list_concat(Pieces, 'EQ',
        ':- chr_constraint typed(+, ?), same/2, later/3, pair/2, tried/2, inner/2, each/2.
         typed(X, A) \\ typed(X, B) <=> EQ(A, B).
         same(f(A, B), f(C, D)) <=> same(A, C), same(B, D).
         same(g(A), B) <=> nonvar(B) | helper(g(A), B).
         later(Go, A, B) <=> nonvar(Go) | ( EQ(A, g(B)) ; EQ(A, a) ).
         pair(A, B), pair(B, C) ==> A \\== C | ( EQ(A, f(C, _)) -> true ; typed(z, A) ).
         tried(A, B) <=> copy_term_nat(A-B, C-D), EQ(C, g(D)) | typed(y, B).
         inner(A, B) <=> EQ(A, suspension(B, active)).
         each(A, B) <=> findall(yes, helper(A, B), [_]), once(helper(B, C)), typed(x, C).
         helper(A, B) :- EQ(A, B).'),
    atomic_list_concat(Pieces, Equal, Text).

random_term(Depth, Variables, Term) :-
    random_between(0, 5, Kind),
    (   ( Kind < 3 ; Depth =:= 0 )
    ->  random_member(Term, [a|Variables])
    ;   random_member(Term, [f(_, _), g(_), g(_)]),
        Term =.. [_|Arguments],
        Less is Depth - 1,
        maplist(random_term(Less, Variables), Arguments)
    ).

random_goal(Variables, Goal) :-
    random_member(Goal, [ typed(x, _), typed(y, _), same(_, _), later(_, _, _), pair(_, _),
                          tried(_, _), inner(_, _), each(_, _), helper(_, _), helper(_, _)
                        ]),
    term_variables(Goal, Arguments),
    maplist(random_term(2, Variables), Arguments).

random_query(Variables-(A, B, C, D)) :-
    length(Variables, 5),
    maplist(random_goal(Variables), [A, B, C, D]).

% Each answer has the bindings and the store.
answers(Run, Module, Variables-Query, Answers) :-
    findall(Answer,
            ( call(Run, Query),
              findall(Variables-Constraint, current_chr_constraint(Module:Constraint), Store),
              copy_term_nat(Variables-Store, Answer)
            ),
            Answers).

in(Module, Goal) :-
    call(Module:Goal).

debugged(Run, Goal) :-
    setup_call_cleanup(set_prolog_flag(debug, true), call(Run, Goal),
                       set_prolog_flag(debug, false)).

setting(directive, Lines, Module, in(Module)) :-
    loaded([":- sound_unification."|Lines], Module).
setting(switch, Lines, Module, in(Module)) :-
    gensym(switched_rules_, Module),
    written(Lines, File),
    load_sound(Module:File).
setting(caller, Lines, Module, Caller:run) :-
    loaded(Lines, Module),
    caller(Module, ":- sound_unification.", Caller).

rules_file(Options, Equal, [":- use_module(library(chr)).", Settings, Rules]) :-
    options(Options, Settings),
    rules(Equal, Rules).

:- dynamic oracle/2.

oracle_module(Options, Module) :-
    (   oracle(Options, Module)
    ->  true
    ;   rules_file(Options, unify_with_occurs_check, Lines),
        loaded(Lines, Module),
        assertz(oracle(Options, Module))
    ).

agrees(Run, Module, Oracle, Query) :-
    answers(in(Oracle), Oracle, Query, Expected),
    answers(Run, Module, Query, Found),
    (   Found =@= Expected
    ->  true
    ;   throw(differs(Query, Expected, Found))
    ).

small_rules(Options, [ ":- use_module(library(chr)).", Settings,
                       ":- chr_constraint typed/2, tie/3, mark/0, other/0.",
                       "typed(X, A) \\ typed(X, B) <=> A = B.",
                       "tie(f(_), A, B) <=> A = B.",
                       "named @ tie(g(_), A, B) <=>\n A = B.",
                       "tie(h, A, B), mark <=> A = B.",
                       "tie(h, A, B), other <=> A = B.",
                       "tie(i, A, B) <=> copy_term_nat(A-B, C-D), C = D | true.",
                       "tie(j, A, B) <=> member(A, [B])."
                     ]) :-
    options(Options, Settings).

:- begin_tests(sound_chr).

test(answers_are_those_of_checks_placed_by_hand,
     [forall(member(Options-How, [ default-directive, optimised-switch, default-caller,
                                   optimised-caller
                                 ]))]) :-
    oracle_module(Options, Oracle),
    rules_file(Options, =, Lines),
    setting(How, Lines, Module, Run),
    set_random(seed(14)),
    forall(between(1, 30, _),
           ( random_query(Query), agrees(debugged(Run), Module, Oracle, Query) )),
    forall(between(1, 300, _), ( random_query(Query), agrees(Run, Module, Oracle, Query) )).

test(the_queries_tell_unchecked_rules_apart, [throws(differs(_, _, _))]) :-
    oracle_module(optimised, Oracle),
    rules_file(optimised, =, Lines),
    loaded(Lines, Module),
    set_random(seed(14)),
    forall(between(1, 30, _), ( random_query(Query), agrees(in(Module), Module, Oracle, Query) )).

test(an_error_names_the_rule,
     [forall(member(Options-How, [default-own, optimised-own, optimised-caller]))]) :-
    small_rules(Options, Lines),
    Directive = ":- sound_unification([on_cycle(error)]).",
    (   How == own
    ->  loaded([Directive|Lines], Module),
        Run = in(Module)
    ;   loaded([""|Lines], Module),
        caller(Module, Directive, Caller),
        Run = Caller:run
    ),
    findall(Line,
            ( member(Goal, [ (typed(x, X), typed(x, f(X))), tie(f(1), X, f(X)), tie(g(1), X, f(X)),
                             (mark, tie(h, X, f(X))), (tie(h, X, f(X)), other), tie(i, X, f(X)),
                             tie(j, X, f(X)), (tie(Y, X, f(X)), Y = g(1))
                           ]),
              error_line(call(Run, Goal), Line)
            ),
            Found),
    assertion(Found == [5, 6, 7, 9, 10, 11, 12, 7]).

test(plain_calls_of_plain_rules_stay_unchecked_and_plain_bindings_wake_checked_rules) :-
    small_rules(default, Lines),
    loaded(Lines, Module),
    caller(Module, ":- sound_unification.", Caller),
    Caller:run(tie(Go, X, f(X))),
    \+ Go = f(1),
    Module:tie(f(1), Y, f(Y)),
    cyclic_term(Y).

test(rules_work_inside_the_flag) :-
    small_rules(default, Lines),
    loaded(Lines, Module),
    caller(Module, ":- sound_unification.", Caller),
    Caller:run(with_occurs_check(( typed(x, int), typed(K, T), K = x ))),
    T == int,
    \+ Caller:run(with_occurs_check(tie(f(1), X, f(X)))).

test(a_look_at_the_store_is_checked) :-
    loaded([ ":- sound_unification. :- use_module(library(chr)). :- chr_constraint kept/2.",
             "finds(A, B) :- kept(X, f(X)), current_chr_constraint(kept(A, B))."
           ], Module),
    \+ \+ Module:finds(_, _),
    \+ Module:finds(Y, Y).

test(a_reload_takes_effect, [forall(member(Directive, [":- sound_unification.", ""]))]) :-
    Start = [Directive, ":- use_module(library(chr)). :- chr_constraint c/3."],
    append(Start, ["c(go, A, B) <=> A = old(B).\n"], Old),
    loaded(Old, Module, File),
    caller(Module, ":- sound_unification.", Caller),
    Caller:run(c(go, old(_), _)),
    append(Start, ["c(go, A, B) <=> A = new(B)."], New),
    open(File, write, Out),
    rewrite(Out, New),
    load_files(Module:File, [silent(true)]),
    Caller:run(( c(Go, Result, 1), Go = go )),
    Result == new(1),
    \+ Caller:run(c(go, X, X)),
    \+ Caller:run(( c(Later, Y, Y), Later = go )).

% No goal that keeps the store may be checked, or called through a link. A counter is tested first.
test(rules_that_only_test_get_no_check, [forall(options(_, Settings))]) :-
    loaded([ ":- sound_unification. :- use_module(library(chr)).", Settings,
             ":- chr_constraint leq/2, edge/2, path/2, count(+int).",
             "leq(X, X) <=> true.  leq(X, Y) \\ leq(X, Y) <=> true.",
             "leq(X, Y), leq(Y, Z) ==> leq(X, Z).",
             "path(X, Y) \\ path(X, Y) <=> true.  edge(X, Y) ==> path(X, Y).",
             "edge(X, Y), path(Y, Z) ==> path(X, Z).",
             "count(N), count(M) <=> K is N + M, count(K)."
           ], Module),
    Work = ( leq(A, B), leq(B, C), leq(C, _), A = B, edge(1, 2), edge(2, 3), count(1), count(2) ),
    \+ \+ Module:Work,
    sto_sound_links:rules_body(Module:count(_), fail, (_ -> Layer:_ ; _)),
    findall(Body,
            ( current_predicate(Layer:Name/Arity),
              Name \== '$enumerate_constraints',
              functor(Head, Name, Arity),
              \+ predicate_property(Layer:Head, imported_from(_)),
              clause(Layer:Head, Body)
            ),
            Bodies),
    assertion(Bodies = [_, _, _, _|_]),
    findall(Goal,
            ( sub_term(Goal, Bodies),
              member(Check, [unify_with_occurs_check(_, _), under_flag(_, _)]),
              subsumes_term(Check, Goal),
              \+ ( sub_term(Guarded, Bodies), subsumes_term((atomic(_) -> _ ; _), Guarded),
                   arg(2, Guarded, Else), Else == Goal )
            ),
            Checks),
    assertion(Checks == []).

test(the_listing_has_the_goals_of_the_rules,
     [forall(member(Options-How, [default-own, optimised-caller]))]) :-
    small_rules(Options, Lines),
    (   How == own
    ->  loaded([":- sound_unification."|Lines], _, File),
        Listed = File
    ;   loaded([""|Lines], Module, File),
        format(string(Clause), "run(A, B) :- ~q:typed(A, B).", [Module]),
        loaded([":- sound_unification.", Clause], _, Listed)
    ),
    placed_checks(Listed, Checks),
    assertion(forall(member(Check, Checks), get_dict(under_flag, Check, false))),
    findall(Line-Goal,
            ( member(Check, Checks), _{file:File, line:Line, goal:Goal} :< Check ),
            Found),
    assertion(Found == [ 5-"A=B", 6-"A=B", 7-"A=B", 9-"A=B", 10-"A=B", 11-"C=D",
                         12-"member(A, [B])"
                       ]).

:- end_tests(sound_chr).

% A build of SWI-Prolog may lack CLP(Q) and CLP(R).
solver_binding(clpfd, "X in 1..2, X #> 1").
solver_binding(clpfd, "X in 1..2, label([X])").
solver_binding(clpb, "sat(X)").
solver_binding(clpq, "{X = 1}").
solver_binding(clpr, "{2 * X = 1}").

:- begin_tests(sound_woken_goals).

test(the_hook_of_a_plain_module,
     [forall(member(Put, [ "put_attr(X, M, V)", "atom_string(N, \"M\"), put_attr(X, N, V)",
                           "put_attrs(X, att(M, V, []))"
                         ]))]) :-
    gensym(attribute_, Name),
    atomic_list_concat(Pieces, 'M', Put),
    atomic_list_concat(Pieces, Name, Goal),
    format(string(Text), ":- module(~w, []). tie(X, V) :- ~w. attr_unify_hook(A-B, _) :- A = B.",
           [Name, Goal]),
    loaded([Text], Module),
    \+ \+ ( Module:tie(P, Q-f(Q)), P = go ),
    caller(Module, ":- sound_unification.", Caller),
    \+ Caller:run(( tie(X, Y-f(Y)), X = go )),
    Caller:run(tie(Z, W-f(W))),
    \+ Z = go,
    Caller:run(( tie(U, V-f(a)), U = go )),
    V == f(a).

test(goals_that_a_solver_wakes,
     [forall(( solver_binding(Library, Binding), exists_source(library(Library)) ))]) :-
    loaded(["delay(X, A, B) :- freeze(X, A = B).", "watch(X, A, B) :- when(nonvar(X), A = B)."],
           Plain),
    format(string(Text),
           ":- use_module(library(~w)).\n:- sound_unification.\nbind(X) :- ~w.\n\c
            run(own, A, B) :- freeze(X, A = B), bind(X).\n\c
            run(frozen, A, B) :- ~q:delay(X, A, B), bind(X).\n\c
            run(watched, A, B) :- ~q:watch(X, A, B), bind(X).",
           [Library, Binding, Plain, Plain]),
    loaded([Text], Module),
    forall(member(How, [own, frozen, watched]),
           ( Module:run(How, A, f(a)), A == f(a), \+ Module:run(How, B, f(B)) )).

:- end_tests(sound_woken_goals).

:- begin_tests(sound_flag_listing).

sets_the_flag(Goal) :-
    flag(flag_settings, _, 0),
    Setter = sto_sound_runtime:set_flag_to(Value),
    setup_call_cleanup(wrap_predicate(Setter, counting, Wrapped,
                                      ( ( Value == false -> true ; flag(flag_settings, _, 1) ),
                                        Wrapped
                                      )),
                       \+ \+ ignore(Goal),
                       unwrap_predicate(sto_sound_runtime:set_flag_to/1, counting)),
    flag(flag_settings, 1, 1).

% place(Above, Below, UnderFlag): the text above and below the directive.
place("", "p(A, B) :- A = f(B).", false).
place("", "p(A, B) :- member(A, [B]).", false).
place("", Below, false) :-
    solver_binding(Library, Binding),
    exists_source(library(Library)),
    format(string(Below), ":- use_module(library(~w)). p(X, _) :- ~w.", [Library, Binding]).
place(":- dynamic q/2. q(X, X).", "p(A, B) :- q(A, B).", false).
place(":- table q/2. q(X, X).", "p(A, B) :- q(A, B).", false).
place(":- table q/2 as incremental. q(X, X).", "p(A, B) :- q(A, B).", true).
place(":- module_transparent q/2. q(X, X).", "p(A, B) :- q(A, B).", true).
place("q(X, X). :- wrap_predicate(q(_, _), mine, Clauses, Clauses).", "p(A, B) :- q(A, B).", true).
place(":- dynamic q/2. q(X, X).", "p(A, B) :- retract(q(A, B)).", true).
place("", "p(A, B) :- catch(throw(X-X), A-B, true).", true).
place("", "p(A, B) :- thread_create(true, T), thread_join(T), unifiable(A, B, _).", true).
place("", ":- use_module(library(chr)). :- chr_constraint p/2. p(A, B) <=> A = f(B).", false).
place(":- dynamic q/2. q(X, X).",
      ":- use_module(library(chr)). :- chr_constraint p/2. p(A, B) <=> retract(q(A, B)).", true).

test(says_what_runs_under_the_flag,
     [forall(place(Plain, Sound, Expected)), Found == Expected-Expected]) :-
    loaded([Plain, ":- sound_unification.", Sound], Module, File),
    placed_checks(File, Checks),
    ( member(Check, Checks), get_dict(under_flag, Check, true) -> Listed = true ; Listed = false ),
    ( sets_the_flag(Module:p(X, X)) -> Ran = true ; Ran = false ),
    Found = Listed-Ran.

:- end_tests(sound_flag_listing).
