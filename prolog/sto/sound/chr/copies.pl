:- module(sto_chr_copies,
          [ rules_body/3,               % +Goal, +OnCycle, -Body
            shelter_rules/1             % +Module
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../../base/goals', [indicator_head/2]).
:- use_module('../../base/record').
:- use_module('../places', [numbered_rule_place/3]).
:- use_module('../registry', [sound_predicate/1]).
:- use_module('../shield', [shielded/1]).
:- use_module('../slots', [add_lasting_clause/2, has_compiled_arithmetic/1, new_layer/1]).
:- use_module('../store', [store/2, stored/2]).
:- use_module('../targets', [link_slot/3]).
:- use_module('../wrappers', [protect_plain_rules/2]).
:- use_module(clauses, [checked_rule_clause/5]).
:- use_module(generated, [chr_source/2, rule_heads/2]).

/** <module> The checked copy of a module's CHR rules

CHR keeps cyclic terms, so its code must not run under the flag, and the analysis could prove
nothing about its store. So that code gets no versions. The predicates that hold rules are copied as
a whole, once for each on-cycle, and share the store with the originals. The copy runs with the flag
off, in debug mode too. It relies on nothing but its own file, and so outlives epochs.

The entries of a sound file always lead to the copy. Those of a plain file do so when sound code
calls them, or when the flag is on. Once a plain file has a copy, each binding wakes that copy.
*/

%!  rules_body(+Goal:pair, +OnCycle:atom, -Body:callable) is det.
%
%   Body runs Module:Call, a generated predicate that leads to rules, on finite terms.

rules_body(Module:Call, OnCycle, Body) :-
    copy_key(Module, OnCycle, Key),
    (   stored(Key, Known)
    ->  Layer = Known
    ;   shielded(new_copy(Module, OnCycle, Layer)),
        store(Key, Layer)
    ),
    Body = (   current_prolog_flag(occurs_check, false)
           ->  Layer:Call
           ;   sto_sound_runtime:without_flag(Layer:Call)
           ).

copy_key(Module, OnCycle, chr_copy(Module, OnCycle, Source, Load)) :-
    chr_source(Module, Source),
    (   stored(reloading(Source), _)
    ->  Load = reloading(Count)
    ;   Load = loaded(Count)
    ),
    (   source_file_property(Source, load_count(Count))
    ->  true
    ;   Count = 0
    ).

new_copy(Module, OnCycle, Layer) :-
    new_layer(Layer),
    Copying = #copying{layer:Layer, on_cycle:OnCycle},
    forall(checked_rule_clause(Module, Copying, Ref, Clause, Notes),
           add_copy(Ref, Clause, Notes, Copying)),
    protect_entries(Module, OnCycle).

add_copy(Ref, Clause, Notes, Copying) :-
    maplist(follow_note(Ref, Copying), Notes),
    (   has_compiled_arithmetic(Ref)
    ->  Optimise = true
    ;   Optimise = false
    ),
    Copying = #copying{layer:Layer},
    add_lasting_clause(Layer, clause(Clause, none, Optimise)).

follow_note(Ref, Copying, check(Path, _, Place)) =>
    (   Copying = #copying{on_cycle:error}
    ->  numbered_rule_place(Ref, Path, Place)
    ;   true
    ).
follow_note(Ref, Copying, link(Path, Link, Layer, Place)) =>
    link_slot(Link, none, Layer),
    follow_note(Ref, Copying, check(Path, _, Place)).

protect_entries(Module, Woken) :-
    rule_heads(Module, Heads),
    forall(( member(entry-Head, Heads), indicator_head(PI, Module:Head), \+ sound_predicate(PI) ),
           (   Head = attr_unify_hook(_, _)
           ->  protect_plain_rules(Module:Head, Woken)
           ;   protect_plain_rules(Module:Head, unchecked)
           )).

%!  shelter_rules(+Module:atom) is det.
%
%   From now on, the CHR rules of Module do not run under the flag. The wrappers cost plain code a
%   little, so this waits until the flag is first needed.

shelter_rules(Module) :-
    (   copy_key(Module, _, _),
        \+ ( member(OnCycle, [fail, error]), copy_key(Module, OnCycle, Key), stored(Key, _) )
    ->  shielded(protect_entries(Module, unchecked))
    ;   true
    ).
