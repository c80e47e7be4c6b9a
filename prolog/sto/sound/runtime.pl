:- module(sto_sound_runtime,
          [ with_occurs_check/1         % :Goal
          ]).

/** <module> Running one goal under the flag `occurs_check`
*/

:- meta_predicate with_occurs_check(0).

%!  with_occurs_check(:Goal) is nondet.
%
%   Runs Goal with the flag `occurs_check` true. The flag has its old value again whenever control
%   is outside Goal. Leaves no choice point if Goal leaves none.

with_occurs_check(Goal) :-
    current_prolog_flag(occurs_check, Outer),
    set_prolog_flag(occurs_check, true),
    (   catch(Goal, Ball, (set_prolog_flag(occurs_check, Outer), throw(Ball))),
        deterministic(Last),
        (   set_prolog_flag(occurs_check, Outer)
        ;   set_prolog_flag(occurs_check, true),
            fail
        ),
        (   Last == true -> ! ; true )
    ;   set_prolog_flag(occurs_check, Outer),
        fail
    ).
