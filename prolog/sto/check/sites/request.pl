:- module(sto_sites_request,
          [ search_request/4            % +Question, +Nodes, +Places, -Request
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../base/compat', [predicate_attribute/3]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(records).

/** <module> What the search for queries is told about a program and its call graph
*/

%!  search_request(+Question, +Nodes:compound, +Places:list(place), -Request:dict) is semidet.
%
%   Request is as confirming_queries/2 takes it. Fails if the search is turned off.

search_request(Question, Nodes, Places, Request) :-
    Question = #question{program:Program, roots:Roots, modes:Modes, search:Search},
    search_steps(Search, Program, Nodes, Steps),
    Steps > 0,
    pairs_keys_values(Pairs, Roots, Modes),
    findall(Entry, risky_entry(Pairs, Nodes, Entry), Entries),
    maplist(search_place, Places, Targets),
    findall(Key, leading_clause(Program, Nodes, Key), Repeated),
    sort(Repeated, Leading),
    findall(Sample, limit(12, sample(Program, Sample)), Samples),
    Request = request{steps:Steps, entries:Entries, places:Targets, leading:Leading,
                      samples:Samples}.

% The command takes a fixed time to start, which the programs of one run share, and then a time that
% grows with the clauses and the call graph of each. The default budget does likewise.
search_steps(share(Programs), program(Predicates), Nodes, Steps) =>
    compound_name_arguments(Predicates, _, List),
    foldl(add_clauses, List, 0, Count),
    findall(x, ( arg(_, Nodes, #node{edges:Edges}), member(_, Edges) ), All),
    length(All, Calls),
    Steps is 8000 + 30_000 // Programs + 2 * Count + 20 * Calls.
search_steps(Given, _, _, Steps) =>
    Steps = Given.

add_clauses(#predicate{clauses:Clauses}, Count0, Count) :-
    length(Clauses, Length),
    Count is Count0 + Length.

risky_entry(Pairs, Nodes, entry(Number, Module:Goal, Variables, Marks)) :-
    nth1(Number, Pairs, query(Module, Marked, Goal)-Modes),
    arg(Number, Nodes, Node),
    once(clause_to_site(Node, _)),
    atom_chars(Modes, Chars),
    term_variables(Goal, All),
    include(is_among(Marked), All, Variables),
    copy_term(Marked-Variables, Chars-Marks).

clause_to_site(#node{sites:Sites, edges:Edges}, Clause) :-
    (   member(#site{clause:Clause}, Sites)
    ;   member(#edge{clause:Clause, leads_to_site:true}, Edges)
    ).

search_place(#place{indicator:PI, number:Number, path:Path}, place(PI, Number, Path)).

leading_clause(program(Predicates), Nodes, PI-Clause) :-
    arg(_, Nodes, Node),
    Node = #node{predicate:Index},
    arg(Index, Predicates, #predicate{indicator:PI}),
    clause_to_site(Node, Clause).

% A nested term in one of the first facts of a predicate may be an example of the program's input.
% No entry need reach such a fact, so the files of the program are searched.
sample(Program, Sample) :-
    findall(File, own_file(Program, File), Repeated),
    sort(Repeated, Files),
    member(File, Files),
    findall(Name/Arity-Module,
            ( source_file(Module:Defined, File), functor(Defined, Name, Arity) ),
            Found),
    sort(Found, Predicates),
    member(Name/Arity-Module, Predicates),
    Arity > 0,
    functor(Head, Name, Arity),
    \+ predicate_attribute(Module:Head, (multifile), 1),
    limit(8, catch(clause(Module:Head, Body), error(permission_error(_, _, _), _), fail)),
    Body == true,
    arg(_, Head, Sample),
    \+ has_at_most(7, Sample),
    has_at_most(100, Sample),
    \+ ( sub_term(Part, Sample), is_dict(Part) ).

own_file(program(Predicates), File) :-
    arg(_, Predicates, #predicate{origin:own, clauses:[#clause{source:written(Ref, _, _)}|_]}),
    clause_property(Ref, source(File)).
