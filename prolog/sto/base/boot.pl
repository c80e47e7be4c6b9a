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
    ;   findall(Time-Found, ( candidate(Found), exists_file(Found), time_file(Found, Time) ),
                Pairs),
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

% The compiled files are used only if they were made of this copy of the sources, and if no file has
% changed since whose records or macros they have built in. compiled.pl sees to the other files.
use_compiled_files :-
    library_file(Library),
    file_directory_name(Library, Build),
    atom_concat(Build, '/compiled/', Folder),
    atom_concat(Folder, built, Stamp),
    exists_file(Stamp),
    current_prolog_flag(version, Version),
    pack_root(Root),
    setup_call_cleanup(open(Stamp, read, In, [type(binary)]), fast_read(In, Built), close(In)),
    Built = built(Version, Root, Time, BuiltIn, Loader),
    \+ ( '$member'(File, BuiltIn), time_file(File, Changed), Changed > Time ),
    atom_concat(Folder, Loader, Compiled),
    setup_call_cleanup(open(Compiled, read, Code, [type(binary)]),
                       '$qlf_load'(Code, _), close(Code)),
    sto_compiled:start(Folder, Time).

:- catch(use_compiled_files, error(_, _), fail) -> true ; use_module(own_syntax, []).
