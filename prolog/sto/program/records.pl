:- module(sto_program_records, []).
:- reexport('../base/record').

/** <module> The records of a program in normal form, and of its call graph

A program is program(predicates(Predicate, ...)), and a predicate's _index_ is its position there,
from 1. reader.pl says what a body is. The C++ side reads these terms by position, in
c_src/swipl/program_reader.cpp, and builds the call graph in c_src/swipl/sharing.cpp.
*/

%   One instance of a predicate.
%
%     | kind      | query, static, open(dynamic), open(multifile), tabled, builtin or opaque(Reason) |
%     | origin    | `library` if SWI-Prolog ships it, else `own` |
%     | qualified | The positions of the arguments that the engine qualifies with a module. |
%     | closures  | Position-Skeleton for each known closure that this instance is specialised to. |

:- record(predicate(indicator:compound, kind:callable, origin:oneof([own, library]),
                    qualified:list(positive_integer), closures:list(pair), clauses:list(clause))).

%   | source | written(Ref, Module, Clause), hidden(Ref, Reason) or `none` |
%   | neck   | `match` is for a => rule, whose body is and([Guard, cut, Body]). |

:- record(clause(source:callable, variables:list(var), neck:oneof([unify, match, hidden]),
                 arguments:list, body:callable)).

%   The place of a goal in its clause. Ids count the goals from 1. The path is the argument
%   positions that lead to the goal in the written clause, innermost first. The goal is Module:Goal.

:- record(at(id:positive_integer, path:list(positive_integer), goal:compound)).

%   What the reader knows of a predicate before it reads the clauses. `meta` is `plain`,
%   `transparent`, or meta(Positions) with Position-Specifier for each qualified argument.

:- record(definition(indicator:compound, kind:callable, origin:oneof([own, library]),
                     meta:callable)).

%   A predicate with the closures that it is known to get, and how many closures deep those were
%   built.

:- record(instance(definition:definition, closures:list(pair), depth:nonneg)).

%   A node of the call graph: one predicate, by its index, under one call pattern. `modes` has `+`,
%   `-` or `?` for each argument.

:- record(node(predicate:positive_integer, modes:atom, sites:list(site), edges:list(edge))).

%   A head or goal that may close a cycle. `clause` is a clause's number from 1, and `goal` is a
%   goal's id, or 0 for the head. For a head or =/2, `occurrences` counts the variable occurrences
%   of the pattern from the left, and has those at risk: with a new variable for each, the
%   unification is safe. For another goal, `variables` has the positions, among the clause's
%   variables, of those that may not be ground. In the open analysis of sound files, a call of
%   unseen code has the `modes` of its arguments, where `_` is a `-` that is unbound. If the functor
%   of the first argument is known, `first_modes` has the modes of that term's own arguments. Each
%   is '' if nothing is known.

:- record(site(clause:positive_integer, goal:nonneg, certainty:oneof([always, maybe]),
               occurrences:list(positive_integer), variables:list(positive_integer),
               modes:atom, first_modes:atom)).

%   A call, from a goal of a clause, of the node with the index `callee`.

:- record(edge(clause:positive_integer, goal:nonneg, callee:positive_integer,
               leads_to_site:boolean)).
