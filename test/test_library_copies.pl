:- module(test_library_copies, []).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(support/library_copies, [random_library_call/2, sound_copy/3]).
:- use_module(support/random/outcome, [outcome/3, with_flag/2]).

/** <module> A sound copy of a library module answers as the original does under the flag

The environment variable STO_TRIALS sets the number of calls for each export.
*/

% An endless call takes quadratic time under the flag, so the limit is as low as can be.
ends_soon(Flag, Goal) :-
    ( Goal = clpb:_ -> Limit = 100_000 ; Limit = 600 ),
    with_flag(Flag, catch(call_with_inference_limit(forall(limit(12, Goal), true), Limit, Ending),
                          error(_, _),
                          Ending = true)),
    Ending \== inference_limit_exceeded.

% Some exports draw random numbers.
seeded_outcome(Flag, Module:Goal, Outcome) :-
    random_property(state(State)),
    with_flag(Flag, outcome(Module:Goal, Goal, Outcome)),
    set_random(state(State)).

call_finding(Original, Copy, Goal, Finding) :-
    ends_soon(true, Original:Goal),
    seeded_outcome(true, Original:Goal, Expected),
    seeded_outcome(false, Copy:Goal, Found),
    (   Expected \=@= Found,
        Finding = differs(Goal, Expected, Found)
    ;   Expected = outcome([_|_], _, _),
        Finding = succeeds
    ;   \+ ( ends_soon(false, Original:Goal),
             seeded_outcome(false, Original:Goal, Unchecked),
             Unchecked =@= Expected
           ),
        Finding = needs_check
    ).

library_findings(Library, Findings) :-
    sound_copy(Library, Original, Copy),
    ( getenv('STO_TRIALS', Text) -> atom_number(Text, Trials) ; Trials = 100 ),
    set_random(seed(1)),
    findall(Finding,
            ( between(1, Trials, _),
              random_library_call(Original, Goal),
              call_finding(Original, Copy, Goal, Finding)
            ),
            Findings).

:- begin_tests(library_copies).

test(answers_agree,
     [ forall(member(Library-LeastCycles,
                     [lists-100, apply-50, assoc-5, ordsets-5, rbtrees-5, dcg/basics-5, clpb-0])),
       Differences == []
     ]) :-
    library_findings(Library, Findings),
    aggregate_all(count, member(succeeds, Findings), Successes),
    aggregate_all(count, member(needs_check, Findings), Cycles),
    assertion(Successes >= 100),
    assertion(Cycles >= LeastCycles),
    findall(Each, limit(5, ( member(Each, Findings), Each = differs(_, _, _) )), Differences).

:- end_tests(library_copies).
