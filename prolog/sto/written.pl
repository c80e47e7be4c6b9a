:- module(sto_written,
          [ written_clauses/2           % +Head, -Clauses
          ]).

/** <module> Loaded clauses, as they were written
*/

%!  written_clauses(+Head:pair, -Clauses:list) is det.
%
%   Head is Module:Goal, where Module defines Goal and the arguments of Goal are distinct variables.
%   Clauses has, in order, one of these for each clause:
%
%     - written(Ref, BodyModule, Clause)
%       Clause is `Head :- Body`, `Head => Body` or `Head, Guard => Body`, after expansion. Head has
%       no module. A unification that the compiler moved into the head is back in the body; what a
%       guard of a => rule only matches is in the head.
%     - hidden(Ref, Reason)
%       The clause as written cannot be recovered.

written_clauses(Module:Head, Clauses) :-
    findall(written(Ref, Module, (Head :- Body)), clause(Module:Head, Body, Ref), Clauses).
