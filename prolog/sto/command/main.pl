:- module(sto_command,
          [ run_command/2               % +Arguments, -Status
          ]).
:- use_module('../base/boot', []).
:- use_module(library(lists), [member/2]).
:- use_module(library(main), [argv_options/4]).
:- use_module(messages, [complain/1]).
:- autoload('check', [check_paths/3]).
:- autoload('fix', [fix_file/3]).
:- autoload('modes', [show_modes/3]).
:- autoload('explain', [explain/2]).
:- autoload('explain_run', [explain_run/3]).
:- autoload('run', [run_program/1]).
:- autoload('version', [pack_version/1]).

/** <module> The command line

Each subcommand loads only what it needs, since loading is most of a short run.
*/

:- public opt_type/3.

opt_type(entry, entry, string).
opt_type(format, format, oneof([text, json, sarif, dot])).
opt_type(iso, iso, boolean).
opt_type(pldoc, pldoc, boolean).
opt_type(diff, diff, boolean).
opt_type(write, write, boolean).
opt_type(output, output, atom).
opt_type(timeout, timeout, natural).
opt_type(level, level, oneof([confirmed, possible, all])).
opt_type(search, search, nonneg).
opt_type(baseline, baseline, atom).
opt_type(any_caller, any_caller, boolean).
opt_type(p, path, atom).
opt_type(run, run, string).

takes(check, [entry, any_caller, level, search, baseline, format, iso, path, timeout]).
takes(explain, [run, path, timeout]).
takes(modes, [pldoc, format, path, timeout]).
takes(fix, [entry, any_caller, diff, write, output, path, timeout]).

usage_line("Usage: sto check [--entry=GOAL]... [--any-caller] [--level=LEVEL] [--search=STEPS]").
usage_line("                 [--baseline=REPORT] [--format=text|json|sarif|dot] [--iso] PATH...").
usage_line("       sto fix [--entry=GOAL]... [--any-caller] [--diff|--write|--output=FILE] FILE").
usage_line("       sto run [--on-cycle=fail|error] [-g GOAL]... FILE [ARG...]").
usage_line("       sto modes [--pldoc] [--format=text|json] PATH...").
usage_line("       sto explain 'A = B, C = D'").
usage_line("       sto explain --run 'Goal' [FILE]").
usage_line("       sto --help | --version").
usage_line("").
usage_line("  check    Report the unifications that can make a cyclic term.").
usage_line("  fix      Rewrite them to use unify_with_occurs_check/2.").
usage_line("  run      Run FILE as swipl would, with it and all that it loads made sound.").
usage_line("  modes    Print each predicate's modes, and what follows from them.").
usage_line("  explain  Tell, step by step, whether the equations are subject to occurs check.").
usage_line("           With --run, run Goal and explain the first unification that is.").
usage_line("").
usage_line("  --entry=GOAL       A call to start from, as in 'typed(+, [], -)'. + is ground,").
usage_line("                     - is fresh and ? is any term. Default: the declared modings,").
usage_line("                     else what the file exports, with - for every argument.").
usage_line("  --any-caller       Take ? for every argument of every entry.").
usage_line("  --level=LEVEL      confirmed, possible or all (default): leave weaker findings out.").
usage_line("  --search=STEPS     The budget of the search for queries that confirm. 0 is none.").
usage_line("  --baseline=REPORT  Leave out the findings of an earlier report in JSON.").
usage_line("  --format=FORMAT    text (default), json, sarif or dot.").
usage_line("  --iso              Also report what ISO leaves undefined and SWI-Prolog fails on.").
usage_line("  --diff             Print the changes (default).").
usage_line("  --write            Replace FILE.").
usage_line("  --output=FILE      Write the fixed text to FILE.").
usage_line("  --pldoc            Take the modes from PlDoc comments, and check them.").
usage_line("  -p ALIAS=DIR       Add a search path, as swipl does. A pack's own is added anyway.").
usage_line("  --timeout=SECONDS  Give up on a program after this long (default 300).").
usage_line("").
usage_line("A PATH is a file or a folder. Files are loaded, so their directives run.").
usage_line("Exit status: 0 nothing found or all fixed, 1 findings remain, 2 could not analyse.").

%!  run_command(+Arguments:list(atom), -Status:integer) is det.
%
%   Does what the command line Arguments asks. Status is the exit status.

run_command([run|Words], Status) :-
    \+ ( Words = [Help|_], memberchk(Help, ['--help', '-h']) ),
    !,
    catch(run_program(Words), Ball, stopped(Ball, Status)).
run_command(Arguments, Status) :-
    use_utf8,
    on_signal(int, _, stop),
    on_signal(term, _, stop),
    (   catch((command(Arguments, Status), flush_output(user_output)), Ball, stopped(Ball, Status))
    ->  true
    ;   complain(sto_command(failed)),
        Status = 2
    ).

% Reports quote source text, and the C locale cannot even name a file with an accent.
use_utf8 :-
    setlocale(ctype, Locale, Locale),
    (   memberchk(Locale, ['C', 'POSIX']),
        member(Utf8, ['C.UTF-8', 'en_US.UTF-8']),
        catch(setlocale(ctype, _, Utf8), error(_, _), fail)
    ->  true
    ;   true
    ),
    set_stream(user_output, encoding(utf8)),
    set_stream(user_error, encoding(utf8)).

stop(Signal) :-
    on_signal(Signal, _, ignore),
    throw(sto_command(interrupted(Signal))).

stopped(error(io_error(write, user_output), _), Status) => Status = 2.
stopped(Ball, Status) =>
    complain(Ball),
    Status = 2.

command(Arguments, Status), member(Help, ['--help', '-h']), memberchk(Help, Arguments) =>
    forall(usage_line(Line), writeln(Line)),
    Status = 0.
command(['--version'], Status) =>
    pack_version(Version),
    format("sto ~w~n", [Version]),
    Status = 0.
command([explain|Words], Status), \+ ( member(Word, Words), sub_atom(Word, 0, _, _, '--run') ) =>
    explain(Words, Status).
command([Name|Arguments], Status), takes(Name, Allowed) =>
    argv_options(sto_command:Arguments, Paths, Options, [on_error(error)]),
    forall(( member(Option, Options), functor(Option, Key, 1), \+ memberchk(Key, Allowed) ),
           throw(sto_command(foreign_option(Name, Key)))),
    subcommand(Name, Paths, Options, Status).
command([Name|_], _) =>
    throw(sto_command(unknown_command(Name))).
command([], _) =>
    throw(sto_command(no_command)).

subcommand(explain, Paths, Options, Status) => explain_run(Paths, Options, Status).
subcommand(Name, [], _, _) => throw(sto_command(no_path(Name))).
subcommand(check, Paths, Options, Status) => check_paths(Paths, Options, Status).
subcommand(modes, Paths, Options, Status) => show_modes(Paths, Options, Status).
subcommand(fix, [File], Options, Status) => fix_file(File, Options, Status).
subcommand(fix, _, _, _) => throw(sto_command(one_file)).
