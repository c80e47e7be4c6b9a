:- module(sto_mode_lambdas,
          [ localise_lambdas/2          % +Program, -Rewritten
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4]).
:- use_module(library(occurs), [contains_var/2, sub_term/2]).
:- use_module('../../base/goals', [goal_arguments/2]).
:- use_module('../../program/reader', [inner_goal/2, program_predicate/3]).
:- use_module(rewrite,
              [ goal_terms/2, rewrite_inner_goals//3, rewrite_program/3, rewriting_program/2,
                variant_index/4, with_parts/4
              ]).
:- use_module('../../program/records').

/** <module> Keeping a lambda's own variables out of the clause that it stands in

The reader passes a closure as closure(V1, ...), with all its variables. For `[X, Y]>>succ(X, Y)`
that argument would never be ground. But a lambda is copied before each call, so nothing binds X or
Y, and the callee may as well have variables of its own for them.

A _slot_ is slot(Index, Position, N): the Nth variable of the closure at that Position of the
predicate Index. A slot that is only ever copied is dropped from a call, in one of two ways:

  | `unbound` | The caller has not touched the variable yet, so the callee gets a new one. |
  | `unknown` | It is a parameter of the lambda, and the callee assumes nothing about it. |

Any other slot is `passed`. The call goes to a variant of the callee, whose heads lack the dropped
slots. Its key has Position-Fates for each closure, with one of these three atoms for each slot.
*/

%!  localise_lambdas(+Program, -Rewritten) is det.

localise_lambdas(Program, Rewritten) :-
    rewrite_program(rewritten_clauses, Program, Rewritten).

rewritten_clauses(Rewriting, Fates, #predicate{clauses:Clauses}, Rewritten) :-
    maplist(rewritten_clause(Rewriting, Fates), Clauses, Rewritten).

rewritten_clause(Rewriting, Fates, Clause, Rewritten) :-
    Clause = #clause{arguments:Head, body:Body},
    foldl(keep_slots([passed]), Fates, Head, Arguments),
    foldl(keep_slots([passed, unknown]), Fates, Head, Touched),
    goal(Rewriting, Body, New, Touched, _),
    with_parts(Clause, Arguments, New, Rewritten).

keep_slots(Kept, Position-Fates, Arguments0, Arguments) :-
    nth1(Position, Arguments0, Closure, Others),
    goal_arguments(Closure, Variables),
    foldl(keep_slot(Kept), Fates, Variables, Remaining, []),
    Shorter =.. [closure|Remaining],
    nth1(Position, Arguments, Shorter, Others).

keep_slot(Kept, Fate, Variable) -->
    (   { memberchk(Fate, Kept) }
    ->  [Variable]
    ;   []
    ).

% The rules below thread the terms that the head and the goals so far have touched.

goal(Rewriting, Goal, Rewritten, Touched0, Touched) :-
    (   Goal = and([effect(copy, [Renamed, Copy, _]), effect(bind, [Same, Copies])|Goals]),
        Copy == Same
    ->  foldl(copy_if_touched(Touched0), Renamed, Copies, Copying, Goals),
        rewrite_inner_goals(goal(Rewriting), and(Copying), Rewritten, Touched0, Touched)
    ;   Goal = call(At, Index, Arguments),
        call_fates(Rewriting, Index, Arguments, Touched0, Fates)
    ->  foldl(keep_slots([passed]), Fates, Arguments, Passed),
        variant_index(Rewriting, Index, Fates, Variant),
        Rewritten = call(At, Variant, Passed),
        Touched = [Passed|Touched0]
    ;   goal_terms(Goal, Terms),
        rewrite_inner_goals(goal(Rewriting), Goal, Rewritten, Touched0, Touched1),
        Touched = [Terms|Touched1]
    ).

% The copy of an unbound variable is a new variable, which needs no goal.
copy_if_touched(Touched, Variable, Copy) -->
    (   { contains_var(Variable, Touched) }
    ->  [effect(copy, [Variable, Copy])]
    ;   []
    ).

% Fails if the call drops no slot.
call_fates(Rewriting, Index, Arguments, Touched, Fates) :-
    rewriting_program(Rewriting, Program),
    program_predicate(Program, Index, #predicate{closures:Closures}),
    Closures \== [],
    findall(Position-List,
            ( member(Position-Skeleton, Closures),
              nth1(Position, Arguments, Closure, Others),
              term_variables(Skeleton, Slots),
              findall(Fate,
                      ( nth1(N, Slots, Slot),
                        arg(N, Closure, Variable),
                        (   is_only_copied(Program, [slot(Index, Position, N)], [])
                        ->  copied_fate(Variable, Others-Touched, Slot, Skeleton, Fate)
                        ;   Fate = passed
                        )
                      ),
                      List)
            ),
            Fates),
    once(( member(_-List, Fates), member(Fate, List), Fate \== passed )).

copied_fate(Variable, Touched, Slot, Skeleton, Fate) :-
    (   \+ contains_var(Variable, Touched)
    ->  Fate = unbound
    ;   sub_term(Lambda, Skeleton),
        subsumes_term(_>>_, Lambda),
        Lambda = (Parameters>>_),
        contains_var(Slot, Parameters)
    ->  Fate = unknown
    ;   Fate = passed
    ).

% Each of the slots is only copied, or handed on to slots of which the same is true.
is_only_copied(_, [], _).
is_only_copied(Program, [Slot|Slots], Checked) :-
    (   memberchk(Slot, Checked)
    ->  is_only_copied(Program, Slots, Checked)
    ;   findall(Use, slot_use(Program, Slot, Use), Uses),
        \+ memberchk(other, Uses),
        append(Uses, Slots, Pending),
        is_only_copied(Program, Pending, [Slot|Checked])
    ).

% Use is the slot of a callee that the variable is handed on to, or `other` for any use but a copy.
slot_use(Program, slot(Index, Position, N), Use) :-
    program_predicate(Program, Index, #predicate{clauses:Clauses}),
    member(#clause{arguments:Head, body:Body}, Clauses),
    nth1(Position, Head, Closure),
    (   var(Closure)                    % A clause that could not be read.
    ->  Use = other
    ;   arg(N, Closure, Variable),
        any_goal(Body, Goal),
        variable_use(Goal, Program, Variable, Use)
    ).

any_goal(Goal, Goal).
any_goal(Body, Goal) :-
    inner_goal(Body, Inner),
    any_goal(Inner, Goal).

variable_use(effect(copy, [_, _, Shared]), _, Variable, Use) =>
    contains_var(Variable, Shared),
    Use = other.
variable_use(call(_, Index, Arguments), Program, Variable, Use) =>
    nth1(Position, Arguments, Argument),
    contains_var(Variable, Argument),
    (   program_predicate(Program, Index, #predicate{closures:Closures}),
        memberchk(Position-_, Closures)
    ->  arg(N, Argument, Same),
        Same == Variable,
        Use = slot(Index, Position, N)
    ;   Use = other
    ).
variable_use(Goal, _, Variable, Use) =>
    goal_terms(Goal, Terms),
    contains_var(Variable, Terms),
    Use = other.
