% Simple types for lambda terms, after the note on sto/1 in Jekejeke Minlog.
%
% Plain Prolog, and so unsound: it gives a type to the self-application app(F,F).
%
%     ?- typed(app(F,F), [F-A], B).
%     A = (A->B).

%!  typed(+Expression, +Context:list(pair), ?Type) is semidet.
%
%   Expression is a name (a variable or an atom), app(Function, Argument) or lam(Name, Body).
%   Context has Name-Type for each free name, innermost first.

typed(Name, Context, Type) :-
    \+ compound(Name),
    !,
    in_context(Context, Name, Type).
typed(app(Function, Argument), Context, Type) :-
    typed(Function, Context, (From->Type)),
    typed(Argument, Context, From).
typed(lam(Name, Body), Context, (From->To)) :-
    typed(Body, [Name-From|Context], To).

in_context([Bound-Known|Context], Name, Type) :-
    (   Bound == Name
    ->  Type = Known
    ;   in_context(Context, Name, Type)
    ).
