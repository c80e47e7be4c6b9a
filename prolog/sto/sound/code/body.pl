:- module(sto_sound_body,
          [ body//3,                    % +Goal, +In, -Body
            goals//4                    % +Goals, +In, -Bodies, ?Tail
          ]).
:- use_module(library(apply), [exclude/3, include/3]).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module('../../base/goals', [goals_body/2, is_among/2]).
:- use_module('../../program/body', [goal_place/2, inner_goal/2, unification_sides/5]).
:- use_module('../runtime', [inherited_policy/2]).
:- use_module(builtins, [checked_output/3, has_property/2]).
:- use_module(calls, [call_goal//4, dispatched//4, flagged//4, unknown_goal//4]).
:- use_module(context).
:- use_module(equations,
              [checked_equation/4, pending_checks/5, split_occurrences/4, variables_check/5]).
:- use_module(unanalysed, [with_own_closures/4]).

/** <module> From a body in normal form back to Prolog, with the checks in place

The grammar rules collect the notes that context.pl describes.
*/

%!  body(+Goal, +In:in, -Body)// is det.
%!  goals(+Goals:list, +In:in, -Bodies:list, ?Tail:list)// is det.

body(Goal, In, Body) -->
    goal(Goal, In, Goals, []),
    { goals_body(Goals, Body) }.

goals([], _, Tail, Tail) --> [].
goals([Goal|Goals], In, Bodies, Tail) -->
    goal(Goal, In, Bodies, Middle),
    { (   Goal = meta(_, Rebuilt-_, _),
          Rebuilt == ($),
          last(Goals, unify(_, _, _))
      ->  End = [true|Tail]             % As a last call, the check would get the blame for failing.
      ;   End = Tail
      )
    },
    goals(Goals, In, Middle, End).

goal(and(Goals), In, Bodies, Tail) -->
    goals(Goals, In, Bodies, Tail).
goal(or(Goals), In, [Body|Tail], Tail) -->
    branches(Goals, In, Body).
goal(cases(Goals), In, [Body|Tail], Tail) -->
    cases(Goals, In, Body).
goal(soft([A, B, C]), In, [(If *-> Then ; Else)|Tail], Tail) -->
    body(A, In, If),
    body(B, In, Then),
    body(C, In, Else).
goal(not(Goal), In, [\+ Body|Tail], Tail) -->
    body(Goal, In, Body).
goal(cut, _, [!|Tail], Tail) --> [].
goal(unify(At, A, B), In, Bodies, Tail) -->
    (   { goal_site(unify(At, A, B), In, #site{occurrences:Occurrences}) }
    ->  check(unify(At, A, B), inline, In, Policy),
        unification(A = B, Occurrences, Policy, In, Bodies, Tail)
    ;   { Bodies = [A = B|Tail] }
    ).
goal(call(At, Index, Arguments), In, Bodies, Tail) -->
    call_goal(call(At, Index, Arguments), In, Bodies, Tail).
goal(unknown(At, Reason, Arguments), In, Bodies, Tail) -->
    unknown_goal(unknown(At, Reason, Arguments), In, Bodies, Tail).
goal(meta(At, Rebuilt, Model), In, Bodies, Tail) -->
    meta(meta(At, Rebuilt, Model), In, Bodies, Tail).

branches([], _, fail) --> [].
branches([Goal|Goals], In, Body) -->
    (   { Goals == [] }
    ->  body(Goal, In, Body)
    ;   { Body = (First ; Rest) },
        body(Goal, In, First),
        branches(Goals, In, Rest)
    ).

cases([Goal|Goals], In, Body) -->
    (   { Goals = [Consequent|Others] }
    ->  { Body = (If -> Then ; Else) },
        body(Goal, In, If),
        body(Consequent, In, Then),
        cases(Others, In, Else)
    ;   body(Goal, In, Body)
    ).

% Only compiled code can tell a goal that it wakes of the checks that are still to come.
unification(A = B, Occurrences, Policy, In, Goals, Tail) -->
    { In = #in{clause:Clause, is_term:IsTerm, on_cycle:OnCycle},
      unification_sides(A, B, Value, Pattern, _)
    },
    (   { nonvar(Value) ; IsTerm == true }
    ->  { checked_equation(Policy, A, B, Checked),
          Goals = [Checked|Tail]
        }
    ;   { var(Pattern) }
    ->  { Clause = #clause{arguments:Arguments},
          variables_check(Value, Pattern, Policy, Arguments, Checked),
          Goals = [Checked|Tail]
        }
    ;   note(needs(wakeups)),
        { split_occurrences(Pattern, Occurrences, Safe, Pairs),
          Goals = [Value = Safe|Checks],
          pending_checks([risk(Pairs, Policy)], OnCycle, [], Checks, Tail)
        }
    ).

% Built-ins that take goals

meta(Meta, In, Goals, Tail) -->
    { Meta = meta(#at{goal:Module:Goal}, _-Holes, Model) },
    (   { Goal == ($) }
    ->  note(needs(error_names)),
        { Goals = [$|Tail] }
    ;   { Holes \== fixed, must_be_compiled_late(Holes) }
    ->  dispatched(Meta, In, Goals, Tail)
    ;   { runs_elsewhere(Module:Goal, Model) }
    ->  hook_goals(Goal, In, Goals, Middle),
        handed_over(Meta, In, Middle, Tail)
    ;   { Holes == fixed ; has_property(Module:Goal, keeps_its_goal) }
    ->  (   { leads_to_site(Meta, Holes, In) }
        ->  flagged(Meta, In, Goals, Middle)
        ;   { Goals = [call(Module:Goal)|Middle] }
        ),
        { stale_test(In, Middle, Tail) }
    ;   filled(Meta, In, Goals, Tail)
    ).

% After a reload, a goal may exit in a way that the analysis ruled out. The flag that stale.pl
% then raises is lost where solutions are collected, or where the goal runs under the flag already.
stale_test(#in{epoch:Epoch, on_cycle:OnCycle},
           [sto_sound_stale:raise_flag_if_stale(Epoch, OnCycle)|Tail], Tail).

collects(collect(_, _)) => true.
collects(Model) =>
    \+ goal_place(Model, _),
    inner_goal(Model, Inner),
    collects(Inner),
    !.

% A goal argument is compiled when it is called. A variable in it may be a cut by then, and a number
% in it is an error before any of it runs.
must_be_compiled_late(Holes) :-
    member(hole(_, _, Body), Holes),
    \+ goal_place(Body, _),
    control_leaf(Body, unknown(#at{goal:_:Goal}, _, _)),
    \+ callable(Goal),
    !.

control_leaf(Goal, Leaf) :-
    (   compound(Goal),
        \+ goal_place(Goal, _)
    ->  inner_goal(Goal, Inner),
        control_leaf(Inner, Leaf)
    ;   Leaf = Goal
    ).

% The goal may run when this version is gone, or in another thread. A cleanup handler does neither.
runs_elsewhere(Goal, Model) :-
    has_property(Goal, runs_goals_later),
    (   has_property(Goal, delays)
    ->  true
    ;   \+ has_later_part(Model)
    ).

has_later_part(later(_, _)) => true.
has_later_part(Goal) =>
    \+ goal_place(Goal, _),
    inner_goal(Goal, Inner),
    has_later_part(Inner),
    !.

hook_goals(Goal, #in{on_cycle:OnCycle}, Goals, Tail) -->
    (   { Goal = put_attr(_, Module, _) }
    ->  (   { atom(Module), current_predicate(Module:attr_unify_hook/2) }
        ->  note(hook(Module, OnCycle)),
            { Goals = Tail }
        ;   { Goals = [sto_sound_attributes:check_hook(Module, OnCycle)|Tail] }
        )
    ;   { Goal = put_attrs(_, Attributes) }
    ->  { Goals = [sto_sound_attributes:check_hooks(Attributes, OnCycle)|Tail] }
    ;   { Goals = Tail }
    ).

handed_over(Meta, In, Goals, Tail) -->
    { Meta = meta(#at{goal:Module:Goal}, _-Holes, _) },
    (   { Holes == fixed, \+ has_property(Module:Goal, delays) }
    ->  (   { leads_to_site(Meta, Holes, In) }
        ->  flagged(Meta, In, Goals, Tail)
        ;   { Goals = [Module:Goal|Tail] }
        )
    ;   (   { goal_site(Meta, In, _), Goal \= when(_, _) }
        ->  { How = flag }
        ;   { How = linked }
        ),
        (   { leads_to_site(Meta, Holes, In) }
        ->  check(Meta, How, In, Policy)
        ;   { In = #in{on_cycle:OnCycle}, inherited_policy(OnCycle, Policy) }
        ),
        (   { Goal = thread_signal(_, _) }
        ->  note(needs(signals))
        ;   { functor(Goal, Name, _), memberchk(Name, [alarm, alarm_at]) }
        ->  note(needs(alarms))
        ;   note(needs(residuals))
        ),
        { with_own_closures(Policy, Module, Goal, Handed) },
        (   { Handed = when(Condition, Delayed) }
        ->  note(needs(coroutines)),
            { Call = sto_coroutines:finite_when(Condition, Module:Delayed) }
        ;   { Call = Module:Handed }
        ),
        { (   How == flag
          ->  Goals = [sto_sound_runtime:under_flag(Policy, Call)|Tail]
          ;   Goals = [Call|Tail]
          )
        }
    ).

% What runs later than a goal that cannot be rebuilt is a hook, which has a wrapper of its own.
leads_to_site(Goal, Holes, In) :-
    (   goal_place(Goal, #at{id:Id}),
        has_finding(Id, In)
    ->  true
    ;   \+ ( Goal = later(_, _), Holes == fixed ),
        inner_goal(Goal, Inner),
        leads_to_site(Inner, Holes, In)
    ->  true
    ).

filled(Meta, In, Goals, Tail) -->
    { Meta = meta(#at{goal:Module:Goal}, Rebuilt-Holes, Model),
      fresh_holes(Rebuilt, Holes, New, Variables)
    },
    fill(Holes, Variables, In),
    (   { Goal = $(_) }
    ->  note(needs(error_names)),
        { Goal = $(Written),
          New = $(Copy),
          Goals = [$(sto_sound_errors:in_place_of(Written, Copy))|Tail]
        }
    ;   { goal_site(Meta, In, _) }
    ->  (   { checked_output(Module:New, Output, Open) }
        ->  check(Meta, inline, In, Policy),
            { Output = Result-Wanted,
              checked_equation(Policy, Result, Wanted, Check),
              Goals = [Open|Middle],
              stale_test(In, Middle, [Check|Tail])
            }
        ;   check(Meta, flag, In, Policy),
            { Goals = [sto_sound_runtime:under_flag(Policy, Module:New)|Middle],
              stale_test(In, Middle, Tail)
            }
        )
    ;   { Holes = [hole(_, checked, _)] ; collects(Model) }
    ->  (   { checked_output(Module:New, Result-Wanted, Open) }
        ->  { Goals = [Open|Middle], stale_test(In, Middle, [Result = Wanted|Tail]) }
        ;   { Goals = [Module:New|Middle], stale_test(In, Middle, Tail) }
        )
    ;   { Holes = [hole(_, inline, _)] }
    ->  { Goals = [New|Tail] }
    ;   { Goals = [Module:New|Tail] }
    ).

% The clause serves other versions too, so its holes stay open.
fresh_holes(Rebuilt, Holes, New, Variables) :-
    hole_variables(Holes, Old),
    term_variables(Rebuilt, All),
    exclude(is_among(Old), All, Kept),
    copy_term(Kept-Old-Rebuilt, Kept-Variables-New).

hole_variables([], []).
hole_variables([hole(Variable, _, _)|Holes], [Variable|Variables]) :-
    hole_variables(Holes, Variables).

fill([], [], _) --> [].
fill([hole(_, Role, Goal)|Holes], [Variable|Variables], In) -->
    (   { Role == inline, \+ control_leaf(Goal, cut), \+ control_leaf(Goal, meta(_, ($)-_, _)) }
    ->  body(Goal, In, Variable)
    ;   { in_term(In, Inner), In = #in{layer:Layer} },
        body(Goal, Inner, Body),
        { filling(Role, Layer:Body, Variable) }
    ),
    fill(Holes, Variables, In).

filling(inline, Body, Filling) =>
    Filling = call(Body).
filling(exists(Bound, Quantified), Body, Filling) =>
    term_variables(Bound-Quantified, Old),
    term_variables(Old-Body, All),
    append(Old, Added, All),
    term_variables(Bound-Body, Used),
    include(is_among(Old), Used, Kept),
    (   Kept == Old
    ->  Filling = (Bound-Added)^Body
    ;   Filling = (Bound-Added)^(nonvar(Old-[]), Body)  % The order of solutions follows these.
    ).
filling(_, Body, Filling) =>
    Filling = Body.
