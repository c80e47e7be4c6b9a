:- module(sto_command_messages,
          [ complain/1,                 % +Message
            message_text/2              % +Message, -Text
          ]).

/** <module> What the command says when it cannot do its work
*/

%!  complain(+Message) is det.
%
%   Prints a message term on standard error.

complain(Message) :-
    message_text(Message, Text),
    format(user_error, "sto: ~w~n", [Text]).

%!  message_text(+Message, -Text:string) is det.

message_text(Message, Text) :-
    (   Message = sto_command(Cause)
    ->  cause(Cause, Format, Arguments),
        format(string(Text), Format, Arguments)
    ;   message_lines(Message, Lines),
        with_output_to(string(Printed), print_message_lines(current_output, '', Lines)),
        normalize_space(string(Text), Printed)
    ).

message_lines(Message, Lines) :-
    phrase(prolog:translate_message(Message), Lines).

cause(no_command, "no command given. See sto --help.", []).
cause(unknown_command(Name), "unknown command ~q. See sto --help.", [Name]).
cause(foreign_option(Name, Key), "~w has no option --~w. See sto --help.", [Name, Option]) :-
    atomic_list_concat(Words, '_', Key),
    atomic_list_concat(Words, -, Option).
cause(no_path(Name), "~w needs a file. See sto --help.", [Name]).
cause(bad_on_cycle(Value), "--on-cycle is fail or error, not '~w'.", [Value]).
cause(bad_run_option(Word),
      "run takes --on-cycle=VALUE and -g GOAL before the file, not ~w.", [Word]).
cause(one_file, "fix takes one file.", []).
cause(one_destination, "give only one of --diff, --write and --output.", []).
cause(no_equation(Text), "explain needs an equation such as 'X = f(X)', not '~w'.", [Text]).
cause(one_run, "explain --run takes one goal and at most one file.", []).
cause(goal_throws(Ball), "no verdict, since the goal raised an exception: ~w", [Text]) :-
    (   subsumes_term(error(_, _), Ball)
    ->  Ball = error(Formal, Context),
        (   subsumes_term(context(sto_nsto_run:_, _), Context)
        ->  message_text(error(Formal, _), Text)
        ;   message_text(Ball, Text)
        )
    ;   format(string(Text), "~W", [Ball, [quoted(true), max_depth(10)]])
    ).
cause(interrupted(Signal), "stopped by signal ~w.", [Signal]).
cause(failed, "the command failed without a reason, which is a fault of sto.", []).
cause(at(Path, Cause), "~w: ~w", [Path, Text]) :- message_text(sto_command(Cause), Text).
cause(no_such_path, "no such file or folder", []).
cause(no_such_file, "no such file", []).
cause(no_such_folder, "no such folder", []).
cause(no_report, "this is no report of sto check --format=json", []).
cause(bad_search_path(Text), "-p needs ALIAS=DIR, not '~w'.", [Text]).
cause(unanalysed, "no entry reaches any clause of this file, so nothing is proved about it; \c
                   give an --entry for it, or do not name it", []).
cause(undefined_entry(Predicate), "no file defines ~q", [Predicate]).
cause(empty_folder, "no file in this folder ends in .pl, .pro or .prolog", []).
cause(unreadable_name, "a name in this folder is not valid in the encoding of the locale", []).
cause(not_utf8(Error), "~w (the file was read as Latin-1, as all that is not UTF-8 is)", [Error]).
cause(in_use, "sto itself runs on this file, so only a copy can be fixed", []).
cause(is_folder, "this is a folder, and fix takes one file", []).
cause(halts(Goal), "a directive calls ~q; put that in an initialization goal", [Goal]).
cause(throws(Ball), "a directive throws ~W", [Ball, [quoted(true), max_depth(10)]]).
cause(timeout(Seconds), "not finished after ~d s; --timeout allows more", [Seconds]).
cause(died(signaled(Signal)), "the process that loaded it died of signal ~w", [Signal]).
cause(died(exited(Status)), "the process that loaded it exited with status ~w", [Status]).
cause(bad_entry(Text, Why), "--entry=~w: ~w", [Text, Why]).
cause(not_fixed, "nothing was changed, since the file could not be analysed.", []).
cause(broken_by_fix, "nothing was changed, since the fixed text does not load.", []).
cause(unsettled, "nothing was changed, since the edits did not come to an end.", []).
cause(not_writable(Path), "~w cannot be written.", [Path]).
cause(changed_meanwhile(File), "~w changed while it was analysed, and was left alone.", [File]).
cause(not_reversible(File, Encoding),
      "~w is not valid ~w, so it could not be written back byte for byte.", [File, Encoding]).
