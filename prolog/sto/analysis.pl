:- module(sto_analysis,
          [ analyse_program/5,          % +Program, +EntryModes, +Purpose, +Budget, -Graph
            node_clauses/3,             % +Node, +Program, -Clauses
            ignores_flag/1,             % +PredicateIndicator
            assigns/1                   % +PredicateIndicator
          ]).
:- use_module(library(lists), [append/3]).
:- use_module(native, []).

/** <module> The sharing analysis of a program in normal form

The answer is a graph with a node for each predicate and call pattern. All numbers count from 1.

    graph(nodes(Node, ...), Widened)
    node(PredicateIndex, Modes, Sites, Edges)
    site(Clause, GoalId, Certainty, Occurrences, Variables)
    edge(Clause, GoalId, NodeIndex, LeadsToSite)

The queries come first. Modes is an atom with `+`, `-` or `?` for each argument. GoalId is 0 for the
head. For a head or `=/2`, Occurrences counts the variable occurrences of the pattern from the left,
and has those at risk: with a new variable for each, the unification is safe. For another goal,
Variables has the positions, among the clause's variables, of those that may not be ground.
*/

%!  analyse_program(+Program, +EntryModes:list(atom), +Purpose:atom, +Budget, -Graph) is det.
%
%   EntryModes has an atom of modes for each query of Program. Budget is the work after which
%   precision is given up, or `default`. Purpose says which nodes Graph has:
%
%     | sites     | Those that lead to a site. |
%     | all_calls | All. |
%     | versions  | As `sites`, merged where a predicate's checks and callees agree. |

analyse_program(Program, EntryModes, Purpose, Budget, graph(Nodes, Widened)) :-
    sto_native:analyse_sharing(Program, question(EntryModes, Budget, Purpose), answer(List, Widened)),
    compound_name_arguments(Nodes, nodes, List).

%!  node_clauses(+Node, +Program, -Clauses:list) is det.
%
%   Clauses has found(Number, Clause, Findings), in order, for each clause that has sites or edges
%   in Node. Findings holds both.

node_clauses(node(Index, _, Sites, Edges), program(Predicates), Found) :-
    arg(Index, Predicates, predicate(_, _, _, _, _, Clauses)),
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
        arg(1, Finding, Number)
    ->  Own = [Finding|Rest],
        of_clause(More, Number, Rest, Others)
    ;   Own = [],
        Others = Findings
    ).

%!  ignores_flag(+PredicateIndicator) is semidet.
%
%   This built-in can close a cycle even under `occurs_check=true`.

ignores_flag(PI) :-
    (   assigns(PI)
    ->  true
    ;   PI = _:Name/_,
        memberchk(Name, [clause, rule, trie_gen])
    ).

%!  assigns(+PredicateIndicator) is semidet.
%
%   This built-in can close a cycle by destructive assignment.

assigns(_:Name/_) :-
    memberchk(Name, [setarg, nb_setarg, nb_linkarg, b_set_dict, nb_set_dict, nb_link_dict]).
