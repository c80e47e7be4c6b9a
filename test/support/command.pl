:- module(sto_test_command,
          [ session/3,                  % +Files, +Script, -Run
            json_session/3,             % +Files, +Script, -Run
            places/2,                   % +Run, -Places
            holds/2                     % +Text, +Part
          ]).
:- if(exists_source(library(json))).
:- use_module(library(json), [atom_json_dict/3]).
:- else.
:- use_module(library(http/json), [atom_json_dict/3]).
:- endif.
:- use_module(library(filesex),
              [ chmod/2, copy_directory/2, copy_file/2, delete_directory_and_contents/1,
                directory_file_path/3, link_file/3, make_directory_path/1
              ]).
:- use_module(library(lists), [member/2]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(library(sto/base/native), []).
:- use_module(programs, [project_file/2]).
:- use_module(source_files, [with_folder/2, write_file/3]).

/** <module> The real command, installed outside the checkout and run by a shell
*/

%!  session(+Files:list, +Script:text, -Run:dict) is det.
%
%   Runs Script in a new folder, with `sto` and this `swipl` on the path. Files has Name-Text, where
%   Text may be saved(OpenOptions, Text) or project(Path). Run has `status`, `out` and `err`.

session(Files, Script, run{status:Status, out:Out, err:Err}) :-
    installed(Bin),
    with_folder(Scratch,
                ( directory_file_path(Scratch, work, Work),
                  make_directory(Work),
                  forall(member(Name-Text, Files), add_file(Work, Name, Text)),
                  format(atom(Whole), "unset STO_LIBRARY NO_COLOR; PATH='~w':$PATH; \c
                                       exec >../out 2>../err; ~w", [Bin, Script]),
                  process_create(path(sh), ['-c', Whole], [cwd(Work), stdin(null), process(Id)]),
                  process_wait(Id, exit(Status)),
                  output(Scratch, out, Out),
                  output(Scratch, err, Err)
                )).

output(Folder, Name, Text) :-
    directory_file_path(Folder, Name, File),
    read_file_to_string(File, Text, [encoding(utf8)]).

add_file(Folder, Name, Content) :-
    directory_file_path(Folder, Name, File),
    file_directory_name(File, Parent),
    make_directory_path(Parent),
    (   Content = saved(Options, Text)
    ->  write_file(File, Options, Text)
    ;   Content = project(Path)
    ->  project_file(Path, Original),
        copy_file(Original, File)
    ;   write_file(File, [], Content)
    ).

%!  json_session(+Files:list, +Script:text, -Run:dict) is det.
%
%   Run also has `json`: the output, parsed, with atoms for strings.

json_session(Files, Script, Run) :-
    session(Files, Script, Plain),
    get_dict(out, Plain, Out),
    atom_json_dict(Out, Json, [value_string_as(atom)]),
    put_dict(json, Plain, Json, Run).

%!  places(+Run:dict, -Places:list) is det.
%
%   Places has File:Line:Column-Kind for each finding in the JSON of Run.

places(Run, Places) :-
    get_dict(json, Run, Json),
    get_dict(findings, Json, Findings),
    findall(File:Line:Column-Kind,
            ( member(Finding, Findings),
              put_dict(Finding, _{line:none, column:none}, Whole),
              _{file:File, line:Line, column:Column, kind:Kind} :< Whole
            ),
            Places).

%!  holds(+Text, +Part) is semidet.

holds(Text, Part) :-
    once(sub_string(Text, _, _, _, Part)).

:- dynamic installation/1.

% The layout is that of an installed pack, and the command is reached through a link.
installed(Bin) :-
    installation(Bin),
    !.
installed(Bin) :-
    tmp_file(installed, Root),
    at_halt(delete_directory_and_contents(Root)),
    current_prolog_flag(arch, Arch),
    current_prolog_flag(shared_object_extension, Extension),
    atomic_list_concat([Root, '/sto/lib/', Arch], Lib),
    make_directory_path(Lib),
    forall(member(Copy-Name, [copy_directory-app, copy_directory-prolog, copy_file-'pack.pl']),
           ( project_file(Name, From),
             atomic_list_concat([Root, '/sto/', Name], To),
             call(Copy, From, To)
           )),
    sto_native:library_file(Built),
    atomic_list_concat([Lib, '/sto.', Extension], Library),
    copy_file(Built, Library),
    atom_concat(Root, '/sto/app/sto.pl', Command),
    chmod(Command, +x),
    current_prolog_flag(executable, Prolog),
    directory_file_path(Root, bin, Bin),
    make_directory(Bin),
    forall(member(Target-Name, [Command-sto, Prolog-swipl]),
           ( directory_file_path(Bin, Name, Link), link_file(Target, Link, symbolic) )),
    assertz(installation(Bin)).
