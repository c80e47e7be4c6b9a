:- module(test_constraint_examples, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(library(random), [random_between/3, random_member/2]).
:- use_module(library(sto)).

:- include('../examples/typed2').
:- include('../examples/constrained').

% Answer is Goal's first answer without constraints, or `none`.
first_answer(Template, Goal, Answer) :-
    findall(Plain, (once(Goal), copy_term_nat(Template, Plain)), Answers),
    (   Answers = [Answer]
    ->  true
    ;   Answer = none
    ).

under_flag(Goal) :-
    setup_call_cleanup(set_prolog_flag(occurs_check, true),
                       once(Goal),
                       set_prolog_flag(occurs_check, false)).

% A closed expression, built from the constructors in Kinds.
random_expression(Depth, Kinds, Names, Expression) :-
    (   Names == []
    ->  Kind = lam
    ;   Depth =< 0
    ->  Kind = name
    ;   random_member(Kind, [name|Kinds])
    ),
    Less is Depth - 1,
    random_member(Name, [x, y, z]),
    (   Kind == name
    ->  random_member(Expression, Names)
    ;   Kind == app
    ->  random_expression(Less, Kinds, Names, Function),
        random_expression(Less, Kinds, Names, Argument),
        Expression = app(Function, Argument)
    ;   random_expression(Less, Kinds, [Name|Names], Body),
        (   Kind == lam
        ->  Expression = lam(Name, Body)
        ;   random_expression(Less, Kinds, Names, Value),
            Expression = let(Name, Value, Body)
        )
    ).

% Sound agrees with Plain under the flag, on expressions of which many have a type and many do not.
agree_on_random_expressions(Kinds, Plain, Sound) :-
    set_random(seed(2)),
    findall(Expected,
            ( between(1, 2000, _),
              random_between(2, 6, Depth),
              random_expression(Depth, Kinds, [], Expression),
              first_answer(Type, under_flag(call(Plain, Expression, Type)), Expected),
              first_answer(Type, call(Sound, Expression, Type), Found),
              assertion(Found =@= Expected)
            ),
            Answers),
    aggregate_all(count, member(none, Answers), Untyped),
    between(200, 1800, Untyped).

closed_typed(Expression, Type) :-
    typed(Expression, [], Type).

closed_typed2(Expression, Type) :-
    sto(Type),
    typed2(Expression, [], Type).

:- begin_tests(simple_types).

test(unchecked_self_application_gets_a_cyclic_type, A == (A->B)) :-
    typed(app(F, F), [F-A], B).
test(application, A == (B->C)) :-
    sto((A, B, C)),
    typed2(app(E, F), [E-A, F-B], C),
    copy_term(A, _, [_, _]).
test(self_application, fail) :-
    sto((A, B)),
    typed2(app(F, F), [F-A], B).
test(reverse_application, Type =@= (P->(P->Q)->Q)) :-
    sto(A),
    typed2(lam(X, lam(Y, app(Y, X))), [], A),
    copy_term(A, Type, [_, _]).
test(a_cycle_that_the_result_does_not_show, fail) :-
    closed_typed2(app(lam(u, lam(y, y)), lam(x, app(x, x))), _).
test(agrees_with_the_flag) :-
    agree_on_random_expressions([lam, app], closed_typed, closed_typed2).

:- end_tests(simple_types).

:- begin_tests(hindley_milner).

test(let_is_polymorphic, Type == int*bool) :-
    sound_principal_type(let(id, lam(x, x), app(app(pair, app(id, 1)), app(id, true))), Type).
test(lambda_is_not, fail) :-
    sound_principal_type(lam(id, app(app(pair, app(id, 1)), app(id, true))), _).
test(let_keeps_the_enclosing_variables, Type =@= (A->A)) :-
    sound_principal_type(lam(x, let(y, x, y)), Type).
test(self_application_of_a_let, Type =@= (A->A)) :-
    sound_principal_type(let(id, lam(x, x), app(id, id)), Type).
test(map, Type =@= ((A->B)->list(A)->list(B))) :-
    Cons = app(app(cons, app(f, app(head, l))), app(app(map, f), app(tail, l))),
    sound_principal_type(app(fix, lam(map, lam(f, lam(l, if(app(null, l), nil, Cons))))), Type).
test(only_the_constraint_refuses,
     forall(member(Expression, [ lam(x, app(x, x)),
                                 lam(x, app(app(cons, x), x)),
                                 let(unused, lam(x, app(x, x)), 1)
                               ]))) :-
    principal_type(Expression, _),
    \+ sound_principal_type(Expression, _).
test(agrees_with_the_flag) :-
    agree_on_random_expressions([lam, app, app, let], principal_type, sound_principal_type).

:- end_tests(hindley_milner).

:- begin_tests(prover).

test(proves_theorems, forall(member(Name, [drinker, own_mother]))) :-
    formula(Name, Formula),
    sound_prove(Formula, 4).
test(proves_de_morgan) :-
    sound_prove(implies(not(or(p, q)), and(not(p), not(q))), 0).
test(only_the_constraint_refuses_the_non_theorem) :-
    formula(common_mother, Formula),
    prove(Formula, 4),
    \+ sound_prove(Formula, 4),
    \+ under_flag(prove(Formula, 4)).
test(refuses_plain_non_theorems,
     [ forall(member(Formula, [ implies(or(p, q), p),
                                implies(some(x, p(x)), all(x, p(x))),
                                implies(some(x, p(x)), p(a))
                              ])),
       fail
     ]) :-
    prove(Formula, 4).

:- end_tests(prover).
