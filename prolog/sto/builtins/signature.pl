:- module(sto_builtins_signature,
          [ signature_model/3,          % +Signature, +Head, -Model
            signature_modes/2,          % +Signature, -Modes
            op(200, fy, ?)
          ]).

/** <module> A short notation for built-ins that move no variable between their arguments

Each argument of a signature is one of:

  | `+Type`  | An input, which is ground if the call succeeds. |
  | `-Type`  | Unified with a ground term. |
  | `?Type`  | Either; some such argument of the call is an input. |
  | `read`   | Any term, which is only looked at. |
  | `fresh`  | Unified with a linear term of fresh variables. |
  | `parsed` | All such arguments together are unified with any term of fresh variables. |

Type is `atomic`, `atom`, `integer`, `number`, `list`, `ground` or, for an expression, `any`.
*/

%!  signature_model(+Signature:callable, +Head:callable, -Model:callable) is det.
%
%   Model says of the arguments of Head what Signature does.

signature_model(Signature, Head, Model) :-
    Signature =.. [_|Kinds],
    Head =.. [_|Arguments],
    parsed_arguments(Kinds, Arguments, Parsed),
    arguments_model(Kinds, Arguments, after, true, Outputs),
    (   Parsed == []
    ->  Rest = Outputs
    ;   conjoin((any(New), Parsed = New), Outputs, Rest)
    ),
    arguments_model(Kinds, Arguments, before, Rest, Model).

parsed_arguments([], [], []).
parsed_arguments([Kind|Kinds], [Argument|Arguments], Parsed) :-
    (   Kind == parsed
    ->  Parsed = [Argument|Rest]
    ;   Parsed = Rest
    ),
    parsed_arguments(Kinds, Arguments, Rest).

%   Only inputs are known to be ground before the parsed arguments are unified.

arguments_model([], [], _, Last, Last).
arguments_model([Kind|Kinds], [Argument|Arguments], When, Last, Model) :-
    arguments_model(Kinds, Arguments, When, Last, Rest),
    (   ( Kind = +_ -> When == before ; When == after ),
        argument_model(Kind, Argument, First)
    ->  conjoin(First, Rest, Model)
    ;   Model = Rest
    ).

conjoin(First, true, First) :- !.
conjoin(First, Rest, (First, Rest)).

argument_model(fresh, Argument, (linear(New), bind(Argument, New))).
argument_model(Kind, Argument, Model) :-
    compound(Kind),
    arg(1, Kind, Type),
    (   constant_type(Type)
    ->  Model = atomic(Argument)
    ;   Model = ground(Argument)
    ).

constant_type(atomic).
constant_type(atom).
constant_type(integer).
constant_type(number).

%!  signature_modes(+Signature:callable, -Modes:list(callable)) is det.
%
%   Modes are the typed modes that Signature allows. An output may always be given, so a built-in
%   that runs in several directions has no mode with inputs only.

signature_modes(Signature, Modes) :-
    Signature =.. [Name|Kinds],
    findall(Mode,
            ( argument_modes(Kinds, Arguments),
              is_direction(Kinds, Arguments),
              Mode =.. [Name|Arguments]
            ),
            Modes).

is_direction(Kinds, Modes) :-
    (   memberchk(?_, Kinds)
    ->  reversible(Kinds, Modes, Reversible),
        memberchk(+_, Reversible),
        memberchk(-_, Reversible)
    ;   true
    ).

reversible([], [], []).
reversible([Kind|Kinds], [Mode|Modes], Reversible) :-
    (   Kind = ?_
    ->  Reversible = [Mode|Rest]
    ;   Reversible = Rest
    ),
    reversible(Kinds, Modes, Rest).

argument_modes([], []).
argument_modes([Kind|Kinds], [Mode|Modes]) :-
    argument_mode(Kind, Mode),
    argument_modes(Kinds, Modes).

%   Inputs have the type `any`: one of the wrong type raises an error or fails, which is safe.

argument_mode(read, +any).
argument_mode(fresh, ?).
argument_mode(parsed, -any).
argument_mode(+_, +any).
argument_mode(-Type, -Type).
argument_mode(?_, +any).
argument_mode(?Type, -Type).
