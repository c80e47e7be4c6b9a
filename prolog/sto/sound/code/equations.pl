:- module(sto_sound_equations,
          [ split_occurrences/4,        % +Pattern, +Occurrences, -Safe, -Pairs
            repeated_occurrences/3,     % +Pattern, +Seen, -Occurrences
            pending_checks/5,           % +Steps, +OnCycle, +Arguments, -Goals, ?Tail
            pairs_check/3,              % +Pairs, +Policy, -Goal
            checked_equation/4,         % +Policy, ?A, ?B, -Goal
            pending_mark/2,             % ?OnCycle, ?Mark
            variables_check/5,          % ?A, ?B, +Policy, +Arguments, -Goal
            moved_unification/4         % +Arguments, +Goal, -Argument, -Term
          ]).
:- use_module(library(lists), [append/3]).
:- use_module('../../base/goals', [goals_body/2, is_among/2]).

/** <module> Taking the equations at risk out of a unification

Pairs has Variable-New for each occurrence of a variable that a new one has replaced.
*/

%!  split_occurrences(+Pattern, +Occurrences:list(positive_integer), -Safe, -Pairs:list) is det.
%
%   Safe is Pattern with a new variable at each of Occurrences, which counts variables from the
%   left.

split_occurrences(Pattern, Occurrences, Safe, Pairs) :-
    sort(Occurrences, Sorted),
    split(Pattern, Safe, 1-Sorted, _, Pairs, []).

split(Term, Safe, Number-Wanted, State, Pairs, Tail) :-
    (   ( Wanted == [] ; atomic(Term) )
    ->  Safe-State-Pairs = Term-(Number-Wanted)-Tail
    ;   var(Term)
    ->  Next is Number + 1,
        (   Wanted = [Number|Later]
        ->  State-Pairs = (Next-Later)-[Term-Safe|Tail]
        ;   Safe-State-Pairs = Term-(Next-Wanted)-Tail
        )
    ;   compound_name_arguments(Term, Name, Arguments),
        split_all(Arguments, SafeArguments, Number-Wanted, State, Pairs, Tail),
        compound_name_arguments(Safe, Name, SafeArguments)
    ).

split_all([], [], State, State, Tail, Tail).
split_all([Term|Terms], [Safe|More], State0, State, Pairs, Tail) :-
    split(Term, Safe, State0, State1, Pairs, Middle),
    split_all(Terms, More, State1, State, Middle, Tail).

%!  repeated_occurrences(+Pattern, +Seen, -Occurrences:list(positive_integer)) is det.
%
%   The occurrences in Pattern of a variable that is in the term Seen, or further to the left.

repeated_occurrences(Pattern, Seen, Occurrences) :-
    term_variables(Seen, Old),
    findall(Repeats, ( mark(Old), repeats([Pattern], 1, Repeats) ), [Occurrences]).

mark([]).
mark([Variable|Variables]) :-
    put_attr(Variable, sto_sound_equations, seen),
    mark(Variables).

repeats([], _, []).
repeats([Term|Terms], Number, Repeats) :-
    (   var(Term)
    ->  (   get_attr(Term, sto_sound_equations, seen)
        ->  Repeats = [Number|Rest]
        ;   mark([Term]),
            Repeats = Rest
        ),
        Next is Number + 1,
        repeats(Terms, Next, Rest)
    ;   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        append(Arguments, Terms, Pending),
        repeats(Pending, Number, Repeats)
    ;   repeats(Terms, Number, Repeats)
    ).

%!  pending_checks(+Steps:list, +OnCycle:atom, +Arguments:list, -Goals:list, ?Tail:list) is det.
%
%   Goals finish a unification that was split, in a clause with these head Arguments. Each of Steps
%   is risk(Pairs, Policy), or safe(Pair) if it needs no check.
%
%   A binding may wake a goal before all pairs are unified. So the code after each binding starts
%   with a test `Variable \== Mark` for both sides of each pair that is left. The tests always
%   succeed, and features.pl reads them to finish the unification before it runs the goal.

pending_checks([], _, _, Tail, Tail).
pending_checks([Step|Steps], OnCycle, Arguments, Goals, Tail) :-
    pending_mark(OnCycle, Mark),
    step_marks([Step|Steps], Mark, 8, Goals, [Goal|Rest]),
    step_goal(Step, Steps, Mark, Arguments, Goal),
    pending_checks(Steps, OnCycle, Arguments, Rest, Tail).

