:- module(sto_sound_store,
          [ stored/2,                   % +Key, ?Value
            stored_entries/2,           % +Pattern, -Pairs
            store/2,                    % +Key, +Value
            unstore/1,                  % +Key
            take_entries/2,             % +Pattern, -Pairs
            count_in_store/2,           % +Key, -Count
            stored_count/2,             % +Key, -Count
            with_store/1                % :Goal
          ]).
:- use_module('../base/compat', [put_in_trie/3]).
:- use_module('../base/native', []).
:- set_prolog_flag(generate_debug_info, false).

/** <module> The bookkeeping of sound code, shared by all threads

It is kept in a trie and not in dynamic predicates, which the user's transactions would hide or roll
back. Like the versions that it describes, it is not part of a saved state.

Its lock is held only for short steps that load nothing, so any thread may wait for it at any time.
*/

:- meta_predicate with_store(0).

%!  with_store(:Goal) is semidet.
%
%   Runs Goal once, while no other thread uses the store and no signal interrupts this one.

with_store(Goal) :-
    sig_atomic(with_mutex(sto_sound_store, Goal)).

trie(Trie) :-
    (   sto_native:first_atom(_, Trie)
    ->  true
    ;   trie_new(New),
        sto_native:first_atom(New, Trie)
    ).

%!  stored(+Key, ?Value) is semidet.
%!  store(+Key, +Value) is det.
%!  unstore(+Key) is semidet.

stored(Key, Value) :-
    trie(Trie),
    with_store(trie_lookup(Trie, Key, Found)),
    Value = Found.

store(Key, Value) :-
    trie(Trie),
    with_store(put_in_trie(Trie, Key, Value)).

unstore(Key) :-
    trie(Trie),
    with_store(( trie_lookup(Trie, Key, _), trie_delete(Trie, Key, _) )).

%!  stored_entries(+Pattern, -Pairs:list(pair)) is det.
%!  take_entries(+Pattern, -Pairs:list(pair)) is det.
%
%   Pairs has Key-Value for each key that unifies with Pattern. take_entries/2 removes them.

stored_entries(Pattern, Pairs) :-
    trie(Trie),
    with_store(findall(Pattern-Value, trie_gen(Trie, Pattern, Value), Pairs)).

take_entries(Pattern, Pairs) :-
    with_store(( stored_entries(Pattern, Pairs), unstore_all(Pairs) )).

unstore_all([]).
unstore_all([Key-_|Pairs]) :-
    unstore(Key),
    unstore_all(Pairs).

%!  stored_count(+Key, -Count:nonneg) is det.
%!  count_in_store(+Key, -Count:positive_integer) is det.
%
%   A counter starts at 0. count_in_store/2 adds one to it.

stored_count(Key, Count) :-
    (   stored(Key, Found)
    ->  Count = Found
    ;   Count = 0
    ).

count_in_store(Key, Count) :-
    with_store(( stored_count(Key, Last), Count is Last + 1, store(Key, Count) )).
