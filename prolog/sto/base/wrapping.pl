:- module(sto_wrapping,
          [ set_wrapper/4,              % +Head, +Name, -Wrapped, +Body
            remove_wrapper/2,           % +Head, +Name
            innermost_wrapper/4,        % +Head, -Name, -Wrapped, -Body
            replace_wrapper/3,          % +Head, +Name, +Body
            unwrapped_goal/2,           % +Goal, -Unwrapped
            hide_wrapper/1,             % +Head
            without_call_port/2,        % +Head, :Goal
            is_own_change/0,
            set_attribute/3,            % +Head, +Name, +Value
            run_hooks/2,                % +Attributes, +Value
            wrap_wakeups/2              % +Name, :Handler
          ]).
:- use_module(native, []).

/** <module> Wrapping predicates, round the faults that the engine has there

A Head is Module:Goal, where the arguments of Goal are distinct variables.
*/

%!  set_attribute(+Head:pair, +Name:atom, +Value) is det.
%
%   Sets an attribute, such as `det`, as predicate_attribute/3 names it. The engine is given an
%   indicator, since it would take the head of (/)/2 for one.

set_attribute(Module:Head, Attribute, Value) :-
    functor(Head, Name, Arity),
    outside_source('$set_predicate_attribute'(Module:Name/Arity, Attribute, Value)).

%!  hide_wrapper(+Head:pair) is det.
%
%   The tracer does not show the built-ins that the predicate's wrappers call.

hide_wrapper(Module:Head) :-
    wrapper_head(Head, Wrapper),
    set_attribute(Module:Wrapper, hide_childs, true).

%!  without_call_port(+Head:pair, :Goal) is semidet.
%
%   Goal wraps the predicate. The tracer shows a call before the wrapper runs, and will not show it
%   again for the wrapped code, since that keeps the flags that the predicate has while Goal runs.

:- meta_predicate without_call_port(+, 0).

without_call_port(Head, Goal) :-
    (   '$get_predicate_attribute'(Head, trace, 1)
    ->  setup_call_cleanup(set_attribute(Head, trace, false), once(Goal),
                           set_attribute(Head, trace, true))
    ;   once(Goal)
    ).

%!  innermost_wrapper(+Head:pair, -Name:atom, -Wrapped, -Body) is semidet.
%
%   The wrapper Name is the nearest to the clauses. Its Body runs them by calling Wrapped.

innermost_wrapper(Module:Head, Name, call(Implementation), Body) :-
    '$wrapped_predicate'(Module:Head, Wrappers),
    '$last'(Wrappers, Name-Ref),
    '$wrapped_implementation'(Module:Head, Name, Implementation),
    '$clause'(Module:Wrapper, Body, Ref, _),
    Wrapper =.. [_|Arguments],
    Head =.. [_|Arguments].

%!  replace_wrapper(+Head:pair, +Name:atom, +Body) is det.
%
%   The wrapper Name, which the predicate has, gets a new Body and keeps its place.

replace_wrapper(Module:Head, Name, Body) :-
    outside_source(Module:'$wrap_predicate'(Head, Name, _, _, Body)).

%!  unwrapped_goal(+Goal:pair, -Unwrapped:callable) is det.
%
%   Unwrapped runs the clauses of Module:Call, and none of the predicate's wrappers. It has no
%   module, so that a transparent predicate can be given its caller's.

unwrapped_goal(Module:Call, Unwrapped) :-
    (   '$wrapped_predicate'(Module:Call, Wrappers)
    ->  '$last'(Wrappers, Name-_),
        '$wrapped_implementation'(Module:Call, Name, Implementation),
        Unwrapped = call(Implementation)
    ;   Unwrapped = Call
    ).

%!  is_own_change is semidet.
%
%   A predicate of this module is at work, and not the user.

is_own_change :-
    '$current_source_module'(sto_wrapping).

% A predicate that gets an attribute comes to belong to the file that is being read into its module.
:- meta_predicate outside_source(0).

outside_source(Goal) :-
    setup_call_cleanup('$set_source_module'(Before, sto_wrapping),
                       once(Goal),
                       '$set_source_module'(Before)).

%!  set_wrapper(+Head:pair, +Name:atom, -Wrapped, +Body) is det.
%!  remove_wrapper(+Head:pair, +Name:atom) is det.
%
%   As wrap_predicate/4 and unwrap_predicate/2, but the wrapper is always the outermost.
%
%   Before 9.3.25 the engine frees the code that a new wrapper calls, unless that code is built in.
%   So the predicate is first made to look as if it had never run, and a wrapper that it has already
%   is amended in place. Unwrapping also releases two atoms once too often.

