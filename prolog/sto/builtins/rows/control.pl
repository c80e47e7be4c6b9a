:- module(sto_builtins_control, []).
:- use_module('../calls', [lacks_options/2]).

/** <module> Built-ins that take goals, raise exceptions or run threads and engines
*/

:- include(topic).

% Control and exceptions

signature(true).
signature(repeat).
signature(($)).
signature(undefined).
exact(deterministic(-atom)).
exact(prolog_current_choice(-integer)).
exact(prolog_current_frame(-integer)).
signature(prolog_cut_to(+integer)).

row(fail, fail).
row(false, fail).
row(halt, fail).
row(halt(_), fail).
row(abort, fail).
row(throw(_), fail).
row(thread_exit(_), fail).
row(cancel_halt(_), fail).
row('$type_error'(_, _), fail).
row('$domain_error'(_, _), fail).
row('$existence_error'(_, _), fail).
row('$permission_error'(_, _, _), fail).
row('$instantiation_error'(_), fail).
row('$uninstantiation_error'(_), fail).

modes(fail).
modes(false).
modes(halt).
modes(halt(+any)).
modes(abort).
modes(throw(?)).

hook(throw(_), exceptions).

row(once(G), call(G)).
row(ignore(G), (call(G) ; true)).
row(not(G), \+ call(G)).
row(tnot(G), \+ call(G)).
row(not_exists(G), \+ call(G)).
row(forall(G, Test), \+ (call(G), \+ call(Test))).
row(autoload_call(G), call(G)).
row(notrace(G), call(G)).
row('$notrace'(G), call(G)).
row(sig_atomic(G), call(G)).
row(with_mutex(_, G), call(G)).
row(with_tty_raw(G), call(G)).
row(thread_idle(G, _), call(G)).
row(snapshot(G), call(G)).
row(transaction(G), call(G)).
row(transaction(G, Constraint, _), (call(G), call(Constraint))).
row(call_dcg(Body, S0, S), phrase(Body, S0, S)).
row(call_with_depth_limit(G, _, Result), ((call(G) ; true), atomic(Result))).
row(call_with_inference_limit(G, _, Result), ((call(G) ; true), atomic(Result))).
row(catch(G, Catcher, Recover), Model) :- catching(G, Catcher, Recover, Model).
row(catch_with_backtrace(G, Catcher, Recover), Model) :- catching(G, Catcher, Recover, Model).

property(call_with_depth_limit(_, _, _), keeps_its_goal).
property(tnot(_), keeps_its_goal).
property(not_exists(_), keeps_its_goal).

%   The ball is unified twice: first in the state of the throw, then in the state of the call. The
%   second state is the more general, so only the first unification is a site.

catching(G, Catcher, Recover,
         ( call(G)
         ; entangle(G), any(Thrown), Catcher = Thrown, fail
         ; any(Ball), bind(Catcher, Ball), call(Recover)
         )).

%   A cleanup handler runs at any time up to the cut that removes the last choice point.

row(call_cleanup(G, Cleanup), (later(call(Cleanup)), call(G))).
row(setup_call_cleanup(Setup, G, Cleanup), (call(Setup), later(call(Cleanup)), call(G))).
row(call_cleanup(G, Catcher, Cleanup), (Model, call(G))) :- cleaning(Catcher, Cleanup, Model).
row(setup_call_catcher_cleanup(Setup, G, Catcher, Cleanup), (call(Setup), Model, call(G))) :-
    cleaning(Catcher, Cleanup, Model).

cleaning(Catcher, Cleanup, later((any(How), Catcher = How, (call(Cleanup) ; true)))).

%   These built-ins run a copy of the goal, which is like running the goal and undoing it.

row(undo(G), \+ call(G)).
row(at_halt(G), \+ call(G)).
row(initialization(G), (call(G) ; true)).
row(initialization(G, _), (call(G) ; true)).

property(undo(_), runs_goals_later).
property(at_halt(_), runs_goals_later).
property(initialization(_), runs_goals_later).
property(initialization(_, _), runs_goals_later).

%   A continuation holds variables of clauses that are still running, and is a goal nobody wrote.

row(reset(G, Ball, Continuation), (store(G-Ball-Continuation), unknown(G-Ball-Continuation))).
row(shift(Ball), (store(Ball), unknown(Ball))).
row(shift_for_copy(Ball), (store(Ball), unknown(Ball))).
row(call_continuation(Frames), unknown(Frames)).

property(reset(_, _, _), keeps_its_goal).
property(shift(_), captures_continuation).
property(shift_for_copy(_), captures_continuation).

%   A toplevel runs the queries that it reads.

row(prolog, unknown([])).
row(break, unknown([])).

% All solutions

row(findall(T, G, List), (collect(T, call(G), New), List = New, nonvar(List))).
row(findall(T, G, List, Tail), (collect(T, call(G), Found), whole(Found-Tail, New), List = New)).
row(findnsols(_, T, G, List), (collect(T, call(G), Found), part(Found, New), List = New)).
row(findnsols(_, T, G, List, Tail),
    (collect(T, call(G), Found), part(Found, Some), whole(Some-Tail, New), List = New)).
