:- module(sto_command_load,
          [ load_unit/2                 % +File, -Loaded
          ]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module('../base/compat', [initialization_head/3]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../report/units', [is_shipped_file/1]).
:- use_module('../source/text', [file_text/4, text_lines/3, with_line_feeds/2]).
:- use_module(isolate, [checkpoint/1]).
:- use_module(messages, [message_text/2]).

/** <module> Loading a file in order to analyse it

Its directives run, but not its initialization goals, and it cannot halt. This changes the process
for good, so it is for a process that loads one file and ends.
*/

:- dynamic
    target/1,                           % File
    problem/1,                          % Dict
    start_goal/3,                       % File, Line, Goal
    decoded_stream/1,                   % Stream
    note/1,                             % Text
    last_directive/2.                   % File, Line

%!  load_unit(+File:atom, -Loaded:dict) is det.
%
%   Loads File into `user`. Loaded has these keys:
%
%     - `module`: the file's module, or `user`;
%     - `files`: File, and the files without a module that it includes or consults;
%     - `goals`: start(File, Line, Module:Goal) for each of their initialization goals;
%     - `problems`: a dict with `file`, `message` and mostly `line` for each error;
%     - `notes`: what else the user should know, as strings.

load_unit(File, loaded{module:Module, files:Files, goals:Goals, problems:Problems, notes:Notes}) :-
    assertz(target(File)),
    wrap_predicate(system:halt(Status), sto, _, sto_command_load:refuse(halt(Status))),
    wrap_predicate(system:abort, sto, _, sto_command_load:refuse(abort)),
    wrap_predicate(system:set_stream(Stream, Property), sto, Set,
                   ( sto_command_load:keeps_encoding(Stream, Property) -> true ; Set )),
    initialization_head(Head, Goal, When),
    wrap_predicate(Head, sto, Register, sto_command_load:on_initialization(Goal, When, Register)),
    findall(Flag-Value, (steady_flag(Flag), current_prolog_flag(Flag, Value)), Flags),
    findall(Ref, (hook(Clause), asserta(Clause, Ref)), Hooks),
    set_prolog_flag(optimise_unify, false),
    catch(load_files(user:File, [if(not_loaded)]), Ball, escaped(Ball, File)),
    checkpoint(_{}),
    forall(member(Ref, Hooks), ignore(catch(erase(Ref), error(_, _), true))),
    forall(member(Flag-Value, Flags), set_prolog_flag(Flag, Value)),
    (   source_file_property(File, module(Module)),
        \+ module_property(Module, class(test))
    ->  true
    ;   Module = user
    ),
    parts([File], [], Files),
    findall(start(From, Line, Start), (start_goal(From, Line, Start), memberchk(From, Files)), Goals),
    findall(Problem, problem(Problem), Problems),
    findall(Note, note(Note), Notes).

steady_flag(occurs_check).
steady_flag(double_quotes).
steady_flag(autoload).
steady_flag(iso).
steady_flag(stack_limit).

:- dynamic prolog:open_source_hook/3.
:- multifile prolog:open_source_hook/3.

hook((user:message_hook(Message, error, _) :- sto_command_load:on_error(Message))).
hook((user:message_hook(goal_failed(directive, _), _, _) :- sto_command_load:on_failure)).
hook((system:term_expansion((:- Directive), New) :- sto_command_load:on_directive(Directive, New))).
hook((prolog:open_source_hook(File, In, _) :- sto_command_load:decoded(File, In))).

:- public on_error/1, on_failure/0, on_directive/2, decoded/2, keeps_encoding/2, refuse/1,
          on_initialization/3.

is_guarded(File) :-
    (   target(File)
    ->  true
    ;   \+ is_shipped_file(File),
        \+ is_pack_file(File)
    ).

decoded(File, In) :-
    is_guarded(File),
    file_text(File, _, _, Raw),
    with_line_feeds(Raw, Text),
    open_string(Text, In),
    set_stream(In, file_name(File)),
    assertz(decoded_stream(In)).

% An encoding/1 directive, or the file that includes this one, would have it decoded a second time.
keeps_encoding(Stream, Property) :-
    subsumes_term(encoding(_), Property),
    decoded_stream(Decoded),
    Decoded == Stream,
    !.

on_directive(Directive, New) :-
    source_location(File, Line),
    is_guarded(File),
    retractall(last_directive(_, _)),
    assertz(last_directive(File, Line)),
    checkpoint(_{file:File, line:Line}),
    prolog_load_context(module, Module),
    replacement(Directive, Module, New).

replacement(mode(_), Module, New), \+ predicate_property(Module:mode(_), file(_)) => New = [].
replacement(mode(_), Module, New), predicate_property(Module:mode(_), system) => New = [].
replacement(main, _, New) => New = (:- initialization(main)).
replacement(initialization(Goal, now), _, New), is_programs_goal(Goal) =>
    New = (:- initialization(Goal)).
replacement(module(Name, Exports), _, New), is_taken(Name) =>
    atom_concat(Name, ' (own)', Other),
    format(string(Note), "module ~q was loaded as ~q, since sto uses the library's", [Name, Other]),
    assertz(note(Note)),
    New = (:- module(Other, Exports)).
replacement(_, _, _) => fail.

is_taken(Module) :-
    atom(Module),
    current_module(Module),
    module_property(Module, file(File)),
    is_shipped_file(File),
    \+ source_location(File, _).

% After an error term, loading goes on with the next clause.
refuse(Goal) :-
    add_problem(sto_command(halts(Goal))),
    throw(error(sto_halt_refused, _)).

on_initialization(Goal, When, Register) :-
    (   source_location(File, Line),
        is_guarded(File),
        When \== now,
        Goal \= sto_sound_loader:_      % That one compiles a sound file.
    ->  as_analysed(Goal, Start),
        assertz(start_goal(File, Line, Start))
    ;   call(Register)
    ).

% sound_unification/0 wraps the goals of its file in our own code, which is not to be analysed.
as_analysed(_:sound_call(_, Goal, []), Start) => Start = sto_sound_runtime:with_occurs_check(Goal).
as_analysed(Goal, Start) => Start = Goal.

% A goal that expansion made, as for table/1, or that links foreign code, defines predicates. The
% file is not whole without it.
is_programs_goal(Qualified) :-
    prolog_load_context(term, Written),
    subsumes_term((:- initialization(_, _)), Written),
    source_location(File, _),
    \+ is_shipped_file(File),
    strip_module(Qualified, _, Goal),
    \+ ( callable(Goal),
         functor(Goal, Name, _, _),
         sub_atom(Name, _, _, _, foreign_library)
       ).

on_failure :-
    source_location(File, Line),
    is_guarded(File),
    file_base_name(File, Name),
    format(string(Note), "the directive at ~w:~d failed", [Name, Line]),
    assertz(note(Note)).

on_error(error(sto_halt_refused, _)) => true.
on_error(unhandled_exception(Ball)) => on_error(Ball).
on_error(error(syntax_error(What), Context)), syntax_place(Context, File, Line, Before) =>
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
on_error(error(syntax_error(What), Context)), nonvar(Context), functor(Context, _, 4) =>
    add_problem(error(syntax_error(What), _)).
on_error(Message) =>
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

escaped(error(sto_halt_refused, _), _) => true.
escaped(Ball, File) =>
    (   last_directive(Where, Line)
    ->  Place = _{file:Where, line:Line}
    ;   Place = _{file:File}
    ),
    add_problem(Ball, Place).

add_problem(Message) :-
    (   source_location(File, Line)
    ->  Place = _{file:File, line:Line}
    ;   target(File),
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
worded(Message, Worded), message_text(Message, Text), sub_string(Text, 0, _, _, "Unknown message") =>
    Worded = sto_command(throws(Message)).
worded(Message, Worded) =>
    Worded = Message.

is_machinery(prolog_stack(_)) => true.
is_machinery(_:catch/3) => true.
is_machinery(_) => fail.

parts([], Files, Files).
parts([File|Agenda], Seen, Files) :-
    (   memberchk(File, Seen)
    ->  parts(Agenda, Seen, Files)
    ;   findall(Part, part_of(File, Part), Parts, Agenda),
        parts(Parts, [File|Seen], Files)
    ).

part_of(File, Part) :-
    source_file_property(File, includes(Part, _)).
part_of(File, Part) :-
    source_file_property(Part, load_context(_, File:_, _)),
    \+ (source_file_property(Part, module(Module)), \+ module_property(Module, class(test))),
    is_guarded(Part).
