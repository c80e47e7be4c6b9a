:- module(sto_sound_thread_locals,
          [ protect_thread_local/1,     % +Head
            clause_is_loaded/1          % +Clause
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, has_matching_rules/1, predicate_attribute/3]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../base/native', []).
:- use_module('../base/wrapping', [hide_wrapper/1, set_wrapper/4]).
:- use_module(entry, [enter/3]).
:- use_module(registry, [own_policy/3, sound_predicate/1]).
:- use_module(shield, [shielded/1]).
:- use_module(store, [store/2, stored/2, with_store/1]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Calls of a sound thread_local predicate from unchecked code

Such a predicate can have no wrapper and no listener, since the engine frees those once for each
thread. It needs neither while its clauses are facts that repeat no variable. A thread that adds any
other clause, which is _at risk_, gets a _sentry_: a first clause that does what the wrapper would.

Two sets of built-ins are wrapped for this, each only once it is needed. The `adding` ones keep the
sentry first, and the `reading` ones hide it. A Head is Module:Goal, where Module defines Goal and
the arguments of Goal are distinct variables.
*/

%   may_concern(@Clause) is the quick test that the wrapped built-ins make. It looks only at the
%   name and arity, and has one more rule for each sound thread_local predicate.

:- dynamic may_concern/1.

may_concern(Any:Clause) => strip_module(Any:Clause, _, Plain), Plain \= _:_, may_concern(Plain).
may_concern(Head :- _) => acyclic_term(Head), may_concern(Head).
may_concern(Left => _) => is_rule(Left => true, Head), may_concern(Head :- true).
may_concern(?=>(Head, _)) => may_concern(Head :- true).
may_concern(_) => fail.

%!  protect_thread_local(+Head:pair) is det.
%
%   From now on, each call of the predicate runs on finite terms.

protect_thread_local(Head) :-
    Head = _:Goal,
    (   may_concern(Goal)
    ->  true
    ;   asserta((may_concern(Goal) => true))
    ),
    install(adding),
    post_sentry_if_needed(Head).

post_sentry_if_needed(Head) :-
    Head = _:Goal,
    (   \+ \+ ( clause(Head, Body), is_at_risk(Goal :- Body) )
    ->  post_sentry(Head)
    ;   true
    ).

%!  clause_is_loaded(+Clause:pair) is det.
%
%   The loader has added Module:Clause, which it does without assertz/1.

clause_is_loaded(Clause) :-
    (   may_concern(Clause),
        is_at_risk(Clause),
        concerned(Clause, Head)
    ->  post_sentry(Head)
    ;   true
    ).

is_at_risk(_:Clause) => is_at_risk(Clause).
is_at_risk(Head :- true) => is_at_risk(Head).
is_at_risk(Clause), is_rule(Clause, _) => true.
is_at_risk(Fact) => \+ ground(Fact), \+ sto_native:is_small_and_linear(Fact).

is_rule(Left :- _, Head) => Head = Left.
is_rule((Left, _) => _, Head) => Head = Left.
is_rule(Left => _, Head) => Head = Left.
is_rule(?=>(Left, _), Head) => Head = Left.
is_rule(_, _) => fail.

% Clause, or a goal, is of the sound thread_local predicate Head.
concerned(Clause, Definer:Head) :-
    strip_module(Clause, Module, Plain),
    (   is_rule(Plain, Left)
    ->  concerned(Module:Left, Definer:Head)
    ;   callable(Plain),
        functor(Plain, Name, Arity, _),
        functor(Head, Name, Arity),
        predicate_attribute(Module:Head, (thread_local), 1),
        defining_module(Module:Head, Definer),
        sound_predicate(Definer:Name/Arity)
    ).

% The sentry

post_sentry(Head) :-
    (   sentry(Head, _)
    ->  true
    ;   install(reading),
        Head = Module:Goal,
        Body = ( sto_sound_thread_locals:is_unchecked,
                 !,
                 sto_sound_thread_locals:enter_clauses(Head)
               ),
        (   has_matching_rules(Head)
        ->  unhooked(asserta(Module: ?=>(Goal, Body)))
        ;   unhooked(asserta(Module:(Goal :- Body)))
        )
    ).

sentry(Head, Ref) :-
    copy_term(Head, Any),
    once(unhooked(clause(Any, Body, Ref))),
    is_sentry_body(Body).

is_sentry_body((sto_sound_thread_locals:is_unchecked, _)) => true.
is_sentry_body(Module:Body), atom(Module) => is_sentry_body(Body).
is_sentry_body(_) => fail.

:- public is_unchecked/0, enter_clauses/1.

% Under the flag, the clauses behind the sentry run as they are.
is_unchecked :-
    current_prolog_flag(occurs_check, false).

enter_clauses(Goal) :-
    indicator_head(PI, Goal),
    (   own_policy(PI, fail, error)
    ->  enter(error(context(PI, _)), clauses, Goal)
    ;   enter(fail, clauses, Goal)
    ).

:- '$hide'((is_unchecked/0, enter_clauses/1)).

% Goal does not see the sentry, even on backtracking, since it keeps its view of the clauses.
:- meta_predicate without_sentry(+, 0).

without_sentry(Head, Goal) :-
    (   sentry(Head, Ref)
    ->  setup_call_cleanup(erase(Ref), Goal, restore_sentry(Head)),
        restore_sentry(Head)
    ;   call(Goal)
    ).

restore_sentry(Head) :-
    (   \+ unhooked(clause(Head, _, _))
    ->  true
    ;   post_sentry(Head)
    ).

% The built-ins

unhooked(Goal) :-
    (   '$wrapped_implementation'(system:Goal, sto_thread_locals, Implementation)
    ->  call(Implementation)
    ;   call(Goal)
    ).

install(Set) :-
    (   stored(thread_local_hooks(Set), _)
    ->  true
    ;   shielded(with_store(( forall(hook(Set, Head, Wrapped, Body),
                                     ( set_wrapper(Head, sto_thread_locals, Wrapped, Body),
                                       hide_wrapper(Head)
                                     )),
                              store(thread_local_hooks(Set), true)
                            )))
    ).

%   hook(Set, Head, Wrapped, Body): the built-in Head runs Body, where Wrapped is its own code.

hook(adding, system:Head, Wrapped, Body) :-
    member(Head, [assert(Clause), assert(Clause, _), assertz(Clause), assertz(Clause, _)]),
    diverted(Clause, sto_sound_thread_locals:is_at_risk(Clause), add_clause, Wrapped, Body).
hook(adding, system:Head, Wrapped, Body) :-
    member(Head, [asserta(Clause), asserta(Clause, _)]),
    diverted(Clause, true, add_first_clause, Wrapped, Body).
hook(adding, system:copy_predicate_clauses(_, Target), Wrapped,
     ( Wrapped,
       context_module(Context),
       sto_sound_thread_locals:clauses_are_copied(Context:Target)
     )).
hook(reading, system:retractall(Goal), Wrapped, Body) :-
    diverted(Goal, true, unseen, Wrapped, Body).
hook(reading, system:retract(Clause), Wrapped, Body) :-
    diverted(Clause, sto_sound_thread_locals:may_match_sentry(Clause), unseen, Wrapped, Body).
hook(reading, system:Head, Wrapped, (Wrapped, \+ sto_sound_thread_locals:is_sentry_body(Body))) :-
    member(Head, [clause(_, Body), clause(_, Body, _)]).
hook(reading, system:Head, Wrapped, (Wrapped, \+ sto_sound_thread_locals:is_sentry_rule(Rule))) :-
    member(Head, ['$rule'(_, Rule), '$rule'(_, Rule, _)]).
hook(reading, system:nth_clause(Goal, _, Ref), Wrapped,
     (   context_module(Context),
         sto_sound_thread_locals:numbered_predicate(Context:Goal, Ref, Head)
     ->  sto_sound_thread_locals:without_sentry(Head, Context:Wrapped)
     ;   Wrapped
     )).
hook(reading, '$syspreds':'$predicate_property'(Property, Goal), Wrapped,
     (   sto_sound_thread_locals:may_concern(Goal),
         \+ \+ ( Property = number_of_clauses(_) ; Property = number_of_rules(_) )
     ->  sto_sound_thread_locals:unseen(Goal, Wrapped)
     ;   Wrapped
     )).

diverted(Clause, Test, Handler, Wrapped, Body) :-
    Call =.. [Handler, Context:Clause, Context:Wrapped],
    Body = (   sto_sound_thread_locals:may_concern(Clause),
               Test
           ->  context_module(Context),
               sto_sound_thread_locals:Call
           ;   Wrapped
           ).

:- public add_clause/2, add_first_clause/2, clauses_are_copied/1, unseen/2, may_match_sentry/1,
          is_sentry_rule/1, numbered_predicate/3.

add_clause(Clause, Add) :-
    (   concerned(Clause, Head)
    ->  sig_atomic(( dismiss_lone_sentry(Head), Add, post_sentry(Head) ))
    ;   call(Add)
    ).

% A predicate with no clauses takes either kind of rule, so the sentry must not decide the kind.
dismiss_lone_sentry(Head) :-
    (   sentry(Head, Ref),
        \+ unhooked(nth_clause(Head, 2, _))
    ->  erase(Ref)
    ;   true
    ).

add_first_clause(Clause, Add) :-
    (   is_at_risk(Clause)
    ->  add_clause(Clause, unseen(Clause, Add))
    ;   unseen(Clause, Add)
    ).

clauses_are_copied(Target) :-
    (   strip_module(Target, Module, Name/Arity),
        functor(Goal, Name, Arity),
        concerned(Module:Goal, Head)
    ->  post_sentry_if_needed(Head)
    ;   true
    ).

unseen(Clause, Goal) :-
    (   stored(thread_local_hooks(reading), _),
        concerned(Clause, Head)
    ->  without_sentry(Head, Goal)
    ;   call(Goal)
    ).

may_match_sentry(Clause) :-
    strip_module(Clause, _, Plain),
    is_rule(Plain, _).

is_sentry_rule(Rule) :-
    is_rule(Rule, _),
    (   arg(2, Rule, Body),
        is_sentry_body(Body)
    ->  true
    ;   arg(1, Rule, Left),
        subsumes_term((_, sto_sound_thread_locals:is_unchecked), Left)
    ).

numbered_predicate(Goal, Ref, Head) :-
    (   blob(Ref, clause)
    ->  clause_property(Ref, predicate(PI)),
        indicator_head(PI, Owner)
    ;   Owner = Goal
    ),
    may_concern(Owner),
    concerned(Owner, Head).
