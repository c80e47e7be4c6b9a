:- module(bench_growth, []).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [numlist/3]).
:- use_module(library(sto), [occurs_check_sites/2]).
:- use_module('../test/support/programs', [load_program/2]).
:- use_module(support/copies, [load_copy/3, under_plain_flag/1]).
:- use_module(support/measure, [cpu_time/2, print_table/3, times_per_call/2]).

/** <module> How time grows: with the input of a sound file, and with the size of a program
*/

main :-
    input_table,
    program_table.

walk('DCG with a cut', List, phrase(tokens(_), List)).
walk('List walked with =/2', List, walk(List, 0, _)).
walk('Accumulator with =/2', List, accumulate(List, [], _)).
walk('foldl over put_assoc/4', List, index(List, _)).

input_table :-
    load_copy('bench/programs/walks.pl', plain, Plain),
    load_copy('bench/programs/walks.pl', sound, Sound),
    findall([Name|Ratios], ( walk(Name, _, _), walk_ratios(Name, Plain, Sound, Ratios) ), Rows),
    print_table('Called from outside: time relative to unchecked',
                [ 'Program', 'Flag at 10,000', 'Sound at 100,000', 'Sound, 100,000 to 10,000',
                  'Unchecked, 100,000 to 10,000'
                ],
                Rows).

% The flag would take minutes on the larger input.
walk_ratios(Name, Plain, Sound, Ratios) :-
    walk_goal(Name, 10_000, Small),
    walk_goal(Name, 100_000, Large),
    \+ \+ Sound:Small,                  % The first call makes the versions.
    times_per_call([Plain:Small, Sound:Small, Plain:Large, Sound:Large],
                   [SmallBase, SmallChecked, LargeBase, LargeChecked]),
    cpu_time(\+ \+ under_plain_flag(Plain:Small), Flag),
    maplist(ratio, [Flag, LargeChecked, LargeChecked, LargeBase],
            [SmallBase, LargeBase, SmallChecked, SmallBase], Ratios).

walk_goal(Name, Size, Goal) :-
    numlist(1, Size, List),
    walk(Name, List, Goal).

ratio(Time, Base, Ratio) :-
    Ratio is Time/Base.

% Programs

shape('A chain of predicates', chain).
shape('One predicate of many rules', rules).
shape('A table of facts', facts).

write_program(chain, Size) :-
    Last is Size // 2,
    format("top(X, Y) :- p1(X, Y).~n"),
    forall(between(1, Last, N),
           ( Next is N + 1,
             format("p~d([], []).~np~d([H|T], [H|R]) :- p~d(T, R).~n", [N, N, Next])
           )),
    End is Last + 1,
    format("p~d(X, X).~n", [End]).
write_program(rules, Size) :-
    forall(between(1, Size, N), format("top(f(~d, X), g(X, Y)) :- same(Y, X).~n", [N])),
    format("same(X, X).~n").
write_program(facts, Size) :-
    forall(between(1, Size, N), format("top(~d, f(~d)).~n", [N, N])).

program_table :-
    findall([Name|Row], ( shape(Name, Shape), program_row(Shape, Row) ), Rows),
    print_table('Time for a program of 30,000 clauses, relative to one of 3,000',
                ['Program', 'Loading it plain', 'Analysis', 'Loading it sound', 'First sound call'],
                Rows).

program_row(Shape, Row) :-
    program_times(Shape, 300, _),
    program_times(Shape, 3000, Small),
    program_times(Shape, 30_000, Large),
    maplist(ratio, Large, Small, Row).

program_times(Shape, Size, [Loading, Analysis, Sound, Call]) :-
    with_output_to(string(Text), write_program(Shape, Size)),
    cpu_time(load_program(Text, Module), Loading),
    cpu_time(occurs_check_sites(Module:top(+, -), _), Analysis),
    string_concat(":- sound_unification.\n", Text, SoundText),
    cpu_time(load_program(SoundText, Checked), Sound),
    cpu_time(Checked:top(_, _), Call).
