:- module(sto_confirm_replay,
          [ replay/5                    % +Root, +Arguments, +Steps, -Result, -Spent
          ]).
:- use_module(code, [restore_rules/0]).
:- use_module(solve, [solve_root/3]).
:- use_module(state).

/** <module> Running one query exactly
*/

%!  replay(+Root, +Arguments:list, +Steps:nonneg, -Result, -Spent:nonneg) is det.
%
%   Result is cycle(Site, When) if the query raises the error at Site, where When is `at_once`, or
%   `on_backtracking` if the query has an answer first. Otherwise Result is `out_of_steps` or `none`.

replay(Root, Arguments, Steps, Result, Spent) :-
    duplicate_term(Arguments-when(at_once), Copy-Progress),
    new_replay(Steps, Run),
    restore_rules,
    catch(( solve_root(Root, Copy, Run),
            nb_setarg(1, Progress, on_backtracking),
            spend(Run, 4),
            fail
          ; Result = none
          ),
          Thrown,
          thrown_result(Thrown, Progress, Result)),
    Run = #run{steps:Left},
    Spent is Steps - Left + 8.

thrown_result(cycle(Site), when(When), Result) => Result = cycle(Site, When).
thrown_result(stopped(out_of_steps), _, Result) => Result = out_of_steps.
thrown_result(stopped(gave_up), _, Result) => Result = none.
thrown_result(error(resource_error(_), _), _, Result) => Result = none.
thrown_result(Thrown, _, _) => throw(Thrown).
