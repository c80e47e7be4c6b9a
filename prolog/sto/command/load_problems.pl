:- module(sto_command_load_problems,
          [ note_place/1,               % +Place
            note_error/1,               % +Message
            note_escape/1,              % +Ball
            refuse/1,                   % +Goal
            load_problems/1             % -Problems
          ]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module('../source/text', [file_text/4, text_lines/3, with_line_feeds/2]).
:- use_module(isolate, [checkpoint/1]).
:- use_module(messages, [message_text/2]).

/** <module> The errors that come up while files load, each with its place
*/

:- dynamic
    problem/1,                          % Dict
    last_place/1.                       % Dict

%!  load_problems(-Problems:list(dict)) is det.
%
%   Problems has a dict with `file`, `message` and mostly `line` for each error so far.

load_problems(Problems) :-
    findall(Problem, problem(Problem), Problems).

%!  note_place(+Place:dict) is det.
%
%   Loading has come to the `file`, and perhaps the `line`, of Place.

note_place(Place) :-
    retractall(last_place(_)),
    assertz(last_place(Place)),
    checkpoint(Place).

%!  note_error(+Message) is det.
%
%   Message is an error that the loader was about to print.

note_error(error(sto_halt_refused, _)) => true.
note_error(unhandled_exception(Ball)) => note_error(Ball).
note_error(error(syntax_error(What), Context)), syntax_place(Context, File, Line, Before) =>
    (   is_mode_line(File, Line)
    ->  true
    ;   message_text(error(syntax_error(What), _), Plain),
        (   What == illegal_character,
            file_text(File, Encoding, _, _),
            Encoding == iso_latin_1
        ->  message_text(sto_command(not_utf8(Plain)), Text)
        ;   Text = Plain
        ),
        Column is Before + 1,
        assertz(problem(problem{file:File, line:Line, column:Column, message:Text}))
    ).
note_error(error(syntax_error(What), Context)), nonvar(Context), functor(Context, _, 4) =>
    add_problem(error(syntax_error(What), _)).
note_error(Message) =>
    add_problem(Message).

syntax_place(file(File0, Line0, _, Offset), File, Line, Before), Line0 > 0 =>
    File = File0,
    Line = Line0,
    characters_before(File, Line, Offset, Before).
syntax_place(_, _, _, _) =>
    fail.

% The reader's own column counts a tab as up to eight.
characters_before(File, Line, Offset, Before) :-
    file_text(File, _, _, Raw),
    with_line_feeds(Raw, Text),
    sub_string(Text, 0, Offset, _, Start),
    text_lines(Start, Lines, _),
    (   nth1(Line, Lines, Last)
    ->  string_length(Last, Before)
    ;   Before = 0
    ).

% DEC-10 Prolog's `:- mode p(+,-).` is a syntax error where `mode` is no operator. Making it one
% would change how other terms read.
is_mode_line(File, Number) :-
    file_text(File, _, _, Text),
    text_lines(Text, Lines, _),
    nth1(Number, Lines, Line),
    split_string(Line, " \t", "", Pieces),
    findall(Word, (member(Word, Pieces), Word \== ""), Words),
    (   Words = [":-", "mode"|_]
    ->  true
    ;   Words = [":-mode"|_]
    ).

%!  note_escape(+Ball) is det.
%
%   Ball was thrown out of the load, and is put down to the last directive.

note_escape(error(sto_halt_refused, _)) => true.
note_escape(Ball) =>
    last_place(Place),
    add_problem(Ball, Place).

%!  refuse(+Goal:callable)
%
%   Stands in for a Goal that would end the process. After an error term, loading goes on with the
%   next clause.

refuse(Goal) :-
    add_problem(sto_command(halts(Goal))),
    throw(error(sto_halt_refused, _)).

add_problem(Message) :-
    (   source_location(File, Line)
    ->  Place = _{file:File, line:Line}
    ;   last_place(Last),
        get_dict(file, Last, File),
        Place = _{file:File}
    ),
    add_problem(Message, Place).

add_problem(Message, Place) :-
    worded(Message, Worded),
    message_text(Worded, Text),
    put_dict(Place, problem{message:Text}, Problem),
    assertz(problem(Problem)).

worded(error(Formal, context(Where, Why)), Worded), is_machinery(Where) =>
    Worded = error(Formal, context(_, Why)).
worded(Message, Worded),
        message_text(Message, Text), sub_string(Text, 0, _, _, "Unknown message") =>
    Worded = sto_command(throws(Message)).
worded(Message, Worded) =>
    Worded = Message.

is_machinery(prolog_stack(_)) => true.
is_machinery(_:catch/3) => true.
is_machinery(_) => fail.
