:- module(sto_confirm_sketch,
          [ query_sketch/2,             % +Query, -Sketch
            knot/3,                     % +A, +B, +Query
            sketch_arguments/3,         % +Sketch, +Marks, -Arguments
            name_constant/3,            % -Name, +Count, -Next
            has_dict/1,                 % @Term
            linear_term/2               % +Term, -Linear
          ]).
:- use_module(library(apply),
              [foldl/4, foldl/5, include/3, maplist/2, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, select/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(holes, [hole_constant/2, hole_mark/2]).
:- use_module(state).

/** <module> From the query of a dive to arguments that can be replayed

A _sketch_ is sketch(Terms, Names). Terms is a copy of the arguments of a query, which need not fit
the entry's marks yet. Names has the variables of Terms that must become constants.
*/

%!  query_sketch(+Query, -Sketch) is semidet.
%
%   Fails if Query is large.

query_sketch(#query{arguments:Arguments}, sketch(Terms, Names)) :-
    has_at_most(400, Arguments),
    term_attvars(Arguments, Holes),
    copy_term_nat(Holes-Arguments, Values-Terms),
    foldl(settle, Holes, Values, Names, []).

settle(Hole, Value) -->
    (   { hole_constant(Hole, Constant) }
    ->  ( { Constant == a } -> [Value] ; { Value = Constant } )
    ;   []
    ).

%!  knot(+A, +B, +Query) is nondet.
%
%   Fills `?` holes of A and B so that unifying the two is likely to close a cycle.

knot(A, B, #query{closed:Closed}) :-
    term_attvars(A-B, Attributed),
    include(may_repeat, Attributed, Holes),
    Holes \== [],
    copy_term_nat(Holes-Closed-A-B, Values-Copies-C-D),
    unify_with_occurs_check(C, D),
    has_at_most(64, Values),
    phrase(linear(Values, Linear), Occurrences),
    (   once(( select(Variable-Inner, Occurrences, Others),
               member(Same-Outer, Others),
               Same == Variable
             )),
        tie(Inner, Outer)
    ;   once(( nth1(Position, Copies, Variable-_),
               member(Same-Outer, Occurrences),
               Same == Variable
             )),
        nth1(Position, Closed, _-Twin),
        Outer = f(Twin)
    ),
    maplist(fill_freely, Holes, Linear).

may_repeat(Variable) :-
    hole_mark(Variable, ?).

% The last pair closes a cycle even if the program renames its two terms apart.
tie(X, f(X)).
tie(f(X), X).
tie(g(X, X), g(Y, f(Y))).

fill_freely(Hole, Value) :-
    del_attr(Hole, sto_confirm_holes),
    Hole = Value.

%!  has_dict(@Term) is semidet.
%
%   A change to an arbitrary subterm of Term might make a dict that the engine cannot handle.

has_dict(Term) :-
    sub_term(Part, Term),
    is_dict(Part),
    !.

%!  linear_term(+Term, -Linear) is det.
%
%   Linear is Term with a new variable for each occurrence of one.

linear_term(Term, Linear) :-
    phrase(linear(Term, Linear), _).

% The list has Old-New for each occurrence.
linear(Term, Linear) -->
    (   { var(Term) }
    ->  [Term-Linear]
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Arguments) },
        foldl(linear, Arguments, Parts),
        { compound_name_arguments(Linear, Name, Parts) }
    ;   { Linear = Term }
    ).

%!  sketch_arguments(+Sketch, +Marks:list(atom), -Arguments:list) is multi.
%
%   Arguments fit Marks. A dive cannot tell an input from an output, nor a part that was never
%   looked at from one that must be a variable. So there are a few readings, the most concrete
%   first.

sketch_arguments(sketch(Terms, Names), Marks, Arguments) :-
    term_singletons(Terms, Singletons),
    member(Reading, [concrete, unrepeated, open, without_last]),
    (   Reading == without_last
    ->  append(Front, [Last], Terms),
        nonvar(Last),
        append(Front, [_], Read)
    ;   Read = Terms
    ),
    foldl(constants(Reading, Singletons), Marks, Read, Wanted, Names),
    term_variables(Wanted, Variables),
    close_lists(Variables, Singletons, Read),
    term_variables(Read, Ordered),
    include(is_among(Variables), Ordered, Named),
    foldl(name_constant, Named, 0, _),
    maplist(fitted, Marks, Read, Arguments).

% The list has the variables of Term that this reading turns into constants.
constants(Reading, Singletons, Mark, Term) -->
    { term_variables(Term, Variables),
      partition(is_among(Singletons), Variables, Single, Repeated)
    },
    (   { Mark == (+) }
    ->  [Variables]
    ;   ( { Reading == concrete, nonvar(Term) } -> [Single] ; [] ),
        ( { Reading \== open, Mark == (-) } -> [Repeated] ; [] )
    ).

close_lists(Variables, Singletons, Terms) :-
    maplist(close_list(Variables, Singletons), Terms).

close_list(Variables, Singletons, Term) :-
    (   compound(Term)
    ->  (   Term = [_|Tail],
            var(Tail),
            is_among(Variables, Tail),
            is_among(Singletons, Tail)
        ->  Tail = []
        ;   true
        ),
        compound_name_arguments(Term, _, Arguments),
        close_lists(Variables, Singletons, Arguments)
    ;   true
    ).

fitted(Mark, Term, Argument) :-
    (   Mark == (-)
    ->  linear_term(Term, Argument)
    ;   Argument = Term
    ).

%!  name_constant(-Name:atom, +Count:nonneg, -Next:positive_integer) is det.
%
%   Name is x, y, z, a and so on, as Count goes up from 0.

name_constant(Name, Count, Next) :-
    Code is 0'a + (Count + 23) mod 26,
    char_code(Name, Code),
    Next is Count + 1.
