:- module(sto_sound_equations,
          [ split_occurrences/4,        % +Pattern, +Occurrences, -Safe, -Pairs
            repeated_occurrences/3,     % +Pattern, +Seen, -Occurrences
            check_goals/4,              % +Pairs, +Policy, -Goals, ?Tail
            check_goals/5,              % +Pairs, +Policy, +Arguments, -Goals, ?Tail
            variables_check/5,          % ?A, ?B, +Policy, +Arguments, -Goal
            moved_unification/4         % +Arguments, +Goal, -Argument, -Term
          ]).
:- use_module(library(lists), [append/3]).
:- autoload(library(pairs), [pairs_keys_values/3]).
:- use_module('../base/native', []).
:- use_module('../base/goals', [is_among/2]).
:- use_module(guard, [checked_equation/4]).

/** <module> Taking the equations at risk out of a unification

Pairs has Variable-New for each occurrence of a variable that a new one has replaced.
*/

%!  split_occurrences(+Pattern, +Occurrences:list(positive_integer), -Safe, -Pairs:list) is det.
%
%   Safe is Pattern with a new variable at each of Occurrences, which counts variables from the left.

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

%!  check_goals(+Pairs:list, +Policy, -Goals:list, ?Tail:list) is det.
%!  check_goals(+Pairs:list, +Policy, +Arguments:list, -Goals:list, ?Tail:list) is det.
%
%   Goals unify each pair on finite terms, in a clause with these head Arguments. The test for a
%   constant is one instruction, and saves a call.

check_goals(Pairs, Policy, Goals, Tail) :-
    check_goals(Pairs, Policy, [], Goals, Tail).

check_goals(Pairs, Policy, Arguments, Goals, Tail) :-
    (   length(Pairs, Count),
        Count > 64                      % The compiler is slow on many branches with many variables.
    ->  pairs_keys_values(Pairs, As, Bs),
        checked_equation(Policy, As, Bs, Goal),
        Goals = [Goal|Tail]
    ;   separate_checks(Pairs, Policy, Arguments, Goals, Tail)
    ).

separate_checks([], _, _, Tail, Tail).
separate_checks([A-B|Pairs], Policy, Arguments, [Goal|Goals], Tail) :-
    (   handing_over(A, B, Policy, Arguments, Handed)
    ->  Goal = Handed
    ;   checked_equation(Policy, A, B, Checked),
        Goal = (atomic(A) -> A = B ; Checked)
    ),
    separate_checks(Pairs, Policy, Arguments, Goals, Tail).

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
