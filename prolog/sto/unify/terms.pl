:- module(sto_unify_terms,
          [ must_be_finite/1,           % @Term
            fills_in/3,                 % ?Given, +Answer, @Question
            system_sides/3,             % +Equations, -Left, -Right
            variables_are_disjoint/2    % @A, @B
          ]).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(error), [type_error/2]).
:- use_module('../base/default_flags', [with_default_flags/1]).

/** <module> Looking at the user's terms without binding them
*/

%!  must_be_finite(@Term) is det.
%
%   @error type_error(acyclic_term, Term) if Term is cyclic.

must_be_finite(Term) :-
    (   acyclic_term(Term)
    ->  true
    ;   type_error(acyclic_term, Term)
    ).

%!  fills_in(?Given, +Answer, @Question) is semidet.
%
%   Unifies Given with Answer, unless that would bind a variable of Question. Each variable of
%   Answer occurs in Question.

fills_in(Given, Answer, Question) :-
    (   var(Given)
    ->  true
    ;   with_default_flags(subsumes_term(Given-Question, Answer-Question))
    ),
    Given = Answer.

%!  system_sides(+Equations:list, -Left, -Right) is det.
%
%   The equation Left = Right stands for the system Equations. It is the only member of Equations,
%   or else one step of decomposition turns it into Equations.

system_sides(Equations, Left, Right) :-
    (   Equations = [Only]
    ->  Only = (Left = Right)
    ;   maplist(equation_sides, Equations, Lefts, Rights),
        compound_name_arguments(Left, system, Lefts),
        compound_name_arguments(Right, system, Rights)
    ).

equation_sides(Left = Right, Left, Right).

%!  variables_are_disjoint(@A, @B) is semidet.
%
%   No variable occurs in both A and B. Takes time linear in their cells.

variables_are_disjoint(A, B) :-
    variable_count(A, InA),
    variable_count(B, InB),
    variable_count(A-B, InBoth),
    InBoth =:= InA + InB.

variable_count(Term, Count) :-
    term_variables(Term, Variables),
    length(Variables, Count).
