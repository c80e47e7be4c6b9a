:- module(sto_sound_runtime,
          [ with_occurs_check/1,        % :Goal
            under_flag/2,               % +Policy, :Goal
            without_flag/1,             % :Goal
            is_covered/2,               % +Policy, +Goal
            has_flag/1,                 % +Policy
            has_no_rules/1,             % +Head
            checked_unification/3,      % +Policy, ?A, ?B
            checked_clause/4,           % +Policy, :Head, ?Body, +Extra
            finite_memberchk/2,         % ?Element, ?List
            raising_memberchk/3,        % +Policy, ?Element, ?List
            qualified/3                 % +Context, ?Argument, -Qualified
          ]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module(registry, [sound_predicate/1]).

/** <module> What the code of a sound file calls

A _policy_ says what becomes of a unification that would close a cycle: `fail`, or error(Context) to
raise an error with that context.
*/

:- meta_predicate
    with_occurs_check(0),
    under_flag(+, 0),
    without_flag(0),
    checked_clause(+, :, ?, +).

%!  with_occurs_check(:Goal) is nondet.
%
%   Runs Goal with the flag `occurs_check` true. The flag has its old value again whenever control
%   is outside Goal. Leaves no choice point if Goal leaves none.

with_occurs_check(Goal) :-
    with_flag(true, Goal).

% Catching and throwing again would undo Goal's bindings before the catchers outside see the ball.
with_flag(Value, Goal) :-
    current_prolog_flag(occurs_check, Outer),
    setup_call_catcher_cleanup(set_prolog_flag(occurs_check, Value), Goal, How, left(How, Outer)),
    (   How == exit
    ->  true
    ;   set_prolog_flag(occurs_check, Outer)
    ;   set_prolog_flag(occurs_check, Value),
        fail
    ).

% A cut or an exception from outside finds the flag restored, and perhaps set anew.
left(How, Outer) :-
    (   ( How == ! ; How = external_exception(_) )
    ->  true
    ;   set_prolog_flag(occurs_check, Outer)
    ).

%!  under_flag(+Policy, :Goal) is nondet.
%
%   As with_occurs_check/1, with the value of the flag that Policy calls for.

under_flag(fail, Goal) :-
    with_flag(true, Goal).
under_flag(error(Context), Goal) :-
    catch(with_flag(error, Goal), error(occurs_check(Variable, Term), Inner),
          raise(Variable, Term, Inner, Context)).

raise(Variable, Term, Inner, Context) :-
    (   Inner = context(_, Place),
        atom(Place)
    ->  throw(error(occurs_check(Variable, Term), Inner))
    ;   throw(error(occurs_check(Variable, Term), Context))
    ).

%!  without_flag(:Goal) is nondet.

without_flag(Goal) :-
    (   current_prolog_flag(occurs_check, false)
    ->  call(Goal)
    ;   with_flag(false, Goal)
    ).

%!  has_flag(+Policy) is semidet.
%
%   The flag has the value that Policy calls for already.

has_flag(fail) :- current_prolog_flag(occurs_check, true).
has_flag(error(_)) :- current_prolog_flag(occurs_check, error).

%!  is_covered(+Policy, +Goal:pair) is semidet.
%
%   Module:Goal runs on finite terms if it is called just as it is.

is_covered(Policy, Module:Goal) :-
    (   has_flag(Policy)
    ->  true
    ;   functor(Goal, Name, Arity, _),
        (   predicate_attribute(Module:Goal, imported, Definer)
        ->  sound_predicate(Definer:Name/Arity)
        ;   sound_predicate(Module:Name/Arity)
        )
    ).

%!  has_no_rules(+Head:pair) is semidet.
%
%   The dynamic predicate has only facts. Counting rules takes linear time unless there are none, so
%   it fails for good once it has met one.

:- dynamic had_rules/3.

has_no_rules(Module:Head) :-
    functor(Head, Name, Arity, _),
    \+ had_rules(Name, Arity, Module),
    (   predicate_attribute(Module:Head, number_of_rules, 0)
    ->  true
    ;   assertz(had_rules(Name, Arity, Module)),
        fail
    ).

%!  checked_unification(+Policy, ?A, ?B) is nondet.
%
%   A = B on finite terms. It has more solutions only through the goals that it wakes.

checked_unification(fail, A, B) :-
    unify_with_occurs_check(A, B).
checked_unification(error(Context), A, B) :-
    (   unify_with_occurs_check(A, B)
    *-> true
    ;   copy_term_nat(A-B, PlainA-PlainB),
        under_flag(error(Context), PlainA = PlainB),
        fail
    ).

%!  checked_clause(+Policy, :Head, ?Body, +Extra:list) is nondet.
%
%   clause/2 on finite terms, which the flag does not bring about, or clause/3 if Extra is [Ref]. The
%   clause is fetched by the functors of the arguments alone.

checked_clause(Policy, Qualified, Body, Extra) :-
    strip_module(Qualified, Module, Head),
    (   compound(Head),
        Head \= _:_
    ->  compound_name_arguments(Head, Name, Arguments),
        skeletons(Arguments, Skeletons),
        compound_name_arguments(Fetched, Name, Skeletons)
    ;   subsumes_term(_:_, Head)
    ->  Head = _:Inner,
        skeletons([Inner], [Skeleton]),
        Fetched = _:Skeleton
    ;   skeletons([Head], [Fetched])
    ),
    skeletons([Body], [FetchedBody]),
    (   Extra = [Ref]
    ->  clause(Module:Fetched, FetchedBody, Ref)
    ;   clause(Module:Fetched, FetchedBody)
    ),
    checked_unification(Policy, Fetched-FetchedBody, Head-Body).

skeletons([], []).
skeletons([Term|Terms], [Skeleton|Skeletons]) :-
    (   var(Term)
    ->  true
    ;   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        compound_name_arity(Skeleton, Name, Arity)
    ;   Skeleton = Term
    ),
    skeletons(Terms, Skeletons).

%!  finite_memberchk(?Element, ?List) is semidet.
%
%   memberchk/2 on finite terms. Most often its first match is finite, and no flag is needed. A goal
%   that the match wakes would see the cycle.

finite_memberchk(Element, List) :-
    Outcome = outcome(none),
    (   memberchk(Element, List),
        (   acyclic_term(Element)
        ->  true
        ;   nb_setarg(1, Outcome, cycle),
            fail
        )
    ->  true
    ;   Outcome = outcome(cycle),
        with_flag(true, memberchk(Element, List))
    ).

%!  raising_memberchk(+Policy, ?Element, ?List) is semidet.
%
%   memberchk/2 with the error of Policy. The engine's own drops that error if more elements follow.

raising_memberchk(Policy, Element, List) :-
    (   nonvar(List),
        List = [First|Rest]
    ->  (   checked_unification(Policy, Element, First)
        ->  true
        ;   raising_memberchk(Policy, Element, Rest)
        )
    ;   under_flag(Policy, memberchk(Element, List))
    ).

%!  qualified(+Context:atom, ?Argument, -Qualified) is det.
%
%   Qualified is what a meta-predicate that is called from Context gets for Argument.

qualified(Context, Argument, Qualified) :-
    (   nonvar(Argument),
        Argument = Module:_,
        \+ atom(Module)
    ->  Qualified = Argument
    ;   strip_module(Context:Argument, Module, Plain),
        Qualified = Module:Plain
    ).