% Marking only the next few steps keeps the code linear in their number.
step_marks(Steps, Mark, Most, Marks, Tail) :-
    (   Steps = [Step|Later],
        Most > 0
    ->  (   Step = safe(Pair)
        ->  Pairs = [Pair]
        ;   Step = risk(Pairs, _)
        ),
        pair_marks(Pairs, Mark, Marks, Middle),
        Fewer is Most - 1,
        step_marks(Later, Mark, Fewer, Middle, Tail)
    ;   Marks = Tail
    ).

pair_marks([], _, Tail, Tail).
pair_marks([A-B|Pairs], Mark, [A \== Mark, B \== Mark|Marks], Tail) :-
    pair_marks(Pairs, Mark, Marks, Tail).

%!  pending_mark(?OnCycle:atom, ?Mark:atom) is nondet.

pending_mark(fail, '$sto: unify this with its partner, or fail').
pending_mark(error, '$sto: unify this with its partner, or raise').

% The test for a constant is one instruction, and saves a call.
step_goal(safe(A-B), _, _, _, Goal) =>
    Goal = (A = B).
step_goal(risk([], _), _, _, _, Goal) =>
    Goal = true.
step_goal(risk([A-B], Policy), [], _, Arguments, Goal),
        handing_over(A, B, Policy, Arguments, Handed) =>
    Goal = Handed.
step_goal(risk(Pairs, Policy), Steps, Mark, _, Goal), Pairs \= [_, _, _, _|_] =>
    constant_pairs(Pairs, Steps, Mark, Tests, Equations),
    goals_body(Tests, AreConstants),
    goals_body(Equations, Unify),
    pairs_check(Pairs, Policy, Check),
    Goal = (AreConstants -> Unify ; Check).
step_goal(risk(Pairs, Policy), _, _, _, Goal) =>
    pairs_check(Pairs, Policy, Goal).

constant_pairs([], _, _, [], []).
constant_pairs([A-B|Pairs], Steps, Mark, [atomic(A)|Tests], [A = B|Equations]) :-
    step_marks([risk(Pairs, _)|Steps], Mark, 8, Equations, Rest),
    constant_pairs(Pairs, Steps, Mark, Tests, Rest).

%!  pairs_check(+Pairs:list, +Policy, -Goal) is det.
%!  checked_equation(+Policy, ?A, ?B, -Goal) is det.
%
%   Goal unifies each of Pairs, or A with B, on finite terms and in one step.

pairs_check(Pairs, Policy, Goal) :-
    (   Pairs = [A-B]
    ->  true
    ;   sides(Pairs, As, Bs),
        A =.. [all|As],
        B =.. [all|Bs]
    ),
    checked_equation(Policy, A, B, Goal).

sides([], [], []).
sides([A-B|Pairs], [A|As], [B|Bs]) :-
    sides(Pairs, As, Bs).

checked_equation(fail, A, B, unify_with_occurs_check(A, B)).
checked_equation(error(Place), A, B, sto_sound_runtime:checked_unification(error(Place), A, B)).

%!  variables_check(?A, ?B, +Policy, +Arguments:list, -Goal) is det.
%
%   Goal is the check for A = B as the user wrote it. That is seldom about constants.

variables_check(A, B, Policy, Arguments, Goal) :-
    (   handing_over(A, B, Policy, Arguments, Handed)
    ->  Goal = Handed
    ;   checked_equation(Policy, A, B, Goal)
    ).

% From one whole argument to another goes a result, such as an accumulator, which may be large.
% bind_finite/2 is slower to call than unify_with_occurs_check/2, and quicker for each cell.
handing_over(A, B, fail, Arguments, Goal) :-
    is_among(Arguments, A),
    is_among(Arguments, B),
    Binding = sto_native:bind_finite(A, B),
    Goal = (   compound(A)
           ->  ( var(B) -> Binding ; unify_with_occurs_check(A, B) )
           ;   compound(B)
           ->  Binding
           ;   A = B
           ).

%!  moved_unification(+Arguments:list, +Goal, -Argument, -Term) is semidet.
%
%   Goal unifies one of the head's Arguments with Term, so the compiler may move it into the head.

moved_unification(Arguments, A = B, Argument, Term) :-
    (   var(A)
    ->  Argument-Term = A-B
    ;   Argument-Term = B-A
    ),
    var(Argument),
    nonvar(Term),
    is_among(Arguments, Argument).
