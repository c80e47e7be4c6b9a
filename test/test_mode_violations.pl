:- module(test_mode_violations, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module('../examples/textbook', []).
:- use_module(support/programs, [load_program/2, load_program/3, messages_of/2]).

% violation(Property, Mode, Text, Keys): Text has one violation, and it has Keys.
violation(well_moded, p(+,-), "p(In, Out) :-\n    Out is In + Step, Step = 1.",
          _{reason:input_not_ground, variable:'Step', line:2, column:17, where:body, argument:2}).
violation(well_moded, p(+,-), "p([], []).\np([_|In], [Lost|Out]) :- p(In, Out), \\+ Lost = a.",
          _{reason:output_not_ground, variable:'Lost', line:2, column:12, where:head, clause:2}).
violation(well_moded, p(-), "p(Out) :- f(Out) = f(Part), Part = a.",
          _{reason:neither_side_ground, variable:'Out', column:13}).
violation(well_moded, p(-,-), "p(Out, Part) :- Out = f(Part).", _{reason:output_not_ground}).
violation(well_moded, p(-,+,-), "p(Word) -->\n    [_],\n    { atom(Word) }.",
          _{reason:input_not_ground, variable:'Word', line:3, column:12}).
violation(well_moded, p(+,-), "p(In, Out), In > 0 => true, \\+ Out = a.",
          _{reason:output_not_ground, variable:'Out', column:7}).
violation(well_moded, p(+), "p(List) :- forall(member(X, List), X > Least), Least = 0.",
          _{reason:input_not_ground, variable:'Least', column:40}).
violation(nicely_moded, [p(+), q(-)], "p(Old) :- q(Old). q(_).",
          _{reason:output_not_fresh, variable:'Old', column:13, call_mode:q(-)}).
violation(strictly_moded, [p, q(-)], "p :- q(X), q(X). q(a).",
          _{reason:output_repeated, variable:'X', column:14}).
violation(simply_moded, [p, q(-)], "p :- q([_]). q(_).",
          _{reason:output_not_variable, term:['$VAR'('_')], column:8}).
violation(heads_input_linear, p(+,+), "p(X, [X]).",
          _{reason:head_input_repeated, variable:'X', column:7}).
violation(heads_output_linear, p(+,-), "p(X, X-X).",
          _{reason:head_output_repeated, variable:'X', column:8}).
violation(heads_input_linear, p(+,+), "p(X, Y) :- X = Y.", _{reason:both_sides_input}).
violation(heads_output_linear, p(-,-), "p(X, Y) :- X = Y.", _{reason:both_sides_output}).
violation(heads_input_linear, p(+,+), "p(X, Y) :- memberchk(X, Y).", _{reason:hidden_unification}).
violation(well_typed, [p(+list), q(+nat)], "p([X|_]) :- q(X). q(_).",
          _{reason:input_type, term:'$VAR'('X'), wanted:nat, known:any, column:15}).
violation(well_typed, p(+list(nat), -list(atom)), "p(X, X).",
          _{reason:output_type, term:'$VAR'('X'), wanted:list(atom), known:list(nat), column:6}).
violation(heads_input_safe, p(+list), "p([X|X]).", _{reason:head_not_generic, wanted:list}).
violation(heads_input_safe, p(+any, +list), "p(X, [X|_]).",
          _{reason:head_inputs_overlap, variable:'X', column:7}).
violation(unification_free, p(+any, +any), "p(X, Y) :- X = Y.", _{reason:neither_side_matches}).
violation(unification_free, p(+any, +any), "p(X, Y) :- unify_with_occurs_check(X, Y).",
          _{reason:hidden_unification}).
violation(unification_free, p(-any), ":- meta_predicate p(:). p(_).", _{reason:qualified_output}).
violation(nicely_moded, p(+), "p(Goal) :- call(Goal).",
          _{reason:unknown_goal, detail:variable_goal, where:body}).
violation(nicely_moded, p, "p :- missing.", _{reason:unknown_goal, detail:undefined(_:missing/0)}).
violation(nicely_moded, p, ":- dynamic q/0. p :- q.", _{reason:unknown_clauses, detail:dynamic(_)}).
violation(nicely_moded, p, ":- multifile q/0. q. p :- q.", _{detail:multifile(_)}).
violation(nicely_moded, p, ":- table q(max). q(1). p :- q(_).", _{detail:tabled(_)}).
violation(nicely_moded, p(+), "p(X) :- dif(X, a).", _{reason:delayed_goal}).
violation(nicely_moded, p(-), "p(X) :- nb_getval(k, X).", _{reason:global_variable}).
violation(well_moded, p(+), "p(X) :- setarg(1, X, a).", _{reason:destructive_assignment}).
violation(well_moded, p(+,-), "p(X, Y) :- append(X, _, Y).",
          _{reason:inside_library, call_mode:append(+,-,-), column:12}).
violation(well_moded, p(+,-), "p(X, Y) :- sum_list(Y, X).", _{reason:inside_library}).
violation(well_moded, p(+,-), "p(X, Y) :- maplist(X, [a], Y).", _{reason:inside_library}).
violation(well_moded, p(+), "p(X) :- call([Y]>>(Y > _), X).",
          _{reason:input_not_ground, where:body}).

:- begin_tests(violations).

test(keys, forall(violation(Property, Modes, Text, Keys))) :-
    load_program(Text, Module, File),
    mode_violations(Property, Module:Modes, Violations),
    assertion(Violations = [_]),
    Violations = [Violation|_],
    assertion(Keys :< Violation),
    violation{property:Property, file:File, predicate:Module:p/_, message:Message} :< Violation,
    forall(get_dict(variable, Keys, Name), assertion(sub_string(Message, _, _, _, Name))).

test(message, Text == Expected) :-
    load_program("p(X, Y) :- q(X, Y).\nq(_, Lost) :- \\+ Lost = a.", Module, File),
    mode_violations(well_moded, Module:p(+,-), [Violation]),
    messages_of(print_message(warning, mode_violation(Violation)), [message(_, _, Text)]),
    format(string(Expected),
           "~w:2:6: q(+,-), clause 1, is not well moded:~n    \c
            Lost is in output 2 of the head q(_, Lost), but neither an input of the head nor an \c
            output in the body makes it ground~n    \c
            ~w:1:12: the mode was inferred for the call q(X, Y) in p(+,-)~n",
           [File, File]).

test(the_lists_of_a_grammar_rule_get_names) :-
    load_program("p --> [].", Module),
    mode_violations(well_moded, Module:p(-,-), [Violation]),
    get_dict(variable, Violation, '_1').

test(a_fault_is_reported_once_for_all_inferred_modes, Count == 1) :-
    mode_violations(unification_free, textbook:palindrome(+list), Violations),
    length(Violations, Count).

test(the_type_inferencer_needs_unification,
     Found == [ curry/3-output_not_variable, curry/3-output_not_fresh,
                element/2-head_inputs_overlap
              ]) :-
    mode_violations(unification_free, textbook:curry(+list, +ground, -any), Violations),
    findall(Predicate-Reason,
            ( member(Violation, Violations),
              _{predicate:textbook:Predicate, reason:Reason} :< Violation
            ),
            Found).

test(too_many_modes) :-
    load_program("p(X) :- q(X, X, X, X, X, X, X, X, X, X, X).
                  q(A, B, C, D, E, F, G, H, I, J, K) :- q(B, C, D, E, F, G, H, I, J, K, A).
                  q(_, B, C, D, E, F, G, H, I, J, K) :- q(_, B, C, D, E, F, G, H, I, J, K).",
                 Module),
    mode_violations(nicely_moded, Module:p(+), Violations),
    once(( member(Violation, Violations), get_dict(reason, Violation, too_many_modes) )).

:- end_tests(violations).
