:- module(sto_test_flags,
          [ user_flag/1,                % ?Setting
            with_flag/2,                % +Setting, :Goal
            inferences/2                % :Goal, -Count
          ]).
:- use_module(library(debug), [assertion/1]).

/** <module> Running a goal under a user's flags, and counting its work
*/

:- meta_predicate
    with_flag(+, 0),
    inferences(0, -).

%!  user_flag(?Setting:pair) is nondet.
%
%   Setting is Flag-Value, under which the whole pack must work.

user_flag(occurs_check-true).
user_flag(occurs_check-error).
user_flag(iso-true).

%!  with_flag(+Setting:pair, :Goal) is semidet.
%
%   Runs Goal once under Flag-Value, and asserts that Goal leaves the flag so.

with_flag(Flag-Value, Goal) :-
    current_prolog_flag(Flag, Old),
    setup_call_cleanup(set_prolog_flag(Flag, Value),
                       once((Goal, current_prolog_flag(Flag, After))),
                       set_prolog_flag(Flag, Old)),
    assertion(After == Value).

%!  inferences(:Goal, -Count:nonneg) is semidet.
%
%   Goal succeeds after Count inferences. Unlike time, the count is the same on a busy machine.

inferences(Goal, Count) :-
    statistics(inferences, Before),
    once(Goal),
    statistics(inferences, After),
    Count is After - Before.
