:- module(sto_sound_calls,
          [ call_goal//4,               % +Call, +In, -Goals, ?Tail
            unknown_goal//4,            % +Unknown, +In, -Goals, ?Tail
            dispatched//4,              % +Goal, +In, -Goals, ?Tail
            flagged//4,                 % +Goal, +In, -Goals, ?Tail
            qualifying_goals/6          % +Positions, ?Context, +Written, -Arguments, -Goals, ?Tail
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../../base/goals',
              [goal_arguments/2, goal_key/3, goals_body/2, qualified_argument/3]).
:- use_module('../../program/body', [goal_place/2]).
:- use_module('../analysis', [predicate_outline/2, remembered/2]).
:- use_module('../dispatch', [dispatch_goal/5]).
:- use_module('../registry', [own_policy/3]).
:- use_module('../slots', [copy_name/3]).
:- use_module('../standing', [qualified_positions/2]).
:- use_module('../targets', [any_modes/2]).
:- use_module(builtins, [checked_builtin/4, has_property/2, is_arithmetic/1, may_need_flag/1]).
:- use_module(context).
:- use_module(unanalysed, [guarded_goal/4, with_own_closures/4]).

/** <module> The code for one call in a version

The grammar rules collect the notes that context.pl describes. A goal that is called by its own name
needs its module, since the version stands in another.
*/

%!  call_goal(+Call, +In:in, -Goals:list, ?Tail:list)// is det.
%
%   Call is call/3 of the normal form.

call_goal(Call, In, Goals, Tail) -->
    { Call = call(#at{goal:Module:Goal}, Index, _),
      predicate_outline(Index, Callee),
      Callee = #predicate{indicator:Definer:_}
    },
    while_named(Module:Goal, Definer, resolved_call(Callee, Call, In), In, Goals, Tail).

% The goals that Rule gives run for as long as Module takes the predicate from Definer.
:- meta_predicate while_named(+, +, 4, +, -, ?, ?, ?).

while_named(Module:Goal, Definer, Rule, #in{on_cycle:OnCycle}, Goals, Tail) -->
    { goal_key(Goal, Name, Arity) },
    (   { may_be_overridden(Module:Name/Arity, Definer) }
    ->  note(name(Module:Name/Arity, Definer, Guard)),
        call(Rule, Resolved, []),
        { goals_body(Resolved, Body),
          Goals = [(Guard -> Body ; sto_sound_entry:forward(OnCycle, Module:Goal))|Tail]
        }
    ;   call(Rule, Goals, Tail)
    ).

% Until a name that is autoloaded or inherited is first called, assertz/1 can give the calling
% module a predicate of its own under it, and no hook tells of that.
may_be_overridden(Module:Name/Arity, Definer) :-
    Module \== Definer,
    \+ module_property(Definer, class(system)),
    \+ module_property(Module, class(library)),
    \+ remembered(confirmed(Module:Name/Arity), _),
    functor(Head, Name, Arity),
    \+ ( predicate_attribute(Module:Head, defined, 1),
         (   Module == user
         ;   predicate_attribute(Definer:Head, exported, 1),
             module_property(Definer, file(File)),
             source_file_property(File, load_context(Module, _, _))
         )
       ).

resolved_call(#predicate{kind:static, indicator:PI, origin:Origin, qualified:Qualified,
                         closures:Closures},
              Call, In, Goals, Tail) -->
    !,
    { Call = call(#at{goal:Module:Goal}, Index, Written) },
    (   { goal_edge(Call, In, Node) }
    ->  version_call(node(Node), PI, Arguments, In, Version),
        { qualifying_goals(Qualified, Module, Written, Arguments, Goals, Middle) },
        (   { Origin == library, In = #in{origin:Caller}, Caller \== library }
        ->  check(Call, inside, In, Policy),
            placed(Policy, In, Version, Middle, Tail)
        ;   { Origin == own, In = #in{origin:library, on_cycle:error} }
        ->  placed(error(_), In, Version, Middle, Tail)
        ;   { Middle = [Version|Tail] }
        )
    ;   { Origin == library, Closures == [] }
    ->  { Goals = [Module:Goal|Tail] }
    ;   version_call(clean(Index), PI, Arguments, In, Version),
        { qualifying_goals(Qualified, Module, Written, Arguments, Goals, [Version|Tail]) }
    ).
resolved_call(#predicate{indicator:PI}, Call, In, Goals, Tail) -->
    { Call = call(#at{goal:Module:Goal}, _, _) },
    (   { goal_site(Call, In, _), \+ has_property(Module:Goal, assigns) }
    ->  (   { may_need_flag(Goal) -> How = flag ; How = inline },
            check(Call, How, In, Policy),
            { PI = Definer:_, checked_builtin(Definer, Module:Goal, Policy, Checked) }
        ->  { Goals = [Checked|Tail] }
        ;   flagged(Call, In, Goals, Tail)
        )
    ;   builtin_call(PI, Module:Goal, In, Goals, Tail)
    ).

version_call(Version, PI, Arguments, #in{on_cycle:Inherited}, Layer:Head) -->
    { PI = _:Own/Arity,
      own_policy(PI, Inherited, OnCycle),
      copy_name(Own, Arity, Name),
      length(Arguments, Arity),
      Head =.. [Name|Arguments]
    },
    note(version(Version, OnCycle, Layer)).

builtin_call(dif:dif/2, _:dif(A, B), _, [sto_coroutines:finite_dif(A, B)|Tail], Tail) -->
    !,
    note(needs(coroutines)).
builtin_call(system:set_prolog_flag/2, Module:Goal, In, Goals, Tail) -->
    { subsumes_term(set_prolog_flag(debug, _), Goal), Goal \== set_prolog_flag(debug, false) },
    !,
    { debugger_goals(Module:Goal, In, Goals, Tail) }.
builtin_call(Definer:_, Module:Goal, _, [Named|Tail], Tail) -->
    { (   Definer == system,            % The compiler inlines no goal that has a module.
          predicate_attribute(system:Goal, transparent, 0)
      ->  Named = Goal
      ;   Named = Module:Goal
      )
    },
    (   { is_arithmetic(Goal) }
    ->  note(arithmetic)
    ;   []
    ).

% The callers go on in their versions, but all that they call from now on is as it was written.
debugger_goals(Goal, #in{on_cycle:OnCycle},
               [sto_sound_entry:prepare_debugger, sto_sound_stale:raise_flag(OnCycle), Goal|Tail],
               Tail).

%!  qualifying_goals(+Positions:list, ?Context:atom, +Written:list, -Arguments:list, -Goals:list,
%!                   ?Tail:list) is det.
%
%   After Goals, Arguments are what a meta-predicate gets for Written when Context calls it.

qualifying_goals(Positions, Context, Written, Arguments, Goals, Tail) :-
    (   Positions == []
    ->  Arguments = Written,
        Goals = Tail
    ;   qualify(Written, 1, Positions, Context, Arguments, Goals, Tail)
    ).

qualify([], _, _, _, [], Tail, Tail).
qualify([Written|More], Position, Positions, Context, [Argument|Arguments], Goals, Tail) :-
    (   \+ memberchk(Position, Positions)
    ->  Argument-Goals = Written-Rest
    ;   qualified_argument(Context, Written, Known)
    ->  Argument-Goals = Known-Rest
    ;   Goals = [sto_sound_runtime:qualified(Context, Written, Argument)|Rest]
    ),
    Next is Position + 1,
    qualify(More, Next, Positions, Context, Arguments, Rest, Tail).

%!  flagged(+Goal, +In:in, -Goals:list, ?Tail:list)// is det.
%
%   Goals run Goal, which is in normal form, under the flag.

flagged(Call, In, Goals, Tail) -->
    { goal_place(Call, #at{goal:Module:Goal}) },
    check(Call, flag, In, Policy),
    { with_own_closures(Policy, Module, Goal, Inner),
      Flagged = sto_sound_runtime:under_flag(Policy, Module:Inner),
      (   Goal = not_exists(Tabled)     % Not so tnot/1, which runs a table's clauses as written.
      ->  IsCovered = sto_sound_runtime:is_covered(Policy, Module:Tabled),
          Goals = [(IsCovered -> Module:Goal ; Flagged)|Tail]
      ;   has_property(Module:Goal, captures_continuation)
      ->  In = #in{on_cycle:OnCycle},
          arg(1, Goal, Ball),
          Goals = [ sto_sound_features:before_shift(Ball), Module:Goal,
                    sto_sound_features:after_shift(OnCycle)
                  | Tail
                  ]
      ;   memberchk(Goal, [prolog_listen(_, _), prolog_listen(_, _, _), prolog_unlisten(_, _)])
      ->  Goals = [sto_sound_features:sound_listening(Policy, Module:Goal)|Tail]
      ;   Goals = [Flagged|Tail]
      )
    }.

%!  dispatched(+Goal, +In:in, -Goals:list, ?Tail:list)// is det.
%
%   Goals run Goal, which is in normal form, as a goal that is built at run time.

dispatched(Call, In, Goals, Tail) -->
    { goal_place(Call, #at{goal:Module:Goal}) },
    closure_call(Call, Module:Goal, [], ?, '', In, Goals, Tail).

closure_call(Call, Module:Closure, Extra, Own, ExtraModes, In, Goals, Tail) -->
    check(Call, linked, In, Policy),
    { In = #in{on_cycle:OnCycle},
      How = #how{via:call, own:Own, extra:ExtraModes, on_cycle:OnCycle},
      dispatch_goal(Closure, Module, How, Extra, Dispatch)
    },
    placed(Policy, In, Dispatch, Goals, Tail).

%!  unknown_goal(+Unknown, +In:in, -Goals:list, ?Tail:list)// is det.
%
%   Unknown is unknown/3 of the normal form. Fails for a clause that could not be read.

unknown_goal(Unknown, In, Goals, Tail) -->
    { Unknown = unknown(#at{goal:Goal}, Reason, Arguments),
      length(Arguments, Count),
      (   goal_site(Unknown, In, #site{modes:Modes, first_modes:First}),
          atom_length(Modes, Count)
      ->  true
      ;   any_modes(Count, Modes),
          First = ''
      )
    },
    unknown(Reason, Goal, known(Unknown, Modes, First), In, Goals, Tail).

unknown(late(Why), Module:Goal, Known, In, Goals, Tail) -->
    !,
    { goal_arguments(Goal, Arguments),
      (   Why = standing(_, Definer:_)
      ->  true
      ;   Definer = Module
      )
    },
    while_named(Module:Goal, Definer, linked(call, Module:Goal, Arguments, Known, In), In,
                Goals, Tail).
unknown(variable_goal, Module:Goal, Known, In, Goals, Tail) -->
    { var(Goal) },
    !,
    unknown(variable_goal, Module:call(Goal), Known, In, Goals, Tail).
unknown(variable_goal, Module:Goal, Known, In, Goals, Tail) -->
    { Goal =.. [call, Closure|Extra] },
    !,
    { Known = known(Unknown, _, _),
      closure_modes(Known, Own, ExtraModes)
    },
    closure_call(Unknown, Module:Closure, Extra, Own, ExtraModes, In, Goals, Tail).
unknown(variable_goal, Module:Goal, Known, In, Goals, Tail) -->
    { grammar_call(Goal, Rule, List, Rest, Tests) },
    !,
    { Known = known(Unknown, _, _),
      closure_modes(Known, Own, Given),
      (   atom_length(Given, 1)
      ->  atom_concat(Given, +, ExtraModes)
      ;   ExtraModes = Given
      ),
      In = #in{on_cycle:OnCycle},
      How = #how{via:call, own:Own, extra:ExtraModes, on_cycle:OnCycle},
      Goals = [Tests|Middle]
    },
    check(Unknown, linked, In, Policy),
    placed(Policy, In, sto_sound_dispatch:dispatch_phrase(Rule, Module, How, List, Rest),
           Middle, Tail).
unknown(variable_goal, Module:Goal, known(Unknown, _, _), In, Goals, Tail) -->
    { goal_key(Goal, Name, Arity),
      functor(Head, Name, Arity),
      defining_module(Module:Head, yall)
    },
    !,
    { qualified_positions(yall:Head, Positions),
      goal_arguments(Goal, Written),
      qualifying_goals(Positions, Module, Written, Arguments, Goals, Middle),
      any_modes(Arity, Modes)
    },
    linked(clauses, yall:Goal, Arguments, known(Unknown, Modes, ''), In, Middle, Tail).
unknown(reads_clauses, Module:Goal, Known, In, Goals, Tail) -->
    !,
    clause_reading(Goal, Module, Known, In, Goals, Tail).
unknown(starts_debugger, Goal, _, In, Goals, Tail) -->
    !,
    { debugger_goals(Goal, In, Goals, Tail) }.
unknown(searches_frames, Module:Goal, known(Unknown, _, _), In, Goals, Tail) -->
    !,
    { In = #in{on_cycle:OnCycle, epoch:Epoch, origin:Origin},
      Checked = [sto_sound_stale:raise_flag_if_stale(Epoch, OnCycle)|Tail]
    },
    (   { Origin == library }
    ->  flagged(Unknown, In, Goals, Checked)
    ;   check(Unknown, flag, In, Policy),
        { Goals = [sto_sound_features:frame_attribute(Policy, Module:Goal)|Checked] }
    ).
unknown(loads_code, Goal, _, #in{on_cycle:OnCycle, epoch:Epoch}, Goals, Tail) -->
    !,
    { Goals = [Goal, sto_sound_stale:raise_flag_if_stale(Epoch, OnCycle)|Tail] }.
unknown(own_library(Module:_), Goal, _, _, [Goal|Tail], Tail) -->
    { sub_atom(Module, 0, _, _, sto_sound_) },
    !.
unknown(too_deep, Module:Goal, known(Unknown, _, _), In, [Module:Guarded|Tail], Tail) -->
    !,
    check(Unknown, linked, In, Policy),
    { guarded_goal(Policy, Module, Goal, Guarded) }.
unknown(Reason, _:Goal, known(Unknown, _, _), In, Goals, Tail) -->
    (   { memberchk(Reason, [not_callable, variable_module, temporary_module]) ; Goal = (_ ; _) }
    ->  dispatched(Unknown, In, Goals, Tail)
    ;   { Reason \= hidden(_) },
        flagged(Unknown, In, Goals, Tail)
    ).

% phrase(=, List, _) raises the error for a bad list.
grammar_call(phrase(Rule, List), Rule, List, [], phrase(=, List, _)).
grammar_call(phrase(Rule, List, Rest), Rule, List, Rest, (phrase(=, List, _), phrase(=, Rest, _))).
grammar_call(call_dcg(Rule, List, Rest), Rule, List, Rest, true).

closure_modes(known(_, Modes, First), Own, ExtraModes) :-
    sub_atom(Modes, 0, 1, _, Whole),
    sub_atom(Modes, 1, _, 0, ExtraModes),
    (   First == ''
    ->  Own = Whole
    ;   Own = First
    ).

linked(Via, Module:Goal, Arguments, known(Unknown, Modes, _), In, Goals, Tail) -->
    { In = #in{on_cycle:OnCycle},
      goal_key(Goal, Own, Arity),
      copy_name(Own, Arity, Name),
      Head =.. [Name|Arguments]
    },
    note(link(#link{via:Via, predicate:Module:Own/Arity, modes:Modes, on_cycle:OnCycle}, Layer)),
    check(Unknown, linked, In, Policy),
    placed(Policy, In, Layer:Head, Goals, Tail).

% The stored clause is renamed apart, so a goal that repeats no variable closes no cycle with it.
clause_reading(Goal, Module, Known, In, Goals, Tail) -->
    { Known = known(Unknown, _, _),
      closure_modes(Known, Own, Others),
      Goal =.. [clause, Head, Body|Extra]
    },
    (   { \+ ( member(Modes, [Own, Others]), sub_atom(Modes, _, _, _, ?) ) }
    ->  { Goals = [Module:Goal|Tail] }
    ;   check(Unknown, inline, In, Policy),
        (   { Extra == [], Others \== (?) }
        ->  { In = #in{on_cycle:OnCycle},
              How = #how{via:fetch, own:Own, extra:'', on_cycle:OnCycle},
              dispatch_goal(Head, Module, How, [Body], Dispatch)
            },
            placed(Policy, In, Dispatch, Goals, Tail)
        ;   { \+ sub_atom(Others, _, _, _, ?) }
        ->  { Goals = [sto_sound_runtime:checked_head(Policy, Module:Head, Body, Extra)|Tail] }
        ;   { Goals = [sto_sound_runtime:checked_clause(Policy, Module:Head, Body, Extra)|Tail] }
        )
    ).
