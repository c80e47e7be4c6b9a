:- module(random_generator,
          [ random_program/2,           % +Seed, -Program
            random_style/1,             % -Style
            random_predicates/2,        % +Style, -Predicates
            program_clause/3,           % +Style, +Predicates, -Clause
            program_query/3,            % +Style, +Predicates, -Query
            query_goal/2,               % +Query, -Goal
            query_entry/2               % +Query, -Entry
          ]).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, numlist/3]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).
:- use_module(goals, [fill/4]).
:- use_module(scope).
:- use_module(templates, [support_clause/2]).

/** <module> Random programs

A program is program(Options, Clauses, Queries), where Options are for sound_unification/1. A query
is a goal that wraps each argument in what the entry says of it: +Term, -Term, ?(Term), or =(Term)
for a term that stands for itself.

Each program draws a few features and a style of its own. With all features at once, nearly every
goal would be a site, and a missing one could not show.
*/

%!  random_program(+Seed:integer, -Program) is det.

random_program(Seed, program(Options, Clauses, Queries)) :-
    set_random(seed(Seed)),
    random_style(Style),
    random_predicates(Style, Predicates),
    findall(Clause, program_clause(Style, Predicates, Clause), Clauses),
    findall(Query, program_query(Style, Predicates, Query), Queries),
    weighted([9-[], 1-[on_cycle(error)]], Options).

%!  random_style(-Style:dict) is det.
%!  random_predicates(+Style:dict, -Predicates:list) is det.
%!  program_clause(+Style:dict, +Predicates:list, -Clause) is nondet.
%!  program_query(+Style:dict, +Predicates:list, -Query) is nondet.
%
%   The parts of a program. The style's `recursion` is the chance that a predicate may call earlier
%   ones.

random_style(style{features:Features, functors:Functors, fresh:Fresh, repeated:Repeated,
                   recursion:0.04}) :-
    findall(Feature, ( feature(Feature, Chance), maybe(Chance) ), Features),
    random_member(Functors, [[g/2], [g/2], ['[|]'/2], [g/2, f/1], ['[|]'/2, f/1], [g/2, h/3]]),
    random_member(Fresh, [0.1, 0.25, 0.5]),
    random_member(Repeated, [0.02, 0.1, 0.1, 0.3]).

feature(control, 0.35).
feature(builtins, 0.25).
feature(library, 0.2).
feature(solutions, 0.12).
feature(closures, 0.15).
feature(built_goals, 0.06).
feature(database, 0.1).
feature(exceptions, 0.1).
feature(globals, 0.1).
feature(coroutines, 0.12).
feature(assignment, 0.04).
feature(grammars, 0.12).
feature(matching, 0.12).
feature(modings, 0.15).

random_predicates(Style, Predicates) :-
    weighted([2-1, 4-2, 3-3, 1-4, 1-6], Count),
    numlist(1, Count, Numbers),
    maplist(random_predicate(Style.features), Numbers, Predicates).

random_predicate(Features, Number, predicate(Name, Arity, Form)) :-
    atom_concat(p, Number, Name),
    include(has_form(Features), [6-plain, 2-recursive, 8-grammar, 8-matching], Forms),
    weighted(Forms, Form),
    (   memberchk(Form, [grammar, recursive])
    ->  random_between(2, 4, Arity)
    ;   weighted([1-1, 4-2, 4-3, 1-4], Arity)
    ).

has_form(Features, _-Form) :-
    (   Form == grammar
    ->  memberchk(grammars, Features)
    ;   Form == matching
    ->  memberchk(matching, Features)
    ;   true
    ).

program_clause(Style, _, Clause) :-
    member(Feature, Style.features),
    support_clause(Feature, Clause).
program_clause(Style, Predicates, (:- moding(Mode))) :-
    memberchk(modings, Style.features),
    member(predicate(Name, Arity, _), Predicates),
    length(Marks, Arity),
    maplist(weighted([2-(+), 2-(-), 1-(?)]), Marks),
    Mode =.. [Name|Marks].
program_clause(Style, _, Clause) :-
    memberchk(database, Style.features),
    weighted([1-0, 2-1, 1-2], Count),
    between(1, Count, _),
    new_scope(Style.put(callees, []), Scope),
    weighted([3- $fact, 1- $rule], Template),
    fill(Template, Scope, 0, Clause).
program_clause(Style, Predicates, Clause) :-
    append(_, [Predicate|Later], Predicates),
    (   maybe(Style.recursion)
    ->  Callees = Predicates
    ;   Callees = Later
    ),
    clause_role(Predicate, Role),
    new_scope(Style.put(callees, Callees), Scope),
    random_clause(Role, Predicate, Scope, Clause).

clause_role(predicate(_, _, Form), Role) :-
    (   Form == recursive
    ->  weighted([3-[base, step], 1-[step, base], 1-[base, step, step]], Roles)
    ;   Form == matching
    ->  weighted([1-[matching], 3-[matching, default], 1-[matching, matching, default]], Roles)
    ;   weighted([5-[Form], 3-[Form, Form], 1-[Form, Form, Form]], Roles)
    ),
    member(Role, Roles).

random_clause(plain, predicate(Name, Arity, _), Scope, Clause) :-
    random_head(Name, [], Arity, Scope, Head),
    random_body(Scope, Goals),
    rule(Head, Goals, Clause).
random_clause(base, predicate(Name, Arity, _), Scope, Clause) :-
    random_head(Name, [[]], Arity, Scope, Head),
    random_goals([3-0, 1-1], $goal, Scope, Goals),
    random_goals([1-0, 1-1], $probe, Scope, Probes),
    append(Goals, Probes, Body),
    rule(Head, Body, Clause).
