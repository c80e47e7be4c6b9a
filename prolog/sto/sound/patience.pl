:- module(sto_sound_patience,
          [ link_timer/3,               % +Link, ?Purpose, -Timer
            is_due/1,                   % +Timer
            wait_for/2,                 % +Timer, +Seconds
            payments/2,                 % +Timer, -Count
            pay_for/3                   % +Timer, +Allowance, :Goal
          ]).
:- use_module('../base/native', []).
:- use_module(store, [count_in_store/2, stored_count/2]).

/** <module> Not compiling all the time

Code that changes all the time is not worth compiling, and each version of it leaves some memory
behind. So each link has timers, and takes a slower way until its timer is due.

The flag `sto_patience`, if the user creates it, multiplies every wait. Tests set it to 0 or to a
large number, to take one way or the other.
*/

:- meta_predicate pay_for(+, +, 0).

%!  link_timer(+Link:positive_integer, +Purpose:atom, -Timer:nonneg) is det.

link_timer(Link, Purpose, Timer) :-
    timer_offset(Purpose, Offset),
    Timer is Link * 5 + Offset.

timer_offset(binding, 0).
timer_offset(promotion, 1).
timer_offset(small_measure, 2).
timer_offset(large_measure, 3).
timer_offset(calls, 4).

%!  is_due(+Timer:nonneg) is semidet.
%!  wait_for(+Timer:nonneg, +Seconds:number) is det.
%
%   A timer is due unless it was last set less than its Seconds ago.

is_due(Timer) :-
    sto_native:is_due(Timer).

wait_for(Timer, Seconds) :-
    (   current_prolog_flag(sto_patience, Factor),
        number(Factor)
    ->  Wait is Seconds * Factor
    ;   Wait = Seconds
    ),
    sto_native:set_timer(Timer, Wait).

%!  pay_for(+Timer:nonneg, +Allowance, :Goal) is semidet.
%
%   Runs Goal once, and sets Timer to ten times the time that Goal took. Allowance is
%   allowance(Free, Doubling): the first Free times cost no wait, and the wait doubles after each
%   Doubling more. So the memory that is left behind grows only with the logarithm of the run time.

pay_for(Timer, allowance(Free, Doubling), Goal) :-
    statistics(cputime, Start),
    (   call(Goal)
    ->  Succeeded = true
    ;   Succeeded = false
    ),
    statistics(cputime, End),
    count_in_store(payments(Timer), Count),
    (   Count =< Free
    ->  true
    ;   Wait is max(End - Start, 0.0001) * 10 * 2 ** min(40.0, (Count - Free) / float(Doubling)),
        wait_for(Timer, Wait)
    ),
    Succeeded == true.

%!  payments(+Timer:nonneg, -Count:nonneg) is det.
%
%   pay_for/3 has run Count times for Timer.

payments(Timer, Count) :-
    stored_count(payments(Timer), Count).
