:- module(sto_mode_violations,
          [ violation_scene/5,          % +Property, +Program, +Given, +Reading, -Scene
            answer_violations/3         % +Scene, +Answer, -Violations
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(assoc), [list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3, reverse/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../../source/location', [source_location/4]).
:- use_module('../../program/body', [body_goal/3, goal_place/2]).
:- use_module('../../program/reader', [program_predicate/3]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../../program/types', [written_type/3]).
:- use_module(question, [use_mode/5, written_mode/4]).
:- use_module('../../program/records').

/** <module> From the checker's breaches to violations

A violation is a dict tagged `violation`. Its terms have '$VAR'(Name) for each variable.
report/violation.pl adds the key `message`.

  | `property`, `reason` | What fails, and an atom that says how |
  | `predicate`, `mode`, `clause` | Module:Name/Arity, the mode it was judged in, a clause number |
  | `where`, `goal` | `head` or `body`, and that head or goal |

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

%   What all the answers about one program share. `given` maps a predicate's index to its given
%   modes. `clauses` has an argument for each predicate, which is bound to the table of its clauses
%   when a violation first needs one, as a predicate may have very many violations.

:- record(scene(property:atom, program:compound, given:assoc, reading:atom, clauses:compound)).

%   What a place stands for. `written` is the head or goal in the source and `path` leads to it.
%   `lowered` is the goal in normal form, or `none` for a head, and `arguments` are its arguments.

:- record(spot(use:use, number:positive_integer, clause:clause, where:oneof([head, body]),
               written:callable, path:list(positive_integer), arguments:list, lowered:callable)).

%   The part of a spot that is at fault. `variable` and `term` are some(Term) or `none`.

:- record(culprit(reason:atom, argument:positive_integer, variable:callable, term:callable)).

%!  violation_scene(+Property:atom, +Program, +Given:list(pair), +Reading:atom, -Scene) is det.
%
%   Scene serves for all that ask/5 answers with these arguments.

violation_scene(Property, Program, Given, Reading, Scene) :-
    list_to_assoc(Given, Assoc),
    Program = program(Predicates),
    compound_name_arity(Predicates, _, Count),
    compound_name_arity(Tables, clauses, Count),
    Scene = #scene{property:Property, program:Program, given:Assoc, reading:Reading,
                   clauses:Tables}.

%!  answer_violations(+Scene, +Answer, -Violations:list(dict)) is det.

answer_violations(Scene, answer(UseList, Breaches), Violations) :-
    compound_name_arguments(Uses, uses, UseList),
    findall(Breach, distinct_breach(Uses, Breaches, Breach), Distinct),
    maplist(violation(Scene, Uses), Distinct, Violations).

% A fault is reported once for all the inferred modes that it breaks in the same way.
distinct_breach(Uses, Breaches, Breach) :-
    Breach = #breach{place: #place{use:Use, clause:Clause, goal:Goal}, reason:Reason,
                     argument:Position, variable:Variable, wanted:Wanted},
    distinct(fault(Index, Given, Clause, Goal, Reason, Position, Variable, Wanted),
             ( member(Breach, Breaches),
               arg(Use, Uses, #use{predicate:Index, given:Given})
             )).

violation(Scene, Uses, Breach, Violation) :-
    Breach = #breach{place:Place, reason:Reason, argument:Position, variable:Number},
    place_spot(Scene, Uses, Place, Spot),
    Spot = #spot{clause: #clause{variables:Variables}, arguments:Arguments},
    item(Number, Variables, Variable),
    item(Position, Arguments, Term),
    Culprit = #culprit{reason:Reason, argument:Position, variable:Variable, term:Term},
    describe_spot(Scene, Spot, Culprit, Located),
    findall(Pair, breach_pair(Scene, Breach, Spot, Pair), Own),
    phrase(( cause(Scene, Uses, Breach), caller(Scene, Uses, Spot) ), Pairs, Own),
    dict_pairs(Found, violation, Pairs),
    put_dict(Located, Found, Violation).

% The variables of a model, or of the copy of a lambda, are not among those of the clause.
item(Number, List, Item) :-
    (   integer(Number),
        nth1(Number, List, Found)
    ->  Item = some(Found)
    ;   Item = none
    ).

cause(Scene, Uses, #breach{cause:Cause}) -->
    (   { Cause == none }
    ->  []
    ;   { violation(Scene, Uses, Cause, Inner) },
        [cause-Inner]
    ).

caller(Scene, Uses, #spot{use: #use{given:Given, caller:Place}}) -->
    (   { Given == none, Place \== none }
    ->  { place_spot(Scene, Uses, Place, Spot),
          describe_spot(Scene, Spot, #culprit{reason:none, argument:none, variable:none, term:none},
                        Located),
          dict_pairs(Located, _, Pairs),
          dict_pairs(Caller, call, Pairs)
        },
        [caller-Caller]
    ;   []
    ).

breach_pair(#scene{property:Property}, _, _, property-Property).
breach_pair(_, #breach{reason:Reason}, _, reason-Reason).
breach_pair(_, #breach{argument:Position}, _, argument-Position) :-
    Position \== none.
breach_pair(Scene, #breach{reason:Reason, wanted:Wanted, known:Known}, Spot, Key-Written) :-
    (   memberchk(Reason, [input_type, output_type])
    ->  member(Key-Type, [wanted-Wanted, known-Known])
    ;   Reason == head_not_generic,
        Key-Type = wanted-Wanted
    ),
    spot_module(Scene, Spot, Module),
    written_type(Module, Type, Written).
breach_pair(Scene, #breach{call_mode:Arguments}, Spot, call_mode-Mode) :-
    Arguments \== [],
    Spot = #spot{written:Goal},
    goal_key(Goal, Name, _),
    Scene = #scene{reading:Reading},
    spot_module(Scene, Spot, Module),
    written_mode(Reading, Module:Name, Arguments, Mode).
breach_pair(#scene{program:Program}, #breach{reason:Reason}, #spot{lowered:Lowered},
            detail-Detail) :-
    detail(Reason, Lowered, Program, Detail).

spot_module(#scene{program:Program}, #spot{use: #use{predicate:Index}}, Module) :-
    program_predicate(Program, Index, #predicate{indicator:Module:_}).

detail(unknown_goal, unknown(_, Detail, _), _, Detail).
detail(unknown_clauses, call(_, Index, _), Program, Detail) :-
    program_predicate(Program, Index, #predicate{indicator:PI, kind:Kind}),
    (   Kind = opaque(Detail)
    ->  true
    ;   Kind = open(How)
    ->  Detail =.. [How, PI]
    ;   Detail =.. [Kind, PI]
    ).

place_spot(Scene, Uses, #place{use:UseNumber, clause:Number, goal:Id}, Spot) :-
    arg(UseNumber, Uses, Use),
    Use = #use{predicate:Index},
    numbered_clause(Scene, Index, Number, Clause),
    Clause = #clause{source:Source, arguments:Head, body:Body},
    Spot = #spot{use:Use, number:Number, clause:Clause, where:Where, written:Written, path:Path,
                 arguments:Arguments, lowered:Lowered},
    (   Id > 0
    ->  Where = body,
        once(body_goal(Body, Id, Lowered)),
        goal_place(Lowered, #at{path:Reversed, goal:_:Written}),
        reverse(Reversed, Path),
        lowered_arguments(Lowered, Arguments)
    ;   Where = head,
        Lowered = none,
        Arguments = Head,
        written_head(Source, Body, Written, Path)
    ).

numbered_clause(#scene{program:Program, clauses:Tables}, Index, Number, Clause) :-
    arg(Index, Tables, Table),
    (   var(Table)
    ->  program_predicate(Program, Index, #predicate{clauses:Clauses}),
        compound_name_arguments(Table, clauses, Clauses)
    ;   true
    ),
    arg(Number, Table, Clause).

lowered_arguments(call(_, _, Arguments), Arguments).
lowered_arguments(unify(_, Left, Right), [Left, Right]).
lowered_arguments(unknown(_, _, _), []).
lowered_arguments(meta(_, _, _), []).

written_head(written(_, _, Clause), _, Head, Path) :-
    !,
    (   Clause = ((Head, _) => _)
    ->  Path = [1, 1]
    ;   once(( Clause = (Head :- _) ; Clause = (Head => _) )),
        Path = [1]
    ).
written_head(_, Body, Head, []) :-
    (   body_goal(Body, _, Goal)
    ->  goal_place(Goal, #at{goal:_:Head})
    ;   Head = true
    ).

describe_spot(#scene{program:Program, given:Given, reading:Reading}, Spot, Culprit, Dict) :-
    Spot = #spot{use:Use, number:ClauseNumber, clause: #clause{source:Source}, where:Where,
                 written:Written, path:GoalPath},
    use_mode(Program, Given, Reading, Use, Module:Mode),
    use_predicate(Program, Use, Module:Mode, PI),
    locate(Source, GoalPath, Culprit, Location, Names),
    Culprit = #culprit{variable:Variable, term:Term},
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

use_predicate(Program, #use{predicate:Index}, Module:Mode, PI) :-
    program_predicate(Program, Index, #predicate{indicator:Own, kind:Kind}),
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
culprit_path(Clause, GoalPath, Culprit, Path) :-
    Culprit = #culprit{reason:Reason, argument:Position, variable:Variable},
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
