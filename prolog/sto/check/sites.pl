:- module(sto_sites,
          [ entry_sites/3,              % :Entries, -Sites, +Options
            entry_analysis/3,           % :Entries, +Options, -Analysis
            load_evidence/0
          ]).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(option), [option/3]).
:- autoload(library(error), [must_be/2]).
:- use_module(sharing, [analyse_program/6]).
:- autoload(database, [program_database/3]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../program/entries', [read_entries/2]).
:- use_module('../program/reader', [read_program/3]).
:- autoload('sites/describe', [described_sites/3, in_source_order/3]).
:- autoload('sites/evidence', [places_evidence/4]).
:- autoload('sites/places', [reached_places/3]).
:- autoload('sites/reach', [reached_sites/5]).
:- use_module('sites/records').

/** <module> The sites that some entries reach
*/

:- meta_predicate
    entry_sites(:, -, +),
    entry_analysis(:, +, -).

%!  entry_sites(:Entries, -Sites:list(dict), +Options:list) is det.
%
%   Sites are as sites/describe.pl gives them. Options:
%
%     - budget(+Steps)
%       The work after which the analysis gives up precision.
%     - own(+Modules)
%       Library modules whose sites are wanted in their own clauses, as those of the entries'
%       modules are.
%     - closed_world(+Boolean)
%       A private dynamic predicate has only what the loaded code asserts. See database.pl.
%     - confirm(+Boolean)
%       Adds the key `evidence` to each site: `confirmed` with the key `query`, `possible`, or
%       `unseen` with the key `causes`. See docs/confirming.md.
%     - search(+Steps)
%       The budget of the search for queries. 0 turns the search off.
%     - programs(+Count)
%       The command checks so many programs, which share a part of the default budget.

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

%!  load_evidence is det.
%
%   Loads now what the first site and its evidence would load.

load_evidence :-
    module_property(sto_sites, file(File)),
    forall(member(Part, ['sites/describe', 'sites/evidence', 'sites/blame', confirm]),
           ( absolute_file_name(Part, Path, [relative_to(File), file_type(prolog), access(read)]),
             use_module(Path, [])
           )).

analyse_entries(Entries, Options, Purpose, Program, Graph, Sites) :-
    check_options(Options),
    steps_option(budget, Options, default, Budget),
    option(programs(Programs), Options, 1),
    steps_option(search, Options, share(Programs), Search),
    option(own(Given), Options, []),
    read_entries(Entries, List),
    maplist(entry_query, List, Roots, Modes),
    findall(Module, entry_module(List, Module), Own, Given),
    read_program(Roots, [own(Own)], Program),
    option(closed_world(Closed), Options, false),
    (   Closed == true
    ->  program_database(Program, all, Database)
    ;   Database = database([], [])
    ),
    analyse_program(Program, Database, Modes, Purpose, Budget, Graph),
    Graph = graph(Nodes, _),
    (   arg(_, Nodes, #node{sites:[_|_]})
    ->  Question = #question{program:Program, closed_world:Closed, own:Own, roots:Roots,
                             modes:Modes, budget:Budget, search:Search},
        graph_sites(Question, Nodes, Options, Sites)
    ;   Sites = []
    ).

graph_sites(Question, Nodes, Options, Sites) :-
    Question = #question{program:Program, own:Own, roots:Roots},
    length(Roots, Count),
    reached_sites(Program, Own, Nodes, Count, Reached),
    reached_places(Program, Reached, Places),
    described_sites(Program, Places, Described),
    (   Places \== [],
        option(confirm(true), Options, false)
    ->  places_evidence(Question, Nodes, Places, Evidence),
        maplist(put_dict, Evidence, Described, Unordered)
    ;   Unordered = Described
    ),
    in_source_order(Places, Unordered, Sites).

check_options(Options) :-
    (   Options == []
    ->  true
    ;   must_be(list(compound), Options),
        forall(( member(Option, Options), option_type(Option, Value, Type) ), must_be(Type, Value))
    ).

option_type(budget(Steps), Steps, nonneg).
option_type(search(Steps), Steps, nonneg).
option_type(programs(Count), Count, positive_integer).
option_type(confirm(Wanted), Wanted, boolean).
option_type(closed_world(Wanted), Wanted, boolean).
option_type(own(Modules), Modules, list(atom)).

steps_option(Name, Options, Default, Steps) :-
    Option =.. [Name, Wanted],
    (   memberchk(Option, Options)
    ->  Steps is min(Wanted, 1 << 60)
    ;   Steps = Default
    ).

entry_query(entry(Module, Goal, Ground, Linear, Any), query(Module, Variables, Goal), Modes) :-
    append([Ground, Linear, Any], Variables),
    Groups = [(+)-Ground, (-)-Linear, (?)-Any],
    findall(Mode, ( member(Mode-Marked, Groups), member(_, Marked) ), Chars),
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
    findall(Callee, member(#edge{callee:Callee}, Edges), Repeated),
    sort(Repeated, Callees).

:- multifile prolog:message//1.

prolog:message(sto(widened)) -->
    [ 'The occurs-check analysis ran past its budget, or met a clause with thousands of variables,',
      nl, 'and widened. No site is missing, but more of them than usual may be harmless.'
    ].
