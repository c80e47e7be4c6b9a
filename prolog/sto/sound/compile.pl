:- module(sto_sound_compile,
          [ compile_file/1,             % +Source
            compile_directive/3         % +Source, +Goal, -Body
          ]).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../check/sharing', [analyse_program/5, node_clauses/3]).
:- use_module('../base/compat', [add_source_clause/3, predicate_attribute/3, set_det/1]).
:- use_module('../program/reader', [read_program/3]).
:- use_module('../program/definition', [is_library_predicate/1]).
:- use_module('../base/goals', [goal_arguments/2, indicator_head/2]).
:- use_module(clauses, [version_clauses//3]).
:- use_module(body, [body//3]).
:- use_module(plan,
              [ call_target/4, claim_version/2, new_plan/5, plan_settings/2, version_call/5,
                version_definition/4, version_name/3
              ]).
:- use_module(registry, [add_record/2, drop_records/2, file_record/2]).
:- use_module(scope, [library_allowance/2, note_reliance/2, sound_heads/3]).
:- use_module(wrappers, [dynamic_wrapper/3, flag_wrapper/3, set_wrappers/2]).
:- use_module('../program/records').

/** <module> Compiling a sound file

Its clauses are loaded already. Each predicate is analysed for any call. Where that leads to a site,
a wrapper sends the calls to a version with the checks, or sets the flag.
*/

%!  compile_file(+Source:atom) is det.

compile_file(Source) :-
    file_record(Source, settings(_, OnCycle, _)),
    !,
    sound_heads(Source, Static, Dynamic),
    maplist(any_call, Static, Queries, Modes),
    findall(dynamic(PI), ( member(Head, Dynamic), indicator_head(PI, Head) ), Traits),
    analysed(Source, Queries, Modes, Traits, Called, Program-Nodes-Settings),
    findall(PI, redirected(Source, Static, Nodes, PI), Unsorted),
    sort(Unsorted, Redirected),
    new_plan(Program, Nodes, Settings, Redirected, Plan),
    phrase(entries(Static, 1, Plan, Entries), Notes),
    drop_records(Source, check(_, _, _, _, _, _)),
    add_versions(Notes, Source, Plan),
    maplist(dynamic_wrapper(OnCycle), Dynamic, Others),
    append(Entries, Others, Wrappers),
    set_wrappers(Source, Wrappers),
    drop_records(Source, sound(_)),
    forall(( member(Head, Static), indicator_head(PI, Head) ), add_record(Source, sound(PI))),
    forall(member(dynamic(PI), Traits),
           add_record(Source, check(PI, 0, [], whole_predicate, dynamic(PI), ''))),
    append(Dynamic, Called, Relied),
    note_reliance(Source, Relied).

any_call(Module:Head, query(Module, Arguments, Head), Modes) :-
    goal_arguments(Head, Arguments),
    findall(?, member(_, Arguments), Chars),
    atom_chars(Modes, Chars).

analysed(Source, Queries, Modes, Traits0, Called, Program-Nodes-settings(Home, OnCycle, Traits)) :-
    file_record(Source, settings(Home, OnCycle, _)),
    library_allowance(Source, Allowance),
    read_program(Queries, [distrust(sto_sound_scope:distrusts(Source, Allowance)), called(Called)],
                 Program),
    (   current_prolog_flag(sto_budget, Budget),
        integer(Budget)
    ->  true
    ;   Budget = default
    ),
    analyse_program(Program, Modes, versions, Budget, graph(Nodes, _)),
    (   member(_:Goal, Called),
        delays(Goal)
    ->  Traits = [coroutines|Traits0]
    ;   Traits = Traits0
    ),
    !.

delays(freeze(_, _)).
delays(when(_, _)).
delays(put_attr(_, _, _)).
delays(put_attrs(_, _)).

redirected(_, Static, Nodes, PI) :-
    nth1(Query, Static, Head),
    \+ arg(Query, Nodes, #node{sites:[], edges:[]}),
    indicator_head(PI, Head).
redirected(Source, _, _, PI) :-
    file_record(Source, unindexed(PI)).

entries([], _, _, []) --> [].
entries([Head|Heads], Query, Plan, Wrappers) -->
    { version_definition(Plan, checked(Query), Predicate, #node{sites:Sites, edges:Edges}),
      arg(6, Predicate, [#clause{arguments:Arguments, body:Goal}]),
      (   Sites == [],
          Goal = call(_, Index, _)
      ->  (   Edges = [#edge{callee:Node}]
          ->  call_target(Plan, Index, to(Node), Target)
          ;   call_target(Plan, Index, none, Target)
          )
      ;   Target = guarded
      ),
      Next is Query + 1
    },
    entry(Target, Head, Arguments, Plan, Wrappers, More),
    entries(Heads, Next, Plan, More).

entry(written, _, _, _, Tail, Tail) -->
    !.
entry(guarded, Head, _, Plan, [Wrapper|Tail], Tail) -->
    !,
    { plan_settings(Plan, settings(_, OnCycle, _)),
      flag_wrapper(OnCycle, Head, Wrapper),
      indicator_head(PI, Head),
      (   predicate_attribute(Head, tabled, 1)
      ->  Reason = tabled(PI)
      ;   Reason = not_copied(PI)
      )
    },
    [check(PI, 0, [], whole_predicate, Reason, '')].
entry(Version, Module:Head, Arguments, Plan, [Wrapper|Tail], Tail) -->
    [needs(Version)],
    { plan_settings(Plan, settings(Home, _, _)),
      version_call(Plan, Version, Context, Arguments, Call),
      (   Module == Home
      ->  Qualified = Call
      ;   Qualified = Home:Call
      ),
      (   Call = (_, _)
      ->  Body = (context_module(Context), Qualified)
      ;   Body = Qualified
      ),
      Wrapper = wrapper(Module:Head, _, Body)
    }.

%!  compile_directive(+Source:atom, +Goal:pair, -Body:pair) is det.
%
%   Body runs Module:Goal on finite terms, through versions of the clauses that are loaded so far.

compile_directive(Source, Module:Goal, Home:Body) :-
    analysed(Source, [query(Module, [], Goal)], [''], [], _, Program-Nodes-Settings),
    findall(PI, file_record(Source, unindexed(PI)), Unsorted),
    sort(Unsorted, Redirected),
    new_plan(Program, Nodes, Settings, Redirected, Plan),
    version_definition(Plan, checked(1), #predicate{indicator:PI, clauses:[Clause]}, Node),
    (   node_clauses(Node, Program, [found(_, _, Findings)])
    ->  true
    ;   Findings = []
    ),
    arg(5, Clause, Read),
    phrase(body(Read, in(Plan, Findings, place(PI, 1, Clause, '')), Body), Notes),
    add_versions(Notes, Source, Plan),
    arg(1, Settings, Home).

% Storing versions

add_versions(Notes, Source, Plan) :-
    (   file_record(Source, optimise)
    ->  Optimise = true
    ;   current_prolog_flag(optimise, Optimise)
    ),
    with_compiler_settings(Optimise, follow_notes(Notes, Source, Plan)).

:- meta_predicate with_compiler_settings(+, 0).

% What there is to warn of was said when the clauses were loaded.
with_compiler_settings(Optimise, Goal) :-
    current_prolog_flag(optimise, Before),
    findall(Style, ( member(Style, [singleton, discontiguous, no_effect, var_branches]),
                     style_check(?(Style))
                   ),
            Styles),
    setup_call_cleanup(
        ( set_prolog_flag(optimise, Optimise), forall(member(S, Styles), style_check(-S)) ),
        Goal,
        ( set_prolog_flag(optimise, Before), forall(member(S, Styles), style_check(+S)) )).

follow_notes([], _, _).
follow_notes([Note|Notes], Source, Plan) :-
    (   Note \= needs(_)
    ->  add_check(Note, Source),
        Pending = Notes
    ;   Note = needs(Version),
        claim_version(Plan, Version)
    ->  version_clauses(Plan, Version, Clauses, Pending, Notes),
        add_version(Clauses, Version, Source, Plan)
    ;   Pending = Notes
    ),
    follow_notes(Pending, Source, Plan).

% A check in the library is listed at the user's call.
add_check(Check, Source) :-
    (   arg(1, Check, PI),
        indicator_head(PI, Head),
        is_library_predicate(Head),
        \+ source_file(Head, Source)
    ->  true
    ;   add_record(Source, Check)
    ).

add_version(Clauses, Version, Source, Plan) :-
    plan_settings(Plan, settings(Home, _, _)),
    forall(member(written(Ref, _, _)-Clause, Clauses),
           (   clause_property(Ref, file(File)),
               clause_property(Ref, line_count(Line))
           ->  add_source_clause(Home:Clause, Source, File:Line)
           ;   add_source_clause(Home:Clause, Source, Source:1)
           )),
    version_definition(Plan, Version, #predicate{indicator:Module:Own/Arity}, _),
    functor(Head, Own, Arity),
    (   predicate_attribute(Module:Head, det, 1)
    ->  version_name(Plan, Version, Name),
        functor(Copy, Name, Arity),
        set_det(Home:Copy)
    ;   true
    ).
