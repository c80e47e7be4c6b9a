:- module(random_templates,
          [ template/2,                 % ?Group, ?Template
            support_clause/2            % ?Feature, ?Clause
          ]).

/** <module> The goals that random programs are made of

Each `$Slot` is filled by goals.pl. A plain variable is local to its template. A template that stands
twice is picked twice as often.
*/

:- style_check(-singleton).

%!  template(?Group:atom, ?Template) is nondet.
%
%   Group is a feature that a program may have, or a part that other templates ask for.

template(unification, $new = $built).
template(unification, $new = $built).
template(unification, $old = $pattern).
template(unification, $old = $pattern).
template(unification, $old = $old).
template(unification, $old = $old).
template(unification, $var = $compound).
template(unification, $term = $term).
template(unification, $compound = $compound).
template(unification, $old = $ground).

template(control, ($goal ; $goal)).
template(control, ($goals ; $goals)).
template(control, ($test -> $goals ; $goals)).
template(control, ($goal -> $goal ; $goal)).
template(control, ($test -> $goal ; $test -> $goal ; $goal)).
template(control, ($goal *-> $goal ; $goal)).
template(control, ($goal -> $goal)).
template(control, ($goal, ! ; $goal)).
template(control, ($goals, fail ; true)).
template(control, \+ \+ $goals).
template(control, \+ $goal).
template(control, once($goals)).
template(control, ignore($goals)).
template(control, forall($goal, $goal)).
template(control, call($goals)).
template(control, $test).
template(control, !).
template(control, write($mark)).

template(test, var($old)).
template(test, var($old)).
template(test, nonvar($old)).
template(test, nonvar($old)).
template(test, compound($old)).
template(test, atomic($old)).
template(test, atom($old)).
template(test, ground($old)).
template(test, is_list($old)).
template(test, $old == $old).
template(test, $old == $term).
template(test, $old \== $old).
template(test, $old \= $term).
template(test, $old =@= $old).
template(test, subsumes_term($term, $old)).

% Each of these closes a cycle just if something holds that an analysis might deny.
template(probe, $old = $built).
template(probe, $old = $old).
template(probe, $old = $knot).
template(probe, $old = $knot).
template(probe, (term_variables($old, Vs), member(V, Vs), V = f($old))).
template(probe, (term_variables($old, Vs), member(V, Vs), V = f($old))).
template(probe, (term_variables($old, [V|_]), V = f($old))).
template(probe, (term_variables($old, [V|_]), V = f(V))).
template(probe, ($old = $pair(A, B), term_variables(A, [V|_]), V = f(B))).
template(probe, ($old = $pair(A, B), term_variables(B, [V|_]), V = f(A))).
template(probe, ($old = $pair(A, _), A = f($old))).
template(probe, ($old = $pair(_, B), B = f($old))).
template(probe, ($test, V = f(V))).

