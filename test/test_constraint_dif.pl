:- module(test_constraint_dif, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3]).
:- use_module(library(dif), [dif/2]).
:- use_module(library(lists), [append/3, member/2, numlist/3]).
:- use_module(library(random), [maybe/1, random_member/2]).
:- use_module(library(varnumbers), [varnumbers/2]).
:- use_module(library(when), [when/2]).
:- use_module(library(sto), [sto/1]).
:- use_module(library(sto/dif), []).
:- use_module('../prolog/sto/constraint/coroutines', [finite_dif/2, finite_when/2]).

:- meta_predicate with_flag(+, 0).

with_flag(Value, Goal) :-
    current_prolog_flag(occurs_check, Before),
    setup_call_cleanup(set_prolog_flag(occurs_check, Value),
                       once(Goal),
                       set_prolog_flag(occurs_check, Before)).

residue(Term, Goals) :-
    copy_term(Term, Term0, Goals),
    term_attvars(Term, Variables),
    maplist(del_attrs, Variables),
    Term = Term0.

%   A system is a list of steps over four variables. Its trace has the number of each step that
%   succeeded, and of each delayed goal when it woke.

random_system(Kinds, system(Variables, Steps)) :-
    length(Variables, 4),
    numlist(1, 6, Numbers),
    maplist(random_step(Kinds, Variables), Numbers, Steps).

random_step(Kinds, Variables, Number, Number-Step) :-
    random_member(Kind, Kinds),
    random_term(2, Variables, A),
    random_term(2, Variables, B),
    random_member(Variable, Variables),
    random_condition(2, Variables, Condition),
    Choices = [ dif-dif(A, B), when-when(Condition), equate-(A = B), bind-(Variable = B),
                freeze-freeze(Variable), usual-usual_when(nonvar(Variable))
              ],
    memberchk(Kind-Step, Choices).

random_term(Depth, Variables, Term) :-
    (   ( Depth =:= 0 ; maybe(0.5) )
    ->  (   maybe(0.85)
        ->  random_member(Term, Variables)
        ;   random_member(Term, [a, b])
        )
    ;   random_member(Term, [f(_), g(_, _), g(_, _)]),
        Less is Depth - 1,
        Term =.. [_|Arguments],
        maplist(random_term(Less, Variables), Arguments)
    ).

random_condition(Depth, Variables, Condition) :-
    (   ( Depth =:= 0 ; maybe(0.7) )
    ->  random_term(2, Variables, A),
        random_term(2, Variables, B),
        random_member(Condition, [?=(A, B), ?=(A, B), ?=(A, B), nonvar(A), ground(A)])
    ;   Less is Depth - 1,
        random_condition(Less, Variables, First),
        random_condition(Less, Variables, Second),
        random_member(Condition, [(First, Second), (First ; Second)])
    ).

outcome(Way, Flag, system(Variables, Steps), Outcome) :-
    findall(Trace-Residue,
            with_flag(Flag,
                      ( b_setval(trace, []),
                        run_steps(Steps, Way),
                        b_getval(trace, Trace),
                        copy_term(Variables, Copy, Goals),
                        numbervars(Copy, 0, _),
                        convlist(normal_goal, Goals, Normal),
                        sort(Normal, Residue)
                      )),
            [Outcome]).

run_steps([], _).
run_steps([Number-Step|Steps], Way) :-
    (   step(Step, Way, test_constraint_dif:note(woke(Number)))
    ->  note(done(Number))
    ;   true
    ),
    run_steps(Steps, Way).

note(Event) :-
    b_getval(trace, Trace),
    b_setval(trace, [Event|Trace]).

step(A = B, _, _) :- unify_with_occurs_check(A, B).
step(freeze(Variable), _, Goal) :- freeze(Variable, Goal).
step(usual_when(Condition), _, Goal) :- when(Condition, Goal).
step(dif(A, B), usual, _) :- dif(A, B).
step(dif(A, B), finite, _) :- finite_dif(A, B).
step(dif(A, B), library, _) :- sto_dif:dif(A, B).
step(when(Condition), usual, Goal) :- when(Condition, Goal).
step(when(Condition), finite, Goal) :- finite_when(Condition, Goal).
step(when(Condition), library, Goal) :- sto_dif:when(Condition, Goal).

