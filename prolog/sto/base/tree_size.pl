:- module(sto_tree_size,
          [ has_at_most/2               % +Count, @Term
          ]).
:- autoload(library(apply), [foldl/4]).

/** <module> The size of a term with its sharing unfolded
*/

%!  has_at_most(+Count:nonneg, @Term) is semidet.
%
%   Term, read as a tree, has at most Count subterms. The walk stops there, however large Term is.

has_at_most(Count, Term) :-
    count_down(Term, Count, _).

count_down(Term, Left0, Left) :-
    succ(Left1, Left0),
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(count_down, Arguments, Left1, Left)
    ;   Left = Left1
    ).
