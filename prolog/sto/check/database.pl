:- module(sto_database,
          [ program_database/3,         % +Program, +Scope, -Database
            may_assert_a_rule/1         % +Goal
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../program/body', [body_goal/3]).
:- use_module('../program/records').

/** <module> What the database holds, if the loaded program is the whole one

In this _closed world_ a dynamic or multifile predicate gains rules only by an assert that stands in
the loaded code. A dynamic one is _private_ if it is neither exported nor multifile, has no rules,
and its own module asserts facts of it. Such a predicate also gains facts only by those asserts.

The analysis finds out what the asserts add that the entries reach. This file looks for the others,
in the clauses of the predicate's module.
*/

%!  program_database(+Program, +Scope:oneof([all, in_sight]), -Database) is det.
%
%   Database is database(Stores, Lookups), as c_src/swipl/sharing.cpp reads it. Stores has a
%   store(Name, Modes, IsDynamic, Indices) for each name and arity whose predicates gain no rules.
%   The atom Modes describes the facts that they have, or may gain unseen by the analysis. Lookups
%   has Index-How for each built-in with the property finds_facts(How), and Index-printing for each
%   with `prints_by_hooks` if no hook for printing repeats a variable in its head.
%
%   With the Scope `in_sight` only private predicates have stores, and the asserts that are no goals
%   of Program are left out.

program_database(program(Predicates), Scope, database(Stores, All)) :-
    findall(Index-How, builtin_with(finds_facts(How), Predicates, Index), Lookups),
    findall(Index-printing, builtin_with(prints_by_hooks, Predicates, Index), Printers),
    (   ( Printers == [] ; has_repeating_hook )
    ->  All = Lookups
    ;   append(Lookups, Printers, All)
    ),
    findall(Name/Arity-Use, use(Predicates, Lookups, Name/Arity, Use), Repeated),
    sort(Repeated, Uses),
    findall(Module, ( member(_-use(Module, _), Uses), atom(Module) ), AllModules),
    sort(AllModules, Modules),
    read_asserts(Predicates, Read),
    findall(Module-Asserts,
            ( member(Module, Modules), module_asserts(Module, Read, Asserts) ),
            Known),
    group_pairs_by_key(Uses, Groups),
    findall(Store, ( member(Group, Groups), store(Scope, Known, Group, Store) ), Stores).

builtin_with(Property, Predicates, Index) :-
    arg(Index, Predicates, #predicate{indicator:Module:Name/Arity, kind:builtin}),
    functor(Head, Name, Arity),
    builtin_property(Module:Head, Property).

has_repeating_hook :-
    printing_hook(Module:Head, Printed),
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity),
    catch(clause(Module:Head, _), error(permission_error(_, _, _), _), Printed = Hidden-Hidden),
    term_variables(Printed, Variables),
    term_singletons(Printed, Singletons),
    \+ same_length(Variables, Singletons),
    !.

% The hook gets Printed from the term that is printed. Its other arguments are new variables.
printing_hook(user:portray(Term), Term).
printing_hook(user:message_hook(Term, Kind, Lines), Term-Kind-Lines).
printing_hook(user:thread_message_hook(Term, Kind, Lines), Term-Kind-Lines).
printing_hook(prolog:debug_print_hook(Topic, Format, Arguments), Topic-Format-Arguments).
printing_hook(Module:Head, Term) :-
    member(Module, [prolog, user]),
    member(Name, [message, error_message, message_context, message_location]),
    Head =.. [Name, Term, _, _].

% A use is use(Module, Index) for a call, and use(Module, none) for a look-up such as retract/1.
% Module is [] if it is not known.
use(Predicates, _, Name/Arity, use(Module, Index)) :-
    arg(Index, Predicates, #predicate{indicator:Module:Name/Arity, kind:open(_)}).
use(Predicates, [Lookup|Lookups], Name/Arity, use(Module, none)) :-
    arg(_, Predicates, #predicate{indicator:Holder, clauses:Clauses}),
    member(#clause{body:Body}, Clauses),
    body_goal(Body, _, call(#at{goal:Caller:_}, Index, [Fact])),
    memberchk(Index-_, [Lookup|Lookups]),
    callable(Fact),
    Fact \= _:_,
    goal_key(Fact, Name, Arity),
    functor(Head, Name, Arity),
    (   \+ has_callers_context(Holder),
        defining_module(Caller:Head, Definer)
    ->  Module = Definer
    ;   Module = []
    ).

has_callers_context(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    predicate_attribute(Module:Head, transparent, 1),
    \+ predicate_attribute(Module:Head, meta_predicate, _).

% Read has a key Reference-Target for each assert that is a goal of the program.
read_asserts(Predicates, Read) :-
    findall((Ref-Target)-read,
            ( arg(_, Predicates, #predicate{clauses:Clauses}),
              member(#clause{source:written(Ref, _, _), body:Body}, Clauses),
              body_goal(Body, _, call(#at{goal:_:Goal}, _, _)),
              asserted(Goal, Kind),
              target(Kind, Target)
            ),
            Repeated),
    sort(Repeated, Pairs),
    ord_list_to_assoc(Pairs, Read).

target(any, any).
target(fact(Head), fact(Name/Arity)) :- goal_key(Head, Name, Arity).
target(rule(Head), rule(Name/Arity)) :- goal_key(Head, Name, Arity).

store(Scope, Known, Name/Arity-Uses, store(Name, Modes, IsDynamic, Indices)) :-
    atom(Name),
    functor(Head, Name, Arity),
    length(Ground, Arity),
    maplist(=(+), Ground),
    foldl(use_modes(Scope, Known, Head), Uses, Ground, Chars),
    atom_chars(Modes, Chars),
    findall(Index, ( member(use(_, Index), Uses), Index \== none ), Indices),
    (   member(use(Module, _), Uses),
        predicate_attribute(Module:Head, (dynamic), 1)
    ->  IsDynamic = true
    ;   IsDynamic = false
    ).

% Fails if the predicate may gain rules.
use_modes(Scope, Known, Head, use(Module, _), Modes0, Modes) :-
    atom(Module),
    (   predicate_attribute(Module:Head, (dynamic), 1)
    ->  memberchk(Module-Asserts, Known),
        \+ memberchk(any, Asserts),
        \+ memberchk(rule(Head), Asserts)
    ;   predicate_attribute(Module:Head, (multifile), 1),
        Asserts = []
    ),
    (   is_private(Module:Head, Asserts)
    ->  findall(Head, ( Scope == all, member(unread(Head), Asserts) ), Unread),
        foldl(cover_instances, Unread, Modes0, Modes1),
        findall(Each, fact_modes(Module:Head, Each), Repeated),
        sort(Repeated, Present),
        foldl(maplist(wider), Present, Modes1, Modes)
    ;   Scope == all,
        maplist(wider(?), Modes0, Modes)
    ).

is_private(Module:Head, Asserts) :-
    \+ \+ ( memberchk(read(Head), Asserts) ; memberchk(unread(Head), Asserts) ),
    \+ predicate_attribute(Module:Head, (multifile), 1),
    \+ predicate_attribute(Module:Head, exported, 1),
    predicate_attribute(Module:Head, number_of_rules, 0).

% Each variable of an assert that the analysis does not see stands for any term.
cover_instances(Fact, Modes0, Modes) :-
    goal_arguments(Fact, Arguments),
    maplist(instances_mode, Arguments, Own),
    maplist(wider, Own, Modes0, Modes).

instances_mode(Argument, Mode) :-
    ( ground(Argument) -> Mode = (+) ; Mode = (?) ).

fact_modes(Module:Head, Modes) :-
    clause(Module:Head, true),
    goal_arguments(Head, Arguments),
    (   ground(Head)
    ->  Singletons = []
    ;   term_singletons(Head, Singletons)
    ),
    maplist(argument_mode(Singletons), Arguments, Modes).

argument_mode(Singletons, Argument, Mode) :-
    (   ground(Argument)
    ->  Mode = (+)
    ;   term_variables(Singletons-Argument, Variables),
        Variables == Singletons
    ->  Mode = (-)
    ;   Mode = (?)
    ).

wider(First, Second, Mode) :-
    (   First == Second
    ->  Mode = First
    ;   ( First == (?) ; Second == (?) )
    ->  Mode = (?)
    ;   Mode = (-)
    ).

% Asserts has what any term in the clauses of Module asserts, if it is run as a goal or a closure:
% read(Fact) if it is a goal of the program, and else unread(Fact), rule(Head) or `any`.
% Fails if the clauses are protected.
module_asserts(Module, Read, Asserts) :-
    catch(findall(Assert, module_assert(Module, Read, Assert), Asserts),
          error(permission_error(_, _, _), _),
          fail).

module_assert(Module, Read, Assert) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    \+ predicate_attribute(Module:Head, imported, _),
    \+ predicate_attribute(Module:Head, foreign, 1),
    clause(Module:Head, Body, Ref),
    clause_assert(Head, Body, Kind),
    target(Kind, Target),
    (   get_assoc(Ref-Target, Read, _)
    ->  Kind = fact(Fact),
        Assert = read(Fact)
    ;   Kind = fact(Fact)
    ->  Assert = unread(Fact)
    ;   Assert = Kind
    ).

% A term such as assertz(Clause) in a head is a pattern, in a program that looks at code. Only an
% unknown goal could run it, and that goal is a site itself.
clause_assert(_, Body, Kind) :-
    sub_term(Term, Body),
    asserted(Term, Kind).
clause_assert(Head, _, Kind) :-
    goal_arguments(Head, Arguments),
    sub_term(Term, Arguments),
    asserted(Term, Kind),
    Kind \== any.

%!  may_assert_a_rule(+Goal:callable) is semidet.
%
%   Goal is an assert, and is not written with a fact.

may_assert_a_rule(Goal) :-
    asserted(Goal, Kind),
    Kind \= fact(_).

% Kind is fact(Fact), rule(Head) or `any`. A closure that lacks the clause may assert any.
asserted(Term, Kind) :-
    callable(Term),
    functor(Term, Name, Arity, _),
    atom(Name),
    sub_atom(Name, 0, _, _, assert),
    Full is max(Arity, 1),
    functor(Assert, Name, Full),
    builtin_property(system:Assert, asserts),
    goal_arguments(Term, Arguments),
    ignore(Arguments = [Clause|_]),
    asserted_head(Clause, Kind).

asserted_head(Clause, Kind), \+ callable(Clause) =>
    Kind = any.
asserted_head(_:Clause, Kind) =>
    asserted_head(Clause, Kind).
asserted_head((Head :- _), Kind) =>
    (   asserted_head(Head, fact(Plain))
    ->  goal_key(Plain, Name, Arity),
        functor(General, Name, Arity),
        Kind = rule(General)
    ;   Kind = any
    ).
asserted_head((_ => _), Kind) =>
    Kind = any.
asserted_head(Fact, Kind) =>
    Kind = fact(Fact).
