:- module(test_library_suite, []).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(support/engine_suite, [differences/4, engine_file/2]).

/** <module> Sound copies of SWI-Prolog's libraries pass the tests that it ships for them

The tests stay plain files, so each call enters a copy from unchecked code. The oracle is the
original library under the flag.
*/

%   tested(File, Libraries)

tested(library/avl, [assoc]).
tested(library/test_aggregate, [aggregate]).
tested(library/test_ansi_term, [ansi_term]).
tested(library/test_apply, [apply]).
tested(library/test_arithfunc, [arithmetic]).
tested(library/test_assoc, [assoc]).
tested(library/test_csv, [csv, dcg/basics]).
tested(library/test_date, [date]).
tested(library/test_dcg_high_order, [dcg/high_order, dcg/basics]).
tested(library/test_error, [error]).
tested(library/test_hash_table, [hashtable]).
tested(library/test_intercept, [intercept]).
tested(library/test_lazy_lists, [lazy_lists]).
tested(library/test_lists, [lists]).
tested(library/test_main, [main]).
tested(library/test_option, [option]).
tested(library/test_ordsets, [ordsets]).
tested(library/test_pio, [pure_input]).
tested(library/test_prolog_clause, [prolog_clause]).
tested(library/test_rbtrees, [rbtrees]).
tested(library/test_record, [record]).
tested(library/test_settings, [settings]).
tested(library/test_solution_sequences, [solution_sequences|More]) :-
    current_prolog_flag(version, Version),
    ( Version < 100000 -> More = [nb_set] ; More = [] ).   % 10.x keeps the solutions in a trie.
tested(library/test_strings, [strings]).
tested(library/test_thread, [thread]).
tested(library/test_thread_pool, [thread_pool]).
tested(library/test_tmp_module, [modules]).
tested(library/test_ugraphs, [ugraphs]).
tested(library/test_url, [url]).
tested(library/test_utf8, [utf8]).
tested(library/test_varnumbers, [varnumbers]).
tested(library/test_when, [when]).
tested(library/test_yall, [yall]).
tested(attvar/test_dif, [dif]).

% A test that fails under the flag makes a cycle, perhaps in its own unchecked clauses.
is_fault(flag(_-Outcome)) :- \+ memberchk(Outcome, [failure(_), failed_assertion, failed]).
is_fault(found(_-failed_assertion)).
is_fault(found(Test-_)) :- atom(Test), Test \== script.
is_fault(does_not_run_under_the_flag).

:- begin_tests(library_suite).

test(the_copies_pass,
     [forall(( tested(Name, Libraries), engine_file(Name, File) )), Faults == []]) :-
    differences(copies(Libraries), File, [], Differences),
    findall(Each, ( member(Each, Differences), is_fault(Each) ), Faults).

test(the_tests_are_installed) :-
    findall(Name, ( tested(Name, _), engine_file(Name, _) ), Names),
    length(Names, Count),
    Count >= 30.

:- end_tests(library_suite).
