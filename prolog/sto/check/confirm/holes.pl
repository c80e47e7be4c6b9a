:- module(sto_confirm_holes,
          [ open_holes/3,               % +Term, +Mark, +Tally
            wrap_in_hole/2,             % +Hole, +Inner
            hole_mark/2,                % @Term, -Mark
            hole_constant/2,            % +Hole, -Constant
            test_hole/2,                % +Hole, +Test
            ground_holes/1,             % +Term
            close_hole/2,               % +Run, +Hole
            guess_equal/3,              % +Run, +A, +B
            guess_instance/2,           % +General, +Specific
            guess_value/3,              % +Run, +Kind, +Hole
            copy_around_holes/2,        % +Term, -Copy
            remembered/4,               % +Term, +Run, -Copy, -Origin
            recalled/2                  % +Origin, +Run
          ]).
:- use_module(library(apply), [exclude/3, include/3, maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(dice, [rotated/3]).
:- use_module(state).

/** <module> Holes: the parts of a query that are not chosen yet

A hole is an attributed variable. The program's own unifications fill it, and the variables of its
value become holes in turn. A hole has the mark of the entry's argument that it lies in: `+` if it
must end up ground, `-` if it may stay a variable, and `?` if that variable may also occur twice.
*/

%   `tests` has the type tests, such as `atom` or `\+ compound`, that the hole's value must pass.
%   `inner` is `none`, or inner(Term) if Term must be a part of the value.

:- record(hole(mark:oneof([+, -, ?]), tests:list, inner:callable, tally:tally)).

%!  open_holes(+Term, +Mark:atom, +Tally) is semidet.
%
%   Each variable of Term becomes a hole, or gets Mark if that is stricter than its own.

open_holes(Term, Mark, Tally) :-
    term_variables(Term, Variables),
    open_each(Variables, #hole{mark:Mark, tests:[], inner:none, tally:Tally}).

open_each([], _).
open_each([Variable|Variables], Hole) :-
    (   get_attr(Variable, sto_confirm_holes, Own)
    ->  merged(Own, Hole, Merged),
        put_attr(Variable, sto_confirm_holes, Merged)
    ;   put_attr(Variable, sto_confirm_holes, Hole)
    ),
    open_each(Variables, Hole).

merged(#hole{mark:Mark1, tests:Tests1, inner:Inner1, tally:Tally},
       #hole{mark:Mark2, tests:Tests2, inner:Inner2},
       #hole{mark:Mark, tests:Tests, inner:Inner, tally:Tally}) :-
    (   ( Mark1 == (+) ; Mark2 == (-) )
    ->  Mark = Mark1
    ;   Mark = Mark2
    ),
    ( Inner1 == none -> Inner = Inner2 ; Inner = Inner1 ),
    (   Tests2 == []
    ->  Tests = Tests1
    ;   append(Tests1, Tests2, All),
        sort(All, Tests),
        once(sample(Tests, _))
    ).

%!  wrap_in_hole(+Hole, +Inner) is det.
%
%   Hole will become a compound term of the program's choice, with Inner in it.

wrap_in_hole(Variable, Inner) :-
    get_attr(Variable, sto_confirm_holes, #hole{mark:Mark, tally:Tally}),
    open_holes(Inner, Mark, Tally),
    put_attr(Variable, sto_confirm_holes,
             #hole{mark:Mark, tests:[compound], inner:inner(Inner), tally:Tally}).

attr_unify_hook(Hole, Value) :-
    Hole = #hole{mark:Mark, tests:Tests, inner:Inner, tally:Tally},
    count_guess(Tally),
    (   var(Value)
    ->  open_each([Value], Hole)
    ;   passes(Tests, Value),
        (   compound(Value)
        ->  take_room(Tally),
            place_inner(Inner, Value, Tally),
            open_holes(Value, Mark, Tally)
        ;   true
        )
    ).

take_room(Tally) :-
    Tally = #tally{room:Room},
    (   succ(Less, Room)
    ->  setarg(#tally/room, Tally, Less)
    ;   nb_setarg(#tally/bounded, Tally, true),
        fail
    ).

place_inner(none, _, _).
place_inner(inner(Inner), Value, #tally{dice:Dice}) :-
    term_variables(Value, Variables),
    rotated(Dice, Variables, Rotated),
    member(Variable, Rotated),
    unify_with_occurs_check(Variable, Inner).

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

%!  hole_constant(+Hole, -Constant) is semidet.
%
%   Hole cannot stay a variable, and Constant is a ground term that it may hold: `a` if any atom
%   will do.

hole_constant(Hole, Constant) :-
    get_attr(Hole, sto_confirm_holes, #hole{mark:Mark, tests:Tests}),
    \+ ( Mark \== (+), passes(Tests, _) ),
    once(sample(Tests, Constant)).

%!  test_hole(+Hole, +Test) is semidet.
%
%   Guesses that Hole passes Test, which is the name of a type test, or `\+ Name`.

test_hole(Variable, Test) :-
    get_attr(Variable, sto_confirm_holes, Hole),
    Hole = #hole{mark:Mark, tests:Tests, tally:Tally},
    (   \+ ( sample(Tests, Value), \+ ( var(Value), Mark == (+) ), \+ passes([Test], Value) )
    ->  true
    ;   merged(Hole, #hole{mark:(-), tests:[Test], inner:none}, Tested),
        count_guess(Tally),
        put_attr(Variable, sto_confirm_holes, Tested)
    ).

%!  ground_holes(+Term) is semidet.
%
%   Guesses that Term is ground. Fails if it has a variable that is no hole.

ground_holes(Term) :-
    term_variables(Term, Variables),
    maplist(attvar, Variables),
    maplist(ground_hole, Variables).

ground_hole(Variable) :-
    get_attr(Variable, sto_confirm_holes, #hole{mark:Mark, tally:Tally}),
    (   Mark == (+)
    ->  true
    ;   count_guess(Tally),
        open_holes(Variable, +, Tally)
    ).

%!  close_hole(+Run, +Hole) is semidet.
%
%   Guesses that the query has a variable in place of Hole. What the program binds that variable to
%   later is no part of the query.

close_hole(#run{query:Query}, Hole) :-
    \+ hole_constant(Hole, _),
    hole_mark(Hole, Mark),
    Query = #query{arguments:Arguments, closed:Closed, tally:Tally},
    count_guess(Tally),
    del_attr(Hole, sto_confirm_holes),
    term_variables(Arguments, Variables),
    exclude(==(Hole), Variables, Others),
    copy_term_nat(Others-Hole-Arguments, Others-Twin-Apart),
    setarg(#query/arguments, Query, Apart),
    (   Mark == (?)
    ->  setarg(#query/closed, Query, [Hole-Twin|Closed])
    ;   true
    ).

%!  guess_equal(+Run, +A, +B) is semidet.
%
%   Guesses that the query makes A and B identical.

guess_equal(Run, A, B) :-
    unifiable(A, B, Bindings),
    term_variables(Bindings, Variables),
    (   maplist(may_repeat, Variables)
    ->  unify_with_occurs_check(A, B)
    ;   ground_holes(Variables)
    ->  unify_with_occurs_check(A, B)
    ;   maplist(one_variable(Run), Bindings)
    ).

may_repeat(Variable) :-
    hole_mark(Variable, ?).

one_variable(Run, A = B) :-
    twin(Run, A, Twin),
    twin(Run, B, Twin),
    Run = #run{tally:Tally},
    count_guess(Tally),
    A = B.

twin(Run, Variable, Twin) :-
    var(Variable),
    (   may_repeat(Variable)
    ->  close_hole(Run, Variable)
    ;   true
    ),
    Run = #run{query: #query{closed:Closed}},
    member(Own-Found, Closed),
    Own == Variable,
    !,
    Twin = Found.

%!  guess_instance(+General, +Specific) is semidet.
%
%   Guesses that the query makes Specific an instance of General, and unifies the two.

guess_instance(General, Specific) :-
    term_variables(Specific, Variables),
    exclude(attvar, Variables, Plain),
    unify_with_occurs_check(General, Specific),
    term_variables(Plain, Still),
    Still == Plain.

%!  guess_value(+Run, +Kind:atom, +Hole) is nondet.
%
%   Fills Hole with a few small values of the Kind that a built-in needs.

guess_value(Run, Kind, Hole) :-
    Run = #run{tally:Tally},
    nb_setarg(#tally/bounded, Tally, true),
    values(Kind, Values),
    guess_member(Run, Values, Hole).

values(number, [1, 0, 2, 1, 3, 0]).
values(text, [a, b]).
values(list, [[], [_], [_, _]]).
values(term, [a, f(_), g(_, _)]).
values(goal, [true, _ = _]).

%!  copy_around_holes(+Term, -Copy) is det.
%
%   As copy_term/2, but holes that may hold more than a new variable stay themselves. So what the
%   program later finds out about the copy still fills the query.

copy_around_holes(Term, Copy) :-
    term_attvars(Term, Holes),
    include(outlasts_copy, Holes, Kept),
    copy_term_nat(Kept-Term, Kept-Copy).

outlasts_copy(Hole) :-
    (   may_repeat(Hole)
    ->  true
    ;   hole_constant(Hole, _)
    ).

%!  remembered(+Term, +Run, -Copy, -Origin) is det.
%!  recalled(+Origin, +Run) is semidet.
%
%   Copy is Term without holes, to be kept past backtracking together with Origin, a copy of the
%   query. recalled/2 gives Copy its holes back. It fails if a guess that led to Term has since been
%   undone, for then the present query would not have made Term.

remembered(Term, #run{query:Query}, Copy, Origin) :-
    (   Query = #query{arguments:Arguments}
    ->  copy_term_nat(Term-arguments(Arguments), Copy-Origin)
    ;   copy_term(Term, Copy),
        Origin = none
    ).

recalled(none, _).
recalled(arguments(Then), #run{query: #query{arguments:Arguments}}) :-
    copy_around_holes(Arguments, Now),
    subsumes_term(Then, Now),
    Then = Now.
