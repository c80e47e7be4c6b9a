:- module(test_sites, []).
:- use_module(library(plunit)).
:- use_module(library(sto)).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module('../examples/mode_table', [mode_row/4]).
:- use_module(support/classics).
:- use_module(support/programs).

% occurs_check_sites/2 as users see it.

sites(Text, Entries, Sites) :-
    load_program(Text, Module),
    occurs_check_sites(Module:Entries, Sites).

places(Text, Entries, Places) :-
    sites(Text, Entries, Sites),
    findall(Indicator-Clause-Where,
            ( member(Site, Sites), _{predicate:_:Indicator, clause:Clause, where:Where} :< Site ),
            Places).

example(Name, Module) :-
    project_file(Name, File),
    format(string(Text), ":- include(~q).", [File]),
    load_program(Text, Module).

clause_text(Clause, Text) :-
    with_output_to(string(Text), format("~k.~n", [Clause])).

% The eight graphs of Sondergaard's figure 6. Each has a caller that sets the scene, and a head. After
% the head, `probe` is a site exactly if the paper concludes that its variables may share or repeat.
figure(1, "go :- q(g(f(_), g(_, _))). q(g(U, f(U))).", go, []).
figure(2, "go :- q(X, X). q(U, U).", go, []).
figure(3, "go(Y) :- q(X, X, Y). q(U, V, V) :- probe(U, V).", go(+), []).
figure(4, "go(X, Y) :- q(X, f(Y)). q(U, V) :- probe(U, V).", go(?, ?), [probe/2-1-head]).
figure(5, "go(X, Y) :- q(X, Y). q(U, g(U, U)).", go(?, ?), [q/2-1-head]).
figure(6, "go(X) :- q(X). q(g(U, U)).", go(?), [q/1-1-head]).
figure(7, "go :- q(g(X, Y), X, Y). q(U, V, V) :- probe(U, V).", go, [probe/2-1-head]).
figure(8, "go(X, Y, Z) :- q(X, g(Y, Z)), probe(Y, Z). q(U, g(U, _)).", go(+, ?, ?), []).

