:- module(sto_report_units,
          [ file_unit/4,                % +Module, +Files, +Goals, -Unit
            module_unit/2,              % +Module, -Unit
            unit_entries/3,             % +Unit, -Basis, -Entries
            entry_place/3,              % +Unit, +Entry, -Place
            unit_modings/2,             % +Unit, -Modes
            unit_roots/3,               % +Unit, -Basis, -Predicates
            is_shipped_file/1           % +File
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../program/declarations', [declared_moding/2, mode_entry/2]).
:- use_module(written_calls, [body_call/5, predicate_goal/5]).

/** <module> What a report is about, and where it starts

A _unit_ is `unit(Module, Predicates, Goals)`: the predicates of a file or a module, as
Module:Name/Arity in the order of their source, and its initialization goals, as
start(File, Line, Module:Goal).
*/

%!  file_unit(+Module:atom, +Files:list(atom), +Goals:list, -Unit) is det.

file_unit(Module, Files, Goals, unit(Module, Predicates, Goals)) :-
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

module_unit(Module, unit(Module, Predicates, [])) :-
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

%!  unit_entries(+Unit, -Basis:atom, -Entries:list) is det.
%
%   The qualified entries to take when the user gives none. Basis is `modings`, or else as in
%   unit_roots/3: then each argument is `-`, and the initialization goals are entries too.

unit_entries(Unit, Basis, Entries) :-
    unit_modings(Unit, Modes),
    (   Modes \== []
    ->  Basis = modings,
        maplist(moding_entry, Modes, Entries)
    ;   unit_roots(Unit, Basis, Roots),
        maplist(fresh_entry, Roots, Calls),
        Unit = unit(_, _, Goals),
        maplist(start_entry, Goals, Starts),
        append(Calls, Starts, Entries)
    ).

moding_entry(Module:Mode, Module:Entry) :-
    mode_entry(Module:Mode, Entry).

fresh_entry(Module:Name/Arity, Module:Entry) :-
    length(Arguments, Arity),
    maplist(=(-), Arguments),
    Entry =.. [Name|Arguments].

% Inside call/1, an argument `+` or `-` is just that atom, and the goal need not be defined.
start_entry(start(_, _, Qualified), Module:Entry) :-
    strip_module(Qualified, Module, Goal),
    (   Goal == main,
        defining_module(Module:main, prolog_main),
        defining_module(Module:main(_), _)
    ->  Entry = main(+)
    ;   Entry = call((Goal, true))
    ).

%!  entry_place(+Unit, +Entry:pair, -Place:dict) is det.
%
%   Place has the `file` and `line` of the directive that Entry came from, or else those of its
%   predicate if that is a part of Unit, or else no key.

entry_place(unit(_, Predicates, Goals), Entry, Place) :-
    (   member(Start, Goals),
        start_entry(Start, Same),
        Same =@= Entry
    ->  Start = start(File, Line, _),
        Place = _{file:File, line:Line}
    ;   strip_module(Entry, Module, Goal),
        functor(Goal, Name, Arity, _),
        memberchk(Module:Name/Arity, Predicates),
        functor(Head, Name, Arity),
        predicate_property(Module:Head, file(File)),
        predicate_property(Module:Head, line_count(Line))
    ->  Place = _{file:File, line:Line}
    ;   Place = _{}
    ).

%!  unit_modings(+Unit, -Modes:list) is det.
%
%   Module:Mode for each moding that is declared in or for Unit.

unit_modings(unit(Own, Predicates, _), Modes) :-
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
%   Predicates are a module's `exports`, or else those that are `uncalled` in the unit. Of those
%   that only call each other, the first counts as uncalled.

unit_roots(unit(Module, Predicates, Goals), Basis, Roots) :-
    (   Module \== user,
        module_property(Module, file(_))
    ->  Basis = exports,
        module_property(Module, exports(Exports)),
        findall(Module:Export, (member(Export, Exports), is_own_export(Module:Export)), Unsorted),
        sort(Unsorted, Roots)
    ;   Basis = uncalled,
        uncalled(Predicates, Goals, Roots)
    ).

is_own_export(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    defining_module(Module:Head, Definer),
    \+ predicate_attribute(Definer:Head, foreign, 1),
    (   Definer == Module
    ->  true
    ;   module_property(Definer, class(user))
    ).

% Nothing that finishes earlier in a depth-first search calls the predicate that finishes last,
% unless that calls it back.
uncalled(Predicates, Goals, Roots) :-
    setup_call_cleanup(maplist(trie_new, [Graph, Visited, Reached]),
                       ( forall(member(Predicate, Predicates), add_node(Graph, Predicate)),
                         foldl(visit(Graph, Visited), Predicates, [], LastFirst),
                         findall(Callee, start_calls(Goals, Callee), Started),
                         foldl(visit(Graph, Reached), Started, [], _),
                         foldl(root(Graph, Reached), LastFirst, [], Roots)
                       ),
                       maplist(trie_destroy, [Graph, Visited, Reached])).

add_node(Graph, Predicate) :-
    findall(Callee,
            ( predicate_goal(Predicate, _, _, _, Goal), callee(Goal, Callee) ),
            Callees),
    sort(Callees, Distinct),
    trie_update(Graph, Predicate, Distinct).

start_calls(Goals, Callee) :-
    member(Start, Goals),
    start_entry(Start, Module:Entry),
    body_call(Entry, Module, [], _, Goal),
    callee(Goal, Callee).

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
