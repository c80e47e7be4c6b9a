:- module(random_hunt,
          [ hunt/5                      % +Subject, +First, +Last, -FailingSeeds, -Counts
          ]).
:- use_module(library(lists), [clumped/2, member/2]).
:- use_module(generator, [random_program/2]).
:- use_module(shrink, [shrunk_program/3]).
:- use_module(trial, [program_findings/3, program_text/2]).

/** <module> Trials of a range of seeds
*/

%!  hunt(+Subject:atom, +First:integer, +Last:integer, -FailingSeeds:list, -Counts:list(pair)) is det.
%
%   Tries the program of each seed, as program_findings/3 does. Prints the first few that fail,
%   shrunk. Counts has What-Number pairs.

hunt(Subject, First, Last, Failing, Counts) :-
    findall(Result, ( between(First, Last, Seed), seed_result(Subject, Seed, Result) ), Results),
    findall(Seed, member(failed(Seed), Results), Failing),
    findall(What, member(count(What), Results), Counted),
    msort(Counted, Sorted),
    clumped(Sorted, Counts),
    forall(limit(3, member(Seed, Failing)), explain(Subject, Seed)).

seed_result(Subject, Seed, Result) :-
    random_program(Seed, Program),
    program_findings(Subject, Program, Findings),
    (   memberchk(fault(_, _), Findings),
        Result = failed(Seed)
    ;   member(Result, [count(program)|Findings])
    ).

explain(Subject, Seed) :-
    random_program(Seed, Program),
    (   has_fault(Subject, Kind, _, Program),
        shrunk_program(has_fault(Subject, Kind, _), Program, Small),
        has_fault(Subject, Kind, Detail, Small)
    ->  program_text(Small, Text),
        format(user_error, "~nSeed ~d, ~w: ~q~n~w", [Seed, Kind, Detail, Text])
    ;   format(user_error, "~nSeed ~d fails only at times~n", [Seed])
    ).

has_fault(Subject, Kind, Detail, Program) :-
    program_findings(Subject, Program, Findings),
    memberchk(fault(Kind, Detail), Findings).

%!  main is semidet.
%
%   Takes a subject and a range of seeds from the command line. Prints a line for each count, and
%   fails if a seed does.

:- public main/0.

main :-
    current_prolog_flag(argv, [Subject, FirstText, LastText]),
    atom_number(FirstText, First),
    atom_number(LastText, Last),
    hunt(Subject, First, Last, Failing, Counts),
    forall(member(What-Count, Counts), format("~w ~d~n", [What, Count])),
    (   Failing == []
    ->  true
    ;   length(Failing, Failed),
        format("failing_program ~d~n", [Failed]),
        format(user_error, "Failing seeds: ~w~n", [Failing]),
        halt(1)
    ).
