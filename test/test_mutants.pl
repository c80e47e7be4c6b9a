:- module(test_mutants, []).
:- use_module(library(plunit)).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(support/mutants, [mutant/5, mutated_text/3]).
:- use_module(support/programs, [project_file/2]).

/** <module> The deliberate faults keep up with the code. scripts/mutate shows that each is caught.
*/

applies(Name) :-
    mutant(Name, _, Relative, _, _),
    project_file(Relative, File),
    exists_file(File),
    read_file_to_string(File, Text, [encoding(utf8)]),
    mutated_text(Name, Text, _).

:- begin_tests(mutants).

test(each_names_text_that_stands_once_in_its_file, Outdated == []) :-
    findall(Name, ( mutant(Name, _, _, _, _), \+ applies(Name) ), Outdated).

:- end_tests(mutants).
