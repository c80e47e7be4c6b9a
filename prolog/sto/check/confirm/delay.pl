:- module(sto_confirm_delay,
          [ delay/4,                    % +Condition, +Instruction, +Run, -Next
            woken/2,                    % +Run, -Next
            is_waited_for/2             % @Term, +Run
          ]).
:- use_module(library(apply), [partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module(state).

/** <module> The goals that freeze/2, when/2 and dif/2 delay

The goals wait in a list of the run, as Condition-Instruction, since attributes would let the engine
run them. A condition is a call of nonvar/1, ground/1 or ?=/2.
*/

%!  delay(+Condition:callable, +Instruction, +Run, -Next) is det.
%
%   Next is the instruction to go on with.

delay(Condition, Instruction, Run, Next) :-
    (   is_due(Condition-Instruction)
    ->  Next = Instruction
    ;   Run = #run{waiting:Waiting},
        append(Waiting, [Condition-Instruction], More),
        setarg(#run/waiting, Run, More),
        woken(Run, Next)
    ).

is_due(Condition-_) :-
    call(Condition).

%!  woken(+Run, -Next) is det.
%
%   Next is the instruction for the goals that the latest bindings wake.

woken(Run, Next) :-
    Run = #run{waiting:Waiting},
    spend_on_term(Run, Waiting),
    partition(is_due, Waiting, Due, Later),
    (   member(?=(A, B)-_, Later),
        \+ \+ ( copy_term_nat(A-B, C-D), \+ unify_with_occurs_check(C, D) )
    ->  Next = give_up                  % The library would raise the error, at no site.
    ;   Due == []
    ->  Next = true
    ;   Due = [_-Next]
    ->  setarg(#run/waiting, Run, Later)
    ;   Next = give_up                  % The order of the goals depends on that of the bindings.
    ).

%!  is_waited_for(@Term, +Run) is semidet.
%
%   A goal waits for a variable of Term. The engine would copy that goal with Term, or run it in the
%   middle of a built-in that binds Term.

is_waited_for(Term, #run{waiting:Waiting}) :-
    Waiting \== [],
    pairs_keys(Waiting, Conditions),
    term_variables(Conditions, Watched),
    term_variables(Term, Variables),
    member(Variable, Variables),
    is_among(Watched, Variable),
    !.
