:- module(sto_fix_facts,
          [ with_fact_lookups/3         % +Plan, +Sites0, -Sites
          ]).
:- use_module(library(apply), [convlist/3, exclude/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../../base/compat', [predicate_attribute/3]).
:- use_module('../../check/sites', [entry_analysis/3]).
:- use_module('../../report/records').
:- use_module('../../report/written_calls', [predicate_goal/2]).

/** <module> Which dynamic predicates hold nothing but facts

Only these can be called with new variables in place of the arguments. A rule might test or cut on
what it is given.
*/

%!  with_fact_lookups(+Plan:dict, +Sites0:list(dict), -Sites:list(dict)) is det.
%
%   A site gets `facts_only:true` if it calls a dynamic predicate that has no rule, and that gets
%   none from the entries of Plan. The analysis tells the latter: if such a rule may be asserted,
%   then even a call with `-` for each argument is a site.

with_fact_lookups(Plan, Sites0, Sites) :-
    _{subject:Subject, starts:Starts} :< Plan,
    convlist(called_facts, Sites0, Repeated),
    sort(Repeated, Called),
    exclude(gets_rule(Subject), Called, Candidates),
    (   Candidates == []
    ->  Sites = Sites0
    ;   maplist(fresh_call, Candidates, Probes),
        findall(Entry, member(#start{entry:Entry}, Starts), Own),
        append(Probes, Own, Entries),
        entry_analysis(user:Entries, [closed_world(true)], Analysis),
        get_dict(sites, Analysis, Found),
        findall(Predicate,
                ( nth1(Number, Candidates, Predicate),
                  \+ ( member(Site, Found), _{predicate:_:'<entry>'/_, clause:Number} :< Site )
                ),
                Tables),
        maplist(marked(Tables), Sites0, Sites)
    ).

called_facts(Site, Module:Name/Arity) :-
    get_dict(reason, Site, dynamic(Module:Name/Arity)),
    functor(Head, Name, Arity),
    predicate_attribute(Module:Head, number_of_rules, 0).

% This also sees the code that no entry reaches.
gets_rule(#subject{unit: #unit{predicates:Predicates}}, _:Name/Arity) :-
    member(Predicate, Predicates),
    predicate_goal(Predicate, system:Goal),
    compound(Goal),
    arg(1, Goal, Qualified),
    strip_module(Qualified, _, Rule),
    subsumes_term((_ :- _), Rule),
    Rule = (Left :- Body),
    Body \== true,
    strip_module(Left, _, Head),
    functor(Head, Name, Arity),
    !.

fresh_call(Module:Name/Arity, Module:Entry) :-
    length(Arguments, Arity),
    maplist(=(-), Arguments),
    Entry =.. [Name|Arguments].

marked(Tables, Site0, Site) :-
    (   called_facts(Site0, Predicate),
        memberchk(Predicate, Tables)
    ->  put_dict(facts_only, Site0, true, Site)
    ;   Site = Site0
    ).
