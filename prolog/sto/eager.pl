:- module(sto_eager, []).
:- use_module(base/boot, []).
:- reexport('constraint/finite_term', [sto/1]).
:- use_module(base/wrapping, [run_hooks/2, wrap_wakeups/2]).

/** <module> Check for cycles before any hook of a unification runs

One unification can bind several attributed variables, and their hooks run in the order of the
bindings. So a goal frozen on an earlier variable may meet the cycle that sto/1 is about to refuse:

    ?- sto(X), freeze(Go, print(X)), f(Go, X) = f(go, g(X)).

Once this library is loaded, all of sto/1's checks come first, and the other hooks follow in their
usual order. It is a library of its own because it slows every wake-up in the process, whether or
not sto/1 is involved.
*/

:- public checks_first/1.

checks_first(Bindings) :-
    check_all(Bindings, Others),
    run_all(Others).

check_all([], []).
check_all([Attributes-Value|Bindings], [Others-Value|More]) :-
    (   Attributes = att(sto_constraint, _, Others)
    ->  sto(Value)
    ;   Others = Attributes
    ),
    check_all(Bindings, More).

run_all([]).
run_all([Attributes-Value|Bindings]) :-
    run_hooks(Attributes, Value),
    run_all(Bindings).

:- initialization(wrap_wakeups(sto_eager, checks_first), now).
