:- module(test_type_terms, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module(library(sto/program/types)).
:- use_module(library(sto/program/type_declaration)).
:- use_module(support/programs, [load_program/2]).
:- use_module(support/terms, [deep_term/4, in_thread/2]).

:- term_type(tree(T), [void, tree(T, tree(T), tree(T))]).
:- term_type(even, [0, s(odd)]).
:- term_type(odd, [s(even)]).
:- term_type(rose(T), [rose(T, list(rose(T)))]).
:- term_type(zigzag(A, B), [end, step(A, zigzag(B, A))]).
:- term_type(reset(T), [end, step(T, reset(list(nat)))]).
:- term_type(f(A, B), [pair(A, B)]).
:- term_type(a, [a, 1, 2.5, "text", [], f(), a]).
:- term_type(endless, [more(any, endless)]).
:- term_type(nest(T), [nil, c(T, nest(list(T)))]).
:- term_type(ping(T), [nil, c(pong(f(T, T)))]).
:- term_type(pong(T), [c(list(ping(T)))]).
:- term_type(dangling, [c(list(missing))]).

resolved(Type, Number, Table) :-
    resolve_types([test_type_terms:Type], [Number], Table).

:- begin_tests(type_terms).

test(grammar_of_mutual_recursion, true(Even-Odd == [0, s(10)]-[s(9)])) :-
    resolved(even, 9, types(Names, [_, _, Even, Odd])),
    assertion(Names == names(none, any, ground, integer, number, atom, atomic, list, nat,
                             test_type_terms:even, test_type_terms:odd)).

test(an_instance_has_one_number, true(Numbers == [7, 7, 9, 9, 8])) :-
    findall(test_type_terms:T, member(T, [list, list(any), tree(list), tree(list(any)), nat]), Ts),
    resolve_types(Ts, Numbers, _).

test(groundness, [forall(groundness(Type, Expected)), true(Found == Expected)]) :-
    (   ground_type(test_type_terms:Type)
    ->  Found = ground
    ;   Found = open
    ).

groundness(Type, ground) :-
    member(Type, [ ground, nat, integer, number, atom, atomic, list(nat), tree(even), rose(atom),
                   zigzag(nat, atom), reset(atom), a, endless, f(any, endless)
                 ]).
groundness(Type, open) :-
    member(Type, [any, list, list(list), tree(any), rose(list), zigzag(nat, any), reset(any)]).

test(errors_name_the_type, [forall(bad_type(Type, Expected)), true(Error =@= Expected)]) :-
    catch(resolved(Type, _, _), error(Error, _), true).

bad_type(missing, existence_error(term_type, missing/0)).
bad_type(list(tree), existence_error(term_type, tree/0)).
bad_type(dangling, existence_error(term_type, missing/0)).
bad_type(list(3), type_error(term_type, 3)).
bad_type(list(_), instantiation_error).
bad_type(nest(nat), domain_error(regular_type, nest/1)).
bad_type(list(pong(nat)), domain_error(regular_type, ping/1)).

test(cyclic_type, error(type_error(acyclic_term, _))) :-
    Type = list(Type),
    resolved(Type, _, _).

test(heavily_shared_type, error(resource_error(type_size))) :-
    deep_term(both, 300, nat, Type),
    resolved(Type, _, _).

test(deep_type) :-
    in_thread(( deep_term(first, 5000, nat, Type), ground_type(test_type_terms:Type) ),
              [c_stack(262_144)]).

test(a_name_means_what_its_own_module_says) :-
    load_program(":- term_type(even, [e(any)]). :- term_type(box, [box(even)]).", Module),
    ground_type(test_type_terms:even),
    \+ ground_type(Module:even),
    \+ ground_type(test_type_terms:list(Module:box)),
    catch(( ground_type(Module:odd), fail ), error(existence_error(term_type, odd/0), _), true).

test(malformed_declarations,
     [forall(malformed(Name, Alternatives, Expected)), true(subsumes_term(Expected, Error))]) :-
    catch(check_type_declaration(Name, Alternatives), error(Error, _), true).

malformed(_, [a], instantiation_error).
malformed(3, [a], type_error(callable, 3)).
malformed(t(a), [a], domain_error(type_name, t(a))).
malformed(t(T, T), [a], domain_error(type_name, _)).
malformed(list(_), [a], permission_error(redefine, built_in_type, list/1)).
malformed(t, a, type_error(list, a)).
malformed(t(T), [T], domain_error(type_alternative, _)).
malformed(t, [c(_)], domain_error(type_parameter, _)).
malformed(t, [c(list(1))], domain_error(term_type, 1)).
malformed(t, [c(nat, atom), d, c(atom, nat)], domain_error(deterministic_type, t)).

:- end_tests(type_terms).
