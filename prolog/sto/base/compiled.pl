:- module(sto_compiled,
          [ compiled_name/2             % +File, -Name
          ]).
:- set_module(base(system)).

/** <module> Loading the library from the files that the build has compiled

Compiling the library from source takes many times as long as starting Prolog. So the build writes a
`.qlf` file for each module (scripts/compile.pl), and boot.pl loads this one if they can be used. A
file that has changed since the build is loaded from source.

load_files/2 alone would take longer to resolve a thousand imports than to read the code. In a
compiled file, link/4 stands in the place of each use_module/2, with its file resolved.
*/

%   built(Folder, Time): the build that began at Time wrote its files to Folder.

:- dynamic built/2.
:- volatile built/2.
:- public start/2, link/4.

start(Folder, Time) :-
    assertz(built(Folder, Time)),
    module_property(sto_compiled, file(Here)),
    atom_concat(Base, 'compiled.pl', Here),
    atom_concat(Base, 'own_syntax.pl', File),
    link(sto_compiled, File, sto_own_syntax, []).

%!  compiled_name(+File:atom, -Name:atom) is det.
%
%   The build's folder has the compiled form of File, an absolute path, under Name.

compiled_name(File, Name) :-
    variant_sha1(File, Hash),
    atom_concat(Hash, '.qlf', Name).

% For a module the hook fails, so that load_files/2 goes on, finds the file loaded and imports from
% it. If the user has set these flags, own_syntax.pl resets them and comes here again.
:- multifile user:prolog_load_file/2.

user:prolog_load_file(Importer:Specification, _) :-
    (   Importer == sto
    ->  true
    ;   sub_atom(Importer, 0, _, _, sto_)
    ),
    current_prolog_flag(iso, false),
    current_prolog_flag(occurs_check, false),
    absolute_file_name(Specification, File, [file_type(source), access(read), file_errors(fail)]),
    load_compiled(Importer:File),
    \+ '$current_module'(_, File),      % Only face.pl is no module file.
    '$assert_load_context_module'(File, Importer, []).

%!  link(+Importer:atom, +File:atom, +Module:atom, +Imports:list) is det.
%
%   Importer gets the predicates Imports of Module, which is loaded from File if need be.

link(Importer, File, Module, Imports) :-
    (   '$current_module'(Module, File),
        \+ system:'$loading_file'(File, _, _)
    ->  true
    ;   load_compiled(Importer:File)
    ->  true
    ;   use_module(File, [])
    ),
    import_all(Imports, Module, Importer).

import_all([], _, _).
import_all([Predicate|Predicates], Module, Importer) :-
    Importer:'$import'(Module:Predicate, weak),
    import_all(Predicates, Module, Importer).

% Fails if File has changed, or has no compiled form.
load_compiled(Importer:File) :-
    built(Folder, Time),
    time_file(File, Changed),
    Changed =< Time,
    compiled_name(File, Name),
    atom_concat(Folder, Name, Compiled),
    sig_atomic(in_turn(File, Importer:Compiled)).

% Threads take turns as they do in load_files/2, so that none sees a file half loaded.
in_turn(File, Compiled) :-
    (   statistics(threads, 1)
    ->  (   '$time_source_file'(File, Loaded, _),
            Loaded > 0
        ->  true
        ;   read_compiled(Compiled)
        )
    ;   setup_call_cleanup(with_mutex('$load_file', '$mt_start_load'(File, Turn, [if(not_loaded)])),
                           take_turn(Turn, Compiled),
                           '$mt_end_load'(Turn))
    ).

take_turn(Turn, Compiled) :-
    (   Turn = queue(Queue)
    ->  catch(thread_get_message(Queue, _), error(_, _), true)
    ;   Turn == already_loaded
    ->  true
    ;   read_compiled(Compiled)
    ).

read_compiled(Importer:Compiled) :-
    current_prolog_flag(generate_debug_info, Debug),
    current_prolog_flag(optimise, Optimise),
    setup_call_cleanup(catch(open(Compiled, read, In, [type(binary)]), error(_, _), fail),
                       '$qlf_load'(Importer:In, _),
                       ( close(In),
                         set_prolog_flag(generate_debug_info, Debug),
                         set_prolog_flag(optimise, Optimise)
                       )).
