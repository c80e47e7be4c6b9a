:- module(random_scenario,
          [ random_scenario/3           % +Subject, +Seed, -Scenario
          ]).
:- use_module(library(apply), [include/3, maplist/2]).
:- use_module(library(lists), [append/3, member/2, nextto/3, subtract/3]).
:- use_module(library(random),
              [maybe/1, random_between/3, random_member/2, random_permutation/2]).
:- use_module(generator, [program_clause/3, program_query/3, random_predicates/2, random_style/1]).
:- use_module(goals, [fill/4]).
:- use_module(project, [clause_owner/2]).
:- use_module(scope, [new_scope/2, weighted/2]).

/** <module> Random programs that are spread over files, and change as they run

A scenario is program(Settings, Clauses, Steps). project.pl lists the settings, and twins.pl
describes a step. Each setting has a default, so that the shrinker may drop any. A clause that only
one edition of its predicate has stands as only(original, Clause) or only(edited, Clause).
*/

%!  random_scenario(+Subject:atom, +Seed:integer, -Scenario) is det.
%
%   Most predicates are static if Subject is `files`, dynamic if `database`, and tabled if `tables`.

random_scenario(Subject, Seed, program(Settings, Clauses, Steps)) :-
    set_random(seed(Seed)),
    random_style(Drawn),
    subject_style(Subject, Drawn, Style),
    random_predicates(Style, Predicates),
    findall(Clause, program_clause(Style, Predicates, Clause), Original),
    findall(Clause, program_clause(Style, Predicates, Clause), Other),
    findall(Clause, scenario_clause(Style, Predicates, Original, Other, Clause), Clauses),
    findall(Name, member(predicate(Name, _, _), Predicates), Names),
    findall(Setting, setting(Subject, Names, Setting), Settings),
    findall(Query, program_query(Style, Predicates, Query), Queries),
    (   interprets_matching_walk(Settings, Clauses)
    ->  Asked = Queries
    ;   Asked = [depth|Queries]
    ),
    random_steps(Asked, Subject-Names, [], Steps).

% A dynamic rule with `=>` that has no version runs under the flag, and loses its last call.
interprets_matching_walk(Settings, Clauses) :-
    memberchk(bystander(snapshot), Settings),
    member(Name, [w1, w2, w3]),
    memberchk(kind(Name, dynamic), Settings),
    member((Left => _), Clauses),
    clause_owner(Left, Name/_),
    !.

% The meta-interpreter has no tables, so it cannot tell which of their runs are unspecified.
subject_style(tables, Drawn, Drawn.put(_{features:Features, recursion:0.4})) :-
    !,
    include(is_always_specified, Drawn.features, Kept),
    findall(Feature, ( member(Feature, [events, negation]), maybe(0.2) ), Added),
    append(Added, Kept, Features).
subject_style(_, Drawn, Drawn.put(features, Features)) :-
    subtract(Drawn.features, [assignment, modings], Kept),
    weighted([1-Kept, 2-[events|Kept]], Features).

is_always_specified(Feature) :-
    memberchk(Feature, [control, library, closures, built_goals, grammars, matching]).

% Clauses

scenario_clause(_, Predicates, Original, _, Clause) :-
    member(Clause, Original),
    clause_owner(Clause, Name/_),
    \+ memberchk(predicate(Name, _, _), Predicates).
scenario_clause(_, Predicates, Original, Other, Clause) :-
    member(predicate(Name, Arity, _), Predicates),
    weighted([2-replace, 1-append], Edit),
    (   member(Old, Original),
        clause_owner(Old, Name/Arity),
        ( Edit == append -> Clause = Old ; Clause = only(original, Old) )
    ;   member(New, Other),
        clause_owner(New, Name/Arity),
        Clause = only(edited, New)
    ).
scenario_clause(Style, _, _, _, Clause) :-
    nextto(Name, Next, [w1, w2, w3, w1]),
    walk_clause(Style, Name, Next, Clause).

