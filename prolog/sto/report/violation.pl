:- module(sto_report_violation,
          [ property_violations/3,      % +Property, :Modes, -Violations
            violation_text/2,           % +Violation, -Text
            mode_text/2                 % +Mode, -Text
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../check/modes', [find_violations/3]).

/** <module> The wording of violations of modes and types

print_message/2 takes mode_violation(Violation), for a violation of mode_violations/3.
*/

:- meta_predicate property_violations(+, :, -).

%!  property_violations(+Property:atom, :Modes, -Violations:list(dict)) is det.
%
%   As find_violations/3, with the reason in words under the key `message`.

property_violations(Property, Modes, Violations) :-
    find_violations(Property, Modes, Found),
    maplist(worded, Found, Violations).

worded(Violation, Worded) :-
    violation_text(Violation, Text),
    (   get_dict(cause, Violation, Cause)
    ->  worded(Cause, Inner),
        put_dict(_{message:Text, cause:Inner}, Violation, Worded)
    ;   put_dict(message, Violation, Text, Worded)
    ).

:- multifile prolog:message//1.

prolog:message(mode_violation(Violation)) -->
    { violation{property:Property, mode:Mode, clause:Clause, message:Text} :< Violation,
      mode_text(Mode, ModeText),
      property_text(Property, PropertyText)
    },
    place(Violation),
    [ '~w, clause ~d, is not ~w:'-[ModeText, Clause, PropertyText], nl, '    ~w'-[Text] ],
    caller(Violation).

place(Dict) -->
    (   { _{file:File, line:Line, column:Column} :< Dict }
    ->  [ url(File:Line:Column), ': ' ]
    ;   { _{file:File, line:Line} :< Dict }
    ->  [ url(File:Line), ': ' ]
    ;   []
    ).

caller(Violation) -->
    (   { get_dict(caller, Violation, Caller),
          _{goal:Goal, mode:Mode} :< Caller,
          term_text(Goal, GoalText),
          mode_text(Mode, ModeText)
        }
    ->  [ nl, '    ' ],
        place(Caller),
        [ 'the mode was inferred for the call ~w in ~w'-[GoalText, ModeText] ]
    ;   []
    ).

property_text(well_moded, 'well moded').
property_text(nicely_moded, 'nicely moded').
property_text(strictly_moded, 'strictly moded').
property_text(simply_moded, 'simply moded').
property_text(well_typed, 'well typed').
property_text(heads_input_linear, 'input linear').
property_text(heads_output_linear, 'output linear').
property_text(heads_input_safe, 'input safe').
property_text(unification_free, 'proved unification free').

%!  mode_text(+Mode:callable, -Text:string) is det.
%
%   Text is Mode without operators, as in "is(-,+)" and "app(+list,+list,-list)".

mode_text(Mode, Text) :-
    goal_key(Mode, Name, _),
    goal_arguments(Mode, Arguments),
    maplist(argument_text, Arguments, Texts),
    atomic_list_concat(Texts, ',', Inside),
    (   Arguments == []
    ->  format(string(Text), "~q", [Name])
    ;   format(string(Text), "~q(~w)", [Name, Inside])
    ).

argument_text(Argument, Text) :-
    format(string(Text), "~q", [Argument]).

term_text(Term, Text) :-
    format(string(Text), "~W",
           [Term, [numbervars(true), quoted(true), spacing(next_argument), max_depth(12)]]).

%!  violation_text(+Violation:dict, -Text:string) is det.
%
%   Text says what is wrong, without the place.

violation_text(Violation, Text) :-
    get_dict(reason, Violation, Reason),
    (   Reason == inside_library
    ->  maplist(field(Violation), [goal, call_mode], [Goal, Mode]),
        get_dict(cause, Violation, Cause),
        library_fault(Violation, Cause, Fault),
        format(string(Text), "~w, called as ~w, ~w", [Goal, Mode, Fault])
    ;   obstacle(Reason, Violation, Obstacle)
    ->  field(Violation, goal, Goal),
        format(string(Text), "~w cannot be judged: ~w", [Goal, Obstacle])
    ;   Reason == input_not_ground,
        \+ get_dict(argument, Violation, _)
    ->  field(Violation, goal, Goal),
        format(string(Text), "an input of ~w may not be ground", [Goal])
    ;   wording(Reason, Format, Keys),
        maplist(field(Violation), Keys, Fields),
        format(string(Text), Format, Fields)
    ).

% The user cannot change a library's clauses, so the text is about the call and names none of them.
library_fault(Violation, Cause, Text) :-
    _{reason:Reason, predicate:Module:_} :< Cause,
    (   obstacle(Reason, Cause, Obstacle)
    ->  format(string(Text), "cannot be judged: ~w", [Obstacle])
    ;   _{property:well_moded} :< Violation,
        ill_moded_call(Reason, Cause, Fault)
    ->  Text = Fault
    ;   get_dict(property, Violation, Property),
        property_text(Property, Wanted),
        format(string(Text), "runs clauses of the library module ~q that are not ~w",
               [Module, Wanted])
    ).

ill_moded_call(output_not_ground, Cause, Text) :-
    get_dict(argument, Cause, Position),
    format(string(Text), "can leave a variable in output ~d", [Position]).
ill_moded_call(input_not_ground, Cause, Text) :-
    get_dict(goal, Cause, Goal),
    goal_key(Goal, Name, Arity),
    format(string(Text), "lacks an input: it can call ~q on a term that is not ground",
           [Name/Arity]).
ill_moded_call(no_matching_rule, _, "lacks an input: no rule matches an unbound argument there").

obstacle(Reason, Violation, Text) :-
    (   memberchk(Reason, [unknown_goal, unknown_clauses])
    ->  field(Violation, detail, Text)
    ;   obstacle(Reason, Text)
    ).

obstacle(delayed_goal, "it delays a goal or a constraint").
obstacle(global_variable, "it shares terms through global variables, attributes or other state").
obstacle(destructive_assignment, "it assigns destructively").
obstacle(too_many_modes, "a predicate is called in more than 1,024 modes").

field(Violation, Key, Text) :-
    (   get_dict(Key, Violation, Value)
    ->  value_text(Key, Value, Text)
    ;   missing(Key, Text)
    ).

missing(variable, 'a variable').
missing(call_mode, 'this call').
missing(detail, 'it calls a goal that cannot be seen').

value_text(Key, Value, Text) :-
    (   Key == variable
    ->  (   Value == '_'
        ->  Text = 'an unnamed variable'
        ;   Text = Value
        )
    ;   memberchk(Key, [mode, call_mode])
    ->  mode_text(Value, Text)
    ;   Key == detail
    ->  detail_text(Value, Text)
    ;   term_text(Value, Text)
    ).

wording(input_not_ground,
        "~w is in input ~w of ~w, but neither an input of the head nor an earlier output makes it \c
         ground",
        [variable, argument, goal]).
wording(output_not_ground,
        "~w is in output ~w of the head ~w, but neither an input of the head nor an output in the \c
         body makes it ground",
        [variable, argument, goal]).
wording(neither_side_ground,
        "neither side of ~w is known to be ground, so nothing makes ~w ground",
        [goal, variable]).
wording(output_not_fresh,
        "~w is in output ~w of ~w, but it is not fresh: it occurs in an earlier goal, or in an \c
         input of the head or of this call",
        [variable, argument, goal]).
wording(output_repeated,
        "~w is in output ~w of ~w, but it has been an output in the body already",
        [variable, argument, goal]).
wording(output_not_variable,
        "output ~w of ~w is ~w, which is not a variable",
        [argument, goal, term]).
wording(input_type,
        "input ~w of ~w must have the type ~w, but ~w is only known to have the type ~w",
        [argument, goal, wanted, term, known]).
wording(output_type,
        "output ~w of the head ~w must have the type ~w, but ~w is only known to have the type ~w",
        [argument, goal, wanted, term, known]).
wording(head_input_repeated,
        "~w occurs more than once in the inputs of the head ~w",
        [variable, goal]).
wording(head_output_repeated,
        "~w occurs more than once in the outputs of the head ~w",
        [variable, goal]).
wording(head_not_generic,
        "input ~w of the head ~w is ~w, which is no generic expression for the type ~w: a term of \c
         that type can unify with it without being its instance",
        [argument, goal, term, wanted]).
wording(head_inputs_overlap,
        "~w occurs in two inputs of the head ~w, and not all inputs have ground types",
        [variable, goal]).
wording(both_sides_input,
        "both sides of ~w are inputs, as neither is fresh and linear, so the fact X = X repeats \c
         an input",
        [goal]).
wording(both_sides_output,
        "both sides of ~w are outputs, as neither is ground, so the fact X = X repeats an output",
        [goal]).
wording(neither_side_matches,
        "~w may need more than a match: neither side is ground, a fresh variable, or a fresh \c
         generic expression for the type of the other",
        [goal]).
wording(hidden_unification,
        "~w unifies terms inside, of which neither is known to be ground or fresh",
        [goal]).
wording(qualified_output,
        "output ~w of the head ~w cannot be judged: a call puts a module in front of it",
        [argument, goal]).
wording(no_matching_rule, "no rule for ~w matches an argument that is unbound", [goal]).

detail_text(Detail, Text) :-
    (   detail(Detail, Format, Arguments)
    ->  format(string(Text), Format, Arguments)
    ;   format(string(Text), "~p", [Detail])
    ).

detail(dynamic(PI), "~q is dynamic, so its clauses may change", [PI]).
detail(multifile(PI), "~q is multifile, so it may get more clauses", [PI]).
detail(tabled(PI), "the table of ~q unifies outside its clauses", [PI]).
detail(foreign(PI), "~q has no clauses to read, and is not in the table of built-ins", [PI]).
detail(undefined(PI), "~q is not defined", [PI]).
detail(variable_goal, "the goal is not known until it runs", []).
detail(variable_module, "the module is not known until it runs", []).
detail(not_callable, "it is not a goal", []).
detail(too_deep, "control constructs are nested too deeply", []).
detail(calls_hooks(PI), "~q may call goals that cannot be seen", [PI]).
detail(hidden(Why), "its clause cannot be read as it was written (~p)", [Why]).
