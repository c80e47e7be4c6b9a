:- module(sto_sound_dispatch,
          [ dispatch/3,                 % ?Goal, +Module, +How
            dispatch_goal/5,            % ?Closure, +Module, +How, +Extra, -Goal
            dispatch_phrase/5,          % ?Rule, +Module, +How, ?List, ?Rest
            run_body/4,                 % +Body, +Module, +How, +Choice
            is_cache/1,                 % +Name
            forget_dispatches/0
          ]).
:- use_module(library(lists), [append/3]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/control', [control_construct/4]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3, grammar_goal/4]).
:- use_module(features, [need_feature/1]).
:- use_module(runtime, [checked_head/4, inherited_policy/2, under_flag/2]).
:- use_module(shield, [shielded/1]).
:- use_module(standing, [is_temporary/1]).
:- use_module(store, [count_in_store/2, stored_count/2]).
:- use_module(targets).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Goals that are built at run time

The call site knows what is fresh and what is ground, and says so in the record `how`. A _cache_ is
a dynamic predicate with a rule for each functor that has turned up, which calls the link for it.
Links last, so no rule ever goes out of date. A program may invent names without end, so the number
of rules is bounded, and a goal that finds the caches full runs under the flag.

The cache dispatch/3, and dispatch/4 and up for call/2 and up, serves all sites. A site whose `how`
is known when it is compiled calls a cache for just that `how`, which takes half as long.

Control constructs are interpreted, which costs about as much as compiling them would.
*/

%   `via` and `on_cycle` are those of the link. `own` has the modes of the closure's own arguments,
%   or one mode that holds for each of them. `extra` has the modes of the added arguments.

:- record(how(via:callable, own:atom, extra:atom, on_cycle:oneof([fail, error]))).

most_extra_arguments(8).
most_rules(50_000).

%!  dispatch(?Goal, +Module:atom, +How:how) is nondet.
%
%   Calls Goal in Module, on finite terms.

%!  forget_dispatches is det.
%
%   Empties the caches.

forget_dispatches :-
    forall(( current_predicate(sto_sound_dispatch:Name/Arity),
             is_cache(Name),
             functor(Head, Name, Arity),
             rule(Head, _, Ref)
           ),
           erase(Ref)),
    most_extra_arguments(Most),
    forall(between(0, Most, Count), open_cache(dispatch, _, Count)).

%!  is_cache(+Name) is semidet.

is_cache(Name) :-
    (   Name == dispatch
    ->  true
    ;   atom(Name),
        sub_atom(Name, 0, _, _, 'dispatch ')
    ).

cache_goal(Cache, Closure, Module, How, Extra, Goal) :-
    (   Cache == dispatch
    ->  Goal =.. [Cache, Closure, Module, How|Extra]
    ;   Goal =.. [Cache, Closure, Module|Extra]
    ).

% A cache starts with its rules for a qualified goal and for a miss.
open_cache(Cache, How, Count) :-
    length(Extra, Count),
    cache_goal(Cache, Closure, Module, How, Extra, Miss),
    cache_goal(Cache, Module:Closure, _, How, Extra, Qualified),
    (   predicate_attribute(sto_sound_dispatch:Miss, defined, 1),
        rule(Miss, _)
    ->  true
    ;   assertz(?=>(Qualified, (atom(Module), !, Miss))),
        assertz((Miss => miss(Cache, Closure, Module, How, Extra)))
    ).

:- dynamic dispatch/3, dispatch/5.
:- forget_dispatches.

%!  dispatch_goal(?Closure, +Module:atom, +How:how, +Extra:list, -Goal:pair) is det.
%
%   Goal calls Closure in Module with the Extra arguments. The caller holds the analysis.

dispatch_goal(Closure, Module, How, Extra, sto_sound_dispatch:Goal) :-
    most_extra_arguments(Most),
    length(Extra, Count),
    (   Count > Most
    ->  Goal = miss(dispatch, Closure, Module, How, Extra)
    ;   own_cache(How, Count, Cache)
    ->  cache_goal(Cache, Closure, Module, How, Extra, Goal)
    ;   cache_goal(dispatch, Closure, Module, How, Extra, Goal)
    ).

% A transaction of this thread could take the new rules back, and one of another would not see them.
own_cache(How, Count, Cache) :-
    \+ current_transaction(_),
    format(atom(Cache), "dispatch ~q", [How]),
    open_cache(Cache, How, Count),
    stored_count(open_transactions, 0).

:- public miss/5.

miss(Cache, Closure, Module, How, Extra) :-
    How = #how{via:Via},
    (   ( \+ can_be_linked(Closure, Module) ; is_full(Via) )
    ->  run_unlinked(Closure, Module, How, Extra)
    ;   Extra == [],
        ( Via == call ; Via == measured(call) ),
        control_construct(Closure, _, _, _)
    ->  run_control(Closure, Module, How)
    ;   linked_goal(Cache, Closure, Module, How, Extra, Goal),
        call(Goal)
    ).

can_be_linked(Closure, Module) :-
    callable(Closure),
    Closure \= _:_,
    goal_key(Closure, Name, _),
    atom(Name),
    \+ is_temporary(Module).

% The other ways lead to the clauses of sound predicates, whose number is bounded by the files.
is_full(Via) :-
    memberchk(Via, [call, measured(call), fetch]),
    stored_count(dispatch_rules, Count),
    most_rules(Most),
    Count >= Most.

run_unlinked(Closure, Module, #how{via:Via, on_cycle:OnCycle}, Extra) :-
    inherited_policy(OnCycle, Policy),
    (   Via == fetch
    ->  Extra = [Body],
        checked_head(Policy, Module:Closure, Body, [])
    ;   (   callable(Closure)
        ->  true
        ;   shielded(need_feature(error_names))
        ),
        Goal =.. [call, Closure|Extra],
        under_flag(Policy, Module:Goal)
    ).

% A transaction would hide the new rule, or report it as one of its updates.
linked_goal(Cache, Closure, Module, How, Extra, Goal) :-
    most_general(Closure, General),
    goal_arguments(General, Own),
    length(Extra, Count),
    length(Added, Count),
    append(Own, Added, Arguments),
    closure_link(General, Module, How, Count, Link),
    link_call(Link, Arguments, Goal),
    (   most_extra_arguments(Most),
        Count =< Most,
        \+ current_transaction(_)
    ->  cache_goal(Cache, General, Module, How, Added, Hit),
        asserta((Hit => Goal)),
        count_in_store(dispatch_rules, _)
    ;   true
    ),
    General-Added = Closure-Extra.

most_general(Closure, General) :-
    (   compound(Closure)
    ->  compound_name_arity(Closure, Name, Arity),
        compound_name_arity(General, Name, Arity)
    ;   General = Closure
    ).

closure_link(Closure, Module, How, Count, Link) :-
    How = #how{via:Via, own:Given, extra:ExtraModes, on_cycle:OnCycle},
    goal_key(Closure, Name, OwnCount),
    (   atom_length(Given, OwnCount)
    ->  OwnModes = Given
    ;   memberchk(Given, [+, -])
    ->  char_code(Given, Mode),
        format(atom(OwnModes), "~*c", [OwnCount, Mode])
    ;   any_modes(OwnCount, OwnModes)
    ),
    (   Via == fetch
    ->  Arity = OwnCount,
        Modes = OwnModes
    ;   Arity is OwnCount + Count,
        atom_concat(OwnModes, ExtraModes, Modes)
    ),
    Link = #link{via:Via, predicate:Module:Name/Arity, modes:Modes, on_cycle:OnCycle}.

% The error for a body that is not callable must show the body as it was.
run_control(Goal, Module, How) :-
    (   with_opaque_variables(Goal, Body)
    ->  How = #how{via:Via, own:Own, on_cycle:OnCycle},
        (   Own == (+)
        ->  Each = (+)
        ;   Each = (?)
        ),
        run_opaque(Body, Module, #how{via:Via, own:Each, extra:'', on_cycle:OnCycle})
    ;   run_unlinked(Goal, Module, How, [])
    ).

% A variable that is a cut by the time that it is reached must not cut the whole goal.
with_opaque_variables(Goal, Body), var(Goal) =>
    Body = call(Goal).
with_opaque_variables((A, B), Body) =>
    Body = (C, D),
    with_opaque_variables(A, C),
    with_opaque_variables(B, D).
with_opaque_variables(Module:Goal, Body) =>
    (   atom(Module)
    ->  Body = Module:Inner,
        with_opaque_variables(Goal, Inner)
    ;   Body = call(Module:Goal)
    ).
with_opaque_variables(Goal, Body) =>
    callable(Goal),
    (   control_construct(Goal, Parts, Rebuilt, NewParts)
    ->  Body = Rebuilt,
        all_with_opaque_variables(Parts, NewParts)
    ;   Body = Goal
    ).

all_with_opaque_variables([], []).
all_with_opaque_variables([Goal|Goals], [Body|Bodies]) :-
    with_opaque_variables(Goal, Body),
    all_with_opaque_variables(Goals, Bodies).

run_opaque(Body, Module, How) :-
    prolog_current_choice(Choice),
    run_body(Body, Module, How, Choice).

%!  run_body(+Body, +Module:atom, +How:how, +Choice:integer) is nondet.
%
%   Runs a clause body as clause/2 gives it. A cut in it goes back to Choice. Its last goal is a
%   last call.

run_body((First, Rest), Module, How, Choice) =>
    (   First == ($)
    ->  prolog_cut_to(Choice),
        $(run_opaque(Rest, Module, How))
    ;   How = #how{on_cycle:error},
        nb_current('$sto_place', Place)
    ->  run_body(First, Module, How, Choice),
        b_setval('$sto_place', Place),
        run_body(Rest, Module, How, Choice)
    ;   run_body(First, Module, How, Choice),
        run_body(Rest, Module, How, Choice)
    ).
run_body(true, _, _, _) =>
    true.
run_body(!, _, _, Choice) =>
    prolog_cut_to(Choice).
run_body($, _, _, Choice) =>
    prolog_cut_to(Choice).
run_body((If -> Then ; Else), Module, How, Choice) =>
    (   run_opaque(If, Module, How)
    ->  run_body(Then, Module, How, Choice)
    ;   run_body(Else, Module, How, Choice)
    ).
run_body((If *-> Then ; Else), Module, How, Choice) =>
    (   run_opaque(If, Module, How)
    *-> run_body(Then, Module, How, Choice)
    ;   run_body(Else, Module, How, Choice)
    ).
run_body((Either ; Or), Module, How, Choice) =>
    (   run_body(Either, Module, How, Choice)
    ;   run_body(Or, Module, How, Choice)
    ).
run_body((If -> Then), Module, How, Choice) =>
    run_body((If -> Then ; fail), Module, How, Choice).
run_body((If *-> Then), Module, How, Choice) =>
    run_body((If *-> Then ; fail), Module, How, Choice).
run_body(\+ Goal, Module, How, _) =>
    \+ run_opaque(Goal, Module, How).
run_body(Module:Goal, _, How, Choice), atom(Module) =>
    run_body(Goal, Module, How, Choice).
run_body(Goal, Module, How, _) =>
    dispatch(Goal, Module, How).

%!  dispatch_phrase(?Rule, +Module:atom, +How:how, ?List, ?Rest) is nondet.
%
%   call_dcg/3 on finite terms. The extra modes of How are those of List and Rest.

dispatch_phrase(Rule, Module, How, List, Rest) :-
    strip_module(Module:Rule, Inner, Plain),
    (   ( var(Plain) ; Plain = _:_ )
    ->  run_unlinked(call_dcg(Rule), Module, How, [List, Rest])
    ;   is_nonterminal(Plain)
    ->  dispatch(Plain, Inner, How, List, Rest)
    ;   grammar_goal(Plain, List, Rest, Goal),
        How = #how{via:Via, on_cycle:OnCycle},
        dispatch(Goal, Inner, #how{via:Via, own:(?), extra:'', on_cycle:OnCycle})
    ).

is_nonterminal(Rule) :-
    callable(Rule),
    \+ control_construct(Rule, _, _, _),
    goal_key(Rule, Name, _),
    \+ memberchk(Name, ['[|]', {}, !]).
