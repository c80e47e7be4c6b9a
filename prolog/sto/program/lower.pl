:- module(sto_lower,
          [ lower_body/4                % +Parts, +Modules, +Reading, -Body
          ]).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [append/3]).
:- use_module(closures, [specialised_call/7]).
:- use_module('../base/goals',
              [extended_goal/3, goal_arguments/2, goal_key/3, is_among/2, plain_goal/4]).
:- use_module(instances, [goal_meaning/4, note_variable_goal/1]).
:- use_module(model, [model_body/3]).
:- use_module(records).

/** <module> Lowering goals to the normal form

The grammar rules here thread the next goal id. A _scope_ is scope(Module, Context, Depth, Reading):
predicates are looked up in Module, and goal arguments in Context, which is unbound where only the
caller knows it.
*/

%!  lower_body(+Parts:list(pair), +Modules:pair, +Reading:pair, -Body) is det.
%
%   Body is the conjunction of each Goal-ReversedPath in Parts. Modules is Module-Context, and
%   Reading is Reader-Instance.

lower_body([Goal-_], _, _, Body) :-
    Goal == true,
    !,
    Body = and([]).
lower_body(Parts, Module-Context, Reading, Body) :-
    parts(Parts, scope(Module, Context, 0, Reading), Goals, 1, _),
    (   Goals = [Only]
    ->  Body = Only
    ;   Body = and(Goals)
    ).

parts([], _, []) --> [].
parts([Goal-Path|Parts], Scope, [Body|Bodies]) -->
    goal(Goal, Path, Scope, Body),
    parts(Parts, Scope, Bodies).

