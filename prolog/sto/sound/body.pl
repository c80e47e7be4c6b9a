:- module(sto_sound_goals,
          [ body//3,                    % +Goal, +In, -Body
            goals//4,                   % +Goals, +In, -Bodies, ?Tail
            goal_site/3,                % +Goal, +In, -Occurrences
            check//3                    % +Goal, +In, -Policy
          ]).
:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../program/body', [inner_goal/2, unification_sides/5]).
:- use_module('../base/goals', [goals_body/2, is_among/2]).
:- use_module('../check/sites/cause', [site_cause/4, site_path/3]).
:- use_module(builtins, [checked_builtin/5, checked_output/3]).
:- use_module(callbacks, [keeps_its_goal/1]).
:- use_module(equations, [check_goals/4, split_occurrences/4, variables_check/5]).
:- use_module(guard, [checked_equation/4, flagged_goal/4, guarded_goal/4, place_policy/5]).
:- use_module(plan,
              [call_target/4, checks_in_library/2, plan_program/2, plan_settings/2, version_call/5]).
:- use_module(wrappers, [simple_call/3]).
:- autoload('../source/location', [source_location/4]).
:- use_module('../program/records').

/** <module> From the normal form back to Prolog, with the checks in place

In is in(Plan, Findings, place(PredicateIndicator, ClauseNumber, Clause, Modes)), where Findings is
the sites and edges of the clause. The grammar rules collect a note for all that they change:
needs(Version) for a call of one, and check(PI, ClauseNumber, Path, Kind, Reason, Modes).
*/

%!  body(+Goal, +In, -Body)// is det.
%!  goals(+Goals:list, +In, -Bodies:list, ?Tail:list)// is det.

body(Goal, In, Body) -->
    goal(Goal, In, Goals, []),
    { goals_body(Goals, Body) }.

goals([], _, Tail, Tail) --> [].
goals([Goal|Goals], In, Bodies, Tail) -->
    goal(Goal, In, Bodies, Middle),
    goals(Goals, In, Middle, Tail).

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
    (   { goal_site(unify(At, A, B), In, Occurrences) }
    ->  check(unify(At, A, B), In, Policy),
        { unification(A, B, Occurrences, Policy, In, Bodies, Tail) }
    ;   { Bodies = [A = B|Tail] }
    ).
