:- module(sto_sound_targets,
          [ link_slot/3,                % +Link, +Preferred, -Layer
            link_head/3,                % +Link, -Goal, -Head
            link_call/3,                % +Link, +Arguments, -Goal
            any_modes/2                 % +Arity, -Modes
          ]).
:- reexport('../base/record').
:- use_module(library(lists), [append/3]).
:- use_module(patience, [link_timer/3]).
:- use_module(shield, [shielded/1]).
:- use_module(slots, [add_stub/3, claim_name/3, copy_name/3]).
:- use_module(store, [count_in_store/2, store/2, stored/2, with_store/1]).

/** <module> Links: calls whose pattern is known, and whose target is bound late

A link is a slot that lasts as long as the process. Every call that is not from one version straight
to another goes through one: a call from unchecked code, a call of a dynamic, tabled or undefined
predicate, and a goal built at run time. links.pl binds a link when it is called, and changes.pl
unbinds it.
*/

%   `predicate` is Module:Name/Arity, and `modes` has `+`, `-`, `_` or `?` for each argument. `via`
%   is one of these:
%
%     | call          | What the goal means in Module, with all its wrappers. |
%     | clauses       | The clauses that Module defines. The arguments are qualified already. |
%     | sound_clauses | Likewise, but clauses from plain files stay unchecked. |
%     | measured(Via) | As Via, for a caller that knows no modes. They are found when it calls. |
%     | rules         | The checked copy of a predicate that the CHR compiler generated. |
%     | fetch         | clause/2 on the goal. Its slot has the body as one more argument. |

:- record(link(via:callable, predicate:compound, modes:atom, on_cycle:oneof([fail, error]))).

%   A link with its number, and its slot, which is Layer:Name/Arity.

:- record(linked(link:link, number:positive_integer, slot:compound)).

%!  link_slot(+Link:link, +Preferred:atom, -Layer:atom) is det.
%
%   The slot of Link is in Layer. A new slot goes into the layer Preferred if it can.

link_slot(Link, Preferred, Layer) :-
    (   stored(link(Link), Known)
    ->  Layer = Known
    ;   shielded(with_store(new_link_slot(Link, Preferred, Layer)))
    ).

new_link_slot(Link, _, Layer) :-
    stored(link(Link), Layer),
    !.
new_link_slot(Link, Preferred, Layer) :-
    link_head(Link, _, Head),
    functor(Head, Name, Arity),
    claim_name(Name/Arity, Preferred, Layer),
    count_in_store(links, Number),
    link_timer(Number, binding, Timer),
    store(linked(Number), #linked{link:Link, number:Number, slot:Layer:Name/Arity}),
    add_stub(Layer, Head,
             (   sto_native:is_due(Timer),
                 sto_sound_links:bind_link(Number)
             ->  Layer:Head
             ;   sto_sound_links:run_unbound(Link, Head)
             )),
    store(link(Link), Layer).

%!  link_head(+Link:link, -Goal:callable, ?Head:callable) is det.
%
%   Head, a call of the slot of Link, stands for Goal.

link_head(#link{via:Via, predicate:_:Own/Arity}, Goal, Head) :-
    functor(Goal, Own, Arity),
    Goal =.. [_|Written],
    (   Via == fetch
    ->  append(Written, [_], Arguments),
        Count is Arity + 1
    ;   Arguments = Written,
        Count = Arity
    ),
    (   nonvar(Head)
    ->  Head =.. [_|Arguments]
    ;   copy_name(Own, Count, Name),
        Head =.. [Name|Arguments]
    ).

%!  link_call(+Link:link, +Arguments:list, -Goal:pair) is det.
%
%   Goal calls the slot of Link.

link_call(Link, Arguments, Layer:Head) :-
    link_slot(Link, none, Layer),
    link_head(Link, _, Head),
    Head =.. [_|Arguments].

%!  any_modes(+Arity:nonneg, -Modes:atom) is det.

any_modes(Arity, Modes) :-
    format(atom(Modes), "~*c", [Arity, 0'?]).
