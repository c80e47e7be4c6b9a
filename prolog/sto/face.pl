% The clauses of library(sto), which documents them. They stand apart from it so that the build can
% compile them: the file that a user names is always read as source.

:- use_module(base/aside, [aside/1]).
:- use_module(base/default_flags, [each_with_default_flags/1, with_default_flags/1]).
:- use_module(constraint/finite_term, [sto/1]).
:- use_module(program/declarations, [moding/1, term_type/2, accept_cycles/1]).
:- use_module(sound/runtime, [with_occurs_check/1]).
:- autoload('check/modes', [has_property/2, inferred_modes/3]).
:- autoload('report/violation', [property_violations/3]).
:- autoload('check/proof', [freedom_proof/2]).
:- autoload('check/sites', [entry_sites/3]).
:- autoload('report/loaded_program', [print_occurs_checks/1]).
:- autoload('sound/loader', [begin_sound_file/1, load_as_sound/2]).
:- autoload('sound/checks', [file_checks/2]).
:- autoload('report/placed_checks', [print_file_checks/1]).
:- autoload('unify/nsto/run', [run_nsto/1]).
:- autoload('unify/sto_test',
            [is_sto/3, algorithm_run/3, matching_solves/2, iterated_matching_solves/2]).

:- meta_predicate
    load_sound(:),
    load_sound(:, +),
    well_moded(:),
    nicely_moded(:),
    strictly_moded(:),
    simply_moded(:),
    heads_input_linear(:),
    heads_output_linear(:),
    mode_violations(+, :, -),
    infer_modes(+, :, -),
    well_typed(:),
    heads_input_safe(:),
    unification_free(:),
    occurs_check_free(:),
    occurs_check_free(:, -),
    occurs_check_sites(:, -),
    occurs_check_sites(:, -, +),
    list_occurs_checks(:),
    call_nsto(0).

well_moded(Modes) :- modes_have(well_moded, Modes).
nicely_moded(Modes) :- modes_have(nicely_moded, Modes).
strictly_moded(Modes) :- modes_have(strictly_moded, Modes).
simply_moded(Modes) :- modes_have(simply_moded, Modes).
well_typed(Modes) :- modes_have(well_typed, Modes).

heads_input_linear(Modes) :- modes_have(heads_input_linear, Modes).
heads_output_linear(Modes) :- modes_have(heads_output_linear, Modes).
heads_input_safe(Modes) :- modes_have(heads_input_safe, Modes).

unification_free(Modes) :- modes_have(unification_free, Modes).

modes_have(Property, Modes) :- with_default_flags(has_property(Property, Modes)).

mode_violations(Property, Modes, Violations) :-
    with_default_flags(property_violations(Property, Modes, Violations)).

infer_modes(Property, Mode, Modes) :-
    each_with_default_flags(inferred_modes(Property, Mode, Modes)).

occurs_check_free(Entries) :- with_default_flags(freedom_proof(Entries, _)).
occurs_check_free(Entries, Proof) :- with_default_flags(freedom_proof(Entries, Proof)).

occurs_check_sites(Entries, Sites) :- with_default_flags(entry_sites(Entries, Sites, [])).
occurs_check_sites(Entries, Sites, Options) :-
    with_default_flags(entry_sites(Entries, Sites, Options)).

list_occurs_checks :- with_default_flags(print_occurs_checks(user:[])).
list_occurs_checks(Options) :- with_default_flags(print_occurs_checks(Options)).

:- multifile check:checker/2.

check:checker(sto:list_occurs_checks, 'unifications that need the occurs check').

sound_unification :- begin_sound_file([]).
sound_unification(Options) :- begin_sound_file(Options).

load_sound(Files) :- load_as_sound(Files, []).
load_sound(Files, Options) :- load_as_sound(Files, Options).

placed_checks(File, Checks) :- file_checks(File, Checks).
list_placed_checks :- print_file_checks(_).
list_placed_checks(File) :- print_file_checks(File).

subject_to_occurs_check(A, B) :- is_sto(A, B, []).
subject_to_occurs_check(A, B, Options) :- is_sto(A, B, Options).

call_nsto(Goal) :-
    aside(predicate_property(run_nsto(_), defined)),    % Loads the interpreter.
    run_nsto(Goal).

martelli_montanari(Equations, Steps, Result) :- algorithm_run(Equations, Steps, Result).

solvable_by_matching(A, B) :- matching_solves(A, B).
solvable_by_iterated_matching(A, B) :- iterated_matching_solves(A, B).
