:- module(engine_file,
          [ run_engine_file/4           % +Way, +File, +Skipped, +Log
          ]).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(plunit), [set_test_options/1]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(library(sto), [load_sound/1]).
:- autoload(shadow_library, [shadow_libraries/1, unused_copy/1]).

/** <module> One file of SWI-Prolog's own tests, run in a process of its own

Such a file exports a goal of its own name, which runs its plunit tests or is itself the test.
*/

%!  run_engine_file(+Way, +File:atom, +Skipped:list, +Log:atom) is det.
%
%   Runs the tests of File but for each Unit:Name in Skipped. Way is `flag`, `plain`, `sound`,
%   or copies(Libraries) for a plain File that gets sound copies of those libraries.
%
%   Log gets a term Test-Outcome for each run of a test, at once, so that a crash loses none.
%   Test is Unit:Name, `script` for the file's own goal, `load` for a warning while File is loaded,
%   `versions` for a version that could not be made, or `unused` for a copy that was never called.

run_engine_file(Way, File, Skipped, Log) :-
    open(Log, write, _, [alias(engine_log), encoding(utf8), buffer(line)]),
    set_prolog_flag(optimise_debug, false),
    set_prolog_flag(agc_close_streams, true),
    set_options,
    steer_tests(Skipped),
    log_results,
    setup_call_cleanup(assertz(is_loading), load(Way, File), retract(is_loading)),
    set_options,                        % The file may have told plunit to switch the flag.
    file_base_name(File, Base),
    file_name_extension(Goal, _, Base),
    (   catch(user:Goal, Error, true)
    ->  ( var(Error) -> Outcome = passed ; print_message(error, Error), Outcome = raised )
    ;   Outcome = failed
    ),
    log(script, Outcome),
    forall(( Way = copies(_), unused_copy(Library) ), log(unused, Library)).

set_options :-
    set_test_options([load(always), silent(true)]).

load(flag, File) :-
    set_prolog_flag(occurs_check, true),
    load_files(user:File, []).
load(plain, File) :-
    load_files(user:File, []).
load(sound, File) :-
    load_sound(user:File).
load(copies(Libraries), File) :-
    shadow_libraries(Libraries),
    load_files(user:File, []).

log(Test, Outcome) :-
    format(engine_log, "~k.~n", [Test-Outcome]).

% The arities of plunit's predicates differ between its versions.
wrap_plunit(Name, Head, Wrapped, Body) :-
    once(current_predicate(plunit:Name/Arity)),
    functor(Head, Name, Arity),
    wrap_predicate(plunit:Head, engine_file, Wrapped, Body).

steer_tests(Skipped) :-
    wrap_plunit(run_test_once, _, Wrapped, engine_file:run_test(Wrapped, Skipped)).

:- public run_test/2, log_result/1.

% A test that asks for rational trees runs on finite ones too, where it shows a missing check.
run_test(call(Original), Skipped) :-
    Original =.. [Closure, Unit, Run|Arguments],
    test_name(Run, Name),
    (   memberchk(Unit:Name, Skipped)
    ->  true
    ;   once(append(Others, [Options, Body], Arguments)),
        exclude(subsumes_term(occurs_check(_)), Options, Kept),
        append(Others, [Kept, Body], Changed),
        Goal =.. [call, Closure, Unit, Run|Changed],
        call(Goal)
    ).

test_name(Run, Name) :-
    ( subsumes_term(@(_, _), Run) -> Run = @(Name, _) ; Name = Run ).

% No message of plunit tells of every result.
log_results :-
    wrap_plunit(report_result, _, Wrapped, (engine_file:log_result(Wrapped), Wrapped)).

log_result(call(Original)) :-
    arg(1, Original, Result),
    Result =.. [Kind, Unit, Run, _Line|Details],
    test_name(Run, Name),
    outcome(Kind, Details, Outcome),
    format(atom(Shown), "~W", [Name, [max_depth(4), numbervars(true)]]),
    log(Unit:Shown, Outcome).

outcome(success, [IsDeterministic|_], Outcome) =>
    (   IsDeterministic == true
    ->  Outcome = passed
    ;   Outcome = left_choice_point
    ).
outcome(failure, [How|_], Outcome) =>
    kind_of_failure(How, Kind),
    Outcome = failure(Kind).
outcome(Kind, _, Outcome) =>
    Outcome = Kind.

kind_of_failure([First|_], Kind) => kind_of_failure(First, Kind).
kind_of_failure(throw(Ball), Kind) => kind_of_failure(Ball, Kind).
kind_of_failure(error(Formal, _), Kind) => kind_of_failure(Formal, Kind).
kind_of_failure(How, Kind) => functor(How, Kind, _).

:- dynamic is_loading/0.
:- multifile user:message_hook/3.

user:message_hook(Message, Kind, _) :-
    (   subsumes_term(sto(runs_under_flag(_, _)), Message)
    ->  format(atom(Why), "~q", [Message]),
        log(versions, Why)
    ;   subsumes_term(plunit(_), Message),
        Message = plunit(Failure),
        compound(Failure),
        compound_name_arguments(Failure, failed_assertion, [Place|_])
    ->  log(Place, failed_assertion)
    ;   is_loading,
        memberchk(Kind, [warning, error])
    ->  log(load, Kind)
    ),
    fail.
