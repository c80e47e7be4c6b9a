% Prints the outcome of each query. The arguments are a flag, its value, and whether the flag is set
% `before` or `after` the library and the program are loaded.
:- module(client, []).

query(( sto(X), \+ unify_with_occurs_check(X, f(X)), X = f(Y, Y) )).
query(( sto_dif:dif(X, Y), X = f(Y) )).
query(( sto_dif:when(?=(X, Y), Z = woken), X = f(Y), Z == woken )).
query(moding(program:app(+, +, -))).
query(moding(program:app(+, maybe, -))).
query(term_type(program:pair(A), [A-A])).
query(accept_cycles(program:recall/1)).
query(well_moded(program:qs(+, -))).
query(nicely_moded(program:qs(+, -))).
query(strictly_moded(program:qs(+, -))).
query(simply_moded(program:qs(+, -))).
query(heads_input_linear(program:qs(+, -))).
query(heads_output_linear(program:qs(+, -))).
query(heads_input_safe(program:app(+list, +list, -list))).
query(well_typed(program:size(+tree(ground), -ground))).
query(unification_free(program:app(+list, +list, -list))).
query(mode_violations(well_moded, program:typed(+, +, -), _)).
query(mode_violations(well_typed, program:size(+list, -ground), _)).
query(infer_modes(well_moded, program:split(+, _, _, _), _)).
query(occurs_check_free(program:knot(-))).
query(occurs_check_free(program:qs(+, -), _)).
query(occurs_check_free(program:tokens(-, +, -), _)).
query(occurs_check_free(program:missing(-), _)).
query(occurs_check_sites(program:[knot(-), tie_all(?, ?), pick(?, ?), tokens(?, ?, ?)], _)).
query(occurs_check_sites(program:[typed(+, [], -), knot(-)], _, [confirm(true)])).
query(list_occurs_checks).
query(list_occurs_checks([iso(true)])).
query(call_nsto(program:qs([2, 1], _))).
query(call_nsto(program:typed(lam(x, app(var(x), var(x))), [], _))).
query(subject_to_occurs_check(f(X, a), f(g(X), b))).
query(subject_to_occurs_check(f(X, Y), f(g(Y), g(X)), [witness(_)])).
query(martelli_montanari([f(X, Y) = f(Y, g(X))], _, _)).
query(solvable_by_matching(f(X, X), f(Y, g(Y)))).
query(solvable_by_iterated_matching(f(_, a), f(b, _))).

main :-
    current_prolog_flag(argv, [Flag, Value, When]),
    set_if(When == before, Flag, Value),
    use_module(library(sto)),
    use_module(library(sto/dif), []),
    use_module(library(sto/eager), []),
    use_module(program, []),
    set_if(When == after, Flag, Value),
    forall(query(Query), show(Query, Flag, Value)),
    writeln(done).

set_if(Condition, Flag, Value) :-
    (   Condition
    ->  set_prolog_flag(Flag, Value)
    ;   true
    ).

% The user's flag must hold after each answer, and at the end.
show(Query, Flag, Value) :-
    catch(forall(Query, ( show_flag(Flag, Value), show_answer(Query) )),
          Ball,
          print_message(warning, Ball)),
    show_flag(Flag, Value).

show_flag(Flag, Value) :-
    (   current_prolog_flag(Flag, Value)
    ->  true
    ;   writeln(flag_was_changed)
    ).

% Clause references differ from run to run.
show_answer(Query) :-
    copy_term(Query, Copy, Goals),
    numbervars(Copy-Goals, 0, _),
    write_term(Copy-Goals, [quoted(true), numbervars(true), blobs(portray)]),
    nl.

user:portray(Ref) :-
    blob(Ref, clause),
    write(ref).
