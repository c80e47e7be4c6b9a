:- module(sto_sound_wrappers,
          [ flag_wrapper/3,             % +OnCycle, +Head, -Wrapper
            dynamic_wrapper/3,          % +OnCycle, +Head, -Wrapper
            simple_call/3,              % +PredicateIndicator, +Goal, -Test
            set_wrappers/2,             % +Source, +Wrappers
            restore_wrappers/1          % +Source
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- autoload(library(ordsets), [ord_subtract/3]).
:- use_module('../base/compat', [predicate_attribute/3, remove_wrapper/2, set_wrapper/4]).
:- use_module('../base/goals', [goal_arguments/2, goals_body/2, indicator_head/2]).
:- use_module(guard, [place_policy/5]).
:- use_module(registry, [add_record/2, drop_records/2, file_record/2]).

/** <module> The wrappers that make a predicate's own name sound

The clauses stay as they were loaded, so clause/2 and listing/1 show them as written. A Wrapper is
wrapper(Module:Head, Wrapped, Body). Its Body runs in the context of the caller.
*/

%!  flag_wrapper(+OnCycle:atom, +Head:pair, -Wrapper) is det.
%
%   Wrapper runs the predicate's own clauses under the flag.

flag_wrapper(OnCycle, Module:Head, wrapper(Module:Head, Wrapped, Body)) :-
    functor(Head, Name, Arity),
    (   predicate_attribute(Module:Head, file, File),
        predicate_attribute(Module:Head, line_count, Line)
    ->  true
    ;   File = none
    ),
    place_policy(OnCycle, Module:Name/Arity, File, Line, Policy),
    Body = (   sto_sound_runtime:has_flag(Policy)
           ->  Wrapped
           ;   context_module(Context),
               sto_sound_runtime:under_flag(Policy, Context:Wrapped)
           ).

%!  dynamic_wrapper(+OnCycle:atom, +Head:pair, -Wrapper) is det.
%
%   Likewise, but with no flag where simple_call/3 allows.

dynamic_wrapper(OnCycle, Module:Head, wrapper(Module:Head, Wrapped, Body)) :-
    flag_wrapper(OnCycle, Module:Head, wrapper(_, Wrapped, Flagged)),
    indicator_head(PI, Module:Head),
    (   simple_call(PI, Head, Test)
    ->  Body = (Test -> Wrapped ; Flagged)
    ;   Body = Flagged
    ).

%!  simple_call(+PredicateIndicator, +Goal:callable, -Test:callable) is semidet.
%
%   Test succeeds if the dynamic predicate has only facts, and Goal only constants and distinct
%   variables: then no cycle can close. Fails if Goal has too many arguments to compare.

simple_call(PI, Goal, Test) :-
    goal_arguments(Goal, Arguments),
    length(Arguments, Arity),
    Arity =< 16,
    indicator_head(PI, Head),
    simple_arguments(Arguments, Tests, [sto_sound_runtime:has_no_rules(Head)]),
    goals_body(Tests, Test).

simple_arguments([], Tail, Tail).
simple_arguments([Argument|Arguments], [(atomic(Argument) -> true ; Distinct)|Tests], Tail) :-
    foldl(differs(Argument), Arguments, var(Argument), Distinct),
    simple_arguments(Arguments, Tests, Tail).

differs(Argument, Other, Test, (Test, Argument \== Other)).

%!  set_wrappers(+Source:atom, +Wrappers:list) is det.
%
%   The predicates of Source have just these wrappers from now on. One that keeps a wrapper is never
%   without it, since other threads may be calling.

set_wrappers(Source, Wrappers) :-
    findall(PI, ( file_record(Source, wrapper(Head, _, _)), indicator_head(PI, Head) ), Old),
    findall(PI, ( member(wrapper(Head, _, _), Wrappers), indicator_head(PI, Head) ), New),
    drop_records(Source, wrapper(_, _, _)),
    forall(member(Wrapper, Wrappers), add_record(Source, Wrapper)),
    restore_wrappers(Source),
    sort(Old, OldSet),
    sort(New, NewSet),
    ord_subtract(OldSet, NewSet, Gone),
    forall(( member(PI, Gone), \+ is_wrapped_by_another(PI) ), unwrap(PI)).

is_wrapped_by_another(PI) :-
    indicator_head(PI, Head),
    file_record(_, wrapper(Head, _, _)).

unwrap(PI) :-
    indicator_head(PI, Module:Head),
    (   current_module(Module)
    ->  remove_wrapper(Module:Head, sto)
    ;   true
    ).

%!  restore_wrappers(+Source:atom) is det.
%
%   Installs the wrappers on record. That of a table ends up inside ours, or a suspended call would go
%   on without the flag.

restore_wrappers(Source) :-
    forall(file_record(Source, wrapper(Head, Wrapped, Body)), set_wrapper(Head, sto, Wrapped, Body)).
