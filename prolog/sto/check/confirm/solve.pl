:- module(sto_confirm_solve,
          [ solve_entry/3               % +Goal, +Tree, +Run
          ]).
:- use_module(library(apply), [foldl/5, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/goals', [extended_goal/3, is_among/2, plain_goal/4]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(code, [goal_code/4, stored_rule/4, subtree/3]).
:- use_module(holes, [guess_instance/2, guess_value/3, knot/2, test_hole/2]).
:- use_module(pure, [is_type_test/2, run_pure/4]).
:- use_module(state).
:- use_module(unify, [head_unification/5, unification/4]).
:- use_module(world, [checked_body/2, imitate/4]).

/** <module> An interpreter that has no side effects, and knows where a cycle closes

Each goal is solved together with its place tree, as code.pl describes it. The trees of the goals inside
a meta-call are found by the same paths that program/lower.pl gives those goals.

A replay throws cycle(Site) at the first cycle, and ball(Ball) for any other exception of the program.

An exploration tells its watcher of what it meets, by call(Watcher, Event), and goes on. Event is
cycle(Site), or passed(Site, A, B) before a unification of A and B at a site. It tries clauses and
branches in a random order wherever a hole may decide between them, and ignores a cut that a guess has
led to. So it may take a path that no query takes, and only a replay proves anything.
*/

%!  solve_entry(+Goal:pair, +Tree, +Run) is nondet.
%
%   Solves Module:Goal, whose place tree is Tree.

solve_entry(Module:Goal, Tree, Run) :-
    solve_call(Goal, Tree, #frame{run:Run, module:Module, catching:false}).

% A cut in Goal is local to it.
solve_call(Goal, Tree, Frame) :-
    Frame = #frame{run:Run},
    (   nonvar(Goal),
        checked_body(Goal, Body)
    ->  solve_local(Body, Tree, Frame)
    ;   attvar(Goal)
    ->  guess_value(Run, goal, Goal),
        solve_local(Goal, Tree, Frame)
    ;   give_up(Run)
    ).

solve_local(Body, Tree, #frame{run:Run, module:Module, catching:Catching}) :-
    guesses(Run, Guesses),
    prolog_current_choice(Choice),
    solve(Body, Tree, #frame{run:Run, module:Module, choice:Choice, guesses:Guesses, catching:Catching}).

solve(true, _, _) :-
    !.
solve((A, B), Tree, Frame) :-
    !,
    subtree(1, Tree, First),
    subtree(2, Tree, Second),
    solve(A, First, Frame),
    solve(B, Second, Frame).
solve(!, _, #frame{run:Run, choice:Choice, guesses:Guesses}) :-
    !,
    (   guesses(Run, Guesses)
    ->  prolog_cut_to(Choice)
    ;   true
    ).
solve((A ; B), Tree, Frame) :-
    !,
    subtree(1, Tree, First),
    subtree(2, Tree, Second),
    disjunction(A, First, B-Second, Frame).
solve('|'(A, B), Tree, Frame) :-
    !,
    solve((A ; B), Tree, Frame).
solve((If -> Then), Tree, Frame) :-
    !,
    disjunction((If -> Then), Tree, fail-Tree, Frame).
solve((If *-> Then), Tree, Frame) :-
    !,
    disjunction((If *-> Then), Tree, fail-Tree, Frame).
solve(\+ Goal, Tree, Frame) :-
    !,
    subtree(1, Tree, Inner),
    conditional(Goal-Inner, fail-Tree, true-Tree, Frame).
solve(Module:Goal, Tree, #frame{run:Run, choice:Choice, guesses:Guesses, catching:Catching}) :-
    !,
    subtree(2, Tree, Inner),
    Frame = #frame{run:Run, module:Module, choice:Choice, guesses:Guesses, catching:Catching},
    (   atom(Module),
        nonvar(Goal)
    ->  solve(Goal, Inner, Frame)
    ;   give_up(Run)
    ).
solve(A = B, Tree, Frame) :-
    !,
    unify(A, B, Tree, Frame).
solve(fail, _, _) :-
    !,
    fail.
solve(Goal, Tree, Frame) :-
    Frame = #frame{run:Run, module:Module},
    spend(Run, 1),
    goal_code(Run, Module, Goal, Code),
    run_code(Code, Goal, Tree, Frame).

run_code(unknown, _, _, #frame{run:Run}) :-
    give_up(Run).
run_code(builtin(_), Goal, Tree, Frame) :-
    builtin(Goal, Tree, Frame).
run_code(pure(Module, Class), Goal, Tree, Frame) :-
    pure(Class, Module:Goal, Tree, Frame).
run_code(#code{id:Id, count:Count, qualified:Qualified, delicate:Delicate, neck:Neck},
         Called, at(Site, _), Caller) :-
    Caller = #frame{run:Run, module:Context, catching:Catching},
    qualified_goal(Qualified, Context, Called, Goal),
    guesses(Run, Guesses),
    Rule = #rule{module:Module, outer:Site},
    Frame = #frame{run:Run, module:Module, choice:Choice, guesses:Guesses, catching:Catching},
    prolog_current_choice(Choice),
    (   Neck == match
    ->  match_clause(Goal, Id, Rule, Frame)
    ;   (   Delicate == true,
            \+ is_exploring(Run)
        ->  careful_clause(Goal, Id, Rule, Frame)
        ;   linear_clause(Goal, Id-Count, Rule, Frame)
        ),
        Rule = #rule{body:Body, tree:Tree},
        subtree(2, Tree, BodyTree),
        solve(Body, BodyTree, Frame)
    ).

% Clauses

qualified_goal([], _, Goal, Goal) :-
    !.
qualified_goal(Positions, Context, Called, Goal) :-
    compound_name_arguments(Called, Name, Written),
    foldl(qualified_argument(Positions, Context), Written, Arguments, 1, _),
    compound_name_arguments(Goal, Name, Arguments).

qualified_argument(Positions, Context, Written, Argument, Position, Next) :-
    Next is Position + 1,
    (   memberchk(Position, Positions)
    ->  plain_goal(Context, Written, Module, Plain),
        Argument = Module:Plain
    ;   Argument = Written
    ).

linear_clause(Goal, Id-Count, Rule, Frame) :-
    Frame = #frame{run:Run},
    (   Count > 1,
        has_holes(Goal, Run)
    ->  findall(Each, ( copy_term_nat(Goal, Plain), stored_rule(Plain, Id, Each, _) ), Numbers),
        length(Numbers, Length),
        Steps is Length >> 3,
        spend(Run, Steps),
        Run = #run{dice:Dice},
        rotated_member(Dice, Numbers, Number)
    ;   true
    ),
    stored_rule(Goal, Id, Number, Rule),
    spend(Run, 1),
    Rule = #rule{repeats:Repeats, tree:Tree},
    (   Repeats = (Firsts = Laters)
    ->  subtree(1, Tree, HeadTree),
        unify(Firsts, Laters, HeadTree, Frame)
    ;   wake(Frame)
    ).

careful_clause(Goal, Id, Rule, Frame) :-
    Frame = #frame{run:Run},
    written_head(Goal, Id, Rule, Run, Head),
    Rule = #rule{body:Body, tree:Tree},
    head_unification(Head, Goal, Body, Run, Outcome),
    subtree(1, Tree, HeadTree),
    (   ( Body = (_ = _) ; Body = (_ = _, _) ),
        \+ Run = #run{waiting:[]}
    ->  give_up(Run)
    ;   conclude(Outcome, HeadTree, Frame)
    ).

written_head(Goal, Id, Rule, Run, Head) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    stored_rule(Head, Id, _, Rule),
    spend(Run, 1),
    (   Rule = #rule{repeats:(Same = Same)}
    ->  true
    ;   true
    ).

match_clause(Goal, Id, Rule, Frame) :-
    Frame = #frame{run:Run},
    (   written_head(Goal, Id, Rule, Run, Head),
        (   has_holes(Goal, Run)
        ->  guess_instance(Head, Goal)
        ;   subsumes_term(Head, Goal),
            Head = Goal
        ),
        Rule = #rule{body:Parts, tree:Tree},
        (   Parts = (Guard => Body)
        ->  subtree(1, Tree, Left),
            subtree(2, Left, GuardTree),
            subtree(2, Tree, BodyTree),
            solve(Guard, GuardTree, Frame),
            solve(!, Tree, Frame),
            solve(Body, BodyTree, Frame)
        ;   give_up(Run)
        )
    ;   give_up(Run)
    ).

has_holes(Term, Run) :-
    is_exploring(Run),
    term_attvars(Term, [_|_]).

% Unification

unify(A, B, Tree, Frame) :-
    Frame = #frame{run:Run},
    spend(Run, 1),
    (   Run = #run{mode:explore(_, Watcher)},
        Tree = at(Site, _),
        Site > 0
    ->  call(Watcher, passed(Site, A, B)),
        forall(knot(A-B, unify_with_occurs_check(A, B)), call(Watcher, cycle(Site)))
    ;   true
    ),
    unification(A, B, Run, Outcome),
    conclude(Outcome, Tree, Frame).

conclude(true, _, Frame) :-
    wake(Frame).
conclude(cycle, at(Site, _), #frame{run: #run{mode:Mode}}) :-
    (   Mode = explore(_, Watcher)
    ->  call(Watcher, cycle(Site)),
        fail
    ;   throw(cycle(Site))
    ).
conclude(error(Ball), _, #frame{run:Run, catching:Catching}) :-
    (   Catching == true
    ->  copy_term_nat(Ball, Plain),
        throw(ball(Plain))
    ;   give_up(Run)
    ).

pure(Class, Goal, Tree, Frame) :-
    Frame = #frame{run:Run},
    (   Class = term(_),
        Run = #run{mode:explore(_, Watcher)},
        Tree = at(Site, _),
        Site > 0
    ->  forall(knot(Goal, unifies_like(Class, Goal)), call(Watcher, cycle(Site)))
    ;   true
    ),
    (   Goal = _:memberchk(Element, List),
        has_holes(Goal, Run)
    ->  solve(lists:member(Element, List), Tree, Frame)
    ;   sees_waiting_goal(Class, Goal, Run)
    ->  give_up(Run)
    ;   run_pure(Class, Goal, Run, Outcome),
        conclude(Outcome, Tree, Frame)
    ).

unifies_like(Class, Module:Goal) :-
    (   Goal = (A \= B)
    ->  unify_with_occurs_check(A, B)
    ;   new_run(replay, 100, none, Run),
        catch(run_pure(Class, Module:Goal, Run, true), stopped(_), fail)
    ).

% Branches. Each is Goal-Tree.

disjunction((If -> Then), Tree, Else, Frame) =>
    subtree(1, Tree, IfTree),
    subtree(2, Tree, ThenTree),
    conditional(If-IfTree, Then-ThenTree, Else, Frame).
disjunction((If *-> Then), Tree, Else, Frame) =>
    subtree(1, Tree, IfTree),
    subtree(2, Tree, ThenTree),
    Frame = #frame{run:Run},
    (   has_holes(If, Run)
    ->  guess_branch(If-IfTree, Then-ThenTree, Else, Frame)
    ;   solve_local(If, IfTree, Frame)
    *-> solve(Then, ThenTree, Frame)
    ;   branch(Else, Frame)
    ).
disjunction(Goal, Tree, Other, Frame) =>
    Frame = #frame{run:Run},
    spend(Run, 1),
    (   has_holes(Goal, Run)
    ->  Run = #run{dice:Dice},
        rotated_member(Dice, [Goal-Tree, Other], Branch)
    ;   ( Branch = Goal-Tree ; Branch = Other )
    ),
    branch(Branch, Frame).

branch(Goal-Tree, Frame) :-
    solve(Goal, Tree, Frame).

conditional(If-Tree, Then, Else, Frame) :-
    Frame = #frame{run:Run},
    (   has_holes(If, Run)
    ->  (   negated(If, Tree, Opposite)
        ->  conditional(Opposite, Else, Then, Frame)
        ;   guess_branch(If-Tree, Then, Else, Frame)
        )
    ;   solve_local(If, Tree, Frame)
    ->  branch(Then, Frame)
    ;   branch(Else, Frame)
    ).

% A guess can make a positive test true. It cannot make a negative one false.
negated(A \== B, Tree, (A == B)-Tree).
negated(A \= B, Tree, (A = B)-Tree).
negated(nonvar(Term), Tree, var(Term)-Tree).

guess_branch(If-Tree, Then, Else, Frame) :-
    Frame = #frame{run:Run},
    Run = #run{dice:Dice},
    guesses(Run, Guesses),
    roll(Dice, 2, First),
    prolog_current_choice(Choice),
    (   First =:= 0,
        \+ ( once(solve_local(If, Tree, Frame)), guesses(Run, Guesses) ),
        guess_false(If),
        branch(Else, Frame)
    ;   solve_local(If, Tree, Frame),
        solve(!, Tree, #frame{run:Run, choice:Choice, guesses:Guesses}),
        branch(Then, Frame)
    ;   First =:= 1,
        guess_false(If),
        branch(Else, Frame)
    ).

guess_false(Test) :-
    (   Test = var(Hole),
        attvar(Hole)
    ->  test_hole(Hole, nonvar)
    ;   is_type_test(Test, Name),
        arg(1, Test, Hole),
        attvar(Hole)
    ->  test_hole(Hole, \+ Name)
    ;   true
    ).

% Built-ins that take goals

builtin(call(Goal), Tree, Frame) =>
    solve_argument(1, Goal, Tree, Frame).
builtin(Goal, Tree, Frame), compound(Goal), compound_name_arguments(Goal, call, [Closure|Extra]) =>
    solve_closure(Closure, Extra, Tree, Frame).
builtin(apply(Closure, Extra), Tree, Frame), is_list(Extra) =>
    solve_closure(Closure, Extra, Tree, Frame).
builtin(false, _, _) =>
    fail.
builtin(repeat, _, #frame{run:Run}) =>
    repeat,
    spend(Run, 1).
builtin(once(Goal), Tree, Frame) =>
    subtree(1, Tree, Inner),
    conditional(call(Goal)-at(0, [1-Inner]), true-Tree, fail-Tree, Frame).
builtin(ignore(Goal), Tree, Frame) =>
    conditional(call(Goal)-Tree, true-Tree, true-Tree, Frame).
builtin(not(Goal), Tree, Frame) =>
    conditional(call(Goal)-Tree, fail-Tree, true-Tree, Frame).
builtin(forall(If, Then), Tree, Frame) =>
    subtree(1, Tree, First),
    subtree(2, Tree, Second),
    Inner = at(0, [1-at(0, [1-First]), 2-at(0, [1-at(0, [1-Second])])]),
    conditional((call(If), \+ call(Then))-Inner, fail-Tree, true-Tree, Frame).
builtin(_^Goal, Tree, Frame) =>
    solve_argument(2, Goal, Tree, Frame).
builtin(findall(Template, Goal, List), Tree, Frame) =>
    builtin(findall(Template, Goal, List, []), Tree, Frame).
builtin(findall(Template, Goal, List, Tail), Tree, Frame) =>
    subtree(2, Tree, Inner),
    solutions(Template, Goal-Inner, Frame, Found),
    append(Found, Tail, Whole),
    unify(List, Whole, Tree, Frame).
builtin(bagof(Template, Goal, List), Tree, Frame) =>
    bag(Template, Goal, Tree, Frame, Bag),
    unify(List, Bag, Tree, Frame).
builtin(setof(Template, Goal, List), Tree, Frame) =>
    bag(Template, Goal, Tree, Frame, Bag),
    pure(order, system:sort(Bag, List), Tree, Frame).
builtin(aggregate_all(count, Goal, Count), Tree, Frame) =>
    builtin(findall(x, Goal, Found), Tree, Frame),
    length(Found, Length),
    unify(Count, Length, Tree, Frame).
builtin(aggregate_all(bag(Template), Goal, List), Tree, Frame) =>
    builtin(findall(Template, Goal, List), Tree, Frame).
builtin(throw(Ball), Tree, Frame), nonvar(Ball) =>
    conclude(error(Ball), Tree, Frame).
builtin(catch(Goal, Catcher, Recovery), Tree, Frame) =>
    Frame = #frame{run:Run, module:Module},
    catch(solve_argument(1, Goal, Tree, #frame{run:Run, module:Module, catching:true}), Thrown,
          recover(Thrown, Catcher, Recovery, Tree, Frame)).
builtin(phrase(Body, List), Tree, Frame) =>
    builtin(phrase(Body, List, []), Tree, Frame).
builtin(phrase(Body, List, Rest), Tree, Frame), is_phrase_list(List), is_phrase_list(Rest) =>
    builtin(call_dcg(Body, List, Rest), Tree, Frame).
builtin(call_dcg(Body, List, Rest), Tree, Frame) =>
    solve_grammar(Body, List, Rest, Tree, Frame).
builtin(arg(Index, Term, Argument), Tree, Frame), ( var(Index) ; integer(Index), Index >= 0 ) =>
    Frame = #frame{run:Run},
    (   attvar(Term)
    ->  guess_value(Run, term, Term)
    ;   true
    ),
    (   compound(Term),
        \+ ( var(Index), Index == Argument )
    ->  arg(Position, Term, Found),
        \+ Position \= Index,
        unify(Argument-Index, Found-Position, Tree, Frame)
    ;   give_up(Run)
    ).
builtin(freeze(Variable, Goal), Tree, Frame) =>
    wait(nonvar(Variable), Goal, Tree, Frame).
builtin(when(Condition, Goal), Tree, Frame), is_simple_condition(Condition) =>
    wait(Condition, Goal, Tree, Frame).
builtin(dif(A, B), Tree, Frame) =>
    wait(?=(A, B), A \== B, Tree, Frame).
builtin(get_attr(_, Name, _), _, #frame{run: #run{waiting:[]}}), atom(Name) =>
    fail.
builtin(Goal, Tree, Frame), Goal =.. [>>, Left, Body|Arguments] =>
    solve_lambda(Left, Body, Arguments, Tree, Frame).
builtin(Goal, Tree, Frame) =>
    Frame = #frame{run:Run, module:Module},
    (   \+ ( Goal = write(_) ; Goal = b_setval(_, _) ),
        sees_waiting_goal(term(_), Goal, Run)
    ->  give_up(Run)
    ;   imitate(Goal, Module, Run, Next),
        solve(Next, Tree, Frame)
    ).

solve_argument(Position, Goal, Tree, Frame) :-
    subtree(Position, Tree, Inner),
    solve_call(Goal, Inner, Frame).

solve_closure(Closure, Extra, Tree, #frame{run:Run, module:Context, catching:Catching}) :-
    plain_goal(Context, Closure, Module, Plain),
    (   attvar(Plain),
        Extra = [_, _]
    ->  Plain = (=)
    ;   true
    ),
    (   atom(Module),
        callable(Plain)
    ->  extended_goal(Plain, Extra, Goal),
        solve_call(Goal, Tree, #frame{run:Run, module:Module, catching:Catching})
    ;   give_up(Run)
    ).

solutions(Template, Goal-Tree, Frame, Found) :-
    Frame = #frame{run:Run},
    findall(Copy,
            ( solve_call(Goal, Tree, Frame),
              (   sees_waiting_goal(term(_), Template, Run)
              ->  give_up(Run)
              ;   copy_term_nat(Template, Copy),
                  spend_on_term(Run, Copy)
              )
            ),
            Found).

% With free variables in Goal, only a single bag is imitated: the order of several may depend on the
% ages of variables.
bag(Template, Quantified, Tree, Frame, Bag) :-
    subtree(2, Tree, Outer),
    unquantified(Quantified-Outer, Goal-Inner, Hidden),
    term_variables(Template-Hidden, Bound),
    term_variables(Bound-Goal, All),
    append(Bound, Free, All),
    solutions(Free-Template, Goal-Inner, Frame, Pairs),
    Pairs = [First-_|_],
    (   ( ground(First), forall(member(Each-_, Pairs), ground(Each))
        ; forall(member(Each-_, Pairs), Each =@= First)
        )
    ->  bagof(Value, Pairs^member(Witness-Value, Pairs), Bag),
        unify(Free, Witness, Tree, Frame)
    ;   Frame = #frame{run:Run},
        give_up(Run)
    ).

unquantified((Term^Inner)-Tree, Goal, Hidden) =>
    subtree(2, Tree, InnerTree),
    Hidden = [Term|More],
    unquantified(Inner-InnerTree, Goal, More).
unquantified((Module:(Term^Inner))-Tree, Goal, Hidden) =>
    Hidden = [Term|More],
    unquantified((Module:Inner)-Tree, Goal, More).
unquantified(Plain, Goal, Hidden) =>
    Goal-Hidden = Plain-[].

% A cycle that the program may catch does not reach the toplevel.
recover(cycle(_), Catcher, _, _, #frame{run:Run}), \+ Catcher \= error(occurs_check(_, _), _) =>
    give_up(Run).
recover(ball(Ball), Catcher, Recovery, Tree, Frame) =>
    Frame = #frame{run:Run},
    (   Catcher \= Ball
    ->  conclude(error(Ball), Tree, Frame)
    ;   \+ sees_waiting_goal(term(_), Catcher, Run),
        unify_with_occurs_check(Catcher, Ball)
    ->  solve_argument(3, Recovery, Tree, Frame)
    ;   give_up(Run)
    ).
recover(Thrown, _, _, _, _) =>
    throw(Thrown).

is_phrase_list(List) :-
    ( var(List) ; List == [] ; List = [_|_] ),
    !.

solve_grammar(Qualified, List, Rest, Tree, #frame{run:Run, module:Context, catching:Catching}) :-
    plain_goal(Context, Qualified, Module, Body),
    (   atom(Module),
        nonvar(Body),
        has_at_most(1000, Body),
        catch(dcg_translate_rule((start --> Body), (start(Start, End) :- Goal)), error(_, _), fail),
        var(Start),
        Start \== End
    ->  Start-End = List-Rest,
        solve_call(Goal, Tree, #frame{run:Run, module:Module, catching:Catching})
    ;   give_up(Run)
    ).

% A lambda is copied before each call, but for the variables before its `/`.
solve_lambda(Left, Body, Arguments, Tree, Frame) :-
    Frame = #frame{run:Run},
    (   subsumes_term({_}/_, Left)
    ->  Left = Free/Parameters
    ;   Free-Parameters = []-Left
    ),
    (   is_list(Parameters),
        \+ sees_waiting_goal(term(_), Left-Body, Run),
        spend_on_term(Run, Left-Body),
        copy_term_nat(Free-Parameters-Body, Free-Copies-Closure),
        length(Copies, Count),
        length(Given, Count),
        append(Given, Extra, Arguments)
    ->  unify_each(Copies, Given, Tree, Frame),
        solve_closure(Closure, Extra, Tree, Frame)
    ;   give_up(Run)
    ).

unify_each([], [], _, _).
unify_each([A|Lefts], [B|Rights], Tree, Frame) :-
    unify(A, B, Tree, Frame),
    unify_each(Lefts, Rights, Tree, Frame).

% Delayed goals. They wait in a list, since attributes would let the engine run them.

is_simple_condition(Condition) :-
    nonvar(Condition),
    ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) ),
    !.

wait(Condition, Goal, Tree, Frame) :-
    Frame = #frame{run:Run, module:Module},
    Run = #run{waiting:Waiting},
    subtree(2, Tree, Inner),
    Delayed = delayed(Condition, Module, Goal, Inner),
    (   is_due(Delayed)
    ->  solve_call(Goal, Inner, Frame)
    ;   append(Waiting, [Delayed], More),
        setarg(5, Run, More),
        wake(Frame)
    ).

is_due(delayed(Condition, _, _, _)) :-
    call(Condition).

wake(#frame{run: #run{waiting:[]}}) :-
    !.
wake(#frame{run:Run, catching:Catching}) :-
    Run = #run{waiting:Waiting},
    spend_on_term(Run, Waiting),
    partition(is_due, Waiting, Due, Later),
    (   member(delayed(?=(A, B), _, _, _), Later),
        \+ unify_with_occurs_check(A, B)
    ->  give_up(Run)                    % The library would raise the error, at no site.
    ;   Due == []
    ->  true
    ;   Due = [delayed(_, Module, Goal, Tree)]
    ->  setarg(5, Run, Later),
        solve_call(Goal, Tree, #frame{run:Run, module:Module, catching:Catching})
    ;   give_up(Run)                    % Their order depends on the order of the bindings.
    ).

% The engine would copy the waiting goals with Term, or run them in the middle of a built-in.
sees_waiting_goal(Class, Term, #run{waiting:Waiting}) :-
    Waiting \== [],
    \+ ( Class == test, Term = _:Test, \+ ( Test = attvar(_) ; Test = (_ =@= _) ; Test = (_ \=@= _) ) ),
    Class \== arithmetic,
    maplist(arg(1), Waiting, Conditions),
    term_variables(Conditions, Watched),
    term_variables(Term, Variables),
    member(Variable, Variables),
    is_among(Watched, Variable),
    !.
