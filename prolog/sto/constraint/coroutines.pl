:- module(sto_coroutines,
          [ finite_dif/2,               % ?A, ?B
            finite_when/2,              % +Condition, :Goal
            when_condition/2,           % +Condition, -Open
            comparison_state/3,         % @A, @B, -State
            wake_waiting/1              % ?Variable
          ]).
:- use_module(library(when), [when/2]).
:- use_module('../base/native', []).

/** <module> dif/2 and when/2 that reason about finite terms

The usual dif/2 and when/2 take two terms to be unifiable even if their only unifier is cyclic,
unless the flag `occurs_check` is on. finite_dif/2 and finite_when/2 behave as the usual predicates
do under that flag, and never touch the flag. Keeping the terms finite is left to the caller, which
is a sound file or library(sto/dif).

As with the usual predicates, two terms are compared again only when a variable is bound that is a
whole side of an equation of their unifier. The residual goals are dif/2 and when/2.

The attribute `sto_coroutines` is either a list of disequations or, on a latch of finite_when/2, the
term waiting/2.
*/

:- meta_predicate finite_when(+, 0).

% The unifier as unifiable/3 gives it, which may be cyclic.
unifier(A, B, Unifier) :-
    (   current_prolog_flag(occurs_check, error)
    ->  catch(unifiable(A, B, Unifier), error(occurs_check(_, _), _), fail)
    ;   unifiable(A, B, Unifier)
    ).

% Binding the plain variables of a copy wakes nothing.
is_cyclic(Unifier) :-
    has_compound(Unifier),
    \+ ( copy_term_nat(Unifier, Copy), solve(Copy) ).

has_compound([_ = Value|Unifier]) :-
    (   compound(Value)
    ->  true
    ;   has_compound(Unifier)
    ).

solve([]).
solve([Variable = Value|Unifier]) :-
    unify_with_occurs_check(Variable, Value),
    solve(Unifier).

%!  comparison_state(@A, @B, -State) is det.
%
%   State is open(Unifier) if A and B differ and have a finite unifier, `cyclic` if they unify only
%   as cyclic terms, and `decided` if they are identical or do not unify.

comparison_state(A, B, State) :-
    (   unifier(A, B, Unifier)
    ->  (   Unifier == []
        ->  State = decided
        ;   is_cyclic(Unifier)
        ->  State = cyclic
        ;   State = open(Unifier)
        )
    ;   current_prolog_flag(occurs_check, false)
    ->  State = decided
    ;   State = cyclic                  % Under the flag, a cycle looks like a clash.
    ).

%!  finite_dif(?A, ?B) is semidet.
%
%   A and B never become identical. The constraint is dropped once they have no finite unifier.
%
%   To find that a unifier is cyclic takes a scan of its terms, which dif/2 never makes. So a large
%   unifier is scanned only when residual goals are asked for. Until then the constraint stays on
%   its variables, and rejects no finite terms.

finite_dif(A, B) :-
    (   var(A),
        atomic(B)
    ->  watch(A, disequation([A = B]))
    ;   atomic(A),
        nonvar(B)
    ->  A \== B
    ;   open_unifier(A, B, Unifier)
    ->  Unifier \== [],
        watched_variables(Unifier, Variables),
        watch_all(Variables, disequation(Unifier))
    ;   true
    ).

%   disequation(Unifier) says that not all equations of Unifier may come to hold. Its argument is
%   assigned as terms get bound, and ends as `decided`. Each variable that is a whole side of one of
%   the equations has the disequation in its attribute.

open_unifier(A, B, Unifier) :-
    unifier(A, B, Unifier),
    \+ ( has_compound(Unifier),
         sto_native:is_small_term(Unifier),
         is_cyclic(Unifier)
       ).

watched_variables(Unifier, Variables) :-
    variable_sides(Unifier, Sides),
    term_variables(Sides, Variables).

variable_sides([], []).
variable_sides([Left = Right|Unifier], Sides) :-
    (   var(Left)
    ->  Sides = [Left|Middle]
    ;   Sides = Middle
    ),
    (   var(Right)
    ->  Middle = [Right|Rest]
    ;   Middle = Rest
    ),
    variable_sides(Unifier, Rest).

watch_all([], _).
watch_all([Variable|Variables], Disequation) :-
    watch(Variable, Disequation),
    watch_all(Variables, Disequation).

watch(Variable, Disequation) :-
    (   get_attr(Variable, sto_coroutines, Others)
    ->  put_attr(Variable, sto_coroutines, [Disequation|Others])
    ;   put_attr(Variable, sto_coroutines, [Disequation])
    ).

