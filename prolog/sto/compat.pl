:- module(sto_compat,
          [ factorise_term/3            % +Term, -Skeleton, -Factors
          ]).

/** <module> Differences between versions of SWI-Prolog, and its private predicates
*/

%!  factorise_term(+Term, -Skeleton, -Factors:list) is det.
%
%   Skeleton is Term with a variable for each compound that it reaches twice, and Factors holds
%   Variable = Compound for each. Takes time linear in the cells of Term, and changes Term until
%   backtracking.

factorise_term(Term, Skeleton, Factors) :-
    '$factorize_term'(Term, Skeleton, Factors).
