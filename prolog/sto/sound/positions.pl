:- module(sto_sound_positions, []).
:- use_module(library(lists), [append/3]).
:- use_module('../base/control', [control_construct/2]).
:- use_module('../base/goals', [goal_key/3, plain_goal/4]).
:- use_module(dispatch, [is_cache/1]).
:- use_module(slots, [is_layer/1]).

/** <module> Where the goals of a version stand in the source

Backtraces and the debugger ask library(prolog_clause), which cannot match a version with its
source. A version keeps the goals in order, so each takes the place of the next one that has its
name. A goal that was added takes the place of the one before it.
*/

:- multifile prolog_clause:unify_clause_hook/5.

prolog_clause:unify_clause_hook(Read, Decompiled, Module, ReadPositions, Positions) :-
    sto_sound_positions:is_layer(Module),
    sto_sound_positions:version_positions(Read, Decompiled, ReadPositions, Positions).

:- public version_positions/4.

% Positions has the shape of Decompiled, the clause of a version that was made of Read.
version_positions(Read, Decompiled, ReadPositions, Positions) :-
    (   Decompiled = (_ :- Body)
    ->  true
    ;   Body = true
    ),
    phrase(read_goals(Read, ReadPositions), [_-HeadPosition|Goals]),
    positions(Body, BodyPosition, HeadPosition-Goals, _),
    around(ReadPositions, [HeadPosition, BodyPosition], Positions).

read_goals(Term, parentheses_term_position(_, _, Position)) -->
    !,
    read_goals(Term, Position).
read_goals({Term}, brace_term_position(_, _, Position)) -->
    !,
    read_goals(Term, Position).
read_goals(Term, term_position(_, _, _, _, Positions)) -->
    { compound_name_arguments(Term, Name, Arguments),
      ( control_construct(Term, _) ; memberchk(Name, [:-, -->, =>]) )
    },
    !,
    all_read_goals(Arguments, Positions).
read_goals(Term, Position) -->
    { goal_name(Term, Name) },
    [Name-Position].

all_read_goals([], []) --> [].
all_read_goals([Term|Terms], [Position|Positions]) -->
    read_goals(Term, Position),
    all_read_goals(Terms, Positions).

goal_name(Term, Name) :-
    plain_goal(user, Term, _, Goal),
    (   var(Goal)
    ->  Name = call
    ;   goal_key(Goal, Written, _),
        (   stands_for(Goal, Inner)
        ->  goal_name(Inner, Name)
        ;   Name = Written
        )
    ).

stands_for(under_flag(_, Goal), Goal).
stands_for(dispatch_phrase(_, _, _, _, _), phrase).
stands_for(checked_clause(_, _, _, _), clause).
stands_for(checked_head(_, _, _, _), clause).
stands_for(checked_memberchk(_, _, _), memberchk).
stands_for(Dispatch, call) :- functor(Dispatch, Name, _), is_cache(Name).

% The state is the last place that was taken, and the goals after it.
positions(Body, Position, State0, State) :-
    (   compound(Body),
        control_construct(Body, Parts)
    ->  all_positions(Parts, Positions, State0, State),
        Positions = [First|_],
        around(First, Positions, Position)
    ;   goal_name(Body, Name),
        State0 = _-Goals,
        append(_, [Name-Found|Later], Goals)
    ->  Position = Found,
        State = Found-Later
    ;   State0 = Position-_,
        State = State0
    ).

all_positions([], [], State, State).
all_positions([Part|Parts], [Position|Positions], State0, State) :-
    positions(Part, Position, State0, State1),
    all_positions(Parts, Positions, State1, State).

around(Extent, Inner, term_position(From, To, From, To, Inner)) :-
    arg(1, Extent, From),
    arg(2, Extent, To).
