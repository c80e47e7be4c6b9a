:- module(sto_report_written_faults,
          [ written_site/3,             % +Predicate, +Options, -Site
            is_cyclic_as_written/1      % +Site
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../source/location', [source_location/4]).
:- use_module(written_calls, [predicate_goal/5]).
:- autoload('../unify/sto_test', [is_sto/3]).

/** <module> Unifications that are wrong as they stand, whatever calls them
*/

%!  written_site(+Predicate, +Options:list, -Site:dict) is nondet.
%
%   Site is a unification in Module:Name/Arity that has only cyclic unifiers. With the option
%   iso(true), it may also be one that is subject to occurs check and has no unifier.

written_site(Predicate, Options, Site) :-
    predicate_goal(Predicate, Ref, Clause, Path, system:Goal),
    fault(Goal, Options, Kind, Certainty),
    \+ has_check(Path, Clause),
    nth_clause(_, Number, Ref),
    source_location(Ref, Clause, Path, Location),
    del_dict(names, Location, Names, Place),
    findall(Name, (member(Name = Variable, Names), is_at_risk(Variable, Goal)), Variables),
    put_dict(Place,
             site{predicate:Predicate, clause:Number, where:body, certainty:Certainty, kind:Kind,
                  reason:none, path:[Predicate], goal:Goal, variables:Variables, evidence:possible,
                  source:source(Ref, Clause, Path), occurrences:[]},
             Site).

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

has_check([Position|Path], Term) :-
    (   Term = with_occurs_check(_)
    ->  true
    ;   arg(Position, Term, Argument),
        has_check(Path, Argument)
    ).

sides(A = B, A, B).
sides(A \= B, A, B).

is_at_risk(Variable, Goal) :-
    term_variables(Goal, Variables),
    term_singletons(Goal, Singletons),
    occurs_among(Variable, Variables),
    \+ occurs_among(Variable, Singletons).

occurs_among(Variable, Variables) :-
    member(Other, Variables),
    Other == Variable,
    !.

%!  is_cyclic_as_written(+Site:dict) is semidet.
%
%   Site is an equation with only cyclic unifiers, given the equations that its clause has run
%   before it, or a search of a written list with only such answers. The occurs check would make it
%   fail for every caller.

is_cyclic_as_written(Site) :-
    _{kind:body_unification, source:source(_, Clause, Path)} :< Site,
    \+ \+ ( after_equations(Path, Clause, Goal),
            subsumes_term(_ = _, Goal),
            fault(Goal, [], _, _)
          ).
is_cyclic_as_written(Site) :-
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

after_equations([], Goal, Goal).
after_equations([Position|Path], Term, Goal) :-
    compound(Term),
    (   Position =:= 2,
        ( Term = (Before, _) ; Term = (Before -> _) )
    ->  run_equations(Before)
    ;   true
    ),
    arg(Position, Term, Part),
    after_equations(Path, Part, Goal).

run_equations((First, Second)) => run_equations(First), run_equations(Second).
run_equations(A = B) => ignore(unify_with_occurs_check(A, B)).
run_equations(_) => true.
