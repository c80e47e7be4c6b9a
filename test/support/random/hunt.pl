:- module(random_hunt,
          [ hunt/5,                     % +Subject, +First, +Last, -Failing, -Counts
            all_pass/3                  % +Subject, +Last, -Counts
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/2, clumped/2, member/2, numlist/3]).
:- use_module(generator, [random_program/2]).
:- use_module(scenario, [random_scenario/3]).
:- use_module(shrink, [shrunk_program/3]).
:- use_module(trial, [program_findings/3, program_text/2]).
:- use_module(twins, [scenario_findings/3, scenario_text/2]).

/** <module> Trials of a range of seeds
*/

%!  hunt(+Subject:atom, +First:integer, +Last:integer, -Failing:list, -Counts:list(pair)) is det.
%
%   Tries the program of each seed, as program_findings/3 or scenario_findings/3 does. Prints the
%   first few that fail, shrunk. Failing has their seeds, and Counts has What-Number pairs.

hunt(Subject, First, Last, Failing, Counts) :-
    numlist(First, Last, Seeds),
    maplist(seed_results(Subject), Seeds, Lists),
    append(Lists, Results),
    findall(Seed, member(failed(Seed), Results), Failing),
    counts(Results, Counts),
    forall(limit(3, member(Seed, Failing)), explain(Subject, Seed)).

%!  all_pass(+Subject:atom, +Last:integer, -Counts:list(pair)) is semidet.
%
%   As hunt/5 from seed 1, but fails at the first program that does.

all_pass(Subject, Last, Counts) :-
    numlist(1, Last, Seeds),
    maplist(passing_results(Subject), Seeds, Lists),
    append(Lists, Results),
    counts(Results, Counts).

passing_results(Subject, Seed, Results) :-
    seed_results(Subject, Seed, Results),
    \+ ( memberchk(failed(_), Results), explain(Subject, Seed) ).

counts(Results, Counts) :-
    findall(What, member(count(What), Results), Counted),
    msort(Counted, Sorted),
    clumped(Sorted, Counts).

% No findall/3 may be open round a trial. An inference limit that stops the cleanup of an inner one
% makes the outer ones lose answers.
seed_results(Subject, Seed, [count(program)|Results]) :-
    once(( subject_program(Subject, Seed, Program), findings(Subject, Program, Findings) )),
    (   memberchk(fault(_, _), Findings)
    ->  Results = [failed(Seed)|Findings]
    ;   Results = Findings
    ).

has_scenarios(files).
has_scenarios(database).
has_scenarios(tables).

subject_program(Subject, Seed, Program) :-
    (   has_scenarios(Subject)
    ->  random_scenario(Subject, Seed, Program)
    ;   random_program(Seed, Program)
    ).

findings(Subject, Program, Findings) :-
    (   has_scenarios(Subject)
    ->  (   scenario_findings(Subject, Program, Found)
        ->  Findings = Found
        ;   Findings = [fault(failure, Subject)]
        )
    ;   program_findings(Subject, Program, Findings)
    ).

text(Subject, Program, Text) :-
    (   has_scenarios(Subject)
    ->  scenario_text(Program, Text)
    ;   program_text(Program, Text)
    ).

explain(Subject, Seed) :-
    subject_program(Subject, Seed, Program),
    (   has_fault(Subject, Kind, _, Program),
        shrunk_program(has_fault(Subject, Kind, _), Program, Small),
        has_fault(Subject, Kind, Detail, Small)
    ->  text(Subject, Small, Text),
        format(user_error, "~nSeed ~d, ~w: ~q~n~w", [Seed, Kind, Detail, Text])
    ;   format(user_error, "~nSeed ~d fails only at times~n", [Seed])
    ).

has_fault(Subject, Kind, Detail, Program) :-
    findings(Subject, Program, Findings),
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
