:- module(sto_nsto_heads,
          [ is_left_to_engine/1,        % +Goal
            next_clause/4,              % +Clauses, @Goal, -Next, -Later
            head_matches/3              % +Template, ?Head, @Goal
          ]).
:- use_module('../../base/compat', [predicate_attribute/3, predicate_wrappers/2]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module('../../base/record').
:- use_module(clauses, []).
:- use_module(pairs, [is_safe_side/1, is_sto_pair/3]).

/** <module> Which clauses call_nsto/1 tries for a goal
*/

%!  is_left_to_engine(+Goal:pair) is semidet.
%
%   Goal calls a predicate of many facts, and no fact can be STO with Goal. So the engine can run
%   Goal, with its own indexes.

is_left_to_engine(Module:Goal) :-
    predicate_attribute(Module:Goal, number_of_rules, 0),
    predicate_attribute(Module:Goal, number_of_clauses, Count),
    Count > 8,
    predicate_wrappers(Module:Goal, []),
    is_safe_side(Goal).

%!  next_clause(+Clauses:list, @Goal, -Next:nsto_clause, -Later:list) is semidet.
%
%   Next is the first of Clauses whose head may unify with Goal, or is STO with Goal.

next_clause([Clause|Clauses], Goal, Next, Later) :-
    (   matters(Clause, Goal)
    ->  Next = Clause,
        Later = Clauses
    ;   next_clause(Clauses, Goal, Next, Later)
    ).

matters(#nsto_clause{head:Head, neck:Neck}, Goal) :-
    (   Neck = unify(Shape, Key)
    ->  (   unifiable(Key, Goal, _)
        ->  true
        ;   is_sto_pair(Shape, Head, Goal)
        )
    ;   true
    ).

%!  head_matches(+Template:callable, ?Head:callable, @Goal) is semidet.
%
%   Head is a new copy of Template, the head of a => rule, and is bound so that it equals Goal.
%   Unlike subsumes_term/2, this reads Goal no deeper than Template goes.

head_matches(Template, Head, Goal) :-
    matches(Template, Head, Goal, [], _).

% Seen holds the variables of Template that have been matched.
matches(Template, Copy, Term, Seen0, Seen) :-
    (   compound(Template)
    ->  compound(Term),
        compound_name_arity(Template, Name, Arity),
        compound_name_arity(Term, Name, Arity),
        match_arguments(Arity, Template, Copy, Term, Seen0, Seen)
    ;   var(Template),
        \+ is_among(Seen0, Template)
    ->  Copy = Term,
        Seen = [Template|Seen0]
    ;   Copy == Term,
        Seen = Seen0
    ).

match_arguments(Index, Template, Copy, Term, Seen0, Seen) :-
    (   Index =:= 0
    ->  Seen = Seen0
    ;   arg(Index, Template, A),
        arg(Index, Copy, B),
        arg(Index, Term, C),
        matches(A, B, C, Seen0, Seen1),
        Before is Index - 1,
        match_arguments(Before, Template, Copy, Term, Seen1, Seen)
    ).
