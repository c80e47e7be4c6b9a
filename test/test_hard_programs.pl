:- module(test_hard_programs, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module(library(sto)).
:- use_module(support/programs, [load_program/2, messages_of/2]).
:- use_module(support/terms, [in_thread/2, small_c_stack/1]).

% Clauses of extreme shapes, judged in a thread with a small C stack. In each, p(-) can reach the
% one unification that closes a cycle, and p(+) cannot close it.

times(Count, Format) :-
    (sub_atom(Format, _, _, _, '~d') -> Arguments = [N] ; Arguments = []),
    forall(between(1, Count, N), format(Format, Arguments)).

shape(deep_last_argument) :-
    format("p(X) :- same(X, "), times(2000, 'f(a,'), format("X"), times(2000, ')'), format(").").
shape(deep_first_argument) :-
    format("p(X) :- same(X, "), times(2000, 'f('), format("X"), times(2000, ',a)'), format(").").
shape(long_list) :-
    format("p(X) :- same(X, ["), times(50_000, '~d,'), format("X]).").
shape(wide_term) :-
    format("p(X) :- same(X, f("), times(20_000, '~d,'), format("X)).").
shape(many_variables) :-
    format("p(X) :- any(["), times(2000, '_,'), format("_]), same(X, f(X)).").
shape(long_body) :-
    format("p(X) :- "), times(5000, 'any(X), '), format("same(X, f(X)).").
shape(long_disjunction) :-
    format("p(X) :- ( "), times(2000, 'X = ~d ; '), format("same(X, f(X)) ).").
shape(long_cascade) :-
    format("p(X) :- ( "), times(2000, 'X == ~d -> true ; '), format("same(X, f(X)) ).").
shape(many_branches_in_a_row) :-
    format("p(X) :- "), times(200, '( any(X) ; X == ~d ), '), format("same(X, f(X)).").
shape(left_nested_conjunction) :-
    format("p(X) :- "), times(1000, '('), format("any(X)"), times(1000, ', any(X))'),
    format(", same(X, f(X)).").
shape(nested_control) :-
    nested(15, '\\+ \\+ once(').
shape(nested_control_in_a_chain) :-
    format("p(X) :- q1(X).~nq9(X) :- same(X, f(X)), throw(cycle).~n"),
    forall(member(N-Depth, [1-3, 2-3, 3-10, 4-10, 5-10, 6-28, 7-28, 8-28]),
           ( succ(N, M),
             format("q~d(X) :- ", [N]), times(Depth, '\\+ (any(X), '), format("q~d(X)", [M]),
             times(Depth, ')'), format(", fail.~n")
           )).
shape(many_sharing_variables) :-
    format("p(X) :- same(X, f("), times(300, 'V~d,'), format("a)), any(["), times(300, 'V~d,'),
    format("a]), same(V1, f(X)).").
shape(many_arguments) :-
    format("p(X) :- q("), times(500, '_,'), format("X).~nq("), times(500, '_,'),
    format("X) :- same(X, f(X)).").
shape(long_grammar_rule) :-
    format("p(X) :- r(X, _, _).~nr(X) --> "), times(300, '[~d], e, '),
    format("{ same(X, f(X)) }.~ne --> [].").
shape(long_recursive_ring) :-
    format("p(X) :- q1(X).~n"), chain(2000), format("q2001(X) :- same(X, f(X)) ; X == a, q1(b).").
shape(many_clauses) :-
    times(20_000, 'p(~d).~n'), format("p(X) :- same(X, f(X)).").
shape(long_call_chain) :-
    format("p(X) :- q1(X).~n"), chain(5000), format("q5001(X) :- same(X, f(X)).").

% These are past the limit on the nesting of goals, where the answer is coarse but still sound.
too_deep(negation) :- nested(500, '\\+ \\+ (').
too_deep(meta_calls) :- nested(500, 'once(').
too_deep(conditions) :- nested(500, '(X == a -> true ; true -> ').

nested(Depth, Opening) :-
    format("p(X) :- "), times(Depth, Opening), format("same(X, f(X))"), times(Depth, ')'),
    format(".").

chain(Length) :-
    forall((between(1, Length, N), succ(N, M)), format("q~d(X) :- q~d(X).~n", [N, M])).

each(Kind, Writer) :-
    Writer =.. [Kind, _],
    clause(Writer, _).

load_shape(Writer, Directive, Module) :-
    with_output_to(string(Text), ( format("~w~nany(_).~nsame(X, X).~n", [Directive]), Writer )),
    load_program(Text, Module).

% p(-) gives an answer that is unbound or cyclic, or throws, only once it has closed the cycle.
closes_no_cycle(Module) :-
    catch(forall(Module:p(X), (nonvar(X), acyclic_term(X))), cycle, fail).

tightly(Goal) :-
    small_c_stack(Small),
    in_thread(call_with_time_limit(300, Goal), [Small]).

:- begin_tests(hard_programs).

test(only_the_open_call_has_a_site, forall(each(shape, Shape))) :-
    load_shape(Shape, '', Module),
    tightly(( occurs_check_sites(Module:p(-), Sites),
              member(Site, Sites),
              get_dict(predicate, Site, Module:same/2)
            )),
    tightly(occurs_check_sites(Module:p(+), [])).
test(no_false_proof_is_found, forall((each(shape, Shape) ; each(too_deep, Shape)))) :-
    load_shape(Shape, '', Module),
    \+ closes_no_cycle(Module),
    \+ tightly(occurs_check_free(Module:p(-))),
    tightly(mode_violations(well_moded, Module:p(-), [_|_])),
    (   Shape == shape(nested_control_in_a_chain)       % This one never gives an answer.
    ->  tightly(mode_violations(well_typed, Module:p(-ground), []))
    ;   tightly(mode_violations(well_typed, Module:p(-ground), [_|_]))
    ).
test(the_directive_prevents_the_cycle, forall((each(shape, Shape) ; each(too_deep, Shape)))) :-
    messages_of(load_shape(Shape, ':- sound_unification.', Module), Messages),
    \+ memberchk(message(error, _, _), Messages),
    tightly(closes_no_cycle(Module)),
    \+ call(Module:same, Y, f(Y)).

:- end_tests(hard_programs).
