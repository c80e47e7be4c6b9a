:- module(sto_sound_registry,
          [ sound_file/1,               % ?Source
            sound_predicate/1,          % +PredicateIndicator
            own_policy/3,               % +PredicateIndicator, +Inherited, -OnCycle
            file_record/2,              % ?Source, ?Record
            add_record/2,               % +Source, +Record
            drop_records/2              % ?Source, ?Record
          ]).

/** <module> Which files and predicates are sound

Unlike the store, these records are part of a saved state. A file can have these:

  | settings(Home, OnCycle, Above) | It is sound. Its module, its option, and the predicates above its directive. |
  | loading(Thread)                | It is sound, and its clauses are still being loaded. |
  | sound(PI, OnCycle)             | Every call of PI runs on finite terms. |
  | switched(OnCycle)              | load_sound/2 loaded it, so it is sound with no directive. |
*/

:- dynamic settings/4, loading/2, sound/5, switched/2.

%!  sound_file(?Source:atom) is nondet.

sound_file(Source) :-
    settings(Source, _, _, _).

%!  sound_predicate(+PredicateIndicator) is semidet.

sound_predicate(Module:Name/Arity) :-
    sound(Name, Arity, Module, _, _),
    !.

%!  own_policy(+PredicateIndicator, +Inherited:atom, -OnCycle:oneof([fail,error])) is det.
%
%   A predicate of a sound file has the option of that file, and any other has its caller's.

own_policy(Module:Name/Arity, Inherited, OnCycle) :-
    (   sound(Name, Arity, Module, _, Own)
    ->  OnCycle = Own
    ;   OnCycle = Inherited
    ).

:- multifile sto_sound_files:sound_file/1, sto_sound_files:sound_predicate/1.

sto_sound_files:sound_file(Source) :- sound_file(Source).
sto_sound_files:sound_predicate(Module:Name/Arity) :-
    sound_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, dynamic),
    \+ predicate_property(Module:Head, multifile).

%!  file_record(?Source:atom, ?Record) is nondet.
%!  add_record(+Source:atom, +Record) is det.
%!  drop_records(?Source:atom, ?Record) is det.

file_record(Source, Record) :-
    fact(Record, Source, Fact),
    call(Fact).

add_record(Source, Record) :-
    fact(Record, Source, Fact),
    assertz(Fact).

drop_records(Source, Record) :-
    fact(Record, Source, Fact),
    retractall(Fact).

% Each kind has a predicate of its own, since `loading` is looked up for every term that is loaded.
fact(settings(Home, OnCycle, Above), Source, settings(Source, Home, OnCycle, Above)).
fact(loading(Thread), Source, loading(Source, Thread)).
fact(sound(Module:Name/Arity, OnCycle), Source, sound(Name, Arity, Module, Source, OnCycle)).
fact(switched(OnCycle), Source, switched(Source, OnCycle)).
