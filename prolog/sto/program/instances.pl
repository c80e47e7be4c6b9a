:- module(sto_instances,
          [ with_instances/5,           % +Roots, +Options, +Positions, -Reader, :Goal
            goal_meaning/4,             % +Reader, +Module, +Goal, -Meaning
            called_heads/2,             % +Reader, -Heads
            instance_index/3,           % +Reader, +Instance, -Index
            numbered_instance/3,        % +Reader, +Index, -Instance
            note_variable_goal/1,       % +Reader
            reader_flows/2,             % +Reader, -Flows
            reader_memo/4               % +Reader, +Key, -Value, :Goal
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/3]).
:- use_module('../builtins/table', [builtin_call/3, model_runs_goals/1]).
:- use_module(definition, [goal_source/2, predicate_definition/3]).
:- use_module('../base/goals', [goal_key/3]).
:- use_module(records).

/** <module> The predicates that one reading has met

An _instance_ is instance(Definition, Closures, Depth): a predicate, the closures that it is known
to get, and how many closures deep those were built. Or it is builtin(Module:Head, Model).
*/

:- meta_predicate
    with_instances(+, +, +, -, 0),
    reader_memo(+, +, -, 0).

%!  with_instances(+Roots:list, +Options:list, +Positions:list, -Reader, :Goal) is semidet.
%
%   Runs Goal once with a new Reader, whose first numbers are taken by Roots. Options are those of
%   read_program/3. Positions has PredicateIndicator-Position for each argument that is called though
%   not declared so.

with_instances(Roots, Options, Positions, reader(Trie, Count, Options, Positions, false), Goal) :-
    length(Roots, Count),
    setup_call_cleanup(trie_new(Trie), once(Goal), trie_destroy(Trie)).

%!  reader_memo(+Reader, +Key, -Value, :Goal) is det.
%
%   Value is what Goal gave the first time that Key was asked for.

reader_memo(Reader, Key, Value, Goal) :-
    arg(1, Reader, Trie),
    (   trie_lookup(Trie, Key, Known)
    ->  Value = Known
    ;   once(Goal),
        trie_insert(Trie, Key, Value)
    ).

%!  goal_meaning(+Reader, +Module:atom, +Goal:callable, -Meaning) is det.
%
%   Meaning is control(Definer), unknown(Reason), takes_goals(Head, Model) for a built-in that runs
%   goals, first_order(Index), or higher_order(Definition, Positions) if it may be given closures.

goal_meaning(Reader, Module, Goal, Meaning) :-
    goal_key(Goal, Name, Arity),
    arg(1, Reader, Trie),
    Key = goal(Module, Name, Arity),
    (   trie_lookup(Trie, Key, Found)
    ->  true
    ;   functor(Head, Name, Arity),
        goal_source(Module:Head, Source),
        (   Source = clauses(Definer)
        ->  clause_meaning(Reader, Definer:Head, Found)
        ;   Found = Source
        ),
        trie_insert(Trie, Key, Found)
    ),
    (   Found = shipped(Shipper)
    ->  shipped_meaning(Reader, Shipper:Name/Arity, Goal, Meaning)
    ;   Meaning = Found
    ).

% Which row of the table applies may depend on the arguments as written.
shipped_meaning(Reader, Module:Name/Arity, Goal, Meaning) :-
    (   builtin_call(Module:Goal, Head, Model)
    ->  (   model_runs_goals(Model)
        ->  Meaning = takes_goals(Head, Model)
        ;   instance_index(Reader, builtin(Module:Head, Model), Index),
            Meaning = first_order(Index)
        )
    ;   functor(Head, Name, Arity),
        reader_memo(Reader, clauses(Module, Name, Arity), Meaning,
                    clause_meaning(Reader, Module:Head, Meaning))
    ).

clause_meaning(Reader, Head, Meaning) :-
    arg(3, Reader, Options),
    option(own(Own), Options, []),
    predicate_definition(Head, Own, Definition),
    (   memberchk(distrust(Judge), Options),
        call(Judge, Definition, Reason)
    ->  Meaning = unknown(Reason)
    ;   meaning(Definition, Reader, Meaning)
    ).

meaning(Definition, Reader, Meaning) :-
    (   Definition = #definition{indicator:PI, kind:Kind, meta:Meta}
    ->  arg(4, Reader, Inferred),
        findall(Position, closure_position(Kind, PI, Meta, Inferred, Position), Found),
        sort(Found, Positions),
        (   Positions == []
        ->  instance_index(Reader, #instance{definition:Definition, closures:[], depth:0}, Index),
            Meaning = first_order(Index)
        ;   Meaning = higher_order(Definition, Positions)
        )
    ;   Meaning = Definition
    ).

closure_position(static, PI, Meta, Inferred, Position) :-
    Meta \== transparent,
    (   Meta = meta(Declared),
        member(Position-Specifier, Declared),
        Specifier \== (:)
    ;   member(PI-Position, Inferred)
    ).

%!  called_heads(+Reader, -Heads:list) is det.
%
%   Heads has Module:Head for each call of goal_meaning/4 so far.

called_heads(Reader, Heads) :-
    arg(1, Reader, Trie),
    findall(Module:Head,
            ( trie_gen(Trie, goal(Module, Name, Arity), _), functor(Head, Name, Arity) ),
            Heads).

%!  instance_index(+Reader, +Instance, -Index:positive_integer) is semidet.
%
%   Numbers Instance if it is new. Fails for a new one with closures if there are very many.

instance_index(Reader, Instance, Index) :-
    (   Instance = #instance{definition: #definition{indicator:PI}, closures:Closures}
    ->  Key = instance(PI, Closures)
    ;   Key = Instance,
        Closures = []
    ),
    arg(1, Reader, Trie),
    (   trie_lookup(Trie, Key, Known)
    ->  Index = Known
    ;   arg(2, Reader, Count),
        (   Closures == []
        ->  true
        ;   Count < 200_000
        ),
        Index is Count + 1,
        nb_setarg(2, Reader, Index),
        trie_insert(Trie, Key, Index),
        trie_insert(Trie, Index, Instance)
    ).

%!  numbered_instance(+Reader, +Index:positive_integer, -Instance) is semidet.

numbered_instance(Reader, Index, Instance) :-
    arg(1, Reader, Trie),
    trie_lookup(Trie, Index, Instance).

%!  note_variable_goal(+Reader) is det.
%!  reader_flows(+Reader, -Flows:boolean) is det.
%
%   Flows tells whether a variable was called, which some caller may know the value of.

note_variable_goal(Reader) :-
    nb_setarg(5, Reader, true).

reader_flows(Reader, Flows) :-
    arg(5, Reader, Flows).
