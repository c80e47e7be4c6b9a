% A tableau prover for first-order logic.
%
% Plain Prolog, and so unsound: from "everyone has a mother" it proves "someone is everyone's
% mother". Every term that the search makes up is part of Proof, so one sto(Proof) before the call
% cures that: see constrained.pl.

%!  prove(+Formula, +Limit:nonneg) is semidet.
%!  prove(+Formula, +Limit:nonneg, -Proof) is semidet.
%
%   Formula has a proof with at most Limit instances of universal formulas on each branch. A formula
%   is ground: not(F), and(F, G), or(F, G), implies(F, G), all(Name, F), some(Name, F) or an atomic
%   formula, in which an atom stands for a variable if a quantifier names it.

prove(Formula, Limit) :-
    prove(Formula, Limit, _).

prove(Formula, Limit, Proof) :-
    between(0, Limit, Instances),
    refute([claim(false, Formula, [])], [], Instances, Proof),
    !.

% claim(Truth, Formula, Values) says that Formula has that truth when its names have those values.
refute([claim(Truth, Formula, Values)|Claims], Literals, Instances, Proof) :-
    (   tableau_rule(Formula, Truth, Rule)
    ->  true
    ;   Rule = literal
    ),
    expand(Rule, claim(Truth, Formula, Values), Claims, Literals, Instances, Proof).

tableau_rule(not(F),        Truth, one(Opposite-F)) :- opposite(Truth, Opposite).
tableau_rule(and(F, G),     true,  both(true-F, true-G)).
tableau_rule(and(F, G),     false, either(false-F, false-G)).
tableau_rule(or(F, G),      true,  either(true-F, true-G)).
tableau_rule(or(F, G),      false, both(false-F, false-G)).
tableau_rule(implies(F, G), true,  either(false-F, true-G)).
tableau_rule(implies(F, G), false, both(true-F, false-G)).
tableau_rule(all(X, F),     true,  every(X, F)).
tableau_rule(all(X, F),     false, witness(X, F)).
tableau_rule(some(X, F),    true,  witness(X, F)).
tableau_rule(some(X, F),    false, every(X, F)).

opposite(true, false).
opposite(false, true).

expand(one(T-F), claim(_, _, Values), Claims, Literals, Instances, Proof) :-
    refute([claim(T, F, Values)|Claims], Literals, Instances, Proof).
expand(both(T-F, U-G), claim(_, _, Values), Claims, Literals, Instances, Proof) :-
    refute([claim(T, F, Values), claim(U, G, Values)|Claims], Literals, Instances, Proof).
expand(either(T-F, U-G), claim(_, _, Values), Claims, Literals, Instances, cases(Left, Right)) :-
    refute([claim(T, F, Values)|Claims], Literals, Instances, Left),
    refute([claim(U, G, Values)|Claims], Literals, Instances, Right).
expand(every(X, F), claim(T, Whole, Values), Claims, Literals, Instances, instance(Term, Proof)) :-
    Instances > 0,
    Fewer is Instances - 1,
    queue_last(Claims, claim(T, Whole, Values), Later),
    refute([claim(T, F, [X-Term|Values])|Later], Literals, Fewer, Proof).
expand(witness(X, F), claim(T, Whole, Values), Claims, Literals, Instances, Proof) :-
    % The Skolem term holds the values that the witness depends on.
    refute([claim(T, F, [X-skolem(Whole, Values)|Values])|Claims], Literals, Instances, Proof).
expand(literal, claim(Truth, Formula, Values), Claims, Literals, Instances, Proof) :-
    arguments_evaluated(Formula, Values, Atom),
    (   opposite(Truth, Opposite),
        on_branch(Opposite-Atom, Literals),
        Proof = closed
    ;   refute(Claims, [Truth-Atom|Literals], Instances, Proof)
    ).

on_branch(Literal, [Literal|_]).
on_branch(Literal, [_|Literals]) :-
    on_branch(Literal, Literals).

queue_last([], Last, [Last]).
queue_last([Claim|Claims], Last, [Claim|Queue]) :-
    queue_last(Claims, Last, Queue).

arguments_evaluated(Term, Values, apply(Name, Results)) :-
    Term =.. [Name|Arguments],
    all_evaluated(Arguments, Values, Results).

all_evaluated([], _, []).
all_evaluated([Term|Terms], Values, [Result|Results]) :-
    (   value_of(Values, Term, Value)
    ->  Result = Value
    ;   arguments_evaluated(Term, Values, Result)
    ),
    all_evaluated(Terms, Values, Results).

value_of([Bound-Known|Values], Name, Value) :-
    (   Bound == Name
    ->  Value = Known
    ;   value_of(Values, Name, Value)
    ).

%!  formula(?Name, ?Formula) is nondet.
%
%   Two theorems, and the non-theorem `common_mother`.

formula(drinker, some(x, implies(drinks(x), all(y, drinks(y))))).
formula(own_mother, implies(some(m, all(c, mother(m, c))), all(c, some(m, mother(m, c))))).
formula(common_mother, implies(all(c, some(m, mother(m, c))), some(m, all(c, mother(m, c))))).
