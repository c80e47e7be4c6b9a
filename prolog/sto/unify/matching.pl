:- module(sto_unify_matching,
          [ matching_solves/2,          % @A, @B
            iterated_matching_solves/2  % @A, @B
          ]).
:- use_module(library(apply), [foldl/5, foldl/6, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, select/3]).
:- use_module(library(nb_set), [add_nb_set/2, add_nb_set/3, empty_nb_set/1]).
:- use_module(library(ordsets), [ord_intersection/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3, pairs_values/2]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('../base/record').
:- use_module(terms, [must_be_finite/1, variables_are_disjoint/2]).

/** <module> Solvability by matching

Definitions 7 and 13 of Apt and Etalle, _On the Unification Free Prolog Programs_. Both speak of
terms that share no variable, and hold of any such terms that do not unify. The work is done on a
copy without attributes.
*/

%   The equation between the arguments at `position` of the two terms.

:- record(argument_pair(position:positive_integer, left:any, right:any)).

%   Equations that one match solves together: the list `general` subsumes the list `specific`.

:- record(match_group(general:list, specific:list)).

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
    copy_term_nat(A-B, Left-Right),
    with_default_flags(\+ ( unify_finitely(Left, Right), \+ call(Method, Left, Right) )).

unify_finitely(Left, Right) :-
    \+ \+ ( Left = Right, acyclic_term(Left) ).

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

numbered_equation(Left, Right, Equation, Position, Next) :-
    Equation = #argument_pair{position:Position, left:Left, right:Right},
    Next is Position + 1.

position(#argument_pair{position:Position}, Position).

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
% same effect in any order, so the positions of the unsolved equations identify a state. Failed is
% the set of the states that have no solution.
solve(Equations, Failed) :-
    maplist(position, Equations, State),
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

% A match that binds only variables of its own equation can spoil no other match. Harder holds the
% equations that have no such match.
without_harmless(Equations, Harder) :-
    maplist(variables_of_sides, Equations, Variables),
    copy_term(Variables, Marks),
    maplist(mark_variables, Marks),
    foldl(keep_unless_harmless, Equations, Marks, Harder, []).

variables_of_sides(#argument_pair{left:Left, right:Right}, sides(InLeft, InRight, InBoth)) :-
    term_variables(Left, InLeft),
    term_variables(Right, InRight),
    term_variables(InLeft-InRight, InBoth).

mark_variables(sides(_, _, Marks)) :-
    maplist(mark, Marks).

mark(Mark), var(Mark) => Mark = seen(_).
mark(seen(Again)) => Again = true.

keep_unless_harmless(Equation, sides(InLeft, InRight, _), Harder, Tail) :-
    Equation = #argument_pair{left:Left, right:Right},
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

is_match(General, Specific) :-
    variables_are_disjoint(General, Specific),
    subsumes_term(General, Specific).

% Some equation has no match, however far the other equations instantiate its variables.
has_lost_cause(Equations) :-
    select(#argument_pair{left:Left, right:Right}, Equations, Others),
    copy_term(Left-Right, LeftNow-RightNow),
    common_variables(Left, Right, Common),
    maplist(unify_sides, Others),
    \+ ( ground(Common),
         (   subsumes_term(LeftNow, Right)
         ;   subsumes_term(RightNow, Left)
         )
       ).

unify_sides(#argument_pair{left:Same, right:Same}).

common_variables(Left, Right, Common) :-
    term_variables(Left, InLeft),
    term_variables(Right, InRight),
    sort(InLeft, LeftSet),
    sort(InRight, RightSet),
    ord_intersection(LeftSet, RightSet, Common).

% Solves some of Equations by one match, and leaves Rest. Larger groups are tried first.
solve_group(Equations, Rest) :-
    member(Direction, [forward, backward]),
    group(Equations, Direction, #match_group{general:[], specific:[]}, Group, Rest),
    Group = #match_group{general:General, specific:Specific},
    General \== [],
    General = Specific.

group([], _, Group, Group, []).
group([Equation|Equations], Direction, Group0, Group, Rest) :-
    (   directed(Direction, Equation, General, Specific),
        Group0 = #match_group{general:Generals, specific:Specifics},
        is_match([General|Generals], [Specific|Specifics]),
        Larger = #match_group{general:[General|Generals], specific:[Specific|Specifics]},
        group(Equations, Direction, Larger, Group, Rest)
    ;   Rest = [Equation|Others],
        group(Equations, Direction, Group0, Group, Others)
    ).

directed(forward, #argument_pair{left:Left, right:Right}, Left, Right).
directed(backward, #argument_pair{left:Left, right:Right}, Right, Left).
