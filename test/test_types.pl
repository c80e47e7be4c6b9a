:- module(test_types, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module('../examples/textbook', []).
:- use_module(support/programs, [load_program/2, load_program/3]).
:- use_module(support/source_files, [write_file/3]).

% verdicts(Text, Modes, Holding): those of typed, safe and free that hold.
verdicts("p(X, X).", p(+list(nat), -list), [typed, safe, free]).
verdicts("p(X, X).", p(+list(nat), -ground), [typed, safe, free]).
verdicts("p(X, X).", p(+list, -ground), [safe]).
verdicts("p(X, X).", p(+integer, -number), [typed, safe, free]).
verdicts("p(X, X).", p(+atom, -atomic), [typed, safe, free]).
verdicts("p(X, X, X).", p(+list, +ground, -list(ground)), [typed]).
verdicts("p(s(s(X)), L, [X|L]).", p(+nat, +list(nat), -list(nat)), [typed, safe, free]).
verdicts("p(_, []).", p(+any, -atom), [safe, free]).
% No call meets this head.
verdicts("p(f(_), _).", p(+list, -nat), [typed, safe, free]).
verdicts("p([_]). p([_, _|_]).", p(+list), [typed, safe, free]).
verdicts("p([a]).", p(+list), [typed]).
verdicts("p([X, X]).", p(+list), [typed]).
verdicts("p([X, X]).", p(+list(nat)), [typed, safe, free]).
verdicts("p([X|X]).", p(+list), [typed]).
verdicts("p(f(_)).", p(+any), [typed]).
verdicts("p(L, T) :- L = [_|T].", p(+list, -list), [typed, safe, free]).
verdicts("p(L, T) :- L = [a|T].", p(+list, -list), [typed]).
verdicts("p(X, Y) :- ( X = [] -> Y = [] ; Y = [X] ).", p(+list, -list(list)), [typed, safe, free]).
verdicts("p(X, Y) :- ( X = [] -> Y = none ; Y = [X] ).", p(+list, -list), [safe]).
verdicts("p(X, Y) :- \\+ \\+ Y = X.", p(+list, -list), [safe]).
verdicts("p(L, R) :- findall(s(X), member(X, L), R).", p(+list(nat), -list(nat)),
         [typed, safe, free]).
verdicts("p(L, R) :- append(L, L, R).", p(+list, -list), [typed, safe, free]).
verdicts("p([X|Xs]) --> [X], p(Xs). p([]) --> [].", p(-list, +list, -list), [typed, safe, free]).
verdicts("p([a], Y) => Y = [].", p(+list, -list), [typed, safe, free]).
verdicts("p([], 0). p([_|T], N) :- p(T, M), N is M+1.", p(+list, -integer), [typed, safe, free]).
verdicts("p(X, Y, N) :- N is abs(X) mod 3 * Y.", p(+number, +integer, -integer),
         [typed, safe, free]).
verdicts("p(_, X, N) :- N is X/2.", p(+any, +integer, -integer), [safe, free]).
verdicts("p(_, X, N) :- N is X+1.", p(+any, +number, -integer), [safe, free]).
verdicts("p(X, X) :- integer(X).", p(+any, -integer), [typed, safe, free]).
verdicts("p(X, X) :- is_list(X).", p(+any, -list), [typed, safe, free]).
verdicts("p(X, X) :- nonvar(X).", p(+any, -list), [safe]).
verdicts("p(L, N) :- length(L, N).", p(+list, -integer), [typed, safe, free]).
verdicts("p(X, L) :- memberchk(X, L).", p(+any, +list), [typed]).
verdicts("p(X, Y) :- X \\= Y.", p(+any, +any), [typed]).
verdicts("p(X, Y) :- unify_with_occurs_check(X, Y).", p(+any, +any), [typed]).
verdicts("p(X, Y) :- unify_with_occurs_check(X, Y).", p(+any, +ground), [typed, safe, free]).
verdicts(":- term_type(even, [0, s(odd)]). :- term_type(odd, [s(even)]). p(s(X), X).",
         [p(+even, -odd), p(+odd, -even), p(+odd, -nat)], [typed, safe, free]).
verdicts(":- term_type(even, [0, s(odd)]). :- term_type(odd, [s(even)]). p(s(X), X, _).",
         p(+even, -even, +any), [safe, free]).
verdicts(":- term_type(tree(T), [void, tree(T, tree(T), tree(T))]).
          p(void, []). p(tree(X, L, _), [X|Xs]) :- p(L, Xs).",
         [p(+tree(list), -list(list)), p(+tree(nat), -list(nat))], [typed, safe, free]).
verdicts(":- moding(q(+nat, -nat)). p(X, Y) :- q(X, Y). q(X, s(X)).", p(+any, -any), [safe]).

holds(Modes, typed) :- well_typed(Modes).
holds(Modes, safe) :- heads_input_safe(Modes).
holds(Modes, free) :- unification_free(Modes).

:- begin_tests(types).

test(verdicts, [forall(verdicts(Text, Modes, Expected)), true(Found == Expected)]) :-
    load_program(Text, Module),
    include(holds(Module:Modes), [typed, safe, free], Found).

test(the_examples_of_the_paper_need_only_the_first_typing,
     forall(member(Mode, [ app(+list, +list, -list), app(-list, -list, +list),
                           permutation_sort(+list, -list), in_order(+tree, -list),
                           palindrome(+), palindrome(+list(nat))
                         ]))) :-
    unification_free(textbook:Mode).

test(these_need_unification,
     forall(member(Mode, [palindrome(+list), curry(+list, +ground, -any), curry(+,+,-)]))) :-
    \+ unification_free(textbook:Mode).

test(types_are_inferred_for_an_accumulator,
     Modes == [rev(+list(nat), -list(nat)), rev(+list(nat), +list(nat), -list(nat))]) :-
    once(infer_modes(well_typed, textbook:rev(+list(nat), -list(nat)), Modes)).

test(an_inferred_type_can_be_found_from_another_module,
     true(Modes == [p(+list(key), -list(key)), lists:append(+Keys, +Keys, -Keys)])) :-
    load_program(":- term_type(key, [k(any)]). p(L, R) :- append(L, L, R).", Module),
    Keys = list(Module:key),
    once(infer_modes(well_typed, Module:p(+list(key), -list(key)), Modes)),
    well_typed(Module:Modes).

test(an_inferred_typing_may_say_that_a_call_has_no_solution) :-
    load_program("p(L, N) :- q(L, _), r(N). q(f(X), X). r(_).", Module),
    once(infer_modes(well_typed, Module:p(+list, -nat), Modes)),
    well_typed(Module:Modes).

test(the_other_checks_ignore_types) :-
    well_moded(textbook:app(+nat, +list, -atom)),
    \+ well_typed(textbook:app(+list, +list, -atom)).

test(in_an_entry_a_type_that_is_not_ground_is_open) :-
    occurs_check_free(textbook:palindrome(+list(nat))),
    \+ occurs_check_free(textbook:palindrome(+list)).

test(verdicts_follow_reloading) :-
    load_program(":- term_type(key, [a]). p(a).", Module, File),
    well_typed(Module:p(-key)),
    write_file(File, [], ":- term_type(key, [b]). p(a)."),
    load_files(Module:File, [if(true), silent(true)]),
    \+ well_typed(Module:p(-key)).

test(an_unknown_type_is_named,
     [ forall(member(Check, [well_typed, heads_input_safe, unification_free])),
       error(existence_error(term_type, forest/0))
     ]) :-
    call(Check, textbook:app(+list(forest), +list, -list)).

test(a_type_belongs_to_its_module, Error == existence_error(term_type, tree/0)) :-
    load_program("p(void).", Module),
    well_typed(Module:p(-(textbook:tree))),
    catch(well_typed(Module:p(-tree)), error(Error, _), true).

:- end_tests(types).
