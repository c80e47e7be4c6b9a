:- module(sto_nsto_watch,
          [ new_run/2,                  % +Names, -Run
            watched/2,                  % :Goal, +Run
            run_offence/2,              % +Run, -Offence
            run_state/1,                % -State
            run_frame/1,                % -Frame
            is_checked_table/1,         % +Goal
            note_checked_table/1,       % +Goal
            check_unification/3,        % @A, @B, +Place
            check_unification/4,        % +Side, @A, @B, +Place
            offend/3,                   % @A, @B, +Place
            give_up/1,                  % +Error
            place_origin/2              % +Place, -Origin
          ]).
:- use_module(library(lists), [reverse/2]).
:- use_module('../../base/record').
:- use_module(clauses, [running_part/4]).
:- use_module(pairs, [is_sto_pair/3]).

/** <module> A run of call_nsto/1, and the first unification in it that is STO

A _place_ says where a goal stands. It is in_clause(Clause, Bindings, Path), as in nsto/clauses.pl,
or an _origin_, which holds no variable: at(Ref, Path) for a goal that the goal at Path of the
clause Ref has called, or `query`.
*/

%   `offence` is `none` until a unification is STO, or is gave_up(Error). `tables` is `none`, or a
%   trie of the tabled calls that have been checked. `outer` is the enclosing run, or `ended`.

:- record(nsto_run(names:list, offence:any, tables:any, outer:any, frame:integer)).

%   `names` are those that the run was started with. `place` is `query`, or at(Ref, Path, Clause),
%   where Path leads into the clause Ref as it was written, and Clause is that clause with its
%   bindings, or `none`.

:- record(offence(left:any, right:any, names:list, place:any)).

:- meta_predicate watched(0, +).

%!  new_run(+Names:list, -Run) is det.
%
%   Names has Name = Variable for variables of the goal that is to be run.

