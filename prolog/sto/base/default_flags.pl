:- module(sto_default_flags,
          [ with_default_flags/1        % :Goal
          ]).

/** <module> Running the library's own code with the flags that it was written for

Under the flag `iso`, clause/2 refuses static code and the reader refuses much of SWI-Prolog's
syntax. Under the flag `occurs_check`, a walk over a large term takes quadratic time.
*/

:- meta_predicate with_default_flags(0).

%!  with_default_flags(:Goal) is semidet.
%
%   Runs Goal once, with the flags `iso` and `occurs_check` false in this thread. Both flags have
%   their old values again afterwards, also after failure or an exception.

with_default_flags(Goal) :-
    current_prolog_flag(iso, Iso),
    current_prolog_flag(occurs_check, OccursCheck),
    (   Iso == false,
        OccursCheck == false
    ->  once(Goal)
    ;   setup_call_cleanup(set_flags(false, false), once(Goal), set_flags(Iso, OccursCheck))
    ).

set_flags(Iso, OccursCheck) :-
    set_prolog_flag(iso, Iso),
    set_prolog_flag(occurs_check, OccursCheck).
