:- module(test_modes, []).
:- use_module(library(plunit)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module('../examples/textbook', []).
:- use_module(support/programs, [load_program/2, messages_of/2]).

% Verdicts and proofs on clauses as people write them.

% verdicts(Text, Mode, Holding): those of well, nice, strict and simple that hold.
verdicts("p([], 0). p([_|T], N) :- p(T, M), N is M+1.", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- X is Y+1.", p(+,-), [nice, simple]).
verdicts("p(X, Y) :- Y = f(X).", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- Y = f(X).", p(-,+), [well, nice, strict, simple]).
verdicts("p(X, Y) :- Y = f(Z), Z = X.", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- f(Y) = f(Z), Z = X.", p(+,-), [nice, simple]).
verdicts(":- moding(q(+,-)). p(X, Y) :- Y = f(Z), q(X, Z). q(X, X).", p(+,-),
         [well, nice, strict, simple]).
verdicts(":- moding(q(?,-)). p(Y) :- Y = f(Z), q(Y, Z). q(_, a).", p(-), [well]).
verdicts(":- moding(q(-,-)). p(Y) :- Y = Z, q(Y, Z). q(a, a).", p(-), [well]).
verdicts("p(X, Y) :- X =.. Y.", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- X =.. Y.", p(-,+), [well, nice, strict, simple]).
verdicts("p(X, Y) :- ( Y = X ; Y = [X] ).", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- ( Y = X ; true ).", p(+,-), [nice, simple]).
verdicts("p(X, Y) :- ( X > 0 -> Y = up ; X < 0 -> Y = down ; throw(flat) ).", p(+,-),
         [well, nice, strict, simple]).
verdicts("p(X, Y) :- ( member(Z, X) -> Y = Z ; Y = Z ).", p(+,-), [nice, simple]).
verdicts("p(X, Y) :- ( member(Y, X) *-> true ; Y = none ).", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- \\+ \\+ member(Y, X).", p(+,-), [nice, simple]).
verdicts("p(X, Y) :- member(Y, X), !.", p(+,-), [well, nice, strict, simple]).
verdicts("p([D|T]) --> [D], { D > 0 }, !, p(T). p([]) --> [].", p(-,+,-),
         [well, nice, strict, simple]).
verdicts("p([D|T]) --> [D], p(T). p([]) --> [].", p(+,-,-), [nice, simple]).
verdicts("p(L, X) :- phrase((q(X), `!`), L). q(X) --> [X].", p(+,-), [well, nice, strict, simple]).
verdicts("p([], S) => S = 0. p([X|T], S), X > 0 => p(T, R), S is R+X.", p(+,-),
         [well, nice, strict, simple]).
verdicts("p(X, Y), X = f(_) => true, Y = _.", p(+,-), [nice, simple]).
verdicts("p(X, Y) :- lists:append(X, X, Y).", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- call(q(X), Y). q(X, X).", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- call(q(X), Y). q(_, _).", p(+,-), [nice, simple]).
verdicts("p(X, Y) :- maplist(succ, X, Z), foldl(plus, Z, 0, Y).", p(+,-),
         [well, nice, strict, simple]).
verdicts("p(X, Y) :- findall(Z-Z, member(Z, X), Y).", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- findall(Z-_, member(Z, X), Y).", p(+,-), [nice, simple]).
verdicts("p(X, Z) :- findall(Z, member(Z, X), _).", p(+,-), [nice, simple]).
verdicts("p(X) :- forall(member(Z, X), Z > 0).", p(+), [well, nice, strict, simple]).
verdicts("p(X, Z) :- forall(member(Z, X), Z > 0).", p(+,-), [nice, simple]).
verdicts("p(X, Y) :- catch(atom_length(X, Y), error(_, _), Y = 0).", p(+,-),
         [well, nice, strict, simple]).
verdicts("p(X, Y) :- catch(atom_length(X, Y), _, true).", p(+,-), [nice, simple]).
verdicts("p(F, C) :- setup_call_cleanup(open(F, read, In), get_char(In, C), close(In)).", p(+,-),
         [well, nice, strict, simple]).
verdicts(":- table p/2. p(X, Y) :- p(X, Z), succ(Y, Z). p(X, X).", p(+,-),
         [well, nice, strict, simple]).
verdicts(":- moding(q(+,-)). p(X) :- q(X, X). q(X, X).", p(+), [well, strict]).
verdicts(":- moding(q(+,-,-)). p(X) :- q(X, Y, Y). q(X, X, X).", p(+), [well]).
verdicts(":- moding(q(+,-)). p(X) :- q(X, [_|_]). q(X, X).", p(+), [well, nice, strict]).
verdicts("p(X, Y) :- Y = X.", p(?,-), [nice, simple]).
% SWI-Prolog 9.0.4 loses the second goal of the one in clause/2, and of the other when it compiles.
verdicts("p(D, C) :- D = since(_, _), C = D.", p(+,-), [well, nice, strict, simple]).
verdicts("p(X, Y) :- X = f(Y), Y = a.", p(-,-), [well, nice, strict, simple]).

short_name(well, well_moded).
short_name(nice, nicely_moded).
short_name(strict, strictly_moded).
short_name(simple, simply_moded).

holds(Modes, Short) :-
    short_name(Short, Property),
    call(Property, Modes).

% proof(Text, Entry, Corollaries)
proof("p(X, X).", p(+,-), [well, nice, strict]).
proof("p(X, X).", p(?,-), [nice]).
proof("p(X, X).", p(+,?), [well, nice]).
proof("p(X, X).", p(?,?), []).
proof("p(X, X).", p(Y, f(Y)), []).
proof("p(X, X).", p(Y, Y), []).
proof("p(X, X).", (p(Y, Z), p(Y, f(Z))), []).
proof("p(X, X).", (p(+, Y), p(Y, -)), [well, nice, strict]).
proof("p(X, X).", [p(+,-), p(?,?)], []).
proof("p(X, f(X, X), X).", p(+,-,-), [nice, strict]).
proof("p(X, f(X, X), X).", p(+,?,-), []).
proof("p(X) :- q(X, X). q(Y, Y).", p(+), [well, strict]).
proof("p(X) :- q(X, X). q(Y, Y).", p(+list), []).
proof("p(X) :- X = f(X).", p(-), []).
% The model of this built-in grounds an output only if that is unbound at the call.
proof("p(X) :- absolute_file_name(a, F), q(F, F, X). q(A, A, A).", p(-), [well, strict]).
proof("p(X) :- \\+ X = f(X).", p(-), []).
proof("p(X) :- X \\= f(X).", p(-), []).
proof("p(X, Y) :- X = f(Y), Y = g(X).", p(-,-), []).
proof("p(X) :- X = f(Y, Y), Y = a.", p(-), [nice, strict]).
proof("p(X) :- X = f(Y, Y), Y = a.", p(?), []).
proof("p(X) :- X = [a|Y], q(Y). q([]).", p(?), [well, nice]).
proof("p(X) :- X = f(Y), q(X, Y). q(Z, Z).", p(-), []).
proof("p(X) :- X = Y, q(X, Y). q(Z, f(Z)).", p(-), []).
proof("p(X) :- X = Y, Y = Z, Z = f(X).", p(-), []).
proof("p(X) :- ( X = f(Y) ; X = g(Y) ), Y = h(X).", p(-), []).
proof("p(X) :- X = f(Y, Z), findall(f(W, W), true, [X]), q(Y, Z). q(V, g(V)).", p(-), []).
proof("p(X) :- maplist([Y, Z]>>(Y = Z), [X], [f(X)]).", p(-), []).
% A lambda that is not compiled is copied with the bindings that its parameters have by then.
proof("p(X) :- X = f(Y, Y), q([X]>>true, f(Z, g(Z))). q(G, A) :- call(G, A).", p(-), []).
proof("p(X) :- memberchk(X, [f(X)]).", p(-), []).
proof("p(X) :- arg(1, g(f(X)), X).", p(-), []).
proof("p(X) :- X =.. [f, X].", p(-), []).
proof("p(X) :- copy_term(Y-f(Y), X-X).", p(-), []).
proof("p(X) :- findall(Y-f(Y), true, [X-X]).", p(-), []).
proof("p(X) :- catch(throw(Y-f(Y)), X-X, true).", p(-), []).
proof("p(X) :- term_to_atom(X-X, 'Y-f(Y)').", p(-), []).
proof("p(X) :- freeze(X, X = f(Y, Y)), X = f(Z, g(Z)).", p(-), []).
proof("p(X) :- setup_call_cleanup(true, true, Y = f(Y)), X = a.", p(-), []).
proof("p(X) :- call_cleanup(true, q(X)). q(_) :- Y = f(Y).", p(+), []).
proof("p(X) :- b_setval(k, X), b_getval(k, Y), X = f(Y).", p(-), []).
proof("p(X) :- setarg(1, X, X).", p(+), []).
proof("p(X) :- maplist(=(X), [Y, f(Y)]).", p(-), []).
proof("p(X) :- maplist({X}/[Y]>>(X = f(Y)), [X]).", p(-), []).
proof("p(X) :- phrase([a], X, X).", p(-), []).
proof("p(G) :- call(G).", p(+), []).
proof(":- dynamic q/2. p(X) :- q(X, X).", p(-), []).
proof("append(X, f(X), _). p(X) :- append(X, X, _).", p(-), []).
proof(":- moding(q(+,+)). p(X) :- q(X, X). q(Y, f(Y)).", p(-), []).

proves(Entry, Short) :-
    short_name(Short, Corollary),
    functor(Proof, Corollary, 1),
    occurs_check_free(Entry, Proof).

:- begin_tests(real_clauses).

test(verdicts, [forall(verdicts(Text, Mode, Expected)), true(Found == Expected)]) :-
    messages_of(load_program(Text, Module), _),
    include(holds(Module:Mode), [well, nice, strict, simple], Found).

test(corollaries, [forall(proof(Text, Entry, Expected)), true(Found == Expected)]) :-
    load_program(Text, Module),
    include(proves(Module:Entry), [well, nice, strict], Found).

test(an_imported_predicate_has_the_modes_that_its_module_declares) :-
    load_program(":- module(modes_exporter, [same/2]). :- use_module(library(sto)).
                  :- moding(same(+,-)). same(X, X).", _),
    load_program(":- import(modes_exporter:same/2).
                  forth(X, Y) :- same(X, Y). back(X, Y) :- same(Y, X).", Module),
    well_moded(Module:forth(+,-)),
    \+ well_moded(Module:back(+,-)),
    well_moded(Module:[back(+,-), same(-,+)]).

test(each_call_takes_the_declared_mode_that_fits) :-
    load_program(":- moding([q(+,-), q(-,+)]). p(X, Z) :- q(X, Y), q(Z, Y). q(X, f(X)).", Module),
    well_moded(Module:p(+,-)),
    \+ well_moded(Module:[p(+,-), q(+,-)]).

test(clauses_without_a_source) :-
    assertz((modes_asserted:p(X, Y) :- X = f(Z), Y = Z)),
    \+ well_moded(modes_asserted:p(+,-)),
    compile_predicates([modes_asserted:p/2]),
    well_moded(modes_asserted:p(+,-)).

test(a_built_in_is_judged_as_a_call) :-
    well_moded([is(-,+), =(+,-), =(-,+)]),
    \+ well_moded(is(+,-)),
    \+ well_moded(=(-,-)).

:- end_tests(real_clauses).

:- begin_tests(textbook).

test(quicksort_needs_no_declaration,
     Proof == well_moded([qs(+,-), split(+,+,-,-), app(+,+,-)])) :-
    well_moded(textbook:qs(+,-)),
    occurs_check_free(textbook:qs(+,-), Proof).

test(permutation_calls_append_in_two_modes,
     [ forall(member(Property, [well_moded, nicely_moded])),
       true(Modes == [perm(+,-), app(-,-,+), app(+,+,-)])
     ]) :-
    once(infer_modes(Property, textbook:perm(+,-), Modes)).

test(unbound_arguments_are_enumerated, all(A-B == [(+)-(+), (-)-(+)])) :-
    infer_modes(well_moded, textbook:element(A, B), _).

% Examples 4.4 and 5.11 of Apt and Pellegrini.
test(ground_inputs, forall(member(Entry, [app(+,+,?), app(?,?,+), perm(+,?), palindrome(+)]))) :-
    occurs_check_free(textbook:Entry, well_moded(_)).

test(fresh_outputs, forall(member(Entry, [app(?,?,-), app(-,-,?), perm(?,-), qs(?,-)]))) :-
    occurs_check_free(textbook:Entry, nicely_moded(_)).

test(no_corollary_applies, forall(member(Entry, [palindrome(?), app(?,?,?), curry(+,+,-)]))) :-
    \+ ( member(Short, [well, nice, strict]), proves(textbook:Entry, Short) ).

test(the_sharing_analysis_comes_last, Proof == sharing) :-
    load_program("p(X) :- q(X, Y), Y = X. q(f(_), _).
                  r(X, Y) :- X = f(Z), Y = g(W), p(Z-W), W = Z.", Module),
    \+ occurs_check_free(textbook:curry(+,+,-)),
    occurs_check_free(Module:r(-,-), Proof).

test(no_choice_point_is_left, forall(member(Goal, [ well_moded(perm(+,-)),
                                                    unification_free(qs(+list, -list)),
                                                    occurs_check_free(qs(?,-), _),
                                                    mode_violations(well_moded, qs(-,+), _)
                                                  ]))) :-
    Goal =.. [Name|Arguments],
    maplist(in_textbook, Arguments, Qualified),
    Call =.. [Name|Qualified],
    call_cleanup(Call, Done = true),
    Done == true.

in_textbook(Argument, Qualified) :-
    (   compound(Argument)
    ->  Qualified = textbook:Argument
    ;   Qualified = Argument
    ).

:- end_tests(textbook).

refused(_, instantiation_error).
refused(textbook:app(+,_,-), instantiation_error).
refused([textbook:app(+,+,-)|_], instantiation_error).
refused(_:app(+,+,-), instantiation_error).
refused(3, type_error(callable, 3)).
refused([a|b], type_error(list, [a|b])).
refused(textbook:app(+,in,-), domain_error(argument_mode, in)).
refused(textbook:app(+,+(3),-), type_error(term_type, 3)).
refused(textbook:app(+,-), existence_error(procedure, textbook:app/2)).
refused(Cyclic, domain_error(acyclic_term, _)) :- Cyclic = textbook:app(+, +Cyclic, -).

check(Modes, Goal) :-
    member(Goal, [ well_moded(Modes), nicely_moded(Modes), strictly_moded(Modes),
                   simply_moded(Modes), heads_input_linear(Modes), heads_output_linear(Modes),
                   well_typed(Modes), heads_input_safe(Modes), unification_free(Modes),
                   mode_violations(well_moded, Modes, _)
                 ]).

raises(Goal, Expected) :-
    catch(( Goal, fail ), error(Error, _), true),
    subsumes_term(Expected, Error).

:- begin_tests(bad_input).

test(modes) :-
    forall(( refused(Modes, Error), check(Modes, Goal) ), assertion(raises(Goal, Error))).

test(other_arguments,
     forall(member(Goal-Error,
                   [ mode_violations(_, textbook:qs(+,-), _)-instantiation_error,
                     mode_violations(fast, textbook:qs(+,-), _)-domain_error(mode_property, fast),
                     infer_modes(fast, textbook:qs(+,-), _)-domain_error(mode_property, fast),
                     infer_modes(well_moded, _, _)-instantiation_error,
                     infer_modes(well_moded, textbook:qs(_), _)-existence_error(procedure, _),
                     infer_modes(well_moded, textbook:qs(_, in), _)-domain_error(argument_mode, in),
                     occurs_check_free(_)-instantiation_error,
                     occurs_check_free(textbook:qs(+))-existence_error(procedure, _),
                     occurs_check_free(textbook:qs(+,-), luck)-domain_error(proof, luck)
                   ]))) :-
    raises(Goal, Error).

test(cyclic_entry) :-
    Cyclic = [a|Cyclic],
    raises(occurs_check_free(textbook:qs(Cyclic, -)), domain_error(acyclic_term, _)).

:- end_tests(bad_input).
