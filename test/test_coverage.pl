:- module(test_coverage, []).
:- use_module(library(plunit)).
:- use_module(library(filesex), [directory_file_path/3]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(support/coverage/rules, [instrument/2, rule_coverage/2]).
:- use_module(support/source_files, [with_folder/2, write_file/3]).

/** <module> The clause coverage that scripts/coverage reports
*/

sample(":- module(sample, [go/0]).
go :- \\+ either(c), either(b), phrase(word, [w]), sign(1, plus).
either(X) :- X == a ; X == b.
unused :- fact.
fact.
word --> [w], ! | [v].
other --> [].
sign(N, S), N < 0 => S = minus.
sign(_, S) => S = plus.
").

% The sample runs in another process, which succeeds only if its rules have kept their meaning.
sample_coverage(Root, Scratch, Rules) :-
    directory_file_path(Root, 'sample.pl', File),
    sample(Text),
    write_file(File, [], Text),
    instrument(Root, Scratch),
    current_prolog_flag(executable, Prolog),
    process_create(Prolog, ['-f', none, '--on-error=status', '-g', go, '-t', halt, File],
                   [process(Process)]),
    process_wait(Process, exit(0)),
    rule_coverage(Scratch, Rules).

:- begin_tests(coverage).

test(rules_that_ran_are_told_from_the_others, Lines == [2-1, 3-1, 4-0, 6-1, 7-0, 8-0, 9-1]) :-
    with_folder(Root, with_folder(Scratch, sample_coverage(Root, Scratch, Rules))),
    findall(Line-Runs, member(rule('sample.pl', Line, Runs), Rules), Lines).

:- end_tests(coverage).
