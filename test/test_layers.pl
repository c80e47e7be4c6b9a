:- module(test_layers, []).
:- use_module(library(plunit)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(library(ugraphs)).
:- use_module(support/imports).
:- use_module(support/programs).
:- use_module(support/source_files).

/** <module> The library's files import only downward, and never in a circle
*/

% From the bottom up. `face` is what users import. The command is one of those users.
layers([base, source, builtins, program, constraint, unify, check, sound, report, face, command]).

face('sto.pl').
face('sto/face.pl').
face('sto/eager.pl').
face('sto/dif.pl').

file_height(File, Height) :-
    (   face(File)
    ->  Layer = face
    ;   atomic_list_concat([sto, Layer, _|_], /, File),
        Layer \== face
    ),
    layers(Layers),
    nth1(Height, Layers, Layer),
    !.

faults(Root, Faults) :-
    library_imports(Root, Files, Imports),
    findall(Fault, fault(Files, Imports, Fault), Found),
    sort(Found, Faults).

fault(Files, _, in_no_layer(File)) :-
    member(File, Files),
    \+ file_height(File, _).
fault(_, Imports, upward(From, To)) :-
    member(Import, Imports),
    \+ is_row(Import),
    Import = import(From, To, _),
    file_height(From, Own),
    file_height(To, Other),
    Other > Own.
fault(_, Imports, past_the_entry(From, To)) :-
    member(import(From, To, _), Imports),
    sub_atom(To, 0, _, _, 'sto/source/'),
    \+ sub_atom(From, 0, _, _, 'sto/source/'),
    \+ memberchk(To, ['sto/source/written.pl', 'sto/source/location.pl', 'sto/source/text.pl']).
fault(Files, Imports, cycle(Members)) :-
    findall(From-To,
            (   member(Import, Imports),
                \+ is_row(Import),
                \+ is_generated_call(Import),
                Import \== import('sto/face.pl', 'sto.pl', names),     % They are one module.
                Import = import(From, To, _)
            ),
            Edges),
    vertices_edges_to_ugraph(Files, Edges, Graph),
    transitive_closure(Graph, Closure),
    member(File-Reached, Closure),
    memberchk(File, Reached),
    findall(Other,
            ( member(Other, Reached), memberchk(Other-Back, Closure), memberchk(File, Back) ),
            Members).

% The table describes some of the library's own predicates, as it does any built-in, and calls none.
is_row(import(From, _, names)) :-
    sub_atom(From, 0, _, _, 'sto/builtins/').

% The code that sound/ generates calls back into the compiler, to have more of itself made.
is_generated_call(import(From, To, names)) :-
    sub_atom(From, 0, _, _, 'sto/sound/'),
    sub_atom(To, 0, _, _, 'sto/sound/').

% Files that keep to the layers, one of which gets the text Extra.
faults_with(Changed, Extra, Faults) :-
    Library = [ 'sto/base/low.pl' - ":- module(low, []).",
                'sto/source/inner.pl' - ":- module(inner, []).",
                'sto/check/one.pl' - ":- module(one, []). :- use_module('../base/low', []).",
                'sto/check/two.pl' - ":- module(two, []). :- use_module(one). p :- low:q."
              ],
    with_folder(Root,
                ( forall(member(File-Text, Library), add_text(Root, File, Text)),
                  add_text(Root, Changed, Extra),
                  faults(Root, Faults)
                )).

add_text(Root, File, Text) :-
    directory_file_path(Root, File, Path),
    file_directory_name(Path, Folder),
    make_directory_path(Folder),
    setup_call_cleanup(open(Path, append, Out), format(Out, "~w~n", [Text]), close(Out)).

% The page names the folders, and in sound/ the modules too.
part(Part) :-
    member(Parent, [c_src, 'prolog/sto', 'prolog/sto/sound']),
    project_file(Parent, Folder),
    directory_member(Folder, Path, []),
    file_base_name(Path, Name),
    (   exists_directory(Path)
    ->  format(atom(Part), "`~w/`", [Name])
    ;   Parent == 'prolog/sto/sound',
        file_name_extension(Module, pl, Name),
        format(atom(Part), "`~w`", [Module])
    ).

:- begin_tests(layers).

test(the_library_keeps_to_its_layers, Faults == []) :-
    project_file(prolog, Root),
    faults(Root, Faults).

test(the_library_is_read) :-
    project_file(prolog, Root),
    library_imports(Root, _, Imports),
    assertion(memberchk(import('sto/source/written.pl', 'sto/base/compat.pl', loads), Imports)).

test(downward_import_is_no_fault, Faults == []) :-
    faults_with('sto/report/high.pl', ":- use_module('../check/two').", Faults).

test(upward_import_is_found,
     forall(member(Text, [ ":- use_module('../check/one').",
                           ":- use_module(library(sto/check/one), []).",
                           ":- autoload('../check/one', [p/0]).",
                           ":- reexport(['../check/one.pl']).",
                           "p :- ensure_loaded(user:'../check/one').",
                           "p :- q, \\+ one:r(_).",
                           "p(Goal) :- one:Goal.",
                           "p((q :- one:r))."
                         ]))) :-
    faults_with('sto/source/middle.pl', Text, Faults),
    assertion(Faults == [upward('sto/source/middle.pl', 'sto/check/one.pl')]).

test(cycle_within_a_layer_is_found, Faults == [cycle(['sto/check/one.pl', 'sto/check/two.pl'])]) :-
    faults_with('sto/check/one.pl', "p :- two:p.", Faults).

test(import_from_inside_source_is_found,
     Faults == [past_the_entry('sto/check/one.pl', 'sto/source/inner.pl')]) :-
    faults_with('sto/check/one.pl', ":- use_module('../source/inner').", Faults).

test(file_in_no_layer_is_found, forall(member(File, ['sto/a.pl', 'sto/misc/a.pl', 'a.pl']))) :-
    faults_with(File, "p.", Faults),
    assertion(Faults == [in_no_layer(File)]).

test(the_architecture_page_names_each_part, Missing == []) :-
    project_file('docs/architecture.md', Page),
    read_file_to_string(Page, Text, []),
    findall(Part, ( part(Part), \+ sub_atom(Text, _, _, _, Part) ), Missing).

:- end_tests(layers).
