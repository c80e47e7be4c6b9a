:- module(test_record, []).
:- use_module(library(plunit)).
:- use_module(library(sto/base/record)).
:- use_module(support/source_files).

/** <module> The notation of records
*/

:- record(point(x:integer, y:integer)).
:- record(segment(from:point, to:point)).

% Loads a module that imports the notation and then has Text.
load_module(Folder, Name, Text) :-
    module_property(sto_record, file(Record)),
    directory_file_path(Folder, Name, File),
    format(string(Whole), ":- module(~q, []). :- use_module(~q). ~w~n", [Name, Record, Text]),
    write_file(File, [], Whole),
    use_module(File).

% The text is read here, since this file's own clauses are expanded.
expansion(Module, Text, Expanded) :-
    term_string(Term, Text, [module(test_record)]),
    setup_call_cleanup('$set_source_module'(Before, Module),
                       expand_term(Term, Expanded),
                       '$set_source_module'(Before)).

with_rivals(Goal) :-
    with_folder(Folder,
                forall(member(Name-Text,
                              [ record_left - ":- record(rival(a:any, b:any)).",
                                record_right - ":- record(rival(b:any, c:any, a:any)).",
                                record_near - ":- use_module(record_right, []).",
                                record_far - ":- use_module(record_near, []).",
                                record_mixed - ":- use_module([record_near, record_left]).",
                                record_both - ":- use_module([record_right, record_left]).",
                                record_neither - ""
                              ]),
                       (   current_module(Name)
                       ->  true
                       ;   load_module(Folder, Name, Text)
                       ))),
    call(Goal).

:- begin_tests(record).

test(fields_go_to_their_positions, Expanded =@= p(segment(point(_, 2), _))) :-
    expansion(test_record, "p(#segment{from: #point{y:2}})", Expanded).

test(unknown_record_is_refused, error(existence_error(record, circle))) :-
    expansion(test_record, "p(#circle{})", _).

test(unknown_field_is_refused, error(existence_error(field, z, point))) :-
    expansion(test_record, "p(#point{z:1})", _).

test(the_nearest_record_of_a_name_is_meant,
     forall(member(Module-Expected, [ record_left-rival(1, _), record_right-rival(_, _, 1),
                                      record_near-rival(_, _, 1), record_far-rival(_, _, 1),
                                      record_mixed-rival(1, _)
                                    ]))) :-
    with_rivals(expansion(Module, "p(#rival{a:1})", p(Record))),
    assertion(Record =@= Expected).

test(equally_near_records_are_refused, error(permission_error(use, ambiguous_record, rival))) :-
    with_rivals(expansion(record_both, "p(#rival{a:1})", _)).

test(rival_records_need_an_import, error(existence_error(record, rival))) :-
    with_rivals(expansion(record_neither, "p(#rival{a:1})", _)).

:- end_tests(record).