row(bagof(T, G, Bag), Model) :- grouping(T, G, G, Bag, Model).
row(setof(T, G, Bag), Model) :- grouping(T, G, G, Bag, Model).

property(findall(_, _, _), output_name("Found")).
property(bagof(_, _, _), output_name("Found")).
property(setof(_, _, _), output_name("Found")).

case(bagof(T, G, Bag), bagof(T, G, Bag), Model) :- written_grouping(T, G, Bag, Model).
case(setof(T, G, Bag), setof(T, G, Bag), Model) :- written_grouping(T, G, Bag, Model).

written_grouping(T, G, Bag, Model) :-
    quantified(G, Quantified, Plain),
    term_variables(T-Quantified, Bound),
    term_variables(Bound-Plain, All),
    after(Bound, All, Free),
    (   Free == []
    ->  Model = (collect(T, exists(G), Found), part(Found, New), Bag = New, nonvar(Bag))
    ;   grouping(T, G, Free, Bag, Model)
    ).

quantified(G, Quantified, Plain) :-
    (   nonvar(G), G = Vars^Inner
    ->  Quantified = [Vars|Rest],
        quantified(Inner, Rest, Plain)
    ;   nonvar(G), G = Module:Inner, atom(Module)
    ->  quantified(Inner, Quantified, Plain)
    ;   Quantified = [],
        Plain = G
    ).

after([], Rest, Rest).
after([_|Prefix], [_|List], Rest) :- after(Prefix, List, Rest).

%   Witness holds the free variables of the goal, and perhaps more. Each free variable is bound
%   once, which closes no cycle. The solutions of one group share the variables of their witness.

grouping(T, G, Witness, Bag,
         ( collect(T-Witness, exists(G), Found),
           part(Witness, Free), mix(Found, Key), bind(Free, Key),
           mix(Found, Group), Bag = Group, nonvar(Bag)
         )).

% Threads

row(thread_create(G, Id), (\+ call(G), atomic(Id))).
row(thread_create(G, Id, Options), (\+ call(G), \+ unknown(Options), (true ; atomic(Id)))).
row(thread_signal(_, G), \+ call(G)).
row(thread_initialization(G), (call(G) ; true)).
row(thread_wait(G, Options), (part(Options, Modified), ground(Modified), call(G))).
row(thread_update(G, _), call(G)).

property(thread_create(_, _), runs_goals_later).
property(thread_create(_, _, _), runs_goals_later).
property(thread_signal(_, _), runs_goals_later).
property(thread_initialization(_), runs_goals_later).

case(thread_create(_, _, Options), thread_create(G, Id, _), (\+ call(G), (true ; atomic(Id)))) :-
    lacks_options(Options, [at_exit]).

exact(thread_self(-atomic)).
signature(thread_join(+atomic)).
signature(thread_join(+atomic, parsed)).
signature(thread_detach(+atomic)).
signature(is_thread(read)).
signature(is_message_queue(read)).
signature(thread_property(-atomic, parsed)).
signature(thread_statistics(+atomic, -atom, -ground)).
signature(thread_send_message(+atomic, read)).
signature(thread_send_message(+atomic, read, read)).
signature(thread_get_message(parsed)).
signature(thread_get_message(+atomic, parsed)).
signature(thread_get_message(+atomic, parsed, read)).
signature(thread_peek_message(parsed)).
signature(thread_peek_message(+atomic, parsed)).
exact(message_queue_create(-atomic)).
exact(message_queue_create(-atomic, read)).
signature(message_queue_destroy(+atomic)).
signature(message_queue_property(-atomic, -ground)).
signature(message_queue_set(+atomic, read)).
exact(mutex_create(-atomic)).
exact(mutex_create(-atomic, read)).
signature(mutex_destroy(+atomic)).
signature(mutex_lock(+atomic)).
signature(mutex_trylock(+atomic)).
signature(mutex_unlock(+atomic)).
signature(mutex_unlock_all).
signature(mutex_property(-atomic, -ground)).

% Engines

row(engine_create(_, G, Engine), (\+ call(G), atomic(Engine))).
row(engine_create(_, G, Engine, _), (\+ call(G), (true ; atomic(Engine)))).

property(engine_create(_, _, _), runs_goals_later).
property(engine_create(_, _, _, _), runs_goals_later).

signature(engine_next(+atomic, parsed)).
signature(engine_next_reified(+atomic, parsed)).
signature(engine_post(+atomic, read)).
signature(engine_post(+atomic, read, parsed)).
signature(engine_fetch(parsed)).
signature(engine_yield(read)).
signature(engine_self(-atomic)).
signature(engine_destroy(+atomic)).
signature(is_engine(read)).
signature(current_engine(-atomic)).
