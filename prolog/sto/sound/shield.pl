:- module(sto_sound_shield,
          [ shielded/1,                 % :Goal
            unseen/1                    % :Goal
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/aside', [aside/1]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Compiling in the middle of the user's program, unseen and undisturbed

Versions are made when they are first called, so in any state that the user's program can be in.
*/

:- meta_predicate shielded(0), unseen(0).

%!  shielded(:Goal) is semidet.
%
%   Runs Goal once, and keeps a copy of its bindings. Goal runs with the default flags and much
%   stack, outside the debugger, the limits on depth and inferences, and any file that is being read
%   or written as `.qlf`. Signals, and so time limits, wait until it is done.

shielded(Goal) :-
    unseen(sig_atomic(aside(run_set_up(Goal, Found)))),
    Found = [Goal].

%!  unseen(:Goal) is semidet.
%
%   As notrace/1, which on 9.0.4 would spoil the counts of coverage by turning on last calls.

unseen(Goal) :-
    (   current_prolog_flag(debug, true)
    ->  notrace(Goal)
    ;   once(Goal)
    ).

:- '$hide'((shielded/1, unseen/1)).

run_set_up(Goal, Found) :-
    setup_call_cleanup(set_up(Saved), findall(Goal, once(Goal), Found), restore(Saved)).

wanted_flag(optimise, false).
wanted_flag(optimise_unify, true).
wanted_flag(xref, false).
wanted_flag(sandboxed_load, false).

set_up(saved(Stack, Flags, Style, Mode)) :-
    current_prolog_flag(stack_limit, Stack),
    Ample is max(Stack, 1 << 30),
    set_prolog_flag(stack_limit, Ample),
    findall(Flag-Old,
            ( wanted_flag(Flag, Value),
              current_prolog_flag(Flag, Old),
              Old \== Value,
              set_prolog_flag(Flag, Value)
            ),
            Flags),
    '$style_check'(Style, 0),           % The warnings were given when the clauses were loaded.
    '$compilation_mode'(Mode, database),
    '$push_input_context'(sto).

restore(saved(Stack, Flags, Style, Mode)) :-
    '$pop_input_context',
    '$set_compilation_mode'(Mode),
    '$style_check'(_, Style),
    forall(member(Flag-Old, Flags), set_prolog_flag(Flag, Old)),
    limit_stack(Stack).

% The engine refuses a limit below the size that the stacks have grown to.
limit_stack(Limit) :-
    (   catch(set_prolog_flag(stack_limit, Limit), error(permission_error(_, _, _), _), fail)
    ->  true
    ;   statistics(stack, Size),
        Larger is max(Size, Limit + Limit // 8 + 1),
        limit_stack(Larger)
    ).
