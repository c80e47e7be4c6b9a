:- module(sto_default_flags,
          [ with_default_flags/1,       % :Goal
            each_with_default_flags/1,  % :Goal
            has_default_flags/0
          ]).
:- set_module(base(system)).            % own_syntax.pl does this only for the files after it.

/** <module> Running the library's own code with the flags that it was written for

Under the flag `iso`, clause/2 refuses static code and the reader refuses much of SWI-Prolog's
syntax. Under the flag `occurs_check`, a walk over a large term takes quadratic time, and with the
value `error` a unification that is only a test can raise.
*/

:- meta_predicate
    with_default_flags(0),
    each_with_default_flags(0).

%!  has_default_flags is semidet.
%
%   The flags `iso` and `occurs_check` are false in this thread.

has_default_flags :-
    get_flags(false, false).

%!  with_default_flags(:Goal) is semidet.
%
%   Runs Goal once, with the flags `iso` and `occurs_check` false in this thread. Both flags have
%   their old values again afterwards, also after failure or an exception.

with_default_flags(Goal) :-
    (   has_default_flags
    ->  once(Goal)
    ;   get_flags(Iso, OccursCheck),
        setup_call_cleanup(set_flags(false, false), once(Goal), set_flags(Iso, OccursCheck))
    ).

%!  each_with_default_flags(:Goal) is nondet.
%
%   As with_default_flags/1, for each solution of Goal. Between solutions the caller's flags hold.

each_with_default_flags(Goal) :-
    (   has_default_flags
    ->  call(Goal)
    ;   get_flags(Iso, OccursCheck),
        setup_call_cleanup(set_flags(false, false), Goal,
                           ( set_flags(Iso, OccursCheck), Done = true )),
        (   Done == true
        ->  true
        ;   set_flags(Iso, OccursCheck)
        ;   set_flags(false, false),
            fail
        )
    ).

get_flags(Iso, OccursCheck) :-
    current_prolog_flag(iso, Iso),
    current_prolog_flag(occurs_check, OccursCheck).

set_flags(Iso, OccursCheck) :-
    set_prolog_flag(iso, Iso),
    set_prolog_flag(occurs_check, OccursCheck).