% One disequation can be written in many ways, but all of them have the same unifier.
normal_goal(dif(A, B), dif(Variables)) :-
    varnumbers(dif('$VAR'(0), '$VAR'(1), '$VAR'(2), '$VAR'(3), A, B),
               dif(V0, V1, V2, V3, Left, Right)),
    Variables = [V0, V1, V2, V3],
    (   unify_with_occurs_check(Left, Right)
    ->  numbervars(Variables, 0, _)
    ;   throw(decided_goal_was_left(dif(A, B)))
    ).
normal_goal(when(_, Goal), when(Goal)).

differing_systems(Count, Kinds, Agree, Systems) :-
    set_random(seed(16)),
    findall(System,
            ( between(1, Count, _), random_system(Kinds, System), \+ call(Agree, System) ),
            All),
    (   All = [First|_]
    ->  length(All, Differing),
        Systems = [Differing-First]
    ;   Systems = []
    ).

agrees(Way, Flag, System) :-
    outcome(usual, true, System, Expected),
    outcome(Way, Flag, System, Found),
    (   Found == Expected
    ->  true
    ;   System = system(_, Steps),
        findall(Right, successes_by_definition(Steps, [], Right), [Right]),
        \+ has_successes(Expected, Right),
        has_successes(Found, Right)
    ).

%   Under the flag, the dif/2 of SWI-Prolog 9.0.4 rejects a few systems that it should not. There
%   the definition decides: a step succeeds if it leaves no two compared terms identical.

successes_by_definition([], _, []).
successes_by_definition([Number-Step|Steps], Pairs0, Numbers) :-
    (   (   Step = dif(A, B)
        ->  Pairs = [A-B|Pairs0]
        ;   Pairs = Pairs0,
            (Step = (A = B) -> unify_with_occurs_check(A, B) ; true)
        ),
        forall(member(Left-Right, Pairs), Left \== Right)
    ->  Numbers = [Number|Rest],
        successes_by_definition(Steps, Pairs, Rest)
    ;   successes_by_definition(Steps, Pairs0, Numbers)
    ).

has_successes(Trace-_, Numbers) :-
    findall(Number, member(done(Number), Trace), Found),
    msort(Found, Numbers).

%   The usual `?=` may notice a cycle at a later step than that of library(sto/dif) does. All else
%   must be the same.

agrees_but_for_timing(Way, System) :-
    (   agrees(Way, false, System)
    ->  true
    ;   System = system([A, B, C, D], Steps),
        memberchk(_-when(_), Steps),
        append(Steps, [7-(A = p), 8-(B = q), 9-(C = r), 10-(D = s)], Longer),
        outcome(usual, true, system([A, B, C, D], Longer), Expected-_),
        outcome(Way, false, system([A, B, C, D], Longer), Found-_),
        msort(Expected, Events),
        msort(Found, Events)
    ).

%   By definition, a goal has woken just if its condition holds.

wakes_at_once(Flag, system(_, Steps)) :-
    \+ \+ with_flag(Flag, ( b_setval(trace, []), each_step_wakes(Steps, []) )).

each_step_wakes([], _).
each_step_wakes([Step|Steps], Earlier) :-
    run_steps([Step], library),
    b_getval(trace, Trace),
    forall(member(Number-when(Condition), [Step|Earlier]),
           (   holds(Condition)
           ->  findall(once, member(woke(Number), Trace), [once])
           ;   \+ memberchk(woke(Number), Trace)
           )),
    each_step_wakes(Steps, [Step|Earlier]).

holds((First, Second)) :- holds(First), holds(Second).
holds((First ; Second)) :- ( holds(First) ; holds(Second) ).
holds(nonvar(Term)) :- nonvar(Term).
holds(ground(Term)) :- ground(Term).
holds(?=(A, B)) :-
    (   A == B
    ->  true
    ;   copy_term_nat(A-B, Left-Right),
        \+ unify_with_occurs_check(Left, Right)
    ).

:- begin_tests(finite_coroutines).

test(when_wakes_as_under_the_flag, Systems == []) :-
    Kinds = [when, when, equate, bind, freeze, usual],
    differing_systems(3000, Kinds, agrees(finite, false), Systems).
test(dif_decides_as_under_the_flag, Systems == []) :-
    differing_systems(3000, [dif, dif, equate, bind], agrees(finite, false), Systems).
test(the_flag_changes_nothing, [forall(member(Flag, [true, error])), Systems == []]) :-
    differing_systems(300, [dif, equate, bind], agrees(finite, Flag), Difs),
    differing_systems(300, [when, equate, bind], agrees(finite, Flag), Whens),
    append(Difs, Whens, Systems).
test(the_usual_when_differs_without_the_flag, Systems = [_]) :-
    differing_systems(100, [when, bind], agrees(usual, false), Systems).
