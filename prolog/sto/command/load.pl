:- module(sto_command_load,
          [ load_program/3,             % +Program, +Options, -Problems
            loaded_files/2,             % +Wanted, -Loaded
            is_guarded/1                % +File
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module('../base/compat', [initialization_head/3]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../report/flag', [sets_flag/1]).
:- use_module('../report/records').
:- use_module('../report/units', [is_shipped_file/1]).
:- use_module('../source/text', [file_text/4, with_line_feeds/2]).
:- use_module(isolate, [checkpoint/1]).
:- use_module(load_problems,
              [load_problems/1, note_error/1, note_escape/1, note_place/1, refuse/1]).
:- use_module(search_path, [add_search_paths/2]).
:- use_module('../report/chr', [chr_clauses/2]).

/** <module> Loading a program in order to analyse it

Its directives run, but not its initialization goals, and it cannot halt. This changes the process
for good, so it is for a process that loads one program and ends.
*/

:- dynamic
    target/1,                           % File
    late_part/2,                        % Host, File
    models_chr/0,
    start_goal/1,                       % The record `directive`, for an initialization goal
    directive/1,                        % The same, for a directive that ran without the flag
    flag_setter/1,                      % File
    decoded_stream/1,                   % Stream
    note/2.                             % File, Note

%!  load_program(+Program:loading, +Options:list, -Problems:list(dict)) is det.
%
%   Loads the files of Program, its roots into `user`. Problems has a dict with `file`, `message`
%   and mostly `line` for each error. Options are path(Text) for -p, and model_chr(true) to have CHR
%   rules replaced as report/chr.pl describes.

load_program(#loading{roots:Roots, late:Late}, Options, Problems) :-
    forall(member(File, Roots), assertz(target(File))),
    forall(memberchk(model_chr(true), Options), assertz(models_chr)),
    add_search_paths(Roots, Options),
    wrap_predicate(system:halt(Status), sto, _, sto_command_load:refuse(halt(Status))),
    wrap_predicate(system:abort, sto, _, sto_command_load:refuse(abort)),
    wrap_predicate(system:set_stream(Stream, Property), sto, Set,
                   ( sto_command_load:keeps_encoding(Stream, Property) -> true ; Set )),
    initialization_head(Head, Goal, When),
    wrap_predicate(Head, sto, Register, sto_command_load:on_initialization(Goal, When, Register)),
    set_prolog_flag(occurs_check, false),
    findall(Flag-Value, (steady_flag(Flag), current_prolog_flag(Flag, Value)), Flags),
    findall(Ref, (hook(Clause), asserta(Clause, Ref)), Hooks),
    set_prolog_flag(optimise_unify, false),
    forall(member(File, Roots), load_root(user, File)),
    forall(member(#late{file:Part, host:Host, module:Module}, Late),
           ( assertz(late_part(Host, Part)), load_root(Module, Part) )),
    checkpoint(_{}),
    forall(current_prolog_flag(occurs_check, false), retractall(flag_setter(_))),
    forall(member(Ref, Hooks), ignore(catch(erase(Ref), error(_, _), true))),
    forall(member(Flag-Value, Flags), set_prolog_flag(Flag, Value)),
    load_problems(Problems).

load_root(Module, File) :-
    note_place(_{file:File}),
    catch(load_files(Module:File, [if(not_loaded)]), Ball, note_escape(Ball)).

%!  loaded_files(+Wanted:list(atom), -Loaded:list(dict)) is det.
%
%   Loaded has a dict for each file of Wanted that load_program/3 has loaded, unless that file is a
%   part of another of them. The keys are
%
%     - `file`, and `module`: the file's module, or `user`;
%     - `files`: the file and its _parts_, which are the files without a module that it includes or
%       consults;
%     - `goals` and `directives`: a record `directive` for each of their initialization goals, and
%       for each of their other directives;
%     - `sets_flag`: `true` if a directive of theirs turns the flag `occurs_check` on for good,
%       `elsewhere` if that of another file does, and else `false`;
%     - `notes`: what else the user should know, as terms for file_summary/3.

loaded_files(Wanted, Loaded) :-
    include(is_loaded, Wanted, Present),
    findall(File-Files, (member(File, Present), parts([File], [], Files)), Families),
    foldl(without_parts, Families, Families, Wholes),
    maplist(loaded_file(Wholes), Wholes, Loaded).

is_loaded(File) :-
    (   target(File)
    ->  true
    ;   is_guarded(File),
        source_file(File)
    ).

without_parts(Whole-Files, Kept0, Kept) :-
    (   Files = [_, _|_],
        memberchk(Whole-_, Kept0)
    ->  findall(File-Parts,
                ( member(File-Parts, Kept0), \+ ( File \== Whole, memberchk(File, Files) ) ),
                Kept)
    ;   Kept = Kept0
    ).

loaded_file(Wholes, File-Files, Loaded) :-
    Loaded = loaded{file:File, module:Module, files:Files, goals:Goals, directives:Directives,
                    sets_flag:SetsFlag, notes:Notes},
    (   file_module(File, Declared)
    ->  Module = Declared
    ;   Module = user
    ),
    findall(Goal, (start_goal(Goal), stands_in(Files, Goal)), Goals),
    findall(Directive, (directive(Directive), stands_in(Files, Directive)), Directives),
    (   flag_setter(Setter),
        memberchk(Setter, Files)
    ->  SetsFlag = true
    ;   flag_setter(_)
    ->  SetsFlag = elsewhere
    ;   SetsFlag = false
    ),
    findall(Note, (note(About, Note), note_owner(Wholes, About, File)), Notes).

stands_in(Files, #directive{file:File}) :-
    memberchk(File, Files).

% A note about a file that was not asked for goes to the first file that was.
note_owner(Wholes, About, Owner) :-
    (   member(File-Files, Wholes),
        memberchk(About, Files)
    ->  Owner = File
    ;   Wholes = [Owner-_|_]
    ).

file_module(File, Module) :-
    source_file_property(File, module(Module)),
    \+ module_property(Module, class(test)),
    !.

parts([], Files, Files).
parts([File|Agenda], Seen, Files) :-
    (   memberchk(File, Seen)
    ->  parts(Agenda, Seen, Files)
    ;   findall(Part, part_of(File, Part), Parts, Agenda),
        parts(Parts, [File|Seen], Files)
    ).

part_of(File, Part) :-
    late_part(File, Part).
part_of(File, Part) :-
    source_file_property(File, includes(Part, _)).
part_of(File, Part) :-
    source_file_property(Part, load_context(_, File:_, _)),
    \+ file_module(Part, _),
    is_guarded(Part).

% --- While files load ---

steady_flag(occurs_check).
steady_flag(double_quotes).
steady_flag(autoload).
steady_flag(iso).
steady_flag(stack_limit).

:- dynamic prolog:open_source_hook/3.
:- multifile prolog:open_source_hook/3.

hook((user:message_hook(Message, error, _) :- sto_command_load:note_error(Message))).
hook((user:message_hook(goal_failed(directive, _), _, _) :- sto_command_load:on_failure)).
hook((system:term_expansion((:- Directive), New) :- sto_command_load:on_directive(Directive, New))).
hook((system:term_expansion(Term, Clauses) :- sto_command_load:on_term(Term, Clauses))).
hook((prolog:open_source_hook(File, In, _) :- sto_command_load:decoded(File, In))).

:- public on_failure/0, on_directive/2, on_term/2, decoded/2, keeps_encoding/2, on_initialization/3.

%!  is_guarded(+File:atom) is semidet.
%
%   File is the user's: it was named, or it is a part of neither SWI-Prolog nor this library.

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
    note_place(_{file:File, line:Line}),
    prolog_load_context(module, Module),
    (   replacement(Directive, Module, Other)
    ->  New = Other
    ;   note_directive(#directive{file:File, line:Line, goal:Module:Directive}),
        fail
    ).

note_directive(Directive) :-
    Directive = #directive{file:File, goal:_:Goal},
    (   sets_flag(Goal)
    ->  assertz(flag_setter(File))
    ;   current_prolog_flag(occurs_check, false),
        \+ subsumes_term(initialization(_), Goal),
        \+ subsumes_term(initialization(_, _), Goal)
    ->  assertz(directive(Directive))
    ;   true
    ).

on_term(Term, Clauses) :-
    models_chr,
    current_module(chr),
    source_location(File, _),
    is_guarded(File),
    chr_clauses(Term, Clauses).

replacement(mode(_), Module, New), \+ predicate_property(Module:mode(_), file(_)) => New = [].
replacement(mode(_), Module, New), predicate_property(Module:mode(_), system) => New = [].
replacement(main, _, New) => New = (:- initialization(main)).
replacement(initialization(Goal, now), _, New), is_programs_goal(Goal) =>
    New = (:- initialization(Goal)).
replacement(initialization(Goal), _, New), sets_flag(Goal), \+ start_goal(_) =>
    New = (:- Goal),
    source_location(File, _),
    assertz(flag_setter(File)).
replacement(module(Name, Exports), _, New), is_taken(Name) =>
    atom_concat(Name, ' (own)', Other),
    add_note(renamed_module(Name, Other)),
    New = (:- module(Other, Exports)).
replacement(_, _, _) => fail.

is_taken(Module) :-
    atom(Module),
    current_module(Module),
    module_property(Module, file(File)),
    is_shipped_file(File),
    \+ source_location(File, _).

on_initialization(Goal, When, Register) :-
    (   source_location(File, Line),
        is_guarded(File),
        When \== now
    ->  as_analysed(Goal, Start),
        assertz(start_goal(#directive{file:File, line:Line, goal:Start}))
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
    add_note(failed_directive(File, Line)).

add_note(Note) :-
    source_location(File, _),
    assertz(note(File, Note)).
