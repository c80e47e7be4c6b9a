:- module(sto_thread_cache,
          [ cached/2,                   % +Key, ?Value
            cache/2                     % +Key, +Value
          ]).

/** <module> Large terms that each thread keeps, and reads without a copy

They share one global variable, which holds a hash table. A call into sound code from outside looks
at every global variable, so one for each term would slow that call down as the terms grow in
number.
*/

%!  cached(+Key:ground, ?Value) is semidet.
%!  cache(+Key:ground, +Value) is det.
%
%   Value is the copy that this thread last cached for Key. It must not be bound any further.

cached(Key, Value) :-
    last_entry(Key, entry(Key, Kept, _)),
    Value = Kept.

cache(Key, Value) :-
    last_entry(Key, Entry),
    (   arg(1, Entry, Key)
    ->  nb_setarg(2, Entry, Value)
    ;   nb_setarg(3, Entry, entry(Key, Value, end))
    ).

% Entry is that of Key if there is one, and else the end of its chain.
last_entry(Key, Entry) :-
    hash_table(Table),
    functor(Table, _, Size),
    term_hash(Key, Hash),
    Position is Hash mod Size + 1,
    arg(Position, Table, First),
    follow(First, Key, Entry).

follow(Entry, Key, Last) :-
    Entry = entry(Own, _, Next),
    (   ( Own == Key ; Next == end )
    ->  Last = Entry
    ;   follow(Next, Key, Last)
    ).

hash_table(Table) :-
    (   nb_current('$sto_cache', Found)
    ->  Table = Found
    ;   findall(entry([], [], end), between(1, 251, _), Chains),
        New =.. [chains|Chains],
        nb_setval('$sto_cache', New),
        nb_getval('$sto_cache', Table)
    ).
