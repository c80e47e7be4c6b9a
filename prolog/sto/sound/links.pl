:- module(sto_sound_links,
          [ bind_link/1,                % +Number
            run_unbound/2,              % +Link, +Head
            wrapped_way/2               % +Head, -Way
          ]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3, table_kind/2]).
:- use_module('../base/goals', [goal_arguments/2, goals_body/2, indicator_head/2]).
:- use_module('../base/wrapping', [innermost_wrapper/4]).
:- use_module('../program/records').
:- use_module(analysis, [with_analysis/2]).
:- use_module(changes, [begin_binding/1, finish_binding/4, was_redefined/1, watch/2]).
:- use_module(code/calls, [qualifying_goals/6]).
:- use_module(database, [heads_are_safe/2, run_clauses/3]).
:- use_module(entry, [may_run_versions/0]).
:- use_module(features, [need_feature/1]).
:- use_module(measure, [is_worth_measuring/3, measuring_body/4]).
:- use_module(patience, [link_timer/3, pay_for/3]).
:- use_module(promotion, [dynamic_binding/5, large_binding/4, snapshot_binding/4]).
:- use_module(registry, [own_policy/3, sound_predicate/1]).
:- use_module(roots, [query_version/4]).
:- use_module(runtime, [checked_head/4, inherited_policy/2, under_flag/2]).
:- use_module(standing, [other_wrappers/2, qualified_positions/2, standing/2]).
:- use_module(store, [store/2, stored/2, unstore/1]).
:- use_module(targets).
:- use_module(versions, [clause_home/5, report_flag/3, version_home/5]).
:- use_module(wrappers, [with_implementation/4]).
:- autoload('chr/copies', [rules_body/3]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Binding a link to what its predicate is now

A _binding_ is home(Layer), or body(Body) for a home with one clause. Head is the most general call
of the link's slot, and Goal is the call that Head stands for.
*/

%!  bind_link(+Number:positive_integer) is semidet.
%
%   Binds the link anew. Fails if that cannot be done just now, or the clauses must run as written.

bind_link(Number) :-
    may_run_versions,
    stored(linked(Number), Linked),
    between(1, 3, _),                   % Reading may load a library that ends the epoch.
    (   with_analysis(Epoch, attempt(Linked, Epoch, Outcome))
    ->  Outcome == bound
    ;   !,
        fail
    ),
    !.

attempt(Linked, Epoch, Outcome) :-
    Linked = #linked{number:Number},
    (   was_redefined(Number)
    ->  ignore(unstore(failed(Number))),
        link_timer(Number, binding, Timer),
        Bind = pay_for(Timer, allowance(200, 32), bind(Linked, Epoch))
    ;   Bind = bind(Linked, Epoch)
    ),
    (   catch(Bind, error(Formal, Context), give_up(Linked, error(Formal, Context)))
    ->  Outcome = bound
    ;   Outcome = outdated
    ).

give_up(#linked{link: #link{predicate:PI}, number:Number}, Error) :-
    store(failed(Number), true),
    report_flag(warning, PI, Error),
    fail.

bind(Linked, Epoch) :-
    Linked = #linked{link:Link, number:Number, slot:Slot},
    Link = #link{via:Via, predicate:PI},
    PI = Module:_,
    link_head(Link, Goal, Head),
    Unbound = sto_sound_links:run_unbound(Link, Head),
    begin_binding(Number),
    watch(definition(PI), Number),
    (   stored(failed(Number), _)
    ->  Binding = body(Unbound)
    ;   binding(Via, Linked, Module:Goal, Head, Epoch, Binding)
    ),
    (   Binding = body(Body)
    ->  clause_home((Head :- Body), (Head :- Unbound), PI, Epoch, Layer)
    ;   Binding = home(Layer)
    ),
    finish_binding(Number, Epoch, Slot, Layer).

%!  run_unbound(+Link:link, +Head:callable) is nondet.
%
%   Does what the link would, in the slowest way, which is right whatever has changed.

run_unbound(Link, Head) :-
    Link = #link{via:Via, predicate:Module:Name/Arity, modes:Modes, on_cycle:OnCycle},
    link_head(Link, Goal, Head),
    inherited_policy(OnCycle, Policy),
    (   Via == fetch
    ->  Last is Arity + 1,
        arg(Last, Head, Body),
        checked_head(Policy, Module:Goal, Body, [])
    ;   Via = measured(Inner)
    ->  any_modes(Arity, Any),
        run_unbound(#link{via:Inner, predicate:Module:Name/Arity, modes:Any, on_cycle:OnCycle},
                    Head)
    ;   Via == rules
    ->  rules_body(Module:Goal, OnCycle, Rules),
        call(Rules)
    ;   Via \== call
    ->  run_clauses(OnCycle, Modes, Module:Goal)
    ;   predicate_attribute(Module:Goal, (dynamic), 1),
        may_run_versions,
        predicate_attribute(Module:Goal, transparent, 0),
        \+ predicate_attribute(Module:Goal, imported, _),
        other_wrappers(Module:Goal, [])
    ->  run_clauses(OnCycle, Modes, Module:Goal)
    ;   under_flag(Policy, Module:Goal)
    ).

binding(measured(Via), Linked, Goal, Head, Epoch, Binding) :-
    !,
    measured_binding(Via, Linked, Goal, Head, Epoch, Binding).
binding(Via, Linked, Module:Goal, Head, Epoch, Binding) :-
    (   '$define_predicate'(Module:Goal),
        defining_module(Module:Goal, Definer)
    ->  Linked = #linked{number:Number},
        indicator_head(PI, Definer:Goal),
        watch(definition(PI), Number),
        standing(Definer:Goal, Standing),
        defined_binding(Via, Standing, Linked, Definer:Goal, Head, Epoch, Binding)
    ;   need_feature(error_names),
        Linked = #linked{link:Link, number:Number, slot:Slot:_},
        Binding = body((   '$get_predicate_attribute'(Module:Goal, defined, 1),
                           sto_sound_links:bind_link(Number)
                       ->  Slot:Head
                       ;   sto_sound_links:run_unbound(Link, Head)
                       ))
    ).

defined_binding(fetch, Standing, Linked, Goal, Head, Epoch, Binding) =>
    Linked = #linked{link:Link},
    Link = #link{modes:Modes},
    (   Standing == (dynamic)
    ->  dynamic_binding(Linked, Goal, Head, Epoch, Binding)
    ;   memberchk(Standing, [fixed, large]),
        heads_are_safe(Modes, Goal)
    ->  Goal = Definer:Call,
        functor(Head, _, Last),
        arg(Last, Head, Body),
        Binding = body(Definer:clause(Call, Body))
    ;   Standing == fixed
    ->  snapshot_binding(Link, Goal, Epoch, Binding)
    ;   Binding = body(sto_sound_links:run_unbound(Link, Head))
    ).
defined_binding(_, chr(Role), #linked{link: #link{on_cycle:Inherited}}, Goal, _, _, Binding) =>
    (   Role == store
    ->  Binding = body(Goal)
    ;   indicator_head(PI, Goal),
        own_policy(PI, Inherited, OnCycle),
        rules_body(Goal, OnCycle, Body),
        Binding = body(Body)
    ).
defined_binding(call, Standing, Linked, Goal, Head, Epoch, Binding) =>
    Linked = #linked{link:Link},
    (   memberchk(Standing, [fixed, builtin]),
        Link = #link{predicate:Module:_, modes:Modes},
        link_head(Link, Call, Head),
        query_version(Module:Call, Modes, Query, Callee),
        Callee \== late
    ->  query_binding(Link, Query, Callee, Epoch, Binding)
    ;   ( Standing = as_written(_) ; Standing == reloading )
    ->  Binding = body(sto_sound_links:run_unbound(Link, Head))
    ;   other_wrappers(Goal, [_|_])
    ->  wrapped_body(Link, Goal, Body),
        Binding = body(Body)
    ;   qualified_positions(Goal, [_|_])
    ->  clauses_call(Link, Goal, Body),
        Binding = body(Body)
    ;   clauses_binding(Standing, Linked, Goal, Head, Epoch, Binding)
    ).
defined_binding(_, Standing, Linked, Goal, Head, Epoch, Binding) =>
    clauses_binding(Standing, Linked, Goal, Head, Epoch, Binding).

% The link goes straight to the predicate's version, unless there are arguments to qualify first.
query_binding(Link, Query, Callee, Epoch, home(Layer)) :-
    Link = #link{on_cycle:Inherited},
    (   Callee = callee(Version, #predicate{indicator:PI, qualified:[]})
    ->  own_policy(PI, Inherited, OnCycle),
        version_home(Version, OnCycle, callee, Epoch, Layer)
    ;   version_home(Query, Inherited, root(Link), Epoch, Layer)
    ).

clauses_binding(Standing, Linked0, Goal, Head, Epoch, Binding) :-
    Linked0 = #linked{link:Link0, number:Number, slot:Slot},
    clauses_link(Link0, Goal, Link),
    Link = #link{via:Via, modes:Modes, on_cycle:OnCycle},
    (   Standing == (dynamic)
    ->  dynamic_binding(#linked{link:Link, number:Number, slot:Slot}, Goal, Head, Epoch, Binding)
    ;   Standing == large
    ->  large_binding(Link, Goal, Epoch, Binding)
    ;   Standing == fixed,
        Via == clauses,
        query_version(Goal, Modes, _, callee(Version, _))
    ->  version_home(Version, OnCycle, callee, Epoch, Layer),
        Binding = home(Layer)
    ;   ( Standing == fixed ; Standing = changing(_) )
    ->  snapshot_binding(Link, Goal, Epoch, Binding)
    ;   inherited_policy(OnCycle, Policy),
        Binding = body(sto_sound_entry:run_as_written(Policy, Goal))
    ).

% The link to the clauses of Goal, for the same calls as Link. An argument is not unbound once it
% has been qualified.
clauses_link(#link{via:Via0, modes:Modes0, on_cycle:Inherited}, Goal, Link) :-
    indicator_head(PI, Goal),
    own_policy(PI, Inherited, OnCycle),
    (   Via0 == sound_clauses
    ->  Via = sound_clauses
    ;   Via = clauses
    ),
    qualified_positions(Goal, Positions),
    findall(Mode,
            ( sub_atom(Modes0, Before, 1, _, Given),
              Position is Before + 1,
              (   Given == '_', memberchk(Position, Positions)
              ->  Mode = (-)
              ;   Mode = Given
              )
            ),
            Chars),
    atom_chars(Modes, Chars),
    Link = #link{via:Via, predicate:PI, modes:Modes, on_cycle:OnCycle}.

clauses_call(Link, Definer:Goal, Body) :-
    Link = #link{predicate:Context:_},
    clauses_link(Link, Definer:Goal, ToClauses),
    qualified_positions(Definer:Goal, Positions),
    goal_arguments(Goal, Written),
    qualifying_goals(Positions, Context, Written, Arguments, Goals, [Call]),
    link_call(ToClauses, Arguments, Call),
    goals_body(Goals, Body).

%!  wrapped_way(+Head:pair, -Way:oneof([copy,own,flag])) is semidet.
%
%   How a link calls a predicate that has wrappers other than the sound one. A table's wrapper is
%   copied, so that its worker is the version for this call. That will not do if the table may run
%   its worker on other arguments, or by itself. A sound table then sees to its own checks.

wrapped_way(Head, Way) :-
    other_wrappers(Head, Wrappers),
    Wrappers \== [],
    indicator_head(PI, Head),
    (   Wrappers == [table],
        table_kind(Head, Kind),
        (   memberchk(Kind, [variant, moded, subsumptive])
        ;   Kind == calls_user_code,
            sound_predicate(PI)
        ),
        \+ predicate_attribute(Head, subgoal_abstract, _),
        \+ predicate_attribute(Head, incremental, 1),
        \+ predicate_attribute(Head, monotonic, 1)
    ->  Way = copy
    ;   ( Wrappers == [table] ; Wrappers == [monotonic] ),
        sound_predicate(PI)
    ->  Way = own
    ;   Way = flag
    ).

wrapped_body(Link, Definer:Goal, Body) :-
    Link = #link{predicate:Module:_, modes:Modes, on_cycle:OnCycle},
    wrapped_way(Definer:Goal, Way),
    (   Way == copy
    ->  innermost_wrapper(Definer:Goal, table, Wrapped, Theirs),
        clauses_call(Link, Definer:Goal, Worker),
        with_implementation(Theirs, Wrapped, Worker, Copy),
        Call = Definer:Copy
    ;   Way == own
    ->  Call = Module:Goal
    ;   inherited_policy(OnCycle, Policy),
        Call = sto_sound_runtime:under_flag(Policy, Module:Goal)
    ),
    (   table_kind(Definer:Goal, Table),
        Table \== variant,
        Table \== moded,
        sub_atom(Modes, _, _, _, ?)
    ->  Body = (Call, acyclic_term(Goal))       % The answer may come from a more general call.
    ;   Body = Call
    ).

% A link measures its first calls. After many, the version for any call is analysed, and serves
% alone if it repeats no check.
measured_binding(Via, Linked, Module:Goal, Head, Epoch, Binding) :-
    Linked = #linked{link: #link{predicate:PI, on_cycle:OnCycle}, number:Number, slot:Slot},
    PI = _:_/Arity,
    any_modes(Arity, Modes),
    Any = #link{via:Via, predicate:PI, modes:Modes, on_cycle:OnCycle},
    (   is_worth_measuring(Module:Goal, Modes, Number)
    ->  measuring_body(Any, Linked, Goal, Body),
        Binding = body(Body)
    ;   binding(Via, #linked{link:Any, number:Number, slot:Slot}, Module:Goal, Head, Epoch, Binding)
    ).

:- public heat/1.

heat(Number) :-
    store(hot(Number), true),
    ignore(bind_link(Number)).
