:- module(sto_sound_features,
          [ need_feature/1,             % +Feature
            note_libraries/0
          ]).
:- use_module('../base/wrapping', [hide_wrapper/1, set_wrapper/4]).
:- use_module(marks, [mark_at/5]).
:- use_module(places, [clause_place/3]).
:- use_module(runtime, [checked_unification/3]).
:- use_module(shield, [shielded/1]).
:- use_module(slots, [home_predicate/2, is_layer/1]).
:- use_module(store, [store/2, stored/2]).
:- autoload(continuations, [after_shift/1, before_shift/1]).
:- autoload(listeners, [sound_listening/2]).
:- autoload(signals, [install_alarm_hook/0, install_signal_hooks/0]).
:- autoload('stack/attributes', [frame_attribute/2]).
:- autoload('stack/backtraces', [rename_backtraces/0]).
:- autoload('stack/errors', [own_overflow/2, rename_errors/0]).
:- autoload('stack/names', [own_predicate/2, renamed_term/2, shown_indicator/2]).
:- autoload('stack/searches', [widen_frame_searches/0]).
:- autoload('stack/test_messages', [rename_test_messages/0]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Hooks that keep versions from showing through

Each costs other code a little, so it is installed only when the first version needs it.
*/

%!  need_feature(+Feature:atom) is det.
%
%     | wakeups     | A goal that is woken in a split unification sees all of it. |
%     | residuals   | A delayed goal is shown as it was written. |
%     | signals     | A queued signal is matched and shown as it was written. |
%     | alarms      | Likewise for the goal of an alarm. |
%     | tests       | The messages of plunit show the options of a test as they were written. |
%     | error_names | An error that blames its caller names the user's predicate. |
%     | backtraces  | A backtrace has the user's frames. |
%     | searches    | A search for a parent goal finds versions. |
%     | coroutines  | dif/2 and when/2 for finite terms are loaded. |

need_feature(Feature) :-
    (   stored(feature(Feature), _)
    ->  true
    ;   install(Feature),
        store(feature(Feature), true)
    ).

%!  note_libraries is det.
%
%   Installs the features for libraries that are loaded by now.

note_libraries :-
    forall(( library_feature(Module, Feature),
             \+ stored(feature(Feature), _),
             module_property(Module, file(File)),
             \+ system:'$load_input'(File, _)
           ),
           ( store(feature(Feature), true),     % Installing it loads a file, and so comes here.
             shielded(install(Feature))
           )).

library_feature(prolog_stack, backtraces) :-
    current_predicate(prolog_stack:backtrace/8).
library_feature(plunit, tests) :-
    current_predicate(plunit:failure/3).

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
install(alarms) :-
    install_alarm_hook.
install(tests) :-
    rename_test_messages.
install(error_names) :-
    rename_errors.
install(backtraces) :-
    rename_backtraces.
install(searches) :-
    widen_frame_searches.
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
% A frame that a built-in woke has no position. In debug mode, even =/2 is such a call.
finish_unification(Woken) :-
    (   (   prolog_frame_attribute(Woken, pc, Position)
        ->  Frame = Woken
        ;   prolog_frame_attribute(Woken, parent, Frame),
            prolog_frame_attribute(Frame, pc, Position)
        ),
        prolog_frame_attribute(Frame, parent, Parent),
        prolog_frame_attribute(Parent, context_module, Module),
        is_layer(Module),
        prolog_frame_attribute(Parent, clause, Clause),
        pending(Clause, Position, Parent, As, Bs),
        As \== []
    ->  pending_policy(Clause, Position, Policy),
        checked_unification(Policy, As, Bs)
    ;   true
    ).

pending_policy(Clause, Position, Policy) :-
    mark_at(Clause, Position, _, _, OnCycle),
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
    mark_at(Clause, Position, Next, Slot, _),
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
as_written(sto_sound_depth_copies:kept(Goal), Written) =>
    Written = Goal.
as_written(Module:Goal, Written), nonvar(Goal), ( Goal = when(_, _) ; Goal = freeze(_, _) ) =>
    Written = Module:Inner,
    as_written(Goal, Inner).
as_written(Goal, Written) =>
    Written = Goal.

% Names in profiles and messages

:- multifile user:prolog_predicate_name/2, prolog:message//1.

user:prolog_predicate_name(Layer:Head, Label) :-
    atom(Layer),
    is_layer(Layer),
    functor(Head, Name, Arity),
    own_predicate(Layer:Name/Arity, PI),
    shown_indicator(PI, Shown),
    format(atom(Label), "~q", [Shown]).

prolog:message(error(resource_error(Resource), Context)) -->
    { is_dict(Context, stack_overflow),
      own_overflow(Context, Own)
    },
    prolog:translate_message(error(resource_error(Resource), Own)).
prolog:message(abnormal_thread_completion(Guarded, Status)) -->
    { renamed_term(Guarded, Written),
      strip_module(Written, _, Goal)
    },
    prolog:translate_message(abnormal_thread_completion(Goal, Status)).
prolog:message(Message) -->
    { shows_a_goal(Message),
      renamed_term(Message, Own)
    },
    prolog:translate_message(Own).

shows_a_goal(goal_failed(_, _)) => true.
shows_a_goal(init_goal_failed(_, _)) => true.
shows_a_goal(initialization_error(_, _, _)) => true.
shows_a_goal(initialization_failure(_, _)) => true.
shows_a_goal(error(goal_failed(_), _)) => true.
shows_a_goal(error(initialization_error(_, _, _), _)) => true.
shows_a_goal(error(determinism_error(_, _, _, _), _)) => true.
shows_a_goal(_) => fail.
