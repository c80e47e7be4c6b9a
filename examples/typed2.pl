% typed/3 made sound with sto/1, after the note on that constraint in Jekejeke Minlog.
%
% Each new type variable is constrained where it arises: those of the query by the caller, and the
% argument's type in the rule for application. The rest inherit the constraint.
%
%     ?- sto((A,B)), typed2(app(F,F), [F-A], B).
%     false.

:- use_module(library(sto), [sto/1]).
:- include(typed).

%!  typed2(+Expression, +Context:list(pair), ?Type) is semidet.
%
%   As typed/3, on finite types, provided that sto/1 holds of Type and of the types in Context.

typed2(Name, Context, Type) :-
    \+ compound(Name),
    !,
    in_context(Context, Name, Type).
typed2(app(Function, Argument), Context, Type) :-
    sto(From),
    typed2(Function, Context, (From->Type)),
    typed2(Argument, Context, From).
typed2(lam(Name, Body), Context, (From->To)) :-
    typed2(Body, [Name-From|Context], To).
