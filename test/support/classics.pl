:- module(sto_test_classics,
          [ classic/1,                  % ?Name
            classics_installed/0,
            load_classic/2,             % +Name, -Module
            load_classic/3,             % +Name, -Module, +Options
            classic_copy/4              % +Name, +Options, -Module, -File
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(error), [existence_error/2, must_be/2]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(option), [option/3]).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> The classic benchmarks, from where the package gprolog-doc installs them

Each classic is loaded through a temporary copy, as a module of its own. The copy has the lines of
the original, so places that are reported in it hold for both. The entry is `benchmark(false)`.
*/

%!  classic(?Name:atom) is nondet.

classic(boyer).
classic(browse).
classic(cal).
classic(chat_parser).
classic(crypt).
classic(ham).
classic(meta_qsort).
classic(nand).
classic(nrev).
classic(poly_10).
classic(qsort).
classic(queens).
classic(queensn).
classic(query).
classic(reducer).
classic(sdda).
classic(sendmore).
classic(tak).
classic(zebra).

%!  classics_installed is semidet.

classics_installed :-
    forall(classic(Name), ( original(Name, File), exists_file(File) )).

original(Name, File) :-
    format(atom(File), '/usr/share/doc/gprolog-doc/examples/ExamplesPl/~w.pl', [Name]).

%!  load_classic(+Name:atom, -Module:atom) is det.
%!  load_classic(+Name:atom, -Module:atom, +Options:list) is det.
%
%   Loads a classic into a fresh Module. With the option sound(true) it is a sound file.

load_classic(Name, Module) :-
    load_classic(Name, Module, []).

load_classic(Name, Module, Options) :-
    classic_copy(Name, Options, Module, File),
    load_files(File, [imports([]), silent(true)]).

%!  classic_copy(+Name:atom, +Options:list, -Module:atom, -File:atom) is det.
%
%   File, which lasts until halt, defines the classic in Module. It is not loaded yet.

classic_copy(Name, Options, Module, File) :-
    findall(Known, classic(Known), Names),
    must_be(oneof(Names), Name),
    original(Name, Original),
    (   exists_file(Original)
    ->  read_file_to_string(Original, Text, [encoding(iso_latin_1)])
    ;   existence_error(debian_package, 'gprolog-doc')
    ),
    findall(Old-New, port(Name, Old, New), Edits),
    foldl(replace, Edits, Text, Program),
    atom_concat(Name, '_', Base),
    gensym(Base, Module),
    option(sound(Sound), Options, false),
    tmp_file_stream(File, Out, [extension(pl), encoding(utf8)]),
    call_cleanup(write_copy(Out, Module, Sound, Program), close(Out)).

%   Without the last two edits, reducer fails halfway, because lists are not built with '.' in
%   SWI-Prolog, and query fails at once, because it expects `fail` for `false`.

port(_, ':- include(common).', '').
port(reducer, '\'.\'', '\'[|]\'').
port(query, 'query(fail)', 'query(false)').

replace(Old-New, Text0, Text) :-
    atomic_list_concat(Parts, Old, Text0),
    atomic_list_concat(Parts, New, Text).

write_copy(Out, Module, Sound, Program) :-
    forall(prologue(Module, Sound, Directive), format(Out, ':- ~q. ', [Directive])),
    format(Out, '~w~n', [Program]),
    format(Out, 'get_cpu_time(Time) :- statistics(runtime, [Time, _]).~n', []).

prologue(Module, _, module(Module, [benchmark/1])).
prologue(_, _, set_prolog_flag(double_quotes, codes)).
prologue(_, _, style_check(-singleton)).
prologue(_, _, style_check(-discontiguous)).
prologue(_, _, style_check(-no_effect)).
prologue(_, true, use_module(library(sto))).
prologue(_, true, sound_unification).
