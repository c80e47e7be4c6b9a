:- module(source_files,
          [ with_module_file/4,         % +Text, -Module, -File, :Goal
            with_module_file/5,         % +Text, +OpenOptions, -Module, -File, :Goal
            with_folder/2,              % -Folder, :Goal
            write_file/3                % +File, +OpenOptions, +Text
          ]).
:- use_module(library(filesex), [delete_directory_and_contents/1, directory_file_path/3]).
:- use_module(library(gensym), [gensym/2]).

/** <module> Source files that last as long as a goal
*/

:- meta_predicate
    with_module_file(+, -, -, 0),
    with_module_file(+, +, -, -, 0),
    with_folder(-, 0).

%!  with_module_file(+Text, -Module, -File, :Goal) is semidet.
%!  with_module_file(+Text, +OpenOptions, -Module, -File, :Goal) is semidet.
%
%   Runs Goal with File loaded. Its first line declares Module, and Text starts on the second.

with_module_file(Text, Module, File, Goal) :-
    with_module_file(Text, [], Module, File, Goal).

with_module_file(Text, Options, Module, File, Goal) :-
    gensym(sample_, Module),
    format(string(Whole),
           ":- module(~q, []). :- style_check(-singleton), style_check(-no_effect).~n~w",
           [Module, Text]),
    with_folder(Folder,
                ( directory_file_path(Folder, 'sample.pl', File),
                  write_file(File, Options, Whole),
                  (   memberchk(encoding(Encoding), Options)
                  ->  load_files(File, [encoding(Encoding)])
                  ;   load_files(File, [encoding(utf8)])
                  ),
                  Goal
                )).

%!  with_folder(-Folder, :Goal) is semidet.

with_folder(Folder, Goal) :-
    tmp_file(sto, Folder),
    setup_call_cleanup(make_directory(Folder), once(Goal), delete_directory_and_contents(Folder)).

%!  write_file(+File, +OpenOptions, +Text) is det.
%
%   The options may hold newline(dos).

write_file(File, Options, Text) :-
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)|Options]),
                       ( forall(memberchk(newline(Mode), Options), set_stream(Out, newline(Mode))),
                         write(Out, Text)
                       ),
                       close(Out)).
