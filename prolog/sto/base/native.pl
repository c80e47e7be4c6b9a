:- module(sto_native, []).
:- use_module(boot, [library_file/1, pack_root/1]).

/** <module> The foreign library

Its predicates are defined in this module. The Prolog module that wraps one documents it.
*/

% use_foreign_library/2 would first compile library(shlib), which takes longer than all the rest.
load_library :-
    (   library_file(File)
    ->  open_shared_object(File, Library),
        call_shared_object_function(Library, install_sto)
    ;   pack_root(Root),
        throw(error(sto_library_missing(Root), _))
    ).

% qsave_program/2 asks library(shlib) which libraries it is to put into the state.
register_library :-
    library_file(File),
    use_foreign_library(File, install_sto).

:- multifile prolog:error_message//1.

prolog:error_message(sto_library_missing(Root)) -->
    { current_prolog_flag(executable, Prolog) },
    [ 'The foreign library of sto has not been built for this SWI-Prolog. To build it:', nl,
      '    cd ~w && cmake -B build -DSWIPL=~w && cmake --build build'-[Root, Prolog], nl,
      'or run scripts/run there, which also installs the compiler and CMake on Debian.', nl,
      'For an installed pack: ?- pack_rebuild(sto).'
    ].

:- load_library.
:- initialization(register_library, prepare_state).
