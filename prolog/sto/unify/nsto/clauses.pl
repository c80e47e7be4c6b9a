:- module(sto_nsto_clauses,
          [ prepared_clauses/2,         % +Goal, -Clauses
            goal_code/2,                % +Goal, -Code
            running_part/4              % +Clause, ?Bindings, +Part, -Running
          ]).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3]).
:- use_module('../../base/aside', [aside/1]).
:- use_module('../../base/compat', [predicate_attribute/3]).
:- use_module('../../base/control', [control_construct/4]).
:- use_module('../../base/goals', [body_goals/2, goal_arguments/2, goal_key/3]).
:- use_module('../../base/record').
:- use_module('../../base/thread_cache', [cache/2, cached/2]).
:- use_module('../../source/written', [written_clauses/2]).
:- use_module(pairs, [side_shape/3]).

/** <module> Clauses made ready for the interpreter of call_nsto/1

A prepared clause is a template whose variables are never bound. A call of the clause has
_bindings_, a term with one argument for each of those variables, and running_part/4 builds a head
or a goal from the two just before its use. So a term in a body is new each time, as in compiled
code. A program that uses nb_setarg/3 relies on that.

_Code_ is a body with the same control constructs, whose other parts are:

  | `!`, `true`                   | Themselves |
  | `in(Module, Code)`            | Module:Body |
  | `equation(Side, A = B, Path)` | A unification. Side is left(Shape) or right(Shape). |
  | `goal(Goal, Path)`            | Any other goal |

A shape is as in nsto/pairs.pl. A path holds the argument positions that lead from the clause to a
goal, the last one first.
*/

%   `neck` is one of
%
%     - unify(Shape, Key) for an ordinary clause. Key is a linear term that unifies with every call
%       that can get past the head and the first unifications. It serves for indexing.
%     - match(Guard) for a => rule, where Guard is code.
%     - `hidden` for a clause that cannot be read as it was written.

:- record(nsto_clause(ref:blob, module:atom, variables:compound, written:compound, head:callable,
                      neck:any, body:any)).

%!  prepared_clauses(+Goal:pair, -Clauses:list) is det.
%
%   Goal is Module:Call, where Module defines Call. Each thread keeps the result until the
%   predicate changes.

prepared_clauses(Module:Goal, Clauses) :-
    goal_key(Goal, Name, Arity),
    (   current_transaction(_)
    ->  prepare(Module, Name, Arity, Clauses)
    ;   predicate_attribute(Module:Goal, last_modified_generation, Generation),
        Key = prepared(Name, Arity, Module),
        (   cached(Key, Generation-Kept)
        ->  Clauses = Kept
        ;   prepare(Module, Name, Arity, Clauses),
            cache(Key, Generation-Clauses)
        )
    ).

prepare(Module, Name, Arity, Clauses) :-
    functor(General, Name, Arity),
    aside(written_clauses(Module:General, Written)),
    maplist(prepared(General), Written, Clauses),
    set_keys(Clauses, Arity).

prepared(General, hidden(Ref, _), Clause) =>
    Clause = #nsto_clause{ref:Ref, head:General, neck:hidden}.
prepared(_, written(Ref, Module, Written), Clause) =>
    Clause = #nsto_clause{ref:Ref, module:Module, variables:Variables, written:Written, head:Head,
                          neck:Neck, body:Code},
    term_variables(Written, All),
    compound_name_arguments(Variables, bindings, All),
    clause_parts(Written, Head, Guard, Body),
    term_variables(Head, InHead),
    (   Guard = guard(Test)
    ->  Neck = match(GuardCode),
        code(Test, [2, 1], GuardCode, known(InHead), Seen)
    ;   term_singletons(Head, Fresh),
        side_shape(Head, Fresh, Shape),
        Neck = unify(Shape, _Key),
        Seen = known(InHead)
    ),
    code(Body, [2], Code, Seen, _).

clause_parts((Head :- Body), Head, none, Body).
clause_parts((Left => Body), Head, guard(Test), Body) :-
    (   Left = (Head, Test)
    ->  true
    ;   Head = Left,
        Test = true
    ).

%!  goal_code(+Goal:callable, -Code) is semidet.
%
%   Code is that of a goal which was built at run time. Fails if a part of Goal is not callable.

goal_code(Goal, Code) :-
    code(Goal, [], Code, unknown, _).