template(builtins, arg($index, $compound, $out)).
template(builtins, arg($new, $compound, $out)).
template(builtins, ($is(T, old), compound(T), arg($index, T, $out))).
template(builtins, $compound =.. $out).
template(builtins, $compound =.. [_|$out]).
template(builtins, $out =.. [g, $term, $term]).
template(builtins, functor($out, g, 2)).
template(builtins, functor($compound, $out, $new)).
template(builtins, compound_name_arguments($out, g, $list)).
template(builtins, compound_name_arguments($compound, _, $out)).
template(builtins, copy_term($term, $out)).
template(builtins, copy_term($compound, $compound)).
template(builtins, copy_term_nat($old, $out)).
template(builtins, duplicate_term($term, $out)).
template(builtins, term_variables($term, $out)).
template(builtins, term_variables($term, $out, $out)).
template(builtins, unify_with_occurs_check($term, $term)).
template(builtins, unify_with_occurs_check($old, $old)).
template(builtins, $term \= $term).
template(builtins, ?=($term, $term)).
template(builtins, (unifiable($term, $term, _) -> write($mark) ; true)).
template(builtins, length($out, $index)).
template(builtins, length($list, $out)).
template(builtins, sort($list, $out)).
template(builtins, msort($list, $out)).
template(builtins, sort(0, @>=, $list, $out)).
template(builtins, keysort([b- $term, a- $term], $out)).
template(builtins, memberchk($term, $list)).
template(builtins, atom_to_term('g(A,A)', $out, $out)).
template(builtins, term_to_atom($new, 'g(A,f(A))')).
template(builtins, format(codes($out, $var), "a", [])).
template(builtins, $out is 0 + 1).
template(builtins, between(1, 2, $out)).
template(builtins, numbervars($old, 0, _)).
template(builtins, (dict_pairs(D, t, [k- $term, j- $term]), get_dict(k, D, $out))).
template(builtins, (dict_pairs(D, t, [k- $term]), put_dict(j, D, $term, E), dict_pairs(E, _, $out))).
template(builtins, (dict_pairs(D, t, [k- $term]), dict_pairs(E, t, [k- $term]), D :< E)).

template(library, member($term, $list)).
template(library, member($new, $list)).
template(library, append($list, $term, $out)).
template(library, append($out, $out, $list)).
template(library, append([$list, $list], $out)).
template(library, select($term, $list, $out)).
template(library, selectchk($term, $list, $out)).
template(library, select($term, $list, $term, $out)).
template(library, nth1($index, $list, $out)).
template(library, nth0($new, $list, $out, $out)).
template(library, last($list, $out)).
template(library, reverse($list, $out)).
template(library, permutation($list, $out)).
template(library, flatten($list, $out)).
template(library, delete($list, $term, $out)).
template(library, subtract($list, $list, $out)).
template(library, union($list, $list, $out)).
template(library, nextto($term, $term, $list)).
template(library, pairs_keys_values($out, [$term, $term], [$term, $term])).
template(library, pairs_values([a- $term, b- $term], $out)).
template(library, option(k($term), [k($term)])).
template(library, (list_to_assoc([a- $term, b- $term], A), get_assoc(a, A, $out))).
template(library, (empty_assoc(E), put_assoc(a, E, $term, A), assoc_to_values(A, $out))).
template(library, (list_to_rbtree([a- $term, b- $term], T), rb_lookup(b, $out, T))).
template(library, sub_term($out, $term)).

template(solutions, findall($term, $goals, $out)).
template(solutions, findall($old, $goal, [$out|_])).
template(solutions, findall($term, $goal, $out, $var)).
template(solutions, ($is(G, goal), findall($term, call(G), $out))).
template(solutions, bagof($term, $goal, $out)).
template(solutions, bagof($term, $old ^ $goal, $out)).
template(solutions, bagof($term, ($goal ; $goal), [$out, $out])).
template(solutions, setof($term, $goal, $out)).
template(solutions, aggregate_all(bag($term), $goal, $out)).
template(solutions, aggregate_all(count, $goal, $out)).

template(closures, call($closure(1), $term)).
template(closures, call($closure(2), $term, $out)).
template(closures, maplist($closure(1), $list)).
template(closures, maplist($closure(2), $list, $out)).
template(closures, foldl($closure(3), $list, $term, $out)).
template(closures, include($closure(1), $list, $out)).
template(closures, exclude($closure(1), $list, $out)).
template(closures, twice($closure(2), $term, $out)).
template(closures, each($list, $closure(1))).

template(built_goals, ($is(G, goal), call(G))).
template(built_goals, ($is(G, closure(1)), call(G, $term))).
template(built_goals, ($is(G, closure(2)), maplist(G, $list, $out))).
template(built_goals, (G =.. [=, $term, $term], call(G))).
template(built_goals, (member(G, [$goal, $goal]), call(G))).

