:- module(sto_confirm_unify,
          [ unification/4,              % +A, +B, +Run, -Outcome
            head_unification/5          % +Head, +Goal, +Opening, +Run, -Outcome
          ]).
:- use_module(library(apply), [partition/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(state).

/** <module> Unification as the engine does it under `occurs_check=error`

Two terms may both clash and close a cycle. Whether the engine then fails or raises the error
depends on the order of its work, on indexing and on its version. A replay gives up on such a pair.
*/

%!  unification(+A, +B, +Run, -Outcome:oneof([true,cycle])) is nondet.
%
%   Only a hole can leave a choice.

unification(A, B, Run, Outcome) :-
    spend_on_term(Run, A-B),
    (   unify_with_occurs_check(A, B)
    *-> Outcome = true
    ;   unifies_cyclically(A, B)
    ->  Outcome = cycle
    ;   Run = #run{query:none},
        \+ \+ first_trouble([A-B], Run, cycle),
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

%!  head_unification(+Head, +Goal, +Opening:list(pair), +Run, -Outcome) is semidet.
%
%   As unification/4, in a replay. Opening has the equations that the body starts with. The compiler
%   may move one that binds an argument into the head. The replay gives up if that could make a
%   clash and a cycle change places.

head_unification(Head, Goal, Opening, Run, Outcome) :-
    partition(is_movable(Head), Opening, Movable, Fixed),
    (   Movable \== [],
        order_matters(Head-Goal, Opening, Movable, Fixed, Run)
    ->  give_up(Run)
    ;   unification(Head, Goal, Run, Outcome)
    ).

is_movable(Head, A-B) :-
    compound(Head),
    member(Variable-Term, [A-B, B-A]),
    var(Variable),
    nonvar(Term),
    arg(_, Head, Argument),
    Argument == Variable,
    !.

order_matters(Call, Opening, Movable, Fixed, Run) :-
    append([Call|Movable], Fixed, Early),
    reverse(Movable, Backward),
    append(Backward, [Call|Fixed], Earliest),
    findall(Trouble,
            ( member(Order, [[Call|Opening], Early, Earliest]),
              first_trouble(Order, Run, Trouble)
            ),
            Troubles),
    sort(Troubles, [_, _|_]).

% Solves the equations from left to right.
first_trouble([], _, none).
first_trouble([A-B|Equations], Run, Trouble) :-
    (   unify_with_occurs_check(A, B)
    ->  first_trouble(Equations, Run, Trouble)
    ;   ( var(A) ; var(B) )
    ->  Trouble = cycle
    ;   compound(A),
        compound(B),
        compound_name_arguments(A, Name, Lefts),
        compound_name_arguments(B, Name, Rights),
        pairs_keys_values(Parts, Lefts, Rights)
    ->  spend(Run, 1),
        first_trouble(Parts, Run, Trouble)
    ;   Trouble = clash
    ).
