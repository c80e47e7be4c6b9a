:- module(sto_sound_analysis,
          [ with_analysis/2,            % -Epoch, :Goal
            analysed/3,                 % +Root, +Modes, -Version
            version_node/2,             % +Version, -Node
            indexed_predicate/2,        % +Index, -Predicate
            predicate_outline/2,        % +Index, -Predicate
            remembered/2,               % +Key, -Value
            remember/2                  % +Key, +Value
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [put_in_trie/3]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../base/native', []).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../program/body', [body_goal/3, goal_place/2]).
:- use_module('../program/instances', [new_reader/4, reader_count/2]).
:- use_module('../program/open_reader', [read_more/4]).
:- use_module('../program/records').
:- use_module(changes, [await_definition/1, drop_versions/0, rely_on/1]).
:- use_module(frame_searches, [note_frame_search/1]).
:- use_module(shield, [shielded/1]).
:- use_module(slots, [current_epoch/1]).
:- use_module(standing, [is_loading/0, is_own_module/1, is_temporary/1, standing/2]).
:- use_module(store, [store/2, stored/2, unstore/1]).

/** <module> The one analysis of all sound code in the process

It stays open for an epoch, and grows with each new entry. A _version_ is named node(Number), by its
node in the call graph, or clean(Index) for the calls of a predicate that lead to no site.

The analysis follows calls into any file and library, as long as the callee's standing is `fixed`.
It takes any other call for an unknown goal, and tells what it knows of the arguments. The reason of
such a goal is late(Why) if the call goes through a link.
*/

:- meta_predicate with_analysis(-, 0).

%!  with_analysis(-Epoch:nonneg, :Goal) is semidet.
%
%   Runs Goal once, shielded, as the only user of the analysis of Epoch. The other predicates here
%   are for use inside Goal. Fails if waiting for the analysis could deadlock.

with_analysis(Epoch, Goal) :-
    shielded(( lock,
               call_cleanup(( open_for_epoch(Epoch), Goal -> true ), unlock)
             )).

% The analysis autoloads files, whose directives may do anything: call sound code, or wait for a
% thread that does. It may also wait for a file that another thread is loading. So no thread waits
% long for the lock while the holder or the thread itself is loading a file.
lock :-
    thread_self(Me),
    \+ lock_holder(Me),
    wait_for_lock(Me, 2000).

wait_for_lock(Me, Tries) :-
    (   mutex_trylock(sto_sound_analysis)
    ->  true
    ;   \+ stored(analysis_is_stuck, _),
        sleep(0.001),
        (   \+ ( ( Thread = Me ; lock_holder(Thread) ), system:'$loading_file'(_, _, Thread) )
        ->  wait_for_lock(Me, Tries)
        ;   Tries > 0
        ->  Fewer is Tries - 1,
            wait_for_lock(Me, Fewer)
        ;   store(analysis_is_stuck, true),
            fail
        )
    ).

lock_holder(Thread) :-
    catch(mutex_property(sto_sound_analysis, status(locked(Thread, _))), error(_, _), fail).

unlock :-
    ignore(unstore(analysis_is_stuck)),
    mutex_unlock(sto_sound_analysis).

open_for_epoch(Epoch) :-
    current_epoch(Epoch),
    (   stored(analysis, Epoch-_)
    ->  true
    ;   (   stored(analysis, _-Old)
        ->  unstore(analysis),
            trie_destroy(Old)
        ;   true
        ),
        sto_native:close_analysis,
        trie_new(Trie),
        trie_insert(Trie, counts, 0-0),
        store(analysis, Epoch-Trie)
    ).

%!  remembered(+Key, -Value) is semidet.
%!  remember(+Key, +Value) is det.
%
%   What is remembered lasts as long as the analysis.

remembered(Key, Value) :-
    stored(analysis, _-Trie),
    trie_lookup(Trie, Key, Found),
    Value = Found.

remember(Key, Value) :-
    stored(analysis, _-Trie),
    put_in_trie(Trie, Key, Value).

%!  version_node(+Version, -Node:node) is det.
%!  indexed_predicate(+Index:positive_integer, -Predicate:predicate) is det.
%!  predicate_outline(+Index:positive_integer, -Predicate:predicate) is det.
%
%   An outline lacks the clauses, and so is quick to fetch.

version_node(node(Number), Node) :-
    remembered(node(Number), Node).
version_node(clean(Index), #node{predicate:Index, modes:'', sites:[], edges:[]}).

indexed_predicate(Index, Predicate) :-
    remembered(predicate(Index), Predicate).

predicate_outline(Index, Predicate) :-
    remembered(outline(Index), Predicate).

%!  analysed(+Root, +Modes:atom, -Version) is det.
%
%   Version serves the calls of Root that have Modes. Root is a form that program/instances.pl
%   numbers. An error ends the epoch, since it leaves the analysis half extended.

analysed(Root, Modes, Version) :-
    (   catch(extend(Root, Modes, Found), Error, ( drop_versions, throw(Error) ))
    ->  Version = Found
    ;   drop_versions,
        throw(error(goal_failed(analysed(Root, Modes)), _))
    ).

extend(Root, Modes, Version) :-
    stored(analysis, _-Trie),
    trie_lookup(Trie, counts, Count0-Nodes0),
    new_reader(Trie, Count0, [judge(sto_sound_analysis:unknown_call), aim(meant)], Reader),
    read_more(Reader, Root, Index, Predicates),
    note_frame_searches(Trie, Predicates),
    budget(Budget),
    compound_name_arguments(New, predicates, Predicates),
    sto_native:extend_analysis(program(New), entry(Index, Modes, Budget), answer(Entry, Nodes)),
    keep_predicates(Predicates, Count0, Trie),
    keep_nodes(Nodes, Nodes0, NodeCount, Trie),
    reader_count(Reader, Count),
    put_in_trie(Trie, counts, Count-NodeCount),
    (   Entry == none
    ->  Version = clean(Index)
    ;   Version = node(Entry)
    ).

budget(Budget) :-
    (   current_prolog_flag(sto_budget, Budget),
        integer(Budget)
    ->  true
    ;   Budget = 50_000_000
    ).

keep_predicates([], _, _).
keep_predicates([Predicate|Predicates], Last, Trie) :-
    Index is Last + 1,
    Predicate = #predicate{indicator:PI, kind:Kind, origin:Origin, qualified:Qualified,
                           closures:Closures},
    trie_insert(Trie, outline(Index),
                #predicate{indicator:PI, kind:Kind, origin:Origin, qualified:Qualified,
                           closures:Closures, clauses:[]}),
    (   Kind == builtin
    ->  true
    ;   trie_insert(Trie, predicate(Index), Predicate)
    ),
    keep_predicates(Predicates, Index, Trie).

