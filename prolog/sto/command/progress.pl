:- module(sto_command_progress,
          [ show_progress/4,            % +Activity, +Number, +Total, +File
            clear_progress/0
          ]).

/** <module> One line of progress on a terminal, once the command has run for half a second
*/

%!  show_progress(+Activity:atom, +Number:integer, +Total:integer, +File:atom) is det.
%!  clear_progress is det.

show_progress(Activity, Number, Total, File) :-
    file_base_name(File, Name),
    overwrite("[~d/~d] ~w ~q", [Number, Total, Activity, Name]).

clear_progress :-
    overwrite("", []).

overwrite(Format, Arguments) :-
    statistics(process_epoch, Start),
    get_time(Now),
    (   Now - Start > 0.5,
        stream_property(user_error, tty(true))
    ->  format(user_error, "\r\e[K~@", [format(Format, Arguments)])
    ;   true
    ).
