:- module(test_evidence, []).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(plunit)).
:- use_module(library(sto)).
:- use_module(support/programs, [load_program/2, load_program/3, messages_of/2]).

/** <module> Which sites are `possible`, and which are due to unseen code
*/

sites(Text, Entries, Sites) :-
    load_program(Text, Module),
    occurs_check_sites(Module:Entries, Sites, [confirm(true), search(0)]).

% A goal that may give X any term, and the cause that is named first.
unseen("d(X)", dynamic(_:d/1)).
unseen("m(X)", multifile(_:m/1)).
unseen("call(G, X)", variable_goal).
unseen("nowhere(X)", undefined(_:nowhere/1)).
unseen("read(X)", unknown_term(_:read/1)).
unseen("b_getval(key, X)", stored_term(_:b_getval/2)).
unseen("through(X)", dynamic(_:d/1)).

% The inferences to find and describe the sites of one clause that has Count of them.
effort(Goal, Count, Options, Inferences) :-
    with_output_to(string(Text),
                   ( write(":- dynamic d/1. p :- true"),
                     forall(between(1, Count, N), format(Goal, [N, N, N, N])),
                     write(".")
                   )),
    load_program(Text, Module),
    statistics(inferences, Before),
    messages_of(occurs_check_sites(Module:p, Sites, Options), _),
    statistics(inferences, After),
    Inferences is After - Before,
    last(Sites, Last),
    length(Sites, Found),
    assertion(( Found >= Count, get_dict(line, Last, Line), Line > Count )).

:- begin_tests(evidence).

test(the_keys_come_only_on_request, Keys == [[], [evidence]]) :-
    load_program("p(X, X).", Module),
    findall(Found,
            ( member(Options, [[], [confirm(true), search(0)]]),
              occurs_check_sites(Module:p(?, ?), [Site], Options),
              findall(Key,
                      ( member(Key, [evidence, query, causes]), get_dict(Key, Site, _) ),
                      Found)
            ),
            Keys).

test(an_unseen_site_names_its_cause, forall(unseen(Goal, Reason))) :-
    format(string(Text),
           ":- dynamic d/1. :- multifile m/1. through(X) :- d(X).
            p(G) :- nonvar(G), ~w, X = g(Y, f(Y)).", [Goal]),
    sites(Text, p(?), Sites),
    last(Sites, Site),
    _{kind:body_unification, evidence:unseen, causes:[cause(Reason, _, _, _)|_]} :< Site.

test(a_cause_has_its_place) :-
    load_program("p(G) :- q(G, X), X = g(Y, f(Y)).\n\nq(G, X) :- call(G, X).", Module, File),
    occurs_check_sites(Module:p(?), [Site|_], [confirm(true), search(0)]),
    get_dict(causes, Site, [cause(variable_goal, Module:q/2, File, 3)]).

test(unseen_code_does_not_excuse_a_plain_risk, Evidence == [unseen, possible]) :-
    sites("p(A, B) :- nowhere(_), same(A, B). same(X, X).", p(?, ?), Sites),
    maplist(get_dict(evidence), Sites, Evidence).

test(fetched_terms_are_taken_to_be_ground,
     [ forall(member(Goal-Expected,
                     [ "d(X)"-unseen, "b_getval(key, X)"-unseen, "read(X)"-unseen,
                       "m(X)"-possible, "nowhere(X)"-possible, "d(_)"-possible
                     ])),
       Evidence == Expected
     ]) :-
    format(string(Text), ":- dynamic d/1. :- multifile m/1. p :- ~w, same(X, f(X)). same(X, X).",
           [Goal]),
    sites(Text, p, Sites),
    last(Sites, Site),
    _{kind:head_unification, evidence:Evidence} :< Site.

test(the_asserts_in_sight_decide,
     [ forall(member(Text-Expected,
                     [ "p :- assertz(d(k, a)), d(k, X), X = g(Y, f(Y)).
                        q(X) :- assertz(d(k, X))."-unseen,
                       "p :- assertz(d(k, g(A, A))), d(k, X), X = g(Y, f(Y)).
                        q(K, X) :- assertz(d(K, X))."-possible,
                       "p :- assertz(d(k, a)), add(_), d(k, X), X = g(Y, f(Y)).
                        adder:(add(C) :- assertz(C)). add(C) :- adder:add(C)."-unseen
                     ])),
       Evidence == Expected
     ]) :-
    string_concat(":- dynamic d/2. ", Text, Program),
    load_program(Program, Module),
    occurs_check_sites(Module:p, Sites, [closed_world(true), confirm(true), search(0)]),
    once(( member(Site, Sites), _{kind:body_unification, evidence:Evidence} :< Site )).

test(a_hook_clause_of_a_library_is_library_code, Kinds == [library_call]) :-
    sites(":- use_module(library(http/http_open)). p(Url, In) :- http_open(Url, In, []).", p(-, -),
          Sites),
    maplist(get_dict(kind), Sites, Kinds).

test(a_goal_that_only_looks_is_no_cause, Reasons == [stored_term(system:b_getval/2)]) :-
    sites(":- dynamic d/1.
           p :- b_getval(key, X), retractall(d(X)), print(X), same(X, g(Y, f(Y))). same(X, X).",
          p, Sites),
    last(Sites, Site),
    get_dict(causes, Site, Causes),
    findall(Reason, member(cause(Reason, _, _, _), Causes), Reasons).

test(what_the_program_asserts_is_in_plain_sight, Evidence == [unseen, possible]) :-
    load_program(":- dynamic d/1. p :- assertz(d(g(A, A))), d(X), X = g(Y, f(Y)).", Module),
    findall(Found,
            ( member(Closed, [false, true]),
              Options = [confirm(true), search(0), closed_world(Closed)],
              occurs_check_sites(Module:p, [Site], Options),
              get_dict(evidence, Site, Found)
            ),
            Evidence).

test(an_unseen_site_may_be_confirmed, Evidence == confirmed) :-
    load_program(":- dynamic d/1. d(g(A, A)). p :- d(X), X = g(Y, f(Y)).", Module),
    occurs_check_sites(Module:p, [Site], [confirm(true)]),
    get_dict(evidence, Site, Evidence).

test(the_sites_of_one_clause_take_linear_work,
     forall(member(Goal-Options,
                   [ ",\n \\+ X~d = f(X~d)~i~i"-[],
                     ",\n d(X~d), X~d = g(Y~d, f(Y~d))"-[confirm(true), search(1000)]
                   ]))) :-
    effort(Goal, 10, Options, _),
    effort(Goal, 200, Options, Small),
    effort(Goal, 2000, Options, Large),
    assertion(Large < 12 * Small).

:- end_tests(evidence).
