:- module(sto_declarations,
          [ declared_moding/2,          % ?Module, ?Mode
            declared_type/3,            % ?Module, ?Name, ?Alternatives
            accepts_cycles/1,           % ?Predicate
            store_facts/1               % +Facts
          ]).
:- autoload(library(apply), [maplist/2]).
:- autoload(library(lists), [last/2]).
:- autoload(library(solution_sequences), [distinct/2]).

/** <module> What has been declared: modes, types and accepted cycles

A declaration in a file becomes a clause that the file owns, so it follows reloading, unloading and
qcompile/1 as the file's other clauses do. A declaration made at the toplevel stays for good.

Users' `.qlf` files hold clauses of the three stored predicates, so those predicates and this module
must keep their names. declarations.pl checks a declaration and makes the clauses.
*/

:- multifile stored_moding/2, stored_type/3, stored_acceptance/3.
:- dynamic stored_moding/2, stored_type/3, stored_acceptance/3.

%!  store_facts(+Facts:list) is det.
%
%   Adds Facts, which are clauses of the stored predicates with their module. While a file is
%   loading, that file owns them.

store_facts(Facts) :-
    (   source_location(_, _),
        prolog_load_context(source, _)
    ->  compile_aux_clauses(Facts)
    ;   with_mutex(sto_declarations, maplist(store, Facts))
    ).

% A repeated declaration moves to the end, since the latest declaration of a type is the one that
% counts.
store(Fact) :-
    forall(asserted_variant(Fact, Ref), erase(Ref)),
    assertz(Fact).

asserted_variant(Module:Fact, Ref) :-
    copy_term(Fact, Old),
    clause(Module:Old, true, Ref),
    Old =@= Fact,
    \+ clause_property(Ref, source(_)).

%!  declared_moding(?Module:atom, ?Mode:callable) is nondet.
%
%   Mode was declared in or for Module. Each mode comes once, in the order of declaration.

declared_moding(Module, Mode) :-
    distinct(Module:Mode, stored_moding(Module, Mode)).

%!  declared_type(?Module:atom, ?Name:callable, ?Alternatives:list) is nondet.
%
%   The latest declaration of Name in Module.

declared_type(Module, Name, Alternatives) :-
    distinct(Module:Functor/Arity, ( stored_type(Module, Name, _), functor(Name, Functor, Arity) )),
    functor(General, Functor, Arity),
    findall(General-Each, stored_type(Module, General, Each), Declarations),
    last(Declarations, Name-Alternatives).

%!  accepts_cycles(?Predicate) is nondet.
%
%   accept_cycles/1 named Predicate, which is Module:Name/Arity. Semidet if Predicate is ground.

accepts_cycles(Module:Name/Arity) :-
    distinct(Module:Name/Arity, stored_acceptance(Name, Arity, Module)).
