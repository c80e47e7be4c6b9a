:- module(sto_sound_checks,
          [ file_checks/2,              % +File, -Checks
            sound_source/2              % +File, -Source
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(error), [existence_error/2, must_be/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../source/location', [source_location/4]).
:- use_module('../source/written', [written_clause/2]).
:- use_module(places, [written_path/4]).
:- use_module(registry, [sound_file/1]).
:- autoload(survey, [surveyed_checks/2]).

/** <module> The checks of a sound file, as dicts with their place in the source
*/

%!  file_checks(+File, -Checks:list(dict)) is det.
%
%   docs/sound.md lists the keys.
%
%   @error existence_error(sound_file, File) unless File is loaded and sound.

file_checks(File, Checks) :-
    with_default_flags(( sound_source(File, Source),
                         surveyed_checks(Source, Pairs),
                         sort(Pairs, Sorted),
                         group_pairs_by_key(Sorted, Groups),
                         maplist(check_dict, Groups, Unordered),
                         sort(line, @=<, Unordered, ByLine),
                         sort(file, @=<, ByLine, Checks)
                       )).

%!  sound_source(+File, -Source:atom) is det.
%
%   @error existence_error(sound_file, File) unless File names the sound file Source.

sound_source(File, Source) :-
    must_be(ground, File),
    (   atom(File),
        sound_file(File)
    ->  Source = File
    ;   absolute_file_name(File, Source, [file_type(prolog), solutions(all), file_errors(fail)]),
        sound_file(Source)
    ->  true
    ;   existence_error(sound_file, File)
    ).

check_dict(check(PI, Number, Place, Kind, Reason, UnderFlag)-Modes, Check) :-
    PI = _:Name/_,
    findall(Call,
            ( member(Atom, Modes), Atom \== '', atom_chars(Atom, Chars), Call =.. [Name|Chars] ),
            Calls),
    indicator_head(PI, Head),
    (   Place = goal(Ref, Count, MeantPath),
        written_clause(Ref, written(_, _, Clause))
    ->  written_path(Count, Clause, MeantPath, Path),
        source_location(Ref, Clause, Path, Location),
        del_dict(names, Location, Names, Keys),
        goal_text(Path, Clause, Names, Goal)
    ;   Place = rule(File, Line, Written)
    ->  Keys = [file-File, line-Line],
        goal_text([], Written, [], Goal)
    ;   findall(Key-Value, predicate_place(Head, Key, Value), Keys),
        format(string(Goal), "~q", [PI])
    ),
    put_dict(Keys,
             check{predicate:PI, clause:Number, kind:Kind, reason:Reason, calls:Calls, goal:Goal,
                   under_flag:UnderFlag, file:none, line:0},
             Check).

predicate_place(Head, file, File) :- predicate_property(Head, file(File)).
predicate_place(Head, line, Line) :- predicate_property(Head, line_count(Line)).

goal_text(Path, Clause, Names, Text) :-
    foldl(deepest_part, Path, Clause, Part),
    copy_term(Part-Names, Goal-Bindings),
    maplist(name_variable, Bindings),
    term_variables(Goal, Unnamed),
    maplist(=('$VAR'('_')), Unnamed),
    format(string(Text), "~W",
           [Goal, [quoted(true), numbervars(true), spacing(next_argument), max_depth(12)]]).

deepest_part(Position, Term, Part) :-
    (   compound(Term),
        arg(Position, Term, Argument)
    ->  Part = Argument
    ;   Part = Term
    ).

name_variable(Name = Variable) :-
    ignore(Variable = '$VAR'(Name)).
