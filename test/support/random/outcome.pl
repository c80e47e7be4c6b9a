:- module(random_outcome,
          [ outcome/3,                  % :Goal, +Template, -Outcome
            with_flag/2,                % +Value, :Goal
            with_setting/3              % +Flag, +Value, :Goal
          ]).
:- use_module(library(solution_sequences), [limit/2]).

/** <module> All that can be seen of one call
*/

:- meta_predicate
    outcome(0, +, -),
    with_flag(+, 0),
    with_setting(+, +, 0).

%!  outcome(:Goal, +Template, -Outcome) is det.
%
%   Outcome is outcome(Answers, Ending, Output). Answers has the first few instances of Template,
%   without attributes. Ending is `done`, ball(Term), error(Name), `endless`, or `flag_changed` if
%   the caller of Goal finds another value in the flag `occurs_check`.

outcome(Goal, Template, outcome(Answers, Ending, Output)) :-
    nb_setval(first, a),
    nb_setval(second, a),
    current_prolog_flag(occurs_check, Flag),
    End = end(done),
    % The engine's last-call optimisation can part a variable that a recursive call passes twice.
    with_setting(last_call_optimisation, false,
                 with_output_to(string(Output),
                                findall(Answer, answer(Goal, Template, Flag, End, Answer), Answers))),
    keep_flag(Flag, End),
    End = end(Ending).

answer(Goal, Template, Flag, End, Answer) :-
    limit(12, catch(call_with_inference_limit(Goal, 1_000_000, Result), Ball, true)),
    (   nonvar(Ball)
    ->  ending(Ball, Ending),
        nb_setarg(1, End, Ending),
        fail
    ;   Result == inference_limit_exceeded
    ->  nb_setarg(1, End, endless),
        fail
    ;   keep_flag(Flag, End),
        copy_term_nat(Template, Answer)
    ).

% The rest of an error names modules, which differ from one copy of a program to the next.
ending(Ball, Ending) :-
    (   Ball = error(Formal, _)
    ->  functor(Formal, Name, _),
        Ending = error(Name)
    ;   copy_term_nat(Ball, Ending)
    ).

keep_flag(Flag, End) :-
    (   current_prolog_flag(occurs_check, Flag)
    ->  true
    ;   set_prolog_flag(occurs_check, Flag),
        nb_setarg(1, End, flag_changed)
    ).

%!  with_flag(+Value:atom, :Goal) is semidet.
%!  with_setting(+Flag:atom, +Value, :Goal) is semidet.
%
%   Runs Goal once with this value of Flag, by default `occurs_check`.

with_flag(Value, Goal) :-
    with_setting(occurs_check, Value, Goal).

with_setting(Flag, Value, Goal) :-
    current_prolog_flag(Flag, Outer),
    setup_call_cleanup(set_prolog_flag(Flag, Value), once(Goal), set_prolog_flag(Flag, Outer)).
