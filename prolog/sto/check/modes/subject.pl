:- module(sto_mode_subject,
          [ read_moded_program/4,       % +Modes, +Libraries, -Program, -Roots
            read_for_modes/3,           % +Queries, +OwnModules, -Program
            given_modes/4,              % +Program, +Roots, +Declarations, -Given
            given_roots/3               % +Roots, +Given, -GivenRoots
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(error), [existence_error/2]).
:- use_module(library(lists), [list_to_set/2, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../../builtins/table', [builtin_modes/2]).
:- use_module('../../builtins/typings', [builtin_typing/2]).
:- use_module('../../base/compat', [defining_module/2]).
:- use_module('../../program/declarations', [declared_moding/2]).
:- use_module('../../program/reader', [program_predicate/3, read_program/3]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module(lambdas, [localise_lambdas/2]).
:- use_module(only_arguments, [mark_only_arguments/2]).
:- use_module(assertions, [end_failed_assertions/2]).
:- use_module('../../program/records').

/** <module> The program that a question on modes is about, and the modes that it is given

A _root_ is Index-(Module:Mode): a predicate of the program, and a mode to judge it in.
*/

%!  read_moded_program(+Modes:list, +Libraries:atom, -Program, -Roots:list(pair)) is det.
%
%   Program is all that the predicates of Modes reach, and Roots has a root for each Module:Mode.
%   Libraries says how a library predicate among Modes is judged: by its `clauses`, like the user's
%   own code, or as a `call` from the user's code.
%
%   @error existence_error(procedure, PI) if one of them is not defined.

read_moded_program(Modes, Libraries, Program, Roots) :-
    maplist(mode_query, Modes, Queries, Definers),
    (   Libraries == clauses
    ->  sort(Definers, Own)
    ;   Own = []
    ),
    read_for_modes(Queries, Own, Program),
    foldl(root(Program), Modes, Roots, 1, _).

%!  read_for_modes(+Queries:list, +OwnModules:list(atom), -Program) is det.
%
%   Program is what read_program/3 gives, after each rewrite that a goal in it calls for.

read_for_modes(Queries, Own, Program) :-
    read_program(Queries, [own(Own), called(Heads)], Read),
    findall(Rewrite,
            ( member(_:Head, Heads), goal_key(Head, Name, _), rewrite(Name, Rewrite) ),
            All),
    sort(All, Rewrites),
    foldl(rewritten, Rewrites, Read, Program).

rewrite(must_be, assertions).
rewrite(>>, lambdas).
rewrite(/, lambdas).
rewrite(arg, only_arguments).

rewritten(assertions, Program, Rewritten) :- end_failed_assertions(Program, Rewritten).
rewritten(lambdas, Program, Rewritten) :- localise_lambdas(Program, Rewritten).
rewritten(only_arguments, Program, Rewritten) :- mark_only_arguments(Program, Rewritten).

mode_query(Module:Mode, query(Module, Variables, Head), Definer) :-
    general_head(Mode, Head),
    goal_arguments(Head, Variables),
    (   defining_module(Module:Head, Found)
    ->  Definer = Found
    ;   goal_key(Head, Name, Arity),
        existence_error(procedure, Module:Name/Arity)
    ).

general_head(Mode, Head) :-
    goal_key(Mode, Name, Arity),
    functor(Head, Name, Arity).

% A built-in, a library predicate or a dynamic one is judged as the call that its query makes.
root(Program, Mode, Index-Mode, Query, Next) :-
    Next is Query + 1,
    program_predicate(Program, Query, #predicate{clauses:[#clause{body:Body}]}),
    (   Body = call(_, Callee, _),
        program_predicate(Program, Callee, #predicate{kind:static, origin:own})
    ->  Index = Callee
    ;   Index = Query
    ).

%!  given_modes(+Program, +Roots:list(pair), +Declarations:atom, -Given:list(pair)) is det.
%
%   Given has Index-Modes for each predicate whose modes are not to be inferred. They are those in
%   Roots; else the declared ones, if Declarations is `declared` and not `ignored`; and for a
%   built-in those of the table, with typing(Mode) for each that counts only where types do.

given_modes(Program, Roots, Declarations, Given) :-
    maplist(root_key(Program), Roots, Pairs),
    grouped(Pairs, Listed),
    findall(Pair, ( Declarations == declared, declaration(Program, Pair) ), DeclaredPairs),
    grouped(DeclaredPairs, Declared),
    findall(Index-Modes, predicate_modes(Program, Listed, Declared, Index, Modes), Given).

% The copies of a predicate for known closures share its modes.
root_key(Program, Index-Mode, Key-Mode) :-
    program_predicate(Program, Index, #predicate{indicator:PI, kind:Kind}),
    predicate_key(Kind, Index, PI, Key).

predicate_key(Kind, Index, PI, Key) :-
    (   Kind == query
    ->  Key = Index
    ;   Key = PI
    ).

grouped(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Assoc).

% A module may declare modes for what it imports; they count where that module takes part.
declaration(Program, (Definer:Name/Arity)-(Module:Mode)) :-
    findall(Each, program_predicate(Program, _, #predicate{indicator:Each:_}), All),
    sort(All, Modules),
    member(Module, Modules),
    declared_moding(Module, Mode),
    general_head(Mode, Head),
    once(defining_module(Module:Head, Definer)),
    goal_key(Head, Name, Arity).

predicate_modes(Program, Listed, Declared, Index, Modes) :-
    program_predicate(Program, Index, #predicate{indicator:PI, kind:Kind}),
    predicate_key(Kind, Index, PI, Key),
    (   Kind == builtin
    ->  PI = Module:Name/Arity,
        functor(Head, Name, Arity),
        builtin_modes(Module:Head, Rows),
        findall(typing(system:Row), builtin_typing(Module:Head, Row), Typings),
        findall(system:Row, member(Row, Rows), Modes, Typings)
    ;   (   get_assoc(Key, Listed, Found)
        ->  true
        ;   get_assoc(Key, Declared, Found)
        ),
        list_to_set(Found, Modes)
    ).

%!  given_roots(+Roots:list(pair), +Given:list(pair), -GivenRoots:list) is det.
%
%   GivenRoots has given(Index, N) for each root, whose mode is the Nth of that predicate in Given.

given_roots(Roots, Given, GivenRoots) :-
    list_to_assoc(Given, Assoc),
    maplist(given_root(Assoc), Roots, GivenRoots).

given_root(Assoc, Index-Mode, given(Index, N)) :-
    get_assoc(Index, Assoc, Modes),
    once(nth1(N, Modes, Mode)).
