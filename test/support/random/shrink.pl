:- module(random_shrink,
          [ shrunk_program/3            % :StillFails, +Program, -Small
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, select/3, select/4]).

/** <module> Shrinking a program that shows a fault
*/

:- meta_predicate shrunk_program(1, +, -).

%!  shrunk_program(:StillFails, +Program, -Small) is det.
%
%   call(StillFails, Small) holds, as it does of Program, but of no program one step smaller.

shrunk_program(StillFails, Program, Small) :-
    foldl(thin_out(StillFails), [3, 1, 2], Program, Thinned),
    shrink(StillFails, 0, Thinned, Small).

% Most of a list is beside the point, so it first loses whole runs of elements, the longest first.
thin_out(StillFails, Position, Program, Thinned) :-
    arg(Position, Program, List),
    thin_run(List, in(StillFails, Position, Program), [], [], Kept),
    with_list(Position, Program, Kept, Thinned).

thin_run(Run, In, Before, After, Kept) :-
    In = in(StillFails, Position, Program),
    append(Before, After, Others),
    with_list(Position, Program, Others, Candidate),
    length(Run, Length),
    (   ( Length =:= 0 ; \+ \+ call(StillFails, Candidate) )
    ->  Kept = []
    ;   Length =:= 1
    ->  Kept = Run
    ;   Half is Length // 2,
        length(Left, Half),
        append(Left, Right, Run),
        append(Before, Left, UpToRight),
        thin_run(Right, In, UpToRight, After, KeptRight),
        append(KeptRight, After, FromLeft),
        thin_run(Left, In, Before, FromLeft, KeptLeft),
        append(KeptLeft, KeptRight, Kept)
    ).

with_list(Position, Program, List, Changed) :-
    duplicate_term(Program, Changed),
    setarg(Position, Changed, List).

% Steps that failed will mostly fail again, so a pass goes on from where it last succeeded.
shrink(StillFails, Skip, Program, Small) :-
    findall(Smaller, smaller(Program, Smaller), Candidates),
    (   candidate(Candidates, Skip, Position, Candidate),
        \+ \+ call(StillFails, Candidate)
    ->  shrink(StillFails, Position, Candidate, Small)
    ;   Small = Program
    ).

candidate(Candidates, Skip, Position, Candidate) :-
    member(Order, [>=, <]),
    append(Before, [Candidate|_], Candidates),
    length(Before, Position),
    call(Order, Position, Skip).

smaller(program(Options, Clauses, Queries), program(Options, Clauses, Fewer)) :-
    select(_, Queries, Fewer).
smaller(program(Options, Clauses, Queries), program(Fewer, Clauses, Queries)) :-
    select(_, Options, Fewer).
smaller(program(Options, Clauses, Steps), program(Options, Clauses, Changed)) :-
    select(step(Edited, Manners, Query), Steps, Simpler, Changed),
    (   select(_, Edited, Fewer),
        Simpler = step(Fewer, Manners, Query)
    ;   select(_, Manners, Fewer),
        Simpler = step(Edited, Fewer, Query)
    ).
smaller(program(Options, Clauses, Queries), program(Options, Fewer, Queries)) :-
    select(_, Clauses, Fewer).
smaller(program(Options, Clauses, Queries), program(Options, Changed, Queries)) :-
    select(Clause, Clauses, Smaller, Changed),
    smaller_clause(Clause, Smaller).

smaller_clause(only(Edition, Clause), Smaller) :-
    !,
    (   Smaller = Clause
    ;   smaller_clause(Clause, Less),
        Smaller = only(Edition, Less)
    ).
smaller_clause(Clause, Smaller) :-
    Clause \= (:- _),
    (   Clause =.. [Neck, Head, Body],
        memberchk(Neck, [:-, =>, -->])
    ->  (   smaller_term(Body, Less),
            nonvar(Less),
            Smaller =.. [Neck, Head, Less]
        ;   smaller_argument(Head, Less),
            Smaller =.. [Neck, Less, Body]
        )
    ;   smaller_argument(Clause, Smaller)
    ).

% `true` serves as a goal and as a constant.
smaller_term(Term, Smaller) :-
    compound(Term),
    (   Smaller = true
    ;   arg(_, Term, Smaller)
    ;   smaller_argument(Term, Smaller)
    ).

smaller_argument(Term, Smaller) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    select(Argument, Arguments, Less, Changed),
    \+ ( Name == (>>), Arguments = [Parameters, _], Argument == Parameters ),
    smaller_term(Argument, Less),
    compound_name_arguments(Smaller, Name, Changed).
