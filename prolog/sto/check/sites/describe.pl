:- module(sto_sites_describe,
          [ described_sites/3           % +Program, +Reached, -Sites
          ]).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, is_set/1, member/2, reverse/2]).
:- use_module(library(pairs),
              [group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2, pairs_values/2]).
:- use_module('../../source/location', [source_location/4]).
:- use_module('../../program/body', [body_goal/3, unification_sides/5]).
:- use_module('../../base/goals', [goal_arguments/2]).
:- use_module(cause, [site_cause/4, site_path/3]).
:- use_module('../../program/records').

/** <module> A site as a dict

docs/analysis.md lists the keys. Two are for the pack's own use: `source` is source(Ref, Clause, Path)
or `none`, where Path is argument positions in the written Clause, and `occurrences` has such a path
for each variable occurrence at risk, or is empty if any may be.
*/

%!  described_sites(+Program, +Reached:list, -Sites:list(dict)) is det.
%
%   Sites has one dict for each place in Reached, which is as reached_sites/4 gives it, in the order
%   of the source.

described_sites(Program, Reached, Sites) :-
    map_list_to_pairs(place(Program), Reached, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(group_site(Program), Groups, Unordered),
    map_list_to_pairs(source_order, Unordered, Keyed),
    keysort(Keyed, Ordered),
    pairs_values(Ordered, Sites).

place(program(Predicates), reached(Index, Number, Clause, Goal, _, _), place(PI, Own, Path)) :-
    arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}),
    (   Kind == query
    ->  Own = Index
    ;   Own = Number
    ),
    site_path(Goal, Clause, Path).

source_order(Site, Values) :-
    maplist(value_or_none(Site), [file, line, column], Values).

value_or_none(Site, Key, Value) :-
    (   get_dict(Key, Site, Value)
    ->  true
    ;   Value = 0
    ).

group_site(Program, place(PI, Number, Path)-Group, Site) :-
    Group = [reached(Index, _, Clause, Goal, Finding, ReversedCalls)|_],
    without_recursion(ReversedCalls, Calls),
    certainty(Program, PI, Group, Certainty),
    (   Finding = inside(Holder, _)
    ->  Kind-Reason = library_call-inside(Holder)
    ;   site_cause(Goal, Program, Kind, Reason)
    ),
    written_goal(Goal, Clause, PI, Path, Where, Written),
    include(is_same_goal(Index, Goal), Group, Same),
    maplist(arg(5), Same, Findings),
    at_risk(Findings, Goal, Clause, Path, Variables, Occurrences),
    located(Clause, Path, Source, Location),
    del_dict(names, Location, Names, Place),
    names_of(Variables, Names, Named),
    put_dict(Place,
             site{predicate:PI, clause:Number, where:Where, certainty:Certainty, path:Calls,
                  kind:Kind, reason:Reason, goal:Written, variables:Named, source:Source,
                  occurrences:Occurrences},
             Site).

% A recursive predicate may come to its site only after some rounds, which the reader need not see.
without_recursion(Reversed, Calls) :-
    reverse(Reversed, All),
    (   is_set(All)
    ->  Calls = All
    ;   foldl(extend_chain, All, [], Chain),
        reverse(Chain, Calls)
    ).

extend_chain(PI, Chain0, Chain) :-
    (   append(_, [PI|Before], Chain0)
    ->  Chain = [PI|Before]
    ;   Chain = [PI|Chain0]
    ).

is_same_goal(Index, Goal, reached(Index, _, _, Other, _, _)) :-
    same_term(Goal, Other).

% A predicate that is read once for each closure may pass safely with another.
certainty(program(Predicates), PI, Group, Certainty) :-
    (   forall(member(Reached, Group), arg(5, Reached, #site{certainty:always})),
        forall(( arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}), Kind \== query ),
               memberchk(reached(Index, _, _, _, _, _), Group)),
        \+ may_get_unseen_calls(Predicates, Group)
    ->  Certainty = always
    ;   Certainty = maybe
    ).