unwatch_all([], _).
unwatch_all([Variable|Variables], Disequation) :-
    (   get_attr(Variable, sto_coroutines, Disequations)
    ->  without(Disequations, Disequation, Others),
        (   Others == []
        ->  del_attr(Variable, sto_coroutines)
        ;   put_attr(Variable, sto_coroutines, Others)
        )
    ;   true
    ),
    unwatch_all(Variables, Disequation).

without([], _, []).
without([First|Disequations], Disequation, Others) :-
    (   same_term(First, Disequation)
    ->  Others = Rest
    ;   Others = [First|Rest]
    ),
    without(Disequations, Disequation, Rest).

attr_unify_hook(waiting(_, _), _).
attr_unify_hook([Disequation|Disequations], Value) :-
    (   var(Value)
    ->  hand_over([Disequation|Disequations], Value)
    ;   true
    ),
    revise_all([Disequation|Disequations], Value).

hand_over([], _).
hand_over([Disequation|Disequations], Variable) :-
    (   Disequation = disequation(decided)
    ->  true
    ;   watch(Variable, Disequation)
    ),
    hand_over(Disequations, Variable).

% A constant brings no new variable and closes no cycle, so it calls for no new unifier.
revise_all([], _).
revise_all([Disequation|Disequations], Value) :-
    Disequation = disequation(Old),
    (   Old == decided
    ->  true
    ;   Old = [A = B]
    ->  (   ( compound(A) ; compound(B) )
        ->  revise(A, B, Disequation)
        ;   A \== B
        )
    ;   atomic(Value),
        open_equations(Old, New)
    ->  New \== [],
        setarg(1, Disequation, New)
    ;   sides(Old, [], Lefts, [], Rights),
        revise(Lefts, Rights, Disequation)
    ),
    revise_all(Disequations, Value).

% Fails if an equation has two sides that are bound and differ.
open_equations([], []).
open_equations([Equation|Equations], Open) :-
    Equation = (Left = Right),
    (   nonvar(Left),
        nonvar(Right)
    ->  Left == Right,
        Open = Rest
    ;   Open = [Equation|Rest]
    ),
    open_equations(Equations, Rest).

revise(A, B, Disequation) :-
    Disequation = disequation(Old),
    watched_variables(Old, Before),
    (   open_unifier(A, B, New)
    ->  New \== [],
        setarg(1, Disequation, New),
        watched_variables(New, After),
        other_variables(Before, After, Added),
        watch_all(Added, Disequation),
        other_variables(After, Before, Dropped),
        unwatch_all(Dropped, Disequation)
    ;   setarg(1, Disequation, decided),
        unwatch_all(Before, Disequation)
    ).

% Others are the members of Variables that are not in the set Known.
other_variables(Known, Variables, Others) :-
    term_variables(Known-Variables, All),
    after_prefix(Known, All, Others).

after_prefix([], Rest, Rest).
after_prefix([_|Prefix], [_|List], Rest) :-
    after_prefix(Prefix, List, Rest).

% A unifier lists the last binding first, so this reverses it into the order of the terms.
sides([], Lefts, Lefts, Rights, Rights).
sides([Left = Right|Unifier], Lefts0, Lefts, Rights0, Rights) :-
    sides(Unifier, [Left|Lefts0], Lefts, [Right|Rights0], Rights).

%!  finite_when(+Condition, :Goal) is nondet.
%
%   As when/2, but `?=(A, B)` also holds if A and B have no finite unifier. Goals wake in the order
%   that when/2 would give them, also among those that when/2 itself has delayed.

finite_when(Condition, Goal) :-
    (   \+ is_plain_test(Condition),
        when_condition(Condition, Open),
        compares(Open)
    ->  await(Open, goal(Goal))
    ;   when(Condition, Goal)
    ).

is_plain_test(nonvar(_)) => true.
is_plain_test(ground(_)) => true.
is_plain_test(_) => fail.

%!  when_condition(+Condition, -Open) is det.
%
%   Open is Condition without the parts that hold already, or `true`. Each disjunction in Open is a
%   term or(List). Raises the errors of when/2.

when_condition(Condition, Open) :-
    '$eval_when_condition'(Condition, Open).

compares(?=(_, _)).
compares((First, Second)) :-
    (   compares(First)
    ->  true
    ;   compares(Second)
    ).
compares(or([First|Others])) :-
    (   compares(First)
    ->  true
    ;   compares(or(Others))
    ).

