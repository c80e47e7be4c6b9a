:- module(sto_sound_clauses,
          [ version_clauses//3          % +Plan, +Version, -Clauses
          ]).
:- use_module(library(apply), [convlist/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys_values/3, pairs_values/2]).
:- use_module('../check/sharing', [node_clauses/3]).
:- use_module('../program/closures', [pass_closures/4]).
:- use_module('../base/goals', [goals_body/2, is_among/2]).
:- use_module(equations,
              [ check_goals/4, check_goals/5, moved_unification/4, repeated_occurrences/3,
                split_occurrences/4
              ]).
:- use_module(body, [body//3, check//3, goal_site/3, goals//4]).
:- use_module(plan, [plan_program/2, version_definition/4, version_name/3]).
:- use_module('../program/records').

/** <module> The clauses of a version

The grammar rules here collect the notes that goals.pl describes.
*/

%!  version_clauses(+Plan, +Version, -Clauses:list(pair))// is det.
%
%   Clauses has Source-Clause for each, where Source is that of the clause that it was made of.

version_clauses(Plan, Version, Clauses) -->
    { version_name(Plan, Version, Name),
      version_definition(Plan, Version, Predicate, Node),
      Predicate = #predicate{indicator:PI, closures:Closures, clauses:Read},
      plan_program(Plan, Program),
      node_clauses(Node, Program, Found),
      arg(2, Node, Modes),
      (   Read = [#clause{source:Source, neck:match}|_]
      ->  no_matching_rule(PI, Closures, Name, Last),
          Tail = [Source-Last]
      ;   Tail = []
      )
    },
    clauses(Read, 1, Found, version(Plan, PI, Modes, Name), Clauses, Tail).

clauses([], _, _, _, Tail, Tail) --> [].
clauses([Read|More], Number, Found0, Version, [Source-Clause|Clauses], Tail) -->
    { (   Found0 = [found(Number, _, Findings)|Found]
      ->  true
      ;   Findings-Found = []-Found0
      ),
      Version = version(Plan, PI, Modes, Name),
      Read = #clause{source:Source, neck:Neck, arguments:Arguments, body:Body},
      Next is Number + 1
    },
    rule(Neck, Name, Arguments, Body, in(Plan, Findings, place(PI, Number, Read, Modes)), Clause),
    clauses(More, Next, Found, Version, Clauses, Tail).

rule(match, Name, Arguments, and([Test, cut, Rest]), In, Clause) -->
    body(Test, In, Guard),
    body(Rest, In, Body),
    { Head =.. [Name|Arguments],
      (   Guard == true
      ->  Clause = (Head => Body)
      ;   leading([Test], [_|_], _)     % It unifies, and must not be compiled as matching.
      ->  Clause = (Head, (\+ fail, Guard) => Body)
      ;   Clause = (Head, Guard => Body)
      )
    }.
rule(unify, Name, Arguments, Read, In, (Head :- Body)) -->
    { Written =.. [Name|Arguments],
      leading([Read], Leading, Rest)
    },
    (   { goal_site(head, In, Occurrences) }
    ->  check(head, In, Policy),
        { split_occurrences(Written, Occurrences, Head, Pairs),
          Head =.. [_|Split],
          check_goals(Pairs, Policy, Split, Checks, Others)
        }
    ;   { Head-Checks = Written-Others }
    ),
    (   { Leading \== [],
          ( Checks \== Others ; is_delicate(Leading, Arguments, In) )
        }
    ->  hoisted(Leading, Arguments, Arguments, In, Goals, Checks, Others, Middle)
    ;   { Goals = Checks },
        goals(Leading, In, Others, Middle)
    ),
    goals(Rest, In, Middle, []),
    { goals_body(Goals, Body) }.

leading([and(Inner)|Goals], Leading, Rest) =>
    append(Inner, Goals, Flat),
    leading(Flat, Leading, Rest).
leading([unify(At, A, B)|Goals], Leading, Rest) =>
    Leading = [unify(At, A, B)|More],
    leading(Goals, More, Rest).
leading(Goals, Leading, Rest) =>
    Leading-Rest = []-Goals.

% A check would hide a unification from the index. And before 9.3.26, the compiler drops one whose
% argument stands in another that it has moved.
is_delicate(Leading, _, In) :-
    member(Goal, Leading),
    goal_site(Goal, In, _),
    !.
is_delicate(Leading, Arguments, _) :-
    convlist(moved(Arguments), Leading, Pairs),
    pairs_keys_values(Pairs, Moved, Terms),
    term_variables(Terms, Inside),
    member(Argument, Moved),
    is_among(Inside, Argument),
    !.

moved(Arguments, unify(_, A, B), Argument-Term) :-
    moved_unification(Arguments, A = B, Argument, Term).

% What the compiler can move into the head goes first, made of new variables so that it is safe there.
hoisted([], _, _, _, First, First, Later, Later) --> [].
hoisted([Goal|Goals], Arguments, Seen, In, First0, First, Later0, Later) -->
    (   { moved(Arguments, Goal, Argument-Term) }
    ->  { repeated_occurrences(Term, Seen, Repeated),
          split_occurrences(Term, Repeated, Linear, Pairs),
          First0 = [Argument = Linear|First1]
        },
        (   { goal_site(Goal, In, Occurrences) }
        ->  check(Goal, In, Policy)
        ;   { Occurrences = [] }
        ),
        { pairs_keys_values(Numbered, Repeated, Pairs),
          partition(is_at_risk(Occurrences), Numbered, AtRisk, Safe),
          maplist(equation, Safe, Equations),
          pairs_values(AtRisk, Checked),
          check_goals(Checked, Policy, Checks, Later1),
          append(Equations, Checks, Later0)
        }
    ;   { First1 = First0 },
        goals([Goal], In, Later0, Later1)
    ),
    { Goal = unify(_, A, B) },
    hoisted(Goals, Arguments, A-B-Seen, In, First1, First, Later1, Later).

is_at_risk(Occurrences, Number-_) :-
    memberchk(Number, Occurrences).

equation(_-(A-B), A = B).

% The engine's own error would name the version.
no_matching_rule(Module:Own/Arity, Closures, Name, (Head => throw(Error))) :-
    length(Written, Arity),
    pass_closures(Closures, 1, Written, Arguments),
    Head =.. [Name|Arguments],
    Goal =.. [Own|Written],
    (   Module == user
    ->  Error = error(existence_error(matching_rule, Goal), context(Own/Arity, _))
    ;   Error = error(existence_error(matching_rule, Module:Goal), context(Module:Own/Arity, _))
    ).
