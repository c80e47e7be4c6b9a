:- module(sto_bench_worker, []).

/** <module> A process that holds one program, loaded in one way

It reads requests from standard input, and writes a reply to each. It loads no library of its own
accord, so that unchecked code runs as it would without the pack.
*/

:- public serve/0.

serve :-
    prompt(_, ''),
    repeat,
    read(Request),
    (   Request == end_of_file
    ->  !
    ;   once(reply(Request, Reply)),
        format("~q.~n", [Reply]),
        flush_output,
        fail
    ).

% The time for loading includes the start of the process.
reply(load(Goal), Seconds) :-
    user:Goal,
    statistics(process_cputime, Seconds).
reply(run(Setup, Goal, Answer), Seconds-Digest) :-
    user:Setup,
    garbage_collect,
    statistics(cputime, Start),
    (   catch(user:Goal, Ball, true)
    ->  true
    ;   Ball = failed
    ),
    statistics(cputime, End),
    Seconds is End - Start,
    digest(Ball, Answer, Digest).

digest(Ball, Answer, Digest) :-
    (   nonvar(Ball)
    ->  format(string(Text), "~W", [Ball, [quoted(true), max_depth(8)]]),
        Digest = no_answer(Text)
    ;   cyclic_term(Answer)
    ->  Digest = cyclic
    ;   copy_term_nat(Answer, Plain),
        variant_sha1(Plain, Digest)
    ).
