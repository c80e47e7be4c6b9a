% A program written against version 0.1.0. It uses each export, option and dict key of that version.
% main/0 prints each use that no longer holds, and then fails.

:- module(client, []).
:- use_module(library(sto),
              [ sto/1, moding/1, well_moded/1, nicely_moded/1, strictly_moded/1, simply_moded/1,
                heads_input_linear/1, heads_output_linear/1, mode_violations/3, infer_modes/3,
                term_type/2, well_typed/1, heads_input_safe/1, unification_free/1, occurs_check_free/1,
                occurs_check_free/2, occurs_check_sites/2, occurs_check_sites/3, list_occurs_checks/0,
                list_occurs_checks/1, accept_cycles/1, sound_unification/0, sound_unification/1,
                placed_checks/2, list_placed_checks/0, list_placed_checks/1, with_occurs_check/1,
                subject_to_occurs_check/2, subject_to_occurs_check/3, martelli_montanari/3,
                solvable_by_matching/2, solvable_by_iterated_matching/2
              ]).
:- use_module(library(lists), [member/2]).

:- term_type(tree(T), [leaf, fork(tree(T), T, tree(T))]).
:- moding([app(+, +, -), root(+tree(ground), -ground)]).
:- accept_cycles(ring/1).

app([], List, List).
app([X|Xs], List, [X|Rest]) :- app(Xs, List, Rest).

root(fork(_, X, _), X).
same(X, X).
knot(X) :- X = f(X).
ring(X) :- X = [a|X].
clash(X) :- g(X, a) = g(f(X), b).
early(X) :- app(_, [], X).
outer(X) :- inner(X).
inner(X) :- app(_, [], X).
in_library(X) :- member(X, [f(X)]).
in_built_in(X) :- arg(1, g(f(X)), X).
unknown(Goal) :- call(Goal).
untyped(X, Y) :- root(X, Y).
hidden_sum(X) :- sum_list([_], X).

:- dynamic stored/2.
from_store(X) :- stored(X, f(X)).

main :-
    findall(Name, ( clause(use(Name), _), \+ catch(use(Name), Error, shown(Error)) ), Broken),
    forall(member(Name, Broken), format(user_error, "No longer holds: ~q~n", [Name])),
    Broken == [].

shown(Error) :-
    print_message(error, Error),
    fail.

use(constraint) :- sto(X), \+ X = f(X), X = g(Y), \+ Y = h(Y), copy_term(Y, Z, [Goal]), Goal = _:sto(Z).
use(mode_properties) :-
    Mode = app(+, +, -),
    well_moded(Mode), nicely_moded(Mode), strictly_moded(Mode), simply_moded([Mode]),
    heads_input_linear(Mode), heads_output_linear(Mode),
    \+ heads_input_linear(same(+, +)), \+ well_moded(same(-, -)).
use(type_properties) :-
    Mode = app(+list, +list, -list),
    well_typed(Mode), heads_input_safe(Mode), unification_free(Mode),
    \+ well_typed(app(+list, +any, -list)).
use(inferred_modes) :-
    findall(Mode, ( infer_modes(well_moded, same(+, _), Modes), member(Mode, Modes) ), Found),
    memberchk(same(+, -), Found).
use(violation) :-
    mode_violations(well_moded, early(-), [Violation|_]),
    _{ property:well_moded, reason:input_not_ground, message:Message, predicate:client:early/1,
       mode:early(-), clause:1, where:body, goal:_, variable:_, argument:1, term:_,
       call_mode:app(+, +, -)
     } :< Violation,
    string(Message),
    is_placed(Violation, "_").
use(violation_of_a_type) :-
    mode_violations(well_typed, untyped(+list, -ground), [Violation|_]),
    _{wanted:tree(ground), known:_} :< Violation.
use(violation_in_a_callee) :- violation_has(well_moded, outer(-), caller).
use(violation_in_a_library) :- violation_has(well_moded, hidden_sum(-), cause).
use(violation_that_cannot_be_judged) :- violation_has(well_moded, unknown(+), detail).
use(proofs) :-
    occurs_check_free([app(+, +, -), same(+, ?)]),
    occurs_check_free(app(+, +, -), well_moded(_)),
    occurs_check_free(app(-, -, -), nicely_moded(_)),
    occurs_check_free((same(X, a), same(X, X)), sharing),
    \+ occurs_check_free(same(?, ?)).
use(site) :-
    occurs_check_sites(knot(-), [Site]),
    _{ predicate:client:knot/1, clause:1, where:body, certainty:always, path:[client:knot/1],
       goal:_, variables:['X'], kind:body_unification, reason:none
     } :< Site,
    is_placed(Site, "X = f(X)").