random_clause(step, predicate(Name, Arity, _), Scope, Clause) :-
    new_variable(Scope, Element),
    random_head(Name, [[Element|Rest]], Arity, Scope, Head),
    random_goals([1-0, 1-1], $goal, Scope, Before),
    start_goal(Scope),
    Others is Arity - 1,
    length(Arguments, Others),
    maplist(recursive_argument(Scope), Arguments),
    Call =.. [Name, Rest|Arguments],
    random_goals([2-0, 1-1], $goals, Scope, After),
    append([Before, [Call], After], Body),
    rule(Head, Body, Clause).
random_clause(grammar, predicate(Name, Arity, _), Scope, (Left --> Body)) :-
    Written is Arity - 2,
    random_head(Name, [], Written, Scope, Head),
    weighted([4-Head, 1-(Head, [$term])], Template),
    fill(Template, Scope, 0, Left),
    fill($grammar, Scope, 2, Body).
random_clause(matching, predicate(Name, Arity, _), Scope, (Left => Body)) :-
    random_head(Name, [], Arity, Scope, Head),
    weighted([3-Head, 2-(Head, $test), 1-(Head, $test, $goal)], Template),
    fill(Template, Scope, 0, Left),
    random_body(Scope, Goals),
    conjunction(Goals, Body).
random_clause(default, predicate(Name, Arity, _), Scope, (Head => Body)) :-
    length(Arguments, Arity),
    maplist(new_variable(Scope), Arguments),
    Head =.. [Name|Arguments],
    random_body(Scope, Goals),
    conjunction(Goals, Body).

recursive_argument(Scope, Argument) :-
    weighted([5- $old, 1- $new, 2- $built], Template),
    fill(Template, Scope, 0, Argument).

random_head(Name, First, Arity, Scope, Head) :-
    length(Arguments, Arity),
    append(First, Others, Arguments),
    maplist(head_argument(Scope), Others),
    Head =.. [Name|Arguments].

head_argument(Scope, Argument) :-
    weighted([8- $new, 2- $pattern, 3- $term], Template),
    fill(Template, Scope, 0, Argument).

random_body(Scope, Body) :-
    random_goals([2-0, 3-1, 4-2, 3-3, 1-5], $goal, Scope, Goals),
    random_goals([3-0, 2-1, 2-2, 1-4], $probe, Scope, Probes),
    append(Goals, Probes, Body).

random_goals(Counts, Slot, Scope, Goals) :-
    weighted(Counts, Count),
    length(Goals, Count),
    maplist(fill(Slot, Scope, 2), Goals).

rule(Head, [], Head) :- !.
rule(Head, Goals, (Head :- Body)) :- conjunction(Goals, Body).

conjunction([], true) :- !.
conjunction(Goals, Body) :- comma_list(Body, Goals).

% Two entries, the first of them the first predicate, with up to three calls that keep to each.
program_query(Style, Predicates, Query) :-
    (   Predicates = [Predicate|_],
        Marks = [3-(+), 6-(-), 1-(=)]
    ;   random_member(Predicate, Predicates),
        Marks = [1-(+), 2-(-), 4-(?), 1-(=)]
    ),
    Predicate = predicate(Name, Arity, Form),
    length(Entry, Arity),
    new_scope(Style.put(repeated, 0.5), Literals),
    maplist(entry_argument(Marks, Literals), Entry),
    findall(Call, ( between(0, 2, Depth), instance(Entry, Style, Form, Depth, Call) ), Calls),
    member(Arguments, Calls),
    Query =.. [Name|Arguments].

entry_argument(Marks, Scope, Argument) :-
    weighted(Marks, Mark),
    functor(Argument, Mark, 1),
    (   Argument = =(Term)
    ->  random_term(Scope, old, 1, Term)
    ;   true
    ).

instance(Entry, Style, Form, Depth, Entry) :-
    new_scope(Style.put(repeated, 0.6), Shared),
    new_scope(Style, Apart),
    (   Form == recursive,
        Entry = [First|Others],
        argument_leaves(First, Shared, Apart, Scope, Leaves, List)
    ->  random_list(Scope, Leaves, List)
    ;   Others = Entry
    ),
    maplist(instance_argument(Shared, Apart, Depth), Others).

instance_argument(Shared, Apart, Depth, Argument) :-
    (   argument_leaves(Argument, Shared, Apart, Scope, Leaves, Term)
    ->  (   Leaves == ground,
            Depth > 0
        ->  random_compound(Scope, Leaves, Depth, Term)
        ;   random_term(Scope, Leaves, Depth, Term)
        )
    ;   true
    ).

argument_leaves(+Term, _, Apart, Apart, ground, Term).
argument_leaves(-Term, _, Apart, Apart, new, Term).
argument_leaves(?(Term), Shared, _, Shared, old, Term).

%!  query_goal(+Query, -Goal) is det.
%!  query_entry(+Query, -Entry) is det.
%
%   The call to make, and the entry that describes it. Neither shares a variable with Query.

query_goal(Query, Goal) :-
    copy_term(Query, Copy),
    Copy =.. [Name|Marked],
    maplist(arg(1), Marked, Arguments),
    Goal =.. [Name|Arguments].

query_entry(Query, Entry) :-
    copy_term(Query, Copy),
    Copy =.. [Name|Marked],
    maplist(entry_mark, Marked, Arguments),
    Entry =.. [Name|Arguments].

entry_mark(Marked, Argument) :-
    (   Marked = =(Term)
    ->  Argument = Term
    ;   functor(Marked, Argument, 1)
    ).
