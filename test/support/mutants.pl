:- module(mutants,
          [ mutant/5,                   % ?Name, ?Test, ?File, ?Old, ?New
            mutated_text/3              % +Name, +Text, -Mutated
          ]).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> Deliberate faults, which scripts/mutate puts into a copy of the project one at a time
*/

%!  mutant(?Name:atom, ?Test, ?File:atom, ?Old:string, ?New:string) is nondet.
%
%   Test fails if New takes the place of Old, which stands once in File. Test is `sharing_test`,
%   the name of a Prolog test file, or that name with one of its tests as File:Unit:Test.

% The analysis

mutant(nonlinear_terms_are_safe, test_finite_cases, 'c_src/sharing/unification.cpp',
       "(leaves.is_linear(left) || leaves.is_linear(right))", "true").
mutant(binding_a_variable_spreads_no_sharing, sharing_test, 'c_src/sharing/leaves.cpp',
       "share(holders, sharers(term.leaves));", "").
mutant(repeated_variable_joins_nothing, sharing_test, 'c_src/sharing/leaves.cpp',
       "if (!left_linear) share(right, right);", "if (!left_linear) share(left, right);").
mutant(bound_variables_stay_free, sharing_test, 'c_src/sharing/leaves.cpp',
       "if (!term_is_free) instantiate(holders);", "if (!term_is_free) instantiate({});").
mutant(join_drops_sharing_of_one_side, sharing_test, 'c_src/sharing/summary.cpp',
       "if (two_sided_) right_.add_sharing_to(rows);", "").
mutant(join_keeps_dependencies_of_one_side, sharing_test, 'c_src/sharing/dependencies.cpp',
       "first.terms | second->terms", "first.terms").
mutant(call_leaves_bystanders_alone, sharing_test, 'c_src/sharing/summary.cpp',
       "leaves.share(term->bystanders, sharers);", "").
mutant(overwritten_term_keeps_its_shape, sharing_test, 'c_src/sharing/changes.cpp',
       "changed.push_back(index);", "if (term.is_leaf()) changed.push_back(index);").
mutant(callers_are_not_walked_again, test_random:random_programs:sites,
       'c_src/sharing/fixpoint.cpp',
       "for (const TaskId caller : variant.callers) schedule(caller);", "").
mutant(delayed_goal_binds_nothing, test_sound_versions, 'c_src/sharing/walk.cpp',
       "escape(state, exposed);", "").

% The code of a version

mutant(equation_is_unchecked, test_finite_cases, 'prolog/sto/sound/code/equations.pl',
       "checked_equation(fail, A, B, unify_with_occurs_check(A, B))",
       "checked_equation(fail, A, B, A = B)").
mutant(only_first_occurrence_is_checked, test_sound_versions,
       'prolog/sto/sound/code/equations.pl',
       "(Next-Later)-[Term-Safe|Tail]", "(Next-[])-[Term-Safe|Tail], ignore(Later = [])").
mutant(compound_skips_the_check, test_finite_cases, 'prolog/sto/sound/code/equations.pl',
       "[atomic(A)|Tests]", "[nonvar(A)|Tests]").
mutant(soft_cut_becomes_hard, test_sound_versions, 'prolog/sto/sound/code/body.pl',
       "(If *-> Then ; Else)", "(If -> Then ; Else)").
mutant(clause_is_unchecked, test_sound_versions, 'prolog/sto/sound/runtime.pl',
       "renamed_unification(Policy, HeadOutline-BodyOutline, Head-Body)",
       "Policy-HeadOutline-BodyOutline = _-Head-Body").

% Versions, links and what drops them

mutant(dropped_version_runs_on, test_random:random_programs:files, 'prolog/sto/sound/slots.pl',
       "take_entries(home(_, _, _), Homes),", "Homes = [],").
mutant(callee_is_not_relied_on, test_random:random_programs:files, 'prolog/sto/sound/analysis.pl',
       "rely_on(PI),\n            rely_on(Called),", "true,").
mutant(stale_frame_goes_on_unchecked, test_sound_versions,
       'prolog/sto/sound/entry.pl',
       "    ),\n    raise_flag(OnCycle).", "    ).").
