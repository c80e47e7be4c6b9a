:- module(sto_command_isolate,
          [ in_child_process/3          % :Goal, +Seconds, -Outcome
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
%   Outcome is true(Result) if call(Goal, Result) succeeds in time, and else false(Text), where
%   Text says what happened. Result must hold no stream or clause reference.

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
        catch(await(In, Seconds, Reply), Ball, true),
        close(In),
        kill(Child, kill),
        wait(Child, Status),
        (   var(Ball)
        ->  outcome(Reply, Status, Outcome)
        ;   throw(Ball)
        )
    ).

answer(Goal, Out) :-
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
    format(Out, "~k .~n", [Reply]),
    close(Out).

% halt/1 would run the at_halt/1 goals of the file, and remove the parent's temporary files.
vanish :-
    current_prolog_flag(pid, Self),
    kill(Self, kill).

await(In, Seconds, Reply) :-
    set_stream(In, timeout(Seconds)),
    catch(read_term(In, Reply, [double_quotes(string)]), error(Formal, _), no_reply(Formal, Seconds, Reply)).

no_reply(timeout_error(_, _), Seconds, Reply) => Reply = late(Seconds).
no_reply(_, _, Reply) => Reply = end_of_file.

outcome(late(Seconds), _, Outcome) =>
    message_text(sto_command(timeout(Seconds)), Text),
    Outcome = false(Text).
outcome(end_of_file, Status, Outcome) =>
    message_text(sto_command(died(Status)), Text),
    Outcome = false(Text).
outcome(Reply, _, Outcome) =>
    Outcome = Reply.
