:- module(sto_builtins,
          [ builtin_model/2,            % +Goal, -Model
            builtin_modes/2             % +Goal, -Modes
          ]).

/** <module> The table of built-ins

What each built-in does to its arguments, for modes, types, sharing and the rewrite alike. A _model_
is a body that can do all that the built-in can, and perhaps more. It is made of `,`, `;`, `\+`,
`true`, `fail` and the primitives below. `New` is a variable that first occurs there.

  | `A = B`              | A unification that is a site if it may close a cycle. |
  | `bind(A, B)`         | A unification that never closes one. |
  | `ground(T)`          | T is ground afterwards: it was, or it is bound to a ground term. |
  | `atomic(T)`          | Likewise, and T is a constant. |
  | `var(T)`, `nonvar(T)`, `same(A, B)` | The tests var/1, nonvar/1 and ==/2 succeed. |
  | `linear(New)`        | A term of fresh variables, each occurring once. |
  | `any(New)`           | Any finite term of fresh variables. |
  | `copy(T, New)`       | A renamed copy of T, of exactly its shape. |
  | `copy(T, New, Keep)` | Likewise, but the variables of Keep are not renamed. |
  | `part(T, New)`       | Has some variables of T, each at most as often as T has. |
  | `whole(T, New)`      | Has all the variables of T, each at most as often as T has. |
  | `mix(T, New)`        | Has some variables of T, each any number of times. |
  | `entangle(T)`        | The variables of T are bound in any way that leaves T finite. |
  | `store(T)`           | T stays reachable, or may be bound at any later time. |
  | `load(New)`          | Any term, which may share with all that was stored or loaded. |
  | `attach(T)`          | T goes into attributes that bind nothing, as with dif/2. |
  | `read_attributes`    | Attributes can be seen from here on. |
  | `assign(T, V)`       | Destructive assignment of V itself to an argument of T. |
  | `assign_copy(T, V)`  | Destructive assignment of a copy of V. |
  | `asserts(Clause)`    | Clause is added to the database. |
  | `call(G, A1, ...)`   | Runs a goal or closure. Each goal argument is called in one place only. |
  | `phrase(B, S0, S)`   | Runs a grammar body. |
  | `exists(G)`          | Runs G, less any `Var^` in front of it. |
  | `later(Model)`       | Model may run at any later time, any number of times. |
  | `collect(T, Model, New)` | The list of copies of T, one for each solution of Model. |
  | `unknown(T)`         | Calls goals that cannot be seen, with the variables of T. |
*/

%!  builtin_model(+Goal:pair, -Model:callable) is semidet.
%
%   Goal is Module:Head, where Module defines Head and the arguments of Head are distinct variables.

builtin_model(system:Head, Model) :- row(Head, _, Model), !.

%!  builtin_modes(+Goal:pair, -Modes:list(callable)) is semidet.
%
%   The typed modes in which the built-in can be used, such as `[is(-number, +any)]`.

builtin_modes(system:Head, Modes) :- row(Head, Modes, _), !.

row(X is Y, [is(-number, +any)], (ground(Y), atomic(X))).
row(X < Y, [+any < +any], ground(X-Y)).
row(X > Y, [+any > +any], ground(X-Y)).
row(X =< Y, [+any =< +any], ground(X-Y)).
row(X >= Y, [+any >= +any], ground(X-Y)).
row(var(X), [var(+any)], var(X)).
row(atomic(X), [atomic(+any)], atomic(X)).
row(X == Y, [+any == +any], same(X, Y)).
row(_ \== _, [+any \== +any], true).
row(arg(N, T, A), [arg(+any, +ground, -ground)], (atomic(N), part(T, P), A = P)).
row(once(G), [], call(G)).
row(forall(G, A), [], \+ (call(G), \+ call(A))).
row(findall(T, G, L), [], (collect(T, call(G), R), L = R)).
