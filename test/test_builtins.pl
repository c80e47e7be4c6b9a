:- module(test_builtins, []).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, nextto/3, nth1/4]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(plunit)).
:- use_module(library(sto)).
:- use_module(library(sto/builtins/table)).
:- use_module(support/builtin_oddities, [is_kept_plain/2]).
:- use_module(support/builtin_samples, [never_run/1]).
:- use_module(support/builtin_trials,
              [builtin_findings/3, calling_module/2, in_scratch_directory/1, output_mismatch/4]).
:- use_module(support/command, [session/3]).
:- use_module(support/model_semantics, [allows_cycle/1, allows_outcome/2, model_verdict/4]).
:- use_module(support/programs, [messages_of/2, project_file/2]).

/** <module> The table of built-ins, against the built-ins themselves

The environment variable STO_TRIALS sets the number of calls for each sample.
*/

:- dynamic found/2.

try_rows :-
    ( getenv('STO_TRIALS', Text) -> atom_number(Text, Trials) ; Trials = 24 ),
    messages_of(in_scratch_directory(forall(runnable(Goal), try_row(Goal, Trials))), _).

runnable(Goal) :-
    builtin_head(Goal),
    \+ is_never_run(Goal),
    calling_module(Goal, _).

is_never_run(_:Head) :-
    functor(Head, Name, Arity),
    never_run(Name/Arity).

try_row(Goal, Trials) :-
    set_random(seed(1)),
    builtin_findings(Goal, Trials, Findings),
    assertz(found(Goal, Findings)).

:- begin_tests(rows, [setup(try_rows)]).

test(every_outcome_is_allowed, Faults == []) :-
    findall(Kind-Call, ( found(_, Findings), member(fault(Kind, Call), Findings) ), Faults).

test(every_row_is_seen_to_succeed, Idle == []) :-
    findall(Goal,
            ( found(Goal, Findings), \+ memberchk(succeeds, Findings),
              \+ builtin_model(Goal, fail) ),
            Idle).

test(a_case_without_a_row_holds,
     [ forall(member(Goal, [select_option(_, _, _), select_option(_, _, _, _)])),
       Findings == [succeeds]
     ]) :-
    set_random(seed(1)),
    in_scratch_directory(builtin_findings(swi_option:Goal, 48, Findings)).

test(the_table_knows_all_that_ignore_the_flag, Unknown == []) :-
    findall(Goal, ( ignores_flag(Goal), \+ builtin_property(Goal, ignores_flag) ), Unknown).

test(the_trials_notice_an_ignored_flag,
     forall(member(Head, [clause(_, _), clause(_, _, _), trie_gen(_, _), trie_gen(_, _, _)]))) :-
    once(ignores_flag(system:Head)).

ignores_flag(Goal) :-
    found(Goal, Findings),
    memberchk(ignores_flag, Findings).

test(a_check_of_the_output_equals_the_flag, Wrong == []) :-
    set_random(seed(1)),
    findall(Call,
            ( builtin_head(Goal),
              builtin_property(Goal, checked_by_outputs(Count)),
              once(output_mismatch(Goal, Count, 100, Call))
            ),
            Wrong).

test(the_trials_notice_an_output_that_decides) :-
    set_random(seed(1)),
    once(output_mismatch(system:term_to_atom(_, _), 1, 100, _)).

:- end_tests(rows).

%   A row has to prove that a call fails: where the built-in was not tried with odd terms, the model
%   must let the call succeed with a partial term, and leave that term as it is.

untried(Goal, Position) :-
    builtin_head(Goal),
    Goal = Module:Head,
    \+ never_returns(Head),
    compound(Head),
    arg(Position, Head, _),
    (   calling_module(Goal, _)
    ->  once(( is_never_run(Goal) ; is_kept_plain(Head, Position) ))
    ;   \+ is_absent_from(Module)
    ),
    \+ ( predicate_property(sto_row_scratch:Head, meta_predicate(Declaration)),
         arg(Position, Declaration, 0)
       ).

never_returns(halt(_)).
never_returns(thread_exit(_)).

% The other version of SWI-Prolog has the predicate.
is_absent_from(Module) :- current_module(Module).

allows_a_partial_term(Head, Model, Position) :-
    Head =.. [_|Arguments],
    nth1(Position, Arguments, f(Inside), Others),
    maplist(=(true), Others),
    model_verdict(Model, [Inside], [], Verdict),
    allows_outcome(Verdict, [_]).

:- begin_tests(untried_rows).

test(claim_nothing_of_an_argument, Bold == []) :-
    findall(Goal-Position,
            ( untried(Goal, Position),
              Goal = _:Head,
              builtin_model(Goal, Model),
              \+ allows_a_partial_term(Head, Model, Position)
            ),
            Bold).

test(a_bold_row_is_noticed,
     [forall(member(X-Model, [X-atomic(X), X-ground(X), X-var(X), X-fail])), fail]) :-
    allows_a_partial_term(p(X), Model, 1).

:- end_tests(untried_rows).

:- begin_tests(table_of_builtins).

test(rows_are_keyed_by_the_defining_module, Wrong == []) :-
    findall(Module:Head,
            ( builtin_head(Module:Head),
              predicate_property(sto_row_scratch:Head, defined),
              predicate_property(sto_row_scratch:Head, implementation_module(Defining)),
              Defining \== backward_compatibility,
              \+ builtin_model(Defining:Head, _)
            ),
            Wrong).

