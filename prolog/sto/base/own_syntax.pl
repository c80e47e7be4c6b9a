:- module(sto_own_syntax,
          [ is_pack_file/1              % +File
          ]).
:- set_module(base(system)).
:- use_module(default_flags, [has_default_flags/0, with_default_flags/1]).

/** <module> Keeps the user's syntax out of this library

Much of the library loads on first use, after the user's program. A module outside SWI-Prolog's
home inherits from `user`, so a prover's `:- op(1110, xfy, =>)`, a goal expansion or an append/3 of
the user's would reach into it. Once this file is loaded, each module of the library inherits from
`system` instead, and is loaded with the default flags.
*/

%!  is_pack_file(+File:atom) is semidet.
%
%   File is a part of this library.

is_pack_file(File) :-
    module_property(sto_own_syntax, file(Here)),
    atom_concat(Root, '/base/own_syntax.pl', Here),
    atom_concat(Root, Rest, File),
    (   Rest == '.pl'
    ->  true
    ;   sub_atom(Rest, 0, _, _, /)
    ).

:- multifile user:prolog_load_file/2, system:term_expansion/2.

user:prolog_load_file(Module:Specification, Options) :-
    \+ has_default_flags,
    absolute_file_name(Specification, File, [file_type(prolog), access(read), file_errors(fail)]),
    is_pack_file(File),
    with_default_flags(load_files(Module:File, Options)).

system:term_expansion((:- module(Name, Exports)),
                      [(:- module(Name, Exports)), (:- set_module(base(system)))]) :-
    atom(Name),
    sub_atom(Name, 0, _, _, sto_),
    prolog_load_context(file, File),
    is_pack_file(File).
