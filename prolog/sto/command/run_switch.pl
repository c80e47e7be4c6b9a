:- module(sto_command_run_switch, []).
:- use_module('../../sto', []).
:- use_module('../sound/loader', []).
:- use_module('../sound/loads', [switch_on/1]).

/** <module> Loaded ahead of the program of `sto run`

Every file that any thread loads from now on is sound. The environment has the option, since the
command line is the program's own.
*/

:- initialization(forall(getenv('STO_RUN_ON_CYCLE', OnCycle),
                         ( unsetenv('STO_RUN_ON_CYCLE'), switch_on(OnCycle) ))).
