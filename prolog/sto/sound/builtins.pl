:- module(sto_sound_builtins,
          [ checked_builtin/5,          % +PredicateIndicator, +Goal, +Policy, +Traits, -Checked
            checked_output/3            % +Goal, +Policy, -Checked
          ]).
:- use_module(library(lists), [append/3]).
:- use_module('../check/sharing', [assigns/1]).
:- use_module(equations, [check_goals/4]).

/** <module> Built-ins whose check is cheaper than the flag
*/

%!  checked_builtin(+PredicateIndicator, +Goal, +Policy, +Traits:list, -Checked) is semidet.
%
%   Checked does on finite terms what Goal, a call of this built-in, does.

checked_builtin(PI, Goal, _, _, Checked), assigns(PI) =>
    Checked = Goal.
checked_builtin(_, memberchk(Element, List), fail, Traits, Checked) =>
    \+ memberchk(coroutines, Traits),
    Checked = sto_sound_runtime:finite_memberchk(Element, List).
checked_builtin(_, memberchk(Element, List), error(Context), _, Checked) =>
    Checked = sto_sound_runtime:raising_memberchk(error(Context), Element, List).
checked_builtin(_, Goal, Policy, _, Checked) =>
    checked_output(Goal, Policy, Checked).

%!  checked_output(+Goal, +Policy, -Checked) is semidet.
%
%   The only unification of Goal that can close a cycle is that of its last argument, and Checked
%   does it afterwards. So the goals that Goal runs are not slowed by the flag.

checked_output(Goal, Policy, (Open, Check)) :-
    ends_in_output(Goal),
    Goal =.. Parts,
    append(Inputs, [Output], Parts),
    !,
    append(Inputs, [Result], OpenParts),
    Open =.. OpenParts,
    check_goals([Result-Output], Policy, [Check], []).

ends_in_output(arg(_, _, _)).
ends_in_output(copy_term(_, _)).
ends_in_output(b_getval(_, _)).
ends_in_output(nb_getval(_, _)).
ends_in_output(get_attr(_, _, _)).
ends_in_output(get_dict(_, _, _)).
ends_in_output(msort(_, _)).
ends_in_output(sort(_, _)).
ends_in_output(sort(_, _, _, _)).
ends_in_output(findall(_, _, _)).
ends_in_output(bagof(_, _, _)).
ends_in_output(setof(_, _, _)).
