:- module(test_docs, []).
:- use_module(library(plunit)).
:- use_module(library(filesex), [delete_directory_and_contents/1]).
:- use_module(library(lists), [member/2]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(support/programs, [project_file/2]).

% Runs every example in the manual. support/manual.pl says how examples are written.

page(Page) :-
    member(Pattern, ['*.md', 'docs/*.md']),
    project_file(Pattern, Absolute),
    expand_file_name(Absolute, Pages),
    member(Page, Pages).

run_page(Page, Status, Complaints) :-
    tmp_file(page, Directory),
    setup_call_cleanup(make_directory(Directory),
                       run_page(Directory, Page, Status, Complaints),
                       delete_directory_and_contents(Directory)).

run_page(Directory, Page, Status, Complaints) :-
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    project_file('test/support/page_runner.pl', Runner),
    process_create(Prolog,
                   [ '-f', none, '--no-packs', '--no-tty', '-p', Path,
                     '-g', 'sto_test_page_runner:main', '-t', 'halt(2)', Runner, --, Page
                   ],
                   [cwd(Directory), stdin(null), stdout(pipe(Out)), process(Process)]),
    call_cleanup(read_string(Out, _, Complaints), close(Out)),
    process_wait(Process, Status).

status_of_page(Text, Status) :-
    tmp_file_stream(Page, Out, [extension(md)]),
    call_cleanup(format(Out, Text, []), close(Out)),
    run_page(Page, Status, _).

:- begin_tests(docs).

test(examples_run_as_shown, [forall(page(Page)), Status == exit(0)]) :-
    run_page(Page, Status, Complaints),
    format(user_error, "~w", [Complaints]).
test(a_right_page_passes, Status == exit(0)) :-
    status_of_page("```prolog~n% p.pl~np(1).~np(2).~n```~n\c
                    ```prolog~n?- p(X).~nX = 1 ;~nX = 2.~n~n?- p(X),~n   print(f(_)).~n\c
                    f(_)~nX = 1 .~n~n?- atom_length(_, _).~nERROR: Arguments are not ...~n```~n\c
                    ```console~n$ tail -n 1 p.pl~np(2).~n```~n",
                   Status).
test(a_wrong_page_fails,
     [ forall(member(Text, [ "```prolog~n?- X is 1+1.~nX = 3.~n```",
                             "```prolog~n?- X = 1.~nX = 1 ;~nX = 2.~n```",
                             "```prolog~n?- sto(X).~ntrue.~n```",
                             "```prolog~np(.~n```",
                             "```console~n$ echo a~nb~n```"
                           ])),
       Status == exit(1)
     ]) :-
    status_of_page(Text, Status).

:- end_tests(docs).
