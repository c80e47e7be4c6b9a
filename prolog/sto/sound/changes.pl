:- module(sto_sound_changes,
          [ rely_on/1,                  % +PredicateIndicator
            await_definition/1,         % +PredicateIndicator
            watch/2,                    % +Subject, +Link
            begin_binding/1,            % +Link
            finish_binding/4,           % +Link, +Epoch, +Slot, +Layer
            was_redefined/1,            % +Link
            reset_watchers/1,           % +Subject
            predicate_changed/1,        % +PredicateIndicator
            predicate_may_have_changed/1, % +PredicateIndicator
            check_awaited/0,
            drop_versions/0
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module(shield, [shielded/1]).
:- use_module(slots, [bind_slot/2, current_epoch/1, end_epoch/0, unbind_slot/1]).
:- use_module(standing, [change_unit/2, standing/2]).
:- use_module(store,
              [ count_in_store/2, store/2, stored/2, stored_entries/2, take_entries/2, unstore/1,
                with_store/1
              ]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> What was relied on, and what becomes of it when that changes

Versions rely on each other's exits, in long chains. So a change to any predicate that the analysis
relies on drops them all, and they are made again as they are called. That is about as rare as a
reload. Code that changes more often is reached through links, and a change resets only those.

A link is named by its number here.
*/

%!  rely_on(+PredicateIndicator) is det.
%
%   The analysis depends on what this name means now, and on its clauses.

rely_on(PI) :-
    (   stored(relied(PI), _)
    ->  true
    ;   indicator_head(PI, Head),
        stamp(Head, Stamp),
        change_unit(Head, Unit),
        store(relied(PI), Unit-Stamp)
    ).

stamp(Head, Stamp) :-
    findall(Value,
            ( member(Name, [imported, last_modified_generation, number_of_clauses]),
              predicate_attribute(Head, Name, Value)
            ),
            Stamp).

%!  await_definition(+PredicateIndicator) is det.
%!  check_awaited is det.
%
%   The analysis met this name before its file was fully loaded, and would do better now that it is.

await_definition(PI) :-
    store(awaited(PI), true).

check_awaited :-
    stored_entries(awaited(_), Awaited),
    (   member(awaited(PI)-_, Awaited),
        PI = Module:_,
        current_module(Module),
        current_predicate(PI),
        indicator_head(PI, Module:Head),
        shielded(( defining_module(Module:Head, Definer), standing(Definer:Head, fixed) ))
    ->  change_unit(Definer:Head, Unit),
        drop_for(Unit)
    ;   true
    ).

%!  watch(+Subject, +Link:positive_integer) is det.
%!  reset_watchers(+Subject) is det.
%
%   The binding of Link holds until Subject changes. That is definition(PI), clauses(PI),
%   `transactions` if none may be open, or `threads` if only one may run.

watch(Subject, Link) :-
    with_store(( store(watched(Subject), true), store(watcher(Subject, Link), true) )).

reset_watchers(Subject) :-
    (   stored(watched(Subject), _)
    ->  with_store(( ignore(unstore(watched(Subject))),
                     take_entries(watcher(Subject, _), Watchers),
                     forall(member(watcher(_, Link)-_, Watchers), reset_link(Subject, Link))
                   ))
    ;   true
    ).

%!  begin_binding(+Link:positive_integer) is det.
%!  finish_binding(+Link:positive_integer, +Epoch:nonneg, +Slot, +Layer:atom) is semidet.
%
%   finish_binding/4 binds the Slot of Link to its home in Layer. It fails if another thread has
%   reset the link since begin_binding/1, or has ended Epoch: the home would forward to the link.

begin_binding(Link) :-
    store(binding(Link), true).

finish_binding(Link, Epoch, Slot, Layer) :-
    with_store(( unstore(binding(Link)),
                 current_epoch(Epoch),
                 bind_slot(Slot, Layer),
                 store(bound(Link), Slot)
               )).

reset_link(Subject, Link) :-
    ignore(unstore(binding(Link))),
    (   stored(bound(Link), Slot)
    ->  unbind_slot(Slot),
        unstore(bound(Link))
    ;   true
    ),
    (   Subject = definition(_)
    ->  store(redefined(Link), true)
    ;   true
    ).

%!  was_redefined(+Link:positive_integer) is semidet.
%
%   Since this was last asked, Link was reset for more than a change of dynamic clauses.

was_redefined(Link) :-
    unstore(redefined(Link)).

%!  predicate_changed(+PredicateIndicator) is det.
%!  predicate_may_have_changed(+PredicateIndicator) is det.
%
%   Nothing that relied on the predicate, as it was, starts to run after this.

predicate_changed(PI) :-
    (   stored(relied(PI), Unit-_)
    ->  drop_for(Unit)
    ;   true
    ),
    reset_watchers(definition(PI)).

predicate_may_have_changed(PI) :-
    (   stored(relied(PI), Unit-Stamp),
        indicator_head(PI, Head),
        \+ stamp(Head, Stamp)
    ->  drop_for(Unit)
    ;   true
    ),
    reset_watchers(definition(PI)).

drop_for(Unit) :-
    count_in_store(changes(Unit), _),
    drop_versions.

%!  drop_versions is det.

drop_versions :-
    shielded(with_store(( take_entries(binding(_), _),
                          take_entries(bound(_), Bound),
                          forall(member(_-Slot, Bound), unbind_slot(Slot)),
                          take_entries(relied(_), _),
                          take_entries(awaited(_), _),
                          end_epoch
                        ))).
