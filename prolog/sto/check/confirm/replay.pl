:- module(sto_confirm_replay,
          [ replay/5                    % +Root, +Arguments, +Steps, -Result, -Spent
          ]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(code, [restore_rules/0]).
:- use_module(solve, [solve_root/3]).
:- use_module(state).

/** <module> Running one query exactly
*/

:- record(progress(when:oneof([at_once, on_backtracking]), values:list)).

%!  replay(+Root, +Arguments:list, +Steps:nonneg, -Result, -Spent:nonneg) is det.
%
%   Result is the record `raised` if the query raises the error, and else `none`, `out_of_steps` or
%   `gave_up`.

replay(Root, Arguments, Steps, Result, Spent) :-
    duplicate_term(Arguments- #progress{when:at_once, values:[]}, Copy-Progress),
    term_variables(Copy, Variables),
    new_replay(Steps, sto_confirm_replay:watch(Variables, Progress), Run),
    restore_rules,
    catch(( solve_root(Root, Copy, Run),
            nb_setarg(#progress/when, Progress, on_backtracking),
            spend(Run, 4),
            fail
          ; Result = none
          ),
          Thrown,
          thrown_result(Thrown, Arguments-Progress, Result)),
    Run = #run{steps:Left},
    Spent is Steps - Left + 8.

:- public watch/4.

watch(Variables, Progress, cycle(_), _) :-
    has_at_most(200, Variables),
    nb_setarg(#progress/values, Progress, Variables).

thrown_result(cycle(Site), Arguments- #progress{when:When, values:Values}, Result) =>
    Result = #raised{site:Site, when:When, arguments:Arguments, values:Values}.
thrown_result(Thrown, _, Result) =>
    stop_reason(Thrown, Result).