mutant(raised_flag_leaks_to_the_caller, test_random:random_programs:files,
       'prolog/sto/sound/stale.pl', "Latest > Mark", "Latest < Mark").
mutant(qlf_reload_loses_its_wrappers, test_sound_versions,
       'prolog/sto/sound/loads.pl', "assertz(replacing(Source, Heads))", "true").
mutant(outside_call_overlooks_sharing, test_random:random_programs:files,
       'prolog/sto/sound/measure.pl', "is_among(Inside, Variable)", "Inside == Variable").
mutant(outside_call_overlooks_the_stack, test_sound_versions, 'prolog/sto/sound/measure.pl',
       "\\+ is_below_sought_frame,", "").
mutant(erased_clause_has_no_marks, test_sound_versions, 'prolog/sto/sound/versions.pl',
       "keep_marks(Head, Epoch)", "nonvar(Head)").
mutant(debug_mode_is_unchecked, test_random:random_programs:files, 'prolog/sto/sound/entry.pl',
       "sto_sound_entry:as_written(Policy, Context:AsWritten)", "call(Context:AsWritten)").
mutant(inference_limit_leaves_the_flag_on, test_sound_versions,
       'prolog/sto/sound/hooks.pl', "Result == inference_limit_exceeded", "Result == never").
mutant(call_site_takes_open_arguments_for_ground, test_random:random_programs:files,
       'prolog/sto/sound/dispatch.pl', "memberchk(Given, [+, -])\n    ->  char_code(Given, Mode)",
       "memberchk(Given, [+, -, ?])\n    ->  char_code(+, Mode)").

% Dynamic predicates and tables

mutant(snapshot_outlives_a_change, test_random:random_programs:database,
       'prolog/sto/sound/promotion.pl', "reset_watchers(clauses(PI))", "true").
mutant(snapshot_misses_another_thread, test_random:random_programs:database,
       'prolog/sto/sound/promotion.pl',
       "'$get_predicate_attribute'(Goal, last_modified_generation, Generation)", "true").
mutant(watchful_call_may_repeat_a_variable, test_sound_fetches,
       'prolog/sto/sound/database.pl', "[sto_native:is_small_and_linear(All)]", "[nonvar(All)]").
mutant(interpreted_head_is_unchecked, test_sound_fetches,
       'prolog/sto/sound/database.pl',
       "sto_sound_runtime:renamed_unification(fail, Outlines, Open)", "Outlines = Open").
mutant(interpreted_rule_loses_its_cut, test_sound_versions,
       'prolog/sto/sound/dispatch.pl',
       "run_body(!, _, _, Choice) =>\n    prolog_cut_to(Choice).", "run_body(!, _, _, _) => true.").
mutant(interpreted_rule_loses_its_last_call, test_sound_versions,
       'prolog/sto/sound/database.pl',
       "(   First == !", "(   First == never").
mutant(table_runs_its_clauses_as_written, test_random:random_programs:tables,
       'prolog/sto/sound/links.pl',
       "clauses_call(Link, Definer:Goal, Worker),",
       "sto_wrapping:unwrapped_goal(Definer:Goal, Worker),").

%!  mutated_text(+Name:atom, +Text:string, -Mutated:atom) is semidet.
%
%   Text is that of the mutant's file. Fails unless the text to be replaced stands in it once.

mutated_text(Name, Text, Mutated) :-
    mutant(Name, _, _, Old, New),
    atomic_list_concat([Before, After], Old, Text),
    atomic_list_concat([Before, New, After], Mutated).

%!  main is semidet.
%
%   With no argument, prints the name and the test of each mutant. With a name, makes that change
%   below the current directory.

:- public main/0.

main :-
    current_prolog_flag(argv, Arguments),
    (   Arguments = [Name]
    ->  mutate(Name)
    ;   forall(mutant(Name, Test, _, _, _), format("~w ~w~n", [Name, Test]))
    ).

mutate(Name) :-
    mutant(Name, _, File, _, _),
    read_file_to_string(File, Text, [encoding(utf8)]),
    mutated_text(Name, Text, Mutated),
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write(Out, Mutated), close(Out)).
