:- module(test_finite_cases, []).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module(library(listing), [portray_clause/1]).
:- use_module(library(plunit)).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(sto)).
:- use_module(library(yall), []).       % So that lambdas are compiled.
:- use_module(support/finite_cases, [finite_case/4]).
:- use_module(support/programs, [load_program/2]).
:- use_module(support/random/outcome, [with_flag/2, with_setting/3]).

/** <module> The goals of support/finite_cases.pl: under the flag, analysed, and in a sound file
*/

load_case(Directives, Clauses, Goal, Module) :-
    append([(:- style_check(-singleton))|Directives], Clauses, Program),
    with_output_to(string(Text),
                   ( forall(member(Clause, Program), portray_clause(Clause)),
                     portray_clause((go :- Goal))
                   )),
    load_program(Text, Module).

result(Goal, Result) :-
    (   catch(call_with_inference_limit(Goal, 1_000_000, Ending), error(_, _), Ending = error)
    ->  ( memberchk(Ending, [!, true]) -> Result = true ; Result = Ending )
    ;   Result = false
    ).

% 9.0.4 miscompiles some of the cases under optimise_unify.
result_with_flag(Flag, Clauses, Goal, Result) :-
    with_setting(optimise_unify, false, load_case([], Clauses, Goal, Module)),
    with_flag(Flag, result(Module:go, Result)).

depends_on_check(Name, Clauses, Goal) :-
    finite_case(Name, Expected, Clauses, Goal),
    \+ result_with_flag(false, Clauses, Goal, Expected).

:- begin_tests(finite_cases).

test(flag_agrees_but_for_clause, Others == []) :-
    findall(Name,
            ( finite_case(Name, Expected, Clauses, Goal),
              \+ memberchk(Name, [meta_interpreter, clause_repeats, clause_builds]),
              \+ result_with_flag(true, Clauses, Goal, Expected)
            ),
            Others).

test(none_that_needs_the_check_is_free, Free == []) :-
    findall(Name-Module,
            ( depends_on_check(Name, Clauses, Goal), load_case([], Clauses, Goal, Module) ),
            Needy),
    length(Needy, Count),
    assertion(Count >= 100),
    findall(Name-How, ( member(Name-Module, Needy), called_free(Module:go, How) ), Free).

called_free(Entry, no_site) :-
    occurs_check_sites(Entry, []).
called_free(Entry, Proof) :-
    occurs_check_free(Entry, Proof).

test(harmless_ones_are_free,
     [ forall(member(Name, [ linear_head, functor_is_fresh, copy_is_fresh, solutions_are_copies,
                             list_taken_apart, list_built_up, large_term_repeated, long_parse ])),
       Sites == []
     ]) :-
    once(finite_case(Name, _, Clauses, Goal)),
    load_case([], Clauses, Goal, Module),
    occurs_check_sites(Module:go, Sites).

% Here an earlier goal is a site too, so having some site is not enough.
test(last_goal_is_a_site,
     [ forall(member(Name, [ link_survives_negation, assigned_variable, assigned_and_undone,
                             assigned_copy, ground_term_changes_shape, rule_asserted_unseen ]))
     ]) :-
    once(finite_case(Name, _, Clauses, Goal)),
    load_case([], Clauses, Goal, Module),
    occurs_check_sites(Module:go, Sites),
    comma_list(Goal, Goals),
    last(Goals, Last),
    once(( member(Site, Sites), get_dict(goal, Site, _:Found), Found =@= Last )).

test(sound_file_gives_each_result, Wrong == []) :-
    findall(Name-Result,
            ( finite_case(Name, Expected, Clauses, Goal),
              load_case([(:- sound_unification)], Clauses, Goal, Module),
              result(Module:go, Result),
              Result \== Expected
            ),
            Wrong).

:- end_tests(finite_cases).
