:- module(sto_mode_violations,
          [ answer_violations/4         % +Property, +Asked, +Answer, -Violations
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(assoc), [list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3, reverse/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../../source/location', [source_location/4]).
:- use_module('../../program/reader', [body_goal/3]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../../program/types', [written_type/3]).
:- use_module(messages, [violation_text/2]).
:- use_module(question, [use_mode/5, written_mode/4]).
:- use_module('../../program/records').

/** <module> From the checker's findings to violations

A violation is a dict tagged `violation`. Its terms have '$VAR'(Name) for each variable.

  | `property`, `reason` | What fails, and an atom that says how |
  | `predicate`, `mode`, `clause` | Module:Name/Arity, the mode it was judged in, a clause number |
  | `where`, `goal` | `head` or `body`, and that head or goal |
  | `message` | The reason in words |

These are there where they apply:

  | `file`, `line`, `column`, `end_line`, `end_column` | The place of the culprit |
  | `variable` | The source name of the variable at fault |
  | `argument`, `term` | The position of the argument at fault, and that argument |
  | `wanted`, `known` | The types of a judgement that failed |
  | `call_mode` | The mode that the goal was judged in |
  | `detail` | What it is that cannot be judged, such as dynamic(PI) |
  | `caller` | A dict for the call that `mode` was inferred for |
  | `cause` | The violation inside a library that this call leads to |
*/

%!  answer_violations(+Property:atom, +Asked, +Answer, -Violations:list(dict)) is det.
%
%   Answer is what ask/5 gave for asked(Program, Given, Reading).

answer_violations(Property, asked(Program, Given, Reading), answer(Uses, Findings), Violations) :-
    list_to_assoc(Given, GivenAssoc),
    compound_name_arguments(UseTable, uses, Uses),
    Program = program(Predicates),
    functor(Predicates, _, Count),
    functor(Clauses, clauses, Count),
    Scene = scene{property:Property, program:Program, given:GivenAssoc, reading:Reading,
                  uses:UseTable, clauses:Clauses},
    findall(Finding, distinct_finding(UseTable, Findings, Finding), Distinct),
    maplist(violation(Scene), Distinct, Violations).

% A fault is reported once for all the inferred modes that it breaks in the same way.
distinct_finding(Uses, Findings, Finding) :-
    Finding = finding(place(Use, Clause, Goal), Reason, Position, Variable, Wanted, _, _, _),
    distinct(fault(Index, Given, Clause, Goal, Reason, Position, Variable, Wanted),
             ( member(Finding, Findings),
               arg(Use, Uses, use(Index, _, Given, _))
             )).

violation(Scene, Finding, Violation) :-
    Finding = finding(Place, Reason, Position, Number, _, _, _, Cause),
    place_goal(Scene, Place, Clause, Goal),
    Clause = #clause{variables:Variables},
    item(Number, Variables, Variable),
    Goal = goal(_, _, _, Arguments, _),
    item(Position, Arguments, Term),
    describe_place(Scene, Place, Clause, Goal, culprit(Reason, Position, Variable), Term, Located),
    findall(Pair, finding_pair(Scene, Finding, Goal, Pair), Pairs),
    (   Cause == none
    ->  AllPairs = Pairs
    ;   violation(Scene, Cause, Inner),
        AllPairs = [cause-Inner|Pairs]
    ),
    dict_pairs(Found, violation, AllPairs),
    put_dict(Located, Found, Unworded),
    violation_text(Unworded, Text),
    put_dict(message, Unworded, Text, Violation).

% The variables of a model, or of the copy of a lambda, are not among those of the clause.
item(Number, List, Item) :-
    (   integer(Number),
        nth1(Number, List, Found)
    ->  Item = some(Found)
    ;   Item = none
    ).

finding_pair(Scene, _, _, property-Property) :-
    get_dict(property, Scene, Property).
finding_pair(_, finding(_, Reason, _, _, _, _, _, _), _, reason-Reason).
finding_pair(_, finding(_, _, Position, _, _, _, _, _), _, argument-Position) :-
    Position \== none.
finding_pair(Scene, finding(Place, Reason, _, _, Wanted, Known, _, _), _, Key-Written) :-
    (   memberchk(Reason, [input_type, output_type])
    ->  member(Key-Type, [wanted-Wanted, known-Known])
    ;   Reason == head_not_generic,
        Key-Type = wanted-Wanted
    ),
    place_module(Scene, Place, Module),
    written_type(Module, Type, Written).
finding_pair(Scene, finding(Place, _, _, _, _, _, Arguments, _), goal(_, Goal, _, _, _),
             call_mode-Mode) :-
    Arguments \== [],
    goal_key(Goal, Name, _),
    get_dict(reading, Scene, Reading),
    place_module(Scene, Place, Module),
    written_mode(Reading, Module:Name, Arguments, Mode).
finding_pair(Scene, finding(_, Reason, _, _, _, _, _, _), goal(_, _, _, _, Lowered),
             detail-Detail) :-
    detail(Reason, Lowered, Scene, Detail).
finding_pair(Scene, finding(place(Number, _, _), _, _, _, _, _, _, _), _, caller-Caller) :-
    scene{uses:Uses} :< Scene,
    arg(Number, Uses, use(_, _, none, Place)),
    Place \== none,
    place_goal(Scene, Place, Clause, Goal),
    describe_place(Scene, Place, Clause, Goal, culprit(none, none, none), none, Located),
    dict_pairs(Located, _, Pairs),
    dict_pairs(Caller, call, Pairs).

place_module(Scene, place(Number, _, _), Module) :-
    scene{uses:Uses, program:program(Predicates)} :< Scene,
    arg(Number, Uses, use(Index, _, _, _)),
    arg(Index, Predicates, #predicate{indicator:Module:_}).

detail(unknown_goal, unknown(_, Detail, _), _, Detail).
detail(unknown_clauses, call(_, Index, _), Scene, Detail) :-
    get_dict(program, Scene, program(Predicates)),
    arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}),
    (   Kind = opaque(Detail)
    ->  true
    ;   Kind = open(How)
    ->  Detail =.. [How, PI]
    ;   Detail =.. [Kind, PI]
    ).

% Goal is goal(Where, Written, Path, Arguments, Lowered).
place_goal(Scene, place(UseNumber, ClauseNumber, Id), Clause, Goal) :-
    scene{uses:Uses, program:program(Predicates), clauses:Tables} :< Scene,
    arg(UseNumber, Uses, use(Index, _, _, _)),
    arg(Index, Predicates, #predicate{clauses:Clauses}),
    arg(Index, Tables, Table),
    (   var(Table)                      % Made once, as a predicate may have very many violations.
    ->  compound_name_arguments(Table, clauses, Clauses)
    ;   true
    ),
    arg(ClauseNumber, Table, Clause),
    Clause = #clause{source:Source, arguments:HeadArguments, body:Body},
    (   Id > 0
    ->  once(body_goal(Body, Id, Lowered)),
        arg(1, Lowered, #at{path:Reversed, goal:_:Written}),
        reverse(Reversed, Path),
        lowered_arguments(Lowered, Arguments),
        Goal = goal(body, Written, Path, Arguments, Lowered)
    ;   written_head(Source, Body, Head, Path),
        Goal = goal(head, Head, Path, HeadArguments, none)
    ).

lowered_arguments(call(_, _, Arguments), Arguments).
lowered_arguments(unify(_, Left, Right), [Left, Right]).
lowered_arguments(unknown(_, _, _), []).
lowered_arguments(meta(_, _, _), []).

written_head(written(_, _, Clause), _, Head, Path) :-
    !,
    (   Clause = ((Guarded, _) => _)
    ->  Head-Path = Guarded-[1, 1]
    ;   arg(1, Clause, Head),
        Path = [1]
    ).
written_head(_, Body, Head, []) :-
    (   body_goal(Body, _, Goal)
    ->  arg(1, Goal, #at{goal:_:Head})
    ;   Head = true
    ).

describe_place(Scene, place(UseNumber, ClauseNumber, _), Clause, Goal, Culprit, Term, Dict) :-
    scene{uses:Uses, program:Program, given:Given, reading:Reading} :< Scene,
    arg(UseNumber, Uses, Use),
    use_mode(Program, Given, Reading, Use, Module:Mode),
    use_predicate(Program, Use, Module:Mode, PI),
    Clause = #clause{source:Source},
    Goal = goal(Where, Written, GoalPath, _, _),
    locate(Source, GoalPath, Culprit, Location, Names),
    Culprit = culprit(_, _, Variable),
    named(Source, Names, Written-Variable-Term, NamedGoal-NamedVariable-NamedTerm),
    findall(Pair,
            (   member(Pair, [predicate-PI, mode-Mode, clause-ClauseNumber, where-Where,
                              goal-NamedGoal])
            ;   NamedVariable = some('$VAR'(Name)),
                Pair = variable-Name
            ;   NamedTerm = some(Value),
                Pair = term-Value
            ),
            Pairs),
    dict_pairs(Own, _, Pairs),
    put_dict(Location, Own, Dict).

use_predicate(program(Predicates), use(Index, _, _, _), Module:Mode, PI) :-
    arg(Index, Predicates, #predicate{indicator:Own, kind:Kind}),
    (   Kind == query
    ->  goal_key(Mode, Name, Arity),
        PI = Module:Name/Arity
    ;   PI = Own
    ).

locate(written(Ref, _, Clause), GoalPath, Culprit, Location, Names) :-
    !,
    culprit_path(Clause, GoalPath, Culprit, Path),
    source_location(Ref, Clause, Path, Found),
    (   del_dict(names, Found, Names, Location)
    ->  true
    ;   Names = [],
        Location = Found
    ).
locate(hidden(Ref, _), _, _, _{file:File, line:Line}, []) :-
    Ref \== none,
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    !.
locate(_, _, _, _{}, []).

% The goal in the source may be another than the one judged, as with call/N.
culprit_path(Clause, GoalPath, culprit(Reason, Position, Variable), Path) :-
    (   foldl(argument_at, GoalPath, Clause, Goal),
        inner_path(Goal, Reason, Position, Variable, Inner)
    ->  append(GoalPath, Inner, Path)
    ;   Path = GoalPath
    ).

argument_at(Position, Term, Argument) :-
    compound(Term),
    arg(Position, Term, Argument).

inner_path(Goal, Reason, Position, some(Variable), Path) :-
    (   memberchk(Reason, [head_input_repeated, head_output_repeated, output_repeated])
    ->  Order = last
    ;   Order = first
    ),
    (   integer(Position),
        argument_at(Position, Goal, Argument),
        occurrence(Order, Variable, Argument, Inner)
    ->  Path = [Position|Inner]
    ;   once(occurrence(Order, Variable, Goal, Path))
    ).
inner_path(Goal, _, Position, none, [Position]) :-
    integer(Position),
    argument_at(Position, Goal, _),
    \+ functor(Goal, call, _, _).

occurrence(Order, Variable, Term, Path) :-
    (   Term == Variable
    ->  Path = []
    ;   compound(Term),
        goal_arguments(Term, Arguments),
        length(Arguments, Arity),
        between(1, Arity, Count),
        (   Order == first
        ->  Position = Count
        ;   Position is Arity + 1 - Count
        ),
        arg(Position, Term, Argument),
        Path = [Position|Inner],
        occurrence(Order, Variable, Argument, Inner)
    ).

% A variable that the source does not name is `_`, or _1, _2, ... if the clause has it again, as
% with the list arguments of a grammar rule.
named(Source, Names, Term, Named) :-
    (   Source = written(_, _, Clause)
    ->  true
    ;   Term = Clause-_-_
    ),
    term_singletons(Clause, Lone),
    copy_term_nat(Names-Lone-Term, Copies-LoneCopies-Named),
    maplist(give_name, Copies),
    term_variables(LoneCopies, Singletons),
    maplist(=('$VAR'('_')), Singletons),
    term_variables(Named, Others),
    foldl(give_number, Others, 1, _).

give_name(Name = Variable) :-
    (   var(Variable)
    ->  Variable = '$VAR'(Name)
    ;   true
    ).

give_number('$VAR'(Name), Number, Next) :-
    format(atom(Name), '_~d', [Number]),
    Next is Number + 1.
