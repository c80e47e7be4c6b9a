:- module(sto_sound_pause,
          [ with_others_paused/1        % :Goal
          ]).
:- use_module(library(lists), [member/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Keeping other threads from a predicate that lacks its wrapper for a moment

The engine takes wrappers away when it completes a reload, and shows the new clauses to all threads
at once. Unchecked code that called a sound predicate just then would run it with no check.

So each other thread is sent a signal, whose handler waits. A thread that blocks signals is not
waited for, since it handles the signal as soon as it unblocks them.
*/

:- meta_predicate with_others_paused(0).

%!  with_others_paused(:Goal) is semidet.
%
%   Runs Goal once. In case Goal needs one of the paused threads, they go on after five seconds.

with_others_paused(Goal) :-
    findall(Thread, other_thread(Thread), Threads),
    (   Threads == []
    ->  once(Goal)
    ;   setup_call_cleanup(message_queue_create(Queue),
                           once(( pause_all(Threads, Queue), Goal )),
                           message_queue_destroy(Queue))
    ).

other_thread(Thread) :-
    thread_self(Me),
    thread_property(Thread, status(running)),
    Thread \== Me,
    Thread \== gc,
    \+ is_engine(Thread).

pause_all(Threads, Queue) :-
    findall(Thread,
            ( member(Thread, Threads),
              catch(thread_signal(Thread, pause(Queue)), error(_, _), fail)     % It has ended.
            ),
            Signalled),
    get_time(Now),
    Deadline is Now + 0.02,
    forall(member(_, Signalled), ignore(thread_get_message(Queue, paused, [deadline(Deadline)]))).

:- public pause/1.

% The wait ends when the queue is destroyed.
pause(Queue) :-
    catch(( thread_send_message(Queue, paused),
            ignore(thread_get_message(Queue, never_sent, [timeout(5)]))
          ),
          error(existence_error(_, _), _), true).
