:- module(sto_sound_code_builtins,
          [ has_property/2,             % +Goal, +Property
            checked_builtin/4,          % +Definer, +Goal, +Policy, -Checked
            may_need_flag/1,            % +Call
            checked_output/3,           % +Goal, -Output, -Open
            is_arithmetic/1             % +Goal
          ]).
:- use_module(library(lists), [append/3]).
:- use_module('../../base/compat', [defining_module/2]).
:- use_module('../../base/goals', [goal_key/3]).
:- use_module('../../builtins/table', [builtin_property/2]).
:- use_module('../../program/definition', [is_library_predicate/1]).
:- use_module(equations, [checked_equation/4]).

/** <module> Built-ins whose check is cheaper than the flag

A Goal here is Module:Call, as a clause of Module has it.
*/

%!  has_property(+Goal:pair, +Property) is semidet.
%
%   SWI-Prolog ships the predicate of Goal, and the table of built-ins gives it Property.

has_property(Module:Call, Property) :-
    callable(Call),
    goal_key(Call, Name, Arity),
    functor(Head, Name, Arity),
    defining_module(Module:Head, Definer),
    is_library_predicate(Definer:Head),
    builtin_property(Definer:Head, Property).

%!  checked_builtin(+Definer:atom, +Goal:pair, +Policy, -Checked) is semidet.
%
%   Checked does on finite terms what Goal does, whose predicate the module Definer defines.

checked_builtin(Definer, Goal, Policy, Checked) :-
    (   module_property(Definer, class(system)),
        own_check(Goal, Policy, Own)
    ->  Checked = Own
    ;   checked_output(Goal, Result-Wanted, Open),
        checked_equation(Policy, Result, Wanted, Equation),
        Checked = (Open, Equation)
    ).

own_check(_:memberchk(Element, List), Policy, Checked) =>
    Checked = sto_sound_runtime:checked_memberchk(Policy, Element, List).
own_check(_:(A \= B), Policy, Checked) =>
    checked_equation(Policy, A, B, Equation),
    Checked = (\+ Equation).
own_check(_:(Term =.. List), Policy, Checked) =>
    checked_equation(Policy, Parts, List, OfList),
    checked_equation(Policy, Built, Term, OfTerm),
    Checked = (   nonvar(Term),
                  ( var(List) ; is_list(List) )
              ->  Term =.. Parts,
                  OfList
              ;   var(Term)
              ->  Built =.. List,
                  OfTerm
              ;   sto_sound_runtime:under_flag(Policy, system:(Term =.. List))
              ).
own_check(Module:Call, Policy, Checked), may_need_flag(Call) =>
    arg(1, Call, Clause),
    Checked = (   sto_native:is_small_and_linear(Clause)
              ->  Module:Call
              ;   sto_sound_runtime:under_flag(Policy, Module:Call)
              ).
own_check(_, _, _) =>
    fail.

%!  may_need_flag(+Call:callable) is semidet.
%
%   The checked form of Call takes the flag if its argument is large, or repeats a variable.

may_need_flag(retract(_)).
may_need_flag(retractall(_)).

%!  checked_output(+Goal:pair, -Output:pair, -Open:pair) is semidet.
%
%   The only unifications of Goal that can close a cycle are those of its last arguments. Open is
%   Goal with new variables in their place. Output is Result-Wanted, the two terms to unify
%   afterwards.

checked_output(Module:Call, Output, Module:Open) :-
    has_property(Module:Call, checked_by_outputs(Count)),
    length(Wanted, Count),
    length(Results, Count),
    Call =.. Parts,
    append(Inputs, Wanted, Parts),
    !,
    append(Inputs, Results, OpenParts),
    Open =.. OpenParts,
    (   Count =:= 1
    ->  Results-Wanted = [Result]-[One],
        Output = Result-One
    ;   Output = Results-Wanted
    ).

%!  is_arithmetic(+Call:callable) is semidet.
%
%   The flag `optimise` compiles this goal.

is_arithmetic(_ is _).
is_arithmetic(_ < _).
is_arithmetic(_ > _).
is_arithmetic(_ =< _).
is_arithmetic(_ >= _).
is_arithmetic(_ =:= _).
is_arithmetic(_ =\= _).
