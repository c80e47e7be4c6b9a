:- module(sto_command_search_path,
          [ search_paths/2,             % +Options, -Paths
            add_search_paths/2          % +Files, +Options
          ]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module('../base/own_syntax', [is_pack_file/1]).

/** <module> Where a project finds its own files: the option -p, and the folders of its pack
*/

%!  search_paths(+Options:list, -Paths:list(pair)) is det.
%
%   Paths has Alias-Folder for each folder of each path('ALIAS=DIR:DIR...') in Options.
%
%   @throws sto_command(Cause) if an option has another form, or names no folder.

search_paths(Options, Paths) :-
    findall(Path, (member(path(Text), Options), search_path(Text, Path)), Paths).

search_path(Text, Alias-Folder) :-
    (   once(sub_atom(Text, Before, _, After, =)),
        Before > 0,
        After > 0
    ->  sub_atom(Text, 0, Before, _, Alias),
        sub_atom(Text, _, After, 0, Joined)
    ;   throw(sto_command(bad_search_path(Text)))
    ),
    atomic_list_concat(Names, :, Joined),
    member(Name, Names),
    absolute_file_name(Name, Folder, [expand(false)]),
    (   exists_directory(Folder)
    ->  true
    ;   throw(sto_command(at(Name, no_such_folder)))
    ).

%!  add_search_paths(+Files:list(atom), +Options:list) is det.
%
%   Extends file_search_path/2 for good. library(Name) is then looked for in this library, in the
%   folders of -p, in SWI-Prolog's library, in the packs that hold Files, and in the installed
%   packs. So a checkout wins over an installed copy of the same pack.

add_search_paths(Files, Options) :-
    findall(library-Folder, own_library(Folder), Own),
    search_paths(Options, Given),
    findall(Path, (member(File, Files), pack_path(File, Path)), Packs),
    (   Packs == []
    ->  put_first(Given)
    ;   put_first([library-swi(library)|Packs]),
        put_first(Given)
    ),
    put_first(Own).

put_first(Paths) :-
    reverse(Paths, LastFirst),
    forall(member(Alias-Folder, LastFirst), asserta(user:file_search_path(Alias, Folder))).

own_library(Folder) :-
    user:file_search_path(library, Folder),
    atom(Folder),
    atom_concat(Folder, '/sto.pl', File),
    is_pack_file(File),
    !.

pack_path(File, Alias-Folder) :-
    pack_root(File, Root),
    current_prolog_flag(arch, Arch),
    member(Alias-Below, [library-[prolog], foreign-[lib, Arch]]),
    atomic_list_concat([Root|Below], /, Folder),
    exists_directory(Folder).

pack_root(Path, Root) :-
    file_directory_name(Path, Folder),
    Folder \== Path,
    (   atom_concat(Folder, '/pack.pl', Description),
        exists_file(Description),
        atom_concat(Folder, '/prolog', Library),
        exists_directory(Library)
    ->  Root = Folder
    ;   pack_root(Folder, Root)
    ).
