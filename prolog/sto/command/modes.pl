:- module(sto_command_modes,
          [ show_modes/3                % +Paths, +Options, -Status
          ]).
:- use_module(library(apply), [exclude/3, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../check/modes', [property_violations/3]).
:- use_module('../check/modes/messages', [mode_text/2]).
:- use_module('../check/modes/table', [mode_table/3, print_mode_table/1]).
:- use_module('../report/finding', [counted/3, printable/2, qualified_text/2]).
:- use_module('../report/text', [write_heading/4, write_problems/1]).
:- use_module('../report/units', [file_unit/4, unit_modings/2]).
:- use_module(files, [each_file/5, shown_path/2, with_shown_path/2]).
:- use_module(pldoc, [documented_modes/3]).

/** <module> sto modes
*/

%!  show_modes(+Paths:list(atom), +Options:list, -Status:integer) is det.
%
%   A finding is a declared moding that is not proved free of the occurs check or, with the option
%   pldoc(true), a comment that the clauses do not follow.

show_modes(Paths, Options, Status) :-
    (   memberchk(pldoc(true), Options)
    ->  Job = documented_job
    ;   Job = declared_job
    ),
    each_file(Paths, Job, Options, Results, Problems),
    maplist(with_shown_path, Problems, Shown),
    write_problems(Shown),
    forall(member(Result, Results), write_result(Result)),
    findall(Finding, (member(_-modes(_, Findings), Results), member(Finding, Findings)), All),
    length(All, Count),
    summarise(Job, Count),
    (   Problems \== [] -> Status = 2
    ;   Count > 0 -> Status = 1
    ;   Status = 0
    ).

write_result(File-modes(Rows, Findings)) :-
    shown_path(File, Shown),
    printable(Shown, Name),
    format("~w:~n", [Name]),
    (   Rows == []
    ->  format("no predicates~n")
    ;   print_mode_table(Rows)
    ),
    nl,
    forall(( member(Finding, Findings), get_dict(message, Finding, Message) ),
           ( with_shown_path(Finding, Where),
             write_heading(user_output, Where, warning, Message),
             format("~n~n")
           )).

summarise(declared_job, 0) => true.
summarise(declared_job, Count) =>
    counted(Count, 'declared moding', Text),
    format("~w not proved; sto check shows where.~n", [Text]).
summarise(documented_job, Count) =>
    format("Each + was taken for a ground term and each - for a fresh one, \c
            though PlDoc promises that only of ++ and --.~n"),
    (   Count =:= 0
    ->  format("No findings.~n")
    ;   counted(Count, warning, Text),
        format("~w.~n", [Text])
    ).

declared_job(Loaded, modes(Rows, Findings)) :-
    loaded_unit(Loaded, Unit),
    Unit = unit(_, Predicates, _),
    unit_modings(Unit, Modes),
    mode_table(Predicates, Modes, Unordered),
    in_order(Predicates, Unordered, Rows),
    findall(unproved{}, (member(Row, Rows), _{origin:given, proof:none} :< Row), Findings).

loaded_unit(Loaded, Unit) :-
    _{module:Module, files:Files, goals:Goals} :< Loaded,
    file_unit(Module, Files, Goals, Unit).

in_order(Predicates, Rows, Ordered) :-
    findall(Place-Row,
            ( member(Row, Rows),
              get_dict(predicate, Row, Predicate),
              (   nth1(Place, Predicates, Predicate)
              ->  true
              ;   Place = elsewhere
              )
            ),
            Pairs),
    keysort(Pairs, Sorted),
    findall(Row, member(_-Row, Sorted), Ordered).

% A comment with `?` allows many modes, so its callers are not held to any one of them.
documented_job(Loaded, modes(Rows, Findings)) :-
    loaded_unit(Loaded, unit(Module, Predicates, _)),
    get_dict(files, Loaded, Files),
    findall(at(File, Line, Header),
            ( member(File, Files),
              documented_modes(File, Module, Headers),
              member(Line-Header, Headers)
            ),
            Comments),
    findall(Mode, (member(at(_, _, mode(Mode)), Comments), is_among(Predicates, Mode)), Modes),
    include(is_open, Modes, Open),
    maplist(mode_predicate, Open, Unsettled),
    partition(is_among(Unsettled), Modes, Loose, Definite),
    exclude(is_member(Unsettled), Predicates, Others),
    mode_table(Others, Definite, DefiniteRows),
    mode_table([], Loose, LooseRows),
    append(DefiniteRows, LooseRows, Unordered),
    in_order(Predicates, Unordered, Rows),
    findall(Place-Finding,
            ( (   member(Comment, Comments),
                  faulty_comment(Comment, Finding)
              ;   breach(Definite, Loose, Finding)
              ),
              findall(Part, (member(Key, [file, line, column]), get_dict(Key, Finding, Part)), Place)
            ),
            Pairs),
    sort(1, @<, Pairs, Sorted),
    findall(Finding, member(_-Finding, Sorted), Findings).

is_member(List, Element) :- memberchk(Element, List).

is_among(Predicates, Mode) :-
    mode_predicate(Mode, Predicate),
    memberchk(Predicate, Predicates).

is_open(_:Mode) :-
    compound(Mode),
    arg(_, Mode, ?),
    !.

mode_predicate(Module:Mode, Module:Name/Arity) :-
    functor(Mode, Name, Arity).

faulty_comment(at(File, Line, unreadable), finding{file:File, line:Line, message:Message}) :-
    Message = "this %! comment cannot be read as a mode [unreadable_comment]".
faulty_comment(at(File, Line, mode(Module:Mode)), finding{file:File, line:Line, message:Message}) :-
    functor(Mode, Name, Arity),
    functor(Head, Name, Arity),
    \+ defining_module(Module:Head, _),
    qualified_text(Module:Name/Arity, Predicate),
    format(string(Message), "this comment is about ~w, which is not defined [stray_comment]",
           [Predicate]).

% A mode with `?` is breached only if it is even when each `?` is an input.
breach(Definite, Loose, Finding) :-
    (   Definite \== [],
        Asked = Definite,
        Subjects = Definite
    ;   member(Module:Open, Loose),
        Open =.. [Name|Directions],
        maplist(as_input, Directions, Settled),
        Mode =.. [Name|Settled],
        Subjects = [Module:Mode],
        Asked = [Module:Mode|Definite]
    ),
    property_violations(well_moded, user:Asked, Violations),
    member(Violation, Violations),
    _{predicate:Owner:_, mode:Broken, reason:Reason, message:Why} :< Violation,
    memberchk(Reason, [input_not_ground, output_not_ground]),
    memberchk(Owner:Broken, Subjects),
    mode_text(Broken, Text),
    format(string(Message), "this clause does not follow the mode ~w: ~w [mode_not_followed]",
           [Text, Why]),
    findall(Key-Value, (member(Key, [file, line, column]), get_dict(Key, Violation, Value)), Place),
    put_dict(Place, finding{message:Message}, Finding).

as_input(?, Direction) => Direction = (+).
as_input(Given, Direction) => Direction = Given.
