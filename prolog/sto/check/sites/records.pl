:- module(sto_sites_records, []).
:- reexport('../../program/records').

/** <module> The records that lead from the call graph to the sites of a report
*/

%   What is asked of a program. `roots` has its entries as read_program/3 takes them, and `modes` an
%   atom of marks for each. `own` has the modules that do not count as libraries. `budget` is a
%   number of steps, or `default`. `search` is a number of steps, or share(Programs) for the default
%   of one of so many programs.

:- record(question(program:compound, closed_world:boolean, own:list(atom), roots:list,
                   modes:list(atom), budget:atomic, search:ground)).

%   A finding of the analysis that is the user's to deal with. `predicate` is an index, and `number`
%   that of `clause`. `goal` is in normal form, or `head`. `finding` is the record `site`, or
%   inside(PredicateIndicator, CalleeModes) for a site in a library. `callers` has the predicates of
%   the chain of calls that leads here, this one first.

:- record(reached(predicate:positive_integer, number:positive_integer, clause:clause, goal:callable,
                  finding:compound, callers:list(compound))).

%   One head or goal of the source, which may stand in several instances and call patterns. `number`
%   is that of the clause or, in an entry, of the entry. `path` has the argument positions that lead
%   there. `key` is small, and tells the place from all others. `reached` has the shortest chain of
%   calls first.

:- record(place(key:compound, indicator:compound, number:positive_integer,
                path:list(positive_integer), reached:list(reached))).
