:- module(sto_command_explain,
          [ explain/2                   % +Words, -Status
          ]).
:- use_module('../report/explain', [explain_unification/3]).
:- use_module(argument, [argument_term/4]).

/** <module> sto explain, on an equation or a system
*/

%!  explain(+Words:list(atom), -Status:integer) is det.
%
%   Words, joined by spaces, are the text of the system. Status is 1 if the system is STO, else 0.

explain(Words, Status) :-
    atomic_list_concat(Words, ' ', Text),
    (   Words \== [],
        argument_term(Text, user, System, Names),
        is_system(System)
    ->  explain_unification(System, Names, Verdict),
        (   Verdict == sto
        ->  Status = 1
        ;   Status = 0
        )
    ;   throw(sto_command(no_equation(Text)))
    ).

is_system((First, Second)) => is_system(First), is_system(Second).
is_system(_ = _) => true.
is_system(_) => fail.
