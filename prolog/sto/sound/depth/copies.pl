:- module(sto_sound_depth_copies,
          [ bare_goal/3,                % +When, +Goal, -Bare
            added_arguments/2,          % +Specifier, -Count
            extended/3                  % +Closure, +Extra, -Goal
          ]).
:- use_module(library(apply), [exclude/3, foldl/5, foldl/6, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth0/4]).
:- use_module('../../base/aside', [aside/1]).
:- use_module('../../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../../base/control', [control_construct/2, control_construct/4]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3, indicator_head/2, is_among/2]).
:- use_module('../../base/native', []).
:- use_module('../../base/wrapping', [unwrapped_goal/2]).
:- use_module('../../source/written', [meant_clauses/2]).
:- use_module('../code/builtins', [has_property/2]).
:- use_module('../features', [need_feature/1]).
:- use_module('../registry', [sound_predicate/1]).
:- use_module('../runtime', [with_occurs_check/1]).
:- use_module('../shield', [shielded/1]).
:- use_module('../slots', [copy_name/3, has_compiled_arithmetic/1]).
:- use_module('../standing', [is_temporary/1, other_wrappers/2, qualified_positions/2, standing/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Goals that are exactly as deep as they were written

A depth limit counts frames, and wrappers, links and checks all add some. A _bare copy_ of a
predicate has its clauses with no checks, for use under the flag, and calls other bare copies.
Before each call it makes sure that the callee's copy is up to date. That test is no deeper than the
call itself, and any further work is hidden from the limit by call_unlimited/1.

A goal that cannot be copied is called by its own name, which is right but may be deeper.
*/

%   copied(Generation, Module, Name, Arity): this thread's copy is of that generation of the
%   clauses.

:- thread_local copied/4.
:- volatile copied/4.

%!  bare_goal(+When:oneof([now,later]), +Goal:pair, -Bare:pair) is det.
%
%   Under the flag, Bare does what Goal does, with the same frames. When is `later` if other goals
%   may change the database before Bare is called.

bare_goal(When, Qualified, Bare) :-
    strip_module(Qualified, Module, Goal),
    (   \+ can_be_resolved(Module, Goal)
    ->  Bare = Qualified
    ;   control_construct(Goal, _)
    ->  bare_body(Module, Goal, Body),
        Bare = system:Body
    ;   kept_argument(Module:Goal, Position)
    ->  shielded(need_feature(residuals)),
        Goal =.. Parts,
        nth0(Position, Parts, Kept, Others),
        nth0(Position, Changed, sto_sound_depth_copies:kept(Module:Kept), Others),
        Call =.. Changed,
        Bare = Module:Call
    ;   '$define_predicate'(Module:Goal),
        definition(Module:Goal, Head, Standing),
        bare_call(Standing, When, Head, Module:Goal, Found)
    ->  Bare = Found
    ;   Bare = Qualified
    ).

can_be_resolved(Module, Goal) :-
    callable(Goal),
    Goal \= _:_,
    goal_key(Goal, Name, _),
    atom(Name),
    \+ is_temporary(Module).

% The built-in keeps its one goal for later, when the flag may be off. A sound predicate sees to
% that itself, with no further frame.
kept_argument(Module:Goal, Position) :-
    '$define_predicate'(Module:Goal),
    definition(Module:Goal, Head, _),
    has_property(Module:Goal, runs_goals_later),
    predicate_attribute(Head, meta_predicate, Declaration),
    findall(Each, arg(Each, Declaration, 0), [Position]),
    arg(Position, Goal, Kept),
    \+ ( extended(Module:Kept, [], Call),
         definition(Call, Callee, _),
         indicator_head(PI, Callee),
         sound_predicate(PI)
       ).

:- public kept/1.

kept(Goal) :-
    (   current_prolog_flag(occurs_check, false)
    ->  with_occurs_check(Goal)
    ;   call(Goal)
    ).

% Head is the most general call of the predicate that Goal calls, in the module that defines it.
definition(Module:Goal, Definer:Head, Standing) :-
    goal_key(Goal, Name, Arity),
    functor(Head, Name, Arity),
    defining_module(Module:Head, Definer),
    standing(Definer:Head, Standing).

bare_call(builtin, _, Head, Goal, Bare) :-
    bare_builtin(Head, Goal, Bare).
bare_call((dynamic), When, Head, Goal, Bare) :-
    (   When == now,
        \+ predicate_attribute(Head, number_of_rules, 0),
        predicate_attribute(Head, (thread_local), 0),
        \+ current_transaction(_),
        refresh_copy(Head)
    ->  copy_call(Head, Goal, Bare)
    ;   clauses_call(Head, Goal, Bare)
    ).
bare_call(large, _, Head, Goal, Bare) :-
    clauses_call(Head, Goal, Bare).
bare_call(Standing, _, Head, Goal, Bare) :-
    is_static(Standing),
    refresh_copy(Head),
    copy_call(Head, Goal, Bare).

is_static(fixed).
is_static(changing(unsettled)).

clauses_call(Definer:Head, Module:Goal, Module:Bare) :-
    has_plain_calls(Definer:Head),
    unwrapped_goal(Module:Goal, Unwrapped),
    without_call(Unwrapped, Bare).

% A call of call/1 that is built at run time would have a frame of its own.
without_call(call(Goal), Bare) => Bare = Goal.
without_call(Goal, Bare) => Bare = Goal.

has_plain_calls(Head) :-
    other_wrappers(Head, []),
    predicate_attribute(Head, det, 0),
    \+ predicate_attribute(Head, incremental, 1).

% Built-ins that take goals

bare_builtin(Head, Module:Goal, Module:Bare) :-
    Head = Definer:_,
    predicate_attribute(Head, meta_predicate, Declaration),
    module_property(Definer, class(system)),
    Goal \= @(_, _),
    \+ has_property(Module:Goal, runs_goals_later),
    (   Goal = call_with_depth_limit(Limited, Limit, Result)
    ->  bare_goal(now, Module:Limited, Inner),
        unwrapped_goal(system:call_with_depth_limit(Inner, Limit, Result), Unwrapped),
        without_call(Unwrapped, Bare)
    ;   \+ has_property(Module:Goal, keeps_its_goal),
        \+ has_property(Module:Goal, loads_code),
        Declaration =.. [Name|Specifiers],
        goal_arguments(Goal, Arguments),
        foldl(bare_argument(Module), Specifiers, Arguments, Changed, now, _),
        Bare =.. [Name|Changed]
    ).

bare_argument(Module, Specifier, Argument, Bare, When, Next) :-
    (   bare_closure(Specifier, When, Module:Argument, Found)
    ->  Bare-Next = Found-later
    ;   Bare-Next = Argument-When
    ).

bare_closure(0, When, Goal, Bare) =>
    bare_goal(When, Goal, Bare).
bare_closure(^, When, Qualified, Bare) =>
    strip_module(Qualified, Module, Goal),
    (   subsumes_term(_^_, Goal)
    ->  Goal = Bound^Inner,
        Bare = Bound^Rest,
        bare_closure(^, When, Module:Inner, Rest)
    ;   bare_goal(When, Module:Goal, Body),
        term_variables(Goal, Old),
        term_variables(Body, All),
        exclude(is_among(Old), All, Added),
        Bare = Added^Body
    ).
bare_closure(Specifier, _, Closure, Bare) =>
    added_arguments(Specifier, Count),
    length(Extra, Count),
    extended(Closure, Extra, Module:Goal),
    definition(Module:Goal, Head, Standing),
    is_static(Standing),
    qualified_positions(Head, []),
    refresh_copy(Head),
    copy_call(Head, Module:Goal, Layer:Copy),
    goal_key(Copy, Name, _),
    strip_module(Closure, _, Plain),
    goal_arguments(Plain, Own),
    Shorter =.. [Name|Own],
    Bare = Layer:Shorter.

%!  added_arguments(+Specifier, -Count:nonneg) is semidet.
%
%   An argument that meta_predicate/1 declares so is called with Count more arguments.

added_arguments(^, Count) => Count = 0.
added_arguments(//, Count) => Count = 2.
added_arguments(Specifier, Count) => integer(Specifier), Count = Specifier.

%!  extended(+Closure:pair, +Extra:list, -Goal:pair) is semidet.
%
%   Goal is what call/N makes of Closure and Extra. Fails if that is not known to be a goal.

extended(Closure, Extra, Module:Goal) :-
    strip_module(Closure, Module, Plain),
    can_be_resolved(Module, Plain),
    goal_key(Plain, Name, _),
    goal_arguments(Plain, Own),
    append(Own, Extra, Arguments),
    (   Extra == []
    ->  Goal = Plain
    ;   Goal =.. [Name|Arguments]
    ).

% Bodies

bare_body(Module, Goal, Body), var(Goal) =>
    resolved_later(Module:Goal, [], Body).
bare_body(_, Module:Goal, Body), atom(Module) =>
    bare_body(Module, Goal, Body).
bare_body(Module, $(Goal), Body) =>
    Body = $(Inner),
    bare_body(Module, Goal, Inner).
bare_body(Module, Goal, Body), control_construct(Goal, Parts, Rebuilt, Changed) =>
    Body = Rebuilt,
    maplist(bare_body(Module), Parts, Changed).
bare_body(Module, Goal, Body), compound(Goal), Goal =.. [call, Closure|Extra] =>
    resolved_later(Module:Closure, Extra, Body).
bare_body(_, Goal, Body), ( \+ callable(Goal) ; Goal == ! ; Goal == ($) ) =>
    Body = Goal.
bare_body(Module, Goal, Body) =>
    resolved_later(Module:Goal, [], Slow),
    (   can_be_resolved(Module, Goal),
        definition(Module:Goal, Head, Standing),
        \+ has_property(Module:Goal, delays),
        quick_call(Standing, Head, Module:Goal, Slow, Quick)
    ->  Body = Quick
    ;   Body = Slow
    ).

quick_call(builtin, Head, Module:Goal, _, Call) :-
    (   Head = system:_,
        predicate_attribute(Head, transparent, 0)
    ->  Call = Goal                     % Only so does the compiler put it inline.
    ;   \+ ( predicate_attribute(Head, meta_predicate, Declaration),
             arg(_, Declaration, Specifier),
             added_arguments(Specifier, _)
           ),
        Call = Module:Goal
    ).
quick_call(Standing, Definer:Head, Module:Goal, Slow, (IsCurrent -> Call ; Slow)) :-
    is_static(Standing),
    functor(Head, Name, Arity),
    IsCurrent = ( '$get_predicate_attribute'(Module:Head, last_modified_generation, Generation),
                  sto_sound_depth_copies:copied(Generation, Definer, Name, Arity)
                ),
    copy_call(Definer:Head, Module:Goal, Call).

resolved_later(Closure, Extra,
               ( sto_native:call_unlimited(sto_sound_depth_copies:resolve(Closure, Extra, Bare)),
                 call(Bare)
               )).

:- public resolve/3.

resolve(Closure, Extra, Bare) :-
    (   extended(Closure, Extra, Goal)
    ->  aside(bare_goal(now, Goal, Bare))
    ;   Extra == []
    ->  Bare = Closure
    ;   Bare =.. [call, Closure|Extra]
    ).

% Copies

copy_call(Definer:Head, Module:Goal, Layer:Call) :-
    copy_head(Definer:Head, Layer:Copy),
    functor(Copy, Name, _),
    qualified_positions(Definer:Head, Positions),
    goal_arguments(Goal, Written),
    foldl(passed(Module, Positions), Written, Arguments, 1, _),
    Call =.. [Name|Arguments].

passed(Module, Positions, Written, Argument, Position, Next) :-
    (   memberchk(Position, Positions)
    ->  Argument = Module:Written
    ;   Argument = Written
    ),
    Next is Position + 1.

copy_head(Definer:Head, Layer:Copy) :-
    atom_concat('sound#bare ', Definer, Layer),
    goal_key(Head, Own, Arity),
    copy_name(Own, Arity, Name),
    goal_arguments(Head, Arguments),
    Copy =.. [Name|Arguments].

refresh_copy(Definer:Head) :-
    functor(Head, Name, Arity),
    predicate_attribute(Definer:Head, last_modified_generation, Generation),
    (   copied(Generation, Definer, Name, Arity)
    ->  true
    ;   has_plain_calls(Definer:Head),
        retractall(copied(_, Definer, Name, Arity)),
        shielded(make_copy(Definer:Head)),
        assertz(copied(Generation, Definer, Name, Arity))
    ).

make_copy(Head) :-
    meant_clauses(Head, Clauses),
    \+ memberchk(hidden(_, _), Clauses),
    copy_head(Head, Copy),
    declare_copy(Head, Copy),
    retractall(Copy),
    forall(member(Clause, Clauses), add_copied_clause(Head, Clause)),
    (   Clauses = [written(_, _, (_ => _))|_]
    ->  Head = Module:_,
        unwrapped_goal(Head, Original),     % No rule matches there either, so it raises the error.
        Copy = Layer:Plain,
        assertz(Layer:(Plain => Module:Original))
    ;   true
    ).

declare_copy(Head, Layer:Copy) :-
    functor(Copy, Name, Arity),
    set_module(Layer:base(system)),
    thread_local(Layer:Name/Arity),
    (   predicate_attribute(Head, meta_predicate, Declared)
    ->  Declared =.. [_|Specifiers],
        Declaration =.. [Name|Specifiers],
        meta_predicate(Layer:Declaration)
    ;   true
    ).

add_copied_clause(Definer:_, written(Ref, Module, Written)) :-
    (   Written = (Head, Guard => Body)
    ->  Clause = ?=>(Copy, Bare),
        bare_body(Module, (Guard, !, Body), Bare)
    ;   Written =.. [Neck, Head, Body],
        Clause =.. [Neck, Copy, Bare],
        bare_body(Module, Body, Bare)
    ),
    copy_head(Definer:Head, Layer:Copy),
    (   has_compiled_arithmetic(Ref)
    ->  Optimise = true
    ;   Optimise = false
    ),
    setup_call_cleanup(compile_with(Optimise, false), assertz(Layer:Clause),
                       compile_with(false, true)).

compile_with(Optimise, OptimiseUnify) :-
    set_prolog_flag(optimise, Optimise),
    set_prolog_flag(optimise_unify, OptimiseUnify).