new_run(Names, #nsto_run{names:Names, offence:none, tables:none}).

%!  watched(:Goal, +Run) is nondet.
%
%   Calls Goal as the run Run. If code outside the interpreter has swallowed the error of an
%   offence, the error is raised again when Goal exits or fails.

watched(Goal, Run) :-
    Run = #nsto_run{outer:Outer, frame:Frame},
    prolog_current_frame(Frame),
    (   current_run(Outer)
    ->  true
    ;   Outer = ended
    ),
    b_setval('sto nsto run', Run),
    (   call_cleanup(Goal, Det = true),
        (   Det == true
        ->  !
        ;   true
        ),
        raise_any_offence(Run),
        b_setval('sto nsto run', Outer)
    ;   raise_any_offence(Run),
        fail
    ).

%!  run_offence(+Run, -Offence) is semidet.
%
%   Offence is a copy of the first unification of Run that was STO. It outlasts backtracking.

run_offence(#nsto_run{offence:Offence}, Offence) :-
    Offence = #offence{}.

%!  run_state(-State:atom) is det.
%
%   State is `running`, `ended` after a run has exited, or `none` in a thread or engine without one.

run_state(State) :-
    (   current_run(_)
    ->  State = running
    ;   nb_current('sto nsto run', ended)
    ->  State = ended
    ;   State = none
    ).

current_run(Run) :-
    nb_current('sto nsto run', Run),
    compound(Run).

%!  run_frame(-Frame:integer) is semidet.
%
%   Frame, as from prolog_current_frame/1, lasts as long as the current run.

run_frame(Frame) :-
    current_run(#nsto_run{frame:Frame}).

%!  is_checked_table(+Goal:pair) is semidet.
%!  note_checked_table(+Goal:pair) is det.
%
%   The run, or one that encloses it, has run the clauses for the table of Goal. Outside a run, no
%   table needs that.

is_checked_table(Goal) :-
    (   checked_tables(Trie)
    ->  copy_term_nat(Goal, Key),
        (   trie_lookup(Trie, Key, _)
        ->  true
        ;   predicate_property(Goal, tabled(subsumptive)),
            general_call(Key, Earlier),
            trie_gen(Trie, Earlier),
            subsumes_term(Earlier, Key)
        ->  true
        )
    ;   true
    ).

general_call(Module:Goal, Module:General) :-
    functor(Goal, Name, Arity),
    functor(General, Name, Arity).

note_checked_table(Goal) :-
    (   checked_tables(Trie)
    ->  copy_term_nat(Goal, Key),
        trie_update(Trie, Key, true)
    ;   true
    ).

checked_tables(Trie) :-
    current_run(Inner),
    outermost(Inner, Run),
    (   Run = #nsto_run{tables:none}
    ->  trie_new(Trie),
        set_field(#nsto_run{tables:Field}, Field, Run, Trie)
    ;   Run = #nsto_run{tables:Trie}
    ).

outermost(#nsto_run{outer:Outer}, Run), Outer \== ended => outermost(Outer, Run).
outermost(Inner, Run) => Run = Inner.

% Template is a record that has the variable Field for the field to set.
set_field(Template, Field, Record, Value) :-
    arg(Position, Template, Each),
    Each == Field,
    !,
    nb_setarg(Position, Record, Value).

%!  check_unification(@A, @B, +Place) is det.
%!  check_unification(+Side, @A, @B, +Place) is det.
%
%   Side is left(Shape) or right(Shape), and gives the shape of A or of B as in nsto/pairs.pl.
%
%   @error subject_to_occurs_check(A, B) if A = B is.

check_unification(A, B, Place) :-
    check_unification(right(unknown), A, B, Place).

check_unification(Side, A, B, Place) :-
    (   (   Side = left(Shape)
        ->  is_sto_pair(Shape, A, B)
        ;   Side = right(Shape),
            is_sto_pair(Shape, B, A)
        )
    ->  offend(A, B, Place)
    ;   true
    ).

%!  offend(@A, @B, +Place) is det.
%
%   Raises the error for the first offence of the run, which is A = B unless there was one before.
%   A continuation that is resumed after its run has ended is ordinary code, and raises nothing.

offend(A, B, Place) :-
    (   current_run(Run)
    ->  (   Run = #nsto_run{names:Names, offence:none}
        ->  kept_place(Place, Kept),
            copy_term_nat(#offence{left:A, right:B, names:Names, place:Kept}, Offence),
            set_field(#nsto_run{offence:Field}, Field, Run, Offence)
        ;   true
        ),
        raise_any_offence(Run)
    ;   true
    ).

%!  give_up(+Error) is det.
%
%   Raises Error, which says why the run cannot be judged. If the program catches Error, it is
%   raised again when the run exits or fails.

give_up(Error) :-
    (   current_run(Run),
        Run = #nsto_run{offence:none}
    ->  set_field(#nsto_run{offence:Field}, Field, Run, gave_up(Error))
    ;   true
    ),
    throw(Error).

raise_any_offence(Run) :-
    (   run_offence(Run, #offence{left:A, right:B, place:Place})
    ->  place_context(Place, Context),
        throw(error(subject_to_occurs_check(A, B), Context))
    ;   Run = #nsto_run{offence:gave_up(Error)}
    ->  throw(Error)
    ;   true
    ).

kept_place(query, query).
kept_place(at(Ref, Reversed), at(Ref, Path, none)) :-
    reverse(Reversed, Path).
kept_place(in_clause(Clause, Bindings, Reversed), at(Ref, Path, Running)) :-
    Clause = #nsto_clause{ref:Ref, written:Written},
    reverse(Reversed, Path),
    running_part(Clause, Bindings, Written, Running).

place_context(query, context(sto:call_nsto/1, _)).
place_context(at(Ref, _, _), context(Predicate, Where)) :-
    (   clause_property(Ref, predicate(Found))
    ->  Predicate = Found
    ;   true
    ),
    (   clause_property(Ref, file(File)),
        clause_property(Ref, line_count(Line))
    ->  format(atom(Where), '~w:~d', [File, Line])
    ;   true
    ).

%!  place_origin(+Place, -Origin) is det.
%
%   Origin is Place without the bindings of its clause.

place_origin(in_clause(#nsto_clause{ref:Ref}, _, Path), Origin) => Origin = at(Ref, Path).
place_origin(Place, Origin) => Origin = Place.

:- multifile prolog:error_message//1.

prolog:error_message(subject_to_occurs_check(A, B)) -->
    [ 'The unification ~p is subject to occurs check'-[A = B] ].
