:- module(sto_boot,
          [ library_file/1,             % -File
            pack_root/1                 % -Root
          ]).
:- set_module(base(system)).            % own_syntax.pl does this only for the files after it.

/** <module> Finding what the build has made

Each face of the library loads this file first. It is compiled from source in every process, so it
is kept short.
*/

%!  library_file(-File:atom) is semidet.
%
%   File is the foreign library. The environment variable `STO_LIBRARY` names it. Without that, File
%   is the newest among the installed library and the builds for this version of SWI-Prolog.

library_file(File) :-
    (   getenv('STO_LIBRARY', Named),
        Named \== ''
    ->  File = Named
    ;   findall(Time-Found, ( candidate(Found), exists_file(Found), time_file(Found, Time) ), Pairs),
        sort(0, @>=, Pairs, [_-File|_])
    ).

candidate(File) :-
    pack_root(Root),
    current_prolog_flag(arch, Arch),
    current_prolog_flag(version, Version),
    current_prolog_flag(shared_object_extension, Extension),
    (   Parts = ['/lib/', Arch, '/sto']
    ;   Parts = ['/build/sto-', Version]
    ;   Parts = ['/build-', Version, '/sto-', Version]
    ),
    atomic_list_concat([Root|Parts], Base),
    file_name_extension(Base, Extension, File).

%!  pack_root(-Root:atom) is det.

pack_root(Root) :-
    module_property(sto_boot, file(File)),
    atom_concat(Root, '/prolog/sto/base/boot.pl', File).

% The compiled files are used only if they were made of this copy of the sources, as it is now.
use_compiled_files :-
    library_file(Library),
    file_directory_name(Library, Build),
    atom_concat(Build, '/compiled/', Folder),
    atom_concat(Folder, sources, Index),
    exists_file(Index),
    setup_call_cleanup(open(Index, read, In, [type(binary)]), fast_read(In, Built), close(In)),
    current_prolog_flag(version, Version),
    pack_root(Root),
    Built = built(Version, Root, Sources),
    are_unchanged(Sources),
    atom_concat(Folder, 'sto_compiled.qlf', Loader),
    load_files(Loader, [silent(true), imports([]), register(false)]),
    assertz(sto_compiled:compiled(Folder, Sources)).

are_unchanged([]).
are_unchanged([source(File, Time, _)|Sources]) :-
    time_file(File, Time),
    are_unchanged(Sources).

:- ignore(catch(use_compiled_files, error(_, _), fail)).
:- use_module(own_syntax, []).
