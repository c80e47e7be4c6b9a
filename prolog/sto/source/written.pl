:- module(sto_written,
          [ written_clauses/2,          % +Head, -Clauses
            written_clause/2,           % +Ref, -Written
            is_miscompiled/1            % +Ref
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/compat', [clause_with_slots/4, drops_moved_unifications/0, has_guard/1]).
:- use_module(terms, [source_is_as_loaded/1]).
:- use_module('../base/goals', [body_goals/2, goals_body/2, is_among/2]).
:- use_module(restore, [restore_from_source/4]).

/** <module> Loaded clauses, as they were written

The compiler moves a clause's first unifications into its head, and clause/2 does not undo that
well. There are three cases.

  - The argument is not used again. `p(X) :- X = f(Y), q(Y)` has the code of `p(f(Y)) :- q(Y)`, and
    only the source can tell them apart. Without it we give the second, which means the same.
  - It is used again. SWI-Prolog 9.0.4 may then show it as an unrelated variable, but the frame's
    slots tell which argument that is.
  - It occurs in an earlier moved term. It then shows as `X = X`, and before 9.3.26 a unification
    of its own is dropped from the code. The source tells, or else the clause is hidden.

Further on in a body, the compiler's harmless changes stay: `a = X` reads `X = a`, `X - 1` may read
`X + -1`, a variable goal G reads call(G), and a unification with a singleton reads `true`.
*/

%!  written_clauses(+Head:pair, -Clauses:list) is det.
%
%   Head is Module:Goal, where Module defines Goal and the arguments of Goal are distinct variables.
%   Clauses has, in order, one of these for each clause:
%
%     - written(Ref, BodyModule, Clause)
%       Clause is `Head :- Body`, `Head => Body` or `Head, Guard => Body`, after expansion. Head has
%       no module. A unification that the compiler moved into the head is back in the body. What a
%       guard of a => rule only matches is in the head, and stands for the argument elsewhere too.
%     - hidden(Ref, Reason)
%       The clause as written cannot be recovered. Reason is `moved_unification`, or `no_commit`
%       for a `?=>` rule without a cut.
%
%   @error permission_error if the flag `protect_static_code` hides the predicate.

written_clauses(Module:Head, Clauses) :-
    (   predicate_property(Module:Head, ssu)
    ->  findall(Written, matching_clause(Module:Head, _, Written), Clauses)
    ;   predicate_property(Module:Head, number_of_rules(0))
    ->  findall(written(Ref, Module, (Head :- Body)), clause(Module:Head, Body, Ref), Clauses)
    ;   findall(Written, unifying_clause(Module:Head, _, Written), Clauses)
    ).

%!  written_clause(+Ref, -Written) is semidet.
%
%   Written is what written_clauses/2 has for the clause Ref. Fails if that is erased.

written_clause(Ref, Written) :-
    clause_head(Ref, Head),
    (   predicate_property(Head, ssu)
    ->  once(matching_clause(Head, Ref, Written))
    ;   once(unifying_clause(Head, Ref, Written))
    ).

clause_head(Ref, Module:Head) :-
    \+ clause_property(Ref, erased),
    clause_property(Ref, predicate(Module:Name/Arity)),
    functor(Head, Name, Arity).

%!  is_miscompiled(+Ref) is semidet.
%
%   The compiler dropped a unification from the clause Ref, so it does not run as it was written.

is_miscompiled(Ref) :-
    clause_head(Ref, Head),
    once(compiled(Head, Ref, _, Compiled)),
    Compiled = compiled(_, Doubts, _),
    Doubts \== [],
    as_written(Ref, Compiled, _, _),
    member(doubt(_, Dropped), Doubts),
    Dropped == true,
    !.

unifying_clause(Module:Head0, Ref, Written) :-
    clause_with_slots(Module:Head0, Body0, Ref, Slots),
    (   clause_property(Ref, fact)
    ->  Written = written(Ref, Module, (Head0 :- true))
    ;   compiled(Module:Head0, Body0, Ref, Slots, BodyModule, Compiled),
        (   as_written(Ref, Compiled, Head, Goals)
        ->  goals_body(Goals, Body),
            Written = written(Ref, BodyModule, (Head :- Body))
        ;   Written = hidden(Ref, moved_unification)
        )
    ).

%   The clause that the code stands for: an argument whose slot is used again is a variable, and a
%   first goal unifies it.

compiled(Head, Ref, BodyModule, Compiled) :-
    clause_with_slots(Head, Body, Ref, Slots),
    compiled(Head, Body, Ref, Slots, BodyModule, Compiled).

compiled(Module:Head0, Body0, Ref, Slots, BodyModule, compiled(Head, Doubts, Goals)) :-
    clause_property(Ref, module(BodyModule)),
    (   BodyModule \== Module,
        Body0 = BodyModule:Body
    ->  true
    ;   Body = Body0
    ),
    body_goals(Body, Goals0),
    without_artefacts(Goals0, Slots, Doubts, Goals1),
    (   has_bound_argument(Head0)
    ->  term_variables(Head0-Body, Variables),
        Head0 =.. [Name|Arguments0],
        tied_arguments(Arguments0, Slots, Variables, Arguments, Goals, Goals1),
        Head =.. [Name|Arguments]
    ;   Head = Head0,
        Goals = Goals1
    ).

%   The decompiler makes up `X = X` and `X = _`. Had either been written, it would read `true`.

without_artefacts([X = X|Goals0], Slots, Doubts, Goals), var(X) =>
    (   drops_moved_unifications
    ->  Doubts = [doubt(X, _)|Rest]
    ;   Doubts = Rest
    ),
    without_artefacts(Goals0, Slots, Rest, Goals).
without_artefacts([X = Y|Goals0], Slots, Doubts, Goals) =>
    (   var(Y),
        \+ (member(_ = Slot, Slots), Slot == Y)
    ->  Goals = Rest
    ;   Goals = [X = Y|Rest]
    ),
    without_artefacts(Goals0, Slots, Doubts, Rest).
without_artefacts(Goals0, _, Doubts, Goals) =>
    Doubts = [],
    Goals = Goals0.

has_bound_argument(Head) :-
    compound(Head),
    arg(_, Head, Argument),
    nonvar(Argument),
    !.

tied_arguments([], _, _, [], Goals, Goals).
tied_arguments([Term|Terms], [_=Slot|Slots], Variables, [Argument|Arguments], Goals, Tail) :-
    (   nonvar(Term),
        is_among(Variables, Slot)
    ->  Argument = Slot,
        Goals = [Slot = Term|Rest]
    ;   Argument = Term,
        Goals = Rest
    ),
    tied_arguments(Terms, Slots, Variables, Arguments, Rest, Tail).

as_written(Ref, Compiled, Head, Goals) :-
    Compiled = compiled(Head0, Doubts, Goals0),
    (   Doubts \== []
    ->  restore_from_source(Ref, Compiled, Head, Goals),
        source_is_as_loaded(Ref)
    ;   (   has_bound_argument(Head0)
        ->  true
        ;   Goals0 = [_ = _|_]
        ),
        restore_from_source(Ref, Compiled, Head, Goals)
    ->  true
    ;   Head = Head0,
        Goals = Goals0
    ).

matching_clause(Head0, Ref, Written) :-
    compiled(Head0, Ref, BodyModule, Compiled),
    Compiled = compiled(Head1, Doubts, Goals1),
    (   \+ has_guard(Ref)
    ->  goals_body(Goals1, Body),
        Written = written(Ref, BodyModule, (Head1 => Body))
    ;   \+ memberchk(!, Goals1)
    ->  Written = hidden(Ref, no_commit)
    ;   (   Doubts == []
        ->  Head = Head1,
            Goals = Goals1
        ;   as_written(Ref, Compiled, Head, Goals)
        )
    ->  guarded_rule(Head, Goals, Rule),
        Written = written(Ref, BodyModule, Rule)
    ;   Written = hidden(Ref, moved_unification)
    ).

guarded_rule(Head, Goals, Rule) :-
    once(append(Tests0, [!|BodyGoals], Goals)),
    Head =.. [_|Arguments],
    foldl(whole_argument, Arguments, []-[], Matchable-_),
    guard_matches(Tests0, Matchable, Matches, Tests1),
    foldl(absorb_match, Matches, Tests, Tests1),
    goals_body(BodyGoals, Body),
    (   Tests == []
    ->  Rule = (Head => Body)
    ;   goals_body(Tests, Guard),
        Rule = (Head, Guard => Body)
    ).

% The variables that first occur as a whole argument.
whole_argument(Argument, Whole0-Before, Whole-[Argument|Before]) :-
    (   var(Argument),
        term_variables(Before, Seen),
        \+ is_among(Seen, Argument)
    ->  Whole = [Argument|Whole0]
    ;   Whole = Whole0
    ).

% Among a guard's first unifications, the first of each such variable with a term is a match.
guard_matches([X = Y|Goals], Matchable0, Matches, Tests),
        member(Variable-Term, [X-Y, Y-X]), nonvar(Term), without(Variable, Matchable0, Matchable) =>
    Matches = [Variable-Term|Rest],
    guard_matches(Goals, Matchable, Rest, Tests).
guard_matches([Goal|Goals], Matchable, Matches, Tests), (Goal == true ; Goal = (_ = _)) =>
    Tests = [Goal|Rest],
    guard_matches(Goals, Matchable, Matches, Rest).
guard_matches(Goals, _, Matches, Tests) =>
    Matches = [],
    Tests = Goals.

without(Variable, [First|Variables], Rest) :-
    (   Variable == First
    ->  Rest = Variables
    ;   Rest = [First|Others],
        without(Variable, Variables, Others)
    ).

% No finite term matches a term that holds it, and no head could say so.
absorb_match(Variable-Term, Tests, Tail) :-
    (   unify_with_occurs_check(Variable, Term)
    ->  Tests = Tail
    ;   Tests = [Variable == Term|Tail]
    ).
