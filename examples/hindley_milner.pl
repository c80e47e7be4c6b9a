% Hindley-Milner type inference, with polymorphic let.
%
% Plain Prolog, and so unsound: it gives lam(x, app(x,x)) a cyclic type. Every type that inference
% makes up is part of Typing, so one sto(Typing) before the call cures that: see constrained.pl.

%!  principal_type(+Expression, -Type) is semidet.
%!  principal_type(+Expression, -Type, -Typing) is semidet.
%
%   Expression is an integer, a name (an atom), lam(Name, Body), app(Function, Argument),
%   let(Name, Value, Body) or if(Test, Then, Else). Typing is Expression with Part:Type for each of
%   its parts.

principal_type(Expression, Type) :-
    principal_type(Expression, Type, _).

principal_type(Expression, Type, Node:Type) :-
    infer(Expression, [], Node, Type).

infer(Integer, _, Integer, int) :-
    integer(Integer),
    !.
infer(Name, Scope, Name, Type) :-
    atom(Name),
    !,
    type_of_name(Scope, Name, Type).
infer(lam(Name, Body), Scope, lam(Name, Node:To), (From->To)) :-
    infer(Body, [Name-mono(From)|Scope], Node, To).
infer(app(Function, Argument), Scope, app(Left:(From->To), Right:From), To) :-
    infer(Function, Scope, Left, (From->To)),
    infer(Argument, Scope, Right, From).
infer(let(Name, Value, Body), Scope, let(Name, Left:General, Right:Type), Type) :-
    infer(Value, Scope, Left, General),
    fixed_variables(Scope, Fixed),
    infer(Body, [Name-poly(Fixed, General)|Scope], Right, Type).
infer(if(Test, Then, Else), Scope, if(Left:bool, Middle:Type, Right:Type), Type) :-
    infer(Test, Scope, Left, bool),
    infer(Then, Scope, Middle, Type),
    infer(Else, Scope, Right, Type).

type_of_name([], Name, Type) :-
    primitive(Name, Type).
type_of_name([Bound-Scheme|Scope], Name, Type) :-
    (   Bound == Name
    ->  scheme_instance(Scheme, Type)
    ;   type_of_name(Scope, Name, Type)
    ).

% poly(Fixed, Type) is general in all variables but those of Fixed.
scheme_instance(mono(Type), Type).
scheme_instance(poly(Fixed, General), Type) :-
    copy_term(Fixed-General, Fixed-Type).

fixed_variables(Scope, Variables) :-
    monomorphic_types(Scope, Types),
    term_variables(Types, Variables).

monomorphic_types([], []).
monomorphic_types([_-Scheme|Scope], Types) :-
    (   Scheme = mono(Type)
    ->  Types = [Type|Rest]
    ;   Types = Rest
    ),
    monomorphic_types(Scope, Rest).

primitive(true,  bool).
primitive(false, bool).
primitive(plus,  (int->int->int)).
primitive(zero,  (int->bool)).
primitive(pair,  (A->B->A*B)).
primitive(fst,   (A*_->A)).
primitive(snd,   (_*B->B)).
primitive(nil,   list(_)).
primitive(cons,  (A->list(A)->list(A))).
primitive(null,  (list(_)->bool)).
primitive(head,  (list(A)->A)).
primitive(tail,  (list(A)->list(A))).
primitive(fix,   ((A->A)->A)).
