:- module(sto_sound_marks,
          [ mark_at/5,                  % +Clause, +Position, -Next, -Slot, -OnCycle
            keep_marks/2                % +Head, +Epoch
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(code/equations, [pending_mark/2]).
:- use_module(store, [count_in_store/2, store/2, stored/2, stored_entries/2, take_entries/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Reading the marks that follow a split unification

pending_checks/5 says what the marks are for. They are read from the code of the running clause. But
the engine does not show the code of an erased clause, and a frame may go on running one after its
epoch has ended. So the marks of the latest few epochs are also kept in the store. That keeps their
clauses in memory, so an epoch with very many is kept only until the next has ended.
*/

kept_epochs(Clauses, Count) :-
    (   Clauses > 2000
    ->  Count = 1
    ;   Count = 16
    ).

%!  mark_at(+Clause, +Position:nonneg, -Next:nonneg, -Slot:nonneg, -OnCycle:atom) is semidet.
%
%   The code of Clause from Position to Next is a mark of the variable in Slot.

mark_at(Clause, Position, Next, Slot, OnCycle) :-
    (   catch('$fetch_vm'(Clause, Position, After, Instruction), error(_, _), fail)
    ->  Next = After,
        is_mark(Instruction, Slot, OnCycle)
    ;   stored(marks_of(Clause), Marks),
        memberchk(mark(Position, Next, Slot, OnCycle), Marks)
    ).

is_mark(b_neq_vc(Slot, Mark), Slot, OnCycle) :-
    once(pending_mark(OnCycle, Mark)).

%!  keep_marks(+Head:pair, +Epoch:nonneg) is det.
%
%   Head is a home that was just made in Epoch.

keep_marks(Head, Epoch) :-
    forall(( nth_clause(Head, _, Clause), marks_from(Clause, 0, Marks), Marks \== [] ),
           ( begin_epoch(Epoch),
             store(marks_of(Clause), Marks),
             store(marked(Epoch, Clause), true),
             count_in_store(epoch_with_marks(Epoch), _)
           )).

marks_from(Clause, Position, Marks) :-
    (   catch('$fetch_vm'(Clause, Position, Next, Instruction), error(_, _), fail)
    ->  (   is_mark(Instruction, Slot, OnCycle)
        ->  Marks = [mark(Position, Next, Slot, OnCycle)|Later]
        ;   Marks = Later
        ),
        marks_from(Clause, Next, Later)
    ;   Marks = []
    ).

begin_epoch(Epoch) :-
    (   stored(epoch_with_marks(Epoch), _)
    ->  true
    ;   stored_entries(epoch_with_marks(_), Epochs),
        forall(( member(epoch_with_marks(Old)-Clauses, Epochs),
                 kept_epochs(Clauses, Count),
                 Old < Epoch - Count
               ),
               forget_epoch(Old))
    ).

forget_epoch(Epoch) :-
    take_entries(epoch_with_marks(Epoch), _),
    take_entries(marked(Epoch, _), Marked),
    forall(member(marked(_, Clause)-_, Marked), take_entries(marks_of(Clause), _)).
