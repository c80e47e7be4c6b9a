:- module(random_interpreter,
          [ interpret/5                 % +Rules, +Module, +Goal, -Outcome, -Events
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(outcome, [outcome/3, with_flag/2]).

/** <module> A meta-interpreter on finite terms that records where a cycle would close

It shares no code with the pack. Before each unification it tries the same on a copy, unchecked. A
built-in or first-order library predicate is tried as a whole, with the check and without. _Lines_
are the line of the current goal, and then those of the calls that led to it.
*/

%!  interpret(+Rules:list, +Module:atom, +Goal, -Outcome, -Events:list) is det.
%
%   Runs Goal on the Rules of program_layout/3. Module holds the same clauses, for the built-ins
%   that read or change them. Rules may be changing(Closure), which gives the rules of the moment.
%   Events is a set of:
%
%     - cycle(Lines, Kind): a cycle would close. Kind is `unification`, or `builtin` if that may be
%       in a solution that nothing asks for.
%     - success(Line): the head or goal on Line succeeded, and no cycle would have closed in it.
%     - unspecified(Why): a correct run may have another Outcome.
%     - catches, cleans_up, reads_clauses: it ran catch/3, setup_call_cleanup/3 or clause/2.

interpret(Rules, Module, Goal, Outcome, Events) :-
    nb_setval(random_events, []),
    nb_setval(random_counts, counts(0, 0)),
    \+ \+ ( b_setval(random_program, Module-Rules),
            b_setval(random_catchers, []),
            b_setval(random_sleepers, []),
            with_flag(true, outcome(( call_goal(Goal, []), keep_small(Goal) ), Goal, Found)),
            nb_setval(random_outcome, Found)
          ),
    nb_getval(random_outcome, Outcome),
    (   arg(2, Outcome, endless)
    ->  note(unspecified(endless))
    ;   true
    ),
    nb_getval(random_events, Events).

note(Event) :-
    nb_getval(random_events, Events),
    (   memberchk(Event, Events)
    ->  true
    ;   nb_setval(random_events, [Event|Events])
    ).

note_cycle(Lines, Kind) :-
    count(2, _),
    note(cycle(Lines, Kind)).

count(Position, Count) :-
    nb_getval(random_counts, Counts),
    arg(Position, Counts, Before),
    Count is Before + 1,
    nb_setarg(Position, Counts, Count).

cycles_so_far(Cycles) :-
    nb_getval(random_counts, counts(_, Cycles)).

step(Goal) :-
    count(1, Steps),
    (   Steps > 500
    ->  give_up(steps)
    ;   Steps > 30,
        Steps mod 5 =:= 0
    ->  keep_small(Goal)
    ;   true
    ).

% The program may catch this, but its next step throws it again.
give_up(Why) :-
    note(unspecified(Why)),
    nb_getval(random_counts, Counts),
    nb_setarg(1, Counts, 500),
    throw(given_up).

% A few steps can build a term that is small as a graph and huge as a tree.
keep_small(Term) :-
    (   write_length(Term, _, [max_length(1500)])
    ->  true
    ;   give_up(size)
    ).

call_goal(Goal, Lines) :-
    prolog_current_choice(Choice),
    solve(Goal, Lines, Choice).

solve(Goal, _, _) :-
    \+ callable(Goal),
    !,
    call(Goal).
solve(at(Line, Goal), [_|Callers], Choice) :-
    !,
    cycles_so_far(Before),
    solve(Goal, [Line|Callers], Choice),
    (   cycles_so_far(Before),
        \+ hides_goals(Goal)
    ->  note(success(Line))
    ;   true
    ).
solve((A, B), Lines, Choice) :-
    !,
    solve(A, Lines, Choice),
    solve(B, Lines, Choice).
solve((Left ; Else), Lines, Choice) :-
    !,
    (   nonvar(Left),
        Left = (If -> Then)
    ->  ( call_goal(If, Lines) -> solve(Then, Lines, Choice) ; solve(Else, Lines, Choice) )
    ;   nonvar(Left),
        Left = (If *-> Then)
    ->  ( own_choice, call_goal(If, Lines) *-> solve(Then, Lines, Choice) ; solve(Else, Lines, Choice) )
    ;   ( solve(Left, Lines, Choice) ; solve(Else, Lines, Choice) )
    ).
solve((If -> Then), Lines, Choice) :-
    !,
    solve((If -> Then ; fail), Lines, Choice).
solve(!, _, Choice) :-
    !,
    prolog_cut_to(Choice).
solve(Goal, Lines, _) :-
    step(Goal),
    current_program(Module, Rules),
    (   meaning(Goal, Lines, Meaning)
    ->  call(Meaning)
    ;   Goal = d(_, _),
        current_predicate(Module:d/2)
    ->  resolve_dynamic(Module, Goal, Lines)
    ;   \+ \+ rule_for(Goal, Rules, _)
    ->  resolve(Rules, Goal, Lines)
    ;   \+ \+ ( skeleton(Goal, Head), library_rule(Head, _) )
    ->  skeleton(Goal, Head),
        library_rule(Head, Body),
        unify(Goal, Head, Lines),
        call_goal(Body, Lines)
    ;   predicate_property(Module:Goal, defined)
    ->  builtin(Module, Goal, Lines)
    ;   give_up(undefined)
    ).

current_program(Module, Rules) :-
    b_getval(random_program, Module-Given),
    (   Given = changing(Closure)
    ->  call(Closure, Rules)
    ;   Rules = Given
    ).

% A cut in the condition must not aim at the choice point that *-> takes away.
own_choice.
own_choice :- fail.

% The line of such a goal holds others, any of which a site may mean.
hides_goals(Goal) :-
    compound(Goal),
    (   functor(Goal, Name, _),
        memberchk(Name, [phrase, when, aggregate_all, assertz])
    ;   arg(_, Goal, Argument),
        nonvar(Argument),
        Argument = _>>_
    ),
    !.

skeleton(Goal, Head) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity).

% Unification and resolution

unify(A, B, Lines) :-
    try_unchecked(A, B, Lines, unification),
    unify_with_occurs_check(A, B).

try_unchecked(A, B, Lines, Kind) :-
    (   copy_term_nat(A-B, CopyA-CopyB),
        \+ unify_with_occurs_check(CopyA, CopyB),
        with_flag(false, CopyA = CopyB)
    ->  note_cycle(Lines, Kind)
    ;   true
    ).

rule_for(Goal, Rules, Rule) :-
    skeleton(Goal, Head),
    member(Rule, Rules),
    \+ Rule \= rule(_, _, Head, _).

resolve(Rules, Goal, Callers) :-
    prolog_current_choice(Choice),
    (   rule_for(Goal, Rules, Rule),
        duplicate_term(Rule, Renamed),
        apply_rule(Renamed, Goal, Callers, Choice)
    ;   once(rule_for(Goal, Rules, rule(_, match(_), _, _))),
        raise(error(existence_error(matching_rule, Goal), _))
    ).

apply_rule(rule(Place, unify, Head, Body), Goal, Callers, Choice) :-
    arg(1, Place, Line),
    (   may_wake_early(Goal, Body)
    ->  note(unspecified(order_of_waking))
    ;   true
    ),
    unify(Goal, Head, [Line|Callers]),
    (   Place = head(_)
    ->  note(success(Line))
    ;   true
    ),
    solve(Body, [Line|Callers], Choice).
apply_rule(rule(head(Line), match(Guard), Head, Body), Goal, Callers, Choice) :-
    copy_term_nat(Goal, Plain),
    subsumes_term(Head, Plain),
    Head = Goal,
    solve((Guard, !, Body), [Line|Callers], Choice).

% The equations that open a body may join the head, and so come before the goals that it wakes.
may_wake_early(Goal, Body) :-
    opens_with_placed_equation(Body),
    b_getval(random_sleepers, Sleepers),
    once(( member(_-Woken, Sleepers), var(Woken) )),
    term_attvars(Goal, [_|_]).

opens_with_placed_equation(at(_, Goal)) =>
    opens_with_placed_equation(Goal).
opens_with_placed_equation(call(Goal)) =>
    opens_with_placed_equation(Goal).
opens_with_placed_equation((at(_, true), Body)) =>
    opens_with_placed_equation(Body).
opens_with_placed_equation((First, _)) =>
    opens_with_placed_equation(First).
opens_with_placed_equation(Goal) =>
    subsumes_term(_ = _, Goal).

% A dynamic clause has no line of its own: it stands as stored(Line), with the line of its call.
resolve_dynamic(Module, Goal, [Line|Callers]) :-
    Lines = [stored(Line)|Callers],
    prolog_current_choice(Choice),
    stored_clause(Module, Goal, Head, Body),
    unify(Goal, Head, Lines),
    solve(Body, Lines, Choice).

stored_clause(Module, Goal, Head, Body) :-
    skeleton(Goal, Head),
    clause(Module:Head, Body).

library_rule(maplist(_, []), true).
library_rule(maplist(G, [X|Xs]), (call(G, X), maplist(G, Xs))).
library_rule(maplist(_, [], []), true).
library_rule(maplist(G, [X|Xs], [Y|Ys]), (call(G, X, Y), maplist(G, Xs, Ys))).
library_rule(foldl(_, [], V, V), true).
library_rule(foldl(G, [X|Xs], V0, V), (call(G, X, V0, V1), foldl(G, Xs, V1, V))).
library_rule(include(_, [], []), true).
library_rule(include(G, [X|Xs], In), ((call(G, X) -> In = [X|Ys] ; In = Ys), include(G, Xs, Ys))).
library_rule(exclude(_, [], []), true).
library_rule(exclude(G, [X|Xs], In), ((call(G, X) -> In = Ys ; In = [X|Ys]), exclude(G, Xs, Ys))).

% Built-ins that take goals or have effects

meaning(true, _, true).
meaning(fail, _, fail).
meaning(A = B, Lines, unify(A, B, Lines)).
meaning(\+ G, Lines, \+ call_goal(G, Lines)).
meaning(_:G, Lines, call_goal(G, Lines)).
meaning(once(G), Lines, once(call_goal(G, Lines))).
meaning(ignore(G), Lines, ignore(call_goal(G, Lines))).
meaning(forall(G, Test), Lines, forall(call_goal(G, Lines), call_goal(Test, Lines))).
meaning(write(Term), _, write(Term)).
meaning(findall(T, G, List), Lines, collect(T, G, List, [], Lines)).
meaning(findall(T, G, List, Tail), Lines, collect(T, G, List, Tail, Lines)).
meaning(aggregate_all(bag(T), G, List), Lines, collect(T, G, List, [], Lines)).
meaning(aggregate_all(count, G, Count), Lines,
        ( collect(x, G, List, [], Lines), length(List, Length), Count = Length )).
meaning(bagof(T, G, List), Lines, group(bagof, T, G, List, Lines)).
meaning(setof(T, G, List), Lines, group(setof, T, G, List, Lines)).
meaning(phrase(Body, List), Lines, parse(Body, List, [], Lines)).
meaning(phrase(Body, List, Rest), Lines, parse(Body, List, Rest, Lines)).
meaning(throw(Ball), _, raise(Ball)).
meaning(catch(G, Catcher, Recover), Lines, guarded(G, Catcher, Recover, Lines)).
meaning(setup_call_cleanup(Setup, G, Cleanup), Lines,
        setup_call_cleanup(( note(cleans_up), call_goal(Setup, Lines) ), call_goal(G, Lines),
                           call_goal(Cleanup, Lines))).
meaning(freeze(Var, G), Lines, sleep_until(nonvar(Var), G, Lines)).
meaning(when(Condition, G), Lines, sleep_until(Condition, G, Lines)).
meaning(dif(A, B), _, dif(A, B)).
meaning(put_attr(Var, Name, Value), _, put_attr(Var, Name, Value)).
meaning(get_attr(Var, Name, Value), Lines, ( get_attr(Var, Name, Old), unify(Value, Old, Lines) )).
meaning(b_setval(Key, Value), _, b_setval(Key, Value)).
meaning(nb_setval(Key, Value), _, nb_setval(Key, Value)).
meaning(b_getval(Key, Value), Lines, ( b_getval(Key, Old), unify(Value, Old, Lines) )).
meaning(nb_getval(Key, Value), Lines, ( nb_getval(Key, Old), unify(Value, Old, Lines) )).
meaning(setarg(N, Term, Value), _, assign(setarg(N, Term, Value))).
meaning(nb_setarg(N, Term, Value), _, assign(nb_setarg(N, Term, Value))).
meaning(event(Number), _, in_database(event(Number))).
meaning(assertz(Clause), _, in_database(assertz(Clause))).
meaning(asserta(Clause), _, in_database(asserta(Clause))).
meaning(retract(Head), Lines, ( try_clauses(Head, true, Lines), in_database(retract(Head)) )).
meaning(retractall(Head), Lines, ( try_clauses(Head, _, Lines), in_database(retractall(Head)) )).
meaning(clause(Head, Body), Lines, read_clause_of(Head, Body, Lines)).
meaning(Goal, Lines, call_closure(Closure, Arguments, Lines)) :-
    Goal =.. [call, Closure|Arguments].

call_closure(Closure, Arguments, Lines) :-
    (   ( Arguments == [] ; \+ callable(Closure) )
    ->  call_goal(Closure, Lines)
    ;   Closure = (Left>>_)
    ->  (   Left = Free/_
        ->  copy_term_nat(Free-Closure, Free-(_/Parameters>>Body))
        ;   copy_term_nat(Closure, Parameters>>Body)
        ),
        unify(Parameters, Arguments, Lines),
        call_goal(Body, Lines)
    ;   Closure =.. Parts,
        append(Parts, Arguments, All),
        Goal =.. All,
        call_goal(Goal, Lines)
    ).

collect(Template, Goal, List, Tail, Lines) :-
    findall(Template, call_goal(Goal, Lines), Found, Tail),
    unify(List, Found, Lines).

group(Name, Template, Quantified, List, Lines) :-
    (   nonvar(Quantified),
        Quantified = Bound^Goal
    ->  true
    ;   Bound-Goal = []-Quantified
    ),
    call(Name, Template, Bound^call_goal(Goal, Lines), Found),
    (   Name == setof
    ->  depends_on_order(Found)
    ;   true
    ),
    unify(List, Found, Lines).

% The standard order of variables is that of their addresses.
depends_on_order(Term) :-
    (   term_variables(Term, [_, _|_])
    ->  note(unspecified(order_of_variables))
    ;   true
    ).

parse(Body, List, Rest, Lines) :-
    phrase([], List, _),                % For the type errors.
    phrase([], Rest, _),
    dcg_translate_rule((start --> Body), Clause),
    (   Clause = (Head :- Goal)
    ->  true
    ;   Head-Goal = Clause-true
    ),
    unify(start(List, Rest), Head, Lines),
    call_goal(Goal, Lines).

% The engine looks for a catcher before it undoes any binding.
raise(Ball) :-
    b_getval(random_catchers, Catchers),
    copy_term_nat(Ball, Copy),
    ignore(( member(Catcher-Lines, Catchers),
             try_unchecked(Catcher, Copy, Lines, builtin),
             copy_term_nat(Catcher, Plain),
             unify_with_occurs_check(Plain, Copy)
           )),
    throw(Ball).

guarded(Goal, Catcher, Recover, Lines) :-
    note(catches),
    b_getval(random_catchers, Outer),
    catch(( b_setval(random_catchers, [Catcher-Lines|Outer]),
            call_goal(Goal, Lines),
            b_setval(random_catchers, Outer)
          ),
          Catcher,
          recover(Catcher, Recover, Lines)).

recover(Ball, Recover, Lines) :-
    (   Ball = ball(_)
    ->  true
    ;   note(unspecified(context_of_error))
    ),
    call_goal(Recover, Lines).

sleep_until(Condition, Goal, Lines) :-
    b_getval(random_sleepers, Sleepers),
    b_setval(random_sleepers, [Condition-Woken|Sleepers]),
    (   Condition = nonvar(Var)
    ->  freeze(Var, wake(Woken, Goal, Lines))
    ;   when(Condition, wake(Woken, Goal, Lines))
    ).

wake(woken, Goal, Lines) :-
    b_getval(random_sleepers, Sleepers),
    (   member(Condition-Woken, Sleepers),
        var(Woken),
        call(Condition)
    ->  note(unspecified(order_of_waking))
    ;   true
    ),
    call_goal(Goal, Lines).

assign(Goal) :-
    note(unspecified(assignment)),
    call(Goal),
    (   acyclic_term(Goal)
    ->  true
    ;   give_up(assignment)
    ).

in_database(Goal) :-
    keep_small(Goal),
    b_getval(random_program, Module-_),
    call(Module:Goal).

try_clauses(Head, Body, Lines) :-
    b_getval(random_program, Module-_),
    forall(stored_clause(Module, Head, StoredHead, StoredBody),
           try_unchecked(Head-Body, StoredHead-StoredBody, Lines, builtin)).

read_clause_of(Head, Body, Lines) :-
    note(reads_clauses),
    b_getval(random_program, Module-_),
    stored_clause(Module, Head, StoredHead, StoredBody),
    (   \+ functor(Head, d, 2),
        opens_with_equation(StoredBody)
    ->  note(unspecified(equation_moved_to_head))       % As 10.x shows it, in any file.
    ;   true
    ),
    unify(Head-Body, StoredHead-StoredBody, Lines).

opens_with_equation(_ = _).
opens_with_equation((_ = _, _)).
opens_with_equation((true, Body)) :- opens_with_equation(Body).

% Other built-ins

builtin(Module, Goal, Lines) :-
    keep_small(Goal),
    forall(sorted_part(Goal, Part), depends_on_order(Part)),
    (   Goal = arg(Index, Term, Value), % The engine loses solutions if the index is in either.
        var(Index),
        term_variables(Term-Value, Variables),
        once(( member(Variable, Variables), Variable == Index ))
    ->  note(unspecified(index_in_term))
    ;   true
    ),
    copy_term_nat(Goal, Plain),
    trial(true, Module:Plain, Checked),
    trial(false, Module:Plain, Unchecked),
    (   Checked =@= Unchecked
    ->  true
    ;   note_cycle(Lines, builtin)
    ),
    (   Checked == endless
    ->  give_up(endless)
    ;   call(Module:Goal),
        step(Goal)
    ).

trial(Flag, Goal, Result) :-
    with_flag(Flag,
              catch(call_with_inference_limit(findall(Goal, limit(8, Goal), Found), 2000, Ending),
                    error(Formal, _),
                    true)),
    (   nonvar(Formal)
    ->  functor(Formal, Result, _)
    ;   Ending == inference_limit_exceeded
    ->  Result = endless
    ;   Result = Found
    ).

sorted_part(sort(List, _), List).
sorted_part(msort(List, _), List).
sorted_part(sort(_, _, List, _), List).

random_label:attr_unify_hook(_, _).
