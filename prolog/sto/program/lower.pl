:- module(sto_lower,
          [ lower_body/4                % +Parts, +Modules, +Reading, -Body
          ]).
:- use_module(library(apply), [exclude/3]).
:- use_module('../base/control', [control_construct/4]).
:- use_module('../base/goals',
              [ extended_goal/3, goal_arguments/2, goal_key/3, grammar_goal/4, is_among/2,
                plain_goal/4
              ]).
:- use_module(body, [goal_place/2]).
:- use_module(closures, [specialised_call/7]).
:- use_module(instances, [goal_meaning/4, note_variable_goal/1]).
:- use_module(records).
:- autoload(model, [model_body/3]).

/** <module> Lowering goals to the normal form

reader.pl defines the normal form. The two hidden arguments of the grammar rules here are no lists:
they are the id that the next goal gets. A _path_ is the argument positions that lead to a goal in
the written clause, innermost first.
*/

%   What surrounds a goal. Predicates are looked up in `module`, and goal arguments in `context`,
%   which is unbound where only the caller knows it. `depth` counts the enclosing goals. `reading`
%   is what lower_body/4 was given.

:- record(goal_scope(module:atom, context:atom, depth:nonneg, reading:pair)).

%   The goal that is being lowered, as it was written.

:- record(written_goal(goal:any, path:list(positive_integer), scope:goal_scope)).

%!  lower_body(+Parts:list(pair), +Modules:pair, +Reading:pair, -Body) is det.
%
%   Body is the conjunction of each Goal-Path in Parts. Modules is Module-Context, and Reading is
%   Reader-Instance for the instance whose clause this is.

lower_body([Goal-_], _, _, Body) :-
    Goal == true,
    !,
    Body = and([]).
lower_body(Parts, Module-Context, Reading, Body) :-
    Scope = #goal_scope{module:Module, context:Context, depth:0, reading:Reading},
    parts(Parts, Scope, Goals, 1, _),
    (   Goals = [Only]
    ->  Body = Only
    ;   Body = and(Goals)
    ).

parts([], _, []) --> [].
parts([Goal-Path|Parts], Scope, [Body|Bodies]) -->
    goal(Goal, Path, Scope, Body),
    parts(Parts, Scope, Bodies).

