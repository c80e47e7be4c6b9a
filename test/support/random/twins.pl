:- module(random_twins,
          [ scenario_findings/3,        % +Subject, +Scenario, -Findings
            scenario_text/2             % +Scenario, -Text
          ]).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2, nth1/3]).
:- use_module(library(listing), [portray_clause/1]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module(generator, [query_goal/2]).
:- use_module(interpreter, [interpret/5]).
:- use_module(layout, [program_layout/3]).
:- use_module(outcome,
              [ agrees/4, outcome/3, outcome/4, restoring_database/2, stored_clauses/2,
                with_setting/3
              ]).
:- use_module(project).

/** <module> One scenario, held against its plain twin under the flag

Both twins take the same steps, except those that the meta-interpreter finds unspecified. A step is
step(Edited, Manners, Query). The predicates Edited get their edited clauses and all others their
original ones, and then Query is called. The query `depth` asks whether a long walk keeps the stack
flat. Manners has some of these:

  - in(Where): the call is made in an `engine`, `thread`, `transaction` or `snapshot`.
  - after(Before): the sound twin first makes `many_calls`, or one that is cut off after some
    inferences(N) or seconds(S).
  - through(How): the call is made by a sound `clause`, or by its `call`/1.
  - debugged: the call starts in debug mode.
  - frozen: a goal waits for the first variable of the query, and tells what it sees.

Beyond those of project.pl, the settings are flag(Name, Value), `iso` for that flag during the
calls, and bystander(Within) for a second thread that waits inside `call` or `snapshot`. While a
snapshot is open, sound code interprets dynamic predicates.
*/

:- meta_predicate with_flags(+, 0), complaints(0, -).

:- create_prolog_flag(sto_patience, 1, [type(term), keep(true)]).
:- create_prolog_flag(sto_budget, default, [type(term), keep(true)]).

%!  scenario_findings(+Subject:atom, +Scenario, -Findings:list) is det.
%
%   Findings has fault(Kind, Detail) for each disagreement, and count(What) for what tells how hard
%   the trial was.

scenario_findings(Subject, Scenario, Findings) :-
    Scenario = program(Settings, _, _),
    findall(Name-Value, member(flag(Name, Value), Settings), Flags),
    with_flags([max_table_subgoal_size-12, max_table_answer_size-12|Flags],
               (   memberchk(bystander(Within), Settings)
               ->  setup_call_cleanup(start_bystander(Within, Thread),
                                      once(twin_findings(Subject, Scenario, Findings)),
                                      ( thread_send_message(Thread, stop), thread_join(Thread) ))
               ;   twin_findings(Subject, Scenario, Findings)
               )).

start_bystander(Within, Thread) :-
    thread_self(Me),
    thread_create(call(Within, ( thread_send_message(Me, waiting), thread_get_message(stop) )),
                  Thread),
    thread_get_message(waiting).

with_flags([], Goal) :-
    once(Goal).
with_flags([Name-Value|Flags], Goal) :-
    (   current_prolog_flag(Name, _)
    ->  with_setting(Name, Value, with_flags(Flags, Goal))
    ;   setup_call_cleanup(set_prolog_flag(Name, Value), with_flags(Flags, Goal),
                           set_prolog_flag(Name, infinite))
    ).

twin_findings(Subject, Scenario, Findings) :-
    complaints(with_project(plain, Scenario, Plain, expected_runs(Subject, Scenario, Plain, Runs)),
               Problems),
    (   Problems = [_|_]
    ->  Findings = [count(ill_formed)]
    ;   complaints(with_project(sound, Scenario, Sound,
                                maplist(run_findings(Scenario, Sound), Runs, Lists)),
                   Complaints),
        (   Complaints = [First|_]
        ->  Findings = [fault(complaint, First)]
        ;   append(Lists, Findings)
        )
    ).

% Messages and errors

:- dynamic is_listening/0.

complaints(Goal, Complaints) :-
    allow_events(0, real(all)),
    setup_call_cleanup(assertz(is_listening),
                       (   catch(Goal, Ball, recordz(random_complaint, Ball))
                       ->  true
                       ;   recordz(random_complaint, failure)
                       ),
                       ( retractall(is_listening), abolish_all_tables )),
    findall(Complaint, ( recorded(random_complaint, Complaint, Ref), erase(Ref) ), Complaints).

:- multifile user:message_hook/3.

user:message_hook(Message, Kind, _) :-
    is_listening,
    (   subsumes_term(sto(runs_under_flag(_, _)), Message)
    ;   memberchk(Kind, [error, warning])
    ),
    (   Message = compiler_warnings(_, _)
    ->  true
    ;   recordz(random_complaint, Message)
    ).

% The plain twin

expected_runs(Subject, Scenario, Project, Runs) :-
    Scenario = program(_, Clauses, Steps),
    convlist(marked_rule, Clauses, Marked),
    (   Subject == tables
    ->  findall(run(Step, [], _)-_, member(Step, Steps), Specified)
    ;   convlist(specified(Project, Marked), Steps, Specified)
    ),
    take_runs(Specified, Scenario, Project, Runs).

marked_rule(Marked, rule(Name, Edition, Rule)) :-
    clause_owner(Marked, Name/_),
    (   Marked = only(Edition, Clause)
    ->  true
    ;   Clause = Marked
    ),
    program_layout([Clause], _, [Rule]).

:- public current_rules/3.

current_rules(Project, Marked, Rules) :-
    convlist(current_rule(Project), Marked, Rules).

current_rule(Project, rule(Name, Edition, Rule), Rule) :-
    (   is_edited(Project, Name)
    ->  Edition \== original
    ;   Edition \== edited
    ).

% The flag misses cycles in clause/2.
specified(_, _, Step, run(Step, [], _)-_) :-
    Step = step(_, _, depth),
    !.
specified(Project, Marked, Step, run(Step, Events, _)-Interpreted) :-
    Step = step(Edited, Manners, Query),
    query_goal(Query, Goal),
    with_sleeper(Manners, Goal, Goal, Call),
    event_scope(Manners, Scope),
    allow_events(3, pretend(Scope)),
    snapshot(( set_editions(Project, Edited),
               interpret(changing(random_twins:current_rules(Project, Marked)), Project, Call,
                         Interpreted, Events)
             )),
    allow_events(0, real(all)),
    \+ memberchk(unspecified(_), Events),
    \+ memberchk(reads_clauses, Events).

% After a step that is too long or too large, or that closes a cycle, the twins' tables may differ.
take_runs([], _, _, []).
take_runs([Run-Interpreted|Later], Scenario, Project, Runs) :-
    Run = run(Step, _, Seen),
    statistics(inferences, Before),
    take_step(true, Scenario, Project, Step, Seen),
    statistics(inferences, After),
    (   After - Before < 300_000,
        \+ subsumes_term(seen(outcome(_, endless, _), _, _), Seen),
        \+ subsumes_term(seen(outcome(_, error(resource_error), _), _, _), Seen),
        acyclic_term(Seen),
        is_as_interpreted(Interpreted, Seen)
    ->  Runs = [Run|More],
        take_runs(Later, Scenario, Project, More)
    ;   Runs = []
    ).

% The engine has faults of its own: 10.x shows a running call the clauses that a reload adds.
is_as_interpreted(Interpreted, Seen) :-
    (   var(Interpreted)
    ->  true
    ;   Interpreted = outcome(Calls, Ending, Output),
        Seen = seen(outcome(Answers, SeenEnding, Output), _, _),
        Ending =@= SeenEnding,
        maplist(is_same_answer, Calls, Answers)
    ).

is_same_answer(Call, Answer-_) :-
    (   Call = (_, Goal)
    ->  true
    ;   Goal = Call
    ),
    Goal =@= Answer.

% The sound twin

run_findings(Scenario, Project, run(Step, Events, Expected), Findings) :-
    Scenario = program(Settings, _, _),
    findall(on_cycle(OnCycle), member(on_cycle(OnCycle), Settings), Options),
    take_step(false, Scenario, Project, Step, Found),
    findall(Finding,
            (   step_count(Step, Events, Expected, What),
                Finding = count(What)
            ;   once(difference(Options, Events, Expected, Found, Kind)),
                Finding = fault(Kind, differ(Step, expected(Expected), found(Found)))
            ),
            Findings).

step_count(_, _, depth(Depth), Depth).
step_count(_, _, seen(_, _, _), call).
step_count(_, Events, _, call_with_cycle) :-
    memberchk(cycle(_, _), Events).
step_count(step([_|_], _, _), _, _, call_after_edit).
step_count(_, _, _, call_with_event) :-
    get_flag(random_events_seen, Count),
    Count > 0.

difference([], _, depth(flat), Found, stack_depth) :-
    Found \== depth(flat).
difference(Options, Events, seen(Outcome, Choices, Database), seen(Found, FoundChoices, Stored),
           Kind) :-
    (   \+ agrees(Options, Events, Outcome, Found)
    ->  Kind = answers
    ;   Options == [],
        (   Database \=@= Stored
        ->  Kind = database
        ;   nth1(Position, Choices, none),
            nth1(Position, FoundChoices, left)
        ->  Kind = determinism
        )
    ).

% A step

% Seen is depth(Depth), or seen(Outcome, Choices, Database). Choices tells for each answer whether
% a choice point was `left`, or `none`.
take_step(Flag, program(Settings, _, _), Project, step(Edited, Manners, Query), Seen) :-
    set_editions(Project, Edited),
    (   memberchk(iso, Settings)
    ->  Flags = [iso-true, occurs_check-Flag]
    ;   Flags = [occurs_check-Flag]
    ),
    (   Query == depth
    ->  with_flags(Flags, walk_depth(Project, Seen))
    ;   forall(( Flag == false, member(after(Before), Manners) ),
               restoring_database(Project, rehearse(Before, Flags, Project, Manners, Query))),
        forall(member(after(_), Manners), abolish_all_tables),
        step_goal(Project, Manners, Query, Goal, Call),
        event_scope(Manners, Scope),
        allow_events(3, real(Scope)),
        ( memberchk(debugged, Manners) -> Debug = true ; Debug = false ),
        Observe = with_flags([debug-Debug|Flags], observe(Project, Goal, Call, Seen)),
        restoring_database(Project, within(Manners, Observe, Seen))
    ),
    get_flag(random_events, Left),
    Happened is 3 - Left,
    set_flag(random_events_seen, Happened),
    allow_events(0, real(all)).

event_scope(Manners, Scope) :-
    (   ( memberchk(in(transaction), Manners) ; memberchk(in(snapshot), Manners) )
    ->  Scope = database
    ;   Scope = all
    ).

walk_depth(Project, depth(Depth)) :-
    (   catch(( Project:through_w1(3, _, _, Short), Project:through_w1(600, _, _, Long) ),
              error(_, _), fail)
    ->  (   Long - Short < 4000
        ->  Depth = flat
        ;   Depth = growing
        )
    ;   Depth = unknown
    ).

step_goal(Project, Manners, Query, Goal, Project:Call) :-
    query_goal(Query, Goal),
    Goal =.. [Name|Arguments],
    (   memberchk(through(call), Manners)
    ->  Entry = through_call(Goal)
    ;   is_sound(Project, Name),
        \+ memberchk(through(clause), Manners)
    ->  Entry = Goal
    ;   atom_concat(through_, Name, Through),
        Entry =.. [Through|Arguments]
    ),
    with_sleeper(Manners, Goal, Entry, Call).

with_sleeper(Manners, Goal, Entry, Call) :-
    (   memberchk(frozen, Manners),
        term_variables(Goal, [First|_])
    ->  Tell = (term_variables(Goal, Free), length(Free, Count), write(Count)),
        Call = (freeze(First, Tell), Entry)
    ;   Call = Entry
    ).

rehearse(Before, Flags, Project, Manners, Query) :-
    step_goal(Project, Manners, Query, _, Call),
    with_flags(Flags, outcome(catch(cut_off(Before, Project, Call), _, true), [], Outcome)),
    Outcome \= outcome(_, flag_changed, _).

cut_off(inferences(Limit), _, Call) :-
    call_with_inference_limit(once(Call), Limit, _).
cut_off(seconds(Limit), _, Call) :-
    call_with_time_limit(Limit, Call).
cut_off(many_calls, Project, Call) :-
    \+ current_predicate(Project:d/2),
    call_with_inference_limit(forall(between(0, 1000, _), ignore(Call)), 100_000, _).

within(Manners, Goal, Result) :-
    (   memberchk(in(Where), Manners)
    ->  run_in(Where, Goal, Result)
    ;   call(Goal)
    ).

run_in(transaction, Goal, _) :-
    transaction(Goal).
run_in(snapshot, Goal, _) :-
    snapshot(Goal).
run_in(engine, Goal, Result) :-
    setup_call_cleanup(engine_create(Result, Goal, Engine), engine_next(Engine, Result),
                       engine_destroy(Engine)).
run_in(thread, Goal, Result) :-
    thread_self(Me),
    thread_create(( Goal, thread_send_message(Me, result(Result)) ), Thread),
    thread_join(Thread),
    thread_get_message(result(Result)).

% The plain twin gives up early on an endless call, which is dear under the flag.
observe(Project, Goal, Call, seen(outcome(Answers, Ending, Output), Choices, Database)) :-
    ( current_prolog_flag(occurs_check, true) -> Most = 50_000 ; Most = 2_000_000 ),
    outcome(answer(Goal, Call, Answer), Answer, Most, outcome(Pairs, Ending, Output)),
    pairs_keys_values(Pairs, Answers, Choices),
    stored_clauses(Project, Stored),
    unqualified(Stored, Database).

answer(Goal, Call, Answer-Choice) :-
    call_cleanup(Call, Done = true),
    (   Done == true
    ->  Choice = none
    ;   Choice = left
    ),
    copy_term(Goal, Copy, Residuals),
    maplist(residual_meaning(Copy), Residuals, Meanings),
    unqualified(Copy-Meanings, Answer).

% dif/2 lists its equations in any order, so it stands for the instance of the goal that it forbids.
residual_meaning(Goal, dif(A, B), Meaning) =>
    findall(Goal, unify_with_occurs_check(A, B), Instances),
    Meaning = dif(Instances).
residual_meaning(_, Residual, Meaning) =>
    Meaning = Residual.

% The twins have different modules.
unqualified(Term, Plain) :-
    (   acyclic_term(Term),
        write_length(Term, _, [max_length(5000)])
    ->  mapsubterms(without_module, Term, Plain)
    ;   Plain = Term
    ).

without_module(Qualified, Plain) :-
    subsumes_term(_:_, Qualified),
    Qualified = _:Inner,
    unqualified(Inner, Plain).

%!  scenario_text(+Scenario, -Text:string) is det.

scenario_text(program(Settings, Clauses, Steps), Text) :-
    append([[settings(Settings)], Steps, Clauses], Terms),
    with_output_to(string(Text), forall(member(Term, Terms), portray_clause(Term))).
