:- module(sto_sound_checks,
          [ file_checks/2,              % +File, -Checks
            print_file_checks/1         % ?File
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(error), [existence_error/2, must_be/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../source/location', [source_location/4]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../source/written', [written_clause/2]).
:- use_module(registry, [file_record/2, sound_file/1]).

/** <module> The checks that were placed in a sound file
*/

%!  file_checks(+File, -Checks:list(dict)) is det.
%
%   docs/sound.md lists the keys.
%
%   @error existence_error(sound_file, File) unless File is loaded and sound.

file_checks(File, Checks) :-
    sound_source(File, Source),
    findall(place(PI, Clause, Path, Kind, Reason)-Modes,
            file_record(Source, check(PI, Clause, Path, Kind, Reason, Modes)),
            Pairs),
    sort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(check_dict, Groups, Unordered),
    sort(line, @=<, Unordered, ByLine),
    sort(file, @=<, ByLine, Checks).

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

check_dict(place(PI, Number, Path, Kind, Reason)-Modes, Check) :-
    PI = _:Name/_,
    findall(Call, ( member(Atom, Modes), Atom \== '', atom_chars(Atom, Chars), Call =.. [Name|Chars] ),
            Calls),
    indicator_head(PI, Head),
    (   Number > 0,
        nth_clause(Head, Number, Ref),
        written_clause(Ref, written(_, _, Clause))
    ->  source_location(Ref, Clause, Path, Location),
        del_dict(names, Location, Names, Place),
        goal_text(Path, Clause, Names, Goal)
    ;   findall(Key-Value, predicate_place(Head, Key, Value), Place),
        format(string(Goal), "~q", [PI])
    ),
    put_dict(Place,
             check{predicate:PI, clause:Number, kind:Kind, reason:Reason, calls:Calls, goal:Goal,
                   file:none, line:0},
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

%!  print_file_checks(?File) is det.
%
%   Prints the checks of File, or of each sound file if it is unbound.

print_file_checks(File) :-
    (   var(File)
    ->  forall(sound_file(Source), print_file_checks(Source))
    ;   sound_source(File, Source),
        file_checks(Source, Checks),
        length(Checks, Count),
        format("~w: ~D placed~n", [Source, Count]),
        forall(member(Check, Checks), print_check(Check))
    ).

print_check(Check) :-
    _{file:File, line:Line, goal:Goal, kind:Kind, reason:Reason, calls:Calls} :< Check,
    (   File == none
    ->  format("  ~w~n", [Goal])
    ;   format("  ~w:~w: ~w~n", [File, Line, Goal])
    ),
    why(Reason, Kind, Format, Arguments),
    format("      "),
    format(Format, Arguments),
    forall(member(Call, Calls), format(", when called as ~W", [Call, [spacing(next_argument)]])),
    nl.

why(none, head_unification, Format, Arguments) =>
    Format-Arguments = "a repeated variable of this head may close a cycle"-[].
why(none, body_unification, Format, Arguments) =>
    Format-Arguments = "this unification may close a cycle"-[].
why(none, _, Format, Arguments) =>
    Format-Arguments = "this built-in may close a cycle"-[].
why(Reason, _, Format, Arguments), compound(Reason), Reason =.. [Name|Terms], about(Name, Text) =>
    Format-Arguments = Text-Terms.
why(_, _, Format, Arguments) =>
    Format-Arguments = "what this goal calls is not known before run time"-[].

about(dynamic, "~q is dynamic, so it may get any clause").
about(multifile, "~q is multifile, so it may get any clause").
about(other_file, "~q is defined in another file, which may be reloaded").
about(undefined, "~q was not defined when the file was loaded").
about(foreign, "what ~q unifies is not known").
about(large_library, "~q belongs to more library code than is worth reading").
about(tabled, "~q is tabled, and may close a cycle").
about(not_copied, "~q may close a cycle, and cannot be copied").
about(inside, "~q may close a cycle").
