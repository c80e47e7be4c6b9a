:- module(sto_confirm_world,
          [ world_instruction/5         % +Goal, +Module, +Site, +Run, -Instruction
          ]).
:- use_module('../../base/goals', [plain_goal/4]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(clauses, [written_head/5]).
:- use_module(code, [add_rule/5, erase_rule/2, goal_code/4, new_dynamic/3]).
:- use_module(delay, [is_waited_for/2]).
:- use_module(holes, [guess_value/3]).
:- use_module(output, [is_plain_format/2, is_plain_output/1]).
:- use_module(state).
:- use_module(unify, [unification/4]).

/** <module> Built-ins that read or change the world, imitated without a side effect

Output goes nowhere. The database is the copy that code.pl keeps. Global variables and the counters
of flag/3 live in the run. The clock stands still.
*/

%!  world_instruction(+Goal:callable, +Module:atom, +Site:nonneg, +Run, -Instruction) is nondet.
%
%   Does what Goal, a built-in called in Module, does but for Instruction, which is left to the
%   caller. Instruction is `give_up` for a goal that is not imitated.

world_instruction(Goal, Module, Site, Run, Instruction) :-
    (   is_plain_output(Goal)
    ->  Instruction = true
    ;   is_waited_for(Goal, Run),
        Goal \= b_setval(_, _),
        Goal \= arg(_, _, _)
    ->  Instruction = give_up
    ;   act(Goal, Module, Run, Next),
        (   Next = (A = B)
        ->  Instruction = unify(A, B, Site)
        ;   Instruction = Next
        )
    ).

% Next is an equation or an instruction.
act(assert(Clause), Module, Run, Next) =>
    add(last, Module:Clause, Run, Next).
act(assertz(Clause), Module, Run, Next) =>
    add(last, Module:Clause, Run, Next).
act(asserta(Clause), Module, Run, Next) =>
    add(first, Module:Clause, Run, Next).
act(retract(Clause), Module, Run, Next) =>
    (   clause_parts(Module:Clause, Head, Body),
        dynamic_predicate(Head, Run, Plain, Id)
    ->  fact(Plain-Body, Id, Run, Number),
        count_change(Run),
        ( erase_rule(Number, Run) -> Next = true ; Next = give_up )
    ;   Next = give_up
    ).
act(retractall(Head), Module, Run, Next) =>
    (   made_dynamic(Module:Head, Run, Plain, Id)
    ->  count_change(Run),
        forall(fact(Plain-_, Id, Run, Number), erase_rule(Number, Run)),
        Next = true
    ;   Next = give_up
    ).
act(clause(Head, Body), Module, Run, Next) =>
    (   predicate_code(Module:Head, Run, _:Plain, #code{id:Id, kind:Kind}),
        memberchk(Kind, [static, (dynamic)])
    ->  fact(Plain-Body, Id, Run, _),
        Next = true
    ;   Next = give_up
    ).
act(b_setval(Key, Value), _, Run, Next), atom(Key) =>
    global_cell(Run, variable(Key), Cell),
    count_change(Run),
    setarg(1, Cell, value(Value)),
    Next = true.
act(nb_setval(Key, Value), _, Run, Next), atom(Key) =>
    set_global(Run, variable(Key), Value),
    Next = true.
act(b_getval(Key, Value), _, Run, Next), atom(Key) =>
    get_global(Run, variable(Key), Value, Next).
act(nb_getval(Key, Value), _, Run, Next), atom(Key) =>
    get_global(Run, variable(Key), Value, Next).
act(get_flag(Key, Value), _, Run, Next), atom(Key) =>
    get_global(Run, flag(Key), Value, Next).
act(set_flag(Key, Value), _, Run, Next), atom(Key), integer(Value), abs(Value) < 1 << 60 =>
    set_global(Run, flag(Key), Value),
    Next = true.
act(flag(Key, Old, Expression), _, _, Next), atom(Key) =>
    None = at(0, []),
    Next = and(goal(get_flag(Key, Old), system, None),
               and(goal(New is Expression, system, None), goal(set_flag(Key, New), system, None))).
act(arg(Index, Term, Argument), _, Run, Next), ( var(Index) ; integer(Index), Index >= 0 ) =>
    (   attvar(Term)
    ->  guess_value(Run, term, Term)
    ;   true
    ),
    (   compound(Term),
        \+ ( var(Index), Index == Argument ),
        \+ ( var(Index), is_waited_for(Index-Argument, Run) )
    ->  ( integer(Index) -> Position = Index ; true ),
        arg(Position, Term, Found),
        Next = (Argument-Index = Found-Position)
    ;   Next = give_up
    ).
act(setarg(Index, Term, Value), _, Run, Next), is_counter(Index, Term, Value) =>
    setarg(Index, Term, Value),
    count_change(Run),
    Next = true.
act(nb_setarg(Index, Term, Value), _, Run, Next), is_counter(Index, Term, Value) =>
    nb_setarg(Index, Term, Value),
    count_change(Run),
    Next = true.
act(Goal, _, _, Next), Goal =.. ['.', Dict, Key, Value], is_dict(Dict), atom(Key) =>
    ( get_dict(Key, Dict, Found) -> Next = (Value = Found) ; Next = give_up ).
act(format(Sink, Format, Arguments), _, Run, Next),
        ground(Arguments),
        has_at_most(200, Arguments),
        text_sink(Sink, Text, Empty, Result) =>
    (   is_plain_format(Format, Arguments),
        \+ ( sub_atom(Format, _, 1, _, Digit), char_type(Digit, digit(_)) )
    ->  format(Empty, Format, Arguments),
        text_to_string(Result, String),
        string_length(String, Length),
        Steps is Length >> 6,
        spend(Run, Steps),
        Next = (Text = Result)
    ;   Next = give_up
    ).
act(get_attr(_, Name, _), _, #run{waiting:[]}, Next), atom(Name) =>
    Next = fail.
act(current_prolog_flag(Flag, Value), _, _, Next), is_steady_flag(Flag) =>
    current_prolog_flag(Flag, Found),
    Next = (Value = Found).
act(statistics(Key, Value), _, _, Next), atom(Key), clock(Key, Time) =>
    Next = (Value = Time).
act(get_time(Value), _, _, Next) =>
    Next = (Value = 1.0e9).
act(Goal, _, _, Next), Goal =.. [Name, Key, _], memberchk(Name, [recorda, recordz]), atom(Key) =>
    Next = true.                        % No run can tell, since recorded/2 gives up.
act(garbage_collect, _, _, Next) =>
    Next = true.
act(_, _, _, Next) =>
    Next = give_up.

count_change(Run) :-
    Run = #run{changes:Before},
    Count is Before + 1,
    nb_setarg(#run/changes, Run, Count).

% Only one constant may replace another. The reach of any other assignment depends on how the engine
% has linked its variables.
is_counter(Index, Term, Value) :-
    integer(Index),
    Index > 0,
    compound(Term),
    arg(Index, Term, Old),
    atomic(Old),
    atomic(Value).

text_sink(Sink, Text, Empty, Result) :-
    compound(Sink),
    compound_name_arguments(Sink, Kind, [Text]),
    memberchk(Kind, [atom, string, codes, chars]),
    compound_name_arguments(Empty, Kind, [Result]).

is_steady_flag(Flag) :-
    atom(Flag),
    memberchk(Flag, [bounded, dialect, max_integer, min_integer, version]).

clock(cputime, 1.0).
clock(process_cputime, 1.0).
clock(runtime, [1000, 0]).
clock(walltime, [1000, 0]).

% The database

add(End, Qualified, Run, Next) :-
    (   has_at_most(1000, Qualified),
        clause_parts(Qualified, Head, Body),
        Head = Module:_,
        made_dynamic(Head, Run, Plain, Id),
        spend(Run, 8),
        add_rule(End, Id, Module, (Plain :- Body), Run)
    ->  count_change(Run),
        Next = true
    ;   Next = give_up
    ).

clause_parts(Qualified, Module:Head, Body) :-
    plain_goal(user, Qualified, Module, Clause),
    callable(Clause),
    Clause \= (_ => _),
    (   Clause = (Head :- Body)
    ->  true
    ;   Head-Body = Clause-true
    ).

predicate_code(Qualified, Run, Module:Head, Code) :-
    plain_goal(user, Qualified, Module, Head),
    atom(Module),
    callable(Head),
    goal_code(Run, Module, Head, Found),
    Code = Found.

dynamic_predicate(Qualified, Run, Head, Id) :-
    predicate_code(Qualified, Run, _:Head, #code{id:Id, kind:(dynamic)}).

made_dynamic(Qualified, Run, Head, Id) :-
    predicate_code(Qualified, Run, Module:Head, Known),
    (   Known == unknown
    ->  new_dynamic(Module, Head, Code)
    ;   Code = Known
    ),
    Code = #code{id:Id, kind:(dynamic)}.

% The engine shows a rule as it was compiled, and may let a cycle through here. Neither is imitated.
fact(Head-Body, Id, Run, Number) :-
    written_head(Head, Id, #rule{number:Number, guard:Guard, body:Found}, Run, Stored),
    unification(Head, Stored, Run, Outcome),
    (   Outcome-Guard-Found == true-none-true
    ->  Body = true
    ;   give_up(Run)
    ).

% Global variables and flags

get_global(Run, Key, Value, Next) :-
    global_cell(Run, Key, Cell),
    (   Cell = cell(value(Found))
    ->  Next = (Value = Found)
    ;   Next = give_up
    ).

set_global(Run, Key, Value) :-
    global_cell(Run, Key, Cell),
    count_change(Run),
    spend_on_term(Run, Value),
    copy_term_nat(Value, Copy),
    nb_setarg(1, Cell, value(Copy)).

% The cells form a chain that only grows at its end, so adding one never copies another.
global_cell(#run{globals:Globals}, Key, Cell) :-
    chained_cell(Globals, Key, Cell).

chained_cell(Link, Key, Cell) :-
    (   Link = globals(global(Own, Found, Next))
    ->  (   Own == Key
        ->  Cell = Found
        ;   chained_cell(Next, Key, Cell)
        )
    ;   ( present_value(Key, Value) -> Start = value(Value) ; Start = unset ),
        nb_setarg(1, Link, global(Key, cell(Start), globals(none))),
        chained_cell(Link, Key, Cell)
    ).

present_value(variable(Name), Value) :-
    nb_current(Name, Value),
    has_at_most(1000, Value),
    ground(Value).
present_value(flag(Name), Value) :-
    (   current_flag(Name)
    ->  get_flag(Name, Value)
    ;   Value = 0
    ).