set_wrapper(Head, Name, Wrapped, Body) :-
    (   '$wrapped_predicate'(Head, [Outermost-Ref|_])
    ->  true
    ;   Outermost = none
    ),
    (   Outermost == Name
    ->  wrap(Head, Name, Wrapped, Body)
    ;   \+ has_fragile_wrappers
    ->  remove_wrapper(Head, Name),
        wrap(Head, Name, Wrapped, Body)
    ;   Outermost == none
    ->  forget_supervisor(Head),
        erase_lost_wrappers(Head),
        wrap(Head, Name, Wrapped, Body)
    ;   unamended(Head, Ref, Theirs),
        Head = Module:_,
        Wrapped = Module:Theirs,
        wrap(Head, Outermost, _, (sto_wrapping:amended -> Body ; Theirs))
    ).

remove_wrapper(Module:Head, Name) :-
    (   '$wrapped_implementation'(Module:Head, Name, Implementation)
    ->  (   has_fragile_wrappers
        ->  functor(Implementation, Closure, _),
            forall('$member'(Atom, [Name, Closure, Closure]), sto_native:retain_atom(Atom))
        ;   true
        ),
        functor(Head, Own, Arity),
        outside_source(unwrap_predicate(Module:Own/Arity, Name))
    ;   '$wrapped_predicate'(Module:Head, [Outermost-Ref|_]),
        clause(_, (sto_wrapping:amended -> _ ; _), Ref)
    ->  unamended(Module:Head, Ref, Theirs),
        wrap(Module:Head, Outermost, _, Theirs)
    ;   true
    ).

has_fragile_wrappers :-
    current_prolog_flag(version, Version),
    Version < 90325.

wrap(Module:Head, Name, Wrapped, Body) :-
    committed(Module:Head, Body, Committed),
    outside_source(Module:'$wrap_predicate'(Head, Name, _, Wrapped, Committed)).

% In debug mode, 10.x takes the failure of a wrapper around => rules to mean that none matched.
committed(Head, Body, Committed) :-
    (   \+ has_fragile_wrappers,
        predicate_property(Head, ssu)
    ->  Committed = (!, Body)
    ;   Committed = Body
    ).

:- public amended/0.

amended.

unamended(Module:Head, Ref, Theirs) :-
    clause(Module:Wrapper, Body, Ref),
    Wrapper =.. [_|Arguments],
    Head =.. [_|Arguments],
    (   subsumes_term((sto_wrapping:amended -> _ ; _), Body)
    ->  arg(2, Body, Theirs)
    ;   Theirs = Body
    ).

% A reload takes a predicate's wrappers away, and leaves their clauses behind.
erase_lost_wrappers(Module:Head) :-
    wrapper_head(Head, Wrapper),
    (   '$get_predicate_attribute'(Module:Wrapper, (dynamic), 1)
    ->  forall(clause(Module:Wrapper, _, Ref), erase(Ref))
    ;   true
    ).

wrapper_head(Head, Wrapper) :-
    Head =.. [Name|Arguments],
    atom_concat('$wrap$', Name, WrapperName),
    Wrapper =.. [WrapperName|Arguments].

forget_supervisor(Head) :-
    (   '$get_predicate_attribute'(Head, (thread_local), 0),
        '$get_predicate_attribute'(Head, foreign, 0),
        '$get_predicate_attribute'(Head, det, Det)
    ->  Other is 1 - Det,
        set_attribute(Head, det, Other),
        set_attribute(Head, det, Det)
    ;   true
    ).

%!  wrap_wakeups(+Name:atom, :Handler) is det.
%
%   From now on, a unification that binds two or more attributed variables runs no hooks, but
%   call(Handler, Bindings), where Bindings has Attributes-Value for each of them in order.

:- meta_predicate wrap_wakeups(+, 1).

wrap_wakeups(Name, Handler) :-
    set_wrapper('$attvar':'$wakeup'(Wakeups), Name, Wrapped,
                (   Wakeups = wakeup(_, _, wakeup(_, _, _))
                ->  sto_wrapping:wakeup_bindings(Wakeups, Bindings),
                    call(Handler, Bindings)
                ;   Wrapped
                )).

:- public wakeup_bindings/2.

wakeup_bindings([], []).
wakeup_bindings(wakeup(Attributes, Value, Wakeups), [Attributes-Value|Bindings]) :-
    wakeup_bindings(Wakeups, Bindings).

%!  run_hooks(+Attributes, +Value) is nondet.
%
%   Runs the hooks of a variable that had Attributes and was bound to Value.

run_hooks(Attributes, Value) :-
    '$attvar':'$wakeup'(wakeup(Attributes, Value, [])).