% Seen is known(Variables), for the variables that occur earlier in the clause, or `unknown`.
code(Goal, Path, Code, Seen0, Seen) :-
    (   var(Goal)
    ->  code(call(Goal), Path, Code, Seen0, Seen)
    ;   atom(Goal),
        memberchk(Goal-Plain, [(!)-(!), ($)-(!), true-true])
    ->  Code = Plain,
        Seen = Seen0
    ;   control_construct(Goal, Parts, Code, Codes)
    ->  part_codes(Parts, 1, Path, Codes, Seen0, Seen)
    ;   Goal = Module:Inner,
        atom(Module)
    ->  Code = in(Module, InnerCode),
        code(Inner, [2|Path], InnerCode, Seen0, Seen)
    ;   callable(Goal),
        (   Goal = (_ = _)
        ->  known_side(Seen0, Goal, Side),
            Code = equation(Side, Goal, Path)
        ;   Code = goal(Goal, Path)
        ),
        add_seen(Seen0, Goal, Seen)
    ).

part_codes([], _, _, [], Seen, Seen).
part_codes([Part|Parts], Index, Path, [Code|Codes], Seen0, Seen) :-
    code(Part, [Index|Path], Code, Seen0, Seen1),
    Next is Index + 1,
    part_codes(Parts, Next, Path, Codes, Seen1, Seen).

add_seen(unknown, _, unknown).
add_seen(known(Before), Goal, known(After)) :-
    term_variables(Before-Goal, After).

known_side(unknown, _, right(unknown)).
known_side(known(Seen), A = B, Side) :-
    term_singletons(A = B, Singletons),
    term_variables(Seen-Singletons, All),
    append(Seen, Fresh, All),
    side_shape(A, Fresh, Left),
    side_shape(B, Fresh, Right),
    (   Right \== linear,
        ( Left == linear ; var(B) )
    ->  Side = left(Left)
    ;   Side = right(Right)
    ).

%!  running_part(+Clause, ?Bindings:compound, +Part, -Running) is det.
%
%   Running is Part, a subterm of the template Clause, in the call that has Bindings. If Bindings is
%   unbound, a new call starts. The variables are copied first, so that the cell of a variable is
%   never an argument of Running, where setarg/3 would overwrite it.

running_part(#nsto_clause{variables:Variables}, Bindings, Part, Running) :-
    duplicate_term(Variables-Part, Copy),
    Copy = Bindings-Running.

%   A key has the depth of the engine's indexing, which looks inside an argument only if no clause
%   has a variable there. A deeper key would skip a clause that matches after an earlier clause has
%   changed the argument with nb_setarg/3.

set_keys(Clauses, Arity) :-
    maplist(indexed_arguments, Clauses, Rows),
    findall(deep, between(1, Arity, _), AllDeep),
    foldl(maplist(shallower), Rows, AllDeep, Depths),
    maplist(set_key(Depths), Clauses, Rows).

shallower(Argument, Depth0, Depth) :-
    (   var(Argument)
    ->  Depth = shallow
    ;   Depth = Depth0
    ).

% A first goal that unifies an argument with a linear term is as good as a head.
indexed_arguments(Clause, Arguments) :-
    Clause = #nsto_clause{head:Head, neck:Neck, body:Code},
    copy_term(Head-Code, Copy-CodeCopy),
    (   Neck = unify(linear, _)
    ->  body_goals(CodeCopy, Goals),
        apply_matches(Goals)
    ;   true
    ),
    goal_arguments(Copy, Arguments).

apply_matches([equation(Side, A = B, _)|Goals]), memberchk(Side, [left(linear), right(linear)]) =>
    (   A = B
    ->  apply_matches(Goals)
    ;   true
    ).
apply_matches(_) =>
    true.

set_key(Depths, #nsto_clause{head:Head, neck:Neck}, Arguments) :-
    (   Neck = unify(_, Key)
    ->  maplist(skeleton, Depths, Arguments, Skeletons),
        goal_key(Head, Name, _),
        Key =.. [Name|Skeletons]
    ;   true
    ).

skeleton(Depth, Term, Skeleton) :-
    (   var(Term)
    ->  true
    ;   atomic(Term)
    ->  Skeleton = Term
    ;   Depth == deep
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(skeleton(deep), Arguments, Skeletons),
        compound_name_arguments(Skeleton, Name, Skeletons)
    ;   compound_name_arity(Term, Name, Arity),
        compound_name_arity(Skeleton, Name, Arity)
    ).
