:- module(sto_instances,
          [ new_reader/4,               % +Trie, +Count, +Options, -Reader
            reader_count/2,             % +Reader, -Count
            goal_meaning/4,             % +Reader, +Module, +Goal, -Meaning
            called_heads/2,             % +Reader, -Heads
            instance_index/3,           % +Reader, +Instance, -Index
            numbered_instance/3,        % +Reader, +Index, -Instance
            reader_clauses/3,           % +Reader, +Head, -Clauses
            closure_positions/3,        % +Reader, +Definition, -Positions
            add_closure_position/3,     % +Reader, +PredicateIndicator, +Position
            note_variable_goal/1,       % +Reader
            take_variable_goals/1,      % +Reader
            reader_memo/4               % +Reader, +Key, -Value, :Goal
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [put_in_trie/3]).
:- use_module('../base/goals', [goal_key/3]).
:- use_module('../builtins/table', [builtin_call/3, model_runs_goals/1]).
:- use_module('../source/written', [meant_clauses/2, written_clauses/2]).
:- use_module(definition, [goal_source/2, predicate_definition/3]).
:- use_module(records).

/** <module> The predicates that one reading has met

Each gets a number when it is first met, and is read later. It is one of these:

  - the record `instance`: a predicate, with the closures that it is known to get;
  - builtin(Module:Head, Model);
  - query(Module, Variables, Goal), which has Variables for a head and Goal for a body;
  - snapshot(Stamp, Definition), the clauses of a predicate as they were at Stamp, without its
    wrappers.
*/

%   `trie` holds the numbers and all that was looked up, and `count` is the last number given.
%   `variable_goals` is true if a variable was called since take_variable_goals/1 last looked.

:- record(reader(trie:blob, count:nonneg, options:list, variable_goals:boolean)).

:- meta_predicate reader_memo(+, +, -, 0).

%!  new_reader(+Trie, +Count:nonneg, +Options:list, -Reader:reader) is det.
%!  reader_count(+Reader:reader, -Count:nonneg) is det.
%
%   Reader keeps what it learns in Trie. The numbers up to Count are taken. Options are own/1 of
%   read_program/3, and these:
%
%     - judge(:Judge)
%       A call is the unknown goal Reason if call(Judge, Caller:Head, Source, Reason) succeeds.
%       Source is as goal_source/2 gives it, or the record `definition` if clauses are to be read.
%       The judge is trusted to watch a multifile predicate, which is so read like a static one.
%     - aim(meant)
%       The clauses need only mean the same as the written ones.

new_reader(Trie, Count, Options,
           #reader{trie:Trie, count:Count, options:Options, variable_goals:false}).

reader_count(#reader{count:Count}, Count).

%!  reader_memo(+Reader:reader, +Key, -Value, :Goal) is det.
%
%   Value is what Goal gave the first time that Key was asked for.

reader_memo(#reader{trie:Trie}, Key, Value, Goal) :-
    (   trie_lookup(Trie, Key, Known)
    ->  Value = Known
    ;   once(Goal),
        trie_insert(Trie, Key, Value)
    ).

%!  reader_clauses(+Reader:reader, +Head:pair, -Clauses:list) is det.
%
%   As written_clauses/2, or as meant_clauses/2 if that is the aim of Reader.

reader_clauses(#reader{options:Options}, Head, Clauses) :-
    (   memberchk(aim(meant), Options)
    ->  meant_clauses(Head, Clauses)
    ;   written_clauses(Head, Clauses)
    ).

%!  goal_meaning(+Reader:reader, +Module:atom, +Goal:callable, -Meaning) is det.
%
%   Meaning is control(Definer), unknown(Reason), takes_goals(Head, Model) for a built-in that runs
%   goals, first_order(Index), or higher_order(Definition, Positions) if it may be given closures.

goal_meaning(Reader, Module, Goal, Meaning) :-
    goal_key(Goal, Name, Arity),
    Reader = #reader{trie:Trie},
    Key = goal(Name, Arity, Module),
    (   trie_lookup(Trie, Key, Found)
    ->  true
    ;   functor(Head, Name, Arity),
        goal_source(Module:Head, Source),
        source_meaning(Source, Reader, Module:Head, Found),
        trie_insert(Trie, Key, Found)
    ),
    (   Found = shipped(Shipper)
    ->  shipped_meaning(Reader, Module, Shipper:Goal, Meaning)
    ;   Meaning = Found
    ).

source_meaning(Source, Reader, Call, Meaning) :-
    (   Source = clauses(Definer)
    ->  clause_meaning(Reader, Call, Definer, Meaning)
    ;   judged(Reader, Call, Source, Reason)
    ->  Meaning = unknown(Reason)
    ;   Meaning = Source
    ).

judged(#reader{options:Options}, Call, Source, Reason) :-
    memberchk(judge(Judge), Options),
    call(Judge, Call, Source, Reason).

% Which row of the table applies may depend on the arguments as written.
shipped_meaning(Reader, Caller, Module:Goal, Meaning) :-
    (   builtin_call(Module:Goal, Head, Model)
    ->  (   model_runs_goals(Model)
        ->  Meaning = takes_goals(Head, Model)
        ;   instance_index(Reader, builtin(Module:Head, Model), Index),
            Meaning = first_order(Index)
        )
    ;   goal_key(Goal, Name, Arity),
        functor(Head, Name, Arity),
        reader_memo(Reader, clauses(Name, Arity, Caller), Meaning,
                    clause_meaning(Reader, Caller:Head, Module, Meaning))
    ).

clause_meaning(Reader, Caller:Head, Definer, Meaning) :-
    Reader = #reader{options:Options},
    (   memberchk(own(Own), Options)
    ->  true
    ;   Own = []
    ),
    predicate_definition(Definer:Head, Own, Found),
    (   Found = unknown(_)
    ->  Meaning = Found
    ;   judged(Reader, Caller:Head, Found, Reason)
    ->  Meaning = unknown(Reason)
    ;   Found = #definition{indicator:PI, kind:open(multifile), origin:Origin, meta:Meta},
        memberchk(judge(_), Options)
    ->  definition_meaning(#definition{indicator:PI, kind:static, origin:Origin, meta:Meta}, Reader,
                           Meaning)
    ;   definition_meaning(Found, Reader, Meaning)
    ).

definition_meaning(Definition, Reader, Meaning) :-
    closure_positions(Reader, Definition, Positions),
    (   Positions == []
    ->  instance_index(Reader, #instance{definition:Definition, closures:[], depth:0}, Index),
        Meaning = first_order(Index)
    ;   Meaning = higher_order(Definition, Positions)
    ).

%!  closure_positions(+Reader:reader, +Definition, -Positions:list(positive_integer)) is det.
%
%   The arguments in which Reader follows closures.

closure_positions(Reader, Definition, Positions) :-
    findall(Position, closure_position(Definition, Reader, Position), Found),
    sort(Found, Positions).

closure_position(#definition{indicator:PI, kind:static, meta:Meta}, #reader{trie:Trie}, Position) :-
    Meta \== transparent,
    (   Meta = meta(Declared),
        member(Position-Specifier, Declared),
        Specifier \== (:)
    ;   trie_lookup(Trie, closure_positions(PI), Inferred),
        member(Position, Inferred)
    ).

%!  add_closure_position(+Reader:reader, +PredicateIndicator,
%!                       +Position:positive_integer) is semidet.
%
%   The predicate calls its argument at Position without declaring so. Goals that are read from now
%   on follow the closures that they pass there. Fails if that was known.

add_closure_position(#reader{trie:Trie}, PI, Position) :-
    (   trie_lookup(Trie, closure_positions(PI), Known)
    ->  \+ memberchk(Position, Known)
    ;   Known = []
    ),
    put_in_trie(Trie, closure_positions(PI), [Position|Known]),
    PI = _:Name/Arity,
    findall(Key,
            ( member(Key, [goal(Name, Arity, _), clauses(Name, Arity, _)]),
              trie_gen(Trie, Key, _)
            ),
            Keys),
    forall(member(Key, Keys), trie_delete(Trie, Key, _)).

%!  called_heads(+Reader:reader, -Heads:list) is det.
%
%   Heads has Module:Head for each call of goal_meaning/4 so far.

called_heads(#reader{trie:Trie}, Heads) :-
    findall(Module:Head,
            ( trie_gen(Trie, goal(Name, Arity, Module), _), functor(Head, Name, Arity) ),
            Heads).

%!  instance_index(+Reader:reader, +Instance, -Index:positive_integer) is semidet.
%
%   Numbers Instance if it is new. Fails for a new one with closures if there are very many.

instance_index(Reader, Instance, Index) :-
    (   Instance = #instance{definition: #definition{indicator:PI}, closures:Closures}
    ->  Key = instance(PI, Closures)
    ;   Key = Instance,
        Closures = []
    ),
    Reader = #reader{trie:Trie, count:Count},
    (   trie_lookup(Trie, Key, Known)
    ->  Index = Known
    ;   (   Closures == []
        ->  true
        ;   Count < 200_000
        ),
        Index is Count + 1,
        nb_setarg(#reader/count, Reader, Index),
        trie_insert(Trie, Key, Index),
        trie_insert(Trie, Index, Instance)
    ).

%!  numbered_instance(+Reader:reader, +Index:positive_integer, -Instance) is semidet.

numbered_instance(#reader{trie:Trie}, Index, Instance) :-
    trie_lookup(Trie, Index, Instance).

%!  note_variable_goal(+Reader:reader) is det.
%!  take_variable_goals(+Reader:reader) is semidet.
%
%   A variable is called, or passed as a closure, and some caller may know its value.
%   take_variable_goals/1 succeeds if that was noted since its last call.

note_variable_goal(Reader) :-
    nb_setarg(#reader/variable_goals, Reader, true).

take_variable_goals(Reader) :-
    Reader = #reader{variable_goals:true},
    nb_setarg(#reader/variable_goals, Reader, false).
