:- module(sto_builtins_index,
          [ topic_key/3,                % +Goal, -Topic, -Key
            any_topic_key/3             % -Goal, -Topic, -Key
          ]).
:- use_module('../base/default_flags', [with_default_flags/1]).

/** <module> Which file of the table has a built-in

A _topic_ is a file of rows/. A topic loads when a look-up first gets to it. The _key_ of a row is
Head for a predicate of the system, and Module:Head for a predicate of a library.
*/

%!  topic_key(+Goal:pair, -Topic:atom, -Key:callable) is nondet.
%
%   Topic may have rows under Key for Goal, which is Module:Head.

topic_key(Module:Head, Topic, Key) :-
    (   is_system_module(Module)
    ->  Head \= _:_,
        Key = Head,
        system_topic(File)
    ;   Key = Module:Head,
        (   special_topic(File, Modules),
            memberchk(Module, Modules)
        ->  true
        ;   File = libraries
        )
    ),
    loaded_topic(File, Topic).

%!  any_topic_key(-Goal:pair, -Topic:atom, -Key) is multi.
%
%   Enumerates the topics. Binding Key to a key of Topic binds Goal.

any_topic_key(system:Head, Topic, Head) :-
    system_topic(File),
    loaded_topic(File, Topic).
any_topic_key(Module:Head, Topic, Module:Head) :-
    ( File = libraries ; special_topic(File, _) ),
    loaded_topic(File, Topic).

% The commonest topics come first.

system_topic(terms).
system_topic(control).
system_topic(state).
system_topic(text).
system_topic(streams).
system_topic(dicts).
system_topic(environment).
system_topic(loading).

% The rows of all other libraries are in rows/libraries.pl.

special_topic(solvers,
              [ clpfd, clpb, nf_q, nf_r, bv_q, bv_r, bb_q, bb_r, clpqr_dump, clpqr_itf,
                clpqr_ordering
              ]).
special_topic(packages,
              [ archive, crypto, crypto_hash, double_metaphone, files_ex, http_dispatch,
                http_stream, isub, json, md5, memory_file, pcre, porter_stem, process,
                prolog_stream, protobufs, redis, sgml, sgml_write, snowball, socket, time, uid,
                unicode, uri, uuid, websocket, yaml, zlib
              ]).
special_topic(semweb, [rdf_db, turtle]).

is_system_module(system) :- !.
is_system_module(Module) :-
    sub_atom(Module, 0, _, _, $),
    module_property(Module, class(system)).

%   A topic may load in the middle of the user's program. So a loaded topic is marked with
%   set_flag/2, which all threads see and no transaction undoes.

loaded_topic(File, Topic) :-
    atom_concat(sto_builtins_, File, Topic),
    (   get_flag(Topic, loaded)
    ->  true
    ;   module_property(sto_builtins_index, file(Here)),
        absolute_file_name(rows/File, Path, [relative_to(Here), file_type(prolog), access(read)]),
        with_default_flags(use_module(Path, [])),
        set_flag(Topic, loaded)
    ).
