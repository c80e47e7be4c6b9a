:- module(sto_mode_natural,
          [ natural_modes/4,            % +Program, +Given, +Roots, -Modes
            input_mode/2                % +PredicateIndicator, -Mode
          ]).
:- use_module(library(apply), [exclude/3, foldl/5, include/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, intersection/3, member/2, nth1/4, same_length/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module(properties, [property_test/3]).
:- use_module(question, [ask/5]).

/** <module> Modes for predicates that declare none

A mode _works_ if a call in it has the inputs that it needs and leaves its outputs ground, in
whatever order the clauses get there. A predicate that fills a difference list front to back works
without being well moded.

The _natural_ modes of a predicate are those with an output, and the fewest inputs, in which it is
well moded. To these come the modes with the fewest inputs in which it merely works. Most of those
just run the predicate backwards, so beside a well moded one they count only if their first argument
is an input, or if they save an input. A predicate with no such mode is a test if it is well moded
with inputs only, and else has no natural mode.
*/

%!  input_mode(+PredicateIndicator, -Mode:pair) is det.
%
%   Mode is Module:Mode with `+` for each argument.

input_mode(Module:Name/Arity, Module:Mode) :-
    length(Arguments, Arity),
    maplist(=(+), Arguments),
    Mode =.. [Name|Arguments].

%!  natural_modes(+Program, +Given:list(pair), +Roots:list(pair), -Modes:list(list)) is det.
%
%   Each root is Index-Mode, with a mode from input_mode/2. Modes has the natural modes of each.

natural_modes(Program, Given, Roots, Modes) :-
    once(property_test(well_moded, _, WellModed)),
    maplist(all_modes, Roots, Candidates),
    passing(Program, Given, [all_by_behaviour], Candidates, Found),
    add_outputs(1, Program, Given, Roots, Found, Working),
    maplist(with_inputs_only, Roots, Working, Tried),
    passing(Program, Given, WellModed, Tried, Well),
    maplist(natural, Working, Well, Modes).

% A predicate with more arguments is wide: it has too many modes to try them all.
narrow_arity(6).

all_modes(Index-(Module:Inputs), Seeds) :-
    goal_key(Inputs, Name, Arity),
    findall(seed(Index, Module:Mode),
            ( narrow_arity(Most),
              Arity =< Most,
              length(Arguments, Arity),
              maplist(direction, Arguments),
              memberchk(-, Arguments),
              Mode =.. [Name|Arguments]
            ),
            Seeds).

direction(+).
direction(-).

% Each wide predicate gets one output after another, from its last argument on, wherever the mode
% still works. Working has the latest mode first. One question serves all predicates in each round.
add_outputs(Round, Program, Given, Roots, Working0, Working) :-
    maplist(next_output(Round), Roots, Working0, Candidates),
    (   memberchk([_], Candidates)
    ->  passing(Program, Given, [all_by_behaviour], Candidates, Passed),
        maplist(append, Passed, Working0, Working1),
        Next is Round + 1,
        add_outputs(Next, Program, Given, Roots, Working1, Working)
    ;   Working = Working0
    ).

next_output(Round, Index-(Module:Inputs), Working, Seeds) :-
    goal_key(Inputs, Name, Arity),
    (   narrow_arity(Most),
        Arity > Most,
        Round =< min(Arity, 32)
    ->  append(Working, [seed(Index, Module:Inputs)], [Latest|_]),
        seed_directions(Latest, Old),
        Position is Arity + 1 - Round,
        nth1(Position, Old, _, Others),
        nth1(Position, New, -, Others),
        Mode =.. [Name|New],
        Seeds = [seed(Index, Module:Mode)]
    ;   Seeds = []
    ).

with_inputs_only(Index-Inputs, Seeds, [seed(Index, Inputs)|Seeds]).

passing(Program, Given, Rules, Groups, Passing) :-
    findall(holds(Rules, [Seed]), ( member(Seeds, Groups), member(Seed, Seeds) ), Questions),
    ask(Program, Given, untyped, Questions, Answers),
    foldl(passed, Groups, Passing, Answers, []).

passed(Seeds, Passed, Answers, Rest) :-
    same_length(Seeds, Own),
    append(Own, Rest, Answers),
    pairs_keys_values(Pairs, Own, Seeds),
    findall(Seed, member(true-Seed, Pairs), Passed).

natural(Working, Well, Modes) :-
    (   Working == []
    ->  Seeds = Well
    ;   intersection(Working, Well, Both),
        exclude(has_spare_input(Both), Both, Best),
        include(is_natural(Working, Best), Working, Seeds)
    ),
    findall(Mode, member(seed(_, Mode), Seeds), Modes).

is_natural(Working, Best, Seed) :-
    (   memberchk(Seed, Best)
    ->  true
    ;   \+ has_spare_input(Working, Seed),
        once(( Best == []
             ; seed_directions(Seed, [+|_])
             ; member(Other, Best), has_spare_input([Seed], Other)
             ))
    ).

% Another of Seeds has only some of the inputs of Seed.
has_spare_input(Seeds, Seed) :-
    seed_directions(Seed, Directions),
    member(Other, Seeds),
    Other \== Seed,
    seed_directions(Other, Fewer),
    \+ ( pairs_keys_values(Pairs, Fewer, Directions), memberchk((+)-(-), Pairs) ),
    !.

seed_directions(seed(_, _:Mode), Directions) :- goal_arguments(Mode, Directions).
