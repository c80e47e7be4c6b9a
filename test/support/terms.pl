:- module(sto_test_terms,
          [ deep_term/4,                % +Shape, +Depth, ?Leaf, -Term
            in_thread/2                 % :Goal, +Options
          ]).

/** <module> Hard terms, and a tight place to try them
*/

:- meta_predicate in_thread(0, +).

%!  deep_term(+Shape, +Depth:nonneg, ?Leaf, -Term) is det.
%
%   Term has Leaf under Depth levels, nested in the `first` argument, the `last` or `both`.

deep_term(_, 0, Leaf, Term) =>
    Term = Leaf.
deep_term(Shape, Depth, Leaf, Term) =>
    level(Shape, Leaf, Next),
    Less is Depth - 1,
    deep_term(Shape, Less, Next, Term).

level(first, Term, f(Term, a)).
level(last, Term, f(a, Term)).
level(both, Term, f(Term, Term)).

%!  in_thread(:Goal, +Options:list) is semidet.
%
%   Runs Goal in a thread created with Options. Failure and exceptions come back, bindings do not.

in_thread(Goal, Options) :-
    thread_create(Goal, Thread, Options),
    thread_join(Thread, Status),
    (   Status = exception(Error)
    ->  throw(Error)
    ;   Status == true
    ).
