:- module(mutants, []).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> Deliberate faults, which scripts/mutate puts into a copy of the project one at a time
*/

%   mutant(?Name, ?File, ?Old, ?New): the text Old stands once in File.

% The domain

mutant(nonlinear_terms_are_safe, 'c_src/sharing/unification.cpp',
       "(leaves.is_linear(left) || leaves.is_linear(right))", "true").
mutant(binding_a_variable_spreads_no_sharing, 'c_src/sharing/leaves.cpp',
       "share(holders, sharers(term.leaves));", "").
mutant(repeated_variable_joins_nothing, 'c_src/sharing/leaves.cpp',
       "if (!left_linear) share(right, right);", "if (!left_linear) share(left, right);").
mutant(bound_variables_stay_free, 'c_src/sharing/leaves.cpp',
       "if (!term_is_free) instantiate(holders);", "if (!term_is_free) instantiate({});").
mutant(join_drops_sharing_of_one_side, 'c_src/sharing/summary.cpp',
       "if (two_sided_) right_.add_sharing_to(rows);", "").
mutant(join_keeps_dependencies_of_one_side, 'c_src/sharing/dependencies.cpp',
       "first | second", "first | (first & second)").
mutant(call_leaves_bystanders_alone, 'c_src/sharing/summary.cpp',
       "leaves.share(term->bystanders, sharers);", "").
mutant(callers_are_not_walked_again, 'c_src/sharing/fixpoint.cpp',
       "for (const TaskId caller : variant.callers) schedule(caller);", "").
mutant(delayed_goal_binds_nothing, 'c_src/sharing/walk.cpp',
       "escape(state, exposed);", "").
mutant(overwritten_term_keeps_its_shape, 'c_src/sharing/state.cpp',
       "if (universe_->ground_terms_change) {", "if (false) {").

% The rewrite

mutant(equation_is_unchecked, 'prolog/sto/sound/guard.pl',
       "checked_equation(fail, A, B, unify_with_occurs_check(A, B))",
       "checked_equation(fail, A, B, A = B)").
mutant(only_first_occurrence_is_checked, 'prolog/sto/sound/equations.pl',
       "(Next-Later)-[Term-Safe|Tail]", "(Next-[])-[Term-Safe|Tail], ignore(Later = [])").
mutant(compound_skips_the_check, 'prolog/sto/sound/equations.pl',
       "(atomic(A) -> A = B", "(nonvar(A) -> A = B").
mutant(soft_cut_becomes_hard, 'prolog/sto/sound/body.pl',
       "(If *-> Then ; Else)", "(If -> Then ; Else)").
mutant(dynamic_call_may_repeat_a_variable, 'prolog/sto/sound/wrappers.pl',
       "Argument \\== Other", "Argument \\== f(Other)").
mutant(clause_is_unchecked, 'prolog/sto/sound/runtime.pl',
       "checked_unification(Policy, Fetched-FetchedBody, Head-Body)",
       "Policy-Fetched-FetchedBody = _-Head-Body").

%!  main is semidet.
%
%   With no argument, prints the names. With a name, makes that change below the current directory.

:- public main/0.

main :-
    current_prolog_flag(argv, Arguments),
    (   Arguments = [Name]
    ->  mutate(Name)
    ;   forall(mutant(Name, _, _, _), writeln(Name))
    ).

mutate(Name) :-
    mutant(Name, File, Old, New),
    read_file_to_string(File, Text, [encoding(utf8)]),
    atomic_list_concat([Before, After], Old, Text),
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]),
                       format(Out, "~w~w~w", [Before, New, After]),
                       close(Out)).
