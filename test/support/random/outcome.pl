:- module(random_outcome,
          [ outcome/3,                  % :Goal, +Template, -Outcome
            outcome/4,                  % :Goal, +Template, +Inferences, -Outcome
            agrees/4,                   % +Options, +Events, +Expected, +Found
            restoring_database/2,       % +Module, :Goal
            stored_clauses/2,           % +Module, -Clauses
            with_flag/2,                % +Value, :Goal
            with_setting/3              % +Flag, +Value, :Goal
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [limit/2]).

/** <module> All that can be seen of one call
*/

:- meta_predicate
    outcome(0, +, -),
    outcome(0, +, +, -),
    restoring_database(+, 0),
    with_flag(+, 0),
    with_setting(+, +, 0).

%!  outcome(:Goal, +Template, -Outcome) is det.
%!  outcome(:Goal, +Template, +Inferences:positive_integer, -Outcome) is det.
%
%   Outcome is outcome(Answers, Ending, Output). Answers has the first few instances of Template,
%   without attributes. Ending is `done`, ball(Term), error(Name), `endless`, or `flag_changed` if
%   the caller of Goal finds another value in the flag `occurs_check`. A goal is endless if one
%   answer takes more than so many Inferences.

outcome(Goal, Template, Outcome) :-
    outcome(Goal, Template, 1_000_000, Outcome).

outcome(Goal, Template, Inferences, outcome(Answers, Ending, Output)) :-
    nb_setval(first, a),
    nb_setval(second, a),
    current_prolog_flag(occurs_check, Flag),
    End = end(done),
    % The engine's last-call optimisation can part a variable that a recursive call passes twice.
    with_setting(last_call_optimisation, false,
                 with_output_to(string(Output),
                                findall(Answer,
                                        answer(Goal, Template, Inferences, Flag, End, Answer),
                                        Answers))),
    keep_flag(Flag, End),
    End = end(Ending).

answer(Goal, Template, Inferences, Flag, End, Answer) :-
    limit(12, catch(call_with_inference_limit(Goal, Inferences, Result), Ball, true)),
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

%!  agrees(+Options:list, +Events:list, +Expected, +Found) is semidet.
%
%   A sound file with Options may have the outcome Found where the meta-interpreter saw Events.

agrees([], _, Expected, Found) :-
    Expected =@= Found.
% The error may also come from a unification that would have failed further on.
agrees([on_cycle(error)], Events, Expected, Found) :-
    (   memberchk(catches, Events)
    ->  true
    ;   Found = outcome(Answers, error(occurs_check), Output)
    ->  Expected = outcome(AllAnswers, _, AllOutput),
        starts_with(AllAnswers, Answers),
        (   memberchk(cleans_up, Events)
        ->  true
        ;   string_concat(Output, _, AllOutput)
        )
    ;   Expected =@= Found,
        \+ memberchk(must_raise, Events)
    ).

starts_with(_, []).
starts_with([Expected|More], [Answer|Answers]) :-
    Expected =@= Answer,
    starts_with(More, Answers).

%!  restoring_database(+Module:atom, :Goal) is semidet.
%!  stored_clauses(+Module:atom, -Clauses:list) is det.
%
%   Runs Goal once, and gives d/2 the Clauses that it had before. Under snapshot/1, sound code would
%   take only its slowest ways.

restoring_database(Module, Goal) :-
    stored_clauses(Module, Before),
    once(Goal),
    stored_clauses(Module, After),
    (   After =@= Before
    ->  true
    ;   retractall(Module:d(_, _)),
        forall(member(Clause, Before), assertz(Module:Clause))
    ).

stored_clauses(Module, Clauses) :-
    findall((d(A, B) :- Body), ( current_predicate(Module:d/2), clause(Module:d(A, B), Body) ),
            Clauses).

%!  with_flag(+Value:atom, :Goal) is semidet.
%!  with_setting(+Flag:atom, +Value, :Goal) is semidet.
%
%   Runs Goal once with this value of Flag, by default `occurs_check`.

with_flag(Value, Goal) :-
    with_setting(occurs_check, Value, Goal).

with_setting(Flag, Value, Goal) :-
    current_prolog_flag(Flag, Outer),
    setup_call_cleanup(set_prolog_flag(Flag, Value), once(Goal), set_prolog_flag(Flag, Outer)).
