:- module(sto_unify_matching,
          [ matching_solves/2,          % @A, @B
            iterated_matching_solves/2  % @A, @B
          ]).
:- use_module(library(apply), [foldl/5, foldl/6, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, select/3]).
:- use_module(library(nb_set), [add_nb_set/2, add_nb_set/3, empty_nb_set/1]).
:- use_module(library(ordsets), [ord_intersection/3]).
:- use_module(library(pairs),
              [group_pairs_by_key/2, pairs_keys/2, pairs_keys_values/3, pairs_values/2]).
:- use_module(terms, [must_be_finite/1, variables_are_disjoint/2, without_occurs_check/1]).

/** <module> Solvability by matching

Definitions 7 and 13 of Apt and Etalle, _On the Unification Free Prolog Programs_. Both speak of
terms that share no variable, and hold of any such terms that do not unify. The work is done on a
copy without attributes.
*/

%!  matching_solves(@A, @B) is semidet.
%
%   A and B share no variable, and if they unify then one is an instance of the other.

matching_solves(A, B) :-
    solvable(one_match, A, B).

%!  iterated_matching_solves(@A, @B) is semidet.
%
%   A and B share no variable, and if they unify then the equations between their arguments can be
%   solved in groups, each by a match, and each with disjoint sides when its turn comes.

iterated_matching_solves(A, B) :-
    solvable(several_matches, A, B).

solvable(Method, A, B) :-
    must_be_finite(A),
    must_be_finite(B),
    variables_are_disjoint(A, B),
    \+ \+ without_occurs_check(( copy_term_nat(A-B, Left-Right),
                                 (   \+ ( Left = Right, acyclic_term(Left) )
                                 ->  true
                                 ;   call(Method, Left, Right)
                                 )
                               )).

one_match(Left, Right) :-
    (   subsumes_term(Left, Right)
    ->  true
    ;   subsumes_term(Right, Left)
    ).

several_matches(Left, Right) :-
    (   one_match(Left, Right)
    ->  true
    ;   compound_name_arguments(Left, _, Lefts),
        compound_name_arguments(Right, _, Rights),
        foldl(numbered_equation, Lefts, Rights, Equations, 1, _),
        empty_nb_set(Failed),
        solve_parts(Equations, Failed)
    ).

numbered_equation(Left, Right, Number-(Left-Right), Number, Next) :-
    Next is Number + 1.

solve_parts(Equations, Failed) :-
    independent_parts(Equations, Parts),
    forall(member(Part, Parts), solve(Part, Failed)).

independent_parts(Equations, Parts) :-
    maplist(term_variables, Equations, VariableLists),
    copy_term(VariableLists, Copies),
    maplist(alias_all, Copies, Keys),
    numbervars(Keys, 0, _),
    pairs_keys_values(Pairs, Keys, Equations),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, Parts).

alias_all(Variables, Key) :-
    maplist(=(Key), Variables).

% The order matters: X = c spoils the match f(X,Y) = f(Z,d). But solving a set of equations has the
% same effect in any order, so the numbers of those that are left identify a state.
solve(Equations, Failed) :-
    pairs_keys(Equations, State),
    \+ add_nb_set(State, Failed, false),
    (   without_harmless(Equations, Harder),
        (   Harder == []
        ->  true
        ;   \+ has_lost_cause(Harder),
            solve_group(Harder, Rest),
            solve_parts(Rest, Failed)
        )
    ->  true
    ;   add_nb_set(State, Failed),
        fail
    ).

% A match that binds only variables of its own equation can spoil no other.
without_harmless(Equations, Harder) :-
    maplist(variables_of_sides, Equations, Variables),
    copy_term(Variables, Marks),
    maplist(mark_variables, Marks),
    foldl(keep_unless_harmless, Equations, Marks, Harder, []).

variables_of_sides(_-(Left-Right), sides(InLeft, InRight, InBoth)) :-
    term_variables(Left, InLeft),
    term_variables(Right, InRight),
    term_variables(InLeft-InRight, InBoth).

mark_variables(sides(_, _, Marks)) :-
    maplist(mark, Marks).

mark(Mark), var(Mark) => Mark = seen(_).
mark(seen(Again)) => Again = true.

keep_unless_harmless(Equation, sides(InLeft, InRight, _), Harder, Tail) :-
    Equation = _-(Left-Right),
    (   (   maplist(is_seen_once, InLeft),
            is_match(Left, Right)
        ;   maplist(is_seen_once, InRight),
            is_match(Right, Left)
        )
    ->  Harder = Tail
    ;   Harder = [Equation|Tail]
    ).

is_seen_once(seen(Again)) :-
    var(Again).

is_match(Pattern, Instance) :-
    variables_are_disjoint(Pattern, Instance),
    subsumes_term(Pattern, Instance).

% Some equation has no match, however far the others instantiate it.
has_lost_cause(Equations) :-
    pairs_values(Equations, Sides),
    select(Left-Right, Sides, Others),
    copy_term(Left-Right, LeftNow-RightNow),
    common_variables(Left, Right, Common),
    pairs_keys_values(Others, Same, Same),
    \+ ( ground(Common),
         (   subsumes_term(LeftNow, Right)
         ;   subsumes_term(RightNow, Left)
         )
       ).

common_variables(Left, Right, Common) :-
    term_variables(Left, InLeft),
    term_variables(Right, InRight),
    sort(InLeft, LeftSet),
    sort(InRight, RightSet),
    ord_intersection(LeftSet, RightSet, Common).

% Larger groups come first.
solve_group(Equations, Rest) :-
    member(Direction, [forward, backward]),
    group(Equations, Direction, []-[], Patterns-Instances, Rest),
    Patterns \== [],
    Patterns = Instances.

group([], _, Group, Group, []).
group([Equation|Equations], Direction, Patterns-Instances, Group, Rest) :-
    Equation = _-Sides,
    (   directed(Direction, Sides, Pattern, Instance),
        is_match([Pattern|Patterns], [Instance|Instances]),
        group(Equations, Direction, [Pattern|Patterns]-[Instance|Instances], Group, Rest)
    ;   Rest = [Equation|Others],
        group(Equations, Direction, Patterns-Instances, Group, Others)
    ).

directed(forward, Left-Right, Left, Right).
directed(backward, Left-Right, Right, Left).