use(site_in_a_head) :- has_site(same(?, ?), _{kind:head_unification, where:head, certainty:maybe}).
use(site_in_a_library) :- has_site(in_library(-), _{kind:library_call, reason:inside(_)}).
use(site_in_a_built_in) :- has_site(in_built_in(-), _{kind:builtin_call, reason:none}).
use(site_of_a_dynamic_call) :-
    has_site(from_store(-), _{kind:dynamic_call, reason:dynamic(client:stored/2)}).
use(site_of_an_unknown_goal) :- has_site(unknown(?), _{kind:unknown_goal, reason:variable_goal}).
use(budget) :- printed(occurs_check_sites(knot(-), [_|_], [budget(1)]), _).
use(listing) :-
    printed(list_occurs_checks, All),
    sub_string(All, _, _, _, "knot/1"),
    \+ sub_string(All, _, _, _, "ring/1"),
    printed(list_occurs_checks([module(client)]), Own),
    sub_string(Own, _, _, _, "knot/1").
use(listing_options) :-
    printed(list_occurs_checks([entries(in_library(-))]), Reached),
    sub_string(Reached, _, _, _, "in_library/1"),
    \+ sub_string(Reached, _, _, _, "knot/1"),
    printed(list_occurs_checks([module_class([])]), None),
    \+ sub_string(None, _, _, _, "knot/1"),
    printed(list_occurs_checks([entries(clash(-))]), Plain),
    \+ sub_string(Plain, _, _, _, "clash/1"),
    printed(list_occurs_checks([entries(clash(-)), iso(true)]), Iso),
    sub_string(Iso, _, _, _, "clash/1").
use(flag) :- \+ with_occurs_check(knot(_)), knot(_).
use(sound_file) :-
    sound_file(":- sound_unification.", failing, File),
    \+ call(failing:same, X, f(X)),
    placed_checks(File, [Check|_]),
    _{ predicate:failing:same/2, clause:1, file:File, line:4, goal:"same(X, X)", kind:head_unification,
       reason:none, calls:[same(?, ?)]
     } :< Check,
    with_output_to(string(One), list_placed_checks(File)),
    sub_string(One, _, _, _, ":4: same(X, X)"),
    with_output_to(string(All), list_placed_checks),
    sub_string(All, _, _, _, One).
use(sound_file_that_raises) :-
    sound_file(":- sound_unification([on_cycle(error)]).", raising, File),
    catch(call(raising:same, X, f(X)), error(occurs_check(_, _), Context), true),
    atom_concat(File, ':4', Place),
    Context == context(raising:same/2, Place).
use(sto_test) :-
    subject_to_occurs_check(g(X, a), g(f(X), b)),
    \+ subject_to_occurs_check(g(X, a), g(_, b)),
    subject_to_occurs_check(X, f(X), [witness(Steps), max_steps(100)]),
    Steps == [occurs_check(X = f(X))].
use(runs) :-
    findall(Result, martelli_montanari([X = a, X = f(X)], _, Result), [clash, occurs_check]),
    once(martelli_montanari([f(X) = f(a)], _, mgu(Unifier))),
    Unifier == [X = a].
use(matching) :-
    solvable_by_matching(f(_), f(a)),
    \+ solvable_by_matching(g(_, a), g(b, _)),
    solvable_by_iterated_matching(g(_, a), g(b, _)).
use(eager) :-
    use_module(library(sto/eager), []),
    sto(X),
    freeze(Go, throw(woken_too_early)),
    \+ f(Go, X) = f(go, g(X)).

violation_has(Property, Mode, Key) :-
    mode_violations(Property, Mode, Violations),
    member(Violation, Violations),
    get_dict(Key, Violation, _).

has_site(Entry, Keys) :-
    occurs_check_sites(Entry, Sites),
    member(Site, Sites),
    Keys :< Site.

is_placed(Dict, Text) :-
    _{file:File, line:Line, column:Column, end_line:Line, end_column:End} :< Dict,
    read_file_to_string(File, Whole, []),
    split_string(Whole, "\n", "", Lines),
    nth1(Line, Lines, Written),
    Before is Column - 1,
    Length is End - Column,
    sub_string(Written, Before, Length, _, Text).

printed(Goal, Text) :-
    Hook = (user:message_hook(_, Kind, Lines) :-
                Kind \== silent, print_message_lines(current_output, '', Lines)),
    setup_call_cleanup(asserta(Hook, Ref), with_output_to(string(Text), Goal), erase(Ref)).

sound_file(Directive, Module, File) :-
    tmp_file_stream(File, Out, [extension(pl)]),
    format(Out, ":- module(~q, []).~n:- use_module(library(sto)).~n~w~nsame(X, X).~n",
           [Module, Directive]),
    close(Out),
    load_files(File, []).