template(database, assertz($fact)).
template(database, ($is(F, fact), assertz(F), $fact)).
template(database, (asserta($fact), $fact)).
template(database, (assertz($rule), $fact)).
template(database, $fact).
template(database, $fact).
template(database, retract($fact)).
template(database, retractall($fact)).
template(database, clause($fact, true)).
template(database, (clause($fact, B), call(B))).
template(database, clause($call, true)).

template(exceptions, catch(($goal, throw(ball($term))), ball($term), $goal)).
template(exceptions, catch(throw(ball($compound)), ball($compound), true)).
template(exceptions, catch(catch(throw(ball($term)), ball($term), $goal), _, write($mark))).
template(exceptions, catch($goals, ball($out), $goal)).
template(exceptions, catch($goals, $new, true)).
template(exceptions, catch($goals, error(_, _), $goal)).
template(exceptions, ($test -> throw(ball($term)) ; true)).
template(exceptions, setup_call_cleanup($goal, once($goal), write($mark))).

template(globals, b_setval($key, $term)).
template(globals, b_setval($key, $built)).
template(globals, b_getval($key, $out)).
template(globals, b_getval($key, $new)).
template(globals, nb_setval($key, $compound)).
template(globals, nb_getval($key, $out)).
template(globals, (b_setval(first, $term), $goal, b_getval(first, $out))).

template(coroutines, freeze($old, $goal)).
template(coroutines, freeze($var, $goals)).
template(coroutines, freeze($old, write($mark))).
template(coroutines, (freeze(V, $goal), $goal, V = a)).
template(coroutines, (freeze(V, $probe), $goal, V = a)).
template(coroutines, ($is(V, old), freeze(V, $probe), $call)).
template(coroutines, when(ground($old), $goal)).
template(coroutines, dif($old, $term)).
template(coroutines, ($is(V, old), var(V) -> put_attr(V, random_label, $term) ; true)).
template(coroutines, (get_attr($old, random_label, $out) -> true ; true)).

template(assignment, ($is(T, old), compound(T) -> setarg(1, T, $term) ; true)).
template(assignment, ($is(T, new), T = $pair(a, a), $new = T, setarg($index, T, $term))).
template(assignment, ($is(T, old), compound(T) -> nb_setarg(1, T, $compound) ; true)).
template(assignment, ($is(T, old), compound(T), ground(T) -> setarg(1, T, $ground) ; true)).
template(assignment, ($is(T, new), T = $pair(a, a), nb_setarg($index, T, $var))).

template(events, event($mark)).
template(events, (event($mark), $call)).
template(events, (event($mark), $call, $probe, $probe)).
template(events, ($call, event($mark), $goal)).

template(negation, tnot($call)).
template(negation, not_exists($goal)).

template(grammars, phrase($nonterminal, $list, $out)).
template(grammars, phrase($nonterminal, $var, $var)).
template(grammars, phrase($nonterminal, $out)).
template(grammars, phrase($grammar, $var, $out)).

template(grammar, []).
template(grammar, [$term]).
template(grammar, [$term]).
template(grammar, [$term, $term]).
template(grammar, $nonterminal).
template(grammar, ($grammar, $grammar)).
template(grammar, ($grammar, $nonterminal)).
template(grammar, ($grammar ; $grammar)).
template(grammar, ([$term] -> $grammar ; $grammar)).
template(grammar, ($grammar, !)).
template(grammar, (\+ [$term], $grammar)).
template(grammar, ({$goal}, $grammar)).
template(grammar, ($grammar, {$probe})).
template(grammar, call($closure(2))).

%!  support_clause(?Feature:atom, ?Clause) is nondet.
%
%   The templates of Feature need Clause in the program.

support_clause(closures, (:- meta_predicate(twice(2, ?, ?)))).
support_clause(closures, (twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z))).
support_clause(closures, each([], _)).
support_clause(closures, (each([X|Xs], G) :- call(G, X), each(Xs, G))).
support_clause(database, (:- dynamic(d/2))).
