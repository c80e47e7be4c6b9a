:- module(sto_native, []).
:- autoload(library(lists), [member/2]).

/** <module> The foreign library

Its predicates are defined in this module. The Prolog module that wraps one documents it.

The environment variable `STO_LIBRARY` names the file to load. Without it, the file is the newest
among the installed library and the builds that were made for this version of SWI-Prolog.
*/

load_library :-
    (   library_file(File)
    ->  use_foreign_library(File, install_sto)
    ;   pack_root(Root),
        throw(error(sto_library_missing(Root), _))
    ).

library_file(File) :-
    getenv('STO_LIBRARY', File),
    File \== '',
    !.
library_file(File) :-
    findall(Time-Found, (candidate(Found), exists_file(Found), time_file(Found, Time)), Pairs),
    sort(0, @>=, Pairs, [_-File|_]).

candidate(File) :-
    pack_root(Root),
    current_prolog_flag(arch, Arch),
    current_prolog_flag(version, Version),
    current_prolog_flag(shared_object_extension, Extension),
    member(Parts, [ ['/lib/', Arch, '/sto'],
                    ['/build/sto-', Version],
                    ['/build-', Version, '/sto-', Version]
                  ]),
    atomic_list_concat([Root|Parts], Base),
    file_name_extension(Base, Extension, File).

pack_root(Root) :-
    module_property(sto_native, file(File)),
    absolute_file_name('../../..', Root, [relative_to(File), file_type(directory)]).

:- multifile prolog:error_message//1.

prolog:error_message(sto_library_missing(Root)) -->
    { current_prolog_flag(executable, Prolog) },
    [ 'The foreign library of sto has not been built for this SWI-Prolog. To build it:', nl,
      '    cd ~w && cmake -B build -DSWIPL=~w && cmake --build build'-[Root, Prolog], nl,
      'or run scripts/run there, which also installs the compiler and CMake on Debian.', nl,
      'For an installed pack: ?- pack_rebuild(sto).'
    ].

:- load_library.
