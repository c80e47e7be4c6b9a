:- module(sto_confirm_world,
          [ imitate/4,                  % +Goal, +Module, +Run, -Next
            checked_body/2              % +Goal, -Body
          ]).
:- use_module('../../base/control', [control_construct/4]).
:- use_module('../../base/goals', [plain_goal/4]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(code, [add_rule/4, erase_rule/2, goal_code/4, stored_rule/4]).
:- use_module(pure, [is_plain_format/2]).
:- use_module(state).

/** <module> Built-ins with side effects, imitated without them

Output goes nowhere. The database is the copy that code.pl keeps. Global variables live in the run.
*/

%!  imitate(+Goal:callable, +Module:atom, +Run, -Next:callable) is nondet.
%
%   Does what Goal, a goal of the system called in Module, does but for Next: a unification or `true`
%   that is left to the caller. Gives up on a goal that is not imitated.

imitate(Goal, _, _, Next), is_output(Goal) =>
    Next = true.
imitate(assert(Clause), Module, Run, Next) =>
    add(last, Clause, Module, Run, Next).
imitate(assertz(Clause), Module, Run, Next) =>
    add(last, Clause, Module, Run, Next).
imitate(asserta(Clause), Module, Run, Next) =>
    add(first, Clause, Module, Run, Next).
imitate(retract(Clause), Module, Run, Next) =>
    (   clause_parts(Module:Clause, Head, Body)
    ->  fact(Head, Body, open, Run, Id-Number),
        (   erase_rule(Id, Number)
        ->  Next = true
        ;   give_up(Run)
        )
    ;   give_up(Run)
    ).
imitate(retractall(Head), Module, Run, Next) =>
    forall(fact(Module:Head, _, open, Run, Id-Number), erase_rule(Id, Number)),
    Next = true.
imitate(clause(Head, Body), Module, Run, Next) =>
    fact(Module:Head, Body, any, Run, _),
    Next = true.
imitate(b_setval(Key, Value), _, Run, Next), atom(Key) =>
    global_cell(Run, Key, Cell),
    setarg(1, Cell, value(Value)),
    Next = true.
imitate(nb_setval(Key, Value), _, Run, Next), atom(Key) =>
    global_cell(Run, Key, Cell),
    copy_term_nat(Value, Copy),
    spend_on_term(Run, Copy),
    nb_setarg(1, Cell, value(Copy)),
    Next = true.
imitate(Goal, _, Run, Next), reads_global(Goal, Key, Value), atom(Key) =>
    global_cell(Run, Key, Cell),
    (   Cell = cell(value(Found))
    ->  Next = (Value = Found)
    ;   give_up(Run)
    ).
imitate(current_prolog_flag(Flag, Value), _, _, Next), atom(Flag), is_steady_flag(Flag) =>
    current_prolog_flag(Flag, Found),
    Next = (Value = Found).
imitate(_, _, Run, _) =>
    give_up(Run).

is_steady_flag(Flag) :-
    memberchk(Flag, [bounded, dialect, max_integer, min_integer, version]).

% Output

is_output(nl) => true.
is_output(flush_output) => true.
is_output(write(_)) => true.
is_output(writeln(_)) => true.
is_output(writeq(_)) => true.
is_output(write_canonical(_)) => true.
is_output(tab(Count)) => integer(Count).
is_output(format(Format)) => is_plain_format(Format, []).
is_output(format(Format, Arguments)) => is_plain_format(Format, Arguments).
is_output(Goal), Goal =.. [Name, Stream|Arguments], ( Stream == user_output ; Stream == user_error ) =>
    Shorter =.. [Name|Arguments],
    \+ ( Name == format, Arguments = [_] ),
    is_output(Shorter).
is_output(_) => fail.

% The database

add(End, Clause, Context, Run, true) :-
    (   has_at_most(1000, Clause),
        plain_goal(Context, Clause, Module, Plain),
        clause_parts(Module:Plain, Head, Written),
        checked_body(Written, Body),
        predicate_id(Head, open, Run, PlainHead, Id)
    ->  spend(Run, 4),
        add_rule(End, Id, Module, (PlainHead :- Body))
    ;   give_up(Run)
    ).

clause_parts(Qualified, Module:Head, Body) :-
    plain_goal(user, Qualified, Module, Clause),
    callable(Clause),
    (   Clause = (Head :- Body)
    ->  true
    ;   Head-Body = Clause-true
    ).

predicate_id(Qualified, Wanted, Run, Head, Id) :-
    plain_goal(user, Qualified, Module, Head),
    atom(Module),
    callable(Head),
    goal_code(Run, Module, Head, #code{id:Id, open:Open, neck:unify}),
    ( Wanted == any ; Open == true ),
    !.

% The engine shows a rule as it was compiled, and may let a cycle through here. Neither is imitated.
fact(Qualified, Body, Wanted, Run, Id-Number) :-
    (   predicate_id(Qualified, Wanted, Run, Head, Id)
    ->  functor(Head, Name, Arity),
        functor(Stored, Name, Arity),
        stored_rule(Stored, Id, Number, #rule{repeats:Repeats, body:Found}),
        spend(Run, 1),
        (   Repeats = (Same = Same)
        ->  true
        ;   true
        ),
        \+ Head \= Stored,
        (   Found == true,
            unify_with_occurs_check(Head-Body, Stored-true)
        ->  true
        ;   give_up(Run)
        )
    ;   give_up(Run)
    ).

%!  checked_body(+Goal, -Body:callable) is semidet.
%
%   Body is Goal as call/1 compiles it, with call(G) for each variable goal G. Fails if call/1 would
%   refuse Goal, or if Goal has thousands of parts.

checked_body(Goal, Body) :-
    checked_body(Goal, Body, 2000, _).

checked_body(Goal, Body, Room0, Room) :-
    succ(Room1, Room0),
    (   var(Goal)
    ->  Body-Room = call(Goal)-Room1
    ;   control_construct(Goal, Parts, Body, Bodies)
    ->  checked_bodies(Parts, Bodies, Room1, Room)
    ;   Goal = Module:Inner,
        atom(Module)
    ->  Body = Module:InnerBody,
        checked_body(Inner, InnerBody, Room1, Room)
    ;   callable(Goal),
        Body-Room = Goal-Room1
    ).

checked_bodies([], [], Room, Room).
checked_bodies([Goal|Goals], [Body|Bodies], Room0, Room) :-
    checked_body(Goal, Body, Room0, Room1),
    checked_bodies(Goals, Bodies, Room1, Room).

% Global variables

reads_global(b_getval(Key, Value), Key, Value).
reads_global(nb_getval(Key, Value), Key, Value).

% The cells form a chain that only grows at its end, so adding one never copies another.
global_cell(#run{globals:Globals}, Key, Cell) :-
    chained_cell(Globals, Key, Cell).

chained_cell(Link, Key, Cell) :-
    (   Link = globals(global(Own, Found, Next))
    ->  (   Own == Key
        ->  Cell = Found
        ;   chained_cell(Next, Key, Cell)
        )
    ;   (   nb_current(Key, Value),
            ground(Value),
            has_at_most(1000, Value)
        ->  Start = value(Value)
        ;   Start = unset
        ),
        nb_setarg(1, Link, global(Key, cell(Start), globals(none))),
        chained_cell(Link, Key, Cell)
    ).
