:- module(sto_nsto_pairs,
          [ side_shape/3,            % @Side, +Fresh, -Shape
            is_sto_pair/3,              % +Shape, @Side, @Term
            is_safe_side/1              % @Term
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module('../../base/native', []).
:- use_module('../sto_test', [is_sto/3]).
:- use_module('../terms', [system_sides/3]).

/** <module> The STO test for the unifications of a running program

The exact test reads both terms whole, which would make a walk down a list quadratic. But one side
mostly comes from the text of a clause, and most of its variables are _fresh_: they occur nowhere
else in the unification and are not bound yet. So the pair is first decomposed as far as that text
goes, and the equations that no run needs to reach the occurs check are left out: those with a
clash, with a ground side, or with a fresh variable for a side. Usually no equation is left.

The _shape_ of a side records what is known of the side before the run:

  | `linear`           | All its variables are fresh, so no unification with it is STO. |
  | `idle`             | It is a constant or a fresh variable. |
  | `arguments(Shapes)`| It is a compound whose arguments have these shapes. |
  | `unknown`          | Nothing is known. |
*/

%!  side_shape(@Side, +Fresh:list, -Shape) is det.
%
%   Fresh holds the fresh variables of Side, and perhaps others.

side_shape(Side, Fresh, Shape) :-
    term_variables(Fresh-Side, All),
    (   All == Fresh
    ->  Shape = linear
    ;   part_shape(Fresh, Side, Shape)
    ).

part_shape(Fresh, Part, Shape) :-
    (   compound(Part)
    ->  compound_name_arguments(Part, _, Arguments),
        maplist(part_shape(Fresh), Arguments, Shapes),
        Shape = arguments(Shapes)
    ;   var(Part),
        \+ is_among(Fresh, Part)
    ->  Shape = unknown
    ;   Shape = idle
    ).

%!  is_sto_pair(+Shape, @Side, @Term) is semidet.
%
%   Side = Term is subject to occurs check. Fails where the parts that matter are cyclic already,
%   since the notion is not defined for them.

is_sto_pair(Shape, Side, Term) :-
    Shape \== linear,
    open_parts(Shape, Side, Term, Parts, []),
    Parts \== [],
    \+ ( copy_term_nat(Parts, Copies), maplist(unify_sides, Copies) ),
    acyclic_term(Parts),
    system_sides(Parts, Lefts, Rights),
    is_sto(Lefts, Rights, []).

open_parts(idle, _, _, Parts, Parts).
open_parts(unknown, Side, Term, Parts, Tail) :-
    (   ( var(Side), Side == Term ; atomic(Side) ; ground(Term) )
    ->  Parts = Tail
    ;   Parts = [Side = Term|Tail]
    ).
open_parts(arguments(Shapes), Side, Term, Parts, Tail) :-
    (   var(Term)
    ->  Parts = [Side = Term|Tail]
    ;   compound(Term),
        compound_name_arity(Side, Name, Arity),
        compound_name_arity(Term, Name, Arity)
    ->  open_arguments(Shapes, 1, Side, Term, Parts, Tail)
    ;   Parts = Tail
    ).

open_arguments([], _, _, _, Parts, Parts).
open_arguments([Shape|Shapes], Index, Side, Term, Parts, Tail) :-
    arg(Index, Side, Left),
    arg(Index, Term, Right),
    open_parts(Shape, Left, Right, Parts, Middle),
    Next is Index + 1,
    open_arguments(Shapes, Next, Side, Term, Middle, Tail).

unify_sides(Left = Right) :-
    unify_with_occurs_check(Left, Right).

%!  is_safe_side(@Term) is semidet.
%
%   Term is ground, or small and linear. So by the NSTO Lemma, no unification of Term with a term
%   that shares no variable with it is STO.

is_safe_side(Term) :-
    (   ground(Term)
    ->  true
    ;   sto_native:is_small_term(Term),
        copy_term_nat(Term, Copy),
        term_variables(Copy, Variables),
        term_singletons(Copy, Singletons),
        length(Variables, Count),
        length(Singletons, Count)
    ).
