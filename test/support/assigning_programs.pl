:- module(assigning_programs,
          [ assignment_trial/2          % +Seed, -Trial
          ]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module(library(random), [random_between/3, random_member/2]).
:- use_module(library(sto), [occurs_check_sites/3]).
:- use_module(library(sto/program/reader), [program_predicate/3, read_program/3]).
:- use_module(library(sto/program/records)).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module(programs, [messages_of/2]).

/** <module> Random programs that are full of destructive assignments

The engine itself is the oracle. A _probe_ tests some terms and then calls a _mark_, a predicate
that is a site if the analysis reaches it. So a mark that a run reaches and the analysis does not
shows a false claim about groundness, shape or sharing, even where no cycle happens to close.
*/

:- style_check(-singleton).
:- dynamic reached/1.

%!  assignment_trial(+Seed:integer, -Trial) is det.
%
%   Trial is trial(Clauses, Reached, Missed, Excluded), with the marks that a run reaches, those of
%   them that the analysis misses, and those that the analysis proves out of reach.

assignment_trial(Seed, trial(Clauses, Reached, Missed, Excluded)) :-
    set_random(seed(Seed)),
    flag(marks, _, 0),
    random_clauses(Clauses),
    flag(marks, Count, Count),
    findall(Mark, ( between(1, Count, Number), atom_concat(mark_, Number, Mark) ), Unsorted),
    sort(Unsorted, Marks),
    with_program(run, Clauses, Marks, Run, reached_marks(Run, Reached)),
    with_program(analysis, Clauses, Marks, Read, possible_marks(Read, Seed, Possible)),
    ord_subtract(Reached, Possible, Missed),
    ord_subtract(Marks, Possible, Excluded).

% The arguments of the entry share a compound term with each other and with a global variable.
reached_marks(Module, Marks) :-
    retractall(reached(_)),
    current_prolog_flag(occurs_check, Old),
    setup_call_cleanup(
        set_prolog_flag(occurs_check, true),
        catch(call_with_inference_limit(
                  \+ ( duplicate_term(f(a, g(b)), Shared),
                       b_setval(key, Shared),
                       Module:p1(Shared, g(Shared), _),
                       fail
                     ),
                  20_000, _),
              too_large, true),
        set_prolog_flag(occurs_check, Old)),
    findall(Mark, reached(Mark), Repeated),
    sort(Repeated, Marks).

% Some seeds try the open analysis, and some a budget that runs out.
possible_marks(Module, Seed, Marks) :-
    Seed mod 4 =:= 1,
    !,
    Goal = p1(A, B, C),
    read_program([query(Module, [A, B, C], Goal)], [], Program),
    call_cleanup(sto_native:extend_analysis(Program, entry(1, '++_', 1_000_000), answer(_, Nodes)),
                 sto_native:close_analysis),
    findall(Name,
            ( member(#node{predicate:Index, sites:[_|_]}, Nodes),
              program_predicate(Program, Index, #predicate{indicator:_:Name/_})
            ),
            Repeated),
    sort(Repeated, Marks).
possible_marks(Module, Seed, Marks) :-
    ( Seed mod 10 =:= 0 -> Budget is Seed mod 700, Options = [budget(Budget)] ; Options = [] ),
    messages_of(occurs_check_sites(Module:p1(+, +, -), Sites, Options), _),
    findall(Name, ( member(Site, Sites), get_dict(predicate, Site, _:Name/_) ), Repeated),
    sort(Repeated, Marks).

:- meta_predicate with_program(+, +, +, -, 0).

with_program(Use, Clauses, Marks, Module, Goal) :-
    gensym(assigning_program_, Module),
    findall(Clause, ( member(Clause, Clauses) ; support_clause(Use, Marks, Clause) ), All),
    current_prolog_flag(optimise_unify, Old),
    setup_call_cleanup(set_prolog_flag(optimise_unify, false),
                       forall(member(Clause, All), assertz(Module:Clause)),
                       set_prolog_flag(optimise_unify, Old)),
    findall(Module:Name/Arity, current_predicate(Module:Name/Arity), Predicates),
    compile_predicates(Predicates),
    once(Goal).

support_clause(run, Marks, (Mark :- assertz(assigning_programs:reached(Mark)), fail)) :-
    member(Mark, Marks).
support_clause(analysis, Marks, (Mark :- X = f(X))) :-
    member(Mark, Marks).
support_clause(run, _, (finite(T) :- acyclic_term(T), terms:term_size(T, Size), Size < 200, !)).
support_clause(run, _, (finite(_) :- throw(too_large))).
support_clause(analysis, _, finite(_)).
% This is the check of an assignment, which keeps an unbound value in its own cell.
support_clause(run, _, (assign(T, Value) :- setarg(1, T, Cell), Cell = Value, finite(T))).
support_clause(analysis, _, (assign(T, Value) :- setarg(1, T, Value))).
support_clause(_, _, hold(_)).
support_clause(_, _, inside(T, T)).
support_clause(_, _, (inside(T, Part) :- compound(T), arg(_, T, Argument), inside(Argument, Part))).
support_clause(_, _, (twice(G, A, B) :- call(G, A, _), call(G, B, _))).
support_clause(_, _, two).
support_clause(_, _, two).

% A predicate calls only those with higher numbers. A program uses few kinds of assignment, or else
% nothing would be known of most terms.

random_clauses(Clauses) :-
    findall(Kind, clause(template(assignment(Kind), _), true), All),
    findall(assignment(Kind), ( between(1, 2, _), random_member(Kind, All) ), Assignments),
    random_member(Extra, [build, build, control, global, delay]),
    append([Assignments, [Extra, build, build, build, control, call, call, probe, probe]], Groups),
    findall(Clause,
            ( between(1, 4, Number),
              random_between(1, 2, Count),
              between(1, Count, _),
              random_clause(Number, Groups, Clause)
            ),
            Clauses).

random_clause(Number, Groups, (Head :- Body)) :-
    length(Variables, 5),
    Variables = [A, B, C|_],
    atom_concat(p, Number, Name),
    random_member(Arguments, [[A, B, C], [A, B, C], [A, B, C], [A, B, A], [f(A, B), C, _]]),
    Head =.. [Name|Arguments],
    random_between(2, 6, Length),
    Scope = scope(Number, Groups, Variables, 2),
    goals(Length, Scope, Goals),
    filled(Scope, (Goals, $probe, $probe), Body).

goals(1, Scope, Goal) =>
    filled(Scope, $goal, Goal).
goals(Length, Scope, Goals) =>
    Goals = (First, Rest),
    goals(1, Scope, First),
    Fewer is Length - 1,
    goals(Fewer, Scope, Rest).

filled(Scope, Template, Term) :-
    mapsubterms(slot(Scope), Template, Term).

slot(Scope, Slot, Term) :-
    subsumes_term($(_), Slot),
    Slot = $(Name),
    slot_term(Name, Scope, Term).

slot_term(var, scope(_, _, Variables, _), Term) =>
    random_member(Term, Variables).
slot_term(mark, _, Mark) =>
    flag(marks, Last, Last + 1),
    Number is Last + 1,
    atom_concat(mark_, Number, Mark).
slot_term(callee, scope(Caller, _, _, _), Name) =>
    Least is Caller + 1,
    random_between(Least, 4, Number),
    atom_concat(p, Number, Name).
slot_term(closure, Scope, Closure) =>
    filled(Scope, [$callee, $term], Parts),
    Closure =.. Parts.
slot_term(direct, Scope, Goal) =>
    filled(Scope, [$callee, $term, $var, $var], Parts),
    Goal =.. Parts.
slot_term(goal, scope(Number, Groups, Variables, Depth), Goal) =>
    random_member(Wanted, Groups),
    (   ( Wanted == call, Number == 4 ; memberchk(Wanted, [control, delay]), Depth == 0 )
    ->  Group = build
    ;   Group = Wanted
    ),
    Less is Depth - 1,
    slot_term(Group, scope(Number, Groups, Variables, Less), Goal).
slot_term(Group, Scope, Term) =>
    findall(Template, template(Group, Template), Templates),
    random_member(Chosen, Templates),
    filled(Scope, Chosen, Term).

template(term, $var).
template(term, $var).
template(term, $var).
template(term, g($var)).
template(term, f($var, $var)).
template(term, f(a, $var)).
template(term, $ground).

template(ground, a).
template(ground, g(b)).
template(ground, f(a, g(a))).

template(build, ($var = $term -> true ; true)).
template(build, ($var = $ground -> true ; true)).
template(build, (f($var, $var) = $var -> true ; true)).
template(build, (inside($var, $var) ; true)).
template(build, (copy_term($var, $var) -> true ; true)).
template(build, (ground($var) ; true)).
template(build, $var = $term).

template(control, two).
template(control, ($goal, $goal ; $goal, $probe)).
template(control, ($goal, $goal, fail ; true)).
template(control, \+ \+ ($goal, $goal)).
template(control, ($goal -> $goal ; $goal)).
template(control, forall(two, ($probe, $goal, $goal ; true))).
template(control, findall(a, ($goal, $goal), _)).
template(control, catch(($goal, $goal, throw(ball)), ball, $probe)).

template(call, ($direct ; true)).
template(call, $direct).
template(call, (twice($closure, $var, $var) ; true)).
template(call, forall(two, ($direct ; true))).

template(global, b_setval(key, $term)).
template(global, (b_getval(key, $var) ; true)).
template(global, (b_getval(key, T), compound(T), assign(T, $term) ; true)).
template(global, (b_getval(key, T), compound(T), nb_setarg(1, T, g($var)), finite(T) ; true)).

template(delay, freeze($var, ($probe, $goal ; true))).
template(delay, (freeze(V, ($probe, $goal ; true)), $goal, V = a)).

template(assignment(ground), (inside($var, T), compound(T) -> setarg(1, T, $ground) ; true)).
template(assignment(ground), (T = $var, compound(T) -> setarg(1, T, $ground) ; true)).
template(assignment(term), (T = $var, compound(T) -> assign(T, $term) ; true)).
template(assignment(term), ($var = f(_, T), compound(T), assign(T, $term) ; true)).
template(assignment(unbound),
         (T = $var, compound(T), hold(V), ( setarg(1, T, V), fail ; $var = g(V) ) ; true)).
template(assignment(lasting), (T = $var, compound(T) -> nb_setarg(1, T, $ground) ; true)).
template(assignment(counter), (T = $var, compound(T), ground(T) -> nb_setarg(1, T, c) ; true)).
template(assignment(copy),
         (T = $var, compound(T) -> nb_setarg(1, T, f($var, $var)), finite(T) ; true)).
template(assignment(any), (T = $var, compound(T) -> nb_setarg(1, T, $var), finite(T) ; true)).
template(assignment(link), (T = $var, compound(T) -> nb_linkarg(1, T, $term), finite(T) ; true)).

template(probe, ($test, $mark ; true)).

template(test, var($var)).
template(test, nonvar($var)).
template(test, \+ ground($var)).
template(test, (inside($var, V), var(V))).
template(test, (inside($var, V), var(V), inside($var, W), V == W)).
template(test, (T = $var, nonvar(T), T = f(L, R), inside(L, V), var(V), inside(R, W), V == W)).
template(test, (T = $var, nonvar(T), T = $ground)).
template(test, (T = $var, nonvar(T), ( T = f(P, _) ; T = g(P) ), nonvar(P), P = $ground)).
template(test, (T = $var, nonvar(T), ( T = f(P, _) ; T = g(P) ), nonvar(P), P = c)).
template(test, (ground($var), \+ ground($var))).
