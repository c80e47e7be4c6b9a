:- module(sto_command_run,
          [ run_program/1               % +Words
          ]).
:- use_module(library(lists), [append/2]).
:- use_module(library(unix), [exec/1]).

/** <module> sto run

The command is to act as `swipl FILE ARG...` does, in every respect. So this process becomes just
that, with run_switch.pl loaded first.
*/

%!  run_program(+Words:list(atom)) is det.
%
%   Words are those after `sto run`. Does not return, unless they are wrong.

run_program(Words) :-
    options(Words, fail, OnCycle, Goals, [File|Arguments]),
    script(File, Script),
    module_property(sto_command_run, file(Here)),
    absolute_file_name(run_switch, Switch, [relative_to(Here), file_type(prolog), access(read)]),
    absolute_file_name('../..', Library, [relative_to(Here), file_type(directory)]),
    atom_concat('library=', Library, Path),
    (   Goals == []
    ->  Halt = []
    ;   Halt = ['-g', halt]
    ),
    append([['-p', Path, '-s', Switch], Goals, Halt, [Script|Arguments]], All),
    current_prolog_flag(executable, Prolog),
    setenv('STO_RUN_ON_CYCLE', OnCycle),
    Command =.. [Prolog|All],
    exec(Command).

% The engine adds no extension to a script's name, and later versions take a bare name for an app.
script(File, Script) :-
    (   exists_file(File),
        access_file(File, read)
    ->  Script = File
    ;   absolute_file_name(File, Script, [file_type(prolog), access(read), file_errors(fail)])
    ->  true
    ;   throw(sto_command(at(File, no_such_file)))
    ).

% Goals has the options -g as they were given. The Program is FILE and all that follows it.
options([], _, _, _, _) =>
    throw(sto_command(no_path(run))).
options(['-g', Goal|Words], OnCycle0, OnCycle, Goals, Program) =>
    Goals = ['-g', Goal|More],
    options(Words, OnCycle0, OnCycle, More, Program).
options([Word|Words], _, OnCycle, Goals, Program), atom_concat('--on-cycle=', Value, Word) =>
    (   memberchk(Value, [fail, error])
    ->  options(Words, Value, OnCycle, Goals, Program)
    ;   throw(sto_command(bad_on_cycle(Value)))
    ).
options(['--on-cycle', Value|Words], OnCycle0, OnCycle, Goals, Program) =>
    atom_concat('--on-cycle=', Value, Word),
    options([Word|Words], OnCycle0, OnCycle, Goals, Program).
options(['--', File|Words], OnCycle0, OnCycle, Goals, Program) =>
    absolute_file_name(File, Path),
    options([Path|Words], OnCycle0, OnCycle, Goals, Program).
options([Word|_], _, _, _, _), sub_atom(Word, 0, _, _, -) =>
    throw(sto_command(bad_run_option(Word))).
options(Words, OnCycle0, OnCycle, Goals, Program) =>
    OnCycle-Goals-Program = OnCycle0-[]-Words.
