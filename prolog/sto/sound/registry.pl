:- module(sto_sound_registry,
          [ sound_file/1,               % ?Source
            sound_predicate/1,          % +PredicateIndicator
            numbered_name/3,            % +Own, +Number, -Name
            version_of/2,               % +Name, -Own
            file_record/2,              % ?Source, ?Record
            add_record/2,               % +Source, +Record
            drop_records/2              % +Source, ?Record
          ]).

/** <module> What is known of the sound files

A sound file has these records:

  | settings(Home, OnCycle, Above) | Its module, its option, the predicates above its directive. |
  | loading(Thread)                | It has not been compiled yet. |
  | optimise                       | It was read with the flag `optimise` on. |
  | unindexed(PI)                  | A clause of PI was compiled with `optimise_unify` off. |
  | directive                      | One for each directive that got versions of its own. |
  | sound(PI)                      | Every call of the static PI runs on finite terms. |
  | wrapper(Head, Wrapped, Body)   | The wrapper that makes it so. |
  | relies(PI, Meaning)            | What a call of PI meant when the file was compiled. |
  | check(PI, Clause, Path, Kind, Reason, Modes) | A check that was placed. |
*/

:- dynamic
    settings/4, loading/2, optimise/1, unindexed/2, directive/1, sound/4, wrapper/5, relies/5, check/7.

%!  sound_file(?Source:atom) is nondet.

sound_file(Source) :-
    settings(Source, _, _, _).

%!  sound_predicate(+PredicateIndicator) is semidet.

sound_predicate(Module:Name/Arity) :-
    sound(Name, Arity, Module, _),
    !.

:- multifile sto_sound_files:sound_file/1, sto_sound_files:sound_predicate/1.

sto_sound_files:sound_file(Source) :- sound_file(Source).
sto_sound_files:sound_predicate(PI) :- sound_predicate(PI).

%!  numbered_name(+Own:atom, +Number:integer, -Name:atom) is det.
%!  version_of(+Name:atom, -Own:atom) is semidet.
%
%   Name is that of a version of the predicate Own. It shows Own in a backtrace, and its `$` keeps it
%   out of listings.

numbered_name(Own, Number, Name) :-
    atomic_list_concat([$, Own, ' (sound ', Number, ')'], Name).

version_of(Name, Own) :-
    atom(Name),
    sub_atom(Name, 0, _, _, $),
    sub_atom(Name, Before, _, _, ' (sound '),
    !,
    Length is Before - 1,
    sub_atom(Name, 1, Length, _, Own).

%!  file_record(?Source:atom, ?Record) is nondet.
%!  add_record(+Source:atom, +Record) is det.
%!  drop_records(+Source:atom, ?Record) is det.

file_record(Source, Record) :-
    fact(Record, Source, Fact),
    call(Fact).

add_record(Source, Record) :-
    fact(Record, Source, Fact),
    assertz(Fact).

drop_records(Source, Record) :-
    fact(Record, Source, Fact),
    retractall(Fact).

% Each kind has a predicate of its own, since `loading` is looked up for every term that is read.
fact(settings(Home, OnCycle, Above), Source, settings(Source, Home, OnCycle, Above)).
fact(loading(Thread), Source, loading(Source, Thread)).
fact(optimise, Source, optimise(Source)).
fact(unindexed(PI), Source, unindexed(Source, PI)).
fact(directive, Source, directive(Source)).
fact(sound(Module:Name/Arity), Source, sound(Name, Arity, Module, Source)).
fact(wrapper(Module:Head, Wrapped, Body), Source, wrapper(Head, Module, Source, Wrapped, Body)).
fact(relies(Module:Name/Arity, Meaning), Source, relies(Name, Arity, Module, Meaning, Source)).
fact(check(PI, Clause, Path, Kind, Reason, Modes), Source,
     check(Source, PI, Clause, Path, Kind, Reason, Modes)).
