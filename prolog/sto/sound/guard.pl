:- module(sto_sound_guard,
          [ place_policy/5,             % +OnCycle, ?PredicateIndicator, +File, +Line, -Policy
            guarded_goal/4,             % +Policy, +Module, ?Goal, -Guarded
            flagged_goal/4,             % +Policy, +Module, +Goal, -Flagged
            checked_equation/4,         % +Policy, ?A, ?B, -Goal
            sound_call/3,               % +Policy, +Closure, +Extra
            sound_phrase/4              % +Policy, +Body, ?List, ?Rest
          ]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/goals', [extended_goal/3, goal_arguments/2, goal_key/3]).
:- use_module(callbacks, [with_own_closures/4]).
:- use_module(runtime, [is_covered/2, under_flag/2, without_flag/1]).

/** <module> Making a goal sound with no analysis

This serves where the analysis has nothing to say: for a goal that is built at run time, a call of
another file, or a clause of a multifile predicate. Policies are those of runtime.pl.
*/

%!  place_policy(+OnCycle:oneof([fail,error]), ?PredicateIndicator, +File, +Line, -Policy) is det.
%
%   Policy is that of a check at this place. File is `none` if it is not known.

place_policy(fail, _, _, _, fail).
place_policy(error, PI, File, Line, error(context(PI, Place))) :-
    (   File == none
    ->  true
    ;   atomic_list_concat([File, :, Line], Place)
    ).

%!  sound_call(+Policy, +Closure:pair, +Extra:list) is nondet.
%
%   call/N of Module:Closure, on finite terms.

sound_call(Policy, Qualified, Extra) :-
    strip_module(Qualified, Module, Closure),
    (   callable(Closure),
        Closure \= _:_
    ->  extended_goal(Closure, Extra, Goal),
        (   \+ is_callable_throughout(Goal)
        ->  call(Module:Goal)
        ;   rewritten(Goal, Policy, Module, Guarded)
        ->  call(Module:Guarded)
        ;   is_covered(Policy, Module:Goal)
        ->  call(Module:Goal)
        ;   with_own_closures(Policy, Module, Goal, Inner),
            under_flag(Policy, Module:Inner)
        )
    ;   Call =.. [call, Qualified|Extra],
        under_flag(Policy, Call)
    ).

% The error for a body that is not callable must show it as it was.
is_callable_throughout(Goal) :-
    (   var(Goal)
    ->  true
    ;   control(Goal, Parts, _, _)
    ->  all_callable(Parts)
    ;   callable(Goal)
    ).

all_callable([]).
all_callable([Goal|Goals]) :-
    is_callable_throughout(Goal),
    all_callable(Goals).

%!  sound_phrase(+Policy, +Body:pair, ?List, ?Rest) is nondet.
%
%   phrase/3 of Module:Body, on finite terms.

sound_phrase(Policy, Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body),
    (   nonvar(Body),
        Body \= _:_
    ->  phrase(=, List, _),
        phrase(=, Rest, _),
        dcg_translate_rule((start --> Body), Clause),
        (   Clause = (start(S0, S) :- Goal)
        ->  true
        ;   Clause = start(S0, S),
            Goal = true
        ),
        (   var(S0),
            S0 \== S
        ->  S0-S = List-Rest,
            sound_call(Policy, Module:Goal, [])
        ;   sound_call(Policy, Module:(List = S0, Rest = S, Goal), [])
        )
    ;   under_flag(Policy, phrase(Qualified, List, Rest))
    ).

% What callbacks.pl puts in the place of a closure.
:- public back/2, back/3, back/4, back/5, back/6, back_to_grammar/4.

back(Policy, Goal) :- without_flag(sound_call(Policy, Goal, [])).
back(Policy, Closure, A) :- without_flag(sound_call(Policy, Closure, [A])).
back(Policy, Closure, A, B) :- without_flag(sound_call(Policy, Closure, [A, B])).
back(Policy, Closure, A, B, C) :- without_flag(sound_call(Policy, Closure, [A, B, C])).
back(Policy, Closure, A, B, C, D) :- without_flag(sound_call(Policy, Closure, [A, B, C, D])).

back_to_grammar(Policy, Body, List, Rest) :-
    without_flag(sound_phrase(Policy, Body, List, Rest)).

%!  guarded_goal(+Policy, +Module:atom, ?Goal, -Guarded) is det.
%
%   In Module, Guarded does on finite terms what Goal does. It has the same cuts and variables.

guarded_goal(Policy, Module, Goal, Guarded) :-
    (   var(Goal)
    ->  Guarded = sto_sound_guard:sound_call(Policy, Module:Goal, [])
    ;   \+ callable(Goal)
    ->  Guarded = Goal
    ;   rewritten(Goal, Policy, Module, Rewritten)
    ->  Guarded = Rewritten
    ;   with_own_closures(Policy, Module, Goal, Inner),
        Guarded = (   sto_sound_runtime:is_covered(Policy, Module:Goal)
                  ->  Goal
                  ;   sto_sound_runtime:under_flag(Policy, Module:Inner)
                  )
    ).

%!  flagged_goal(+Policy, +Module:atom, +Goal, -Flagged) is det.

flagged_goal(Policy, Module, Goal, sto_sound_runtime:under_flag(Policy, Module:Goal)).

%!  checked_equation(+Policy, ?A, ?B, -Goal) is det.
%
%   Goal is A = B on finite terms.

checked_equation(fail, A, B, unify_with_occurs_check(A, B)).
checked_equation(error(Context), A, B,
                 sto_sound_runtime:checked_unification(error(Context), A, B)).

control((A, B), [A, B], (C, D), [C, D]).
control((A ; B), [A, B], (C ; D), [C, D]).
control('|'(A, B), [A, B], (C ; D), [C, D]).
control((A -> B), [A, B], (C -> D), [C, D]).
control((A *-> B), [A, B], (C *-> D), [C, D]).
control(\+ A, [A], \+ B, [B]).

% Fails for a goal that needs only to be run under the flag, unless it is sound itself.
rewritten(Goal, Policy, Module, Guarded) :-
    (   control(Goal, Parts, Guarded, GuardedParts)
    ->  guarded_goals(Parts, Policy, Module, GuardedParts)
    ;   goal_key(Goal, Name, Arity),
        (   needs_no_check(Name, Arity)
        ->  Guarded = Goal
        ;   special(Goal, Policy, Module, Special),
            is_built_in(Module:Goal)
        ->  Guarded = Special
        ;   Name == call
        ->  goal_arguments(Goal, [Closure|Extra]),
            Guarded = sto_sound_guard:sound_call(Policy, Module:Closure, Extra)
        ;   runs_goals(Module:Goal)
        ->  with_own_closures(Policy, Module, Goal, Inner),
            flagged_goal(Policy, Module, Inner, Guarded)
        )
    ).

guarded_goals([], _, _, []).
guarded_goals([Goal|Goals], Policy, Module, [Guarded|More]) :-
    guarded_goal(Policy, Module, Goal, Guarded),
    guarded_goals(Goals, Policy, Module, More).

special(Other:Goal, Policy, _, Guarded) :-
    (   atom(Other)
    ->  guarded_goal(Policy, Other, Goal, Inner),
        Guarded = Other:Inner
    ;   Guarded = sto_sound_guard:sound_call(Policy, Other:Goal, [])
    ).
special(A = B, Policy, _, Goal) :-
    checked_equation(Policy, A, B, Goal).
special(A \= B, Policy, _, \+ Goal) :-
    checked_equation(Policy, A, B, Goal).
special(clause(Head, Body), Policy, Module,
        sto_sound_runtime:checked_clause(Policy, Module:Head, Body, [])).
special(clause(Head, Body, Ref), Policy, Module,
        sto_sound_runtime:checked_clause(Policy, Module:Head, Body, [Ref])).
special(phrase(Body, List), Policy, Module,
        sto_sound_guard:sound_phrase(Policy, Module:Body, List, [])).
special(phrase(Body, List, Rest), Policy, Module,
        sto_sound_guard:sound_phrase(Policy, Module:Body, List, Rest)).
special(shift(Ball), _, _, shift(Ball)).        % It would take the flag with it to reset/3.

% A module may have a predicate of its own under the name of a built-in that is not ISO's.
is_built_in(Module:Goal) :-
    (   Goal = _:_
    ->  true
    ;   predicate_attribute(Module:Goal, system, 1)
    ).

needs_no_check(!, 0).
needs_no_check($, 0).
needs_no_check(true, 0).
needs_no_check(fail, 0).
needs_no_check(false, 0).
needs_no_check(var, 1).
needs_no_check(nonvar, 1).
needs_no_check(atom, 1).
needs_no_check(atomic, 1).
needs_no_check(number, 1).
needs_no_check(integer, 1).
needs_no_check(compound, 1).
needs_no_check(is, 2).
needs_no_check(<, 2).
needs_no_check(>, 2).
needs_no_check(=<, 2).
needs_no_check(>=, 2).
needs_no_check(=:=, 2).
needs_no_check(=\=, 2).
needs_no_check(==, 2).
needs_no_check(\==, 2).

% Even if the flag is on, their goals may run when it is off again, or call clause/2.
runs_goals(Module:Goal) :-
    (   Goal = when(_, _)
    ->  true
    ;   is_built_in(Module:Goal),
        predicate_attribute(Module:Goal, meta_predicate, Declaration),
        arg(_, Declaration, Specifier),
        memberchk(Specifier, [0, ^])
    ->  true
    ).
