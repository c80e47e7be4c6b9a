:- module(sto_confirm_state,
          [ new_run/4,                  % +Mode, +Steps, +Dice, -Run
            spend/2,                    % +Run, +Steps
            spend_on_term/2,            % +Run, @Term
            give_up/1,                  % +Run
            is_exploring/1,             % +Run
            count_guess/1,              % +Tally
            guesses/2,                  % +Run, -Count
            new_dice/1,                 % -Dice
            roll/3,                     % +Dice, +Sides, -Number
            pick/3,                     % +Dice, +List, -Element
            rotated_member/3            % +Dice, +List, -Element
          ]).
:- reexport('../../base/record').
:- use_module(library(lists), [append/3, member/2, nth0/3]).
:- use_module(library(terms), [term_size/2]).

/** <module> The interpreter's records, and the state of one run

A run that _replays_ does exactly what SWI-Prolog does with a query, or gives up. A run that _explores_
has holes in its query, and guesses what they hold.

A run ends early by throwing stopped(Why), where Why is `out_of_steps` or `gave_up`.
*/

%   | mode    | `replay`, or explore(Query, Watcher). solve.pl says what Watcher is told. |
%   | steps   | How many steps are left. Backtracking gives none back. |
%   | waiting | The goals of freeze/2, when/2 and dif/2 that have not run yet. |
%   | globals | The global variables, as world.pl keeps them. |

:- record(run(mode:callable, steps:integer, dice:compound, tally:tally, waiting:list,
              globals:compound)).

%   What the holes of a query share: how many guesses led to the present state, how deep a hole may lie
%   and still become a compound term, and whether that bound or another has cut the search short.

:- record(tally(guesses:nonneg, depth:nonneg, bounded:boolean)).

%   What the goals of one clause body share. `module` is where its goals are looked up. A cut goes back
%   to the choice point `choice`, which was made after `guesses` guesses.

:- record(frame(run:run, module:atom, choice:integer, guesses:nonneg, catching:boolean)).

%   A predicate that is run by its clauses. `qualified` has the positions of its meta-arguments. It is
%   `delicate` if a head may close a cycle before it clashes.

:- record(code(id:integer, open:boolean, count:nonneg, qualified:list, delicate:boolean,
               neck:oneof([unify, match]))).

%   A clause, but for its head, which is stored apart with no variable twice. `repeats` is `none`, or
%   Firsts = Laters for the variables that the written head repeats. `outer` is the variable in `tree`
%   that stands for the site of the call.

:- record(rule(repeats:callable, module:atom, body:callable, tree:compound, outer:var)).

%   An entry, as the search starts from it. `goal` is Module:Goal, `variables` stand for its marked
%   arguments, and `marks` has the mark of each. `tree` is the place tree of the goal.

:- record(start(number:positive_integer, goal:compound, variables:list(var), marks:list(atom),
                tree:compound)).

%!  new_run(+Mode, +Steps:nonneg, +Dice, -Run) is det.

new_run(Mode, Steps, Dice, Run) :-
    duplicate_term(#tally{guesses:0, depth:0, bounded:false}-globals(none), Tally-Globals),
    Run = #run{mode:Mode, steps:Steps, dice:Dice, tally:Tally, waiting:[], globals:Globals}.

%!  spend(+Run, +Steps:nonneg) is det.

spend(Run, Steps) :-
    Run = #run{steps:Before},
    Left is Before - Steps,
    nb_setarg(2, Run, Left),
    (   Left >= 0
    ->  true
    ;   throw(stopped(out_of_steps))
    ).

%!  spend_on_term(+Run, @Term) is det.
%
%   Pays for walking or copying Term, so that the steps of a run also bound its memory.

spend_on_term(Run, Term) :-
    term_size(Term, Cells),
    Steps is Cells >> 6,
    spend(Run, Steps).

%!  give_up(+Run) is failure.
%
%   The interpreter cannot tell what SWI-Prolog would do next, or may not do the same. A replay ends.
%   An exploration tries another way.

give_up(#run{mode:replay}) :-
    throw(stopped(gave_up)).

%!  is_exploring(+Run) is semidet.

is_exploring(#run{mode:explore(_, _)}).

%!  count_guess(+Tally) is det.
%!  guesses(+Run, -Count:nonneg) is det.

count_guess(Tally) :-
    Tally = #tally{guesses:Before},
    Count is Before + 1,
    setarg(1, Tally, Count).

guesses(#run{tally: #tally{guesses:Count}}, Count).

%!  new_dice(-Dice) is det.
%!  roll(+Dice, +Sides:positive_integer, -Number:nonneg) is det.
%
%   Number is below Sides. All dice roll the same numbers, and leave the generator of random/1 alone.

new_dice(Dice) :-
    duplicate_term(dice(20_011), Dice).

roll(Dice, Sides, Number) :-
    Dice = dice(Seed),
    Next is Seed * 48_271 mod 2_147_483_647,
    nb_setarg(1, Dice, Next),
    Number is (Next >> 4) mod Sides.

%!  pick(+Dice, +List:list, -Element) is semidet.

pick(Dice, List, Element) :-
    length(List, Length),
    Length > 0,
    roll(Dice, Length, Index),
    nth0(Index, List, Element).

%!  rotated_member(+Dice, +List:list, -Element) is nondet.
%
%   Enumerates List from a random element on, and then from its start.

rotated_member(Dice, List, Element) :-
    length(List, Length),
    Length > 0,
    roll(Dice, Length, Skipped),
    length(Front, Skipped),
    append(Front, Back, List),
    (   member(Element, Back)
    ;   member(Element, Front)
    ).
