:- module(sto_compiled, []).
:- set_module(base(system)).

/** <module> Loading the library from the files that the build has compiled

Compiling the library from source takes many times as long as starting Prolog. So the build writes a
`.qlf` file for each module (scripts/compile.pl), and boot.pl loads this one if they are up to date.

load_files/2 alone would take longer to resolve a thousand imports than to read the code. In a
compiled file, link/4 stands in the place of each use_module/2, with its file resolved.
*/

%   compiled(Folder, Sources): for each source(File, Time, Module), Folder has Module.qlf.

:- dynamic compiled/2.
:- volatile compiled/2.

% The hook fails, so that load_files/2 goes on, finds the file loaded and imports from it. If the user
% has set these flags, own_syntax.pl resets them and comes here again.
:- multifile user:prolog_load_file/2.

user:prolog_load_file(Importer:Specification, _) :-
    (   Importer == sto
    ->  true
    ;   sub_atom(Importer, 0, _, _, sto_)
    ),
    current_prolog_flag(iso, false),
    current_prolog_flag(occurs_check, false),
    compiled(Folder, Sources),
    absolute_file_name(Specification, File, [file_type(source), access(read), file_errors(fail)]),
    memberchk(source(File, _, Module), Sources),
    load_compiled(File, Module, Folder),
    fail.

%!  link(+Importer:atom, +File:atom, +Module:atom, +Imports:list) is det.
%
%   Importer gets the predicates Imports of Module, which is loaded from File if need be.

:- public link/4.

link(Importer, File, Module, Imports) :-
    (   '$current_module'(Module, File),
        \+ system:'$loading_file'(File, _, _)
    ->  true
    ;   compiled(Folder, _),
        load_compiled(File, Module, Folder)
    ->  true
    ;   use_module(File, [])
    ),
    import_all(Imports, Module, Importer).

import_all([], _, _).
import_all([Predicate|Predicates], Module, Importer) :-
    Importer:'$import'(Module:Predicate, weak),
    import_all(Predicates, Module, Importer).

% Threads take turns as they do in load_files/2, so that none sees a file half loaded. Fails if the
% build has been removed meanwhile.
load_compiled(File, Module, Folder) :-
    sig_atomic(setup_call_cleanup(
                   with_mutex('$load_file', '$mt_start_load'(File, Turn, [if(not_loaded)])),
                   take_turn(Turn, Module, Folder),
                   '$mt_end_load'(Turn))).

take_turn(Turn, Module, Folder) :-
    (   Turn = queue(Queue)
    ->  catch(thread_get_message(Queue, _), error(_, _), true)
    ;   Turn == already_loaded
    ->  true
    ;   atomic_list_concat([Folder, Module, '.qlf'], File),
        current_prolog_flag(generate_debug_info, Debug),
        current_prolog_flag(optimise, Optimise),
        setup_call_cleanup(catch(open(File, read, In, [type(binary)]), error(_, _), fail),
                           '$qlf_load'(sto_compiled:In, _),
                           ( close(In),
                             set_prolog_flag(generate_debug_info, Debug),
                             set_prolog_flag(optimise, Optimise)
                           ))
    ).
