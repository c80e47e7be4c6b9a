:- module(sto_report_placed_checks,
          [ print_file_checks/1         % ?File
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../sound/checks', [file_checks/2, sound_source/2]).
:- use_module('../sound/registry', [sound_file/1]).

/** <module> The wording of list_placed_checks/0,1
*/

%!  print_file_checks(?File) is det.
%
%   Prints the checks of File, or of each sound file if it is unbound.

print_file_checks(File) :-
    (   var(File)
    ->  forall(sound_file(Source), print_file_checks(Source))
    ;   sound_source(File, Source),
        file_checks(Source, Checks),
        length(Checks, Count),
        format("~w: ~D placed~n", [Source, Count]),
        forall(member(Check, Checks), print_check(Check))
    ).

print_check(Check) :-
    _{file:File, line:Line, goal:Goal, kind:Kind, reason:Reason, calls:Calls} :< Check,
    (   File == none
    ->  format("  ~w~n", [Goal])
    ;   format("  ~w:~w: ~w~n", [File, Line, Goal])
    ),
    why(Reason, Kind, Format, Arguments),
    format("      "),
    format(Format, Arguments),
    forall(member(Call, Calls), format(", when called as ~W", [Call, [spacing(next_argument)]])),
    (   get_dict(under_flag, Check, true)
    ->  format(" (runs under the flag)")
    ;   true
    ),
    nl.

why(none, head_unification, Format, Arguments) =>
    Format-Arguments = "a repeated variable of this head may close a cycle"-[].
why(none, body_unification, Format, Arguments) =>
    Format-Arguments = "this unification may close a cycle"-[].
why(none, _, Format, Arguments) =>
    Format-Arguments = "this built-in may close a cycle"-[].
why(Reason, _, Format, Arguments), compound(Reason), Reason =.. [Name|Terms], about(Name, Text) =>
    Format-Arguments = Text-Terms.
why(_, _, Format, Arguments) =>
    Format-Arguments = "what this goal calls is not known before run time"-[].

about(dynamic, "~q is dynamic, so it may get any clause").
about(changing, "~q is wrapped or changes often, so its clauses are not relied on").
about(large, "~q has too many facts to copy").
about(undefined, "~q is not defined yet").
about(foreign, "what ~q unifies is not known").
about(tabled, "~q is tabled, and may close a cycle").
about(rules, "~q runs CHR rules, whose guards and bodies are checked").
about(not_copied, "~q may close a cycle, and cannot be copied").
about(inside, "~q may close a cycle").
