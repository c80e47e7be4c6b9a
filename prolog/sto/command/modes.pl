:- module(sto_command_modes,
          [ show_modes/3                % +Paths, +Options, -Status
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/5, include/3, maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(option), [option/3]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_union/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../base/goals', [goal_key/3]).
:- use_module('../check/mode_table', [mode_table/5]).
:- use_module('../report/mode_findings',
              [declaration_finding/2, violation_finding/2, violation_summary/2]).
:- use_module('../report/mode_table', [write_mode_report/2]).
:- use_module('../report/records').
:- use_module('../report/units', [file_unit/4, unit_modings/2]).
:- use_module(dec10, [dec10_modes/3]).
:- use_module(files, [each_file/5, shown_path/2, with_shown_path/2]).
:- autoload(pldoc, [documented_modes/3]).

/** <module> sto modes

A _statement_ is a PlDoc header or a mode declaration of DEC-10 Prolog. report/mode_findings.pl has
its record.
*/

:- meta_predicate map_violation(2, +, -).

%!  show_modes(+Paths:list(atom), +Options:list, -Status:integer) is det.
%
%   Status is 1 if a statement is faulty or the clauses do not follow it. Without the option
%   pldoc(true) it is also 1 if a declared mode is not proved free of the occurs check.

show_modes(Paths, Options, Status) :-
    option(format(Format), Options, text),
    (   memberchk(Format, [text, json])
    ->  true
    ;   throw(sto_modes(unknown_format(Format)))
    ),
    option(pldoc(Comments), Options, false),
    each_file(Paths, file_modes(Comments), Options, Results, Problems),
    foldl(shown_result, Results, Files, [], _),
    maplist(with_shown_path, Problems, Shown),
    write_mode_report(Format, report{files:Files, problems:Shown, comments:Comments}),
    (   Problems \== []
    ->  Status = 2
    ;   member(File, Files),
        \+ _{findings:[], unproved:0} :< File
    ->  Status = 1
    ;   Status = 0
    ).

% Several files can reach one faulty clause. Earlier is the ordered set of the findings shown so
% far.
shown_result(File-Result, Shown, Earlier, Later) :-
    shown_path(File, Path),
    _{rows:Rows, findings:All} :< Result,
    exclude(is_in(Earlier), All, Findings),
    sort(Findings, New),
    ord_union(Earlier, New, Later),
    maplist(map_violation(with_shown_path), Rows, ShownRows),
    maplist(with_shown_path, Findings, ShownFindings),
    put_dict(_{file:Path, rows:ShownRows, findings:ShownFindings}, Result, Shown).

is_in(Set, Element) :- ord_memberchk(Element, Set).

map_violation(Map, Row0, Row) :-
    (   get_dict(violation, Row0, Violation0)
    ->  call(Map, Violation0, Violation),
        put_dict(violation, Row0, Violation, Row)
    ;   Row = Row0
    ).

% This runs in the process that loaded the file.
file_modes(Comments, Loaded, modes{rows:Rows, findings:Findings, unproved:Unproved}) :-
    _{module:Module, files:Files, goals:Goals} :< Loaded,
    file_unit(Module, Files, Goals, Unit),
    Unit = #unit{predicates:Defined},
    exclude(is_generated, Defined, Predicates),
    findall(Statement, statement(Comments, Files, Module, Statement), Statements),
    findall(Mode,
            ( member(#statement{says:mode(Mode)}, Statements), is_of(Predicates, Mode) ),
            Stated),
    unit_modings(Unit, AllModings),
    maplist(mode_predicate, Stated, Described),
    (   Comments == true
    ->  exclude(is_of(Described), AllModings, Modings)
    ;   Modings = AllModings
    ),
    loose_modes(Stated, Loose, Definite),
    append(Modings, Definite, Binding),
    mode_table(Predicates, Binding, Loose, Unordered, Violations),
    in_order(Predicates, Unordered, Ordered),
    maplist(map_violation(violation_summary), Ordered, Rows),
    (   Stated == []
    ->  Broken = []
    ;   exclude(is_about(Modings), Violations, Broken)
    ),
    findings(Statements, Broken, Findings),
    aggregate_all(count,
                  ( Comments == false, member(Row, Rows), _{origin:given, proof:none} :< Row ),
                  Unproved).

% Goal expansion, as of maplist/3 or a lambda, makes predicates that the user never wrote.
is_generated(_:Name/_) :- sub_atom(Name, 0, _, _, '__aux_').

statement(Comments, Files, Module, #statement{source:Source, file:File, line:Line, says:What}) :-
    member(File, Files),
    (   Source = declaration,
        dec10_modes(File, Module, Found)
    ;   Comments == true,
        Source = comment,
        documented_modes(File, Module, Found)
    ),
    member(Line-What, Found).

% A statement with `?` allows many modes, so no caller of its predicate is held to any one of them.
loose_modes(Modes, Loose, Definite) :-
    include(is_open, Modes, Open),
    maplist(mode_predicate, Open, Unsettled),
    partition(is_of(Unsettled), Modes, Loose, Definite).

is_open(_:Mode) :-
    compound(Mode),
    arg(_, Mode, ?),
    !.

is_of(Predicates, Mode) :-
    mode_predicate(Mode, Predicate),
    memberchk(Predicate, Predicates).

mode_predicate(Module:Mode, Module:Name/Arity) :-
    goal_key(Mode, Name, Arity).

% moding/1 does not promise ground outputs: such a mode may be meant as a nice one, or have types.
is_about(Modings, Violation) :-
    _{predicate:Module:_, mode:Mode} :< Violation,
    memberchk(Module:Mode, Modings).

in_order(Predicates, Rows, Ordered) :-
    findall(Predicate-Place, nth1(Place, Predicates, Predicate), Pairs),
    list_to_assoc(Pairs, Places),
    map_list_to_pairs(row_place(Places), Rows, Placed),
    keysort(Placed, Sorted),
    pairs_values(Sorted, Ordered).

row_place(Places, Row, Place) :-
    get_dict(predicate, Row, Predicate),
    (   get_assoc(Predicate, Places, Found)
    ->  Place = Found
    ;   Place = elsewhere
    ).

findings(Statements, Violations, Findings) :-
    include(is_faulty, Statements, Faulty),
    maplist(declaration_finding, Faulty, OfStatements),
    convlist(violation_finding, Violations, OfClauses),
    append(OfStatements, OfClauses, All),
    map_list_to_pairs(finding_place, All, Placed),
    sort(1, @<, Placed, Sorted),
    pairs_values(Sorted, Findings).

is_faulty(#statement{says:unreadable}).
is_faulty(#statement{says:mode(Module:Mode)}) :-
    goal_key(Mode, Name, Arity),
    functor(Head, Name, Arity),
    \+ defining_module(Module:Head, _).

% A clause gets one finding for a place, but a line can hold several faulty statements.
finding_place(Finding, Place) :-
    (   _{file:File, line:Line, column:Column} :< Finding
    ->  Place = [File, Line, Column]
    ;   findall(Part, ( member(Key, [file, line, message]), get_dict(Key, Finding, Part) ), Place)
    ).
