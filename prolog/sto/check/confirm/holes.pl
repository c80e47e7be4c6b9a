:- module(sto_confirm_holes,
          [ open_holes/4,               % +Term, +Mark, +Depth, +Tally
            hole_mark/2,                % @Term, -Mark
            test_hole/2,                % +Hole, +Test
            ground_holes/1,             % +Term
            close_hole/2,               % +Run, +Hole
            guess_equal/2,              % +A, +B
            guess_instance/2,           % +General, +Specific
            guess_value/3,              % +Run, +Kind, +Hole
            copy_around_holes/2,        % +Term, -Copy
            knot/2,                     % +Term, :Goal
            sketch/2                    % +Query, -Sketch
          ]).
:- use_module(library(apply), [foldl/5, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(state).

/** <module> Holes: the parts of a query that are not chosen yet

A hole is an attributed variable. The program's own unifications fill it, and the variables of its
value become holes in turn. A hole has the mark of the entry's argument that it lies in: `+` if it must
end up ground, `-` if it may stay a variable, and `?` if that variable may also occur twice.

A _query_ is query(Arguments), with Mark-Term for each marked argument of an entry.
*/

:- meta_predicate knot(+, 0).

%   `tests` has the type tests, such as `atom` or `\+ compound`, that the hole's value must pass.

:- record(hole(mark:oneof([+, -, ?]), depth:nonneg, tests:list, tally:tally)).

%!  open_holes(+Term, +Mark:atom, +Depth:nonneg, +Tally) is det.
%
%   Each variable of Term becomes a hole, or gets Mark if that is stricter than its own.

open_holes(Term, Mark, Depth, Tally) :-
    term_variables(Term, Variables),
    open_each(Variables, #hole{mark:Mark, depth:Depth, tests:[], tally:Tally}).

open_each([], _).
open_each([Variable|Variables], Hole) :-
    (   get_attr(Variable, sto_confirm_holes, Own)
    ->  merged(Own, Hole, Merged),
        put_attr(Variable, sto_confirm_holes, Merged)
    ;   put_attr(Variable, sto_confirm_holes, Hole)
    ),
    open_each(Variables, Hole).

merged(#hole{mark:Mark1, depth:Depth1, tests:Tests1, tally:Tally},
       #hole{mark:Mark2, depth:Depth2, tests:Tests2},
       #hole{mark:Mark, depth:Depth, tests:Tests, tally:Tally}) :-
    Depth is max(Depth1, Depth2),
    (   ( Mark1 == (+) ; Mark2 == (-) )
    ->  Mark = Mark1
    ;   Mark = Mark2
    ),
    (   Tests2 == []
    ->  Tests = Tests1
    ;   append(Tests1, Tests2, All),
        sort(All, Tests),
        once(sample(Tests, _))
    ).

attr_unify_hook(Hole, Value) :-
    Hole = #hole{mark:Mark, depth:Depth, tests:Tests, tally:Tally},
    count_guess(Tally),
    (   var(Value)
    ->  open_each([Value], Hole)
    ;   passes(Tests, Value),
        (   compound(Value)
        ->  within_bound(Depth, Tally),
            Deeper is Depth + 1,
            open_holes(Value, Mark, Deeper, Tally)
        ;   true
        )
    ).

within_bound(Depth, Tally) :-
    Tally = #tally{depth:Bound},
    (   Depth < Bound
    ->  true
    ;   nb_setarg(3, Tally, true),
        fail
    ).

passes([], _).
passes([Test|Tests], Value) :-
    (   Test = (\+ Negated)
    ->  \+ call(Negated, Value)
    ;   call(Test, Value)
    ),
    passes(Tests, Value).

sample(Tests, Value) :-
    member(Value, [a, 0, f(a), [], 1.0, "a", _]),
    passes(Tests, Value).

%!  hole_mark(@Term, -Mark:atom) is semidet.

hole_mark(Term, Mark) :-
    get_attr(Term, sto_confirm_holes, #hole{mark:Mark}).

%!  test_hole(+Hole, +Test) is semidet.
%
%   Guesses that Hole passes Test, which is the name of a type test, or `\+ Name`.

test_hole(Variable, Test) :-
    get_attr(Variable, sto_confirm_holes, Hole),
    Hole = #hole{tests:Tests, tally:Tally},
    (   Tests \== [],
        forall(sample(Tests, Value), passes([Test], Value))
    ->  true
    ;   merged(Hole, #hole{mark:(-), depth:0, tests:[Test]}, Tested),
        put_attr(Variable, sto_confirm_holes, Tested),
        count_guess(Tally)
    ).

%!  ground_holes(+Term) is semidet.
%
%   Guesses that Term is ground. Fails if it has a variable that is no hole.

ground_holes(Term) :-
    term_variables(Term, Variables),
    maplist(ground_hole, Variables).

ground_hole(Variable) :-
    get_attr(Variable, sto_confirm_holes, #hole{mark:Mark, tally:Tally}),
    (   Mark == (+)
    ->  true
    ;   open_holes(Variable, +, 0, Tally),
        count_guess(Tally)
    ).

%!  close_hole(+Run, +Hole) is semidet.
%
%   Guesses that the query has a variable in place of Hole. What the program binds that variable to
%   later is no part of the query.

close_hole(#run{mode:explore(Query, _)}, Hole) :-
    get_attr(Hole, sto_confirm_holes, #hole{mark:Mark, tests:Tests, tally:Tally}),
    Mark \== (+),
    passes(Tests, _),
    count_guess(Tally),
    del_attr(Hole, sto_confirm_holes),
    Query = query(Arguments),
    term_attvars(Arguments, Others),
    copy_term_nat(Others-Arguments, Others-Apart),
    setarg(1, Query, Apart).

%!  guess_equal(+A, +B) is semidet.
%
%   Guesses that the query makes A and B identical.

guess_equal(A, B) :-
    unifiable(A, B, Bindings),
    term_variables(Bindings, Variables),
    (   maplist(may_repeat, Variables)
    ->  true
    ;   ground_holes(Variables)
    ),
    unify_with_occurs_check(A, B).

may_repeat(Variable) :-
    hole_mark(Variable, ?).

%!  guess_instance(+General, +Specific) is semidet.
%
%   Guesses that the query makes Specific an instance of General, and unifies the two.

guess_instance(General, Specific) :-
    term_variables(Specific, Variables),
    include(is_plain, Variables, Plain),
    unify_with_occurs_check(General, Specific),
    term_variables(Plain, Still),
    Still == Plain.

is_plain(Variable) :-
    \+ attvar(Variable).

%!  guess_value(+Run, +Kind:atom, +Hole) is nondet.
%
%   Fills Hole with a few small values of the Kind that a built-in needs.

guess_value(#run{dice:Dice, tally:Tally}, Kind, Hole) :-
    nb_setarg(3, Tally, true),
    values(Kind, Values),
    rotated_member(Dice, Values, Hole).

values(number, [1, 2, 0, 3]).
values(text, [a, b]).
values(list, [[], [_], [_, _]]).
values(term, [a, f(_), f(_), g(_, _)]).
values(goal, [true, _ = _]).

%!  copy_around_holes(+Term, -Copy) is det.
%
%   As copy_term/2 will copy Term once its holes are filled: those that end up ground stay.

copy_around_holes(Term, Copy) :-
    term_attvars(Term, Holes),
    include(ends_up_ground, Holes, Kept),
    copy_term_nat(Kept-Term, Kept-Copy).

ends_up_ground(Hole) :-
    get_attr(Hole, sto_confirm_holes, #hole{mark:Mark, tests:Tests}),
    (   Mark == (+)
    ->  true
    ;   \+ passes(Tests, _)
    ).

%!  knot(+Term, :Goal) is nondet.
%
%   Fills the `?` holes of Term so that Goal, which unifies parts of Term, is likely to close a cycle.
%   If Goal would put one variable at two places in those holes, they get X at one and f(X) at the other.

knot(Term, Goal) :-
    term_attvars(Term, Attributed),
    include(may_repeat, Attributed, Holes),
    Holes \== [],
    copy_term_nat(Holes-Goal, Values-Copy),
    once(Copy),
    has_at_most(64, Values),
    phrase(linear(Values, Linear), Occurrences),
    once(( select(Variable-Inner, Occurrences, Others),
           member(Same-Outer, Others),
           Same == Variable
         )),
    (   Outer = f(Inner)
    ;   Inner = f(Outer)
    ),
    maplist(fill_freely, Holes, Linear).

fill_freely(Hole, Value) :-
    del_attr(Hole, sto_confirm_holes),
    Hole = Value.

% Linear is Term with a new variable for each occurrence of one. The list has Old-New for each.
linear(Term, Linear) -->
    (   { var(Term) }
    ->  [Term-Linear]
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Arguments) },
        foldl(linear, Arguments, Parts),
        { compound_name_arguments(Linear, Name, Parts) }
    ;   { Linear = Term }
    ).

%!  sketch(+Query, -Sketch:list(pair)) is semidet.
%
%   Sketch is a copy of the arguments of Query that fits their marks. A hole that cannot stay a variable
%   has a constant, which differs from the others where that is possible. Fails if Query is large.

sketch(query(Arguments), Sketch) :-
    has_at_most(400, Arguments),
    term_attvars(Arguments, Holes),
    copy_term_nat(Holes-Arguments, Values-Copy),
    foldl(settle, Holes, Values, 0, _),
    maplist(fitted, Copy, Sketch).

settle(Hole, Value, Count, Next) :-
    (   ends_up_ground(Hole)
    ->  get_attr(Hole, sto_confirm_holes, #hole{tests:Tests}),
        once(sample(Tests, Sample)),
        (   Sample == a
        ->  Code is 0'a + (Count + 23) mod 26,
            char_code(Value, Code),
            Next is Count + 1
        ;   Value = Sample,
            Next = Count
        )
    ;   Next = Count
    ).

fitted((+)-Term, (+)-Term) :-
    term_variables(Term, Variables),
    maplist(=(a), Variables).
fitted((-)-Term, (-)-Linear) :-
    phrase(linear(Term, Linear), _).
fitted((?)-Term, (?)-Term).
