:- module(sto_compat,
          [ run_hooks/2,                % +Attributes, +Value
            wrap_wakeups/2,             % +Name, :Handler
            factorise_term/3            % +Term, -Skeleton, -Factors
          ]).
:- autoload(library(prolog_wrap), [wrap_predicate/4]).

/** <module> Differences between versions of SWI-Prolog, and its private predicates
*/

%!  factorise_term(+Term, -Skeleton, -Factors:list) is det.
%
%   Skeleton is Term with a variable for each compound that it reaches twice, and Factors holds
%   Variable = Compound for each. Takes time linear in the cells of Term, and changes Term until
%   backtracking.

factorise_term(Term, Skeleton, Factors) :-
    '$factorize_term'(Term, Skeleton, Factors).

%!  wrap_wakeups(+Name:atom, :Handler) is det.
%
%   From now on, a unification that binds two or more attributed variables runs no hooks, but
%   call(Handler, Bindings), where Bindings has Attributes-Value for each of them in order.

:- meta_predicate wrap_wakeups(+, 1).

wrap_wakeups(Name, Handler) :-
    wrap_predicate('$attvar':'$wakeup'(Wakeups), Name, Wrapped,
                   (   Wakeups = wakeup(_, _, wakeup(_, _, _))
                   ->  sto_compat:wakeup_bindings(Wakeups, Bindings),
                       call(Handler, Bindings)
                   ;   Wrapped
                   )).

:- public wakeup_bindings/2.

wakeup_bindings([], []).
wakeup_bindings(wakeup(Attributes, Value, Wakeups), [Attributes-Value|Bindings]) :-
    wakeup_bindings(Wakeups, Bindings).

%!  run_hooks(+Attributes, +Value) is nondet.
%
%   Runs the hooks of a variable that had Attributes and was bound to Value.

run_hooks(Attributes, Value) :-
    '$attvar':'$wakeup'(wakeup(Attributes, Value, [])).