at(Path, Module, Goal, #at{id:Id, path:Path, goal:Module:Goal}, Id, Next) :-
    Next is Id + 1.

goal(Goal, Path, Scope, Body) -->
    (   { var(Goal) }
    ->  unknown(variable_goal, [Goal], Goal, Path, Scope, Body)
    ;   { is_control(Goal) }
    ->  (   { deeper(Scope, Inner) }
        ->  control(Goal, Path, Inner, Body)
        ;   unknown(too_deep, [Goal], Goal, Path, Scope, Body)
        )
    ;   { callable(Goal) }
    ->  { Scope = scope(Module, _, _, Reader-_),
          goal_meaning(Reader, Module, Goal, Meaning)
        },
        meaning(Meaning, Goal, Path, Scope, Body)
    ;   unknown(not_callable, [Goal], Goal, Path, Scope, Body)
    ).

% The C++ side recurses on goals, so their nesting is bounded.
deeper(scope(Module, Context, Depth, Reading), scope(Module, Context, Deeper, Reading)) :-
    Depth < 64,
    Deeper is Depth + 1.

unknown(Reason, Arguments, Goal, Path, Scope, unknown(At, Reason, Arguments)) -->
    { Scope = scope(Module, _, _, Reader-_),
      (   Reason == variable_goal
      ->  note_variable_goal(Reader)
      ;   true
      )
    },
    at(Path, Module, Goal, At).

is_control((_, _)).
is_control((_ ; _)).
is_control('|'(_, _)).
is_control((_ -> _)).
is_control((_ *-> _)).
is_control(\+ _).
is_control(_:_).
is_control(_ = _).
is_control(!).
is_control($).
is_control(true).
is_control(fail).
is_control(false).

control((A, B), Path, Scope, and(Goals)) -->
    conjuncts((A, B), Path, Scope, Goals, []).
control((A ; B), Path, Scope, Body) -->
    (   { var(A) }                      % At run time it may be an if-then.
    ->  unknown(variable_goal, [A, B], (A ; B), Path, Scope, Body)
    ;   { A = (_ -> _) }
    ->  { Body = cases(Goals) },
        cases((A ; B), Path, Scope, Goals)
    ;   { A = (If *-> Then) }
    ->  { Body = soft(Goals) },
        parts([If-[1,1|Path], Then-[2,1|Path], B-[2|Path]], Scope, Goals)
    ;   { Body = or(Goals) },
        branches((A ; B), Path, Scope, Goals)
    ).
control('|'(A, B), Path, Scope, Body) -->
    control((A ; B), Path, Scope, Body).
control((If -> Then), Path, Scope, cases(Goals)) -->
    parts([If-[1|Path], Then-[2|Path], fail-Path], Scope, Goals).
control((If *-> Then), Path, Scope, soft(Goals)) -->
    parts([If-[1|Path], Then-[2|Path], fail-Path], Scope, Goals).
control(\+ Goal, Path, Scope, not(Body)) -->
    goal(Goal, [1|Path], Scope, Body).
control(Module:Goal, Path, Scope, Body) -->
    (   { atom(Module) }
    ->  { Scope = scope(_, _, Depth, Reading) },
        goal(Goal, [2|Path], scope(Module, Module, Depth, Reading), Body)
    ;   unknown(variable_module, [Module, Goal], Module:Goal, Path, Scope, Body)
    ).
control(A = B, Path, scope(Module, _, _, _), unify(At, A, B)) -->
    at(Path, Module, A = B, At).
control(!, _, _, cut) --> [].
control($, Path, scope(Module, _, _, _), meta(At, ($)-[], and([]))) -->
    at(Path, Module, $, At).
control(true, _, _, and([])) --> [].
control(fail, _, _, or([])) --> [].
control(false, _, _, or([])) --> [].

conjuncts(Goal, Path, Scope, Goals, Tail) -->
    (   { nonvar(Goal), Goal = (A, B) }
    ->  conjuncts(A, [1|Path], Scope, Goals, Middle),
        conjuncts(B, [2|Path], Scope, Middle, Tail)
    ;   { Goals = [Body|Tail] },
        goal(Goal, Path, Scope, Body)
    ).

cases(Goal, Path, Scope, Goals) -->
    (   { nonvar(Goal),
          Goal = (First ; Else),
          nonvar(First),
          First = (If -> Then)
        }
    ->  { Goals = [IfBody, ThenBody|Rest] },
        goal(If, [1,1|Path], Scope, IfBody),
        goal(Then, [2,1|Path], Scope, ThenBody),
        cases(Else, [2|Path], Scope, Rest)
    ;   parts([Goal-Path], Scope, Goals)
    ).

branches(Goal, Path, Scope, Goals) -->
    (   { nonvar(Goal),
          Goal = (A ; B),
          nonvar(A),
          A \= (_ -> _),
          A \= (_ *-> _)
        }
    ->  { Goals = [Body|Rest] },
        goal(A, [1|Path], Scope, Body),
        branches(B, [2|Path], Scope, Rest)
    ;   parts([Goal-Path], Scope, Goals)
    ).

meaning(first_order(Index), Goal, Path, scope(Module, _, _, _), call(At, Index, Arguments)) -->
    at(Path, Module, Goal, At),
    { goal_arguments(Goal, Arguments) }.
meaning(higher_order(Definition, Positions), Goal, Path, Scope, call(At, Index, Arguments)) -->
    { Scope = scope(Module, Context, _, Reading),
      goal_arguments(Goal, Written),
      specialised_call(Reading, Context, Definition, Positions, Written, Index, Arguments)
    },
    at(Path, Module, Goal, At).
meaning(unknown(Reason), Goal, Path, Scope, Body) -->
    { goal_arguments(Goal, Arguments) },
    unknown(Reason, Arguments, Goal, Path, Scope, Body).
meaning(control(Definer), Goal, Path, Scope, Body) -->
    { goal_key(Goal, Name, _),
      goal_arguments(Goal, Arguments)
    },
    (   { deeper(Scope, Inner) },
        meta_call(Name, Arguments, Definer, Goal, Path, Inner, Lowered)
    ->  { Body = Lowered }
    ;   unknown(variable_goal, Arguments, Goal, Path, Scope, Body)
    ).
meaning(takes_goals(Head, Row), Goal, Path, Scope, Body) -->
    (   { deeper(Scope, Inner) }
    ->  { Scope = scope(Module, _, _, _),
          Body = meta(At, Rebuilt-Holes, Model)
        },
        at(Path, Module, Goal, At),
        modelled_goal(Head, Row, Goal, Path, Inner, Model, Rebuilt-Holes)
    ;   unknown(too_deep, [Goal], Goal, Path, Scope, Body)
    ).

% These fail where the goal to call is not known.
meta_call(call, [Closure|Extra], _, Goal, Path, Scope, Body) -->
    { (   Extra == []
      ->  Inner = [1|Path]
      ;   Inner = Path
      )
    },
    closure_call(Closure, Extra, Inner, Scope, Called),
    opaque_to_cut(Called, Goal, Path, Scope, Body).
meta_call(apply, [Closure, Extra], _, Goal, Path, Scope, Body) -->
    { is_list(Extra) },
    closure_call(Closure, Extra, Path, Scope, Called),
    opaque_to_cut(Called, Goal, Path, Scope, Body).
meta_call(^, [_, Inner], _, Goal, Path, Scope, Body) -->
    closure_call(Inner, [], [2|Path], Scope, Called),
    opaque_to_cut(Called, Goal, Path, Scope, Body).
meta_call(phrase, [Rule, List|Rest], _, Goal, Path, Scope, Body) -->
    { (   Rest = [End]
      ->  Tests = (phrase(=, List, _), phrase(=, End, _))
      ;   End = [],
          Tests = phrase(=, List, _)
      )
    },
    grammar_call(Rule, List, End, Path, Scope, Called),
    around(Called, (Tests, Hole), hole(Hole, inline, Called), Goal, Path, Scope, Body).
meta_call(call_dcg, [Rule, List, End], _, Goal, Path, Scope, Body) -->
    grammar_call(Rule, List, End, Path, Scope, Called),
    opaque_to_cut(Called, Goal, Path, Scope, Body).
meta_call($, [Inner], _, Goal, Path, Scope, Body) -->
    goal(Inner, [1|Path], Scope, Called),
    around(Called, $(Hole), hole(Hole, argument, Called), Goal, Path, Scope, Body).
meta_call(@, [Inner, Context], _, Goal, Path, Scope, meta(At, Goal-fixed, Called)) -->
    { Scope = scope(Module0, _, Depth, Reading),
      plain_goal(Module0, Inner, Module, Plain),
      atom(Module)
    },
    at(Path, Module0, Goal, At),
    goal(Plain, Path, scope(Module, Context, Depth, Reading), Called).
meta_call(with_occurs_check, [Inner], Definer, Goal, Path, Scope, Body) -->
    closure_call(Inner, [], [1|Path], Scope, Called),
    around(Called, Definer:with_occurs_check(Hole), hole(Hole, checked, Called), Goal, Path, Scope,
           Body).
meta_call(>>, [Left, Lambda|Arguments], yall, Goal, Path, Scope, Body) -->
    { nonvar(Left),
      (   Left = Free/Parameters
      ->  is_lambda_free(Free)
      ;   Free = {},
          Parameters = Left
      ),
      is_list(Parameters)
    },
    lambda_call(Free, Parameters-Lambda, Arguments, Goal, Path, Scope, Body).
meta_call(/, [Free, Lambda|Arguments], yall, Goal, Path, Scope, Body) -->
    { is_lambda_free(Free) },
    lambda_call(Free, []-Lambda, Arguments, Goal, Path, Scope, Body).

is_lambda_free(Free) :-
    (   Free == {}
    ->  true
    ;   subsumes_term({_}, Free)
    ).

% A lambda is copied before each call, but for the variables of Free.
lambda_call(Free, Lambda, Arguments, Goal, Path, Scope, Body) -->
    { term_variables(Free, Kept),
      term_variables(Lambda, All),
      exclude(is_among(Kept), All, Renamed),
      copy_term(Kept-Renamed-Lambda, Kept-Copies-(Parameters-Closure)),
      Scope = scope(Module, _, _, _)
    },
    parameters(Parameters, Arguments, Extra, Path, Module, Goals, [Called]),
    closure_call(Closure, Extra, Path, Scope, Called),
    around(and([ effect(copy, [Renamed, Copy, Kept]), effect(bind, [Copy, Copies]), and(Goals) ]),
           (copy_term_nat(Kept-Renamed, Kept-Copies), Hole),
           hole(Hole, inline, and(Goals)), Goal, Path, Scope, Body).

parameters([], Extra, Extra, _, _, Goals, Goals) --> [].
parameters([Parameter|Parameters], [Argument|Arguments], Extra, Path, Module,
           [unify(At, Parameter, Argument)|Goals], Tail) -->
    at(Path, Module, Parameter = Argument, At),
    parameters(Parameters, Arguments, Extra, Path, Module, Goals, Tail).

closure_call(Closure, Extra, Path, Scope, Body) -->
    { Scope = scope(_, Context, Depth, Reading),
      plain_goal(Context, Closure, Module, Plain)
    },
    (   { atom(Module), callable(Plain) }
    ->  { extended_goal(Plain, Extra, Goal) },
        (   { Extra == [] }
        ->  goal(Closure, Path, scope(Module, Module, Depth, Reading), Body)
        ;   goal(Goal, Path, scope(Module, Module, Depth, Reading), Body)
        )
    ;   { Goal =.. [call, Closure|Extra] },
        unknown(variable_goal, [Closure|Extra], Goal, Path, Scope, Body)
    ).

grammar_call(Rule, List, End, Path, Scope, Body) -->
    { Scope = scope(_, Context, Depth, Reading),
      plain_goal(Context, Rule, Module, Plain),
      atom(Module),
      nonvar(Plain),
      catch(dcg_translate_rule((start --> Plain), Clause), error(_, _), fail),
      (   Clause = (start(S0, S) :- Translated)
      ->  true
      ;   Clause = start(S0, S),
          Translated = true
      ),
      (   var(S0),
          S0 \== S
      ->  S0-S-Goal = List-End-Translated
      ;   Goal = (List = S0, End = S, Translated)
      )
    },
    goal(Goal, Path, scope(Module, Module, Depth, Reading), Body).

opaque_to_cut(Called, Goal, Path, Scope, Body) -->
    (   { compound(Called), arg(1, Called, #at{}), Called \= meta(_, ($)-_, _) }
    ->  { Body = Called }
    ;   around(Called, Hole, hole(Hole, inline, Called), Goal, Path, Scope, Body)
    ).

around(Model, Rebuilt, Hole, Goal, Path, scope(Module, _, _, _), meta(At, Rebuilt-[Hole], Model)) -->
    at(Path, Module, Goal, At).

modelled_goal(Head, Row, Goal, Path, Scope, Model, Rebuilt-Holes) -->
    { model_body(Row, Head, model(Model, Rebuilt, Calls)),
      goal_arguments(Goal, Arguments),
      goal_arguments(Head, Arguments)
    },
    model_calls(Calls, Goal, Path, Scope, Found),
    { (   is_among(Found, fixed)
      ->  Holes = fixed
      ;   Holes = Found
      )
    }.

model_calls([], _, _, _, []) --> [].
model_calls([Call|Calls], Goal, Path, Scope, Holes) -->
    model_call(Call, Goal, Path, Scope, Own),
    { append(Own, Rest, Holes) },
    model_calls(Calls, Goal, Path, Scope, Rest).

model_call(goal(Position, Inner, Hole, Body), _, Path, Scope, [hole(Hole, argument, Body)]) -->
    closure_call(Inner, [], [Position|Path], Scope, Body).
model_call(exists(Position, Quantified, Hole, Body), _, Path, Scope, [Filled]) -->
    { unquantified(Quantified, [Position|Path], Inner, InnerPath, Bound) },
    closure_call(Inner, [], InnerPath, Scope, Body),
    { (   Body = unknown(_, variable_goal, _)       % At run time it may hold more of ^.
      ->  Filled = fixed
      ;   Filled = hole(Hole, exists(Bound, Quantified), Body)
      )
    }.
model_call(closure(Closure, Extra, Body), _, Path, Scope, [fixed]) -->
    closure_call(Closure, Extra, Path, Scope, Body).
model_call(grammar(Rule, List, End, Body), Goal, Path, Scope, [fixed]) -->
    (   grammar_call(Rule, List, End, Path, Scope, Called)
    ->  { Body = Called }
    ;   unknown(variable_goal, [Rule, List, End], Goal, Path, Scope, Body)
    ).
model_call(unknown(Term, Body), Goal, Path, Scope, [fixed]) -->
    { goal_key(Goal, Name, Arity) },
    unknown(calls_hooks(Name/Arity), [Term], Goal, Path, Scope, Body).

% Bound holds the terms before each ^.
unquantified(Quantified, Path0, Goal, Path, Bound) :-
    (   subsumes_term(_^_, Quantified)
    ->  Quantified = Term^Inner,
        Bound = [Term|Rest],
        unquantified(Inner, [2|Path0], Goal, Path, Rest)
    ;   subsumes_term(_:(_^_), Quantified)
    ->  Quantified = Module:(Term^Inner),
        Bound = [Term|Rest],
        unquantified(Module:Inner, Path0, Goal, Path, Rest)
    ;   Goal = Quantified,
        Path = Path0,
        Bound = []
    ).
