:- module(sto_confirm_unify,
          [ unification/4,              % +A, +B, +Run, -Outcome
            head_unification/5          % +Head, +Goal, +Body, +Run, -Outcome
          ]).
:- use_module(state).

/** <module> Unification as the engine does it under `occurs_check=error`

Two terms may both clash and close a cycle. Whether the engine then fails or raises the error depends
on the order of its work, on indexing and on its version. A replay gives up on such a pair.
*/

%!  unification(+A, +B, +Run, -Outcome:oneof([true,cycle])) is semidet.

unification(A, B, Run, Outcome) :-
    (   unify_with_occurs_check(A, B)
    ->  Outcome = true
    ;   unifies_cyclically(A, B)
    ->  Outcome = cycle
    ;   \+ is_exploring(Run),
        \+ \+ first_trouble([A = B], stop, Run, cycle),
        give_up(Run)
    ).

% Unlike =/2, this wakes no hole.
unifies_cyclically(A, B) :-
    unifiable(A, B, _),
    (   term_attvars(A-B, [])
    ->  true
    ;   copy_term_nat(A-B, C-D),
        \+ unify_with_occurs_check(C, D)
    ).

%!  head_unification(+Head, +Goal, +Body, +Run, -Outcome:oneof([true,cycle])) is semidet.
%
%   As unification/4, in a replay. The compiler may move the equations that open Body into the head, so
%   those take part in any order.

head_unification(Head, Goal, Body, Run, Outcome) :-
    opening_equations(Body, Lefts, Rights),
    (   Lefts \== [],
        [Head|Lefts] \= [Goal|Rights],
        \+ \+ first_trouble([[Head|Lefts] = [Goal|Rights]], skip, Run, cycle)
    ->  give_up(Run)
    ;   unification(Head, Goal, Run, Outcome)
    ).

opening_equations(A = B, Lefts, Rights) =>
    Lefts-Rights = [A]-[B].
opening_equations((A = B, Rest), Lefts, Rights) =>
    Lefts-Rights = [A|MoreLefts]-[B|MoreRights],
    opening_equations(Rest, MoreLefts, MoreRights).
opening_equations((true, Rest), Lefts, Rights) =>
    opening_equations(Rest, Lefts, Rights).
opening_equations(_, Lefts, Rights) =>
    Lefts-Rights = []-[].

% Solves the equations from left to right. At a clash it stops, or skips that equation.
first_trouble([], _, _, none).
first_trouble([A = B|Equations], AtClash, Run, Trouble) :-
    (   unify_with_occurs_check(A, B)
    ->  first_trouble(Equations, AtClash, Run, Trouble)
    ;   ( var(A) ; var(B) )
    ->  Trouble = cycle
    ;   compound(A),
        compound(B),
        compound_name_arguments(A, Name, Lefts),
        compound_name_arguments(B, Name, Rights),
        equations(Lefts, Rights, Parts, Equations)
    ->  spend(Run, 1),
        first_trouble(Parts, AtClash, Run, Trouble)
    ;   AtClash == skip
    ->  first_trouble(Equations, AtClash, Run, Trouble)
    ;   Trouble = clash
    ).

equations([], [], Tail, Tail).
equations([A|Lefts], [B|Rights], [A = B|Equations], Tail) :-
    equations(Lefts, Rights, Equations, Tail).