% The walk goes round three predicates by last calls, and tells how much stack is in use at its end.
walk_clause(Style, Name, Next, Clause) :-
    new_scope(Style.put(_{callees:[], features:[]}), Scope),
    fill($new- $new, Scope, 0, A-B),
    fill(\+ \+ ignore($goal), Scope, 0, Work),
    Head =.. [Name, Count, A, B, Used],
    Call =.. [Next, Fewer, B, A, Used],
    Step = (Work, Fewer is Count - 1, Call),
    Stop = statistics(localused, Used),
    random_member(Clauses, [ [(Head :- Count =:= 0 -> Stop ; Step)],
                             [(Head :- Count > 0, !, Step), (Head :- Stop)],
                             [(Head, Count > 0 => Step), (Head => Stop)]
                           ]),
    member(Clause, Clauses).

% Settings

setting(Subject, _, on_cycle(error)) :-
    Subject \== tables,
    maybe(0.1).
setting(_, _, Setting) :-
    member(Choices, [ [3-[], 4-[flag(sto_patience, 0)], 1-[flag(sto_patience, 1.0e9)]],
                      [9-[], 1-[flag(sto_budget, 40)]],
                      [5-[], 1-[flag(optimise, true)]],
                      [7-[], 1-[iso]],
                      [5-[], 1-[bystander(call)], 2-[bystander(snapshot)]],
                      [ 4-[], 2-[unloads], 6-[layout(imports)], 5-[layout(inherits)],
                        1-[layout(inherits), unloads]
                      ]
                    ]),
    weighted(Choices, Settings),
    member(Setting, Settings).
setting(_, _, order(Order)) :-
    random_permutation([0, 1, 2, 3], Order).
setting(_, _, way(File, Way)) :-
    between(1, 3, File),
    weighted([4-plain, 3-directive, 1-switch, 1-qlf, 1-plain_qlf], Way).
setting(Subject, Names, Setting) :-
    member(Name, [d, twice, each, w1, w2, w3|Names]),
    (   random_between(0, 3, File),
        Setting = file(Name, File)
    ;   (   memberchk(Name, Names)
        ->  kinds(Subject, Kinds)
        ;   memberchk(Name, [w1, w2, w3]),
            kinds(database, Kinds)
        ),
        weighted(Kinds, Kind),
        Setting = kind(Name, Kind)
    ).
setting(_, Names, event(Number, Action)) :-
    between(0, 9, Number),
    random_member(Name, Names),
    weighted([8-edit(Name, self), 3-edit(Name, thread), 1-edit(Name, transaction), 1-debug],
             Action).

kinds(files, [10-static, 1-(dynamic), 1-(multifile), 1-wrapped]).
kinds(database, [2-static, 6-(dynamic)]).
kinds(tables,
      [ 4-static, 2-(dynamic), 2-dynamic(incremental), 6-table(variant), 2-table(subsumptive),
        2-table(incremental), 1-table(shared), 1-table(monotonic), 1-dynamic(monotonic),
        1-table(subgoal_abstract(2)), 1-table(answer_abstract(3)), 1-table(max_answers(3)),
        1-table(dynamic), 1-moded(first), 1-moded(last), 1-moded(lattice(join/3))
      ]).

% Steps

random_steps([], _, _, []).
random_steps([Query|Queries], Subject-Names, Before, [step(Edited, Manners, Query)|Steps]) :-
    (   maybe(0.3)
    ->  random_member(Name, Names),
        (   memberchk(Name, Before)
        ->  subtract(Before, [Name], Edited)
        ;   Edited = [Name|Before]
        )
    ;   Edited = Before
    ),
    findall(Manner, ( Query \== depth, manner(Subject, Manner) ), Manners),
    random_steps(Queries, Subject-Names, Edited, Steps).

manner(Subject, Manner) :-
    maplist(random_between(1), [300, 40], [Inferences, Ticks]),
    Seconds is Ticks / 10000.0,
    member(Choices, [ [ 14-[], 1-[in(engine)], 1-[in(thread)], 1-[in(transaction)],
                        1-[in(snapshot)]
                      ],
                      [ 40-[], 4-[after(inferences(Inferences))], 4-[after(seconds(Seconds))],
                        1-[after(many_calls)]
                      ],
                      [4-[], 1-[through(clause)], 1-[through(call)]],
                      [6-[], 1-[frozen]],
                      [15-[], 1-[debugged]]
                    ]),
    weighted(Choices, [Manner]),
    Subject-Manner \== tables-frozen.
