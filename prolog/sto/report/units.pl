:- module(sto_report_units,
          [ file_unit/4,                % +Module, +Files, +Goals, -Unit
            module_unit/2,              % +Module, -Unit
            directive_entry/2,          % +Directive, -Entry
            directive_calls/2,          % +Directive, -Predicate
            unit_modings/2,             % +Unit, -Modes
            unit_roots/3,               % +Unit, -Basis, -Predicates
            unit_uncalled/2,            % +Unit, -Predicates
            is_shipped_file/1           % +File
          ]).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3, put_in_trie/3]).
:- use_module('../program/declarations', [declared_moding/2]).
:- use_module(records).
:- use_module(written_calls, [body_call/3, predicate_goal/2]).

/** <module> Units: the predicates of a file or a module

records.pl declares the record `unit`.
*/

%!  file_unit(+Module:atom, +Files:list(atom), +Goals:list(directive), -Unit) is det.
%
%   Unit has the predicates that Files define, less their tests and their clauses for the multifile
%   predicates of other modules.

file_unit(Module, Files, Goals, #unit{module:Module, predicates:Predicates, goals:Goals}) :-
    findall(Owner:Head,
            ( member(File, Files),
              source_file(Owner:Head, File),
              (   Owner == Module
              ->  true
              ;   module_property(Owner, class(user)),
                  \+ predicate_attribute(Owner:Head, (multifile), 1)
              )
            ),
            Heads),
    in_source_order(Heads, Predicates).

%!  module_unit(+Module:atom, -Unit) is det.

module_unit(Module, #unit{module:Module, predicates:Predicates, goals:[]}) :-
    findall(Module:Head,
            ( current_predicate(_, Module:Head),
              \+ predicate_attribute(Module:Head, imported, _),
              \+ is_foreign_to(Module, Head)
            ),
            Heads),
    in_source_order(Heads, Predicates).

% A hook holds the clauses of others, as does a module that the library made by qualifying a clause.
is_foreign_to(Module, Head) :-
    (   Module == user
    ->  true
    ;   \+ module_property(Module, file(_))
    ),
    (   Module == user,
        predicate_attribute(Module:Head, (multifile), 1)
    ->  true
    ;   predicate_property(Module:Head, file(File)),
        is_shipped_file(File)
    ).

in_source_order(Heads, Predicates) :-
    findall(Line-(Module:Name/Arity),
            ( member(Module:Head, Heads),
              functor(Head, Name, Arity),
              \+ sub_atom(Name, 0, _, _, $),
              \+ predicate_attribute(Module:Head, foreign, 1),
              predicate_attribute(Module:Head, number_of_clauses, Count),
              Count > 0,
              (   predicate_attribute(Module:Head, line_count, Line)
              ->  true
              ;   Line = 0
              )
            ),
            Pairs),
    sort(Pairs, Sorted),
    findall(Predicate, member(_-Predicate, Sorted), Predicates).

%!  directive_entry(+Directive, -Entry:pair) is det.
%
%   Entry runs the goal of Directive. Inside call/1, an argument `+` or `-` is just that atom, and
%   the goal need not be defined. main/0 of library(main) calls main/1 with the command line.

directive_entry(#directive{goal:Qualified}, Module:Entry) :-
    strip_module(Qualified, Module, Goal),
    (   Goal == main,
        defining_module(Module:main, prolog_main),
        defining_module(Module:main(_), _)
    ->  Entry = main(+)
    ;   Entry = call((Goal, true))
    ).

%!  directive_calls(+Directive, -Predicate) is nondet.
%
%   The goal of Directive is written with a call of Module:Name/Arity.

directive_calls(Directive, Callee) :-
    directive_entry(Directive, Module:Entry),
    body_call(Entry, Module, Goal),
    callee(Goal, Callee).

%!  unit_modings(+Unit, -Modes:list) is det.
%
%   Module:Mode for each moding that is declared in or for Unit.

unit_modings(#unit{module:Own, predicates:Predicates}, Modes) :-
    findall(Module:Mode,
            ( declared_moding(Module, Mode),
              (   Module == Own
              ->  true
              ;   functor(Mode, Name, Arity),
                  memberchk(Module:Name/Arity, Predicates)
              )
            ),
            Modes).

%!  unit_roots(+Unit, -Basis:atom, -Predicates:list) is det.
%
%   Predicates are a module's `exports`, or else those that are `uncalled` in the unit.

unit_roots(Unit, Basis, Roots) :-
    Unit = #unit{module:Module},
    (   Module \== user,
        module_property(Module, file(_))
    ->  Basis = exports,
        module_property(Module, exports(Exports)),
        findall(Module:Export, (member(Export, Exports), is_own_export(Module:Export)), Unsorted),
        sort(Unsorted, Roots)
    ;   Basis = uncalled,
        unit_uncalled(Unit, Roots)
    ).

is_own_export(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    defining_module(Module:Head, Definer),
    \+ predicate_attribute(Definer:Head, foreign, 1),
    (   Definer == Module
    ->  true
    ;   module_property(Definer, class(user))
    ).

%!  unit_uncalled(+Unit, -Predicates:list) is det.
%
%   Nothing else in Unit calls Predicates. Of those that only call each other, the first counts.

% The predicate that a depth-first search finishes last is called only by predicates that it calls
% itself, so it is a root. The next root is the last to finish among those that no root reaches.
unit_uncalled(#unit{predicates:Predicates, goals:Goals}, Roots) :-
    findall(Callee, (member(Goal, Goals), directive_calls(Goal, Callee)), Started),
    setup_call_cleanup(maplist(trie_new, [Graph, Visited, Reached]),
                       ( forall(member(Predicate, Predicates), add_callees(Graph, Predicate)),
                         foldl(visit(Graph, Visited), Predicates, [], LastFirst),
                         foldl(visit(Graph, Reached), Started, [], _),
                         foldl(root(Graph, Reached), LastFirst, [], Roots)
                       ),
                       maplist(trie_destroy, [Graph, Visited, Reached])).

add_callees(Graph, Predicate) :-
    findall(Callee,
            ( predicate_goal(Predicate, Goal), callee(Goal, Callee) ),
            Callees),
    sort(Callees, Distinct),
    put_in_trie(Graph, Predicate, Distinct).

callee(Module:Goal, Module:Name/Arity) :-
    functor(Goal, Name, Arity, _).

visit(Graph, Seen, Predicate, Finished0, Finished) :-
    (   trie_lookup(Graph, Predicate, Callees),
        trie_insert(Seen, Predicate)
    ->  foldl(visit(Graph, Seen), Callees, Finished0, Finished1),
        Finished = [Predicate|Finished1]
    ;   Finished = Finished0
    ).

root(Graph, Reached, Predicate, Roots0, Roots) :-
    visit(Graph, Reached, Predicate, [], New),
    (   New == []
    ->  Roots = Roots0
    ;   Roots = [Predicate|Roots0]
    ).

%!  is_shipped_file(+File:atom) is semidet.
%
%   File is a part of SWI-Prolog.

is_shipped_file(File) :-
    current_prolog_flag(home, Home),
    atom_concat(Home, /, Prefix),
    sub_atom(File, 0, _, _, Prefix).
