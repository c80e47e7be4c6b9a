:- module(ml_schemes, [same_type/2, generalise/3, instantiate/2]).
:- use_module(library(lists), [append/3]).

/** <module> Types and their schemes. A type variable is a Prolog variable.
*/

:- if(current_prolog_flag(checked_by_hand, true)).
same_type(A, B) :- unify_with_occurs_check(A, B), !.
:- else.
same_type(Type, Type) :- !.
:- endif.
same_type(A, B) :-
    throw(mismatch(A, B)).

% The variables of Open, the types of the enclosing parameters, are not quantified.
generalise(Open, Type, Scheme) :-
    term_variables(Open, Fixed),
    term_variables(Fixed-Type, All),
    append(Fixed, Quantified, All),
    (   Quantified == []
    ->  Scheme = mono(Type)
    ;   Scheme = poly(Fixed, Type)
    ).

instantiate(mono(Type), Type).
instantiate(poly(Fixed, General), Type) :-
    copy_term(Fixed-General, Fixed-Type).
