:- module(sto_sound_promotion,
          [ dynamic_binding/5,          % +Linked, +Goal, +Head, +Epoch, -Binding
            large_binding/4,            % +Link, +Goal, +Epoch, -Binding
            snapshot_binding/4,         % +Link, +Goal, +Epoch, -Binding
            transaction_begins/0,
            transaction_ends/0
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/aside', [uninterrupted/1]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/goals', [goals_body/2, indicator_head/2]).
:- use_module('../base/wrapping', [unwrapped_goal/2]).
:- use_module(analysis, [remember/2, remembered/2]).
:- use_module(changes, [drop_versions/0, reset_watchers/1, watch/2]).
:- use_module(database,
              [heads_are_safe/2, interpreting_body/4, linearity_tests/2, open_arguments/3]).
:- use_module(patience, [is_due/1, link_timer/3, pay_for/3, payments/2, wait_for/2]).
:- use_module(roots, [snapshot_version/3]).
:- use_module(store,
              [count_in_store/2, store/2, stored/2, stored_count/2, unstore/1, with_store/1]).
:- use_module(targets).
:- use_module(versions, [version_home/5]).
:- autoload(fetches, [fetch_home/4]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Links to dynamic predicates

Such a link starts _watchful_: it looks at the predicate at each call. Once the predicate has kept
still for a while, the link is _promoted_:

  - to a snapshot, which is a version of the clauses as they are; or
  - to a direct call, for many facts of which none can close a cycle.

The first change makes the link watchful again. With one thread, a listener tells of it. The engine
calls listeners too early or too late for other threads, so with several, each call of a snapshot
tests the predicate's generation. No link is promoted while a transaction is open, since that has a
view of its own.

A Binding is home(Layer), or body(Body) for a clause with the given Head.
*/

%!  dynamic_binding(+Linked:linked, +Goal:pair, +Head:callable, +Epoch:nonneg, -Binding) is det.
%
%   Binding runs or fetches the clauses of the dynamic Goal.

dynamic_binding(Linked, Goal, Head, Epoch, Binding) :-
    Linked = #linked{number:Number},
    link_timer(Number, promotion, Timer),
    (   is_alone(Number)
    ->  Threads = one
    ;   Threads = many
    ),
    (   is_due(Timer),
        has_waited(Number, Timer, Goal),
        promotion(Linked, Goal, Threads, Way, Allowance),
        pay_for(Timer, Allowance, promoted(Way, Linked, Goal, Head, Threads, Epoch, Promoted)),
        watch(transactions, Number),
        \+ has_open_transaction
    ->  Binding = Promoted
    ;   watchful(Linked, Goal, Head, Threads, Body),
        Binding = body(Body)
    ).

is_alone(Number) :-
    watch(threads, Number),
    thread_self(Me),
    \+ ( thread_property(Thread, status(running)), Thread \== Me, Thread \== gc ).

% A few rules are compiled at once, since interpreting them may take quadratic time. All else first
% waits for about as long as promoting it will take. If it has changed meanwhile, a snapshot would
% not last long enough to pay, so the link pauses before it tries again.
has_waited(Number, Timer, Goal) :-
    predicate_attribute(Goal, last_modified_generation, Generation),
    (   stored(waits(Number), Before)
    ->  unstore(waits(Number)),
        (   Before == Generation
        ->  true
        ;   wait_for(Timer, 0.02),
            fail
        )
    ;   predicate_attribute(Goal, number_of_clauses, Clauses),
        predicate_attribute(Goal, number_of_rules, Rules),
        (   between(1, 64, Rules),
            Clauses =< 256
        ->  true
        ;   Wait is 0.001 + Rules * 0.0001 + Clauses * 0.000002,
            wait_for(Timer, Wait),
            (   is_due(Timer)
            ->  true
            ;   store(waits(Number), Generation),
                fail
            )
        )
    ).

promotion(#linked{link: #link{via:Via}, number:Number}, Goal, Threads, Way, Allowance) :-
    predicate_attribute(Goal, number_of_clauses, Clauses),
    predicate_attribute(Goal, number_of_rules, Rules),
    (   (   has_open_transaction
        ;   is_inside_a_retract
        ;   predicate_attribute(Goal, (thread_local), 1)
        ;   predicate_attribute(Goal, incremental, 1)
        ;   predicate_attribute(Goal, monotonic, 1)
        )
    ->  Way = none
    ;   Via == fetch
    ->  Way = fetch
    ;   Rules =:= 0, Threads == one, \+ is_worth_copying(Number, Clauses)
    ->  Way = direct
    ;   Way = snapshot
    ),
    (   Way == snapshot
    ->  Allowance = allowance(4, 32)
    ;   Way == none
    ->  Allowance = allowance(0, 4)
    ;   Allowance = allowance(4, 512)
    ).

% A copy of facts is quicker to call than the facts behind their wrapper, but takes longer to make.
is_worth_copying(Number, Facts) :-
    link_timer(Number, promotion, Timer),
    (   payments(Timer, Count),
        Count < 2
    ->  Facts =< 256
    ;   Facts =< 16
    ).

has_open_transaction :-
    (   stored_count(open_transactions, Open),
        Open > 0
    ->  true
    ;   current_transaction(_)
    ).

% A listener of the user's runs while the clause is still there, and no event follows its removal.
is_inside_a_retract :-
    prolog_current_frame(Frame),
    member(Goal, [retract(_), retractall(_), erase(_)]),
    prolog_frame_attribute(Frame, parent_goal, system:Goal),
    !.

promoted(fetch, Linked, Module:Goal, Head, Threads, Epoch, Binding) :-
    Linked = #linked{link: #link{modes:Modes}},
    (   Threads == one,
        heads_are_safe(Modes, Module:Goal)
    ->  listen(Linked, Module:Goal),
        functor(Head, _, Last),
        arg(Last, Head, Body),
        Binding = body(Module:clause(Goal, Body))
    ;   promoted(snapshot, Linked, Module:Goal, Head, Threads, Epoch, Binding)
    ).
promoted(direct, Linked, Module:Goal, Head, one, Epoch, Binding) :-
    Linked = #linked{link: #link{modes:Modes}},
    (   heads_are_safe(Modes, Module:Goal)
    ->  listen(Linked, Module:Goal),
        unwrapped_goal(Module:Goal, Unwrapped),
        Binding = body(Module:Unwrapped)
    ;   promoted(snapshot, Linked, Module:Goal, Head, one, Epoch, Binding)
    ).
promoted(snapshot, Linked, Goal, Head, Threads, Epoch, Binding) :-
    \+ ( predicate_attribute(Goal, number_of_clauses, Clauses),
         Clauses > 5000,
         predicate_attribute(Goal, number_of_rules, 0)
       ),
    Linked = #linked{link:Link, number:Number, slot:Slot:_},
    predicate_attribute(Goal, last_modified_generation, Generation),
    snapshot_binding(Link, Goal, Epoch, home(Layer)),
    (   Threads == one
    ->  listen(Linked, Goal),
        Binding = home(Layer)
    ;   Binding = body(( '$get_predicate_attribute'(Goal, last_modified_generation, Generation)
                       ->  Layer:Head
                       ;   sto_sound_links:bind_link(Number)
                       ->  Slot:Head
                       ;   sto_sound_links:run_unbound(Link, Head)
                       ))
    ).

%!  snapshot_binding(+Link:link, +Goal:pair, +Epoch:nonneg, -Binding) is semidet.
%
%   Binding is a version of the clauses that Goal has now. Fails if they changed meanwhile, or if
%   the epoch has ended.

snapshot_binding(Link, Goal, Epoch, home(Layer)) :-
    Link = #link{via:Via, modes:Modes, on_cycle:OnCycle},
    make_room_for_snapshot(Link, Goal),
    (   Via == fetch
    ->  fetch_home(Link, Goal, Epoch, Layer)
    ;   snapshot_version(Goal, Modes, Version),
        version_home(Version, OnCycle, root(Link), Epoch, Layer)
    ).

% A snapshot that has been replaced is reclaimed only with its epoch. So the epoch ends once such
% snapshots hold many clauses.
make_room_for_snapshot(Link, Goal) :-
    predicate_attribute(Goal, last_modified_generation, Generation),
    (   predicate_attribute(Goal, number_of_clauses, Size)
    ->  true
    ;   Size = 0
    ),
    (   remembered(snapshot_size(Link), Earlier-Replaced),
        Earlier \== Generation
    ->  (   remembered(replaced_clauses, Before)
        ->  Total is Before + Replaced
        ;   Total = Replaced
        ),
        (   Total > max(10_000, 4 * Size)
        ->  drop_versions,
            fail
        ;   remember(replaced_clauses, Total)
        )
    ;   true
    ),
    remember(snapshot_size(Link), Generation-Size).

%!  large_binding(+Link:link, +Goal:pair, +Epoch:nonneg, -Binding) is semidet.
%
%   Binding runs the many static facts of Goal.

large_binding(Link, Module:Goal, Epoch, Binding) :-
    Link = #link{modes:Modes},
    (   heads_are_safe(Modes, Module:Goal)
    ->  unwrapped_goal(Module:Goal, Unwrapped),
        Binding = body(Module:Unwrapped)
    ;   snapshot_binding(Link, Module:Goal, Epoch, Binding)
    ).

% Other listeners, such as that of a monotonic table, may call the predicate, so this one goes
% first.
listen(#linked{number:Number}, Goal) :-
    indicator_head(PI, Goal),
    watch(clauses(PI), Number),
    prolog_unlisten(PI, clauses_changed(PI)),
    prolog_listen(PI, clauses_changed(PI), [as(first)]).

:- public clauses_changed/3.

clauses_changed(PI, _, _) :-
    uninterrupted(( reset_watchers(clauses(PI)), prolog_unlisten(PI, clauses_changed(PI)) )).

watchful(Linked, Module:Goal, Head, Threads, (Promote -> Slot:Head ; Run)) :-
    Linked = #linked{link:Link, number:Number, slot:Slot:_},
    Link = #link{via:Via, modes:Modes, on_cycle:OnCycle},
    link_timer(Number, promotion, Timer),
    Promote = (sto_native:is_due(Timer), sto_sound_links:bind_link(Number)),
    interpreting_body(OnCycle, Modes, Module:Goal, Interpret),
    (   Via == fetch
    ->  Run = sto_sound_links:run_unbound(Link, Head)
    ;   predicate_attribute(Module:Goal, number_of_rules, 0),   % Counting rules takes linear time.
        ( Threads == one ; predicate_attribute(Module:Goal, (thread_local), 1) )
    ->  open_arguments(Modes, Goal, Open),
        linearity_tests(Open, Tests),
        goals_body(['$get_predicate_attribute'(Module:Goal, number_of_rules, 0)|Tests], IsSimple),
        unwrapped_goal(Module:Goal, Unwrapped),
        Run = (IsSimple -> Module:Unwrapped ; Interpret)
    ;   Run = Interpret
    ),
    never_due_at_once(Timer).

% A watchful link that is due binds itself again before it does anything else.
never_due_at_once(Timer) :-
    (   is_due(Timer)
    ->  sto_native:set_timer(Timer, 0.001)
    ;   true
    ).

%!  transaction_begins is det.
%!  transaction_ends is det.

transaction_begins :-
    uninterrupted(( count_in_store(open_transactions, _), reset_watchers(transactions) )).

transaction_ends :-
    with_store(( stored(open_transactions, Open),
                 Fewer is Open - 1,
                 store(open_transactions, Fewer)
               )).
