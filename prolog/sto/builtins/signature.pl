:- module(sto_builtins_signature,
          [ signature_model/4,          % +Trust, +Signature, +Head, -Model
            signature_modes/2,          % +Signature, -Modes
            op(200, fy, ?)
          ]).

/** <module> A short notation for built-ins that move no variable between their arguments

Each argument of a signature is one of:

  | `+Type`  | An input. |
  | `-Type`  | Unified with a ground term. |
  | `?Type`  | Either; some such argument of the call is an input. |
  | `read`   | Any term, which is only looked at. |
  | `fresh`  | Unified with a linear term of fresh variables. |
  | `parsed` | All such arguments together are unified with any term of fresh variables. |

Type is `atomic`, `atom`, `integer`, `number`, `list`, `ground` or, for an expression, `any`.

Many built-ins take more than their manual says: an option list for an atom, Module:Name for a name,
or the same arguments in another order. So the model of a `cautious` signature does not rely on the
types. It never fails, and all it claims is that an output is ground afterwards if it was unbound.

An `exact` signature also claims that every `+`, `-` and `?` argument is ground once the call has
succeeded, and that an output of a constant type is a constant. The tests demand that such a row is
tried against the built-in with ill-typed arguments. Even then, no input is taken to be a constant.
*/

%!  signature_model(+Trust:oneof([cautious,exact]), +Signature:callable, +Head:callable,
%!                  -Model:callable) is det.
%
%   Model says of the arguments of Head what Signature does.

signature_model(Trust, Signature, Head, Model) :-
    Signature =.. [_|Kinds],
    Head =.. [_|Arguments],
    parsed_arguments(Kinds, Arguments, Parsed),
    arguments_model(Kinds, Arguments, Trust, after, true, Outputs),
    (   Parsed == []
    ->  Rest = Outputs
    ;   conjoin((any(New), Parsed = New), Outputs, Rest)
    ),
    arguments_model(Kinds, Arguments, Trust, before, Rest, Model).

parsed_arguments([], [], []).
parsed_arguments([Kind|Kinds], [Argument|Arguments], Parsed) :-
    (   Kind == parsed
    ->  Parsed = [Argument|Rest]
    ;   Parsed = Rest
    ),
    parsed_arguments(Kinds, Arguments, Rest).

%   Only the inputs of an exact signature are ground before the parsed arguments are unified.

arguments_model([], [], _, _, Last, Last).
arguments_model([Kind|Kinds], [Argument|Arguments], Trust, When, Last, Model) :-
    arguments_model(Kinds, Arguments, Trust, When, Last, Rest),
    (   ( Trust == exact, Kind = +_ -> When == before ; When == after ),
        argument_model(Kind, Trust, Argument, First)
    ->  conjoin(First, Rest, Model)
    ;   Model = Rest
    ).

conjoin(First, true, First) :- !.
conjoin(First, Rest, (First, Rest)).

argument_model(fresh, _, Argument, (linear(New), bind(Argument, New))).
argument_model(+_, exact, Argument, ground(Argument)).
argument_model(-Type, exact, Argument, Model) :- exact_output(Type, Argument, Model).
argument_model(?Type, exact, Argument, Model) :- exact_output(Type, Argument, Model).
argument_model(+_, cautious, Argument, (part(Argument, Some), ground(Some))).
argument_model(-_, cautious, Argument, Model) :- cautious_output(Argument, Model).
argument_model(?_, cautious, Argument, Model) :- cautious_output(Argument, Model).

exact_output(Type, Argument, Model) :-
    (   memberchk(Type, [atomic, atom, integer, number])
    ->  Model = atomic(Argument)
    ;   Model = ground(Argument)
    ).

cautious_output(Argument,
                ( ground(Argument) ; nonvar(Argument), part(Argument, Some), ground(Some) )).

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

%   Inputs have the type `any`: an input of the wrong type raises an error or fails, which is safe.

argument_mode(read, +any).
argument_mode(fresh, ?).
argument_mode(parsed, -any).
argument_mode(+_, +any).
argument_mode(-Type, -Type).
argument_mode(?_, +any).
argument_mode(?Type, -Type).
