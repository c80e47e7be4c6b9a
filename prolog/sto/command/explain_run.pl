:- module(sto_command_explain_run,
          [ explain_run/3               % +Paths, +Options, -Status
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/3]).
:- use_module(library(unix), [dup/2]).
:- use_module('../base/record').
:- use_module('../report/explain_run', [explain_ending/1, explain_offence/2]).
:- use_module('../report/records', []).
:- use_module('../report/text', [write_problems/1]).
:- use_module('../unify/nsto/run', [run_nsto/2]).
:- use_module('../unify/nsto/watch', [new_run/2, run_offence/2]).
:- use_module(argument, [argument_term/4]).
:- use_module(isolate, [in_child_process/3]).
:- use_module(load, [load_program/3, loaded_files/2]).
:- use_module(messages, [message_text/2]).
:- use_module(paths, [shown_path/2, with_shown_path/2]).

/** <module> sto explain --run

The file is loaded as for the other subcommands, in a process of its own. That process gets the
command's standard streams back once the file is loaded, so that the goal can read and write.
*/

%!  explain_run(+Paths:list(atom), +Options:list, -Status:integer) is det.
%
%   Runs the goal of the option run(Text) once under call_nsto/1, in the module of the file that
%   Paths may name. Status is 1 if a unification is STO, 2 after an error, and else 0.

explain_run(Paths, Options, Status) :-
    (   findall(Each, member(run(Each), Options), [Text]),
        \+ Paths = [_, _|_]
    ->  maplist(existing_file, Paths, Files)
    ;   throw(sto_command(one_run))
    ),
    option(timeout(Seconds), Options, 300),
    maplist(saved_stream, [0-read, 1-write, 2-write], Streams),
    in_child_process(load_and_run(Files, Options, Text, Streams), Seconds, Reply),
    (   Reply = false(Place, Message)
    ->  put_dict(message, Place, Message, Problem),
        Outcome = problems([Problem])
    ;   Reply = true(Outcome)
    ),
    conclude(Outcome, Status).

existing_file(Path, File) :-
    absolute_file_name(Path, File, [expand(false)]),
    (   exists_file(File)
    ->  true
    ;   throw(sto_command(at(Path, no_such_file)))
    ).

saved_stream(Descriptor-Mode, saved(Stream, Descriptor)) :-
    open('/dev/null', Mode, Stream),
    dup(Descriptor, Stream).

conclude(problems(Problems), 2) :-
    maplist(with_shown_path, Problems, Shown),
    write_problems(Shown).
conclude(verdict(Status, Text), Status) :-
    write(Text).

load_and_run(Files, Options, Text, Streams, Outcome) :-
    working_directory(Start, Start),
    load_program(#loading{roots:Files, late:[], files:Files}, Options, Problems),
    (   Problems \== []
    ->  Outcome = problems(Problems)
    ;   (   loaded_files(Files, [Loaded])
        ->  get_dict(module, Loaded, Module)
        ;   Module = user
        ),
        argument_term(Text, Module, Goal, Names),
        new_run(Names, Run),
        with_streams(Streams, ending(Module:Goal, Run, Ending)),
        working_directory(_, Start),
        outcome(Run, Ending, Outcome)
    ).

:- meta_predicate with_streams(+, 0).

with_streams(Streams, Goal) :-
    flush_output(user_output),
    set_stream(user_output, line_position(0)),
    forall(member(saved(Stream, Descriptor), Streams), dup(Stream, Descriptor)),
    call(Goal),
    format(user_output, "~N", []),
    flush_output(user_output).

ending(Goal, Run, Ending) :-
    (   catch(call_cleanup(run_nsto(Goal, Run), Det = true), Ball, true),
        (   nonvar(Ball)
        ->  Ending = throws(Ball)
        ;   Det == true
        ->  Ending = succeeds
        ;   Ending = may_succeed_again
        )
    ->  true
    ;   Ending = fails
    ).

outcome(Run, _, Outcome), run_offence(Run, Offence) =>
    with_output_to(string(Text), explain_offence(Offence, shown_path)),
    Outcome = verdict(1, Text).
outcome(Run, throws(error(sto_halt_refused, _)), Outcome) =>
    outcome(Run, halts, Outcome).
outcome(_, throws(Ball), Outcome) =>
    message_text(sto_command(goal_throws(Ball)), Text),
    Outcome = problems([_{message:Text}]).
outcome(_, Ending, Outcome) =>
    with_output_to(string(Text), explain_ending(Ending)),
    Outcome = verdict(0, Text).
