:- module(sto_sound_loads,
          [ with_switch/2,              % +OnCycle, :Goal
            switch_on/1,                % +OnCycle
            is_switched/1,              % +Source
            start_sound_source/2,       % +Source, +OnCycle
            source_begins/1,            % +Source
            complete_reload/2,          % +Source, :Goal
            source_ends/1,              % +Source
            initialise_source/2,        % ?Source, :Goal
            compiled_file_ends/0,
            source_is_unloaded/2,       % +Source, +Heads
            recheck_source/1,           % +Source
            note_rules/1,               % ?Source
            load_term/1                 % +Wrapped
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/aside', [uninterrupted/1]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module(changes, [check_awaited/0, predicate_changed/1, predicate_may_have_changed/1]).
:- use_module(chr/generated, [chr_module/1, chr_source/2]).
:- use_module(expansion, [clause_indicator/3, sound_terms/3]).
:- use_module(features, [note_libraries/0]).
:- use_module(membership, [protect_again/1, protect_file/1, release_file/1, source_heads/2]).
:- use_module(registry, [add_record/2, drop_records/2, file_record/2]).
:- use_module(runtime, [before_flag/1]).
:- use_module(shield, [shielded/1]).
:- use_module(slots, [is_generated_source/1]).
:- use_module(standing, [defining_file/2, is_loading/0]).
:- use_module(store, [store/2, stored/2, unstore/1]).
:- use_module(thread_locals, [clause_is_loaded/1]).
:- autoload(pause, [with_others_paused/1]).
:- autoload('chr/copies', [shelter_rules/1]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> The life of a file: loading, reloading and unloading

hooks.pl calls these predicates for every file that the process loads, sound or not.
*/

:- meta_predicate with_switch(+, 0), complete_reload(+, 0), initialise_source(?, 0).

%   While switch(OnCycle, Owner) holds, the files that this thread loads are sound. Owner is the
%   file that turned the switch on, or `call`. consulted(Source) holds between the end of a source
%   text and its initialization goals. replacing(Source, Heads) holds while the initialization goals
%   of a `.qlf` file run that reloads Source, which had these predicates.

:- thread_local switch/2, consulted/1, replacing/2.

%!  with_switch(+OnCycle:atom, :Goal) is semidet.
%!  switch_on(+OnCycle:atom) is det.
%!  is_switched(+Source:atom) is semidet.
%
%   The files that Goal loads, or that any thread loads from now on, are sound. So would Source be.

with_switch(OnCycle, Goal) :-
    setup_call_cleanup(asserta(switch(OnCycle, call), Ref), once(Goal), erase(Ref)).

switch_on(OnCycle) :-
    store(switch, OnCycle).

is_switched(Source) :-
    switch_for(Source, _).

switch_for(Source, OnCycle) :-
    (   ( switch(Current, _) ; stored(switch, Current) )
    ->  \+ is_library_file(Source),
        OnCycle = Current
    ;   file_record(Source, switched(OnCycle))
    ).

% SWI-Prolog's home also holds ordinary programs: its demos, its tests, and what a user has put
% there.
is_library_file(Source) :-
    (   is_pack_file(Source)
    ->  true
    ;   current_prolog_flag(home, Home),
        member(Part, ['/library/', '/boot/', '/xpce/']),
        atom_concat(Home, Part, Folder),
        sub_atom(Source, 0, _, _, Folder)
    ->  true
    ).

%!  source_begins(+Source:atom) is det.
%
%   The text of Source is about to be loaded.

source_begins(Source) :-
    (   is_generated_source(Source)
    ->  true
    ;   protect_loading_files(Source),
        begin_reload(Source),
        (   switch_for(Source, OnCycle)
        ->  drop_records(Source, switched(_)),
            add_record(Source, switched(OnCycle)),
            asserta(switch(OnCycle, Source)),
            start_source(Source, _, OnCycle, [])
        ;   true
        )
    ).

% Source may call the sound files that are loading it.
protect_loading_files(Source) :-
    thread_self(Me),
    forall(( file_record(Outer, loading(Me)), \+ is_library_file(Source) ), protect_file(Outer)).

begin_reload(Source) :-
    drop_records(Source, settings(_, _, _)),
    drop_records(Source, loading(_)),
    source_heads(Source, Heads),
    note_reload(Source, Heads).

note_reload(Source, Heads) :-
    (   Heads == []
    ->  true
    ;   store(reloading(Source), Heads),
        forall(( member(Head, Heads), indicator_head(PI, Head) ), predicate_changed(PI))
    ).

%!  start_sound_source(+Source:atom, +OnCycle:atom) is det.
%
%   The rest of Source, which is being loaded, is sound.

start_sound_source(Source, OnCycle) :-
    prolog_load_context(module, Home),
    source_heads(Source, Heads),
    findall(PI-Count,
            ( member(Head, Heads),
              predicate_attribute(Head, number_of_clauses, Count),
              Count > 0,
              indicator_head(PI, Head)
            ),
            Above),
    drop_records(Source, settings(_, _, _)),
    start_source(Source, Home, OnCycle, Above).

start_source(Source, Home, OnCycle, Above) :-
    thread_self(Me),
    add_record(Source, settings(Home, OnCycle, Above)),
    add_record(Source, loading(Me)).

%!  complete_reload(+Source:atom, :Goal) is semidet.
%
%   Goal puts the new clauses of Source in the place of the old ones, if there are any.

complete_reload(Source, Goal) :-
    (   stored(reloading(Source), _),
        file_record(Source, settings(_, _, _))
    ->  settle_home(Source),
        with_others_paused(( Goal,
                             catch(protect_file(Source), error(_, _), true)
                           ))           % finish_source/1 meets such an error again.
    ;   call(Goal)
    ).

%!  source_ends(+Source:atom) is det.
%!  initialise_source(?Source:atom, :Goal) is semidet.
%
%   The text of Source has been loaded, or loading it has ended in an error; and Goal runs its
%   initialization goals. Only the second event comes for a `.qlf` file.

source_ends(Source) :-
    (   is_generated_source(Source)
    ->  true
    ;   retractall(switch(_, Source)),
        retractall(consulted(Source)),
        assertz(consulted(Source)),
        finish_source(Source)
    ).

initialise_source(Source, Goal) :-
    (   atom(Source),
        \+ ( is_pack_file(Source), \+ consulted(Source) ),
        uninterrupted(source_is_loaded(Source)),
        file_record(Source, switched(OnCycle))
    ->  with_switch(OnCycle, Goal)
    ;   call(Goal)
    ).

source_is_loaded(Source) :-
    (   retract(consulted(Source))
    ->  true
    ;   note_replacing(Source),
        file_record(Source, loading(_))
    ->  finish_source(Source)
    ;   switch_for(Source, OnCycle)
    ->  drop_records(Source, settings(_, _, _)),
        start_source(Source, _, OnCycle, []),
        finish_source(Source)
    ;   drop_records(Source, settings(_, _, _)),
        finish_source(Source)
    ).

note_replacing(Source) :-
    (   source_file_property(Source, reloading)
    ->  source_heads(Source, Heads),
        assertz(replacing(Source, Heads))
    ;   true
    ).

%!  compiled_file_ends is det.
%
%   A `.qlf` file has been loaded. The engine completes a reload only now, after the initialization
%   goals, and that takes the wrappers away.

compiled_file_ends :-
    forall(( clause(replacing(Source, Heads), true, Ref),
             \+ source_file_property(Source, reloading)
           ),
           ( erase(Ref), note_reload(Source, Heads), finish_source(Source) )).

finish_source(Source) :-
    drop_records(Source, loading(_)),
    settle_home(Source),
    switch_autoloads(Source),
    (   stored(reloading(Source), Before)
    ->  true
    ;   Before = []
    ),
    (   ( file_record(Source, settings(_, _, _)) ; file_record(Source, sound(_, _)) )
    ->  catch(protect_file(Source), Error,
              ( ignore(unstore(reloading(Source))), unload_file(Source), throw(Error) ))
    ;   true
    ),
    ignore(unstore(reloading(Source))),
    recheck(Before),
    recheck_source(Source),
    note_rules(Source),
    note_libraries,
    (   is_loading
    ->  true
    ;   check_awaited
    ).

%!  note_rules(?Source:atom) is det.
%
%   Keeps the CHR rules of Source, or of every file, from running under the flag.

note_rules(Source) :-
    forall(( chr_module(Module), chr_source(Module, Source) ),
           before_flag(sto_sound_loads:shelter_rules(Module))).

% A file that Source names in autoload/1,2 is loaded only when the switch is long off.
switch_autoloads(Source) :-
    forall(( file_record(Source, switched(OnCycle)),
             source_file(Module:'$autoload'(_, _, _), Source),
             Module:'$autoload'(Specification, Place:_, _),
             absolute_file_name(Specification, File,
                                [ relative_to(Place), file_type(prolog), access(read),
                                  file_errors(fail)
                                ]),
             \+ is_library_file(File),
             \+ source_file(File),
             \+ file_record(File, switched(_))
           ),
           add_record(File, switched(OnCycle))).

% The module of a switched file is not known until its first term has been read.
settle_home(Source) :-
    (   file_record(Source, settings(Home, OnCycle, Above)),
        var(Home)
    ->  (   source_file_property(Source, module(Own))
        ->  Home = Own
        ;   '$current_source_module'(Home)
        ),
        drop_records(Source, settings(_, _, _)),
        add_record(Source, settings(Home, OnCycle, Above))
    ;   true
    ).

%!  recheck_source(+Source:atom) is det.
%
%   Drops what relied on the predicates of Source as they were. One that Source has taken over from
%   a sound file is no longer sound on that file's account.

recheck_source(Source) :-
    source_heads(Source, Heads),
    recheck(Heads),
    forall(( member(Head, Heads),
             indicator_head(PI, Head),
             file_record(Other, sound(PI, _)),
             Other \== Source,
             predicate_attribute(Head, (multifile), 0),
             predicate_attribute(Head, (dynamic), 0),
             defining_file(Head, Source)
           ),
           ( drop_records(Other, sound(PI, _)), shielded(protect_again(PI)) )).

recheck(Heads) :-
    forall(( member(Head, Heads), indicator_head(PI, Head) ), predicate_may_have_changed(PI)).

%!  source_is_unloaded(+Source:atom, +Heads:list(pair)) is det.
%
%   Heads are the predicates that Source had.

source_is_unloaded(Source, Heads) :-
    drop_records(Source, switched(_)),
    release_file(Source),
    recheck(Heads).

%!  load_term(+Wrapped) is det.
%
%   Wrapped is the engine's call that compiles one expanded term, or runs it if it is a directive.

load_term(call(Compile)) :-
    compound_name_arguments(Compile, Engine, [Term, Layout, Source, Place, Options]),
    (   ( var(Term) ; subsumes_term('$source_location'(_, _):_, Term) )
    ->  call(Compile)
    ;   file_record(Source, loading(_)),
        settle_home(Source),
        sound_terms(Source, Term, Terms)
    ->  forall(member(Changed, Terms),
               load_changed(Changed, Engine, [Layout, Source, Place, Options]))
    ;   call(Compile)
    ),
    (   nonvar(Term),
        '$current_source_module'(Module),
        clause_indicator(Term, Module, PI)
    ->  predicate_changed(PI),
        clause_is_loaded(Module:Term)
    ;   true
    ).

load_changed(Term, Engine, [Layout, Source, Place, Options]) :-
    (   Term = unindexed(Clause)
    ->  current_prolog_flag(optimise_unify, Before),
        setup_call_cleanup(set_prolog_flag(optimise_unify, false),
                           call(Engine, Clause, Layout, Source, Place, Options),
                           set_prolog_flag(optimise_unify, Before))
    ;   call(Engine, Term, Layout, Source, Place, Options)
    ).
