:- module(sto_test_watched,
          [ watched_run/5,              % +Clauses, +Goal, +Demand, :Exit, -Outcome
            random_of_type/3,           % +Leaves, +Type, -Term
            has_type/2                  % +Type, @Term
          ]).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).
:- use_module(matches, [defined_method/3]).
:- use_module(runs, [some_elimination_meets_check/1]).

/** <module> A meta-interpreter that looks at each unification before it happens

It shares nothing with the product. It ignores cuts, which only adds runs.
*/

:- meta_predicate watched_run(+, +, +, 0, -).

%!  watched_run(+Clauses:list, +Goal, +Demand:atom, :Exit, -Outcome) is det.
%
%   Runs Goal on Clauses for up to 300 unifications. Demand is `nsto`, `matching` or `none`. Outcome
%   is broken(A = B) for the first unification that fails it, broken(Goal) for a solution in which
%   Exit is false, or else kept(Unifications, Solutions).

watched_run(Clauses, Goal, Demand, Exit, Outcome) :-
    Run = run(Clauses, Demand, 0, 0),
    catch(forall(solve(Goal, 12, Run),
                 (   call(Exit)
                 ->  count(4, Run, _)
                 ;   throw(ended(broken(Goal)))
                 )),
          ended(Why),
          true),
    (   nonvar(Why),
        Why = broken(_)
    ->  Outcome = Why
    ;   Run = run(_, _, Unifications, Solutions),
        Outcome = kept(Unifications, Solutions)
    ).

count(Field, Run, Count) :-
    arg(Field, Run, Last),
    Count is Last + 1,
    nb_setarg(Field, Run, Count).

solve((A, B), Depth, Run) => solve(A, Depth, Run), solve(B, Depth, Run).
solve((If -> Then ; Else), Depth, Run) =>
    ( solve(If, Depth, Run) -> solve(Then, Depth, Run) ; solve(Else, Depth, Run) ).
solve((If *-> Then ; Else), Depth, Run) =>
    ( solve(If, Depth, Run) *-> solve(Then, Depth, Run) ; solve(Else, Depth, Run) ).
solve((A ; B), Depth, Run) => ( solve(A, Depth, Run) ; solve(B, Depth, Run) ).
solve(\+ Goal, Depth, Run) => \+ solve(Goal, Depth, Run).
solve(!, _, _) => true.
solve(call(Goal), Depth, Run) => solve(Goal, Depth, Run).
solve(once(Goal), Depth, Run) => once(solve(Goal, Depth, Run)).
solve(forall(If, Then), Depth, Run) => solve(\+ (If, \+ Then), Depth, Run).
solve(findall(Template, Goal, List), Depth, Run) =>
    findall(Template, solve(Goal, Depth, Run), Found),
    solve(List = Found, Depth, Run).
solve(catch(Goal, Catcher, Recover), Depth, Run) =>
    catch(solve(Goal, Depth, Run), thrown(Ball), solve((Catcher = Ball, Recover), Depth, Run)).
solve(throw(Ball), _, _) => throw(thrown(Ball)).
solve(A = B, _, Run) => unify(A = B, Same = Same, Run).
solve(A \= B, Depth, Run) => solve(\+ A = B, Depth, Run).
solve(unify_with_occurs_check(A, B), Depth, Run), arg(2, Run, matching) => solve(A = B, Depth, Run).
solve(memberchk(Item, List), Depth, Run) =>
    is_list(List),
    once(( member(Each, List), solve(Item = Each, Depth, Run) )).
solve(Goal, Depth, Run), computes(Goal, Output, Call, Result) =>
    run_builtin(Call),
    solve(Output = Result, Depth, Run).
solve(Goal, _, _), predicate_property(system:Goal, built_in) => run_builtin(Goal).
solve(Goal, Depth, Run) =>
    Depth > 0,
    Less is Depth - 1,
    arg(1, Run, Clauses),
    functor(Goal, Name, Arity),
    member((Written :- Rest), Clauses),
    functor(Written, Name, Arity),
    copy_term(Written-Rest, Head-Body),
    unify(Goal, Head, Run),
    solve(Body, Less, Run).

computes(copy_term(Term, Output), Output, copy_term(Term, Result), Result).
computes(arg(N, Term, Output), Output, arg(N, Term, Result), Result).
computes(msort(List, Output), Output, msort(List, Result), Result).
computes(term_variables(Term, Output), Output, term_variables(Term, Result), Result).
computes(Term =.. Output, Output, Term =.. Result, Result) :- nonvar(Term).

run_builtin(Goal) :-
    catch(Goal, error(_, _), fail).

unify(Goal, Head, Run) :-
    count(3, Run, Count),
    (   ( Count > 300 ; \+ cells_left(Goal, 150, _) )
    ->  throw(ended(spent))
    ;   arg(2, Run, Demand),
        meets(Demand, Goal, Head)
    ->  unify_with_occurs_check(Goal, Head)
    ;   throw(ended(broken(Goal = Head)))
    ).

cells_left(Term, Room, Left) :-
    Room > 0,
    Less is Room - 1,
    (   compound(Term)
    ->  Term =.. [_|Arguments],
        foldl(cells_left, Arguments, Less, Left)
    ;   Left = Less
    ).

meets(none, _, _).
meets(nsto, Goal, Head) :-
    (   \+ \+ unify_with_occurs_check(Goal, Head)
    ->  true
    ;   \+ some_elimination_meets_check([Goal = Head])
    ).
meets(matching, Goal, Head) :-
    defined_method(Goal, Head, Method),
    Method \== unification.

%!  random_of_type(+Leaves:list, +Type, -Term) is det.
%
%   Term has Type. Where any term will do, it is built from Leaves, which may hold variables.

random_of_type(Leaves, any, Term) =>
    (   maybe(0.7)
    ->  random_member(Term, Leaves)
    ;   random_member(Term-Parts, [f(A, B)-[A, B], [A|B]-[A, B], s(A)-[A], []-[]]),
        maplist(random_of_type(Leaves, any), Parts)
    ).
random_of_type(_, ground, Term) => random_of_type([a, 0, []], any, Term).
random_of_type(Leaves, list, Term) => random_of_type(Leaves, list(any), Term).
random_of_type(Leaves, list(Type), Term) =>
    random_between(0, 3, Length),
    length(Term, Length),
    maplist(random_of_type(Leaves, Type), Term).
random_of_type(_, nat, Term) => random_member(Term, [0, s(0), s(s(0))]).
random_of_type(Leaves, coloured, Term) =>
    random_member(Term, [red(Item), white(Item), blue(Item)]),
    random_of_type(Leaves, any, Item).
random_of_type(Leaves, tree, Term) =>
    (   maybe(0.55)
    ->  Term = void
    ;   Term = tree(Label, Left, Right),
        random_of_type(Leaves, any, Label),
        maplist(random_of_type(Leaves, tree), [Left, Right])
    ).

%!  has_type(+Type, @Term) is semidet.

has_type(any, _) => true.
has_type(ground, Term) => ground(Term).
has_type(list, Term) => is_list(Term).
has_type(list(Type), Term) => is_list(Term), maplist(has_type(Type), Term).
has_type(nat, 0) => true.
has_type(nat, s(Less)) => has_type(nat, Less).
has_type(coloured, Term) => compound(Term), memberchk(Term, [red(_), white(_), blue(_)]).
has_type(tree, void) => true.
has_type(tree, tree(_, Left, Right)) => has_type(tree, Left), has_type(tree, Right).
has_type(_, _) => fail.
