:- module(test_mode_runs, []).
:- use_module(library(plunit)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(random), [maybe/1, random_member/2]).
:- use_module(library(sto)).
:- use_module('../examples/type_table', [type_row/4]).
:- use_module(support/small_programs, [small_programs/3]).
:- use_module(support/watched, [has_type/2, random_of_type/3, watched_run/5]).

% What the checks promise about runs, against a meta-interpreter.

% --- Random calls ---

% Mode may be an entry too. Outputs is `variable` or `linear`.
random_call(Outputs, Mode, Goal, Exits) :-
    Mode =.. [Name|Modes],
    random_member(Leaves, [[1, 2, 3], [X, Y], [X, Y, a], [f(X, a), f(b, X), Y]]),
    maplist(random_argument(Outputs, Leaves), Modes, Arguments),
    maplist(promise, Modes, Arguments, Exits),
    Goal =.. [Name|Arguments].

random_argument(_, Leaves, +Type, Term) => random_of_type(Leaves, Type, Term).
random_argument(_, Leaves, +, Term) => random_of_type(Leaves, ground, Term).
random_argument(_, Leaves, ?, Term) => random_of_type(Leaves, any, Term).
random_argument(linear, _, _, Term) => random_member(Term, [_, _, [_|_], s(_), [_, s(_)|_]]).
random_argument(variable, _, _, _) => true.

promise(-Type, Term, Exit) => Exit = has_type(Type, Term).
promise(-, Term, Exit) => Exit = has_type(ground, Term).
promise(_, _, Exit) => Exit = true.

random_mode(Choices, Head, Mode) :-
    copy_term(Head, Mode),
    term_variables(Mode, Arguments),
    maplist(random_one_of(Choices), Arguments).

random_one_of(Choices, Choice) :- random_member(Choice, Choices).

% --- Claims ---

% claim(Name, Module:Modes, Check, Outputs, Demand, WhetherOutputsHaveTheirTypes)
claim(well_moded, Entry, occurs_check_free(Entry, well_moded(_)), linear, nsto, false).
claim(nicely_moded, Entry, occurs_check_free(Entry, nicely_moded(_)), linear, nsto, false).
claim(strictly_moded, Entry, occurs_check_free(Entry, strictly_moded(_)), linear, nsto, false).
claim(ground_outputs, Mode, well_moded(Mode), linear, none, true).
claim(well_typed, Mode, well_typed(Mode), linear, none, true).
claim(unification_free, Mode, unification_free(Mode), variable, matching, false).

% Verdict is `kept` or broken(Goal, How), over some random calls.
runs_verdict(Name, Clauses, Mode, Count, Verdict) :-
    claim(Name, _, _, Outputs, Demand, Typed),
    (   between(1, Count, _),
        random_call(Outputs, Mode, Goal, Promises),
        (   Typed == true
        ->  Exits = Promises
        ;   Exits = []
        ),
        catch(watched_run(Clauses, Goal, Demand, maplist(call, Exits), broken(How)),
              thrown(_), fail)
    ->  Verdict = broken(Goal, How)
    ;   Verdict = kept
    ).

% Half the time the other predicates get some modes that hold, where inference would choose.
listed_modes(Name, program(Module, [_|Others], _), Modes) :-
    findall(Mode,
            ( memberchk(Name, [ground_outputs, well_typed, unification_free]),
              maybe(0.5),
              member(Other, Others),
              question(Name, [Other], Mode),
              claim(Name, Module:Mode, Check, _, _, _),
              call(Check)
            ),
            Modes).

trial(Name, Program, Mode, Result) :-
    Program = program(Module, _, Clauses),
    listed_modes(Name, Program, Listed),
    claim(Name, Module:[Mode|Listed], Check, _, _, _),
    (   call(Check)
    ->  runs_verdict(Name, Clauses, Mode, 8, Verdict),
        (   Verdict == kept
        ->  Result = proved
        ;   Result = wrong([Mode|Listed], Clauses, Verdict)
        )
    ;   maybe(0.4),
        runs_verdict(Name, Clauses, Mode, 2, broken(_, _))
    ->  Result = rightly_refused
    ;   Result = refused
    ).

question(Name, [Head|_], Mode) :-
    between(1, 4, _),
    (   memberchk(Name, [well_typed, unification_free])
    ->  random_mode([+, +any, +list, +nat, +list(nat), -, -any, -any, -list, -nat], Head, Mode)
    ;   random_mode([+, +, -, -, ?], Head, Mode)
    ).

% Many claims must be made, and the interpreter must catch many programs that get none.
wrong_claims(Name, Style, Count, Wrong) :-
    small_programs(Style, Count, Programs),
    findall(Result,
            ( member(Program, Programs),
              arg(2, Program, Heads),
              question(Name, Heads, Mode),
              trial(Name, Program, Mode, Result)
            ),
            Results),
    aggregate_all(count, member(proved, Results), Proved),
    aggregate_all(count, member(rightly_refused, Results), Caught),
    assertion(Proved >= Count/4),
    assertion(Caught > 0),
    findall(Each, ( member(Each, Results), Each = wrong(_, _, _) ), Wrong).

:- begin_tests(claims_on_random_programs, [setup(set_random(seed(1992)))]).

test(no_run_contradicts_a_claim,
     [forall(( claim(Name, _, _, _, _, _), member(Style, [pure, real]) )), Wrong == []]) :-
    wrong_claims(Name, Style, 100, Wrong).

:- end_tests(claims_on_random_programs).

% --- The textbook ---

textbook(Clauses) :-
    findall((Head :- Body),
            ( current_predicate(_, textbook:Head),
              \+ predicate_property(textbook:Head, imported_from(_)),
              clause(textbook:Head, Body)
            ),
            Clauses).

:- begin_tests(unification_free_textbook, [setup(set_random(seed(1993)))]).

test(typed_calls_need_only_matching, forall(type_row(_, [Mode|_], [yes, _], _))) :-
    matching_serves(typed, Mode).

test(ground_calls_need_only_matching, forall(type_row(_, [Mode|_], [_, yes], _))) :-
    matching_serves(ground, Mode).

test(the_interpreter_sees_unification,
     [forall(needs_unification(Goal)), true(Outcome = broken(_))]) :-
    textbook(Clauses),
    watched_run(Clauses, Goal, matching, true, Outcome).

needs_unification(palindrome([f(_, a), f(b, _)])).
needs_unification(element(f(_, a), [f(b, _)])).
needs_unification(curry([f-((a->_)->c), g-(_->b)], app(var(f), var(g)), _)).

matching_serves(Prepare, Mode) :-
    textbook(Clauses),
    findall(Outcome,
            ( between(1, 40, _),
              random_call(variable, Mode, Goal, _),
              prepare(Prepare, Mode, Goal),
              watched_run(Clauses, Goal, matching, true, Outcome)
            ),
            Outcomes),
    assertion(\+ memberchk(broken(_), Outcomes)),
    assertion(( member(kept(Unifications, _), Outcomes), Unifications > 1 )).

prepare(typed, _, _).
prepare(ground, Mode, Goal) :-
    findall(Position, arg(Position, Mode, +_), Positions),
    maplist(argument_of(Goal), Positions, Inputs),
    term_variables(Inputs, Variables),
    maplist(random_one_of([1, 2]), Variables).

argument_of(Goal, Position, Argument) :- arg(Position, Goal, Argument).

:- end_tests(unification_free_textbook).
