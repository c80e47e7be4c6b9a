:- module(sto_constraint,
          [ sto/1                           % ?Term
          ]).
:- use_module('../base/native', []).

/** <module> The constraint that keeps a term finite

A constrained variable has the attribute `sto_constraint`, ahead of all others, because hooks run in
the order of the attributes. sto/1 and attr_unify_hook/2 are foreign, and are defined in
c_src/swipl/constraint.cpp.
*/

%!  sto(?Term) is semidet.
%
%   Term is finite and stays so: a later unification that would make it cyclic fails. The variables
%   of any term that becomes part of Term inherit the constraint. Fails if Term is already cyclic.
%
%       ?- sto(X), X = f(Y).
%       X = f(Y),
%       sto(Y).
%
%       ?- sto(X), X = f(Y), Y = g(X).
%       false.
%
%   Only Term is protected: `sto(X), Y = t(X,Y)` succeeds. On one variable the check comes before
%   every other hook; library(sto/eager) extends that to all variables of a unification.

%   The foreign code calls this for a large term, and for a variable that has other attributes.

:- public constrain_any_term/1.

constrain_any_term(Term) :-
    acyclic_term(Term),
    term_variables(Term, Variables),
    constrain_variables(Variables).

constrain_variables([]).
constrain_variables([Variable|Variables]) :-
    constrain_variable(Variable),
    constrain_variables(Variables).

constrain_variable(Variable) :-
    (   get_attrs(Variable, Attributes)
    ->  (   Attributes = att(sto_constraint, _, _)
        ->  true
        ;   without_constraint(Attributes, Others),
            put_attrs(Variable, att(sto_constraint, [], Others))
        )
    ;   put_attr(Variable, sto_constraint, [])
    ).

without_constraint(att(sto_constraint, _, Rest), Others) =>
    Others = Rest.
without_constraint(att(Module, Value, Rest), Others) =>
    Others = att(Module, Value, More),
    without_constraint(Rest, More).
without_constraint(End, Others) =>
    Others = End.

attribute_goals(Variable) -->
    [sto_constraint:sto(Variable)].

% With `now`, the goal also runs when a saved state starts.
:- initialization((constrain_variable(Variable), prepare_hook(Variable)), now).
