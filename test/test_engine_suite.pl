:- module(test_engine_suite, []).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(support/engine_suite, [differences/4, engine_file/2]).

/** <module> SWI-Prolog's own tests end in a sound file as they do under the flag

`run_tests(engine_suite:tabling)` runs one folder. Two environment variables change what runs:
STO_ENGINE_FILE chooses one file, such as `test_dict`, and STO_ENGINE_TIMED adds the tests that need
an idle machine.
*/

%   left_out(File, Reason)

left_out(tabling_testlib, "It holds no test.").
left_out(test_thread_exit, "It starts a server on the network.").
left_out(test_agc_deadlock, "Its threads spin until others are done.") :-
    \+ getenv('STO_ENGINE_TIMED', _).

%   skipped(File, Test, Reason)

skipped(test_jit, jit:remove, "It inspects the indexes of a predicate, whose copy runs.").
skipped(test_jit, jit_static:m, "It inspects the index that mode/1 forbids, but not for a copy.").
skipped(test_source_info, source_info:'hu2/1',
        "It inspects the code of a clause, which is compiled so that clause/2 can read it.").
skipped(test_gc, gc_leak:early_reset, "It counts the bytes on the stacks.").
skipped(test_gvar, nb_setval:plain_attvar, "It inspects the attribute that freeze/2 has stored.").
skipped(test_resource_error, resource_error:cleanup_handler,
        "It needs a frame too large for the stack, and the copy of its clause has a small one.").
skipped(test_det_decl, Test, "The error names whichever frame the last calls have left.") :-
    member(Test, [det_decl:fail_2, det_guard:fail]).
skipped(test_continuation, continuation:ifthen,
        "A continuation cuts into a reset/3 that has exited, and leaves the flag's choice point.").
skipped(test_engines, engines:count,
        "9.0.4 aborts if an engine takes a mutex in two threads, as making versions does.") :-
    current_prolog_flag(version, Version),
    Version < 100000.
skipped(test_prolog_flag, prolog_flags:Name,
        "10.x calls the message hook while it holds the lock that making versions needs.") :-
    member(Name, [preset_oneof_3, preset_atom_to_int]).
skipped(File, Test, "It fails if the machine is slow.") :-
    \+ getenv('STO_ENGINE_TIMED', _),
    has_deadline(File, Tests),
    member(Test, Tests).

has_deadline(queue_timeout, [queue_timeout:abs_rel]).
has_deadline(test_prolog_listen, [ prolog_listen:at_exit_option, prolog_listen:local_at_exit_event,
                                   prolog_listen:global_at_exit_event
                                 ]).
has_deadline(test_rwlocks, [rwlocks:concurrent_reads, rwlocks:write_blocks_reads]).
has_deadline(test_shared_units, [shared_reeval:propagate_falsecount]).
has_deadline(test_signals, [signals:sync]).
has_deadline(test_thread, [thread:first]).
has_deadline(test_thread_signals, [signal_nested:nested_likely, signal_nested:nested_atomic]).

folder_differences(Folder, Found) :-
    findall(Name-File, ( engine_file(Folder/Name, File), \+ left_out(Name, _) ), Files),
    assertion(Files \== []),
    findall(Name-Differences,
            ( member(Name-File, Files),
              forall(getenv('STO_ENGINE_FILE', Chosen), Name == Chosen),
              findall(Test, skipped(Name, Test, _), Skipped),
              differences(sound, File, Skipped, Differences),
              Differences \== []
            ),
            Found).

:- begin_tests(engine_suite).

test(core, Found == []) :- folder_differences(core, Found).
test(library, Found == []) :- folder_differences(library, Found).
test(attvar, Found == []) :- folder_differences(attvar, Found).
test(tabling, Found == []) :- folder_differences(tabling, Found).
test(thread, Found == []) :- folder_differences(thread, Found).
test(thread_wait, Found == []) :- folder_differences(thread_wait, Found).
test(transaction, Found == []) :- folder_differences(transaction, Found).

% 10.x has moved these files out of core and thread.
test(db, [condition(engine_file(db/_, _)), Found == []]) :- folder_differences(db, Found).
test(engines, [condition(engine_file(engines/_, _)), Found == []]) :-
    folder_differences(engines, Found).

test(a_plain_file_differs) :-
    once(engine_file(core/test_copy_term, File)),
    differences(plain, File, [], Differences),
    memberchk(found((copy_term:_)-passed), Differences).

:- end_tests(engine_suite).
