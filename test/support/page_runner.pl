:- module(sto_test_page_runner, []).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(filesex), [chmod/2, link_file/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(manual, [page_examples/2, same_output/2]).
:- use_module(programs, [messages_of/2, project_file/2]).

/** <module> Runs the examples of one page, in order, at the real toplevel

It wants a process of its own, in an empty directory. There `examples` is the project's, and both
`sto` and `scripts/run` run the command.
*/

main :-
    current_prolog_flag(argv, [Page]),
    read_file_to_string(Page, Markdown, [encoding(utf8)]),
    page_examples(Markdown, Examples),
    furnish_directory,
    user:use_module(library(sto)),
    set_prolog_flag(color_term, false),
    use_module(library(prolog_stack), []),
    exclude(holds(Page), Examples, Wrong),
    (Wrong == [] -> halt(0) ; halt(1)).

furnish_directory :-
    project_file(examples, Examples),
    link_file(Examples, examples, symbolic),
    make_directory(scripts),
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Library),
    project_file('app/sto.pl', Command),
    format(string(Script), "#!/bin/sh~nexec '~w' -f none --no-packs -p 'library=~w' '~w' \"$@\"~n",
           [Prolog, Library, Command]),
    forall(member(File, ['scripts/run', 'scripts/sto']),
           ( write_file(File, Script), chmod(File, +x) )).

write_file(File, Text) :-
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)).

holds(Page, Line-Example) :-
    outcome(Example, Expected, Output),
    local_paths(Output, Actual),
    (   same_output(Expected, Actual)
    ->  true
    ;   format("~w:~d: the page has~n~w~nbut the output is~n~w~n", [Page, Line, Expected, Actual]),
        fail
    ).

outcome(program(File, Text), "", Errors) :-
    write_file(File, Text),
    messages_of(load_files(user:File, [encoding(utf8)]), Messages),
    with_output_to(string(Errors), forall(member(message(error, _, Error), Messages), write(Error))).
outcome(query(Query, Expected), Expected, Output) :-
    % Type `;` wherever the page does, and then Return.
    split_string(Expected, "\n", " ", Lines),
    findall(";\n", (member(Line, Lines), string_concat(_, " ;", Line)), Keys),
    atomic_list_concat([Query|Keys], Typed),
    string_concat(Typed, "\n", Input),
    toplevel_output(Input, Output).
outcome(command(Command, Expected), Expected, Output) :-
    string_concat("exec 2>&1; PATH=$PWD/scripts:$PATH; ", Command, Script),
    process_create(path(sh), ['-c', Script], [stdin(null), stdout(pipe(Out)), process(Process)]),
    set_stream(Out, encoding(utf8)),
    call_cleanup(read_string(Out, _, Output), close(Out)),
    process_wait(Process, _).

toplevel_output(Input, Output) :-
    Aliases = [user_input, user_output, user_error],
    findall(Stream, (member(Alias, Aliases), stream_property(Stream, alias(Alias))), Standard),
    open_string(Input, In),
    with_output_to(string(Output),
                   ( current_output(Out),
                     setup_call_cleanup(redirect([In, Out, Out]), prolog, redirect(Standard))
                   )).

redirect([In, Out, Error]) :-
    set_stream(In, alias(user_input)),
    set_stream(Out, alias(user_output)),
    set_stream(Error, alias(user_error)).

:- multifile user:message_hook/3.

user:message_hook(query(eof), _, _).

local_paths(Text, Local) :-
    working_directory(Here, Here),
    project_file('.', Root),
    atom_concat(Root, /, Project),
    without(Here, Text, Shorter),
    without(Project, Shorter, Local).

without(Part, Text, Rest) :-
    atomic_list_concat(Pieces, Part, Text),
    atomic_list_concat(Pieces, Rest).
