:- module(sto_nsto_run,
          [ run_nsto/1,                 % :Goal
            run_nsto/2                  % :Goal, +Run
          ]).
:- use_module(library(error), [instantiation_error/1]).
:- use_module(library(lists), [last/2]).
:- use_module(library(prolog_wrap), [current_predicate_wrapper/4]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../../base/compat',
              [defining_module/2, predicate_attribute/3, predicate_wrappers/2]).
:- use_module('../../base/goals', [body_goals/2, extended_goal/3, goal_key/3]).
:- use_module('../../base/record').
:- use_module('../terms', [must_be_finite/1]).
:- use_module(arguments, [qualified_call/4, unwrap_delayed_goals/1, wrapped_call/6]).
:- use_module(builtins, [call_builtin/3, runs_natively/2]).
:- use_module(clauses, [goal_code/2, prepared_clauses/2, running_part/4]).
:- use_module(heads, [head_matches/3, is_left_to_engine/1, next_clause/4]).
:- use_module(watch,
              [ check_unification/4, give_up/1, is_checked_table/1, new_run/2,
                note_checked_table/1, place_origin/2, run_state/1, watched/2
              ]).

/** <module> The interpreter behind call_nsto/1

The interpreter runs the clauses of programs and libraries as they were written, and tests each
unification before making it. Built-ins run natively, and their goal arguments are wrapped so that
they lead back here. The engine's own choice points and cuts stand for the program's, so a
continuation that shift/1 or a table captures can be resumed.
*/

%   `source` is clause(Clause, Bindings), or called(Place) for a goal that was built at run time.

:- record(nsto_frame(module:atom, context:atom, source:compound)).

:- meta_predicate
    run_nsto(0),
    run_nsto(0, +).

%!  run_nsto(:Goal) is nondet.
%!  run_nsto(:Goal, +Run) is nondet.
%
%   As call_nsto/1. Run comes from new_run/2, and keeps the unification that was STO.
%
%   @error type_error(acyclic_term, Goal) if Goal is cyclic.

% The error is raised anew here, so that a backtrace has none of the interpreter's frames.
run_nsto(Goal) :-
    new_run([], Run),
    Error = error(subject_to_occurs_check(_, _), _),
    catch(run_nsto(Goal, Run), Error, throw(Error)).

run_nsto(Qualified, Run) :-
    must_be_finite(Qualified),
    strip_module(Qualified, Module, Goal),
    watched(call_goal(Goal, Module, query), Run),
    (   run_state(running)
    ->  true
    ;   unwrap_delayed_goals(Goal)
    ).

% --- Control ---