at(#written_goal{goal:Goal, path:Path, scope: #goal_scope{module:Module}},
   #at{id:Id, path:Path, goal:Module:Goal}, Id, Next) :-
    Next is Id + 1.

goal(Goal, Path, Scope, Body) -->
    { Written = #written_goal{goal:Goal, path:Path, scope:Scope} },
    (   { var(Goal) }
    ->  unknown(variable_goal, [Goal], Written, Body)
    ;   { is_inline(Goal) }
    ->  (   { deeper(Scope, Inner) }
        ->  inline(Goal, Path, Inner, Body)
        ;   unknown(too_deep, [Goal], Written, Body)
        )
    ;   { callable(Goal) }
    ->  { Scope = #goal_scope{module:Module, reading:Reader-_},
          goal_meaning(Reader, Module, Goal, Meaning)
        },
        meaning(Meaning, Written, Body)
    ;   unknown(not_callable, [Goal], Written, Body)
    ).

% The C++ side recurses on goals, so their nesting is bounded.
deeper(#goal_scope{module:Module, context:Context, depth:Depth, reading:Reading},
       #goal_scope{module:Module, context:Context, depth:Deeper, reading:Reading}) :-
    Depth < 64,
    Deeper is Depth + 1.

deeper_goal(#written_goal{goal:Goal, path:Path, scope:Scope},
            #written_goal{goal:Goal, path:Path, scope:Inner}) :-
    deeper(Scope, Inner).

scope_in(Module, Context, #goal_scope{depth:Depth, reading:Reading},
         #goal_scope{module:Module, context:Context, depth:Depth, reading:Reading}).

unknown(Reason, Arguments, Written, unknown(At, Reason, Arguments)) -->
    { (   Reason == variable_goal
      ->  Written = #written_goal{scope: #goal_scope{reading:Reader-_}},
          note_variable_goal(Reader)
      ;   true
      )
    },
    at(Written, At).

% The compiler gives these goals their meaning, so no module can define them.
is_inline(_:_) => true.
is_inline(_ = _) => true.
is_inline(!) => true.
is_inline($) => true.
is_inline(true) => true.
is_inline(fail) => true.
is_inline(false) => true.
is_inline(Goal) => control_construct(Goal, _, _, _).

inline((A, B), Path, Scope, and(Goals)) -->
    conjuncts((A, B), Path, Scope, Goals, []).
inline((A ; B), Path, Scope, Body) -->
    (   { var(A) }                      % At run time A may be an if-then.
    ->  unknown(variable_goal, [A, B], #written_goal{goal:(A ; B), path:Path, scope:Scope}, Body)
    ;   { A = (_ -> _) }
    ->  { Body = cases(Goals) },
        cases((A ; B), Path, Scope, Goals)
    ;   { A = (If *-> Then) }
    ->  { Body = soft(Goals) },
        parts([If-[1,1|Path], Then-[2,1|Path], B-[2|Path]], Scope, Goals)
    ;   { Body = or(Goals) },
        branches((A ; B), Path, Scope, Goals)
    ).
inline('|'(A, B), Path, Scope, Body) -->
    inline((A ; B), Path, Scope, Body).
inline((If -> Then), Path, Scope, cases(Goals)) -->
    parts([If-[1|Path], Then-[2|Path], fail-Path], Scope, Goals).
inline((If *-> Then), Path, Scope, soft(Goals)) -->
    parts([If-[1|Path], Then-[2|Path], fail-Path], Scope, Goals).
inline(\+ Goal, Path, Scope, not(Body)) -->
    goal(Goal, [1|Path], Scope, Body).
inline(Module:Goal, Path, Scope, Body) -->
    (   { atom(Module) }
    ->  { scope_in(Module, Module, Scope, Inner) },
        goal(Goal, [2|Path], Inner, Body)
    ;   { Written = #written_goal{goal:Module:Goal, path:Path, scope:Scope} },
        unknown(variable_module, [Module, Goal], Written, Body)
    ).
inline(A = B, Path, Scope, unify(At, A, B)) -->
    at(#written_goal{goal:(A = B), path:Path, scope:Scope}, At).
inline(!, _, _, cut) --> [].
inline($, Path, Scope, meta(At, ($)-[], and([]))) -->
    at(#written_goal{goal:($), path:Path, scope:Scope}, At).
inline(true, _, _, and([])) --> [].
inline(fail, _, _, or([])) --> [].
inline(false, _, _, or([])) --> [].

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

meaning(first_order(Index), Written, call(At, Index, Arguments)) -->
    at(Written, At),
    { Written = #written_goal{goal:Goal},
      goal_arguments(Goal, Arguments)
    }.
meaning(higher_order(Definition, Positions), Written, call(At, Index, Arguments)) -->
    { Written = #written_goal{goal:Goal, scope: #goal_scope{context:Context, reading:Reading}},
      goal_arguments(Goal, Given),
      specialised_call(Reading, Context, Definition, Positions, Given, Index, Arguments)
    },
    at(Written, At).
meaning(unknown(Reason), Written, Body) -->
    { written_arguments(Written, Arguments) },
    unknown(Reason, Arguments, Written, Body).
meaning(control(Definer), Written, Body) -->
    { Written = #written_goal{goal:Goal},
      goal_key(Goal, Name, _),
      goal_arguments(Goal, Arguments)
    },
    (   { deeper_goal(Written, Inner) },
        meta_call(Name, Arguments, Definer, Inner, Lowered)
    ->  { Body = Lowered }
    ;   unknown(variable_goal, Arguments, Written, Body)
    ).
meaning(takes_goals(Head, Row), Written, Body) -->
    (   { deeper_goal(Written, Inner) }
    ->  modelled_goal(Head, Row, Inner, Body)
    ;   { Written = #written_goal{goal:Goal} },
        unknown(too_deep, [Goal], Written, Body)
    ).

written_arguments(#written_goal{goal:Goal}, Arguments) :-
    goal_arguments(Goal, Arguments).

%   meta_call(+Name, +Arguments, +Definer, +Written, -Body)// is semidet.
%
%   Lowers a predicate that only calls a goal. Fails where that goal is not known.

meta_call(call, [Closure|Extra], _, Written, Body) -->
    (   { Extra == [] }
    ->  goal_argument(1, Closure, Written, Called)
    ;   extended_closure(Closure, Extra, Written, Called)
    ),
    opaque_to_cut(Called, Written, Body).
meta_call(apply, [Closure, Extra], _, Written, Body) -->
    { is_list(Extra) },
    extended_closure(Closure, Extra, Written, Called),
    opaque_to_cut(Called, Written, Body).
meta_call(^, [_, Inner], _, Written, Body) -->
    goal_argument(2, Inner, Written, Called),
    opaque_to_cut(Called, Written, Body).
meta_call(phrase, [Rule, List|Rest], _, Written, meta(At, (Tests, Hole)-Holes, Called)) -->
    { (   Rest = [End]                  % phrase(=, List, _) raises the error for a bad list.
      ->  Tests = (phrase(=, List, _), phrase(=, End, _))
      ;   End = [],
          Tests = phrase(=, List, _)
      ),
      Holes = [hole(Hole, inline, Called)]
    },
    grammar_call(Rule, List, End, Written, Called),
    at(Written, At).
meta_call(call_dcg, [Rule, List, End], _, Written, Body) -->
    grammar_call(Rule, List, End, Written, Called),
    opaque_to_cut(Called, Written, Body).
meta_call($, [Inner], _, Written, meta(At, $(Hole)-[hole(Hole, argument, Called)], Called)) -->
    { Written = #written_goal{path:Path, scope:Scope} },
    goal(Inner, [1|Path], Scope, Called),
    at(Written, At).
meta_call(@, [Inner, Context], _, Written, meta(At, Goal-fixed, Called)) -->
    { Written = #written_goal{goal:Goal, path:Path, scope:Scope},
      Scope = #goal_scope{module:Outer},
      plain_goal(Outer, Inner, Module, Plain),
      atom(Module),
      scope_in(Module, Context, Scope, InnerScope)
    },
    at(Written, At),
    goal(Plain, Path, InnerScope, Called).
meta_call(with_occurs_check, [Inner], Definer, Written, meta(At, Rebuilt-Holes, Called)) -->
    { Rebuilt = Definer:with_occurs_check(Hole),
      Holes = [hole(Hole, checked, Called)]
    },
    goal_argument(1, Inner, Written, Called),
    at(Written, At).
meta_call(>>, [Left, Lambda|Arguments], yall, Written, Body) -->
    { nonvar(Left),
      (   Left = Free/Parameters
      ->  is_lambda_free(Free)
      ;   Free = {},
          Parameters = Left
      ),
      is_list(Parameters)
    },
    lambda_call(Free, Parameters>>Lambda, Arguments, Written, Body).
meta_call(/, [Free, Lambda|Arguments], yall, Written, Body) -->
    { is_lambda_free(Free) },
    lambda_call(Free, []>>Lambda, Arguments, Written, Body).

is_lambda_free(Free) :-
    (   Free == {}
    ->  true
    ;   subsumes_term({_}, Free)
    ).

% library(yall) copies a lambda before each call, all but the variables of Free.
lambda_call(Free, Lambda, Arguments, Written, meta(At, Rebuilt-Holes, Model)) -->
    { term_variables(Free, Kept),
      term_variables(Lambda, All),
      exclude(is_among(Kept), All, Renamed),
      copy_term(Kept-Renamed-Lambda, Kept-Copies-(Parameters>>Closure)),
      Rebuilt = (copy_term_nat(Kept-Renamed, Kept-Copies), Hole),
      Holes = [hole(Hole, inline, and(Goals))],
      Model = and([effect(copy, [Renamed, Copy, Kept]), effect(bind, [Copy, Copies]), and(Goals)])
    },
    lambda_goals(Parameters, Arguments, Closure, Written, Goals),
    at(Written, At).

% Goals unify each parameter with its argument, and call Closure on the arguments that are left.
lambda_goals([], Extra, Closure, Written, [Called]) -->
    extended_closure(Closure, Extra, Written, Called).
lambda_goals([Parameter|Parameters], [Argument|Arguments], Closure, Written, [Goal|Goals]) -->
    { Written = #written_goal{path:Path, scope:Scope} },
    inline(Parameter = Argument, Path, Scope, Goal),
    lambda_goals(Parameters, Arguments, Closure, Written, Goals).

% The goal stands whole in the source, as the argument at Position.
goal_argument(Position, Goal, #written_goal{path:Path, scope:Scope}, Body) -->
    closure_call(Goal, [], [Position|Path], Scope, Body).

% The goal that is called stands nowhere in the source, so it takes the place of the written goal.
extended_closure(Closure, Extra, #written_goal{path:Path, scope:Scope}, Body) -->
    closure_call(Closure, Extra, Path, Scope, Body).

closure_call(Closure, Extra, Path, Scope, Body) -->
    { Scope = #goal_scope{context:Context},
      plain_goal(Context, Closure, Module, Plain)
    },
    (   { atom(Module), callable(Plain) }
    ->  { scope_in(Module, Module, Scope, Inner),
          (   Extra == []
          ->  Goal = Closure            % Its qualifiers stay, since the paths lead through them.
          ;   extended_goal(Plain, Extra, Goal)
          )
        },
        goal(Goal, Path, Inner, Body)
    ;   { Goal =.. [call, Closure|Extra],
          Written = #written_goal{goal:Goal, path:Path, scope:Scope}
        },
        unknown(variable_goal, [Closure|Extra], Written, Body)
    ).

grammar_call(Rule, List, End, #written_goal{path:Path, scope:Scope}, Body) -->
    { Scope = #goal_scope{context:Context},
      plain_goal(Context, Rule, Module, Plain),
      atom(Module),
      nonvar(Plain),
      catch(grammar_goal(Plain, List, End, Goal), error(_, _), fail),
      scope_in(Module, Module, Scope, Inner)
    },
    goal(Goal, Path, Inner, Body).

% A cut in a called goal is local to that goal. A single goal other than $/0 has no cut to confine.
opaque_to_cut(Called, Written, Body) -->
    (   { goal_place(Called, _), Called \= meta(_, ($)-_, _) }
    ->  { Body = Called }
    ;   { Body = meta(At, Hole-[hole(Hole, inline, Called)], Called) },
        at(Written, At)
    ).

modelled_goal(Head, Row, Written, meta(At, Rebuilt-Holes, Model)) -->
    at(Written, At),
    { model_body(Row, Head, model(Model, Rebuilt, Calls)),
      written_arguments(Written, Arguments),
      goal_arguments(Head, Arguments)
    },
    model_calls(Calls, Written, Found),
    { (   is_among(Found, fixed)
      ->  Holes = fixed
      ;   Holes = Found
      )
    }.

model_calls([], _, []) --> [].
model_calls([Call|Calls], Written, [Hole|Holes]) -->
    model_call(Call, Written, Hole),
    model_calls(Calls, Written, Holes).

% The last argument is the hole that the call fills in the rebuilt goal, or `fixed` if it has none.
model_call(goal(Position, Inner, Hole, Body), Written, hole(Hole, argument, Body)) -->
    goal_argument(Position, Inner, Written, Body).
model_call(exists(Position, Quantified, Hole, Body), Written, Filled) -->
    { Written = #written_goal{path:Path, scope:Scope},
      unquantified(Quantified, [Position|Path], Inner, InnerPath, Bound)
    },
    closure_call(Inner, [], InnerPath, Scope, Body),
    { (   Body = unknown(_, variable_goal, _)       % At run time the goal may start with another ^.
      ->  Filled = fixed
      ;   Filled = hole(Hole, exists(Bound, Quantified), Body)
      )
    }.
model_call(closure(Closure, Extra, Body), Written, fixed) -->
    extended_closure(Closure, Extra, Written, Body).
model_call(grammar(Rule, List, End, Body), Written, fixed) -->
    (   grammar_call(Rule, List, End, Written, Called)
    ->  { Body = Called }
    ;   unknown(variable_goal, [Rule, List, End], Written, Body)
    ).
model_call(unknown(Term, Body), Written, fixed) -->
    { Written = #written_goal{goal:Goal},
      goal_key(Goal, Name, Arity)
    },
    unknown(calls_hooks(Name/Arity), [Term], Written, Body).

% Quantified is T1^T2^...^Goal, and Bound is [T1, T2, ...].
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
