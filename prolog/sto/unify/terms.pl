:- module(sto_unify_terms,
          [ must_be_finite/1,           % @Term
            fills_in/3,                 % ?Pattern, +Answer, @Question
            system_sides/3,             % +Equations, -Left, -Right
            variables_are_disjoint/2,   % @A, @B
            without_occurs_check/1      % :Goal
          ]).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(error), [type_error/2]).

/** <module> Looking at the user's terms without binding them
*/

:- meta_predicate without_occurs_check(0).

%!  must_be_finite(@Term) is det.
%
%   @error type_error(acyclic_term, Term) if Term is cyclic.

must_be_finite(Term) :-
    (   acyclic_term(Term)
    ->  true
    ;   type_error(acyclic_term, Term)
    ).

%!  fills_in(?Pattern, +Answer, @Question) is semidet.
%
%   Unifies Pattern with Answer, unless that would bind a variable of Question. All variables of
%   Answer are among those.

fills_in(Pattern, Answer, Question) :-
    (   var(Pattern)
    ->  true
    ;   without_occurs_check(subsumes_term(Pattern-Question, Answer-Question))
    ),
    Pattern = Answer.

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
%   No variable occurs in both. Takes time linear in their cells.

variables_are_disjoint(A, B) :-
    variable_count(A, InA),
    variable_count(B, InB),
    variable_count(A-B, InBoth),
    InBoth =:= InA + InB.

variable_count(Term, Count) :-
    term_variables(Term, Variables),
    length(Variables, Count).

%!  without_occurs_check(:Goal) is semidet.
%
%   Runs Goal once with the flag `occurs_check` off. The caller's setting would make linear work
%   quadratic, or raise an error in a unification that is only a test.

without_occurs_check(Goal) :-
    current_prolog_flag(occurs_check, Setting),
    (   Setting == false
    ->  once(Goal)
    ;   setup_call_cleanup(set_prolog_flag(occurs_check, false),
                           once(Goal),
                           set_prolog_flag(occurs_check, Setting))
    ).
