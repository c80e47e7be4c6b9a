:- module(sto_command_paths,
          [ named_files/3,              % +Paths, -Files, -Problems
            shown_path/2,               % +File, -Shown
            with_shown_path/2           % +Dict0, -Dict
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [list_to_set/2, member/2]).
:- use_module(messages, [message_text/2]).

/** <module> From the paths on the command line to files, and from files to the paths in a report
*/

%!  named_files(+Paths:list(atom), -Files:list(atom), -Problems:list(dict)) is det.
%
%   Files are absolute, and a folder stands for the Prolog files below it. Problems has a dict for
%   each path that gives no file.

named_files(Paths, Files, Problems) :-
    phrase(foldl(path, Paths), Found),
    findall(File, member(file(File), Found), Repeated),
    list_to_set(Repeated, Files),
    findall(Problem, (member(Problem, Found), is_dict(Problem)), Problems).

path(Path) -->
    { absolute_file_name(Path, Absolute, [expand(false)]) },
    (   { exists_directory(Absolute) }
    ->  { phrase(folder([], Absolute), Found) },
        (   { Found == [] }
        ->  unusable(Absolute, sto_command(empty_folder))
        ;   Found
        )
    ;   { exists_file(Absolute) }
    ->  [file(Absolute)]
    ;   unusable(Absolute, sto_command(no_such_path))
    ).

unusable(Path, Message) -->
    { message_text(Message, Text) },
    [problem{file:Path, message:Text}].

folder(Above, Folder) -->
    (   { member(Ancestor, Above), same_file(Ancestor, Folder) }
    ->  []
    ;   { catch(directory_files(Folder, Names), error(Formal, Context), true) },
        (   { var(Formal) }
        ->  { msort(Names, Sorted) },
            foldl(folder_member([Folder|Above]), Sorted)
        ;   { Formal = syntax_error(_) }
        ->  unusable(Folder, sto_command(unreadable_name))
        ;   unusable(Folder, error(Formal, Context))
        )
    ).

folder_member([Folder|Above], Name) -->
    { atomic_list_concat([Folder, /, Name], Path) },
    (   { sub_atom(Name, 0, _, _, '.') }
    ->  []
    ;   { exists_directory(Path) }
    ->  folder([Folder|Above], Path)
    ;   { file_name_extension(_, Extension, Name),
          downcase_atom(Extension, Lower),
          memberchk(Lower, [pl, pro, prolog]),
          exists_file(Path),
          \+ describes_pack(Path)
        }
    ->  [file(Path)]
    ;   []
    ).

% The pack.pl of a pack is data, which SWI-Prolog reads and never loads.
describes_pack(File) :-
    file_base_name(File, 'pack.pl'),
    catch(setup_call_cleanup(open(File, read, In), read_term(In, First, []), close(In)),
          error(_, _),
          fail),
    compound(First),
    First \= (:- _),
    First \= (_ :- _).

%!  shown_path(+File:atom, -Shown:atom) is det.
%
%   Shown is relative if File lies under the working directory.

shown_path(File, Shown) :-
    working_directory(Here, Here),
    (   atom_concat(Here, Relative, File),
        Relative \== ''
    ->  Shown = Relative
    ;   Shown = File
    ).

%!  with_shown_path(+Dict0:dict, -Dict:dict) is det.
%
%   Applies shown_path/2 to the key `file`, if there is one.

with_shown_path(Dict0, Dict) :-
    (   get_dict(file, Dict0, File)
    ->  shown_path(File, Shown),
        put_dict(file, Dict0, Shown, Dict)
    ;   Dict = Dict0
    ).
