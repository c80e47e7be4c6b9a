:- module(test_mode_libraries, []).
:- use_module(library(plunit)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(assoc), [list_to_assoc/2]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [member/2, same_length/2]).
:- use_module(library(ordsets), []).
:- use_module(library(pairs), []).
:- use_module(library(random), [random_between/3, random_member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(sto)).
:- use_module(support/programs, [load_program/2, messages_of/2]).

% Library calls, lambdas and steadfast code are judged as a programmer means them.

% Each body makes Out ground from a ground In.
grounds("reverse(In, Out)").
grounds("reverse(Out, In)").
grounds("nth0(1, In, Out)").
grounds("nth1(2, In, Out)").
grounds("nth1(Out, In, a)").
grounds("nth1(I, In, E), Out = I-E").
grounds("nth1(1, In, _, Out)").
grounds("nth0(I, In, E, Rest), Out = t(I, E, Rest)").
grounds("nth1(1, Out, new, In)").
grounds("last(In, Out)").
grounds("append(In, Out)").
grounds("append(Out, [_], In)").
grounds("select(x, In, Out)").
grounds("selectchk(k-V, In, Rest), Out = V-Rest").
grounds("select(a, In, b, Out)").
grounds("delete(In, x, Out)").
grounds("subtract(In, [a], Out)").
grounds("intersection(In, [a], Out)").
grounds("union(In, [a], Out)").
grounds("list_to_set(In, Out)").
grounds("permutation(In, Out)").
grounds("flatten(In, Out)").
grounds("sumlist(In, Out)").
grounds("max_list(In, Out)").
grounds("min_member(Out, In)").
grounds("max_member(@=<, Out, In)").
grounds("numlist(1, In, Out)").
grounds("nextto(a, Out, In)").
grounds("include(integer, In, Out)").
grounds("exclude(==(a), In, Out)").
grounds("partition(integer, In, Yes, No), Out = Yes-No").
grounds("partition([X, O]>>compare(O, X, 3), In, Less, Same, More), Out = [Less, Same, More]").
grounds("convlist([X, Y]>>(integer(X), Y is X*X), In, Out)").
grounds("maplist(atom_length, In, Out)").
grounds("maplist(reverse, In, Out)").
grounds("maplist(nth1(1), In, Out)").
grounds("foldl([X, S0, S]>>(S is S0+X), In, 0, Out)").
grounds("scanl(plus, In, 0, Out)").
grounds("pairs_keys_values(In, Keys, Values), pairs_keys_values(Out, Values, Keys)").
grounds("transpose_pairs(In, Out)").
grounds("map_list_to_pairs(length, In, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Out)").
grounds("group_pairs_by_key(In, Out)").
grounds("list_to_assoc(In, Out)").
grounds("empty_assoc(Empty), put_assoc(k, Empty, In, Out)").
grounds("get_assoc(k, In, Out)").
grounds("assoc_to_list(In, Out)").
grounds("assoc_to_keys(In, Out)").
grounds("del_assoc(k, In, _, Out)").
grounds("map_assoc(succ, In, Out)").
grounds("gen_assoc(K, In, V), Out = K-V").
grounds("max_assoc(In, Out, _)").
grounds("list_to_ord_set(In, Set), ord_add_element(Set, a, Out)").
grounds("ord_union(In, Out)").
grounds("ord_union(In, [a], Out, _)").
grounds("ord_intersection(In, [a], Out)").
grounds("ord_subtract(In, [a], Out)").
grounds("option(depth(Out), In)").
grounds("option(depth(Out), In, 3)").
grounds("select_option(depth(D), In, Rest), Out = D-Rest").
grounds("select_option(depth(3), In, Out)").
grounds("select_option(depth(D), In, Rest, 3), Out = D-Rest").
grounds("merge_options([depth(3)], In, Out)").
grounds("random_permutation(In, Out)").
grounds("aggregate_all(count, member(_, In), Out)").
grounds("aggregate_all(bag(X), member(X, In), Out)").
grounds("random_member(Out, In)").
grounds("random(1, In, Out)").
grounds("vertices_edges_to_ugraph([], In, Graph), top_sort(Graph, Out)").
grounds("transitive_closure(In, Out)").
grounds("list_to_heap(In, Heap), get_from_heap(Heap, _, Out, _)").
grounds("sub_term(Out, In)").
grounds("phrase(dcg_basics:digits(Out), In)").
grounds("phrase((dcg_basics:blanks, dcg_basics:string_without(`,`, Out)), In, _)").
grounds("absolute_file_name(In, Out)").
grounds("current_op(_, _, Out), atom(In)").
grounds("read_file_to_string(In, Out, [])").
% Lambdas
grounds("maplist([A-B, B-A]>>true, In, Out)").
grounds("exclude({In}/[X]>>memberchk(X, In), [a, b], Out)").
grounds("N = 2, maplist([X, Y]>>(Y is X*N), In, Out)").
grounds("maplist([X, Y]>>succ(X, Y), In, Mid), maplist([X, Y]>>succ(Y, X), Mid, Out)").
grounds("maplist([X, Y]>>(atom_codes(X, Codes), length(Codes, Y)), In, Out)").
grounds("maplist([Row, Sum]>>foldl([X, S0, S]>>(S is S0+X), Row, 0, Sum), In, Out)").
grounds("maplist(maplist([X, f(X)]>>true), In, Out)").
grounds("maplist([X, Out]>>succ(X, Out), In, Mid), last(Mid, Out)").
grounds("call([X, Y]>>succ(X, Y), In, Mid), Out = Mid").
grounds("forall(member(Row, In), maplist([X]>>(X > 0), Row)), Out = yes").
grounds("twice([X, Y]>>succ(X, Y), In, Out)").
% Equations that build a term before its parts are known
grounds("Out = [first|Rest], reverse(In, Rest)").
grounds("[first|Rest] = Out, reverse(In, Rest)").
grounds("Out = Same, reverse(In, Same)").
grounds("( In == [] -> Out = Rest ; Out = [a|Mid], Mid = [b|Rest] ), reverse(In, Rest)").
grounds("( In = [_] -> Out = [a|M] ; Out = M ), ( In = [] -> M = [b|R] ; R = M ), R = In").
grounds("( In == [] -> Out = none ; Out = some(Last) ), last([a|In], Last)").
grounds("Pair = K-V, member(K, In), V = 1, atom_length(K, _), term_to_atom(Pair, Out)").
grounds("findall(T, ( T = t(X), member(X, In) ), Out)").
% A last branch that can only raise an error
grounds("( integer(In) -> Out = 1 ; must_be(nonneg, In) )").
grounds("In = A-B, ( atom(A), is_list(B) -> Out = 1 ; must_be(atom, A), must_be(list, B) )").

% Each body can leave a variable in Out, or lacks an input.
fails("append(In, _, Out)").
fails("append(_, In, Out)").
fails("member(In, Out)").
fails("nth1(In, Out, a)").
fails("nth1(1, Out, _, In)").
fails("length(Out, In)").
fails("same_length(In, Out)").
fails("last(Out, In)").
fails("select(_, Out, In)").
fails("sum_list(Out, In)").
fails("max_list(Out, In)").
fails("numlist(_, In, Out)").
fails("list_to_ord_set(Out, In)").
fails("subtract(Out, In, In)").
fails("pairs_keys(Out, In)").
fails("put_assoc(k, In, _, Out)").
fails("option(depth(Out), In, _)").
fails("option(range(Out, _), In, 3)").
fails("select_option(range(_, Out), In, _)").
fails("select_option(depth(Out), In, _, _)").
fails("merge_options([depth(_)], In, Out)").
fails("( In = [] -> functor(Out, f, 1) ; functor(Out, f, 2) ), arg(1, Out, a)").
fails("sign(In, Out)").
fails("maplist(=(Out), In)").
fails("maplist(leak, In, Out)").
fails("maplist(lacking, In, Out)").
fails("maplist(In, [a], Out)").
fails("maplist([X, X-_]>>true, In, Out)").
fails("maplist([X, Y]>>(Y is X+_), In, Out)").
fails("maplist([X]>>(Out = X), In)").
fails("maplist([Out]>>atom(Out), In)").
fails("maplist([X, Y]>>(Y = X-Late), In, Out), Late = 1").
fails("maplist({Out}/[X]>>(Out = X), In)").
fails("call([X]>>(X = In), _), Out = X").
fails("keep([X]>>atom(X), In, Out)").
fails("Out = [In|_]").
fails("( In == [] -> Out = [_|Rest] ; Out = Rest ), Rest = []").
fails("( In == [] -> Out = [Rest] ; true ), Rest = []").
fails("\\+ \\+ Out = [Rest], Rest = In").
fails("Out = f(N), atom_length(Out, _), N = In").
fails("findall(T, T = t(X), Out), X = In").
fails("copy_term(X, Out), X = In").
fails("( integer(In) -> Out = 1 ; must_be(atom, In) )").
fails("X = a, ( integer(In), atom(X) -> Out = 1 ; must_be(integer, In) )").
fails("( integer(In), In > 0 -> Out = 1 ; must_be(integer, In) )").

load_body(Body, Module) :-
    format(string(Text),
           ":- use_module(library(dcg/basics), []).
            :- meta_predicate twice(2, +, -), keep(1, +, -).
            p(In, Out) :- ~w.
            twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).
            keep(G, X, G) :- call(G, X).
            sign(<, S) :- !, S = -1.
            sign(>, 1) :- !.
            sign(O, _) :- must_be(oneof([<, >]), O).
            leak(_, _).
            lacking(X, Y) :- Y is X+_.", [Body]),
    messages_of(load_program(Text, Module), _).

:- begin_tests(everyday_calls).

test(well_moded, [forall(grounds(Body)), Violations == []]) :-
    load_body(Body, Module),
    mode_violations(well_moded, Module:p(+,-), Violations).

test(not_well_moded, forall(fails(Body))) :-
    load_body(Body, Module),
    mode_violations(well_moded, Module:p(+,-), Violations),
    assertion(Violations \== []),
    forall(member(Violation, Violations), assertion(_{predicate:Module:_} :< Violation)).

test(a_small_program) :-
    load_program(
        "tally(Words, Counts) :- msort(Words, Sorted), clumped(Sorted, Counts).
         average(Xs, A) :- sum_list(Xs, Sum), length(Xs, N), N > 0, A is Sum/N.
         value(N, _, N) :- number(N).
         value(var(X), Env, V) :- get_assoc(X, Env, V).
         value(let(X, E, In), Env, V) :-
             value(E, Env, W), put_assoc(X, Env, W, New), value(In, New, V).
         visited(Edges, From, Nodes) :- visit([From], Edges, [], Back), reverse(Back, Nodes).
         visit([], _, Seen, Seen).
         visit([N|Ns], Edges, Seen0, Seen) :-
             findall(M, member(N-M, Edges), Ms), exclude({Seen0}/[X]>>memberchk(X, Seen0), Ms, New),
             append(Ns, New, Queue), visit(Queue, Edges, [N|Seen0], Seen).", Module),
    well_moded(Module:[tally(+,-), average(+,-), value(+,+,-), visited(+,+,-)]).

test(a_steadfast_clause_is_judged_as_its_head_would_be) :-
    load_program("odds([], []).
                  odds([X|Xs], Ys) :-
                      ( X mod 2 =:= 1 -> Ys = [X|Rest] ; Ys = Rest ), odds(Xs, Rest).",
                 Module),
    forall(member(Property, [ well_moded, nicely_moded, strictly_moded, simply_moded,
                              heads_output_linear, heads_input_linear, unification_free
                            ]),
           assertion(call(Property, Module:odds(+,-)))),
    assertion(well_typed(Module:odds(+list(integer), -list(integer)))),
    assertion(\+ well_typed(Module:odds(+list(integer), -list(atom)))),
    occurs_check_free(Module:odds(+,-), Proof),
    assertion(Proof == well_moded([odds(+,-)])).

test(a_closure_is_held_to_its_declared_modes) :-
    load_program(":- moding(q(-,+)). q(X, X).
                  forth(In, Out) :- maplist(q, In, Out). back(In, Out) :- maplist(q, Out, In).",
                 Module),
    assertion(\+ well_moded(Module:forth(+,-))),
    well_moded(Module:back(+,-)).

test(a_fault_in_a_closure_names_the_users_call, Goal-Line == maplist-3) :-
    load_body("maplist(leak, In, Out)", Module),
    mode_violations(well_moded, Module:p(+,-), [Violation]),
    _{mode:leak(+,-), caller:Caller} :< Violation,
    _{goal:Call, line:Line} :< Caller,
    functor(Call, Goal, _).

test(a_violation_is_worded_at_the_call, Text == Expected) :-
    load_body("append(In, _, Out)", Module),
    mode_violations(well_moded, Module:p(+,-), [Violation]),
    messages_of(print_message(warning, mode_violation(Violation)), [message(_, _, Text)]),
    get_dict(file, Violation, File),
    format(string(Expected),
           "~w:3:27: p(+,-), clause 1, is not well moded:~n    \c
            append(In, _, Out), called as append(+,-,-), can leave a variable in output 2~n",
           [File]).

% The behaviour of nth1/3 says nothing of the unifications in its clauses.
test(a_proof_of_nsto_must_hold_inside_the_library, Proof == sharing) :-
    load_body("reverse(In, Back), nth1(2, Back, Out)", Module),
    assertion(well_moded(Module:p(+,-))),
    assertion(\+ heads_output_linear(Module:p(+,-))),
    assertion(\+ strictly_moded(Module:p(+,-))),
    occurs_check_free(Module:p(+,-), Proof).

test(types_know_what_a_library_grounds) :-
    load_body("assoc_to_list(In, Out)", Module),
    well_typed(Module:p(+,-)).

:- end_tests(everyday_calls).

% --- Each accepted mode of each export, against runs ---

export(Module:Head) :-
    member(Module, [lists, apply, pairs, assoc, ordsets]),
    module_property(Module, exports(Exports)),
    msort(Exports, Sorted),
    member(Name/Arity, Sorted),
    functor(Head, Name, Arity).

% Call has a closure where one is wanted, and Arguments for the rest.
with_closure(Module:Head, Module:Call, Arguments) :-
    Head =.. [Name|All],
    (   predicate_property(Module:Head, meta_predicate(Declaration)),
        arg(1, Declaration, Count),
        integer(Count)
    ->  All = [_|Arguments],
        member(Closure, [test_mode_libraries:all_same, test_mode_libraries:anything]),
        Call =.. [Name, Closure|Arguments]
    ;   Arguments = All,
        Call = Head
    ).

term_expansion(closures, Facts) :-
    findall(Fact,
            ( member(Name, [all_same, anything]),
              between(1, 7, Arity),
              length(Arguments, Arity),
              (   Name == all_same
              ->  maplist(=(_), Arguments)
              ;   true
              ),
              Fact =.. [Name|Arguments]
            ),
            Facts).

closures.

accepted(Call, Arguments, Directions) :-
    export(Export),
    with_closure(Export, Call, Arguments),
    gensym(caller, Name),
    Head =.. [Name|Arguments],
    assertz(test_mode_callers:(Head :- Call)),
    functor(Head, Name, Arity),
    compile_predicates([test_mode_callers:Name/Arity]),
    same_length(Arguments, Directions),
    Mode =.. [Name|Directions],
    infer_modes(well_moded, test_mode_callers:Mode, _).

% Inputs come from few values, so that they often fit each other.
random_input(Term) :-
    random_member(Kind, [item, item, list, list, list, set, pairs, lists, assoc]),
    random_input(Kind, Term).

random_input(item, Item) :- random_member(Item, [1, 1, 2, 3, <, 1-2]).
random_input(list, List) :- random_list(random_between(1, 2), List).
random_input(set, Set) :- random_list(random_between(1, 3), List), sort(List, Set).
random_input(pairs, Pairs) :- random_input(set, Keys), findall(Key-2, member(Key, Keys), Pairs).
random_input(lists, Lists) :- random_list(random_input(set), Lists).
random_input(assoc, Assoc) :- random_input(pairs, Pairs), list_to_assoc(Pairs, Assoc).

random_list(Element, List) :-
    random_between(0, 3, Length),
    length(List, Length),
    maplist(Element, List).

fill(+, Input) :- random_input(Input).
fill(-, _).

% Outcome is `ground` or wrong(Goal), for each of the first answers of some calls. An input of the
% wrong type may raise an error, and some modes have no end of failing branches.
outcome(Call, Arguments, Directions, Outcome) :-
    between(1, 300, _),
    maplist(fill, Directions, Arguments),
    catch(call_with_inference_limit(limit(5, Call), 2000, Result), error(_, _), fail),
    Result \== inference_limit_exceeded,
    (   ground(Arguments)
    ->  Outcome = ground
    ;   Outcome = wrong(Call)
    ).

:- begin_tests(library_exports, [setup(set_random(seed(1978)))]).

test(accepted_modes_ground_their_outputs, Wrong == []) :-
    findall(Directions-Outcomes,
            ( accepted(Call, Arguments, Directions),
              findall(Outcome, outcome(Call, Arguments, Directions, Outcome), Outcomes)
            ),
            Trials),
    aggregate_all(count, ( member(Tried-[_|_], Trials), memberchk(-, Tried) ), Answered),
    assertion(Answered > 200),
    findall(Goal, ( member(_-Found, Trials), memberchk(wrong(Goal), Found) ), Wrong).

test(the_runs_catch_a_mode_that_leaves_a_variable) :-
    once(outcome(lists:append(A, B, C), [A, B, C], [+, -, -], wrong(_))).

test(an_export_can_be_asked_about_directly) :-
    well_moded([lists:reverse(+,-), lists:nth1(+,+,-), assoc:put_assoc(+,+,+,-)]),
    \+ well_moded(lists:append(+,-,-)).

:- end_tests(library_exports).
