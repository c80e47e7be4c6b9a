:- module(sto_sound_places,
          [ error_context/2,            % ?Place, -Context
            numbered_place/4,           % +PredicateIndicator, +Source, +Path, -Number
            numbered_rule_place/3,      % +Ref, +Path, -Number
            file_place/4,               % ?PredicateIndicator, +File, +Line, -Place
            clause_place/3,             % +PredicateIndicator, +Ref, -Place
            written_path/4,             % +Count, +Written, +MeantPath, -Path
            conjunct_count/2            % +Clause, -Count
          ]).
:- use_module(library(lists), [reverse/2]).
:- use_module('../base/goals', [body_goals/2]).
:- use_module('../source/written', [written_clause/2]).
:- use_module(shield, [shielded/1]).
:- use_module(store, [count_in_store/2, store/2, stored/2]).
:- autoload('../source/location', [source_location/4]).
:- autoload('chr/lines', [rule_line/5]).

/** <module> The place that the error of on_cycle(error) names

A place is one of these:

  - context(PredicateIndicator, 'File:Line'), as the error has it;
  - a number, for a goal whose line is looked up only when it first raises the error;
  - unbound, in code that has no place of use to the user, such as a library or an asserted clause.
    Before it calls such code, the user's code puts its own place in the global variable
    `$sto_place`.
*/

%!  error_context(?Place, -Context) is det.

error_context(Place, Context) :-
    (   integer(Place)
    ->  shielded(numbered_context(Place, Context))
    ;   nonvar(Place)
    ->  Context = Place
    ;   nb_current('$sto_place', Latest),
        nonvar(Latest),
        Latest \== []
    ->  error_context(Latest, Context)
    ;   Context = context(_, _)
    ).

%!  file_place(?PredicateIndicator, +File:atom, +Line:nonneg, -Place) is det.
%!  clause_place(+PredicateIndicator, +Ref, -Place) is semidet.
%
%   clause_place/3 fails for a clause that is from no file.

file_place(PI, File, Line, context(PI, Text)) :-
    atomic_list_concat([File, :, Line], Text).

clause_place(PI, Ref, Place) :-
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    file_place(PI, File, Line, Place).

%!  numbered_place(+PredicateIndicator, +Source, +Path:list, -Number:positive_integer) is det.
%
%   Number stands for the goal at Path, innermost position first, in the clause that Source gives as
%   written(Ref, Module, Meant).

numbered_place(PI, written(Ref, _, Meant), Path, Number) :-
    count_in_store(places, Number),
    conjunct_count(Meant, Count),
    (   clause_place(PI, Ref, Rough)
    ->  true
    ;   Rough = context(PI, _)
    ),
    store(place(Number), goal(Rough, Ref, Count, Path)).

%!  numbered_rule_place(+Ref, +Path:list, -Number:positive_integer) is det.
%
%   Likewise for a clause that the CHR compiler generated.

numbered_rule_place(Ref, Path, Number) :-
    count_in_store(places, Number),
    store(place(Number), rule(Ref, Path)).

numbered_context(Number, Context) :-
    stored(place(Number), Place),
    (   Place = goal(Rough, Ref, Count, Reversed)
    ->  (   catch(goal_context(Rough, Ref, Count, Reversed, Exact), error(_, _), fail)
        ->  Context = Exact
        ;   Context = Rough
        ),
        store(place(Number), Context)
    ;   Place = rule(Ref, Path)
    ->  rule_line(Ref, Path, Constraint, File:Line, _),
        file_place(Constraint, File, Line, Context),
        store(place(Number), Context)
    ;   Context = Place
    ).

goal_context(context(PI, _), Ref, Count, Reversed, Context) :-
    written_clause(Ref, written(_, _, Written)),
    reverse(Reversed, MeantPath),
    written_path(Count, Written, MeantPath, Path),
    source_location(Ref, Written, Path, Location),
    _{file:File, line:Line} :< Location,
    file_place(PI, File, Line, Context).

%!  written_path(+Count:nonneg, +Written, +MeantPath:list, -Path:list) is det.
%!  conjunct_count(+Clause, -Count:nonneg) is det.
%
%   Versions are made of a clause as it is meant, whose body has Count conjuncts. As Written, the
%   body may start with more unifications. Both paths lead to the same goal.

written_path(Count, Written, MeantPath, Path) :-
    (   MeantPath = [2|Inner]
    ->  conjunct_count(Written, WrittenCount),
        Added is WrittenCount - Count,
        past_conjuncts(Added, Inner, Shifted),
        arg(2, Written, Body),
        past_true(Body, Shifted, Found),
        Path = [2|Found]
    ;   Path = MeantPath
    ).

% 10.x reads back `true, X = f(Y)` with the unification first. No path is meant to lead to `true`.
past_true((true, Rest), [1|Inner], Path) =>
    Path = [2|Found],
    (   subsumes_term((_, _), Rest)
    ->  past_true(Rest, [1|Inner], Found)
    ;   Found = Inner
    ).
past_true(_, Given, Path) =>
    Path = Given.

conjunct_count(Clause, Count) :-
    arg(2, Clause, Body),
    body_goals(Body, Goals),
    length(Goals, Count).

past_conjuncts(Count, Inner, Path) :-
    (   Count > 0
    ->  Path = [2|Rest],
        Fewer is Count - 1,
        past_conjuncts(Fewer, Inner, Rest)
    ;   Path = Inner
    ).
