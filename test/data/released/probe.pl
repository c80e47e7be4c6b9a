% Calls the predicates of program.pl from outside, once that is loaded. probe/0 prints a term
% Case-Outcome for each case. Outcome is what became of a cycle: `made`, `failed` or `raised`. It is
% `wrong` if the case does not unify finite terms as it should.

case(Route, A, B, route(Route, A, B)) :-
    clause(program:route(Route, _, _), _).
case(static, A, B, same(A, B)).
case(library_call, A, B, library_call(A, B)).
case(moved, A, B, moved(box(A), B)).
case(dynamic_fact, A, B, twin(A, B)).
case(dynamic_rule, A, B, dynamic_rule(A, B)).
case(thread_local, A, B, local(A, B)).
case(tabled, A, B, tabled(A, B)).
case(guard, A, B, matched(box(_), A, B)).
case(grammar, A, B, grammar(A, [B], _)).
case(term_expansion, A, B, term_expansion(equal(A, B), _)).

probe :-
    assertz(program:local(X, X)),
    forall(case(Case, A, B, Goal), report(Case, outcome(A, B, program:Goal))),
    forall(program:outcome(Case, Outcome), report(Case, =(Outcome))).

report(Case, Closure) :-
    call(Closure, Outcome),
    format("~q.~n", [Case-Outcome]).

outcome(A, B, Goal, Outcome) :-
    (   \+ \+ ( B = f(_), Goal ),
        \+ ( A-B = a-b, Goal )
    ->  B = f(A),
        catch(( Goal -> Outcome = made ; Outcome = failed ),
              error(occurs_check(_, _), _),
              Outcome = raised),
        current_prolog_flag(occurs_check, false)
    ;   Outcome = wrong
    ).

% What else the stored file must have kept.
kept :-
    program:pinned(f(a), _),
    \+ program:pinned(_, b),
    predicate_property(program:local(_, _), thread_local),
    use_module(library(sto), []),
    sto:well_typed(program:same(+colour, -colour)),
    sto_declarations:declared_moding(program, same(+colour, -colour)),
    sto_declarations:accepts_cycles(program:twin/2).
