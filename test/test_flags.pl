:- module(test_flags, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(library(readutil), [read_file_to_terms/3]).
:- use_module(library(sto), []).
:- use_module(library(sto/base/default_flags)).
:- use_module(support/command, [holds/2, session/3]).
:- use_module(support/flags, [user_flag/1, with_flag/2]).
:- use_module(support/programs, [project_file/2]).

/** <module> The user's flags `occurs_check` and `iso` change no answer

Each run is a process of its own, since most of the library loads on first use. The oracle is the
same run with the flags as they are by default.
*/

% Messages name the folder, and variables by their addresses. Both differ from run to run.
output(Script, Output) :-
    format(string(Whole), "(~w) 2>&1 | sed -E \"s|$(pwd -P)||g; s|_[0-9]{2,}|_|g\"", [Script]),
    session([ 'client.pl' - project('test/data/flags/client.pl'),
              'program.pl' - project('test/data/flags/program.pl')
            ],
            Whole, Run),
    get_dict(out, Run, Output).

:- table client_output/3, command_output/2.

client_output(Flag-Value, When, Output) :-
    format(string(Script),
           "swipl -f none --no-packs -p library=~w -g client:main -t halt client.pl -- ~w ~w ~w",
           ['"$(dirname "$(readlink "$(command -v sto)")")/../prolog"', Flag, Value, When]),
    output(Script, Output).

command_line("check --entry='typed(+, [], -)' --entry='knot(-)' program.pl").
command_line("check --format=json --iso program.pl").
command_line("fix program.pl").
command_line("modes program.pl").
command_line("explain 'f(X, Y) = f(Y, g(X))'").
command_line("explain --run 'pick(f(a), _), knot(X)' program.pl").

% The flag is set in the user's initialization file.
command_output(Flag-Value, Output) :-
    with_output_to(string(Script),
                   ( format("echo ':- set_prolog_flag(~w, ~w).' >init.pl", [Flag, Value]),
                     forall(command_line(Line),
                            format("; swipl -f ./init.pl \"$(command -v sto)\" ~w; echo status $?",
                                   [Line]))
                   )),
    output(Script, Output).

% These have tests of their own under the flags, with the rest of sound files.
of_sound_files(Name) :-
    memberchk(Name, [ sound_unification, load_sound, placed_checks, list_placed_checks,
                      with_occurs_check
                    ]).

is_asked(Name/Arity) :-
    project_file('test/data/flags/client.pl', Client),
    read_file_to_terms(Client, Terms, []),
    member(query(Query), Terms),
    (   Query = (Goal, _)
    ->  functor(Goal, Name, Arity)
    ;   functor(Query, Name, Arity)
    ).

% The first line that differs says more than two long texts.
first_difference(Expected, Found, Difference) :-
    split_string(Expected, "\n", "", ExpectedLines),
    split_string(Found, "\n", "", FoundLines),
    differing_lines(ExpectedLines, FoundLines, Difference).

differing_lines([Line|Expected], [Line|Found], Difference) =>
    differing_lines(Expected, Found, Difference).
differing_lines([], [], Difference) => Difference = none.
differing_lines([Expected|_], [Found|_], Difference) => Difference = Expected-Found.
differing_lines(Expected, Found, Difference) => Difference = Expected-Found.

:- begin_tests(flags).

test(every_export_is_asked, Missing == []) :-
    module_property(sto, exports(Exports)),
    findall(Name/Arity,
            ( member(Name/Arity, Exports), \+ of_sound_files(Name), \+ is_asked(Name/Arity) ),
            Missing).

test(the_client_gets_answers) :-
    client_output(iso-false, before, Output),
    forall(member(Part, [ "well_moded([", "query:", "program.pl:30:", "woken", "infer_modes(",
                          "martelli_montanari(", "done\n"
                        ]),
           assertion(holds(Output, Part))).

test(the_library_answers_the_same,
     [forall((user_flag(Flag), member(When, [before, after]))), Difference == none]) :-
    client_output(iso-false, before, Expected),
    client_output(Flag, When, Found),
    first_difference(Expected, Found, Difference).

test(the_command_gets_answers) :-
    command_output(iso-false, Output),
    assertion(\+ holds(Output, "status 2")),
    forall(member(Part, ["program.pl:30:", "\"findings\"", "unify_with_occurs_check(", "qs(+"]),
           assertion(holds(Output, Part))).

test(the_command_answers_the_same, [forall(user_flag(Flag)), Difference == none]) :-
    command_output(iso-false, Expected),
    command_output(Flag, Found),
    first_difference(Expected, Found, Difference).

test(flags_come_back_however_the_solutions_end,
     forall(( user_flag(Flag), member(Rest, [true, fail, throw(stop)]) ))) :-
    Goal = ( member(X, [1, 2, 3]), assertion(has_default_flags), ( X == 3 -> Rest ; true ) ),
    Each = ( each_with_default_flags(Goal), assertion(\+ has_default_flags) ),
    with_flag(Flag, catch(forall(Each, true), stop, true)),
    with_flag(Flag, once(Each)).

:- end_tests(flags).