goal(call(At, Index, Arguments), In, [Body|Tail], Tail) -->
    { At = #at{id:Id, goal:Module:Goal},
      In = in(Plan, Findings, _)
    },
    (   { memberchk(#site{goal:Id}, Findings) }
    ->  check(call(At, Index, Arguments), In, Policy),
        { checked_call(Plan, Index, Policy, Module:Goal, Checked),
          from_home(In, Module:Checked, Body)
        }
    ;   { (   memberchk(#edge{goal:Id, callee:Node}, Findings)
          ->  call_target(Plan, Index, to(Node), Target)
          ;   call_target(Plan, Index, none, Target)
          )
        },
        targeted(Target, call(At, Index, Arguments), In, Body)
    ).
goal(unknown(At, Reason, Arguments), In, [Body|Tail], Tail) -->
    { arg(3, At, Qualified) },
    (   { goal_site(unknown(At, Reason, Arguments), In, _) }
    ->  check(unknown(At, Reason, Arguments), In, Policy),
        { unknown(Reason, Qualified, Policy, In, Guarded) }
    ;   { Guarded = Qualified }
    ),
    { from_home(In, Guarded, Body) }.
goal(meta(At, Rebuilt, Model), In, [Body|Tail], Tail) -->
    meta(meta(At, Rebuilt, Model), In, Qualified),
    { from_home(In, Qualified, Body) }.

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

from_home(In, Module:Goal, Body) :-
    (   home(In, Module),
        nonvar(Goal)
    ->  Body = Goal
    ;   Body = Module:Goal
    ).

home(in(Plan, _, _), Home) :-
    plan_settings(Plan, settings(Home, _, _)).

has_trait(Plan, Trait) :-
    plan_settings(Plan, settings(_, _, Traits)),
    memberchk(Trait, Traits).

% A goal that wakes between the two parts would see only the first.
unification(A, B, Occurrences, Policy, in(Plan, _, Place), Goals, Tail) :-
    unification_sides(A, B, Value, Pattern, _),
    (   var(Pattern)
    ->  Place = place(_, _, #clause{arguments:Arguments}, _),
        variables_check(Value, Pattern, Policy, Arguments, Checked),
        Goals = [Checked|Tail]
    ;   has_trait(Plan, coroutines)
    ->  checked_equation(Policy, A, B, Checked),
        Goals = [Checked|Tail]
    ;   split_occurrences(Pattern, Occurrences, Safe, Pairs),
        Goals = [Value = Safe|Checks],
        check_goals(Pairs, Policy, Checks, Tail)
    ).

checked_call(Plan, Index, Policy, Module:Goal, Checked) :-
    plan_program(Plan, program(Predicates)),
    arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}),
    plan_settings(Plan, settings(_, _, Traits)),
    (   Kind == builtin,
        checked_builtin(PI, Goal, Policy, Traits, Special)
    ->  Checked = Special
    ;   guarded_goal(Policy, Module, Goal, Checked)
    ).

targeted(written, call(#at{goal:Qualified}, _, _), In, Body) -->
    !,
    { from_home(In, Qualified, Body) }.
targeted(guarded, Call, In, Body) -->
    !,
    check_inside(Call, In, Policy),
    { Call = call(#at{goal:Module:Goal}, _, _),
      guarded_goal(Policy, Module, Goal, Guarded),
      from_home(In, Module:Guarded, Body)
    }.
targeted(Version, Call, In, Body) -->
    [needs(Version)],
    { Call = call(#at{goal:Module:_}, _, Arguments),
      arg(1, In, Plan),
      version_call(Plan, Version, Module, Arguments, Body)
    },
    (   { checks_in_library(Plan, Version) }
    ->  check_inside(Call, In, _)
    ;   []
    ).

check_inside(Call, In, Policy) -->
    { Call = call(_, Index, _),
      arg(1, In, Plan),
      plan_program(Plan, program(Predicates)),
      arg(Index, Predicates, #predicate{indicator:PI})
    },
    noted(Call, library_call-inside(PI), In, Policy).

% The wrapper of a dynamic predicate is not relied on, since abolish/1 removes it.
unknown(Reason, Module:Goal, Policy, in(Plan, _, _), Module:Guarded) :-
    (   Reason = dynamic(PI),
        has_trait(Plan, Reason),
        simple_call(PI, Goal, Test)
    ->  guarded_goal(Policy, Module, Goal, Flagged),
        Guarded = (Test -> Goal ; Flagged)
    ;   Reason == variable_goal,
        subsumes_term((_ ; _), Goal)
    ->  Guarded = sto_sound_guard:sound_call(Policy, Module:Goal, [])
    ;   guarded_goal(Policy, Module, Goal, Guarded)
    ).

% Built-ins that take goals

meta(Meta, In, Module:Body) -->
    { Meta = meta(#at{goal:Module:Goal}, Rebuilt-Holes, _) },
    (   { Holes == fixed ; keeps_its_goal(Goal) ; may_gain_a_cut(Holes) }
    ->  (   { leads_to_site(Meta, Holes, In) }
        ->  check(Meta, In, Policy),
            { guarded_meta(Holes, Policy, Module, Goal, Body) }
        ;   { Body = Goal }
        )
    ;   { fresh_holes(Rebuilt, Holes, New, Variables),
          phrase(fill(Holes, Variables, In, Module), Notes)
        },
        notes(Notes),
        { (   Notes == []
          ->  Filled = Goal
          ;   Filled = New
          )
        },
        (   { goal_site(Meta, In, _) }
        ->  check(Meta, In, Policy),
            { (   checked_output(Filled, Policy, Checked)
              ->  Body = Checked
              ;   flagged_goal(Policy, Module, Filled, Body)
              )
            }
        ;   { Body = Filled }
        )
    ).

notes(Notes, All, Tail) :-
    append(Notes, Tail, All).

% A goal argument is compiled when it is called, and a variable in it may be a cut by then.
may_gain_a_cut(Holes) :-
    member(hole(_, _, Body), Holes),
    Body \= unknown(_, _, _),
    Body \= meta(_, _, _),
    control_leaf(Body, unknown(#at{goal:_:Goal}, _, _)),
    var(Goal),
    !.

control_leaf(Goal, Leaf) :-
    (   compound(Goal),
        \+ arg(1, Goal, #at{})
    ->  inner_goal(Goal, Inner),
        control_leaf(Inner, Leaf)
    ;   Leaf = Goal
    ).

% What runs later than a goal that cannot be rebuilt is a hook, which has a wrapper of its own.
leads_to_site(Goal, Holes, In) :-
    (   compound(Goal),
        arg(1, Goal, #at{id:Id}),
        arg(2, In, Findings),
        member(Finding, Findings),
        arg(2, Finding, Id)
    ->  true
    ;   \+ ( Goal = later(_, _), Holes == fixed ),
        inner_goal(Goal, Inner),
        leads_to_site(Inner, Holes, In)
    ->  true
    ).

guarded_meta(Holes, Policy, Module, Goal, Guarded) :-
    (   Holes \== fixed,
        \+ keeps_its_goal(Goal)
    ->  Guarded = sto_sound_guard:sound_call(Policy, Module:Goal, [])
    ;   guarded_goal(Policy, Module, Goal, Guarded)
    ).

% The clause serves other versions too, so its holes stay open.
fresh_holes(Rebuilt, Holes, New, Variables) :-
    maplist(arg(1), Holes, Old),
    term_variables(Rebuilt, All),
    exclude(is_among(Old), All, Kept),
    copy_term(Kept-Old-Rebuilt, Kept-Variables-New).

fill([], [], _, _) --> [].
fill([hole(_, Role, Goal)|Holes], [Variable|Variables], In, Module) -->
    body(Goal, In, Body),
    { (   home(In, Module)
      ->  Qualified = Body
      ;   home(In, Home),
          Qualified = Home:Body
      ),
      filling(Role, Goal, Qualified, Variable)
    },
    fill(Holes, Variables, In, Module).

filling(inline, Goal, Body, Filling), control_leaf(Goal, cut) =>
    Filling = call(Body).
filling(exists(Bound, Quantified), _, Body, Filling) =>
    term_variables(Bound-Quantified, Old),
    term_variables(Old-Body, All),
    append(Old, Added, All),
    term_variables(Bound-Body, Used),
    include(is_among(Old), Used, Kept),
    (   Kept == Old
    ->  Filling = (Bound-Added)^Body
    ;   Filling = (Bound-Added)^(nonvar(Old-[]), Body)  % The order of solutions follows these.
    ).
filling(_, _, Body, Filling) =>
    Filling = Body.

% Checks

%!  goal_site(+Goal, +In, -Occurrences:list) is semidet.
%
%   Goal, or `head`, needs a check.

goal_site(Goal, in(_, Findings, _), Occurrences) :-
    (   Goal == head
    ->  Id = 0
    ;   arg(1, Goal, #at{id:Id})
    ),
    memberchk(#site{goal:Id, occurrences:Occurrences}, Findings).

%!  check(+Goal, +In, -Policy)// is det.
%
%   Notes that Goal, or `head`, gets a check, which is to follow Policy.

check(Goal, In, Policy) -->
    { arg(1, In, Plan),
      plan_program(Plan, Program),
      site_cause(Goal, Program, Kind, Reason)
    },
    noted(Goal, Kind-Reason, In, Policy).

noted(Goal, Kind-Reason, in(Plan, _, place(PI, Number, Clause, Modes)), Policy) -->
    { (   Goal \== head,
          arg(1, Goal, #at{id:Id}),
          Id > 1000                     % The paths of a longer clause would take quadratic space.
      ->  Path = []
      ;   site_path(Goal, Clause, Path)
      ),
      arg(1, Clause, Source),
      plan_settings(Plan, settings(_, OnCycle, _)),
      policy(OnCycle, PI, Source, Path, Policy)
    },
    [check(PI, Number, Path, Kind, Reason, Modes)].

policy(OnCycle, PI, Source, Path, Policy) :-
    (   OnCycle == error,
        Source = written(Ref, _, Written),
        source_location(Ref, Written, Path, Location),
        _{file:File, line:Line} :< Location
    ->  place_policy(OnCycle, PI, File, Line, Policy)
    ;   OnCycle == error,
        source_location(File, Line)
    ->  place_policy(OnCycle, _, File, Line, Policy)
    ;   place_policy(OnCycle, PI, none, 0, Policy)
    ).