% A goal or a rule that is built at run time may call the clause with any arguments.
may_get_unseen_calls(Predicates, [reached(_, _, #clause{source:Source, arguments:Arguments}, Goal, _, _)|_]) :-
    Source \== none,
    Arguments \== [],
    \+ ( Goal = unify(_, A, B), \+ unify_with_occurs_check(A, B) ),
    arg(_, Predicates, #predicate{indicator:_:Name/_, kind:Kind, clauses:Clauses}),
    (   Kind == builtin
    ->  memberchk(Name, [assert, asserta, assertz])
    ;   member(#clause{body:Body}, Clauses),
        body_goal(Body, _, unknown(_, variable_goal, _))
    ).

written_goal(head, #clause{source:written(_, _, Clause)}, Module:_, Path, Where, Written) =>
    foldl(arg, Path, Clause, Head),
    Where-Written = head-(Module:Head).
written_goal(Goal, _, _, _, Where, Written) =>
    arg(1, Goal, #at{goal:Written}),
    Where = body.

located(#clause{source:Origin}, Path, Source, Location) :-
    (   Origin = written(Ref, _, Written)
    ->  Source = source(Ref, Written, Path),
        source_location(Ref, Written, Path, Location)
    ;   Source = none,
        (   Origin = hidden(Ref, _),
            Ref \== none
        ->  source_location(Ref, _, [], Location)
        ;   Location = location{names:[]}
        )
    ).

names_of(Variables, Names, Named) :-
    findall(Name, ( maplist(=([]), Variables), member(Name = Value, Names), Value == [] ), Named).

% The variables at risk

at_risk(Findings, Goal, Clause, Path, Variables, Occurrences) :-
    (   pattern(Goal, Clause, Pattern, Others, Inner)
    ->  findall(Number, ( member(#site{occurrences:Some}, Findings), member(Number, Some) ), All),
        sort(All, Numbers),
        occurrences([Pattern-[]], 1, Numbers, Found),
        pairs_keys(Found, Repeated),
        term_variables(Others-Repeated, Variables),
        occurrence_paths(Found, Pattern, Clause, Path, Inner, Occurrences)
    ;   maplist(open_terms(Goal, Clause), Findings, Terms),
        term_variables(Terms, Variables),
        Occurrences = []
    ).

pattern(head, #clause{arguments:Arguments}, Pattern, [], []) :-
    compound_name_arguments(Pattern, head, Arguments).
pattern(unify(_, A, B), _, Pattern, Others, [Position]) :-
    unification_sides(A, B, Value, Pattern, Position),
    (   var(Value)
    ->  Others = Value
    ;   Others = []
    ).

% Found has Variable-ReversedPath for each of the wanted occurrences.
occurrences(_, _, [], Found) =>
    Found = [].
occurrences([Term-Path|Pending], Number, [Wanted|Later], Found), var(Term) =>
    Next is Number + 1,
    (   Number =:= Wanted
    ->  Found = [Term-Path|Rest],
        occurrences(Pending, Next, Later, Rest)
    ;   occurrences(Pending, Next, [Wanted|Later], Found)
    ).
occurrences([Term-Path|Pending], Number, Wanted, Found) =>
    goal_arguments(Term, Arguments),
    with_paths(Arguments, 1, Path, More, Pending),
    occurrences(More, Number, Wanted, Found).

with_paths([], _, _, Tail, Tail).
with_paths([Argument|Arguments], Position, Path, [Argument-[Position|Path]|Pairs], Tail) :-
    Next is Position + 1,
    with_paths(Arguments, Next, Path, Pairs, Tail).

% Very many paths into one long list would take quadratic space.
occurrence_paths(Found, Pattern, #clause{source:Source}, Path, Inner, Paths) :-
    (   length(Found, Count),
        Count =< 64,
        Source = written(_, _, Written),
        append(Path, Inner, Start),
        foldl(argument_at, Start, Written, Term),
        (   Term == Pattern
        ;   Inner == [],
            goal_arguments(Term, Arguments),
            goal_arguments(Pattern, Same),
            Arguments == Same
        )
    ->  maplist(whole_path(Start), Found, Paths)
    ;   Paths = []
    ).

argument_at(Position, Term, Argument) :-
    compound(Term),
    arg(Position, Term, Argument).

whole_path(Start, _-Reversed, Path) :-
    reverse(Reversed, End),
    append(Start, End, Path).

open_terms(_, #clause{variables:Variables}, #site{variables:Numbers}, Terms) =>
    Table =.. [variables|Variables],
    convlist(numbered(Table), Numbers, Terms).
open_terms(call(_, _, Arguments), _, inside(_, Modes), Terms) =>
    atom_chars(Modes, Chars),
    foldl(shared_argument, Chars, Arguments, Terms, []).

numbered(Table, Number, Variable) :-
    argument_at(Number, Table, Variable).

shared_argument(Mode, Argument) -->
    (   { Mode == (?) }
    ->  [Argument]
    ;   []
    ).
