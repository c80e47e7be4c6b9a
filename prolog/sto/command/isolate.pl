:- module(sto_command_isolate,
          [ in_child_process/3,         % :Goal, +Seconds, -Outcome
            checkpoint/1                % +Place
          ]).
:- use_module(library(unix), [dup/2, fork/1, kill/2, pipe/2, wait/2]).
:- use_module(messages, [message_text/2]).

/** <module> Running a goal in a process of its own

A file under check may define anything, change any flag, print, loop or crash. A forked process
keeps all that from the other files and from the report, and has the analysis already loaded.
*/

:- meta_predicate in_child_process(1, +, -).

%!  in_child_process(:Goal, +Seconds:integer, -Outcome) is det.
%
%   Outcome is true(Result) if call(Goal, Result) succeeds in time, and else false(Place, Text),
%   where Text says what happened and Place is the last checkpoint, or an empty dict. Result must
%   hold no stream or clause reference.

in_child_process(Goal, Seconds, Outcome) :-
    flush_output(user_output),
    pipe(In, Out),
    set_stream(In, encoding(utf8)),
    set_stream(Out, encoding(utf8)),
    fork(Child),
    (   Child == child
    ->  close(In),
        call_cleanup(answer(Goal, Out), vanish)
    ;   close(Out),
        get_time(Start),
        catch(await(In, Start-Seconds, _{}, Place, Reply), Ball, true),
        close(In),
        kill(Child, kill),
        wait(Child, Status),
        (   var(Ball)
        ->  outcome(Reply, Place, Status, Outcome)
        ;   throw(Ball)
        )
    ).

:- dynamic parent_stream/1.

%!  checkpoint(+Place:dict) is det.
%
%   Tells the parent how far the child has come, in case that it never answers.

checkpoint(Place) :-
    send(at(Place)).

send(Term) :-
    forall(parent_stream(Out),
           ( write_term(Out, Term, [quoted(true), ignore_ops(true), fullstop(true), nl(true),
                                    module(system)]),
             flush_output(Out)
           )).

answer(Goal, Out) :-
    assertz(parent_stream(Out)),
    on_signal(int, _, default),
    on_signal(term, _, default),
    open('/dev/null', read, Nothing),
    open('/dev/null', write, Nowhere),
    dup(Nothing, 0),
    dup(Nowhere, 1),
    dup(Nowhere, 2),
    (   catch(call(Goal, Result), Ball, true)
    ->  true
    ;   Ball = sto_command(failed)
    ),
    (   var(Ball)
    ->  Reply = true(Result)
    ;   message_text(Ball, Text),
        Reply = false(Text)
    ),
    send(Reply).

% halt/1 would run the at_halt/1 goals of the file, and remove the parent's temporary files.
vanish :-
    current_prolog_flag(pid, Self),
    kill(Self, kill).

await(In, Start-Seconds, Place0, Place, Reply) :-
    get_time(Now),
    Left is max(0.001, min(Start + Seconds - Now, 1.0e6)),
    set_stream(In, timeout(Left)),
    catch(read_term(In, Term, [module(system)]),
          error(Formal, _),
          no_reply(Formal, Seconds, Term)),
    (   Term \= at(_)
    ->  Place-Reply = Place0-Term
    ;   Term = at(Next),
        (   Now > Start + Seconds
        ->  Place-Reply = Next-late(Seconds)
        ;   await(In, Start-Seconds, Next, Place, Reply)
        )
    ).

no_reply(timeout_error(_, _), Seconds, Reply) => Reply = late(Seconds).
no_reply(_, _, Reply) => Reply = end_of_file.

outcome(late(Seconds), Place, _, Outcome) =>
    message_text(sto_command(timeout(Seconds)), Text),
    Outcome = false(Place, Text).
outcome(end_of_file, Place, Status, Outcome) =>
    message_text(sto_command(died(Status)), Text),
    Outcome = false(Place, Text).
outcome(false(Text), Place, _, Outcome) =>
    Outcome = false(Place, Text).
outcome(true(Result), _, _, Outcome) =>
    Outcome = true(Result).
