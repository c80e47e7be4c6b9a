:- module(sto_builtins_typings,
          [ builtin_typing/2            % +Goal, -Mode
          ]).

/** <module> What the success of a built-in says about types

These modes add to those of builtin_modes/2, and count only where types do: integer(X) shows that X
is an integer, but in a well-moded clause X must be ground before the test.
*/

%!  builtin_typing(+Goal:pair, -Mode:callable) is nondet.
%
%   If the inputs of Goal, which is Module:Head, have the types of Mode, then on success so have its
%   outputs.

builtin_typing(system:Head, Mode) :-
    functor(Head, Name, Arity),
    functor(Mode, Name, Arity),
    typing(Mode).

typing(atom(-atom)).
typing(atomic(-atomic)).
typing(string(-atomic)).
typing(integer(-integer)).
typing(float(-number)).
typing(rational(-number)).
typing(number(-number)).
typing(is_list(-list)).
typing(length(-list, -integer)).
typing(succ(-integer, -integer)).
typing(plus(+integer, +integer, -integer)).
typing(-integer is +integer_expression).
