:- module(sto_control,
          [ control_construct/2,        % ?Goal, ?Parts
            control_construct/4         % ?Goal, ?Parts, ?Rebuilt, ?RebuiltParts
          ]).

/** <module> The control constructs that the compiler puts inline

This is the only list of them. Module:Goal is not among them, since it changes the module of its
part.
*/

%!  control_construct(?Goal:compound, ?Parts:list) is nondet.
%!  control_construct(?Goal:compound, ?Parts:list, ?Rebuilt:compound, ?RebuiltParts:list) is nondet.
%
%   Goal is a control construct whose arguments, all goals, are Parts. Rebuilt is the same construct
%   over RebuiltParts. Semidet if Goal is bound.

control_construct(Goal, Parts) :-
    control_construct(Goal, Parts, _, _).

control_construct((A, B), [A, B], (C, D), [C, D]).
control_construct((A ; B), [A, B], (C ; D), [C, D]).
control_construct('|'(A, B), [A, B], (C ; D), [C, D]).
control_construct((A -> B), [A, B], (C -> D), [C, D]).
control_construct((A *-> B), [A, B], (C *-> D), [C, D]).
control_construct(\+ A, [A], \+ B, [B]).
