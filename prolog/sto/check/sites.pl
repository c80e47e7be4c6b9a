:- module(sto_sites,
          [ entry_sites/3,              % :Entries, -Sites, +Options
            entry_analysis/3            % :Entries, +Options, -Analysis
          ]).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(option), [option/3]).
:- autoload(library(error), [must_be/2]).
:- use_module(sharing, [analyse_program/5]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../program/entries', [read_entries/2]).
:- use_module('../program/reader', [read_program/3]).
:- autoload('sites/describe', [described_sites/3]).
:- autoload('sites/reach', [reached_sites/4]).
:- use_module('../program/records').

/** <module> The sites that some entries reach
*/

:- meta_predicate
    entry_sites(:, -, +),
    entry_analysis(:, +, -).

%!  entry_sites(:Entries, -Sites:list(dict), +Options:list) is det.
%
%   Sites are as sites/describe.pl gives them. Options are budget(Steps), and own(Modules) for library
%   modules whose sites are wanted in their own clauses, as those of the entries' modules are.

entry_sites(Entries, Sites, Options) :-
    analyse_entries(Entries, Options, sites, _, graph(_, Widened), Found),
    (   Widened == true,
        Found \== []
    ->  print_message(warning, sto(widened))
    ;   true
    ),
    Sites = Found.

%!  entry_analysis(:Entries, +Options:list, -Analysis:dict) is det.
%
%   Analysis has `sites`, `widened`, and `calls`: a call(Id, Module:Pattern, CalleeIds) for each
%   predicate and call pattern.

entry_analysis(Entries, Options, analysis{sites:Sites, calls:Calls, widened:Widened}) :-
    analyse_entries(Entries, Options, all_calls, Program, graph(Nodes, Widened), Sites),
    findall(Call, node_call(Program, Nodes, Call), Calls).

analyse_entries(Entries, Options, Purpose, Program, Graph, Sites) :-
    read_options(Options, Budget, Given),
    read_entries(Entries, List),
    maplist(entry_query, List, Queries, Modes),
    findall(Module, entry_module(List, Module), Own, Given),
    read_program(Queries, [own(Own)], Program),
    analyse_program(Program, Modes, Purpose, Budget, Graph),
    Graph = graph(Nodes, _),
    (   arg(_, Nodes, #node{sites:[_|_]})
    ->  length(List, Count),
        reached_sites(Program, Nodes, Count, Reached),
        described_sites(Program, Reached, Sites)
    ;   Sites = []
    ).

read_options(Options, Budget, Own) :-
    (   Options == []
    ->  true
    ;   must_be(list(compound), Options),
        forall(member(budget(Steps), Options), must_be(nonneg, Steps)),
        forall(member(own(Modules), Options), must_be(list(atom), Modules))
    ),
    option(own(Own), Options, []),
    (   memberchk(budget(Wanted), Options)
    ->  Budget is min(Wanted, 1 << 60)
    ;   Budget = default
    ).

entry_query(entry(Module, Goal, Ground, Linear, Any), query(Module, Variables, Goal), Modes) :-
    append([Ground, Linear, Any], Variables),
    findall(Mode, ( member(Mode-Marked, [(+)-Ground, (-)-Linear, (?)-Any]), member(_, Marked) ), Chars),
    atom_chars(Modes, Chars).

entry_module(Entries, Definer) :-
    member(entry(Module, Goal, _, _, _), Entries),
    conjunct(Module, Goal, Call),
    defining_module(Call, Definer).

conjunct(_, Module:Goal, Call) =>
    conjunct(Module, Goal, Call).
conjunct(Module, (First, Second), Call) =>
    (   conjunct(Module, First, Call)
    ;   conjunct(Module, Second, Call)
    ).
conjunct(Module, Goal, Call) =>
    Call = Module:Goal.

node_call(program(Predicates), Nodes, call(Id, Module:Pattern, Callees)) :-
    arg(Id, Nodes, #node{predicate:Index, modes:Modes, edges:Edges}),
    arg(Index, Predicates, #predicate{indicator:Module:Name/_, kind:Kind}),
    Kind \== query,
    atom_chars(Modes, Arguments),
    Pattern =.. [Name|Arguments],
    maplist(arg(3), Edges, Repeated),
    sort(Repeated, Callees).

:- multifile prolog:message//1.

prolog:message(sto(widened)) -->
    [ 'The occurs-check analysis ran past its budget, or met a clause with thousands of variables,', nl,
      'and widened. No site is missing, but more of them than usual may be harmless.'
    ].
