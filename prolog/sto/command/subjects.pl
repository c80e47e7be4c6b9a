:- module(sto_command_subjects,
          [ loaded_subjects/4,          % +LoadedFiles, +Options, -Subjects, -Refusals
            entry_problems/2            % +RefusalsOfEachProgram, -Problems
          ]).
:- use_module(library(apply), [include/3, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../program/entries', [read_entries/2]).
:- use_module('../report/records').
:- use_module('../report/units', [file_unit/4]).
:- use_module('../report/written_calls', [body_call/3]).
:- use_module(argument, [argument_term/4]).
:- use_module(messages, [message_text/2]).

/** <module> From loaded files and the option --entry to the subjects of a survey
*/

%   What an --entry comes to in the module of one unit: entries(List), or refused(Why).

:- record(reading(text:string, unit:unit, result:compound)).

%!  loaded_subjects(+LoadedFiles:list(dict), +Options:list, -Subjects:list(subject),
%!                  -Refusals:list(pair)) is det.
%
%   Subjects has one for each dict of loaded_files/2. An --entry goes to the files that define a
%   predicate that it calls, or else to the first file in which it can be read. Refusals has
%   Text-Why for each --entry that fits no file.

loaded_subjects(LoadedFiles, Options, Subjects, Refusals) :-
    maplist(loaded_unit, LoadedFiles, Units),
    findall(Reading, (member(entry(Text), Options), entry_reading(Units, Text, Reading)), Readings),
    findall(Text-Why, member(#reading{text:Text, result:refused(Why)}, Readings), Refusals),
    maplist(subject(Readings), LoadedFiles, Units, Subjects).

loaded_unit(Loaded, Unit) :-
    _{module:Module, files:Files, goals:Goals} :< Loaded,
    file_unit(Module, Files, Goals, Unit).

subject(Readings, Loaded, Unit, Subject) :-
    Subject = #subject{unit:Unit, files:Files, directives:Directives, sets_flag:SetsFlag,
                       given:Given},
    _{files:Files, directives:Directives, sets_flag:SetsFlag} :< Loaded,
    (   Readings == []
    ->  Given = default
    ;   findall(Entry,
                ( member(#reading{unit:Owner, result:entries(Some)}, Readings),
                  Owner =@= Unit,
                  member(Entry, Some)
                ),
                Entries),
        Given = given(Entries)
    ).

entry_reading(Units, Text, Reading) :-
    maplist(reading(Text), Units, Readings),
    include(calls_own_predicate, Readings, Own),
    (   Own \== []
    ->  member(Reading, Own)
    ;   Reading = #reading{result:entries(_)},
        memberchk(Reading, Readings)
    ->  true
    ;   Readings = [Reading|_]
    ).

calls_own_predicate(#reading{unit:Unit, result:entries(Entries)}) :-
    Unit = #unit{module:Module, predicates:Own},
    member(Entry, Entries),
    body_call(Entry, Module, Definer:Goal),
    functor(Goal, Name, Arity, _),
    memberchk(Definer:Name/Arity, Own),
    !.

reading(Text, Unit, #reading{text:Text, unit:Unit, result:Result}) :-
    Unit = #unit{module:Module},
    catch(( argument_term(Text, Module, Term, _), read_entries(Module:Term, _) ),
          error(Formal, _),
          true),
    (   nonvar(Formal)
    ->  refusal(Formal, Why),
        Result = refused(Why)
    ;   is_list(Term)
    ->  Result = entries(Term)
    ;   Result = entries([Term])
    ).

refusal(existence_error(procedure, _:Predicate), Why) =>
    message_text(sto_command(undefined_entry(Predicate)), Why).
refusal(Formal, Why) =>
    message_text(error(Formal, _), Why).

%!  entry_problems(+RefusalsOfEachProgram:list(list), -Problems:list(dict)) is det.
%
%   An entry is a problem only if it fits none of the programs.

entry_problems([], []).
entry_problems([First|Others], Problems) :-
    findall(problem{message:Message},
            ( member(Text-Why, First),
              forall(member(Refusals, Others), memberchk(Text-_, Refusals)),
              message_text(sto_command(bad_entry(Text, Why)), Message)
            ),
            Problems).
