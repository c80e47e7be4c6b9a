:- module(sto_confirm_dice,
          [ new_dice/1,                 % -Dice
            roll/3,                     % +Dice, +Sides, -Number
            pick/3,                     % +Dice, +List, -Element
            rotated/3                   % +Dice, +List, -Rotated
          ]).
:- use_module(library(lists), [append/3, nth0/3]).
:- set_prolog_flag(optimise, true).

/** <module> Random choices that are the same in every process

The generator is Park and Miller's. The generator of random/1 is the user's, and is left alone.
*/

%!  new_dice(-Dice) is det.
%!  roll(+Dice, +Sides:positive_integer, -Number:nonneg) is det.
%
%   Number is below Sides. Backtracking does not undo a roll.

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

%!  rotated(+Dice, +List:list, -Rotated:list) is semidet.
%
%   Rotated is List from a random element on, and then from its start. Fails if List is empty.

rotated(Dice, List, Rotated) :-
    length(List, Length),
    Length > 0,
    roll(Dice, Length, Skipped),
    length(Front, Skipped),
    append(Front, Back, List),
    append(Back, Front, Rotated).