% As call/1. A goal that is not callable goes to the engine, for its usual error.
call_goal(Goal0, Module0, Place) :-
    strip_module(Module0:Goal0, Module, Goal),
    (   nonvar(Goal),
        Goal \= _:_,
        goal_code(Goal, Code)
    ->  solve_opaque(Code, #nsto_frame{module:Module, context:Module, source:called(Place)})
    ;   call(Module:Goal)
    ).

call_closure(Closure0, Extra, Module0, Place) :-
    strip_module(Module0:Closure0, Module, Closure),
    (   Extra == []
    ->  call_goal(Closure, Module, Place)
    ;   callable(Closure),
        Closure \= _:_
    ->  extended_goal(Closure, Extra, Goal),
        call_goal(Goal, Module, Place)
    ;   apply(Module:Closure, Extra)
    ).

call_grammar(Body0, Module0, Input, Rest, Place) :-
    strip_module(Module0:Body0, Module, Body),
    (   var(Body)
    ->  instantiation_error(Body)
    ;   dcg_translate_rule((phrase --> Body), (phrase(Start, End) :- Goal)),
        call_goal((Start = Input, End = Rest, Goal), Module, Place)
    ).

% A cut in Code is local to Code. Without a cut, the last goal of Code is a last call.
solve_opaque(Code, Frame) :-
    (   may_cut(Code)
    ->  solve(Code, Frame, AfterCut),
        (   var(AfterCut)
        ->  true
        ;   !,
            solve_opaque(AfterCut, Frame)
        )
    ;   solve(Code, Frame, no_cut)
    ).

may_cut(!).
may_cut((First, Second)) :- ( may_cut(First) -> true ; may_cut(Second) ).
may_cut((Either ; Or)) :- ( may_cut(Either) -> true ; may_cut(Or) ).
may_cut((_ -> Then)) :- may_cut(Then).
may_cut((_ *-> Then)) :- may_cut(Then).
may_cut(in(_, Code)) :- may_cut(Code).

%   solve(+Code, +Frame, ?AfterCut) stops at the first cut, and binds AfterCut to the code that is
%   left. The caller makes the cut. If Code runs to its end, AfterCut stays unbound. A caller passes
%   `no_cut` for code without a cut. A conjunction cuts too, since in a resumed continuation a cut
%   reaches no further than its own frame.

solve(true, _, _).
solve(!, _, true).
solve((First, Second), Frame, AfterCut) :-
    (   AfterCut == no_cut
    ->  solve(First, Frame, no_cut),
        solve(Second, Frame, no_cut)
    ;   solve(First, Frame, Rest),
        (   var(Rest)
        ->  solve(Second, Frame, AfterCut),
            ( var(AfterCut) -> true ; ! )
        ;   AfterCut = (Rest, Second)
        )
    ).
solve((Either ; Or), Frame, AfterCut) :-
    solve_choice(Either, Or, Frame, AfterCut).
solve((If -> Then), Frame, AfterCut) :-
    (   solve_opaque(If, Frame)
    ->  solve(Then, Frame, AfterCut)
    ).
solve((If *-> Then), Frame, AfterCut) :-
    solve_opaque(If, Frame),
    solve(Then, Frame, AfterCut).
solve(\+ Code, Frame, _) :-
    \+ solve_opaque(Code, Frame).
solve(in(Module, Code), #nsto_frame{source:Source}, AfterCut) :-
    Frame = #nsto_frame{module:Module, context:Module, source:Source},
    (   may_cut(Code)
    ->  solve(Code, Frame, Rest),
        (   var(Rest)
        ->  true
        ;   AfterCut = in(Module, Rest)
        )
    ;   solve(Code, Frame, no_cut)
    ).
solve(equation(Side, Template, Path), #nsto_frame{source:Source}, _) :-
    running_goal(Source, Template, Path, A = B, Place),
    check_unification(Side, A, B, Place),
    A = B.
solve(goal(Template, Path), #nsto_frame{module:Module, context:Context, source:Source}, _) :-
    running_goal(Source, Template, Path, Goal, Place),
    call_predicate(Goal, #nsto_call{module:Module, context:Context, place:Place}).

solve_choice((If -> Then), Else, Frame, AfterCut) =>
    (   solve_opaque(If, Frame)
    ->  solve(Then, Frame, AfterCut)
    ;   solve(Else, Frame, AfterCut)
    ).
solve_choice((If *-> Then), Else, Frame, AfterCut) =>
    (   solve_opaque(If, Frame)
    *-> solve(Then, Frame, AfterCut)
    ;   solve(Else, Frame, AfterCut)
    ).
solve_choice(Either, Or, Frame, AfterCut) =>
    (   solve(Either, Frame, AfterCut)
    ;   solve(Or, Frame, AfterCut)
    ).

running_goal(called(Place), Goal, _, Goal, Place).
running_goal(clause(Clause, Bindings), Template, Path, Goal, in_clause(Clause, Bindings, Path)) :-
    running_part(Clause, Bindings, Template, Goal).

% --- Predicates ---

call_predicate(Goal, Call) :-
    Call = #nsto_call{module:Module, context:Context, place:Place},
    (   Goal = _:_
    ->  call_goal(Goal, Module, Place)
    ;   compound(Goal),
        compound_name_arity(Goal, Name, 0)
    ->  call_predicate(Name, Call)
    ;   compound(Goal),
        compound_name_arguments(Goal, call, [Closure|Extra])
    ->  call_closure(Closure, Extra, Context, Place)
    ;   defining_module(Module:Goal, Home)
    ->  (   runs_natively(Home, Goal)
        ->  call_engine(Goal, #nsto_call{module:Home, context:Context, place:Place})
        ;   call_defined(Goal, Home, Context)
        )
    ;   call(Module:Goal)
    ).

call_defined(Goal0, Home, Caller) :-
    (   predicate_attribute(Home:Goal0, meta_predicate, Declaration)
    ->  qualified_call(Declaration, Caller, Goal0, Goal),
        Context = own
    ;   Goal = Goal0,
        (   predicate_attribute(Home:Goal, transparent, 1)
        ->  Context = inherited(Caller)
        ;   Context = own
        )
    ),
    predicate_wrappers(Home:Goal, Wrappers),
    call_wrappers(Wrappers, Home:Goal, Context).

% This library's wrappers are skipped: they add occurs checks, which change nothing in an NSTO run.
:- public call_wrappers/3.

call_wrappers([], Goal, Context) :-
    (   predicate_attribute(Goal, det, 1)
    ->  (   call_clauses(Goal, Context)
        *-> true
        ;   indicator(Goal, Indicator),
            raise_like(declared_det, Indicator)
        )
    ;   call_clauses(Goal, Context)
    ).
call_wrappers([Name|Names], Goal, Context) :-
    (   Name == (table)
    ->  call_table(Goal, Names, Context)
    ;   sub_atom(Name, 0, _, _, sto),
        \+ ( sub_atom(Name, 3, 1, _, Next), char_type(Next, alnum) )
    ->  call_wrappers(Names, Goal, Context)
    ;   wrapper_body(Goal, Name, sto_nsto_run:call_wrappers(Names, Goal, Context), Home:Body),
        call_goal(Body, Home, query)
    ).

wrapper_body(Home:Goal, Name, Inner, Home:Body) :-
    goal_key(Goal, Functor, Arity),
    functor(Head, Functor, Arity),
    once(current_predicate_wrapper(Home:Head, Name, Wrapped, Stored)),
    mapsubterms(closure_call(Wrapped), Stored, Body),
    Head = Goal,
    Wrapped = Inner.

% current_predicate_wrapper/4 leaves this call in the wrapper of a predicate without arguments.
closure_call(Wrapped, call(Closure), Wrapped) :-
    blob(Closure, closure).

% Versions of SWI-Prolog word determinism errors differently, so Example shows the wording.
raise_like(Example, Culprit) :-
    catch(Example, error(determinism_error(_, Declared, Found, Guard), _), true),
    throw(error(determinism_error(Culprit, Declared, Found, Guard), _)).

:- det(declared_det/0).

declared_det :- fail.

%   The engine keeps the tables, and the interpreter fills them. Where the engine has to fill a
%   table itself, or had filled it before the run, the clauses are run once more to test them.

call_table(Goal, Wrappers, Context) :-
    (   \+ needs_compiled_clauses(Goal),
        wrapper_body(Goal, table, sto_nsto_run:fill_table(Goal, Wrappers, Context), Home:Body),
        body_goals(Body, Goals),
        last(Goals, Last),
        strip_module(Last, _, Start),
        functor(Start, Name, _),
        memberchk(Name, [start_tabling, start_subsumptive_tabling, start_moded_tabling])
    ->  with_checked_table(Home:Body, Goal, Context)
    ;   with_checked_table(Goal, Goal, Context)
    ).

% The engine learns what such a table depends on from the calls that compiled clauses make.
needs_compiled_clauses(Goal) :-
    (   predicate_property(Goal, tabled(incremental))
    ->  true
    ;   predicate_property(Goal, tabled(monotonic))
    ).

:- public fill_table/3.

fill_table(Goal, Wrappers, Context) :-
    note_checked_table(Goal),
    call_wrappers(Wrappers, Goal, Context).

% A table that is incomplete resumes this code in a continuation, where no cut would be safe.
with_checked_table(Answers, Goal, Context) :-
    (   is_checked_table(Goal)
    ->  call(Answers)
    ;   copy_term_nat(Goal, Called),
        (   call(Answers),
            check_table(Called, Context)
        ;   check_table(Called, Context),
            fail
        )
    ).

check_table(Goal, Context) :-
    (   \+ is_checked_table(Goal),
        note_checked_table(Goal),
        call_clauses(Goal, Context),
        fail
    ;   true
    ).

indicator(Module:Goal, Indicator) :-
    goal_key(Goal, Name, Arity),
    as_in_errors(Module:Name/Arity, Indicator).

as_in_errors(user:Term, Shown) => Shown = Term.
as_in_errors(Term, Shown) => Shown = Term.

% --- Clauses ---

call_clauses(Home:Goal, Context) :-
    (   predicate_attribute(Home:Goal, ssu, 1)
    ->  clauses_to_run(Home:Goal, Rules),
        first_rule(Rules, Home:Goal, Context)
    ;   is_left_to_engine(Home:Goal)
    ->  call(Home:Goal)
    ;   clauses_to_run(Home:Goal, Clauses),
        next_clause(Clauses, Goal, Clause, Later),
        try_clauses(Clause, Later, Goal, Context)
    ).

clauses_to_run(Goal, Clauses) :-
    Error = error(permission_error(_, _, _), _),
    catch(prepared_clauses(Goal, Clauses), Error, give_up(Error)).

% Looks one clause ahead, so that the last clause that matters leaves no choice point.
try_clauses(Clause, Later, Goal, Context) :-
    Clause = #nsto_clause{body:Body},
    (   next_clause(Later, Goal, Next, Rest)
    ->  (   enter(Clause, Goal, Context, Frame),
            solve(Body, Frame, AfterCut),
            (   var(AfterCut)
            ->  true
            ;   !,
                solve_opaque(AfterCut, Frame)
            )
        ;   try_clauses(Next, Rest, Goal, Context)
        )
    ;   enter(Clause, Goal, Context, Frame),
        (   may_cut(Body)
        ->  solve(Body, Frame, AfterCut),
            (   var(AfterCut)
            ->  true
            ;   !,
                solve_opaque(AfterCut, Frame)
            )
        ;   solve(Body, Frame, no_cut)
        )
    ).

enter(Clause, Goal, Context, Frame) :-
    start_frame(Clause, Context, Head, Bindings, Frame),
    Clause = #nsto_clause{neck:unify(Shape, _)},
    check_unification(right(Shape), Goal, Head, in_clause(Clause, Bindings, [1])),
    Goal = Head.

start_frame(Clause, Context, Head, Bindings, Frame) :-
    Clause = #nsto_clause{ref:Ref, module:Module, head:Template, neck:Neck},
    (   Neck == hidden
    ->  clause_property(Ref, predicate(Indicator)),
        give_up(error(existence_error(source_text, Indicator),
                      context(sto:call_nsto/1, 'a clause cannot be recovered as it was written')))
    ;   Context = inherited(Inner)
    ->  true
    ;   Inner = Module
    ),
    running_part(Clause, Bindings, Template, Head),
    Frame = #nsto_frame{module:Module, context:Inner, source:clause(Clause, Bindings)}.

first_rule([], Goal, _) :-
    as_in_errors(Goal, Shown),
    indicator(Goal, Indicator),
    throw(error(existence_error(matching_rule, Shown), context(Indicator, _))).
first_rule([Rule|Rules], Home:Goal, Context) :-
    start_frame(Rule, Context, Head, _, Frame),
    Rule = #nsto_clause{head:Template, neck:match(Guard), body:Body},
    (   head_matches(Template, Head, Goal),
        solve_opaque(Guard, Frame)
    ->  solve_opaque(Body, Frame)
    ;   first_rule(Rules, Home:Goal, Context)
    ).

% --- Built-ins ---

call_engine(apply(Closure, Extra), #nsto_call{context:Context, place:Place}), is_list(Extra) =>
    call_closure(Closure, Extra, Context, Place).
call_engine(@(Qualified, Context), #nsto_call{context:Outer, place:Place}),
        atom(Context), strip_module(Outer:Qualified, Module, Goal), callable(Goal),
        goal_code(Goal, Code) =>
    solve_opaque(Code, #nsto_frame{module:Module, context:Context, source:called(Place)}).
call_engine($(Goal), #nsto_call{context:Context, place:Place}) =>
    (   call_goal(Goal, Context, Place)
    *-> true
    ;   strip_module(Goal, _, Shown),
        raise_like($(fail), Shown)
    ).
call_engine(tnot(Qualified), #nsto_call{context:Context}),
        strip_module(Context:Qualified, Module, Goal), callable(Goal),
        defining_module(Module:Goal, Home) =>
    with_checked_table(tnot(Module:Goal), Home:Goal, own).
call_engine(Goal0, Call) =>
    Call = #nsto_call{module:Home, context:Context, place:Place},
    (   predicate_attribute(Home:Goal0, meta_predicate, Declaration)
    ->  place_origin(Place, Origin),
        wrapped_call(Declaration, Context, return(sto_nsto_run, Origin), Goal0, Goal, Data)
    ;   Goal = Goal0,
        Data = Goal
    ),
    call_builtin(Goal, Data, Call).

%   Native code calls these, as nsto/arguments.pl arranges. A delayed goal that wakes after the run
%   has ended is ordinary. In a new thread or engine a run of its own starts.

:- public nsto_goal/2, nsto_goal/3, nsto_goal/4, nsto_goal/5, nsto_goal/6, nsto_grammar/4.

nsto_goal(Origin, Closure) :- resume(Closure, [], Origin).
nsto_goal(Origin, Closure, A) :- resume(Closure, [A], Origin).
nsto_goal(Origin, Closure, A, B) :- resume(Closure, [A, B], Origin).
nsto_goal(Origin, Closure, A, B, C) :- resume(Closure, [A, B, C], Origin).
nsto_goal(Origin, Closure, A, B, C, D) :- resume(Closure, [A, B, C, D], Origin).

nsto_grammar(Origin, Module:Body, Input, Rest) :-
    call_grammar(Body, Module, Input, Rest, Origin).

resume(Module:Closure, Extra, Origin) :-
    run_state(State),
    (   State == running
    ->  call_closure(Closure, Extra, Module, Origin)
    ;   State == ended
    ->  apply(Module:Closure, Extra)
    ;   new_run([], Run),
        watched(call_closure(Closure, Extra, Module, Origin), Run)
    ).
