:- module(sto_report_words,
          [ qualified_text/2,           % +Term, -Text
            predicate_text/2,           % +Predicate, -Text
            entry_text/2,               % +Entry, -Text
            printable/2,                % +Text, -Printable
            replaced/3,                 % +Old-New, +Text0, -Text
            counted/3                   % +Count, +Noun, -Text
          ]).
:- use_module(library(apply), [maplist/3]).

/** <module> Terms, names and numbers as all reports write them
*/

%!  qualified_text(+Term, -Text:string) is det.
%
%   Term is written as Prolog would read it, without the module `user` or one of the system's.

qualified_text(user:Term, Text) => qualified_text(Term, Text).
qualified_text(Module:Term, Text), is_system(Module) => qualified_text(Term, Text).
qualified_text(Term, Text) =>
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _, [singletons(true)]),
    format(string(Text), "~W",
           [Copy, [quoted(true), numbervars(true), spacing(next_argument), max_depth(40),
                   priority(999), module(system)]]).

is_system(Module) :-
    atom(Module),
    (   Module == system
    ->  true
    ;   sub_atom(Module, 0, _, _, $)
    ).

%!  predicate_text(+Predicate, -Text:string) is det.
%
%   As qualified_text/2, but a predicate that library(yall) generated is "a lambda".

predicate_text(_:Name/_, Text), atom(Name), sub_atom(Name, 0, _, _, '__aux_yall_') =>
    Text = "a lambda".
predicate_text(Predicate, Text) => qualified_text(Predicate, Text).

%!  entry_text(+Entry, -Text:string) is det.
%
%   Text has neither the module of Entry nor the call/1 around the goal of a directive.

entry_text(_:Entry, Text) => entry_text(Entry, Text).
entry_text(call((Goal, true)), Text) => qualified_text(Goal, Text).
entry_text(Entry, Text) => qualified_text(Entry, Text).

%!  printable(+Text, -Printable:string) is det.
%
%   Each control character but the tab gives way to one that cannot steer a terminal.

printable(Text, Printable) :-
    string_codes(Text, Codes),
    maplist(printable_code, Codes, Safe),
    string_codes(Printable, Safe).

printable_code(Code, Safe) :-
    (   Code =:= 0'\t -> Safe = Code
    ;   Code < 0x20 -> Safe is 0x2400 + Code
    ;   between(0x7F, 0x9F, Code) -> Safe = 0xFFFD
    ;   Safe = Code
    ).

%!  replaced(+Replacement:pair, +Text0, -Text:atom) is det.

replaced(Old-New, Text0, Text) :-
    atomic_list_concat(Pieces, Old, Text0),
    atomic_list_concat(Pieces, New, Text).

%!  counted(+Count:integer, +Noun, -Text:string) is det.

counted(1, Noun, Text) => format(string(Text), "1 ~w", [Noun]).
counted(Count, Noun, Text) => format(string(Text), "~d ~ws", [Count, Noun]).
