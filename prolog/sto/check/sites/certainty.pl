:- module(sto_sites_certainty,
          [ certainties/3               % +Program, +Places, -Certainties
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../../program/body', [body_goal/3]).
:- use_module(records).

/** <module> Which sites close a cycle whenever they succeed
*/

%!  certainties(+Program, +Places:list(place), -Certainties:list(oneof([always,maybe]))) is det.

certainties(program(Predicates), Places, Certainties) :-
    (   member(Place, Places),
        is_always_found(Place)
    ->  instances(Predicates, Instances),
        (   makes_unseen_calls(Predicates)
        ->  Calls = unseen
        ;   Calls = seen
        ),
        maplist(certainty(Instances, Calls), Places, Certainties)
    ;   findall(maybe, member(_, Places), Certainties)
    ).

is_always_found(#place{reached:Group}) :-
    forall(member(#reached{finding:Finding}, Group), Finding = #site{certainty:always}).

instances(Predicates, Instances) :-
    findall(PI-Index,
            ( arg(Index, Predicates, #predicate{indicator:PI, kind:Kind}), Kind \== query ),
            Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    ord_list_to_assoc(Groups, Instances).

% A goal or a rule that is built at run time may call any clause with any arguments.
makes_unseen_calls(Predicates) :-
    arg(_, Predicates, #predicate{indicator:_:Name/_, kind:Kind, clauses:Clauses}),
    (   Kind == builtin
    ->  memberchk(Name, [assert, asserta, assertz])
    ;   member(#clause{body:Body}, Clauses),
        body_goal(Body, _, unknown(_, variable_goal, _))
    ).

% A predicate that is read once for each closure may pass safely with another closure.
certainty(Instances, Calls, Place, Certainty) :-
    Place = #place{indicator:PI, reached:Group},
    (   is_always_found(Place),
        forall(( get_assoc(PI, Instances, Indices), member(Index, Indices) ),
               memberchk(#reached{predicate:Index}, Group)),
        \+ ( Calls == unseen, depends_on_arguments(Group) )
    ->  Certainty = always
    ;   Certainty = maybe
    ).

depends_on_arguments([#reached{clause:Clause, goal:Goal}|_]) :-
    Clause = #clause{source:Source, arguments:Arguments},
    Source \== none,
    Arguments \== [],
    \+ ( Goal = unify(_, A, B), \+ unify_with_occurs_check(A, B) ).
