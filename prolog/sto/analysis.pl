:- module(sto_analysis,
          [ analyse_program/4,          % +Program, +EntryModes, +Options, -Graph
            node_clauses/3,             % +Node, +Program, -Clauses
            ignores_flag/1              % +PredicateIndicator
          ]).
:- use_module(library(lists), [append/3]).
:- use_module(library(option), [option/3]).
:- use_module(native, []).

/** <module> The sharing analysis of a program in normal form

The answer is a graph with a node for each predicate and call pattern. All numbers count from 1.

    graph(nodes(Node, ...), Widened, HasDelays)
    node(PredicateIndex, Modes, Sites, Edges)
    site(Clause, GoalId, Certainty, Occurrences, Variables)
    edge(Clause, GoalId, NodeIndex, LeadsToSite)

The queries come first. Modes is an atom with `+`, `-` or `?` for each argument. GoalId is 0 for the
head. For a head or `=/2`, Occurrences counts the variable occurrences of the pattern from the left,
and has those at risk: with a new variable for each, the unification is safe. For another goal,
Variables has the positions, among the clause's variables, of those that may not be ground.
*/

%!  analyse_program(+Program, +EntryModes:list(atom), +Options:list, -Graph) is det.
%
%   EntryModes has an atom of modes for each query of Program. Options:
%
%     - budget(Steps)
%       The work after which precision is given up. By default it grows with the program.
%     - rules_are_added(Boolean)
%       Code outside Program may add rules to its dynamic and multifile predicates.
%     - all_calls(Boolean)
%       Keep the nodes that lead to no site too.

analyse_program(Program, EntryModes, Options, graph(Nodes, Widened, HasDelays)) :-
    option(budget(Budget), Options, default),
    option(rules_are_added(Added), Options, false),
    option(all_calls(All), Options, false),
    sto_native:analyse_sharing(Program, question(EntryModes, Budget, Added, All),
                               answer(List, Widened, HasDelays)),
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

ignores_flag(_:Name/_) :-
    memberchk(Name, [clause, rule, trie_gen, setarg, nb_setarg, nb_linkarg, b_set_dict,
                     nb_set_dict, nb_link_dict]).