test(no_row_stands_twice, Repeated == []) :-
    findall(Module:Name/Arity, ( builtin_head(Module:Head), functor(Head, Name, Arity) ), All),
    msort(All, Sorted),
    findall(Twice, nextto(Twice, Twice, Sorted), Repeated).

test(a_goal_argument_is_run_by_the_model, Silent == []) :-
    findall(Head,
            ( builtin_head(Module:Head),
              predicate_property(sto_row_scratch:Head, meta_predicate(Spec)),
              once(( arg(_, Spec, Kind), ( integer(Kind) ; Kind == (^) ; Kind == (//) ) )),
              builtin_model(Module:Head, Model),
              \+ model_runs_goals(Model)
            ),
            Silent).

% Otherwise the goal would be looked up in the built-in's module, and not in the caller's.
test(a_model_runs_goals_of_the_caller_only, Opaque == []) :-
    findall(Head,
            ( builtin_head(Module:Head),
              builtin_model(Module:Head, Model),
              once(( sub_term(Step, Model), subsumes_term(call(_), Step) )),
              calling_module(Module:Head, Caller),
              \+ predicate_property(Caller:Head, transparent)
            ),
            Opaque).

test(topics_load_under_any_flags_and_survive_a_snapshot, Out == "[]-[assigns,ignores_flag]") :-
    project_file(prolog, Library),
    Program = "main :- set_prolog_flag(double_quotes, codes), op(200, xfy, ;),
                       set_prolog_flag(iso, true), set_prolog_flag(occurs_check, error),
                       snapshot(( builtin_property(system:consult(_), loads_code),
                                  builtin_property(system:nl, never_unifies)
                                )),
                       findall(P, builtin_property(system:nl(_, _, _), P), None),
                       findall(P, builtin_property(system:setarg(_, _, _), P), Some),
                       builtin_property(system:arg(_, _, _), output_name(Name)), string(Name),
                       print(None-Some).",
    format(string(Script),
           "swipl -f none --no-packs -p library='~w' -g 'use_module(library(sto))' \c
            -g 'use_module(library(sto/builtins/table))' -g main -t halt main.pl",
           [Library]),
    session(['main.pl'-Program], Script, Run),
    _{status:0, out:Out, err:""} :< Run.

test(a_predicate_of_the_user_has_no_row, fail) :-
    builtin_call(user:atom_length(_, _), _, _).

test(a_look_up_binds_nothing, Bound == []) :-
    findall(Goal,
            ( builtin_head(Goal),
              copy_term(Goal, Before),
              \+ ( builtin_call(Goal, _, _), Goal =@= Before )
            ),
            Bound).

test(format_runs_goals_only_if_its_text_may_say_so,
     [ forall(member(Text-Runs,
                     [ "~w~n"-false, "~`@t~20|"-false, "a@b ~~@"-false, `~2f`-false, "~@"-true,
                       '~*@'-true, _-true, [~, _]-true, "~y"-true, "~"-true, f(x)-true
                     ])),
       true(Found == Runs)
     ]) :-
    builtin_call(system:format(Text, [_]), _, Model),
    ( model_runs_goals(Model) -> Found = true ; Found = false ).

test(a_type_of_the_user_is_left_to_the_clauses, fail) :-
    builtin_call(error:must_be(list(colour), _), _, _).

test(modes_list_each_direction, Modes == [succ(+any, -integer), succ(-integer, +any)]) :-
    builtin_modes(system:succ(_, _), Modes).

test(properties,
     [ forall(member(Goal-Expected,
                     [ (system:(_ is _))-[never_unifies],
                       (system:(_ == _))-[never_unifies, only_tests],
                       (system:(_ \= _))-[], (system:functor(_, _, _))-[never_unifies],
                       (system:setarg(_, _, _))-[assigns, ignores_flag],
                       (system:arg(_, _, _))-[checked_by_outputs(1), output_name("Argument")],
                       ('$attvar':freeze(_, _))-[delays, runs_goals, runs_goals_later],
                       (system:consult(_))-[loads_code], (user:atom(_))-[]
                     ])),
       true(Found == Expected)
     ]) :-
    findall(Property, builtin_property(Goal, Property), Found).

test(a_test_fails_on_unbound_arguments, true(Tests \== [])) :-
    findall(Goal, ( builtin_head(Goal), builtin_property(Goal, only_tests) ), Tests),
    forall(member(Test, Tests), assertion(\+ Test)).

:- end_tests(table_of_builtins).

%   The judge of the rows must be able to refuse.

:- begin_tests(model_semantics).

forbids(ground(X), [X], [f(_)]).
forbids(atomic(X), [X], [f(a)]).
forbids(true, [_], [a]).
forbids(true, [_, _], [A, A]).
forbids((copy(X, New), Y = New), [X, Y], [A, A]).
forbids((part(X, New), Y = New), [X, Y], [A, g(A, A)]).
forbids((whole(X, New), Y = New), [X, Y], [_, a]).
forbids((linear(New), X = New), [X], [g(A, A)]).

test(refuses_an_outcome, [forall(forbids(Model, Variables, Values)), fail]) :-
    model_verdict(Model, Variables, [], Verdict),
    allows_outcome(Verdict, Values).

test(refuses_a_cycle, fail) :-
    model_verdict((bind(X, f(X)) ; any(New), X = New), [X], [], Verdict),
    allows_cycle(Verdict).

:- end_tests(model_semantics).
