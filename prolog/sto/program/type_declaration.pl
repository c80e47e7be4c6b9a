:- module(sto_type_declaration,
          [ check_type_declaration/2,   % @Name, @Alternatives
            check_type_size/1           % @Type
          ]).
:- autoload(library(apply), [maplist/2, maplist/3]).
:- autoload(library(error), [must_be/2, type_error/2, permission_error/3, resource_error/1]).
:- autoload(library(lists), [append/3]).
:- use_module('../base/goals', [goal_arguments/2, is_among/2]).
:- use_module('../base/tree_size', [has_at_most/2]).

/** <module> The shape of a type declaration

This is what can be checked when term_type/2 is read. The types that a declaration mentions may
come later, so types.pl looks them up on use.
*/

%!  check_type_declaration(@Name, @Alternatives) is det.
%
%   Raises an error unless term_type(Name, Alternatives) is well formed. Name has no module.

check_type_declaration(Name, Alternatives) :-
    check_name(Name),
    must_be(list, Alternatives),
    maplist(check_alternative(Name), Alternatives),
    check_constructors_differ(Name, Alternatives).

check_name(Name) :-
    must_be(acyclic, Name),
    must_be(callable, Name),
    term_variables(Name, Parameters),
    (   goal_arguments(Name, Arguments),
        Arguments == Parameters
    ->  true
    ;   refuse(type_name, Name, _, 'the parameters of a type must be distinct variables')
    ),
    functor(Name, Functor, Arity, _),
    (   reserved(Functor, Arity)
    ->  permission_error(redefine, built_in_type, Functor/Arity)
    ;   true
    ).

reserved(any, 0).
reserved(ground, 0).
reserved(list, 0).
reserved(list, 1).
reserved(nat, 0).
reserved(integer, 0).
reserved(integer_expression, 0).
reserved(number, 0).
reserved(atom, 0).
reserved(atomic, 0).
reserved(:, 2).

check_alternative(Name, Alternative) :-
    (   var(Alternative)
    ->  refuse(type_alternative, Alternative, Name, 'an alternative must have a constructor')
    ;   check_type_size(Alternative),
        goal_arguments(Alternative, Types),
        maplist(check_type(Name), Types)
    ).

check_type(Name, Type) :-
    (   var(Type)
    ->  (   goal_arguments(Name, Parameters),
            is_among(Parameters, Type)
        ->  true
        ;   refuse(type_parameter, Type, Name, 'a variable is not a parameter of the type')
        )
    ;   Type = Module:Plain
    ->  must_be(atom, Module),
        check_type(Name, Plain)
    ;   callable(Type)
    ->  goal_arguments(Type, Types),
        maplist(check_type(Name), Types)
    ;   refuse(term_type, Type, Name, 'the arguments of a constructor must be types')
    ).

% With one alternative for each constructor, the test whether one type includes another is exact and
% takes polynomial time.
check_constructors_differ(Name, Alternatives) :-
    sort(Alternatives, Distinct),
    maplist(constructor, Distinct, Constructors),
    msort(Constructors, Sorted),
    (   append(_, [Constructor, Next|_], Sorted),
        Constructor == Next
    ->  format(atom(Why), 'the constructor ~q starts more than one alternative', [Constructor]),
        refuse(deterministic_type, Name, Name, Why)
    ;   true
    ).

constructor(Alternative, Constructor) :-
    (   compound(Alternative)
    ->  compound_name_arity(Alternative, Functor, Arity),
        Constructor = Functor/Arity
    ;   Constructor = Alternative
    ).

refuse(Domain, Culprit, Name, Why) :-
    (   var(Name)
    ->  Message = Why
    ;   functor(Name, Functor, Arity, _),
        format(atom(Message), 'in the type ~q, ~w', [Functor/Arity, Why])
    ),
    throw(error(domain_error(Domain, Culprit), context(term_type/2, Message))).

%!  check_type_size(@Type) is det.
%
%   Raises an error if Type is cyclic, or too large to walk as a tree.

check_type_size(Type) :-
    (   \+ acyclic_term(Type)
    ->  type_error(acyclic_term, Type)
    ;   has_at_most(100_000, Type)
    ->  true
    ;   resource_error(type_size)
    ).
