:- module(sto_command_late_parts,
          [ named_parts/3               % +LoadedFiles, +Others, -Parts
          ]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../report/records').
:- use_module('../report/units', [file_unit/4]).
:- use_module('../report/written_calls', [body_call/3]).

/** <module> The files that a program may consult once it runs

The command runs no initialization goal, so it can only tell these files by their names in the
program.
*/

%!  named_parts(+LoadedFiles:list(dict), +Others:list(atom), -Parts:list(late)) is det.
%
%   Parts has each file of Others that LoadedFiles name: anywhere with its extension, or without
%   that in a goal that loads code.

named_parts(_, [], Parts) =>
    Parts = [].
named_parts(LoadedFiles, Others, Parts) =>
    findall(Name-(Host-Module),
            ( member(Loaded, LoadedFiles),
              get_dict(file, Loaded, Host),
              file_name(Loaded, Module, Name)
            ),
            Repeated),
    sort(Repeated, Names),
    findall(#late{file:File, host:Host, module:Module},
            ( member(File, Others),
              file_base_name(File, Base),
              file_name_extension(Stem, _, Base),
              once(( member(Name, [Base, Stem]), memberchk(Name-(Host-Module), Names) ))
            ),
            Parts).

file_name(Loaded, Module, Name) :-
    program_clause(Loaded, Module, Head, Body),
    (   text_in(Head-Body, Text),
        once(sub_atom(Text, _, _, _, '.'))
    ;   body_call(Body, Module, Definer:Goal),
        ( Goal = [_|_] -> true ; builtin_property(Definer:Goal, loads_code) ),
        text_in(Goal, Text)
    ),
    atomic_list_concat(Names, /, Text),
    last(Names, Name).

program_clause(Loaded, Module, Head, Body) :-
    _{module:Own, files:Files, goals:Goals} :< Loaded,
    (   member(#directive{goal:Module:Body}, Goals)
    ;   file_unit(Own, Files, [], #unit{predicates:Predicates}),
        member(Module:Name/Arity, Predicates),
        functor(Head, Name, Arity),
        catch(clause(Module:Head, Body), error(permission_error(_, _, _), _), fail)
    ).

text_in(Term, Text) :-
    sub_term(Text, Term),
    ( atom(Text) ; string(Text) ).
