:- module(sto_sites_cause,
          [ site_cause/4,               % +Goal, +Program, -Kind, -Reason
            reversed_site_path/3        % +Goal, +Clause, -Reversed
          ]).
:- use_module('../../program/body', [goal_place/2]).
:- use_module('../../program/records').

/** <module> What kind of site a goal is, and where in its clause

Goal is in normal form, or `head`.
*/

%!  site_cause(+Goal, +Program, -Kind:atom, -Reason) is det.

site_cause(head, _, Kind, Reason) =>
    Kind-Reason = head_unification-none.
site_cause(unify(_, _, _), _, Kind, Reason) =>
    Kind-Reason = body_unification-none.
site_cause(meta(_, _, _), _, Kind, Reason) =>
    Kind-Reason = builtin_call-none.
site_cause(unknown(_, Why, _), _, Kind, Reason) =>
    Reason = Why,
    (   Why = hidden(_)
    ->  Kind = hidden_clause
    ;   Why = foreign(_)
    ->  Kind = foreign_call
    ;   Kind = unknown_goal
    ).
site_cause(call(_, Index, _), program(Predicates), Kind, Reason) =>
    arg(Index, Predicates, #predicate{indicator:PI, kind:Callee}),
    call_cause(Callee, PI, Kind, Reason).

call_cause(builtin, _, builtin_call, none).
call_cause(opaque(Reason), _, foreign_call, Reason).
call_cause(tabled, PI, dynamic_call, tabled(PI)).
call_cause(open(How), PI, dynamic_call, Reason) :-
    Reason =.. [How, PI].

%!  reversed_site_path(+Goal, +Clause, -Reversed:list(integer)) is det.
%
%   Reversed has the argument positions that lead to Goal in the clause as written, the innermost
%   first. It shares its cells with the paths of the other goals.

reversed_site_path(head, #clause{source:Source}, Reversed) =>
    (   Source = written(_, _, (Left => _)),
        Left = (_, _)
    ->  Reversed = [1, 1]
    ;   Reversed = [1]
    ).
reversed_site_path(Goal, _, Reversed) =>
    goal_place(Goal, #at{path:Reversed}).