test(accepts_what_the_usual_dif_of_9_0_4_rejects) :-
    finite_dif(g(f(A), D), g(f(B), g(B, A))),
    A = D,
    B = D.
test(a_decided_dif_leaves_no_attribute) :-
    finite_dif(X, Y),
    X = f(Y),
    \+ attvar(Y).
test(a_large_cyclic_unifier_leaves_no_goal, Goals == []) :-
    length(Long, 1000),
    finite_dif(X, f(Long, Y)),
    Y = g(X),
    copy_term(X, _, Goals).
test(residual_goals_read_as_usual, forall(member(Post-Expected,
        [ finite_dif(X, Y)-[dif(X, Y)],
          finite_dif(a, X)-[dif(X, a)],
          (finite_dif(X, a), finite_dif(X, b))-[dif(X, a), dif(X, b)],
          finite_dif(g(X, Y), g(a, b))-[dif(f(X, Y), f(a, b))],
          finite_when(?=(X, Y), m:g)-[when(?=(X, Y), m:g)],
          finite_when((nonvar(X), ?=(X, Y)), m:g)-[when((nonvar(X), ?=(X, Y)), m:g)],
          finite_when((nonvar(X) ; ?=(X, Y)), m:g)-[when((nonvar(X) ; ?=(X, Y)), m:g)]
        ]))) :-
    call(Post),
    residue(X-Y, Goals),
    Goals == Expected.
test(frozen_shows_the_goals_and_keeps_them, Goal == (dif(X, a), when(?=(X, b), m:g))) :-
    finite_dif(X, a),
    finite_when(?=(X, b), m:g),
    frozen(X, Goal),
    \+ X = a.
test(a_copy_is_independent) :-
    finite_dif(X-Y, a-b),
    copy_term(X-Y, A-B),
    findall(X-Y, true, [C-D]),
    A = c,
    B = b,
    C = a,
    \+ D = b,
    X = a,
    \+ Y = b.
test(mixes_with_the_usual_dif) :-
    dif(X, a),
    finite_dif(Y, b),
    X = Y,
    \+ X = a,
    \+ X = b,
    X = c.
test(a_goal_runs_with_the_flag_as_it_was, Flag == false) :-
    finite_when(?=(X, Y), current_prolog_flag(occurs_check, Flag)),
    X = f(Y).
test(a_goal_keeps_its_answers, all(Z == [1, 2])) :-
    finite_when(?=(X, Y), member(Z, [1, 2])),
    X = f(Y).
test(terms_may_still_become_cyclic) :-
    finite_dif(X, a),
    X = f(X).
test(leaves_no_choice_point, Det == true) :-
    call_cleanup(( finite_dif(X-Y, a-b), finite_when((?=(X, Y) ; ground(Y)), true), X = a, Y = c ),
                 Det = true).

:- end_tests(finite_coroutines).

:- begin_tests(library_dif).

test(agrees_with_the_usual_ones_under_the_flag, Systems == []) :-
    differing_systems(20_000, [dif, when, equate, bind], agrees_but_for_timing(library), Systems).
test(a_goal_wakes_as_soon_as_its_condition_holds,
     [forall(member(Flag-Count, [false-3000, true-500, error-500])), Systems == []]) :-
    differing_systems(Count, [when, when, equate, bind, bind], wakes_at_once(Flag), Systems).
test(a_variable_inside_the_unifier_can_decide, Woken-Goals == true-[sto_constraint:sto(X)]) :-
    sto_dif:when(?=(X, f(Y)), Woken = true),
    Y = g(X),
    residue(X, Goals).
test(leaves_only_sto, Goals == [sto_constraint:sto(Y)]) :-
    sto_dif:dif(X, Y),
    X = f(Y),
    residue(Y, Goals).
test(keeps_compared_terms_finite) :-
    sto_dif:dif(X, a),
    \+ X = f(X),
    sto_dif:when((nonvar(Y) ; ?=(Z, a)), true),
    \+ Z = f(Z),
    Y = f(Y).
test(fails_on_a_cyclic_term, fail) :-
    X = f(X),
    sto_dif:dif(X, a).
test(raises_the_errors_of_when, forall(between(1, 3, Index))) :-
    Cyclic = (Cyclic, ?=(_, _)),
    arg(Index, bad(_, foo, Cyclic), Bad),
    catch(when(Bad, true), error(Expected, _), true),
    catch(sto_dif:when(Bad, true), error(Found, _), true),
    nonvar(Found),
    Found =@= Expected.

:- end_tests(library_dif).