%   await(+Condition, +Next) proceeds with Next once Condition holds. Next is one of
%
%     - goal(Goal)
%     - also(Condition, Next), for the rest of a conjunction
%     - first(Taken, Alternatives, Next), shared by the alternatives of a disjunction. The first
%       alternative that holds binds Taken.

await(nonvar(Term), Next) :-
    (   nonvar(Term)
    ->  proceed(Next)
    ;   suspend([Term], nonvar(Term), Next)
    ).
await(ground(Term), Next) :-
    (   nonground(Term, Variable)
    ->  suspend([Variable], ground(Term), Next)
    ;   proceed(Next)
    ).
await(?=(A, B), Next) :-
    (   comparison_state(A, B, open(Unifier))
    ->  variable_sides(Unifier, Variables),
        suspend(Variables, ?=(A, B), Next)
    ;   proceed(Next)
    ).
await((First, Second), Next) :-
    await(First, also(Second, Next)).
await(or(Alternatives), Next) :-
    await_each(Alternatives, first(_Taken, Alternatives, Next)).

await_each([], _).
await_each([Condition|Conditions], Next) :-
    await(Condition, Next),
    await_each(Conditions, Next).

proceed(goal(Goal)) :-
    call(Goal).
proceed(also(Condition, Next)) :-
    await(Condition, Next).
proceed(first(Taken, _, Next)) :-
    (   var(Taken)
    ->  Taken = true,
        proceed(Next)
    ;   true
    ).

%   To keep its turn among the goals of when/2, a goal has to wait in the attribute `when`. The goal
%   waits there behind a _latch_ of library(when): wake_det(Latch) calls the goal in the attribute
%   of Latch the first time only, and gives no residual goal.

:- public await/2.

suspend(Variables, Condition, Next) :-
    put_attr(Latch, sto_coroutines, waiting(Condition, Next)),
    put_attr(Latch, when, det(sto_coroutines:await(Condition, Next))),
    suspend_each(Variables, when:wake_det(Latch)).

suspend_each([], _).
suspend_each([Variable|Variables], Goal) :-
    '$suspend'(Variable, when, Goal),
    suspend_each(Variables, Goal).

%!  wake_waiting(?Variable) is nondet.
%
%   The goals of finite_when/2 that wait on Variable test their conditions again.

wake_waiting(Variable) :-
    (   get_attr(Variable, when, call(Goals))
    ->  wake_latches(Goals)
    ;   true
    ).

wake_latches((First, Second)) => wake_latches(First), wake_latches(Second).
wake_latches(_:Goal) => wake_latches(Goal).
wake_latches(wake_det(Latch)), get_attr(Latch, sto_coroutines, _) => when:wake_det(Latch).
wake_latches(_) => true.

%   A constraint on several variables must be shown only once. So attribute_goals//1 marks the
%   constraint as finished, which the caller undoes.

attribute_goals(Variable) -->
    { get_attr(Variable, sto_coroutines, Attribute) },
    (   { Attribute = waiting(Condition, Next) }
    ->  { put_attr(Variable, when, call(when:wake_det(_))) },
        when_goal(Next, Condition)
    ;   dif_goals(Attribute)
    ).

dif_goals([]) -->
    [].
dif_goals([Disequation|Earlier]) -->
    dif_goals(Earlier),
    (   { Disequation = disequation(Unifier),
          Unifier \== decided,
          setarg(1, Disequation, decided),
          compared_terms(Unifier, A, B),
          unifier(A, B, Current),
          \+ is_cyclic(Current)
        }
    ->  [dif(A, B)]
    ;   []
    ).

compared_terms(Unifier, A, B) :-
    (   Unifier = [A = B]
    ->  true
    ;   sides(Unifier, [], Lefts, [], Rights),
        A =.. [f|Lefts],
        B =.. [f|Rights]
    ).

when_goal(goal(Goal), Condition) -->
    { written_condition(Condition, Written) },
    [when(Written, Goal)].
when_goal(also(Second, Next), First) -->
    when_goal(Next, (First, Second)).
when_goal(first(Taken, Alternatives, Next), _) -->
    (   { var(Taken) }
    ->  { Taken = true },
        when_goal(Next, or(Alternatives))
    ;   []
    ).

written_condition(or([Only]), Written) =>
    written_condition(Only, Written).
written_condition(or([First|Others]), Written) =>
    Written = (Left ; Right),
    written_condition(First, Left),
    written_condition(or(Others), Right).
written_condition((First, Second), Written) =>
    Written = (Left, Right),
    written_condition(First, Left),
    written_condition(Second, Right).
written_condition(Test, Written) =>
    Written = Test.
