:- module(test_mode_definitions, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2, same_length/2]).
:- use_module(library(occurs), [contains_var/2, occurrences_of_var/3]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(random), [random_member/2]).
:- use_module(library(sto)).
:- use_module(library(terms), [mapargs/3]).
:- use_module('../examples/mode_table', [mode_row/4, mode_table/0]).
:- use_module('../examples/type_table', [type_row/4, type_table/0]).
:- use_module(support/small_programs, [small_programs/3]).

% The checks against the papers: their definitions, word for word, and their tables.

% --- The definitions. An atom is Inputs-Outputs. ---

defined(Property, Moding, Clauses) :-
    forall(member((Head :- Body), Clauses),
           ( (   Body == true
             ->  Goals = []
             ;   comma_list(Body, Goals)
             ),
             maplist(moded_atom(Moding), [Head|Goals], [HeadAtom|Atoms]),
             clause_has(Property, HeadAtom, Atoms)
           )).

moded_atom(Moding, Goal, Inputs-Outputs) :-
    Goal =.. [Name|Arguments],
    once(( member(Mode, Moding), Mode =.. [Name|Directions] )),
    positions(Directions, Arguments, Inputs, Outputs).

positions([], [], [], []).
positions([+|Ds], [Term|Terms], [Term|Inputs], Outputs) :- positions(Ds, Terms, Inputs, Outputs).
positions([-|Ds], [Term|Terms], Inputs, [Term|Outputs]) :- positions(Ds, Terms, Inputs, Outputs).

clause_has(well_moded, In-Out, Atoms) :-
    append(Atoms, [Out-[]], All),
    forall(append(Before, [Inputs-_|_], All),
           ( outputs(Before, Made),
             term_variables(Inputs, Needed),
             forall(member(Variable, Needed), contains_var(Variable, In-Made))
           )).
clause_has(nicely_moded, In-_, Atoms) :-
    outputs(Atoms, Outputs),
    linear(Outputs),
    disjoint(In, Outputs),
    forall(append(_, [Inputs-Own|After], Atoms),
           ( outputs(After, Later), disjoint(Inputs, Own-Later) )).
clause_has(strictly_moded, Head, Atoms) :-
    clause_has(well_moded, Head, Atoms),
    outputs(Atoms, Outputs),
    linear(Outputs).
clause_has(simply_moded, Head, Atoms) :-
    clause_has(nicely_moded, Head, Atoms),
    outputs(Atoms, Outputs),
    maplist(var, Outputs).
clause_has(heads_input_linear, In-_, _) :- linear(In).
clause_has(heads_output_linear, _-Out, _) :- linear(Out).

outputs(Atoms, Outputs) :-
    maplist(arg(2), Atoms, Lists),
    append(Lists, Outputs).

linear(Terms) :-
    term_variables(Terms, Variables),
    forall(member(Variable, Variables), occurrences_of_var(Variable, Terms, 1)).

disjoint(Left, Right) :-
    term_variables(Left, Variables),
    \+ ( member(Variable, Variables), contains_var(Variable, Right) ).

% --- Trials ---

flow_property(well_moded).
flow_property(nicely_moded).
flow_property(strictly_moded).
flow_property(simply_moded).

property(Property) :- flow_property(Property).
property(heads_input_linear).
property(heads_output_linear).

% The premises of each corollary, and what an input may be.
corollary(well_moded, [well_moded, heads_output_linear], +).
corollary(nicely_moded, [nicely_moded, heads_input_linear], ?).
corollary(strictly_moded, [strictly_moded], +).

mode(Choose, Head, Mode) :-
    copy_term(Head, Mode),
    term_variables(Mode, Arguments),
    maplist(direction(Choose), Arguments).

direction(Choose, Direction) :- call(Choose, Direction, [+, -]).

truth(Goal, Truth) :-
    (   call(Goal)
    ->  Truth = true
    ;   Truth = false
    ).

agrees(Property, program(Module, Heads, Clauses), Expected) :-
    maplist(mode(random_member), Heads, Moding),
    truth(defined(Property, Moding, Clauses), Expected),
    assertion(truth(call(Property, Module:Moding), Expected)),
    mode_violations(Property, Module:Moding, Violations),
    assertion(truth(Violations == [], Expected)).

% Inference may give a predicate several modes, so it can succeed where no single moding does.
inference_is_complete(Property, program(Module, [Head|Others], Clauses), Exists) :-
    mode(random_member, Head, Mode),
    truth(( maplist(mode(member), Others, Rest), defined(Property, [Mode|Rest], Clauses) ), Exists),
    (   infer_modes(Property, Module:Mode, Moding)
    ->  assertion(Moding = [Mode|_]),
        assertion(call(Property, Module:Moding))
    ;   assertion(Exists == false)
    ).

proof_is_found(Name, program(Module, [Head|Others], Clauses), Exists) :-
    corollary(Name, Premises, Input),
    mode(random_member, Head, Mode),
    truth(( maplist(mode(member), Others, Rest),
            forall(member(Premise, Premises), defined(Premise, [Mode|Rest], Clauses))
          ),
          Exists),
    mapargs(entry_argument(Input), Mode, Entry),
    Proof =.. [Name, Moding],
    (   occurs_check_free(Module:Entry, Proof)
    ->  forall(member(Premise, Premises), assertion(call(Premise, Module:Moding)))
    ;   assertion(Exists == false)
    ).

entry_argument(Input, +, Argument) => Argument = Input.
entry_argument(_, -, Argument) => Argument = (-).

both_verdicts_occur(Count, Trial) :-
    small_programs(pure, Count, Programs),
    maplist(Trial, Programs, Verdicts),
    assertion(sort(Verdicts, [false, true])).

:- begin_tests(definitions, [setup(set_random(seed(41)))]).

test(a_complete_moding_is_judged_as_defined, forall(property(Property))) :-
    both_verdicts_occur(200, agrees(Property)).

test(inference_finds_a_moding_if_there_is_one, forall(flow_property(Property))) :-
    both_verdicts_occur(150, inference_is_complete(Property)).

test(a_corollary_applies_if_some_moding_meets_its_premises, forall(corollary(Name, _, _))) :-
    both_verdicts_occur(200, proof_is_found(Name)).

:- end_tests(definitions).

:- begin_tests(tables).

test(modes_differ_from_print_only_where_the_manual_says,
     Differing == [dutch_dl-[no, yes, no, yes, no]]) :-
    findall(Program-Found, ( mode_row(Program, _, Found, Printed), Found \== Printed ), Differing).

test(types_differ_from_print_only_where_the_manual_says,
     Differing == [ prefix(+list, -list)-[no, no],
                    suffix(+list, -list)-[yes, no],
                    insert(+list, +list, -list)-[no, yes],
                    leaves(+list, +list, +list)-[no, no]
                  ]) :-
    findall(Mode-Found,
            ( type_row(_, Typing, Found, Printed), Found \== Printed, last(Typing, Mode) ),
            Differing).

test(each_row_is_printed, [forall(member(Table-Row, [ mode_table-mode_row(_, _, _, _),
                                                      type_table-type_row(_, _, _, _)
                                                    ]))]) :-
    with_output_to(string(Text), Table),
    split_string(Text, "\n", "\n", [_Header|Lines]),
    findall(Row, Row, Rows),
    same_length(Lines, Rows).

:- end_tests(tables).
