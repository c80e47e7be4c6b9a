% Type inference and the prover, each made sound by a single sto/1 and no change to its logic.
%
%     ?- formula(common_mother, F), prove(F, 4).           % succeeds, wrongly
%     ?- formula(common_mother, F), sound_prove(F, 4).     % fails

:- use_module(library(sto), [sto/1]).
:- include(hindley_milner).
:- include(prover).

%!  sound_principal_type(+Expression, -Type) is semidet.
%
%   As principal_type/2, on finite types. Type is a copy without the constraint.

sound_principal_type(Expression, Type) :-
    sto(Typing),
    principal_type(Expression, Constrained, Typing),
    copy_term_nat(Constrained, Plain),
    unify_with_occurs_check(Type, Plain).

%!  sound_prove(+Formula, +Limit:nonneg) is semidet.
%
%   As prove/2, on finite terms.

sound_prove(Formula, Limit) :-
    sto(Proof),
    prove(Formula, Limit, Proof).
