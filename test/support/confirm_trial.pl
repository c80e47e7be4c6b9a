:- module(sto_test_confirm_trial,
          [ raises_occurs_check/1,      % :Query
            confirm_counts/4            % +FirstSeed, +LastSeed, +Options, -Counts
          ]).
:- use_module(library(lists), [clumped/2, last/2, member/2]).
:- use_module(library(sto)).
:- use_module(library(yall), []).       % Once loaded it compiles lambdas, so all seeds need it.
:- use_module(programs, [load_program/3, messages_of/2]).
:- use_module(random/generator, [query_entry/2, query_goal/2, random_program/2]).
:- use_module(random/interpreter, [interpret/5]).
:- use_module(random/layout, [program_layout/3]).
:- use_module(random/outcome, [with_flag/2, with_setting/3]).

/** <module> The search for queries, held against the engine and the meta-interpreter

The engine tells whether a query raises the error, and the meta-interpreter on which line.
*/

:- meta_predicate raises_occurs_check(0).

%!  raises_occurs_check(:Query) is semidet.
%
%   Under `occurs_check=error`, Query raises that error before it has an answer. Its output and its
%   changes to the database are dropped.

raises_occurs_check(Query) :-
    Limited = with_flag(error, call_with_inference_limit(Query, 5_000_000, _)),
    catch(( snapshot(with_output_to(string(_), Limited)), fail ), Ball, true),
    subsumes_term(error(occurs_check(_, _), _), Ball).

%!  confirm_counts(+FirstSeed:integer, +LastSeed:integer, +Options:list, -Counts) is det.
%
%   Counts has What-Number for the random programs of these seeds:
%
%     | query            | Sites with a query. |
%     | raising          | Sites at which one of the program's own calls raises the error. |
%     | masked           | Sites where such a call closes only later or caught cycles. |
%     | confirmed(What)  | Sites of these two kinds that have a query. |
%     | fault(Seed, Why) | A query does not fit its entry, raises no error, or does so elsewhere. |

confirm_counts(First, Last, Options, Counts) :-
    findall(What, ( between(First, Last, Seed), seed_result(Seed, Options, What) ), All),
    msort(All, Sorted),
    clumped(Sorted, Counts).

seed_result(Seed, Options, What) :-
    entry_trial(Seed, Options, Trial, Sites),
    member(Site, Sites),
    (   real_site(Site, Trial, Kind),
        (   What = Kind
        ;   get_dict(query, Site, _),
            What = confirmed(Kind)
        )
    ;   get_dict(query, Site, Query),
        (   What = query
        ;   query_fault(Query, Site, Trial, Why),
            What = fault(Seed, Why)
        )
    ).

% A trial is trial(Entry, Rules, ReferenceModule, Calls), with Goal-Events for each call.
entry_trial(Seed, Options, trial(Entry, Rules, Reference, Calls), Sites) :-
    random_program(Seed, program(_, Clauses, Queries)),
    program_layout(Clauses, Text, Rules),
    with_setting(optimise_unify, false, loaded(Text, Reference)),
    loaded(Text, Module),
    findall(Key, ( member(Query, Queries), entry_key(Query, Key) ), Repeated),
    sort(Repeated, Keys),
    member(Key, Keys),
    findall((Module:Fresh)-Events,
            ( member(Query, Queries),
              entry_key(Query, Key),
              query_goal(Query, Goal),
              snapshot(interpret(Rules, Reference, Goal, _, Events)),
              query_goal(Query, Fresh)
            ),
            Calls),
    once(( member(Query, Queries), entry_key(Query, Key) )),
    query_entry(Query, Entry),
    reset_globals,
    messages_of(occurs_check_sites(Module:Entry, Sites, [confirm(true)|Options]), _).

loaded(Text, Module) :-
    string_concat(":- style_check([-singleton, -no_effect, -discontiguous]).", Text, Whole),
    messages_of(load_program(Whole, Module, _), _).

entry_key(Query, Key) :-
    query_entry(Query, Entry),
    numbervars(Entry, 0, _),
    Key = Entry.

reset_globals :-
    nb_setval(first, a),
    nb_setval(second, a).

real_site(Site, trial(_, _, _, Calls), Kind) :-
    get_dict(line, Site, Line),
    (   member(Goal-Events, Calls),
        findall(Place, member(cycle([Place|_], _), Events), Places),
        last(Places, Line),
        reset_globals,
        raises_occurs_check((Goal, fail))
    ->  Kind = raising
    ;   member(_-Events, Calls),
        memberchk(cycle([Line|_], _), Events)
    ->  Kind = masked
    ).

query_fault(Query, Site, trial(Entry, Rules, Reference, _), Why) :-
    (   Query = (_:Goal, fail)
    ->  true
    ;   Query = _:Goal
    ),
    reset_globals,
    (   \+ fits(Goal, Entry)
    ->  Why = misfit(Query)
    ;   \+ raises_occurs_check(Query)
    ->  Why = no_error(Query)
    ;   snapshot(interpret(Rules, Reference, Goal, _, Events)),
        \+ memberchk(unspecified(_), Events),
        \+ first_cycle_is_at(Site, Events)
    ->  Why = elsewhere(Query)
    ).

fits(Goal, Entry) :-
    Goal =.. [Name|Arguments],
    Entry =.. [Name|Marks],
    \+ \+ all_fit(Marks, Arguments, Arguments).

all_fit([], [], _).
all_fit([Mark|Marks], [Argument|Arguments], All) :-
    (   Mark == (+)
    ->  ground(Argument)
    ;   Mark == (-)
    ->  term_variables(Argument, Variables),
        term_singletons(All, Singletons),
        term_variables(Singletons-Variables, Singletons)
    ;   Mark == (?)
    ->  true
    ;   Mark =@= Argument
    ),
    all_fit(Marks, Arguments, All).

% The latest event comes first. Only a plain unification is sure to be where the error is raised:
% the meta-interpreter also notes cycles in solutions of a built-in that nothing asks for.
first_cycle_is_at(Site, Events) :-
    findall(Lines, member(cycle(Lines, unification), Events), Sure),
    findall(Lines, member(cycle(Lines, builtin), Events), Unsure),
    (   last(Sure, Lines)
    ;   member(Lines, Unsure)
    ),
    answers_for(Site, Lines),
    !.
% A built-in may raise the error on its way to a failure, which the meta-interpreter does not note.
first_cycle_is_at(Site, Events) :-
    \+ memberchk(cycle(_, _), Events),
    get_dict(kind, Site, Kind),
    memberchk(Kind, [builtin_call, library_call]).

% A call answers for the code out of sight that it runs. A compiled lambda is placed where it is
% written.
answers_for(Site, [Place|Callers]) :-
    _{predicate:_:Name/_, kind:Kind} :< Site,
    (   get_dict(line, Site, Line),
        (   Place == Line
        ;   \+ memberchk(Kind, [head_unification, body_unification]),
            ( memberchk(Line, Callers) ; memberchk(stored(Line), [Place|Callers]) )
        )
    ;   sub_atom(Name, 0, _, _, '__aux_yall')
    ;   Name == d,
        Place = stored(_)
    ).
