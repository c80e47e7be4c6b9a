:- module(sto_aside,
          [ aside/1,                    % :Goal
            uninterrupted/1             % :Goal
          ]).
:- use_module(own_syntax, []).
:- use_module(default_flags, [with_default_flags/1]).

/** <module> The library's own work, in the middle of a user's run

Parts of the library load on first use. If the user's call_with_inference_limit/3 ended such a load
halfway, that part would stay broken for the rest of the process.
*/

:- meta_predicate aside(0), uninterrupted(0).

%!  aside(:Goal) is semidet.
%
%   Runs Goal once, with the default flags. Its inferences do not count against a limit.

aside(Goal) :-
    setup_call_cleanup(lift_limit(Left), with_default_flags(Goal), restore_limit(Left)).

%!  uninterrupted(:Goal) is semidet.
%
%   Runs Goal once, with the user's flags. No signal, and no limit on time, inferences or depth,
%   ends it halfway.

uninterrupted(Goal) :-
    notrace(sig_atomic(setup_call_cleanup(lift_limit(Left), once(Goal), restore_limit(Left)))).

% Left is the number of inferences that the limit still allows, or `none`.
lift_limit(Left) :-
    Far is 1 << 61,
    '$inference_limit'(Far, Limit),
    statistics(inferences, Now),
    (   integer(Limit),
        Limit < Far
    ->  set_limit(Far),
        Left is max(0, Limit - Now)
    ;   set_limit(Limit),
        Left = none
    ).

restore_limit(Left) :-
    (   Left == none
    ->  true
    ;   statistics(inferences, Now),
        Limit is Now + Left,
        set_limit(Limit)
    ).

set_limit(Limit) :-
    \+ '$inference_limit_false'(Limit).
