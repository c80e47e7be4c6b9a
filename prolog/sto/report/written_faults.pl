:- module(sto_report_written_faults,
          [ written_sites/3,            % +Predicate, +Options, -Sites
            source_keys/2,              % +Sites, -Keys
            with_misnamed/2             % +Sites0, -Sites
          ]).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/3, maplist/4, maplist/5]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../base/paths', [key_step/3, path_keys/2, reversed_paths/3]).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../source/location', [source_locations/4, source_names/3]).
:- use_module(records).
:- use_module(written_calls, [clause_calls/2, predicate_rules/2]).
:- autoload('../unify/sto_test', [is_sto/3]).

/** <module> Unifications that are wrong as they stand, whatever calls them

The faults of a clause are found together, in time linear in the clause.
*/

%!  written_sites(+Predicate, +Options:list, -Sites:list(dict)) is det.
%
%   Sites are the unifications in Module:Name/Arity that have only cyclic unifiers. The option
%   iso(true) adds those that are subject to occurs check and have no unifier.

written_sites(Predicate, Options, Sites) :-
    predicate_rules(Predicate, Clauses),
    foldl(clause_sites(Predicate, Options), Clauses, Sites, []).

clause_sites(Predicate, Options, Written, Sites, Tail) :-
    clause_calls(Written, Calls),
    foldl(call_faults(Options), Calls, Pairs, []),
    (   Pairs == []
    ->  Sites = Tail
    ;   pairs_keys_values(Pairs, Backwards, Faults),
        placed_faults(Written, Predicate, Backwards, Faults, Own),
        append(Own, Tail, Sites)
    ).

% The list has ReversedPath-Fault, where Fault is a dict with the first keys of a site.
call_faults(Options, #written_call{goal:Module:Goal, path:Path, inner:Inner}) -->
    (   { Module == system, fault(Goal, Options, Kind, Certainty) }
    ->  [Path-site{goal:Goal, kind:Kind, certainty:Certainty}]
    ;   { Goal = with_occurs_check(_) }
    ->  []
    ;   foldl(call_faults(Options), Inner)
    ).

fault(A = B, _, Kind, Certainty), \+ A \= B =>
    \+ unify_with_occurs_check(A, B),
    Kind = body_unification,
    Certainty = always.
fault(Goal, Options, Kind, Certainty), memberchk(iso(true), Options), sides(Goal, A, B) =>
    A \= B,
    Kind = undefined_in_iso,
    catch((is_sto(A, B, [max_steps(100_000)]), Certainty = always),
          error(resource_error(max_steps), _),
          Certainty = maybe).
fault(_, _, _, _) =>
    fail.

sides(A = B, A, B).
sides(A \= B, A, B).

placed_faults(written(Ref, _, Clause), Predicate, Backwards, Faults, Sites) :-
    nth_clause(_, Number, Ref),
    reversed_paths(Backwards, _, Paths),
    maplist(as_reversed, Backwards, Wanted),
    source_locations(Ref, Clause, Wanted, Locations),
    Locations = [First|_],
    get_dict(names, First, Names),
    maplist(repeated_variables, Faults, AtRisk),
    source_names(Names, AtRisk, Named),
    Common = site{predicate:Predicate, clause:Number, where:body, reason:none, path:[Predicate],
                  evidence:possible, occurrences:[]},
    maplist(with_place(Common), Faults, Locations, Placed),
    maplist(with_source(Ref, Clause), Placed, Paths, Named, Sites).

as_reversed(Path, reversed(Path)).

repeated_variables(Fault, Repeated) :-
    get_dict(goal, Fault, Goal),
    term_singletons(Goal, Singletons),
    term_variables(Singletons-Goal, All),
    append(Singletons, Repeated, All).

with_place(Common, Fault, Location, Site) :-
    del_dict(names, Location, _, Place),
    foldl(put_dict, [Fault, Place], Common, Site).

with_source(Ref, Clause, Site0, Path, Names, Site) :-
    put_dict(_{source:source(Ref, Clause, Path), variables:Names}, Site0, Site).

%!  source_keys(+Sites:list(dict), -Keys:list) is det.
%
%   Keys has Ref-PathKey for each site, or `none` for one that stands in no clause. Two sites with
%   one Ref-PathKey are about the same goal.

source_keys(Sites, Keys) :-
    maplist(source_path, Sites, Paths),
    path_keys(Paths, PathKeys),
    maplist(source_key, Sites, PathKeys, Keys).

source_path(Site, Path) :-
    ( get_dict(source, Site, source(_, _, Own)) -> Path = Own ; Path = [] ).

source_key(Site, PathKey, Key) :-
    ( get_dict(source, Site, source(Ref, _, _)) -> Key = Ref-PathKey ; Key = none ).

%!  with_misnamed(+Sites0:list(dict), -Sites:list(dict)) is det.
%
%   A site gets the key `misnamed` if the occurs check would make it fail for every caller. That is
%   an equation with only cyclic unifiers, given the equations that its clause has run before it, or
%   a search of a written list with only such answers.

with_misnamed(Sites0, Sites) :-
    convlist(equation_clause, Sites0, Repeated),
    sort(1, @<, Repeated, Clauses),
    findall((Ref-Key)-cyclic,
            ( member(Ref-Clause, Clauses),
              copy_term(Clause, Copy),
              cyclic_equation(Clause, Copy, [], Backwards),
              reverse(Backwards, Key)
            ),
            Pairs),
    sort(Pairs, Sorted),
    ord_list_to_assoc(Sorted, Cyclic),
    source_keys(Sites0, Keys),
    maplist(marked_site(Cyclic), Keys, Sites0, Sites).

equation_clause(Site, Ref-Clause) :-
    _{kind:body_unification, source:source(Ref, Clause, _)} :< Site.

marked_site(Cyclic, Key, Site0, Site) :-
    (   get_dict(kind, Site0, body_unification),
        get_assoc(Key, Cyclic, _)
    ->  put_dict(_{misnamed:true, certainty:always}, Site0, Site)
    ;   is_cyclic_search(Site0)
    ->  put_dict(misnamed, Site0, true, Site)
    ;   Site = Site0
    ).

% Above and Key are keys of reversed paths. Shape is an unbound copy of Term, and keeps the walk out
% of the values that earlier equations have given to the variables of Term.
cyclic_equation(Shape, Term, Above, Key) :-
    compound(Shape),
    (   Shape = (_ = _)
    ->  fault(Term, [], _, _),
        Key = Above
    ;   arg(Position, Shape, InnerShape),
        (   Position =:= 2,
            ( Term = (Before, _) ; Term = (Before -> _) )
        ->  run_equations(Before)
        ;   true
        ),
        arg(Position, Term, Inner),
        key_step(Position, Above, Below),
        cyclic_equation(InnerShape, Inner, Below, Key)
    ).

run_equations((First, Second)) => run_equations(First), run_equations(Second).
run_equations(A = B) => ignore(unify_with_occurs_check(A, B)).
run_equations(_) => true.

is_cyclic_search(Site) :-
    _{goal:Module:Goal, where:body} :< Site,
    compound(Goal),
    Goal \= _:_,
    Goal =.. [_, Wanted, List],
    is_list(List),
    \+ \+ memberchk(Wanted, List),
    \+ ( member(Element, List), unify_with_occurs_check(Element, Wanted) ),
    defining_module(Module:Goal, Definer),
    (   builtin_property(Definer:Goal, first_answer_of(Search))
    ->  true
    ;   Search = Definer:Goal
    ),
    Search = lists:member(_, _).
