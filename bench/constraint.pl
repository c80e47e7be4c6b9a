:- module(bench_constraint, []).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, numlist/3]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(sto), [sto/1]).
:- use_module(support/copies, [under_plain_flag/1]).
:- use_module(support/lambda_terms, [workload/2]).
:- use_module(support/measure, [print_table/3, times_per_call/2]).

/** <module> What sto/1 costs in type inference, and how it grows with the size of a value
*/

:- include('../examples/typed2').

main :-
    inference_table,
    growth_table,
    eager_table.

                 /*******************************
                 *          THE RIVALS          *
                 *******************************/

% Both hooks get the same help as sto/1: they are called directly, from copies of typed2/3.

bench_idle:attr_unify_hook(_, _).

idle(Variable) :-
    put_attr(Variable, bench_idle, []).

bench_obvious:attr_unify_hook(_, Value) :-
    acyclic_term(Value),
    term_variables(Value, Variables),
    mark_all(Variables).

obvious(Term) :-
    acyclic_term(Term),
    term_variables(Term, Variables),
    mark_all(Variables).

mark_all([]).
mark_all([Variable|Variables]) :-
    put_attr(Variable, bench_obvious, []),
    mark_all(Variables).

term_expansion(copy_of_typed2(Name, Constraint), Clauses) :-
    findall((Head :- Body),
            ( Original = typed2(_, _, _),
              clause(Original, Goals0),
              comma_list(Goals0, List0),
              maplist(renamed(Name, Constraint), [Original|List0], [Head|List]),
              comma_list(Body, List)
            ),
            Clauses).

renamed(Name, _, typed2(E, C, T), Goal) => Goal =.. [Name, E, C, T].
renamed(_, Constraint, sto(X), Goal) => Goal =.. [Constraint, X].
renamed(_, _, Other, Goal) => Goal = Other.

copy_of_typed2(typed_idle, idle).
copy_of_typed2(typed_obvious, obvious).

infer(unchecked, Term) :- typed(Term, [], _).
infer(flag, Term) :- under_plain_flag(typed(Term, [], _)).
infer(idle, Term) :- idle(Type), typed_idle(Term, [], Type).
infer(obvious, Term) :- obvious(Type), typed_obvious(Term, [], Type).
infer(sto, Term) :- sto(Type), typed2(Term, [], Type).

                 /*******************************
                 *          THE TABLES          *
                 *******************************/

inference_table :-
    findall([Name|Row], (workload(Name, Term), inference_row(Term, Row)), Rows),
    print_table('Type inference: time relative to no check',
                ['Term', 'Flag', 'Idle hook', 'Obvious hook', 'sto/1', 'sto/1 to obvious'], Rows).

inference_row(Term, Row) :-
    times_per_call([ infer(unchecked, Term), infer(flag, Term), infer(idle, Term),
                     infer(obvious, Term), infer(sto, Term)
                   ],
                   [Unchecked|Times]),
    maplist(relative_to(Unchecked), Times, Ratios),
    Times = [_, _, Obvious, Sto],
    relative_to(Obvious, Sto, Share),
    append(Ratios, [Share], Row).

relative_to(Base, Time, Ratio) :-
    Ratio is Time/Base.

growth_table :-
    findall([Shape, Growth],
            ( member(Shape, [ground_list, variable_list, left_nested, shared]),
              value(Shape, 100_000, Small),
              value(Shape, 1_000_000, Large),
              times_per_call([bind(Small), bind(Large)], [Short, Long]),
              Growth is Long/Short
            ),
            Rows),
    print_table('Binding a constrained variable: time at 1,000,000 levels relative to 100,000',
                ['Value', 'Growth'], Rows).

bind(Value) :-
    sto(Variable),
    Variable = Value.

value(Shape, Size, Value) :-
    numlist(1, Size, Levels),
    foldl(level(Shape), Levels, [], Value).

level(ground_list, Level, Rest, [Level|Rest]).
level(variable_list, _, Rest, [_|Rest]).
level(left_nested, _, Rest, f(Rest, a)).
level(shared, _, Rest, f(Rest, Rest)).

% Last, since the library cannot be unloaded.
eager_table :-
    workload(_, Term),
    !,
    Goals = [infer(unchecked, Term), infer(idle, Term), infer(sto, Term)],
    times_per_call(Goals, [Base, Idle, Sto]),
    use_module(library(sto/eager), []),
    times_per_call(Goals, [EagerBase, EagerIdle, EagerSto]),
    IdleTax is (EagerIdle/EagerBase) / (Idle/Base),
    StoTax is (EagerSto/EagerBase) / (Sto/Base),
    print_table('Type inference with library(sto/eager): time relative to without',
                ['Idle hook', 'sto/1'], [[IdleTax, StoTax]]).