difference_lists(
    "flatten(Tree, List) :- flatten_dl(Tree, List-[]).
     flatten_dl([X|Xs], Ys-Zs) :- flatten_dl(X, Ys-Ys1), flatten_dl(Xs, Ys1-Zs).
     flatten_dl(X, [X|Xs]-Xs) :- atomic(X), X \\== [].
     flatten_dl([], Xs-Xs).
     quicksort(Xs, Ys) :- quicksort_dl(Xs, Ys-[]).
     quicksort_dl([X|Xs], Ys-Zs) :-
         partition(Xs, X, Low, High), quicksort_dl(Low, Ys-[X|Ys1]), quicksort_dl(High, Ys1-Zs).
     quicksort_dl([], Xs-Xs).
     partition([], _, [], []).
     partition([X|Xs], Y, [X|Low], High) :- X =< Y, partition(Xs, Y, Low, High).
     partition([X|Xs], Y, Low, [X|High]) :- X > Y, partition(Xs, Y, Low, High).
     app([], L, L).
     app([H|T], L, [H|R]) :- app(T, L, R).").

:- begin_tests(sites_precision).

test(figure_6, [forall(figure(_, Program, Entry, Expected)), Places == Expected]) :-
    string_concat(Program, " probe(W, W).", Text),
    places(Text, Entry, Places).

test(the_program_that_the_paper_cannot_prove, Places == []) :-
    places("q(Y, Z) :- r(Y, Z). r(U, U).", q(X, X), Places).

test(difference_lists, forall(member(Entry, [ flatten(+, -), flatten_dl(+, -), quicksort(+, -),
                                              quicksort_dl(+, -), app(?, ?, -)
                                            ]))) :-
    difference_lists(Text),
    load_program(Text, M),
    occurs_check_free(M:Entry, sharing).

test(all_that_a_corollary_proves, true(Proved > 10)) :-
    findall(Entry, ( mode_row(_, [Mode|_], _, _), moded_entry(Mode, Entry) ), Entries),
    include([Goal]>>( occurs_check_free(textbook:Goal, Proof), Proof \== sharing ), Entries, Moded),
    length(Moded, Proved),
    forall(member(Goal, Moded), assertion(occurs_check_free(textbook:Goal, sharing))).

% An input of a mode that is not well moded need not be ground.
moded_entry(Mode, Entry) :-
    Mode =.. [Name|Directions],
    member(Input, [+, ?]),
    maplist({Input}/[Direction, Mark]>>( Direction == (+) -> Mark = Input ; Mark = (-) ),
            Directions, Marks),
    Entry =.. [Name|Marks].

test(append_with_anything, Places == [app/3-1-head, app/3-2-head]) :-
    difference_lists(Text),
    places(Text, app(?, ?, ?), Places).

test(the_lookup_of_a_type_checker) :-
    example('examples/typed.pl', M),
    occurs_check_sites(M:typed(+, [], -), [Site]),
    _{ predicate:M:in_context/3, clause:1, where:body, certainty:maybe, variables:['Known', 'Type'],
       path:[M:typed/3, M:in_context/3]
     } :< Site.

test(what_tests_tell, [forall(member(Body, [ "var(X), var(Y), X = Y", "atomic(X), X = Y",
                                             "X == Y, X = Y", "ground(Y), X = f(Y, Y)",
                                             "( nonvar(X) -> fail ; nonvar(Y) -> fail ; X = Y )",
                                             "Z = f(X, Y), Z = f(a, _), X = g(Y)", "f(X) = g(Y, X)"
                                           ])),
                       Sites == []]) :-
    format(string(Text), ":- style_check(-no_effect). p(X, Y) :- ~w.", [Body]),
    sites(Text, p(?, ?), Sites).

test(a_variable_that_only_a_delayed_goal_has) :-
    places(":- dynamic seen/2. p :- call_cleanup(true, retractall(seen(a, _))).", p, []),
    places("p :- freeze(F, X = f(Y)), Y = X, F = go.", p, [_|_]).

test(most_classics_are_free, condition(classics_installed)) :-
    findall(Name,
            ( classic(Name), load_classic(Name, M), occurs_check_sites(M:benchmark(false), []) ),
            Free),
    length(Free, Count),
    Count >= 16.

:- end_tests(sites_precision).

:- begin_tests(sites_reports).

test(a_unification_that_clause_2_hides) :-
    sites("knot(X, Y) :-\n    X = f(Y),\n    Y = g(X).", knot(-, -), [Site]),
    _{where:body, certainty:always, line:3, column:5, file:_} :< Site.

test(not_always_if_an_unknown_goal_may_call, Certainties == [maybe]) :-
    load_program("same(X, X). go(G) :- \\+ same(X, f(X)), call(G).", M),
    occurs_check_sites(M:go(?), Sites),
    findall(Certainty, ( member(Site, Sites), _{where:head, certainty:Certainty} :< Site ), Certainties).

test(not_always_if_an_asserted_rule_may_call, Certainties == [maybe]) :-
    load_program(":- dynamic d/0. same(X, X). go :- assertz((d :- same(a, a))), d, same(X, f(X)).", M),
    occurs_check_sites(M:go, Sites),
    findall(Certainty, ( member(Site, Sites), _{where:head, certainty:Certainty} :< Site ), Certainties).

test(always_only_if_no_call_passes, Certainties == [always, maybe]) :-
    findall(Certainty,
            ( member(Entries, [same(X, f(X)), [same(X, f(X)), same(a, a)]]),
              sites("same(V, V).", Entries, [Site]),
              get_dict(certainty, Site, Certainty)
            ),
            Certainties).

test(the_path_is_a_shortest_one, Names == [top, leaf]) :-
    sites("top(X, Z) :- mid(X), leaf(Z). mid(X) :- leaf(X). leaf(f(Y, Y)).", top(?, ?), [Site]),
    get_dict(path, Site, Path),
    findall(Name, member(_:Name/_, Path), Names).

test(a_library_site_is_at_the_users_call) :-
    sites("p(X, L) :- true,\n  member(X, L).", p(?, ?), [Site]),
    _{predicate:_:p/2, kind:library_call, reason:inside(lists:_), line:2, column:3} :< Site.

test(but_not_in_the_entrys_own_module) :-
    occurs_check_sites(lists:append(?, ?, ?), [Site|_]),
    get_dict(predicate, Site, lists:append/3).

test(a_closure_has_its_own_site, Places == [wrap/2-1-head]) :-
    places("p(Xs) :- maplist(wrap, Xs, Ys), Ys = _. wrap(f(X, X), _).", p(?), Places).

test(a_closure_is_followed_through_matching_rules, Places == [wrap/1-1-head]) :-
    places("p(X) :- each([X], wrap). wrap(f(Y, Y)).
            each([X|Xs], G), nonvar(Xs) => call(G, X), each(Xs, G).
            each(_, _) => true.", p(?), Places).

test(reasons, [forall(member(Body-Expected, [ "d(X, X)"-dynamic(_:d/2), "m(X, X)"-multifile(_:m/2),
                                              "call(X)"-variable_goal, "nowhere(X)"-undefined(_)
                                            ]))]) :-
    format(string(Text), ":- dynamic d/2. :- multifile m/2. p(X) :- ~w.", [Body]),
    sites(Text, p(-), [Site]),
    get_dict(reason, Site, Expected).

test(a_linear_call_of_dynamic_facts_is_safe, Sites == []) :-
    sites(":- dynamic d/2. p(X) :- d(X, _).", p(-), Sites).

test(a_goal_under_the_flag_has_its_check, Kinds == [builtin_call, body_unification]) :-
    sites(":- dynamic d/1.
           p(X) :- with_occurs_check(q(X)), with_occurs_check(clause(d(X), X)),
                   with_occurs_check(freeze(_, Z = g(Z))).
           q(f(Y, Y)).", p(?), Sites),
    maplist(get_dict(kind), Sites, Kinds).

test(a_sound_file_has_its_checks, Sites == []) :-
    sites(":- sound_unification. same(X, X).", same(?, ?), Sites).

test(a_site_in_the_entry_itself) :-
    occurs_check_sites((X = f(Y), Y = X), [Site]),
    _{where:body, certainty:always, path:[]} :< Site.

:- end_tests(sites_reports).

ground_or_fresh(a).
ground_or_fresh("_").

:- begin_tests(sites_limits).

test(past_the_budget_it_widens_and_says_so) :-
    difference_lists(Text),
    load_program(Text, M),
    messages_of(occurs_check_sites(M:quicksort(+, -), [_|_], [budget(0)]),
                [message(warning, sto(widened), _)]).

test(a_time_limit_stops_it, Name == time_limit_exceeded) :-
    use_module(library(clpfd), []),
    catch(call_with_time_limit(0.05, occurs_check_sites(clpfd:parse_clpfd(?, ?), _)),
          Ball, true),
    functor(Ball, Name, _).

test(a_clause_with_1000_variables, Sites == []) :-
    length(Variables, 1000),
    foldl([V, Previous-Body, V-(Body, link(Previous, V))]>>true, Variables, First-true, _-Goals),
    clause_text((chain(First) :- Goals), Clause),
    atomic_list_concat([":- style_check(-singleton). ", Clause, "link(X, f(X, _))."], Text),
    sites(Text, chain(-), Sites).

% The budget counts steps, so it holds the time to be linear without a clock.
test(a_clause_with_10000_sites, Count-Messages == 10_000-[]) :-
    with_output_to(string(Text),
                   ( format("long(X, Y) :- true"),
                     forall(between(1, 10_000, N), format(",~n  member(X-~d, Y)", [N])),
                     format(".")
                   )),
    load_program(Text, M),
    messages_of(occurs_check_sites(M:long(?, ?), Sites, [budget(2_000_000)]), Messages),
    length(Sites, Count).

test(a_list_of_100000_elements, Places == [long/1-1-head]) :-
    numlist(1, 100_000, Numbers),
    append([X|Numbers], [X], List),
    clause_text(long(List), Text),
    places(Text, long(?), Places).

test(one_variable_100000_times, Places == [long/1-1-head]) :-
    length(List, 100_000),
    maplist(=(_), List),
    clause_text(long(List), Text),
    messages_of(places(Text, long(?), Places), _).

test(a_table_of_100000_facts, Sites == []) :-
    with_output_to(string(Text), forall(between(1, 100_000, N), format("row(~d, f(~d)).~n", [N, N]))),
    sites(Text, row(?, ?), Sites).

test(bad_options, error(type_error(_, lots))) :-
    occurs_check_sites(true, _, [budget(lots)]).

test(fresh_outputs_stay_apart_among_many_patterns, Sites == []) :-
    findall(Call,
            ( length(Others, 5),
              maplist(ground_or_fresh, Others),
              atomic_list_concat(Others, ', ', Middle),
              member(In-Out, ['f(X, X)'-'_', a-'f(X, X)']),
              format(string(Call), "p :- pass(~w, ~w, ~w).", [In, Middle, Out])
            ),
            Calls),
    atomic_list_concat([":- style_check(-singleton). pass(X, _, _, _, _, _, X)."|Calls], " ",
                       Text),
    load_program(Text, Module),
    occurs_check_sites(Module:p, Sites).

:- end_tests(sites_limits).
