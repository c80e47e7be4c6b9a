:- module(sto_bench_measure,
          [ cpu_time/2,                 % :Goal, -Seconds
            time_per_call/2,            % :Goal, -Seconds
            times_per_call/2,           % :Goals, -Seconds
            geometric_mean/2,           % +Values, -Mean
            summary_rows/2,             % +Rows, -Summary
            print_table/3               % +Title, +Header, +Rows
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [max_list/2, nth1/3, numlist/3, sum_list/2]).

/** <module> Timing and tables for the benchmarks
*/

:- meta_predicate
    cpu_time(0, -),
    time_per_call(0, -),
    times_per_call(:, -).

%!  cpu_time(:Goal, -Seconds:float) is det.
%
%   Seconds is the CPU time of Goal's first solution, whose bindings are kept.
%
%   @error goal_failed(Goal), since the time of a failure would mislead.

cpu_time(Goal, Seconds) :-
    garbage_collect,
    statistics(cputime, Start),
    succeed(Goal),
    statistics(cputime, End),
    Seconds is End - Start.

succeed(Goal) :-
    (   call(Goal)
    ->  true
    ;   throw(error(goal_failed(Goal), _))
    ).

%!  time_per_call(:Goal, -Seconds:float) is det.
%!  times_per_call(:Goals:list, -Seconds:list(float)) is det.
%
%   Seconds is the CPU time of one call, in the best of 5 to 50 rounds. A short goal is repeated
%   within a round, and the goals take turns, so that noise falls on all alike. Bindings are undone.

time_per_call(Goal, Seconds) :-
    times_per_call([Goal], [Seconds]).

times_per_call(Module:Goals, Seconds) :-
    maplist(batch(Module), Goals, Batches, First),
    sum_list(First, Total),
    Last is max(5, min(50, floor(1/Total))),
    numlist(2, Last, Rounds),
    foldl(round(Batches), Rounds, First, Seconds).

batch(Module, Goal, Batch, Seconds) :-
    long_enough((Module:Goal)*1, Batch, Seconds).

long_enough(Goal*Count, Batch, Seconds) :-
    batch_time(Goal*Count, Each),
    (   Each*Count >= 0.005
    ->  Batch = Goal*Count,
        Seconds = Each
    ;   More is Count*4,
        long_enough(Goal*More, Batch, Seconds)
    ).

round(Batches, _Round, Best0, Best) :-
    maplist(best_time, Batches, Best0, Best).

best_time(Batch, Best0, Best) :-
    batch_time(Batch, Seconds),
    Best is min(Best0, Seconds).

batch_time(Goal*Count, Seconds) :-
    cpu_time(forall(between(1, Count, _), succeed(Goal)), Total),
    Seconds is Total/Count.

%!  geometric_mean(+Values:list(number), -Mean:float) is det.

geometric_mean(Values, Mean) :-
    foldl(add_logarithm, Values, 0, Sum),
    length(Values, Count),
    Mean is exp(Sum/Count).

add_logarithm(Value, Sum0, Sum) :-
    Sum is Sum0 + log(Value).

%!  summary_rows(+Rows:list(list), -Summary:list(list)) is det.
%
%   Summary has two rows: the geometric mean and the largest of the floats in each column.

summary_rows(Rows, [['geometric mean'|Means], [worst|Worst]]) :-
    Rows = [First|_],
    length(First, Width),
    numlist(2, Width, Columns),
    maplist(column_summary(Rows), Columns, Means, Worst).

column_summary(Rows, Column, Mean, Worst) :-
    maplist(nth1(Column), Rows, Cells),
    include(float, Cells, Values),
    (   Values == []
    ->  Mean-Worst = ''-''
    ;   geometric_mean(Values, Mean),
        max_list(Values, Worst)
    ).

%!  print_table(+Title, +Header:list, +Rows:list(list)) is det.
%
%   Prints a Markdown table. A cell is text, an integer, a float (shown with two decimals) or
%   Format-Arguments.

print_table(Title, Header, Rows) :-
    maplist(maplist(cell_text), [Header|Rows], [Names|Lines]),
    maplist(string_length, Names, Least),
    foldl(maplist(widen), Lines, Least, Widths),
    maplist(rule, Widths, Rules),
    format("~n~w~n~n", [Title]),
    maplist(print_row(Widths), [Names, Rules|Lines]).

cell_text(Format-Arguments, Text) => format(string(Text), Format, Arguments).
cell_text(Cell, Text), integer(Cell) => format(string(Text), "~D", [Cell]).
cell_text(Cell, Text), float(Cell) => format(string(Text), "~2f", [Cell]).
cell_text(Cell, Text) => format(string(Text), "~w", [Cell]).

widen(Text, Width0, Width) :-
    string_length(Text, Length),
    Width is max(Width0, Length).

rule(Width, Rule) :-
    format(string(Rule), "~`-t~*|", [Width]).

print_row(Widths, Texts) :-
    maplist(print_cell, Widths, Texts),
    format("|~n").

print_cell(Width, Text) :-
    format(string(Padded), "~w~t~*|", [Text, Width]),
    format("| ~w ", [Padded]).
