:- module(sto_analysis,
          [ analyse_program/5,          % +Program, +EntryModes, +Purpose, +Budget, -Graph
            analyse_program/6,          % +Program, +Database, +EntryModes, +Purpose, +Budget,
                                        % -Graph
            node_clauses/3,             % +Node, +Program, -Clauses
            assigns/1                   % +PredicateIndicator
          ]).
:- use_module(library(lists), [append/3]).
:- use_module('../base/native', []).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../program/records').

/** <module> The sharing analysis of a program in normal form

The answer is graph(nodes(Node, ...), Widened), with a node for each predicate and call pattern. The
queries come first. program/records.pl has the fields of a node, and of its sites and edges.
*/

%!  analyse_program(+Program, +EntryModes:list(atom), +Purpose:atom, +Budget, -Graph) is det.
%!  analyse_program(+Program, +Database, +EntryModes:list(atom), +Purpose:atom, +Budget,
%!                  -Graph) is det.
%
%   EntryModes has an atom of modes for each query of Program. Budget is the work after which
%   precision is given up, or `default`. Database is as program_database/3 gives it; without it, a
%   dynamic or multifile predicate may have any fact. Purpose says which nodes Graph has:
%
%     | sites     | Those that lead to a site. |
%     | all_calls | All. |
%     | versions  | As `sites`, merged where a predicate's checks and callees agree. |

analyse_program(Program, EntryModes, Purpose, Budget, Graph) :-
    analyse_program(Program, database([], []), EntryModes, Purpose, Budget, Graph).

analyse_program(Program, Database, EntryModes, Purpose, Budget, graph(Nodes, Widened)) :-
    Question = question(EntryModes, Budget, Purpose, Database),
    sto_native:analyse_sharing(Program, Question, answer(List, Widened)),
    compound_name_arguments(Nodes, nodes, List).

%!  node_clauses(+Node, +Program, -Clauses:list) is det.
%
%   Clauses has found(Number, Clause, Findings), in order, for each clause that has sites or edges
%   in Node. Findings holds both.

node_clauses(#node{predicate:Index, sites:Sites, edges:Edges}, program(Predicates), Found) :-
    arg(Index, Predicates, #predicate{clauses:Clauses}),
    append(Sites, Edges, Findings),
    sort(1, @=<, Findings, Sorted),
    by_clause(Sorted, 1, Clauses, Found).

by_clause([], _, _, []).
by_clause([Finding|Findings], Number, [Clause|Clauses], Found) :-
    of_clause([Finding|Findings], Number, Own, Others),
    (   Own == []
    ->  Found = Rest
    ;   Found = [found(Number, Clause, Own)|Rest]
    ),
    Next is Number + 1,
    by_clause(Others, Next, Clauses, Rest).

of_clause(Findings, Number, Own, Others) :-
    (   Findings = [Finding|More],
        finding_clause(Finding, Number)
    ->  Own = [Finding|Rest],
        of_clause(More, Number, Rest, Others)
    ;   Own = [],
        Others = Findings
    ).

finding_clause(#site{clause:Number}, Number).
finding_clause(#edge{clause:Number}, Number).

%!  assigns(+PredicateIndicator) is semidet.
%
%   This built-in can close a cycle by destructive assignment.

assigns(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    builtin_property(Module:Head, assigns).
