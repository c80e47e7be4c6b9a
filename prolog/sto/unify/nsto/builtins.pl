:- module(sto_nsto_builtins,
          [ runs_natively/2,            % +Module, +Goal
            call_builtin/3              % +Goal, +Data, +Call
          ]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../base/aside', [aside/1]).
:- use_module('../../base/compat', [defining_module/2, factorise_term/3, predicate_attribute/3]).
:- use_module('../../base/goals', [goal_key/3]).
:- use_module('../../base/own_syntax', [is_pack_file/1]).
:- use_module('../../base/record').
:- use_module('../../builtins/table', [builtin_model/2]).
:- use_module('../terms', [system_sides/3]).
:- use_module(arguments, [without_wrappers/2]).
:- use_module(database, [call_database/3, needs_each_clause/2]).
:- use_module(results, [builtin_plan/2]).
:- use_module(watch, [check_unification/3, offend/3, run_frame/1]).

/** <module> Built-ins under call_nsto/1

A built-in that ISO defines by unification, and each common one of the same kind, has that
unification tested before it is made. Any other built-in that may close a cycle, by the table in
builtins/ or for want of a row there, is watched for a cycle in its arguments.
*/

%   A goal is looked up in `module`, and its goal arguments belong to `context`. The two differ in a
%   transparent predicate. `place` is as in nsto/watch.pl.

:- record(nsto_call(module:atom, context:atom, place:any)).

:- dynamic known_risk/4.                % Name, Arity, Module, MayCloseCycle

%!  runs_natively(+Module:atom, +Goal:callable) is semidet.
%
%   Goal, which Module defines, is called and not interpreted: it is built in, foreign or a part of
%   this library. dif/2 and when/2 count as built in, since they only delay a test or a goal, and
%   so does library(intercept), which finds its handlers in the engine's own frames.

runs_natively(system, _) => true.
runs_natively(dif, dif(_, _)) => true.
runs_natively(intercept, _) => true.
runs_natively(when, when(_, _)) => true.
runs_natively(Module, Goal) =>
    (   predicate_attribute(Module:Goal, foreign, 1)
    ->  true
    ;   module_property(Module, class(system))
    ->  true
    ;   sub_atom(Module, 0, _, _, sto),
        module_property(Module, file(File)),
        is_pack_file(File)
    ).

%!  call_builtin(+Goal:callable, +Data, +Call:nsto_call) is nondet.
%
%   Runs Goal, whose goal arguments already lead back to the interpreter. Data holds the other
%   arguments.

call_builtin(Goal, Data, Call), trial_unification(Goal, A, B) =>
    Call = #nsto_call{place:Place},
    check_unification(A, B, Place),
    call_watched(Goal, Data, Call).
call_builtin(memberchk(Element, List), _, #nsto_call{place:Place}), \+ ground(Element) =>
    first_member(List, Element, Place).
call_builtin(catch(Goal, Catcher, Recovery), _, #nsto_call{place:Place}) =>
    checked_catch(Goal, Catcher, Recovery, Place).
call_builtin(catch_with_backtrace(Goal, Catcher, Recovery), _, #nsto_call{place:Place}) =>
    checked_catch(Goal, Catcher, Recovery, Place).
call_builtin(prolog_current_frame(Frame), _, _), run_frame(Lasting) =>
    Frame = Lasting.                    % The interpreter's frame for this goal is gone at once.
call_builtin(reset(Goal, Ball, Continuation), _, #nsto_call{place:Place}) =>
    checked_reset(Goal, Ball, Continuation, Place).
call_builtin(Goal, _, #nsto_call{module:system, context:Context, place:Place}),
        needs_each_clause(Goal, Context) =>
    call_database(Goal, Context, Place).
call_builtin(Goal, _, Call), builtin_plan(Goal, Plan) =>
    follow_plan(Plan, Goal, Call).
call_builtin(Goal, Data, Call) =>
    call_watched(Goal, Data, Call).

call_watched(Goal, Data, Call) :-
    Call = #nsto_call{module:Module, place:Place},
    (   may_close_cycle(Module, Goal),
        \+ ground(Data),
        acyclic_term(Data)
    ->  call_native(Goal, Call),
        check_finite(Data, Place)
    ;   call_native(Goal, Call)
    ).

% @/2 is the last resort: under reset/3, SWI-Prolog 9.0.4 loops on it if its goal is a variable.
call_native(Goal, #nsto_call{module:Module, context:Context}) :-
    (   predicate_attribute(Module:Goal, transparent, 0)
    ->  call(Module:Goal)
    ;   defining_module(Context:Goal, Module)
    ->  call(Context:Goal)
    ;   @(Module:Goal, Context)
    ).

trial_unification(A \= B, A, B).
trial_unification(?=(A, B), A, B).
trial_unification(unifiable(A, B, _), A, B).

follow_plan(computes(General, Given, Result), Goal, Call) :-
    Call = #nsto_call{place:Place},
    forall(catch(call_native(General, Call), error(_, _), fail),
           check_unification(Given, Result, Place)),
    call_native(Goal, Call).
follow_plan(shows_goals(General, Given, Result), _, Call) :-
    Call = #nsto_call{place:Place},
    call_native(General, Call),
    without_wrappers(Result, Plain),
    check_unification(Given, Plain, Place),
    Given = Plain.
follow_plan(yields(General, Given, Result), _, Call) :-
    Call = #nsto_call{place:Place},
    call_native(General, Call),
    check_unification(Given, Result, Place),
    Given = Result.

first_member(List, Element, Place) :-
    (   var(List)
    ->  check_unification(List, [Element|_], Place),
        memberchk(Element, List)
    ;   List = [First|Rest]
    ->  check_unification(Element, First, Place),
        (   Element = First
        ->  true
        ;   first_member(Rest, Element, Place)
        )
    ;   memberchk(Element, List)
    ).

%   The engine chooses the catcher, since it looks at Catcher before it undoes the bindings of Goal.
%   A unification that succeeds is STO just if it makes a cycle. The program cannot catch a verdict.

checked_catch(Goal, Catcher, Recovery, Place) :-
    catch(catch(Goal, Catcher, Caught = true),
          Ball,
          ( check_unification(Catcher, Ball, Place), throw(Ball) )),
    (   var(Caught)
    ->  true
    ;   subsumes_term(error(subject_to_occurs_check(_, _), _), Catcher)
    ->  throw(Catcher)
    ;   check_finite(Catcher, Place),
        call(Recovery)
    ).

% A shifted term that does not unify with Ball is passed on to the enclosing reset/3.
checked_reset(Goal, Ball, Continuation, Place) :-
    reset(Goal, Shifted, Rest),
    (   Rest == 0
    ->  Continuation = 0
    ;   check_unification(Ball, Shifted, Place),
        Ball = Shifted
    ->  Continuation = Rest
    ;   shift(Shifted),
        checked_reset(Rest, Ball, Continuation, Place)
    ).

may_close_cycle(Module, Goal) :-
    goal_key(Goal, Name, Arity),
    (   known_risk(Name, Arity, Module, Known)
    ->  true
    ;   functor(Head, Name, Arity),
        (   aside(builtin_model(Module:Head, Model)),
            \+ unifies_freely(Model)
        ->  Known = false
        ;   Known = true
        ),
        assertz(known_risk(Name, Arity, Module, Known))
    ),
    Known == true.

% A cycle that a destructive assignment makes does not come from a unification.
unifies_freely(Model) :-
    has_primitive(Model, [_ = _, entangle(_), unknown(_)]),
    \+ has_primitive(Model, [assign(_, _), assign_copy(_, _)]).

has_primitive(Model, Primitives) :-
    sub_term(Part, Model),
    nonvar(Part),
    \+ \+ memberchk(Part, Primitives),
    !.

% The terms that the built-in unified are lost, so the error has the equations of the cycle.
check_finite(Data, Place) :-
    (   acyclic_term(Data)
    ->  true
    ;   copy_term_nat(Data, Plain),
        duplicate_term(Plain, Copy),
        factorise_term(Copy, _, Equations),
        system_sides(Equations, A, B),
        offend(A, B, Place)
    ).