keep_nodes([], Count, Count, _).
keep_nodes([Node|Nodes], Last, Count, Trie) :-
    Number is Last + 1,
    trie_insert(Trie, node(Number), Node),
    keep_nodes(Nodes, Number, Count, Trie).

% The judge of the reader: fails if the reader may go on as usual.
:- public unknown_call/3.

unknown_call(Caller:Head, Source, Reason) :-
    indicator_head(Called, Caller:Head),
    (   is_temporary(Caller)
    ->  Reason = temporary_module
    ;   judged(Source, Called, Head, Reason)
    ).

judged(unknown(undefined(_)), Called, _, late(undefined(Called))) :-
    (   is_loading
    ->  await_definition(Called)
    ;   true
    ).
judged(shipped(Module), Called, Head, Reason) :-
    (   Module == system,
        ( Head = clause(_, _) ; Head = clause(_, _, _) )
    ->  Reason = reads_clauses
    ;   Module:Head = system:prolog_frame_attribute(_, _, _)
    ->  Reason = searches_frames
    ;   builtin_property(Module:Head, starts_debugger)
    ->  Reason = starts_debugger
    ;   builtin_property(Module:Head, loads_code),
        \+ ( predicate_property(Module:Head, meta_predicate(Declaration)), arg(_, Declaration, 0) )
    ->  Reason = loads_code
    ;   \+ module_property(Module, class(system)),
        rely_on(Called),
        fail
    ).
judged(#definition{indicator:PI}, Called, Head, Reason) :-
    PI = Module:_,
    (   is_own_module(Module)
    ->  Reason = own_library(PI)
    ;   standing(Module:Head, Standing),
        (   Standing == fixed
        ->  rely_on(PI),
            rely_on(Called),
            standing(Module:Head, Now),         % A reload may have begun before it was relied on.
            Now \== fixed
        ;   Standing \== builtin,
            Now = Standing
        ),
        (   Now == reloading
        ->  await_definition(Called)
        ;   true
        ),
        Reason = late(standing(Now, PI))
    ).

note_frame_searches(Trie, Predicates) :-
    (   \+ \+ trie_gen(Trie, goal(prolog_frame_attribute, 3, _), _)
    ->  forall(( member(#predicate{clauses:Clauses}, Predicates),
                 member(#clause{body:Body}, Clauses),
                 body_goal(Body, _, Goal),
                 goal_place(Goal, #at{goal:_:Written})
               ),
               note_frame_search(Written))
    ;   true
    ).
