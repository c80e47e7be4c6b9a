:- module(sto_command_explain,
          [ explain/2                   % +Words, -Status
          ]).
:- use_module('../report/explain', [explain_unification/3]).
:- use_module(argument, [argument_term/4]).

/** <module> sto explain
*/

%!  explain(+Words:list(atom), -Status:integer) is det.

explain(Words, Status) :-
    atomic_list_concat(Words, ' ', Text),
    (   Words == []
    ->  true
    ;   argument_term(Text, user, Equation, Names)
    ),
    (   subsumes_term(_ = _, Equation)
    ->  explain_unification(Equation, Names, Verdict),
        (   Verdict == sto
        ->  Status = 1
        ;   Status = 0
        )
    ;   throw(sto_command(no_equation(Text)))
    ).
