% Each topic of the table includes this file. ../table.pl says what the predicates mean.

:- use_module('../signature', [op(_, _, ?)]).

:- public signature/1, exact/1, row/2, modes/1, case/3, property/2, hook/2.
:- multifile signature/1, exact/1, row/2, modes/1, case/3, property/2, hook/2.
