:- module(sto_written,
          [ written_clauses/2,          % +Head, -Clauses
            meant_clauses/2,            % +Head, -Clauses
            written_clause/2,           % +Ref, -Written
            is_miscompiled/1            % +Ref
          ]).
:- use_module('../base/compat', [clause_with_slots/4, has_guard/1, predicate_attribute/3]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('../base/goals', [goals_body/2]).
:- use_module('../base/record').
:- use_module(written/compiled,
              [ compiled_clause/4, has_bound_argument/1, is_decompiled_whole/3, repaired_clause/4,
                unqualified_body/5
              ]).
:- autoload('written/guards', [guarded_rule/3]).
:- autoload('written/restore', [restore_from_source/4]).
:- autoload(file_index, [source_is_as_loaded/1]).

/** <module> Loaded clauses, as they were written

The rest of the library enters source/ by three files: this one for clauses, location.pl for where
their parts stand in a file, and text.pl for the characters of a file.

The compiler moves a clause's first unifications into its head, and clause/2 does not undo that
well. There are three cases, by what else the clause does with the argument that was unified.

  - The argument is not used again. `p(X) :- X = f(Y), q(Y)` has the code of `p(f(Y)) :- q(Y)`, and
    only the source can tell the two apart. Without the source the answer is the second clause,
    which means the same.
  - The argument is used again. SWI-Prolog 9.0.4 may then show that use as an unrelated variable,
    which written/compiled.pl mends from the code alone.
  - The argument occurs in a term that was moved earlier, as Y in `p(X, Y) :- X = f(Y), Y = a`.
    Before 9.3.26 the compiler then drops `Y = a` from the code. Only the source tells whether there
    was such a goal, so without the source the clause is hidden.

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
%       no module. A unification that the compiler moved into the head is back in the body. A term
%       that the guard of a => rule matches with an argument replaces that argument in the whole
%       rule.
%     - hidden(Ref, Reason)
%       The clause as written cannot be recovered. Reason is `moved_unification`, or `no_commit`
%       for a `?=>` rule without a cut.
%
%   @error permission_error if the flag `protect_static_code` hides the predicate.

written_clauses(Head, Clauses) :-
    with_default_flags(all_clauses(written, Head, Clauses)).

%!  meant_clauses(+Head:pair, -Clauses:list) is det.
%
%   As written_clauses/2, but each clause only means the same as the written one: a unification that
%   the compiler moved into the head may stay there. This is much faster, since it reads the source,
%   and loads the code to do so, only for a clause that may have lost a goal (the third case above).

meant_clauses(Head, Clauses) :-
    with_default_flags(all_clauses(meant, Head, Clauses)).

% Aim is `written` for written_clauses/2 and `meant` for meant_clauses/2, here and below.
all_clauses(Aim, Module:Head, Clauses) :-
    (   predicate_attribute(Module:Head, ssu, 1)
    ->  findall(Written, matching_clause(Module:Head, _, Written), Clauses)
    ;   predicate_attribute(Module:Head, number_of_rules, 0)
    ->  findall(written(Ref, Module, (Head :- Body)), clause(Module:Head, Body, Ref), Clauses)
    ;   findall(Written, unifying_clause(Aim, Module:Head, _, Written), Clauses)
    ).

%!  written_clause(+Ref, -Written) is semidet.
%
%   Written is what written_clauses/2 has for the clause Ref. Fails if that clause is erased.

written_clause(Ref, Written) :-
    clause_head(Ref, Head),
    (   predicate_attribute(Head, ssu, 1)
    ->  with_default_flags(matching_clause(Head, Ref, Written))
    ;   with_default_flags(unifying_clause(written, Head, Ref, Written))
    ).

clause_head(Ref, Module:Head) :-
    \+ clause_property(Ref, erased),
    clause_property(Ref, predicate(Module:Name/Arity)),
    functor(Head, Name, Arity).

%!  is_miscompiled(+Ref) is semidet.
%
%   The compiler dropped a unification from the clause Ref, so the clause does not run as it was
%   written.

is_miscompiled(Ref) :-
    clause_head(Ref, Head),
    with_default_flags(lost_a_goal(Head, Ref)).

lost_a_goal(Head, Ref) :-
    compiled_clause(Head, Ref, _, Compiled),
    Compiled = #compiled{doubts:Doubts},
    Doubts \== [],
    recovered(meant, Ref, Compiled, _, _),
    has_dropped(Doubts).

has_dropped([#doubt{dropped:Dropped}|Doubts]) :-
    (   Dropped == true
    ->  true
    ;   has_dropped(Doubts)
    ).

unifying_clause(Aim, Module:Head0, Ref, Written) :-
    clause_with_slots(Module:Head0, Qualified, Ref, Slots),
    (   Qualified == true,
        clause_property(Ref, fact)
    ->  Written = written(Ref, Module, (Head0 :- true))
    ;   unqualified_body(Ref, Module, Qualified, BodyModule, Body0),
        (   Aim == meant,
            is_decompiled_whole(Head0, Body0, Slots)
        ->  Written = written(Ref, BodyModule, (Head0 :- Body0))
        ;   repaired_clause(Head0, Body0, Slots, Compiled),
            recovered(Aim, Ref, Compiled, Head, Goals)
        ->  goals_body(Goals, Body),
            Written = written(Ref, BodyModule, (Head :- Body))
        ;   Written = hidden(Ref, moved_unification)
        )
    ).

% Fails if the code may lack a goal, and the source cannot tell.
recovered(Aim, Ref, Compiled, Head, Goals) :-
    Compiled = #compiled{head:Head0, doubts:Doubts, goals:Goals0},
    (   Doubts \== []
    ->  restore_from_source(Ref, Compiled, Head, Goals),
        source_is_as_loaded(Ref)
    ;   Aim == written,
        (   has_bound_argument(Head0)
        ->  true
        ;   Goals0 = [_ = _|_]
        ),
        restore_from_source(Ref, Compiled, Head, Goals)
    ->  true
    ;   Head = Head0,
        Goals = Goals0
    ).

% What a guard matches goes into the head anyway, so the source is needed only for a lost goal.
matching_clause(Head0, Ref, Written) :-
    compiled_clause(Head0, Ref, BodyModule, Compiled),
    Compiled = #compiled{head:Head1, goals:Goals1},
    (   \+ has_guard(Ref)
    ->  goals_body(Goals1, Body),
        Written = written(Ref, BodyModule, (Head1 => Body))
    ;   \+ memberchk(!, Goals1)
    ->  Written = hidden(Ref, no_commit)
    ;   recovered(meant, Ref, Compiled, Head, Goals)
    ->  guarded_rule(Head, Goals, Rule),
        Written = written(Ref, BodyModule, Rule)
    ;   Written = hidden(Ref, moved_unification)
    ).
