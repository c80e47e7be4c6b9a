:- module(test_released, []).
:- use_module(library(plunit)).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(process)).
:- use_module(library(readutil)).
:- use_module(support/programs).
:- use_module(support/source_files).

/** <module> What users made with version 0.1.0 still works

A .qlf file of a sound file names the library's own predicates, so those names are part of the release.
Such a file loads only on the Prolog that made it. So data/released has the real files for 9.0.4, and
for every Prolog the terms that went into them, which these tests compile. See data/released/record.pl.
*/

data_file(Name, File) :-
    atom_concat('test/data/released/', Name, Relative),
    project_file(Relative, File).

copy_data(Name, Folder, Copy, File) :-
    data_file(Name, Original),
    directory_file_path(Folder, Copy, File),
    copy_file(Original, File).

% Runs Goal in a new Prolog that finds library(sto) in Library, and gives the terms that it prints.
% A warning makes that process fail.
run(Library, Files, Goal, Terms) :-
    current_prolog_flag(executable, Prolog),
    atom_concat('library=', Library, Path),
    format(atom(Text), "~q", [Goal]),
    append([ '-f', none, '--no-packs', '--on-error=status', '--on-warning=status', '-p', Path,
             '-g', Text, '-t', halt
           ], Files, Arguments),
    process_create(Prolog, Arguments, [stdin(null), stdout(pipe(Out)), process(Id)]),
    call_cleanup(read_terms(Out, Terms), close(Out)),
    process_wait(Id, Status),
    assertion(Status == exit(0)).

read_terms(In, Terms) :-
    read_term(In, Term, []),
    (   Term == end_of_file
    ->  Terms = []
    ;   Terms = [Term|More],
        read_terms(In, More)
    ).

% The library that these tests were started with.
library_folder(Folder) :-
    absolute_file_name(library(sto), File, [file_type(prolog), access(read)]),
    file_directory_name(File, Folder).

% After Before, a cycle has Outcome in each case of probe.pl.
all_cases_have(Outcome, Before) :-
    library_folder(Library),
    data_file('probe.pl', Probe),
    run(Library, [Probe], (Before, probe), Outcomes),
    exclude({Outcome}/[_-Outcome]>>true, Outcomes, Others),
    assertion(Others == []),
    assertion(length(Outcomes, 35)).

compiled_terms(OnCycle, Folder, Compiled) :-
    file_name_extension(OnCycle, terms, Name),
    copy_data(Name, Folder, 'stored.pl', Source),
    data_file(inert, Inert),
    run(Inert, [], qcompile(Source), []),
    delete_file(Source),
    directory_file_path(Folder, 'stored.qlf', Compiled).

policy(fail, failed).
policy(error, raised).

:- begin_tests(released).

test(stored_terms_are_sound, forall(policy(OnCycle, Outcome))) :-
    with_folder(Folder,
                ( compiled_terms(OnCycle, Folder, Compiled),
                  all_cases_have(Outcome, (load_files(Compiled, []), kept))
                )).

test(stored_file_is_sound,
     [ condition(current_prolog_flag(version, 90004)),
       forall((policy(OnCycle, Outcome), member(Source, [missing, present])))
     ]) :-
    file_name_extension(OnCycle, 'qlf-90004', Name),
    with_folder(Folder,
                ( forall(Source == present, copy_data('program.pl', Folder, 'stored.pl', _)),
                  copy_data(Name, Folder, 'stored.qlf', Compiled),
                  all_cases_have(Outcome, (load_files(Compiled, []), kept))
                )).

test(its_source_is_sound) :-
    data_file('program.pl', Source),
    all_cases_have(failed, (load_files(Source, []), kept)).

test(each_case_makes_a_cycle_without_the_directive) :-
    data_file('program.pl', Source),
    read_file_to_string(Source, Sound, []),
    atomic_list_concat([Above, Below], ':- sound_unification([on_cycle(fail)]).', Sound),
    atom_concat(Above, Below, Plain),
    with_folder(Folder,
                ( directory_file_path(Folder, 'plain.pl', File),
                  write_file(File, [], Plain),
                  all_cases_have(made, (set_prolog_flag(optimise_unify, false), load_files(File, [])))
                )).

test(stored_terms_use_each_private_predicate,
     forall(member(OnCycle-Own, [fail-[], error-[sto_sound_runtime:checked_unification/3]]))) :-
    file_name_extension(OnCycle, terms, Name),
    data_file(Name, File),
    read_file_to_terms(File, Terms, []),
    findall(Module:Functor/Arity,
            ( sub_term(Module:Goal, Terms),
              atom(Module),
              sub_atom(Module, 0, _, _, sto_),
              functor(Goal, Functor, Arity)
            ),
            Named),
    sort(Named, Found),
    sort([ sto_declarations:stored_acceptance/3, sto_declarations:stored_moding/2,
           sto_declarations:stored_type/3, sto_sound_expansion:unindexed/1, sto_sound_guard:back/2,
           sto_sound_guard:back_to_grammar/2, sto_sound_guard:sound_call/3,
           sto_sound_guard:sound_phrase/4, sto_sound_loader:run_directive/2,
           sto_sound_runtime:checked_clause/4, sto_sound_runtime:is_covered/2,
           sto_sound_runtime:under_flag/2
         | Own
         ], Expected),
    assertion(Found == Expected).

test(program_for_the_released_interface) :-
    library_folder(Library),
    data_file('client.pl', Client),
    run(Library, [Client], client:main, []).

:- end_tests(released).
