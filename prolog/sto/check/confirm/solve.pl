:- module(sto_confirm_solve,
          [ solve_root/3                % +Root, +Arguments, +Run
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(clauses, [clause_choices/4, qualified_goal/4, steered/3, written_head/5]).
:- use_module(code, [goal_code/4, is_delicate/1, stored_rule/4]).
:- use_module(delay, [is_waited_for/2, woken/2]).
:- use_module(dice, [roll/3]).
:- use_module(holes, [guess_instance/2, recalled/2, remembered/4]).
:- use_module(imitate, [imitation/5]).
:- use_module(pure, [guess_false/1, negated/2, run_pure/4]).
:- use_module(state).
:- use_module(unify, [head_unification/5, unification/4]).
:- set_prolog_flag(optimise, true).

/** <module> An interpreter that has no side effects, and knows where a cycle closes

It runs the instructions of compile.pl, and these:

  | give_up                        | |
  | local(Instruction)             | A cut in Instruction is local to it. |
  | collect(Template, Goal, List)  | As findall/3, with a new variable for List. |
  | catch(Goal, Catcher, Recovery) | |
  | raise(Ball)                    | |
  | step(Closure)                  | call(Closure, Run, Next) gives the instruction to go on with. |

At a cycle a replay throws cycle(Site), and a dive backtracks. The watcher is told of these events:

  | cycle(Site)        | |
  | passed(Site, A, B) | A and B are about to be unified at a site. |
  | entered(Rule)      | The head and the guard of one of the user's clauses have succeeded. |
  | exited(Rule)       | The body has, too. |
  | asserted(Id)       | The predicate has a new clause. |

Wherever a probe finds that a hole decides between clauses or branches, a dive tries them in a
random order. It ignores a cut that a guess has led to. So a dive may take a path that no query
takes, and only a replay proves anything.
*/

%   A goal that is run by the clauses of `predicate`. `site` is the site that the goal belongs to.

:- record(invocation(goal:callable, predicate:integer, kind:atom, site:nonneg)).

%!  solve_root(+Root, +Arguments:list, +Run) is nondet.
%
%   Solves the goal of an entry, with Arguments for its marked arguments.

solve_root(#root{variables:Variables, goal:Written, tree:Tree}, Arguments, Run) :-
    duplicate_term(Variables-Written, Arguments-(Module:Goal)),
    imitation(call(Goal), Module, at(0, [1-Tree]), Run, Instruction),
    solve_local(Instruction, Run).

% A cut goes back to the choice point Choice, which was made after Guesses guesses.
solve_local(Instruction, Run) :-
    Run = #run{tally: #tally{guesses:Guesses}},
    prolog_current_choice(Choice),
    solve(Instruction, Run, cut(Choice, Guesses)).

solve(true, _, _).
solve(and(A, B), Run, Cut) :-
    solve(A, Run, Cut),
    solve(B, Run, Cut).
solve(cut, Run, cut(Choice, Guesses)) :-
    (   Run = #run{tally: #tally{guesses:Guesses}}
    ->  prolog_cut_to(Choice)
    ;   true
    ).
solve(or(A, B), Run, Cut) :-
    spend(Run, 1),
    (   may_guess(Run),
        term_attvars(A, [_|_])
    ->  guess_member(Run, [A, B], Branch)
    ;   ( Branch = A ; Branch = B )
    ),
    solve(Branch, Run, Cut).
solve(if(If, Then, Else), Run, Cut) :-
    (   may_guess(Run)
    ->  guess_branch(If, Then, Else, Run, Branch)
    ;   solve_local(If, Run)
    ->  Branch = Then
    ;   Branch = Else
    ),
    solve(Branch, Run, Cut).
solve(soft(If, Then, Else), Run, Cut) :-
    (   may_guess(Run),
        term_attvars(If, [_|_])
    ->  either_branch(If, Then, Else, Run, Branch)
    ;   solve_local(If, Run)
    *-> Branch = Then
    ;   Branch = Else
    ),
    solve(Branch, Run, Cut).
solve(unify(A, B, Site), Run, _) :-
    spend(Run, 1),
    (   Site > 0
    ->  tell_watcher(Run, passed(Site, A, B))
    ;   true
    ),
    unification(A, B, Run, Outcome),
    conclude(Outcome, Site, Run).
solve(goal(Goal, Module, Tree), Run, _) :-
    spend(Run, 1),
    goal_code(Run, Module, Goal, Code),
    run_code(Code, Goal, Module, Tree, Run).
solve(give_up, Run, _) :-
    give_up(Run).
solve(local(Instruction), Run, _) :-
    solve_local(Instruction, Run).
solve(collect(Template, Goal, List), Run, _) :-
    findall(Copy-Origin, ( solve_local(Goal, Run), solution(Template, Run, Copy, Origin) ), Found),
    recalled_solutions(Found, Run, List).
solve(catch(Goal, Catcher, Recovery), Run, _) :-
    Run = #run{catching:Outer},
    catch(( setarg(#run/catching, Run, true),
            solve_local(Goal, Run),
            setarg(#run/catching, Run, Outer)
          ),
          Thrown,
          recover(Thrown, Catcher, Recovery, Run)).
solve(raise(Ball), Run, _) :-
    raise(Ball, Run).
solve(step(Closure), Run, Cut) :-
    call(Closure, Run, Next),
    solve(Next, Run, Cut).

conclude(true, _, Run) :-
    (   Run = #run{waiting:[]}
    ->  true
    ;   woken(Run, Next),
        solve_local(Next, Run)
    ).
conclude(cycle, Site, Run) :-
    tell_watcher(Run, cycle(Site)),
    Run = #run{query:none},
    throw(cycle(Site)).
conclude(error(Ball), _, Run) :-
    raise(Ball, Run).

% Branches

% Result is `true`, `false` or `undecided`. The bindings stay if Result is `true`.
probe(Goal, #run{tally:Tally}, Result) :-
    catch(( setarg(#tally/probing, Tally, true),
            ( call(Goal) -> Found = true ; Found = false ),
            setarg(#tally/probing, Tally, false)
          ),
          undecided,
          Found = undecided),
    Result = Found.

guess_branch(If, Then, Else, Run, Branch) :-
    (   negated(If, Opposite)
    ->  guess_branch(Opposite, Else, Then, Run, Branch)
    ;   probe(solve_local(If, Run), Run, Result),
        (   Result == true
        ->  Branch = Then
        ;   Result == false
        ->  Branch = Else
        ;   either_branch(If, Then, Else, Run, Branch)
        )
    ).

either_branch(If, Then, Else, Run, Branch) :-
    Run = #run{tally:Tally},
    count_guess(Tally),
    guess_member(Run, [true, false], Guess),
    (   Guess == true
    ->  solve_local(If, Run),
        Branch = Then
    ;   guess_false(If),
        Branch = Else
    ).

% Calls

run_code(unknown, _, _, _, Run) :-
    give_up(Run).
run_code(imitated, Goal, Module, Tree, Run) :-
    imitation(Goal, Module, Tree, Run, Instruction),
    solve_local(Instruction, Run).
run_code(pure(Module, Class), Goal, _, Tree, Run) :-
    Tree = at(Site, _),
    (   Goal = memberchk(Element, List),
        term_attvars(Goal, [_|_])
    ->  solve_local(if(goal(member(Element, List), lists, Tree), true, fail), Run)
    ;   is_waited_for(Goal, Run),
        \+ ignores_attributes(Class, Goal)
    ->  give_up(Run)
    ;   (   Site > 0,
            Goal =.. [_, A, B|_]
        ->  tell_watcher(Run, passed(Site, A, B))
        ;   true
        ),
        run_pure(Class, Module:Goal, Run, Outcome),
        conclude(Outcome, Site, Run)
    ).
run_code(#code{id:Id, kind:Kind, qualified:Qualified}, Written, Module, at(Site, _), Run) :-
    qualified_goal(Qualified, Module, Written, Goal),
    Call = #invocation{goal:Goal, predicate:Id, kind:Kind, site:Site},
    (   may_guess(Run),
        term_attvars(Goal, [_|_])
    ->  guess_clause(Call, Run)
    ;   Kind == tabled,
        Run = #run{query:none}
    ->  call_tabled(Call, Run)
    ;   call_clauses(Call, Run)
    ).

ignores_attributes(arithmetic, _).
ignores_attributes(test, Goal) :-
    \+ ( Goal = attvar(_) ; Goal = (_ =@= _) ; Goal = (_ \=@= _) ).

call_clauses(Call, Run) :-
    Run = #run{tally: #tally{guesses:Guesses}},
    prolog_current_choice(Choice),
    (   enter(Call, Rule, Run),
        finish(Rule, Run, cut(Choice, Guesses))
    ;   Call = #invocation{kind:matching},
        give_up(Run)
    ).

finish(Rule, Run, Cut) :-
    Rule = #rule{guard:Guard},
    (   Guard == none
    ->  true
    ;   solve(Guard, Run, Cut),
        solve(cut, Run, Cut)
    ),
    run_body(Rule, Run, Cut).

run_body(Rule, Run, Cut) :-
    Rule = #rule{body:Body, role:Role},
    (   Run = #run{query:none}
    ->  solve(Body, Run, Cut)
    ;   lengthen_path(Run),
        (   Role == other
        ->  solve(Body, Run, Cut)
        ;   tell_watcher(Run, entered(Rule)),
            solve(Body, Run, Cut),
            ( Body == true -> true ; tell_watcher(Run, exited(Rule)) )
        )
    ).

% Unifies the goal with the head of a clause.
enter(#invocation{goal:Goal, predicate:Id, kind:Kind, site:Outer}, Rule, Run) :-
    Rule = #rule{repeats:Repeats, opening:Opening, outer:Outer},
    (   Kind == matching
    ->  written_head(Goal, Id, Rule, Run, Head),
        (   term_attvars(Goal, [])
        ->  subsumes_term(Head, Goal),
            Head = Goal
        ;   guess_instance(Head, Goal)
        )
    ;   Run = #run{query:none},
        is_delicate(Id)
    ->  written_head(Goal, Id, Rule, Run, Head),
        head_unification(Head, Goal, Opening, Run, Outcome),
        (   Opening \== [],
            \+ Run = #run{waiting:[]}
        ->  give_up(Run)
        ;   Repeats = unify(_, _, Site)
        ->  conclude(Outcome, Site, Run)
        ;   conclude(Outcome, Outer, Run)
        )
    ;   stored_rule(Goal, Id, Run, Rule),
        (   Repeats == none
        ->  spend(Run, 1),
            conclude(true, Outer, Run)
        ;   solve(Repeats, Run, _)
        )
    ).

% Without recursion through one variant, which would run out of steps, a table is filled as
% findall/3 would fill it. The order of its answers is the engine's secret.
call_tabled(Call, Run) :-
    Call = #invocation{goal:Goal},
    Run = #run{changes:Changes},
    (   \+ is_waited_for(Goal, Run),
        findall(Goal, ( call_clauses(Call, Run), spend_on_term(Run, Goal) ), Answers),
        Run = #run{changes:Changes, waiting:[]},
        \+ ( Answers = [First|Others], member(Other, Others), Other \=@= First )
    ->  Answers = [Goal|_]
    ;   give_up(Run)
    ).

% The choice of a clause in a dive

guess_clause(Call, Run) :-
    Call = #invocation{goal:Goal, predicate:Id},
    clause_choices(Goal, Id, Run, Choices),
    first_clause(Choices, Call, Run).

first_clause([Choice|Choices], Call, Run) :-
    probe_guard(Choice, Call, Rule, Run, Result),
    (   Result == true
    ->  solve_committed(Rule, Run)
    ;   Result == false
    ->  first_clause(Choices, Call, Run)
    ;   open_choices(Choices, Call, Run, Open),
        any_clause([Choice|Open], Call, Run)
    ).

probe_guard(#choice{number:Number, guarded:Guarded}, Call, Rule, Run, Result) :-
    (   Guarded == true
    ->  Rule = #rule{number:Number, guard:Guard},
        probe(( enter(Call, Rule, Run), solve_local(Guard, Run) ), Run, Result)
    ;   Result = undecided
    ).

solve_committed(Rule, Run) :-
    Run = #run{tally: #tally{guesses:Guesses}},
    prolog_current_choice(Choice),
    run_body(Rule, Run, cut(Choice, Guesses)).

% No query gets past a clause that is sure to cut.
open_choices([], _, _, []).
open_choices([Choice|Choices], Call, Run, Open) :-
    (   Choice = #choice{guarded:true}
    ->  findall(Found, probe_guard(Choice, Call, _, Run, Found), [Result])
    ;   Result = undecided
    ),
    (   Result == true
    ->  Open = [Choice]
    ;   Result == false
    ->  open_choices(Choices, Call, Run, Open)
    ;   Open = [Choice|Later],
        open_choices(Choices, Call, Run, Later)
    ).

any_clause(Choices, Call, Run) :-
    Run = #run{tally:Tally},
    Tally = #tally{guesses:Guesses, dice:Dice},
    Rule = #rule{number:Number},
    prolog_current_choice(Choice),
    (   Choices = [#choice{number:Only}]
    ->  Number = Only
    ;   count_guess(Tally),
        (   \+ roll(Dice, 4, 0),
            Choices = [First|_],
            needs_no_guess(First, Call, Run)
        ->  Ordered = Choices
        ;   steered(Dice, Choices, Ordered)
        ),
        patient_member(Run, Ordered, #choice{number:Number})
    ),
    enter(Call, Rule, Run),
    finish(Rule, Run, cut(Choice, Guesses)).

needs_no_guess(#choice{number:Number, guarded:false}, Call, Run) :-
    Rule = #rule{number:Number, opening:[]},
    \+ \+ probe(enter(Call, Rule, Run), Run, true).

% Solutions and exceptions

solution(Template, Run, Copy, Origin) :-
    (   is_waited_for(Template, Run)
    ->  give_up(Run)
    ;   spend_on_term(Run, Template),
        remembered(Template, Run, Copy, Origin)
    ).

recalled_solutions([], _, []).
recalled_solutions([Copy-Origin|Found], Run, List) :-
    (   recalled(Origin, Run)
    ->  List = [Copy|Rest]
    ;   List = Rest
    ),
    recalled_solutions(Found, Run, Rest).

raise(Ball, Run) :-
    (   Run = #run{catching:true},
        \+ is_waited_for(Ball, Run)
    ->  copy_term_nat(Ball, Plain),
        throw(ball(Plain))
    ;   give_up(Run)
    ).

% A cycle that the program may catch does not reach the toplevel.
recover(cycle(_), Catcher, _, Run), \+ Catcher \= error(occurs_check(_, _), _) =>
    give_up(Run).
recover(ball(Ball), Catcher, Recovery, Run) =>
    (   \+ is_waited_for(Catcher, Run),
        unification(Catcher, Ball, Run, Outcome)
    ->  ( Outcome == true -> solve_local(Recovery, Run) ; give_up(Run) )
    ;   Catcher \= Ball
    ->  raise(Ball, Run)
    ;   give_up(Run)
    ).
recover(Thrown, _, _, _) =>
    throw(Thrown).
