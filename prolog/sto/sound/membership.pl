:- module(sto_sound_membership,
          [ source_heads/2,             % +Source, -Heads
            protect_file/1,             % +Source
            release_file/1,             % +Source
            protect_again/1,            % +PredicateIndicator
            is_rewritten_as_read/2,     % +Head, +Home
            note_hooks/0
          ]).
:- use_module(library(lists), [member/2]).
:- autoload(library(ordsets), [ord_subtract/3]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module(changes, [reset_watchers/1]).
:- use_module(registry, [add_record/2, drop_records/2, file_record/2, sound_predicate/1]).
:- use_module(shield, [shielded/1]).
:- use_module(standing, [defining_file/2]).
:- use_module(store, [store/2, stored/2]).
:- use_module(wrappers, [protect/2, unprotect/1]).

/** <module> Which predicates a sound file makes sound
*/

%!  source_heads(+Source:atom, -Heads:list(pair)) is det.
%
%   Module:Head for each predicate that Source defines or declares.

source_heads(Source, Heads) :-
    findall(Module:Head, source_file(Module:Head, Source), Heads).

%!  protect_file(+Source:atom) is det.
%
%   The predicates that have a clause or a declaration below the directive of Source are sound from
%   now on. Those that Source made sound before, and no longer does, are plain again.

protect_file(Source) :-
    shielded(( file_record(Source, settings(Home, OnCycle, Above))
             ->  source_heads(Source, Heads),
                 findall(PI,
                         ( member(Head, Heads),
                           is_made_sound(Head, Source, Home, Above),
                           indicator_head(PI, Head)
                         ),
                         Sound),
                 keep_sound(Source, Sound, OnCycle)
             ;   keep_sound(Source, [], fail)
             )).

%!  release_file(+Source:atom) is det.
%
%   Source is no longer a sound file.

release_file(Source) :-
    drop_records(Source, settings(_, _, _)),
    drop_records(Source, loading(_)),
    protect_file(Source).

% Other threads read the records meanwhile, so a predicate that stays sound is never without one.
keep_sound(Source, Sound, OnCycle) :-
    findall(sound(PI, Policy), file_record(Source, sound(PI, Policy)), Had),
    findall(sound(PI, OnCycle), member(PI, Sound), Has),
    sort(Had, Old),
    sort(Has, New),
    (   Old == []
    ->  Added-Dropped = New-[]
    ;   ord_subtract(New, Old, Added),
        ord_subtract(Old, New, Dropped)
    ),
    forall(member(Record, Added), add_record(Source, Record)),
    forall(member(Record, Dropped), drop_records(Source, Record)),
    forall(member(PI, Sound), protect_again(PI)),
    forall(( member(sound(PI, _), Dropped), \+ sound_predicate(PI) ), protect_again(PI)).

%!  protect_again(+PredicateIndicator) is det.
%
%   Gives the predicate the wrapper that its record calls for, or none.

protect_again(PI) :-
    PI = Module:_,
    (   current_module(Module)
    ->  indicator_head(PI, Head),
        (   file_record(_, sound(PI, OnCycle))
        ->  protect(Head, OnCycle)
        ;   unprotect(Head)
        ),
        reset_watchers(definition(PI))
    ;   true
    ).

is_made_sound(Head, Source, Home, Above) :-
    Head = _:Goal,
    functor(Goal, Name, _),
    \+ is_generated(Name),
    \+ predicate_attribute(Head, imported, _),
    \+ is_rewritten_as_read(Head, Home),
    (   predicate_attribute(Head, (dynamic), 1)
    ->  true
    ;   predicate_attribute(Head, number_of_clauses, Count),
        Count > 0,
        (   predicate_attribute(Head, (multifile), 1)
        ->  true
        ;   defining_file(Head, Source)         % Another file may have redefined it.
        ),
        indicator_head(PI, Head),
        \+ memberchk(PI-Count, Above)
    ).

% The records that tables, PlDoc and the loader add to a file.
is_generated(Name) :-
    atom(Name),
    sub_atom(Name, 0, _, _, $),
    member(Prefix, [ '$tabled', '$table_mode', '$wrap$', '$autoload', '$pldoc', '$mode',
                     '$pred_option', '$load_', '$exported_op', '$included', '$init_goal', '$at_halt'
                   ]),
    sub_atom(Name, 0, _, _, Prefix),
    !.

%!  is_rewritten_as_read(+Head:pair, +Home:atom) is semidet.
%
%   The predicate is a hook. A wrapper would come too late, or slow down the whole system, so each
%   clause gets its checks as it is read. Home is the module of the sound file.

is_rewritten_as_read(Module:Head, Home) :-
    (   is_expansion(Head)
    ->  true
    ;   predicate_attribute(Module:Head, (multifile), 1),
        \+ predicate_attribute(Module:Head, imported, _),
        (   module_property(Module, class(Class)),
            memberchk(Class, [system, library])
        ;   predicate_attribute(Module:Head, (dynamic), 1),
            Module \== Home
        ;   Module == user,
            functor(Head, Name, Arity),
            stored(hook(Name/Arity), _)
        )
    ->  true
    ).

is_expansion(term_expansion(_, _)).
is_expansion(term_expansion(_, _, _, _)).
is_expansion(goal_expansion(_, _)).
is_expansion(goal_expansion(_, _, _, _)).

%!  note_hooks is det.
%
%   The dynamic multifile predicates that `user` has before the first sound file count as hooks.

note_hooks :-
    forall(( '$c_current_predicate'(_, user:Head),
             predicate_attribute(user:Head, (multifile), 1),
             predicate_attribute(user:Head, (dynamic), 1),
             functor(Head, Name, Arity),
             \+ sound_predicate(user:Name/Arity)
           ),
           store(hook(Name/Arity), true)).
