:- module(sto_test_small_programs,
          [ small_programs/3            % +Style, +Count, -Programs
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, member/2, numlist/3]).
:- use_module(library(listing), [portray_clause/1]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).
:- use_module(programs, [load_program/2]).

/** <module> Random programs so small that many are just moded, and many just not
*/

%!  small_programs(+Style:atom, +Count:nonneg, -Programs:list) is det.
%
%   Each is program(Module, Heads, Clauses), and is loaded. Heads has a most general call of each
%   predicate, and the first reaches the others, if any does. Style is `pure`, or `real` for control
%   constructs and built-ins too.

small_programs(Style, Count, Programs) :-
    numlist(1, Count, Numbers),
    maplist(program(Style, Module), Numbers, Programs),
    with_output_to(string(Text),
                   ( writeln(':- style_check(-singleton), style_check(-no_effect).'),
                     forall(( member(program(_, _, Clauses), Programs), member(Clause, Clauses) ),
                            portray_clause(Clause))
                   )),
    load_program(Text, Module).

program(Style, Module, Number, program(Module, Heads, Clauses)) :-
    maplist(general_head(Number), [p, q, r], Heads),
    Heads = [P, Q, R],
    maplist(definition(Style), [P-[P, Q, Q, Q, R, R], Q-[Q, R, R], R-[]], Definitions),
    append(Definitions, Clauses).

general_head(Number, Letter, Head) :-
    atom_concat(Letter, Number, Name),
    random_member(Arity, [1, 2, 2, 2, 3, 3]),
    functor(Head, Name, Arity).

definition(Style, Head-Callees, Clauses) :-
    random_member(Clauses, [[_], [_], [_, _]]),
    maplist(random_clause(Style, Head, Callees), Clauses).

random_clause(Style, General, Callees, (Head :- Body)) :-
    random_between(2, 6, Count),
    length(Variables, Count),
    instance(Variables, General, Head),
    (   Callees == []
    ->  Body = true
    ;   random_member(Goals, [[true], [_], [_], [_, _], [_, _], [_, _, _]]),
        maplist(goal(scene(Style, Callees, Variables), 2), Goals),
        comma_list(Body, Goals)
    ).

goal(_, _, Goal), nonvar(Goal) => true.
goal(Scene, Depth, Goal) =>
    Scene = scene(Style, Callees, Variables),
    (   ( Style == pure ; maybe(0.4) )
    ->  random_member(General, Callees),
        instance(Variables, General, Goal)
    ;   Depth > 0,
        maybe(0.4)
    ->  random_member(Goal-Goals-Terms,
                      [ (A, B)-[A, B]-[], (A ; B)-[A, B]-[], (A -> B ; C)-[A, B, C]-[],
                        (A *-> B ; C)-[A, B, C]-[], (\+ A)-[A]-[], once(A)-[A]-[],
                        forall(A, B)-[A, B]-[], findall(T, A, L)-[A]-[T, L],
                        catch((A, (true ; throw(T))), L, B)-[A, B]-[T, L]
                      ]),
        Less is Depth - 1,
        maplist(goal(Scene, Less), Goals),
        maplist(term(Variables, 1), Terms)
    ;   random_member(General,
                      [ _ = _, _ = _, _ = _, _ = _, _ = _, _ \= _, _ == _, var(_), ground(_),
                        atom(_), is_list(_), copy_term(_, _), arg(1, _, _), _ =.. _, msort(_, _),
                        memberchk(_, _), term_variables(_, _), unify_with_occurs_check(_, _), !, fail
                      ]),
        instance(Variables, General, Goal)
    ).

instance(Variables, General, Instance) :-
    copy_term(General, Instance),
    term_variables(Instance, Arguments),
    maplist(term(Variables, 2), Arguments).

term(Variables, Depth, Term) :-
    (   ( Depth =:= 0 ; maybe(0.72) )
    ->  random_member(Term, Variables)
    ;   random_member(Term-Parts, [[A|B]-[A, B], [A|B]-[A, B], s(A)-[A], s(A)-[A], []-[], 0-[]]),
        Less is Depth - 1,
        maplist(term(Variables, Less), Parts)
    ).
