:- module(sto_report_mode_findings,
          [ declaration_finding/2,      % +Statement, -Finding
            violation_finding/2,        % +Violation, -Finding
            violation_summary/2         % +Violation, -Summary
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/goals', [goal_key/3]).
:- use_module('../base/record').
:- use_module(finding, [qualified_text/2]).
:- use_module(violation, [mode_text/2, violation_text/2]).

/** <module> The wording of what `sto modes` finds wrong with comments and declarations

A finding has `kind` and `message`, and `file`, `line` and `column` as far as they are known.
*/

%   A PlDoc header or a DEC-10 mode declaration. It says mode(Module:Mode) or `unreadable`.

:- record(statement(source:oneof([comment, declaration]), file:atom, line:positive_integer,
                    says:callable)).

%!  declaration_finding(+Statement, -Finding:dict) is det.
%
%   Statement cannot be read or is about an undefined predicate.

declaration_finding(#statement{source:Source, file:File, line:Line, says:What}, Finding) :-
    Finding = finding{kind:Kind, message:Message, file:File, line:Line},
    (   What = mode(Module:Mode)
    ->  atom_concat(stray_, Source, Kind),
        goal_key(Mode, Name, Arity),
        qualified_text(Module:Name/Arity, Predicate),
        format(string(Message), "this ~w is about ~w, which is not defined", [Source, Predicate])
    ;   atom_concat(unreadable_, Source, Kind),
        format(string(Message), "this ~w cannot be read as a mode", [Source])
    ).

%!  violation_finding(+Violation:dict, -Finding:dict) is semidet.
%
%   Fails if Violation only says that something cannot be judged.

violation_finding(Violation, Finding) :-
    (   get_dict(cause, Violation, Cause)
    ->  true
    ;   Cause = Violation
    ),
    get_dict(reason, Cause, Reason),
    memberchk(Reason, [input_not_ground, output_not_ground, neither_side_ground, no_matching_rule]),
    get_dict(mode, Violation, Mode),
    mode_text(Mode, ModeText),
    (   get_dict(caller, Violation, Caller)
    ->  get_dict(mode, Caller, CallerMode),
        mode_text(CallerMode, CallerText),
        format(string(Context), ", in which ~w calls it", [CallerText])
    ;   Context = ""
    ),
    violation_text(Violation, Why),
    format(string(Message), "this clause does not follow the mode ~w~w: ~w",
           [ModeText, Context, Why]),
    violation_place(Violation, Place),
    put_dict(Place, finding{kind:mode_not_followed, message:Message}, Finding).

%!  violation_summary(+Violation:dict, -Summary:dict) is det.
%
%   Summary has the `reason`, `mode`, `message` and place of Violation. It holds no term of the
%   user's, so it can always be written and read back.

violation_summary(Violation, Summary) :-
    _{reason:Reason, mode:Mode} :< Violation,
    violation_text(Violation, Message),
    violation_place(Violation, Place),
    put_dict(Place, violation{reason:Reason, mode:Mode, message:Message}, Summary).

violation_place(Violation, Place) :-
    findall(Key-Value,
            ( member(Key, [file, line, column]), get_dict(Key, Violation, Value) ),
            Pairs),
    dict_pairs(Place, _, Pairs).
