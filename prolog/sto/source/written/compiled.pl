:- module(sto_written_compiled,
          [ compiled_clause/4,          % +Head, ?Ref, -BodyModule, -Compiled
            repaired_clause/4,          % +Head, +Body, +Slots, -Compiled
            is_decompiled_whole/3,      % +Head, +Body, +Slots
            unqualified_body/5,         % +Ref, +Module, +Qualified, -BodyModule, -Body
            has_bound_argument/1        % +Head
          ]).
:- use_module('../../base/record').
:- use_module('../../base/compat', [clause_with_slots/4, drops_moved_unifications/0]).
:- use_module('../../base/goals', [body_goals/2, is_among/2]).

/** <module> The clause that compiled code stands for

The compiler moves a clause's first unifications into its head, and clause/2 does not undo that
well. This module mends what clause/2 gives, from the code alone. It never opens a source file.

A _slot_ is a cell of the clause's frame. The first slots hold the arguments, so a body that uses
the slot of a bound argument shows that a unification was moved into that argument.
*/

%   An argument whose own unification the compiler may have left out of the code. `dropped` becomes
%   `true` if the source shows that the compiler did, and is unbound otherwise.

:- record(doubt(argument:var, dropped:any)).

%   A clause as its code has it. `goals` are the conjuncts of the body.

:- record(compiled(head:callable, doubts:list(doubt), goals:list(callable))).

%!  compiled_clause(+Head:pair, ?Ref, -BodyModule:atom, -Compiled:compiled) is nondet.
%
%   Ref is a clause of Module:Head. Its body runs in BodyModule.

compiled_clause(Module:Head, Ref, BodyModule, Compiled) :-
    clause_with_slots(Module:Head, Qualified, Ref, Slots),
    unqualified_body(Ref, Module, Qualified, BodyModule, Body),
    repaired_clause(Head, Body, Slots, Compiled).

%!  unqualified_body(+Ref, +Module:atom, +Qualified, -BodyModule:atom, -Body) is det.
%
%   Qualified is the body that clause/3 gave for the clause Ref of a predicate in Module.

unqualified_body(Ref, Module, Qualified, BodyModule, Body) :-
    clause_property(Ref, module(BodyModule)),
    (   BodyModule \== Module,
        Qualified = BodyModule:Plain
    ->  Body = Plain
    ;   Body = Qualified
    ).

%!  is_decompiled_whole(+Head:callable, +Body, +Slots:list) is semidet.
%
%   `Head :- Body`, as clause_with_slots/4 gave it, means what the code does. The test is quick, and
%   may fail for a clause that needs no repair.

is_decompiled_whole(Head, Body, Slots) :-
    Body \= (_ = _),
    Body \= (_ = _, _),
    (   has_bound_argument(Head)
    ->  term_variables(Head-Body, Variables),
        \+ uses_bound_argument(Slots, 1, Head, Variables)
    ;   true
    ).

uses_bound_argument([_ = Slot|Slots], Position, Head, Variables) :-
    arg(Position, Head, Argument),
    (   nonvar(Argument),
        is_among(Variables, Slot)
    ->  true
    ;   Next is Position + 1,
        uses_bound_argument(Slots, Next, Head, Variables)
    ).

%!  repaired_clause(+Head:callable, +Body, +Slots:list, -Compiled:compiled) is det.
%
%   Head, Body and Slots are as clause_with_slots/4 gave them. In Compiled, a bound argument whose
%   slot is used again has become a variable, which a first goal unifies with the term.

repaired_clause(Head0, Body, Slots, #compiled{head:Head, doubts:Doubts, goals:Goals}) :-
    body_goals(Body, Goals0),
    without_artefacts(Goals0, Slots, Doubts, Goals1),
    (   has_bound_argument(Head0)
    ->  term_variables(Head0-Body, Variables),
        Head0 =.. [Name|Arguments0],
        tied_arguments(Arguments0, Slots, Variables, Arguments, Goals, Goals1),
        Head =.. [Name|Arguments]
    ;   Head = Head0,
        Goals = Goals1
    ).

% The decompiler makes up the goals `X = X` and `X = _`, where `_` has no slot. Had either goal been
% written, the compiler would have made it `true`. In a copy of the goals, each slot is bound, so
% that a variable with no slot is known in constant time.
without_artefacts(Goals0, Slots, Doubts, Goals) :-
    (   Goals0 = [_ = _|_]
    ->  copy_term(Goals0-Slots, Copies-CopiedSlots),
        bind_slots(CopiedSlots),
        real_goals(Goals0, Copies, Doubts, Goals)
    ;   Doubts = [],
        Goals = Goals0
    ).

bind_slots([]).
bind_slots([_ = Slot|Slots]) :-
    ignore(Slot = slot),
    bind_slots(Slots).

real_goals([X = X|Goals0], [_|Copies], Doubts, Goals), var(X) =>
    (   drops_moved_unifications
    ->  Doubts = [#doubt{argument:X}|Rest]
    ;   Doubts = Rest
    ),
    real_goals(Goals0, Copies, Rest, Goals).
real_goals([Goal|Goals0], [_ = Right|Copies], Doubts, Goals) =>
    (   var(Right)
    ->  Goals = Rest
    ;   Goals = [Goal|Rest]
    ),
    real_goals(Goals0, Copies, Doubts, Rest).
real_goals(Goals0, _, Doubts, Goals) =>
    Doubts = [],
    Goals = Goals0.

%!  has_bound_argument(+Head:callable) is semidet.
%
%   Some argument of Head is no variable, and so may hold a unification that was moved there.

has_bound_argument(Head) :-
    compound(Head),
    arg(_, Head, Argument),
    nonvar(Argument),
    !.

tied_arguments([], _, _, [], Goals, Goals).
tied_arguments([Term|Terms], [_ = Slot|Slots], Variables, [Argument|Arguments], Goals, Tail) :-
    (   nonvar(Term),
        is_among(Variables, Slot)
    ->  Argument = Slot,
        Goals = [Slot = Term|Rest]
    ;   Argument = Term,
        Goals = Rest
    ),
    tied_arguments(Terms, Slots, Variables, Arguments, Rest, Tail).
