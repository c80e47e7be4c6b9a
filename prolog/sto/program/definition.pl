:- module(sto_definition,
          [ goal_source/2,              % +Goal, -Source
            predicate_definition/3,     % +Head, +OwnModules, -Meaning
            definition_clauses/4,       % +KindAndOrigin, +Head, :Read, -Clauses
            meta_arguments/2,           % +Head, -Meta
            is_library_predicate/1      % +Head
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/compat',
              [ defining_module/2, predicate_attribute/3, predicate_wrappers/2, table_kind/2
              ]).
:- use_module(records).

/** <module> What a predicate is, as far as the reader needs to know
*/

%!  goal_source(+Goal:pair, -Source) is det.
%
%   Goal is Caller:Head with distinct variables for arguments. Source says where its meaning is
%   found, in the Module that defines it: control(Module) if the reader lowers it itself,
%   shipped(Module) if the table of built-ins may have it, clauses(Module), or unknown(Reason).

goal_source(Caller:Head, Source) :-
    functor(Head, Name, Arity),
    (   defining_module(Caller:Head, Module)
    ->  (   lowered_by_reader(Name, Arity, Module)
        ->  Source = control(Module)
        ;   is_shipped(Module:Head)
        ->  Source = shipped(Module)
        ;   Source = clauses(Module)
        )
    ;   Source = unknown(undefined(Caller:Name/Arity))
    ).

%!  predicate_definition(+Head:pair, +OwnModules:list(atom), -Meaning) is det.
%
%   Meaning is unknown(Reason) or definition(Module:Name/Arity, Kind, Origin, Meta). Meta is
%   `plain`, `transparent`, or meta(Positions) with Position-Specifier for each argument that the
%   engine qualifies.

predicate_definition(Module:Head, Own, Meaning) :-
    functor(Head, Name, Arity),
    PI = Module:Name/Arity,
    meta_arguments(Module:Head, Meta),
    (   \+ memberchk(Module, Own),
        is_library_predicate(Module:Head)
    ->  Origin = library
    ;   Origin = own
    ),
    (   has_readable_clauses(Module:Head)
    ->  clause_kind(Module:Head, Kind),
        Meaning = #definition{indicator:PI, kind:Kind, origin:Origin, meta:Meta}
    ;   Meta == plain
    ->  Meaning = #definition{indicator:PI, kind:opaque(foreign(PI)), origin:library, meta:plain}
    ;   Meaning = unknown(foreign(PI))
    ).

lowered_by_reader(Name, Arity, Module) :-
    (   Module == yall
    ->  memberchk(Name, [>>, /])
    ;   Module == sto_sound_runtime
    ->  Name/Arity == with_occurs_check/1
    ;   module_property(Module, class(system))
    ->  memberchk(Name/Arity,
                  [call/_, apply/2, phrase/2, phrase/3, call_dcg/3, (^)/2, (@)/2, ($)/1])
    ).

% A user's module may take the name of one in the library, and must not get its rows.
is_shipped(Module:Head) :-
    (   is_library_predicate(Module:Head)
    ->  true
    ;   sub_atom(Module, 0, _, _, sto)
    ).

%!  is_library_predicate(+Head:pair) is semidet.
%
%   SWI-Prolog ships this predicate, so its clauses are not reloaded with changes.

is_library_predicate(Module:Head) :-
    module_property(Module, class(Class)),
    (   Class == system
    ->  true
    ;   Class == library,
        (   predicate_property(Module:Head, file(File))
        ->  true
        ;   module_property(Module, file(File))
        ),
        current_prolog_flag(home, Home),
        sub_atom(File, 0, _, _, Home)
    ).

has_readable_clauses(Module:Head) :-
    \+ predicate_attribute(Module:Head, foreign, 1),
    \+ module_property(Module, class(system)),
    (   current_prolog_flag(protect_static_code, true)
    ->  predicate_attribute(Module:Head, (dynamic), 1)
    ;   true
    ).

%!  meta_arguments(+Head:pair, -Meta) is det.
%
%   Meta is as predicate_definition/3 gives it.

meta_arguments(Head, Meta) :-
    (   predicate_attribute(Head, transparent, 1)
    ->  (   predicate_attribute(Head, meta_predicate, Declaration),
            findall(Position-Specifier,
                    ( arg(Position, Declaration, Specifier),
                      is_qualified(Specifier)
                    ),
                    Positions),
            Positions \== []
        ->  Meta = meta(Positions)
        ;   Meta = transparent
        )
    ;   Meta = plain
    ).

is_qualified(Specifier) :-
    (   integer(Specifier)
    ->  true
    ;   memberchk(Specifier, [:, ^, //])
    ).

clause_kind(Head, Kind) :-
    (   table_kind(Head, Table),
        Table \== variant
    ->  Kind = tabled
    ;   predicate_attribute(Head, (dynamic), 1)
    ->  Kind = open(dynamic)
    ;   predicate_attribute(Head, (multifile), 1)
    ->  Kind = open(multifile)
    ;   Kind = static
    ).

%!  definition_clauses(+KindAndOrigin:pair, +Head:pair, :Read, -Clauses:list) is det.
%
%   The clauses to read, as call(Read, Head, Clauses) gives them. Code that runs with the predicate
%   but is not among its clauses stands as a last, hidden one.

:- meta_predicate definition_clauses(+, +, 2, -).

definition_clauses(opaque(_)-_, _, _, Clauses) :-
    !,
    Clauses = [].
definition_clauses(Kind-Origin, Head, Read, Clauses) :-
    (   open_clauses(Kind, Origin, Head, Open)
    ->  Own = Open
    ;   call(Read, Head, Own)
    ),
    (   unseen_code(Kind, Head, Reason)
    ->  append(Own, [hidden(none, Reason)], Clauses)
    ;   Clauses = Own
    ).

% An open predicate is taken to have any facts, so only its rules matter. The rules of a hook of the
% library come from all over the process, and would draw all of it in.
open_clauses(open(_), Origin, Head, Clauses) :-
    predicate_attribute(Head, number_of_rules, Rules),
    (   Rules =:= 0
    ->  Clauses = []
    ;   Origin == library,
        Rules > 16
    ->  Clauses = [hidden(none, library_hook)]
    ).

unseen_code(tabled, Head, table_update) :-
    table_kind(Head, calls_user_code).
unseen_code(_, Head, wrapped(Name)) :-
    predicate_wrappers(Head, Names),
    member(Name, Names),
    \+ memberchk(Name, [table, sto]).
