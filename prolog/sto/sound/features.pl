:- module(sto_sound_features,
          [ need_feature/1              % +Feature
          ]).
:- use_module('../base/wrapping', [hide_wrapper/1, set_wrapper/4]).
:- use_module(code/equations, [pending_mark/2]).
:- use_module(places, [clause_place/3]).
:- use_module(runtime, [checked_unification/3]).
:- use_module(slots, [home_predicate/2, is_layer/1]).
:- use_module(store, [store/2, stored/2]).
:- autoload(signals, [install_signal_hooks/0]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Hooks that keep versions from showing through

Each costs other code a little, so it is installed only when the first version needs it.
*/

%!  need_feature(+Feature:atom) is det.
%
%     | wakeups     | A goal that is woken in a split unification sees all of it. |
%     | residuals   | A delayed goal is shown as it was written. |
%     | signals     | A queued signal is matched and shown as it was written. |
%     | error_names | An error of determinism names the user's predicate. |
%     | coroutines  | dif/2 and when/2 for finite terms are loaded. |

need_feature(Feature) :-
    (   stored(feature(Feature), _)
    ->  true
    ;   install(Feature),
        store(feature(Feature), true)
    ).

install(wakeups) :-
    Head = '$attvar':'$wakeup'(Wakeups),
    set_wrapper(Head, sto_sound, Wrapped,
                (   (   sto_sound_features:runs_no_goal(Wakeups)
                    ->  true
                    ;   prolog_current_frame(Frame),
                        sto_sound_features:finish_unification(Frame)
                    ),
                    Wrapped
                )),
    hide_wrapper(Head).
install(residuals) :-
    wrap_last_argument('$attvar':copy_term(_, _, _)),
    wrap_last_argument('$attvar':frozen(_, _)).
install(signals) :-
    install_signal_hooks.
install(error_names) :-
    (   current_prolog_flag(version, Version),
        Version < 90105
    ->  Hook = user:prolog_exception_hook(Error, Renamed, Frame, Catcher),
        Again = user:prolog_exception_hook(Own, Renamed, Frame, Catcher)
    ;   Hook = prolog:prolog_exception_hook(Error, Renamed, Frame, Catcher, Debug),
        Again = prolog:prolog_exception_hook(Own, Renamed, Frame, Catcher, Debug)
    ),
    asserta((Hook :- sto_sound_features:own_names(Error, Own), ( Again -> true ; Renamed = Own ))).
install(coroutines) :-
    module_property(sto_sound_features, file(Here)),
    absolute_file_name('../constraint/coroutines', File,
                       [relative_to(Here), file_type(prolog), access(read)]),
    use_module(File, []).

% Wake-ups

:- public runs_no_goal/1, finish_unification/1.

% These constraints only test the value, and test again when more of it is bound.
runs_no_goal([]).
runs_no_goal(wakeup(att(Module, _, []), _, [])) :-
    only_tests(Module).

only_tests(sto).
only_tests(sto_constraint).
only_tests(dif).

% The code that the woken Frame returns to starts with the marks of pending_checks/5, if it has any.
% If a built-in woke the frame, the position is not one in the parent's clause.
finish_unification(Frame) :-
    (   prolog_frame_attribute(Frame, pc, Position),
        prolog_frame_attribute(Frame, parent, Parent),
        prolog_frame_attribute(Parent, context_module, Module),
        is_layer(Module),
        prolog_frame_attribute(Parent, clause, Clause),
        catch(pending(Clause, Position, Parent, As, Bs), error(domain_error(_, _), _), fail),
        As \== []
    ->  pending_policy(Clause, Position, Policy),
        checked_unification(Policy, As, Bs)
    ;   true
    ).

pending_policy(Clause, Position, Policy) :-
    '$fetch_vm'(Clause, Position, _, b_neq_vc(_, Mark)),
    pending_mark(OnCycle, Mark),
    !,
    (   OnCycle == fail
    ->  Policy = fail
    ;   clause_property(Clause, predicate(Copy)),
        home_predicate(Copy, PI),
        clause_place(PI, Clause, Place)
    ->  Policy = error(Place)
    ;   Policy = error(_)
    ).

pending(Clause, Position, Frame, As, Bs) :-
    (   marked(Clause, Position, Middle, Frame, A),
        marked(Clause, Middle, Next, Frame, B)
    ->  As = [A|MoreAs],
        Bs = [B|MoreBs],
        pending(Clause, Next, Frame, MoreAs, MoreBs)
    ;   As = [],
        Bs = []
    ).

marked(Clause, Position, Next, Frame, Value) :-
    '$fetch_vm'(Clause, Position, Next, Instruction),
    Instruction = b_neq_vc(Slot, Mark),
    once(pending_mark(_, Mark)),
    Number is Slot + 1,
    prolog_frame_attribute(Frame, argument(Number), Value).

% Residual goals

wrap_last_argument(Module:Head) :-
    set_wrapper(Module:Head, sto_sound, Wrapped, sto_sound_features:shown_as_written(Wrapped)),
    hide_wrapper(Module:Head).

:- public shown_as_written/1.

shown_as_written(call(Implementation)) :-
    Implementation =.. [Closure|Arguments],
    with_new_last(Arguments, Shown, Changed, Found),
    Goal =.. [call, Closure|Changed],
    call(Goal),
    as_written(Found, Written),
    Shown = Written.

with_new_last([Last], Old, Changed, New) =>
    Old = Last,
    Changed = [New].
with_new_last([First|Rest], Old, Changed, New) =>
    Changed = [First|More],
    with_new_last(Rest, Old, More, New).

as_written([Goal|Goals], Written) =>
    Written = [First|Rest],
    as_written(Goal, First),
    as_written(Goals, Rest).
as_written((Goal, Goals), Written) =>
    Written = (First, Rest),
    as_written(Goal, First),
    as_written(Goals, Rest).
as_written(freeze(Variable, Goal), Written) =>
    Written = freeze(Variable, Delayed),
    as_written(Goal, Delayed).
as_written(when(Condition, Goal), Written) =>
    Written = when(Condition, Delayed),
    as_written(Goal, Delayed).
as_written(sto_sound_guard:back(_, Module:Goal), Written) =>
    strip_module(Module:Goal, Inner, Plain),
    Written = Inner:Plain.
as_written(Module:Goal, Written), nonvar(Goal), ( Goal = when(_, _) ; Goal = freeze(_, _) ) =>
    Written = Module:Inner,
    as_written(Goal, Inner).
as_written(Goal, Written) =>
    Written = Goal.

% Errors

:- public in_place_of/2, own_names/2.

% The error of $/1 shows its goal, so the goal that was written goes along with its Copy.
in_place_of(_Written, Copy) :-
    call(Copy).

own_names(Error, error(determinism_error(Own, Declared, Found, Why), OwnContext)) :-
    subsumes_term(error(determinism_error(_, _, _, _), _), Error),
    Error = error(determinism_error(Culprit, Declared, Found, Why), Context),
    own_name(Culprit, Own),
    (   subsumes_term(context(_, _), Context)
    ->  Context = context(Caller, Message),
        own_name(Caller, OwnCaller),
        OwnContext = context(OwnCaller, Message)
    ;   OwnContext = Context
    ),
    Own-OwnContext \== Culprit-Context.

own_name(sto_sound_features:in_place_of(Written, _), Own) =>
    Own = Written.
own_name(Layer:Name/Arity, Own), ground(Layer:Name/Arity), home_predicate(Layer:Name/Arity, PI) =>
    (   PI = user:Indicator
    ->  Own = Indicator
    ;   Own = PI
    ).
own_name(Culprit, Own) =>
    Own = Culprit.
